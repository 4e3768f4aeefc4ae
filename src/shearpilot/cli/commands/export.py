import sys
from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from shearpilot.cli.curve_options import with_curve_options
from shearpilot.cli.options import FailureLimit
from shearpilot.cli.output import note, warn
from shearpilot.cli.progress import showing_progress
from shearpilot.cli.subject import (
    DetailsOption,
    OneSpecimenOption,
    Sources,
    StoppedEarlyOption,
    note_warnings,
    open_subjects,
    samples_in_words,
    stated_by,
)
from shearpilot.core.errors import InputError, ShearpilotError
from shearpilot.core.progress import progress_to
from shearpilot.exporters.ags4_dictionary import LATEST, AgsVersion
from shearpilot.importers.options import NO_OPTIONS, ReadOptions
from shearpilot.messages import Message
from shearpilot.record.folder import is_run

if TYPE_CHECKING:
    from shearpilot.results.report_data import ReportData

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
    ags_version: Annotated[
        AgsVersion | None, typer.Option("--ags-version", help=f"Of an AGS4 file. By default {LATEST}.")
    ] = None,
    details_file: DetailsOption = None,
    stopped_early: StoppedEarlyOption = None,
    one_specimen: OneSpecimenOption = None,
    failure_limit: FailureLimit = None,
    *,
    options: ReadOptions,
) -> None:
    """Export a run as CSV, JSON or AGS4.

    CSV has one row for each reading, AGS4 the results, and JSON both. Imported curves give results alone.
    AGS4 takes several runs of a job, and those of one sample are one test.

    \b
    Example:
      shearpilot export runs/bh1 --format ags4 --output bh1.ags
    """
    by_suffix = _FORMAT_OF_SUFFIX.get(output.suffix.lower()) if output else None
    format_name = (format_name or by_suffix or ("ags4" if ags_version else "csv")).lower()
    if ags_version and format_name != "ags4":
        raise InputError(Message("export_version_needs_ags4"))
    stated = stated_by(stopped_early, one_specimen, failure_limit)
    is_plain = (options, details_file, stated) == (NO_OPTIONS, None, None)
    if format_name == "csv" and is_plain and len(sources) == 1 and is_run(sources[0]):
        _export_readings(sources[0], output)
        return

    from shearpilot.exporters.formats import export

    with open_subjects(sources, details_file, stated, options) as tests:
        if format_name == "ags4":
            _write(output, _ags4_of_one_job(tests, ags_version or LATEST))
        elif len(tests) > 1 or tests[0].parts:
            raise InputError(Message("cli_several_runs_need_ags4"))
        else:
            _write(output, export(tests[0], format_name))
    for data in tests:
        note_warnings(data)


def _export_readings(folder: Path, output: Path | None) -> None:
    """A run whose results cannot be worked out still gives its readings."""
    from shearpilot.exporters.readings import csv_of_run
    from shearpilot.record.reader import RunReader
    from shearpilot.results.carried import CarriedResult
    from shearpilot.results.report_data import open_report_data

    with showing_progress(), ExitStack() as opened:
        try:
            data = opened.enter_context(open_report_data(folder))
            run, result = data.run, CarriedResult.of(data)
        except InputError as error:
            run, result = opened.enter_context(RunReader(folder)), None
            warn([Message("export_without_result", problem=error)])
        assert run
        _write(output, map(str.encode, csv_of_run(run, result)))
        warn(run.damage())


def _ags4_of_one_job(tests: list["ReportData"], version: AgsVersion) -> Iterable[bytes]:
    from shearpilot.exporters.ags4 import ags4_text

    if len({test.details.project.id.strip().casefold() for test in tests}) > 1:
        raise InputError(Message("cli_several_jobs", samples=samples_in_words(tests)))
    return map(str.encode, ags4_text(*tests, version=version))


def _write(output: Path | None, pieces: Iterable[bytes]) -> None:
    if output:
        _write_new_file(output, pieces)
        note(Message("cli_wrote", path=output))
    elif sys.stdout.isatty():
        with progress_to(None):  # It would overwrite the rows.
            _write_standard_output(pieces)
    else:
        _write_standard_output(pieces)


def _write_new_file(path: Path, pieces: Iterable[bytes]) -> None:
    try:
        file = path.open("xb")
    except FileExistsError:
        raise InputError(Message("cli_file_exists", path=path)) from None
    except OSError as error:
        raise InputError(Message("cli_file_not_created", path=path, reason=error.strerror)) from None
    try:
        with file:
            file.writelines(pieces)
    except BaseException as error:
        path.unlink()  # half an export would pass for a whole one
        if isinstance(error, OSError):
            raise ShearpilotError(Message("cli_file_not_written", path=path, reason=error.strerror)) from None
        raise


def _write_standard_output(pieces: Iterable[bytes]) -> None:
    try:
        sys.stdout.buffer.writelines(pieces)
        sys.stdout.buffer.flush()
    except BrokenPipeError:
        raise  # as after `| head`, on which the command-line library ends quietly
    except OSError as error:
        raise ShearpilotError(Message("cli_output_not_written", reason=error.strerror)) from None
