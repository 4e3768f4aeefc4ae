import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

import typer

from shearpilot.cli.curve_options import with_curve_options
from shearpilot.cli.options import FailureLimit
from shearpilot.cli.output import note
from shearpilot.cli.subject import (
    ParticularsOption,
    Sources,
    StoppedEarlyOption,
    note_warnings,
    open_subject,
)
from shearpilot.core.errors import InputError, ShearpilotError
from shearpilot.importers.options import ReadOptions

_FORMAT_OF_SUFFIX = {".json": "json", ".ags": "ags4"}


@with_curve_options
def command(
    sources: Sources,
    format_name: Annotated[
        str | None,
        typer.Option(
            "--format", metavar="csv|json|ags4", help="By default as --output is named, or else csv."
        ),
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", metavar="FILE", help="A new file. By default standard output.")
    ] = None,
    particulars: ParticularsOption = None,
    stopped_early: StoppedEarlyOption = None,
    failure_limit: FailureLimit = None,
    *,
    options: ReadOptions,
) -> None:
    """Export a run as CSV, JSON or AGS4.

    CSV has one row for each reading, AGS4 the results, and JSON both. Imported curves give results alone.

    \b
    Example:
      shearpilot export runs/bh1 --format ags4 --output bh1.ags
    """
    from shearpilot.exporters.formats import export

    by_suffix = _FORMAT_OF_SUFFIX.get(output.suffix.lower()) if output else None
    format_name = format_name or by_suffix or "csv"
    with open_subject(sources, particulars, stopped_early, failure_limit, options) as data:
        pieces = export(data, format_name)
        if output:
            _write_new_file(output, pieces)
            note(f"Wrote {output}")
        else:
            _write_standard_output(pieces)
    if format_name.lower() != "csv":  # it holds no results
        note_warnings(data)


def _write_new_file(path: Path, pieces: Iterable[bytes]) -> None:
    try:
        file = path.open("xb")
    except FileExistsError:
        raise InputError(f"{path}: already exists. Choose another name; nothing was overwritten.") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror}). Choose another path.") from None
    try:
        with file:
            file.writelines(pieces)
    except BaseException as error:
        path.unlink()  # half an export would pass for a whole one
        if isinstance(error, OSError):
            raise ShearpilotError(f"{path}: cannot be written ({error.strerror}).") from None
        raise


def _write_standard_output(pieces: Iterable[bytes]) -> None:
    try:
        sys.stdout.buffer.writelines(pieces)
        sys.stdout.buffer.flush()
    except BrokenPipeError:
        raise  # as after `| head`, on which the command-line library ends quietly
    except OSError as error:
        raise ShearpilotError(f"Standard output cannot be written ({error.strerror}).") from None
