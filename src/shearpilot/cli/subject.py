"""What `report` and `export` work on: one run, or curve files from another machine."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from shearpilot.cli.output import note
from shearpilot.core.errors import InputError
from shearpilot.importers.options import NO_OPTIONS, ReadOptions

if TYPE_CHECKING:
    from shearpilot.results.report_data import ReportData

Sources = Annotated[list[Path], typer.Argument(metavar="SOURCE", help="A run's folder, or curve files.")]
ParticularsOption = Annotated[
    Path | None,
    typer.Option(
        "--particulars",
        metavar="FILE",
        help="The project, sample and masses, in TOML. By default the run's particulars.toml.",
    ),
]
StoppedEarlyOption = Annotated[
    str | None,
    typer.Option(
        "--stopped-early",
        metavar="N,...",
        help="Imported curves whose peaks are to be predicted, such as 1,2.",
    ),
]


@contextmanager
def open_subject(
    sources: list[Path],
    particulars: Path | None,
    stopped_early: str | None,
    failure_limit_mm: float | None,
    options: ReadOptions,
) -> Iterator["ReportData"]:
    from shearpilot.importers.imported_test import import_test
    from shearpilot.record.folder import is_run
    from shearpilot.results.report_data import open_report_data

    if not any(map(is_run, sources)):
        yield import_test(sources, options, _curve_numbers(stopped_early), failure_limit_mm, particulars)
        return
    if len(sources) > 1:
        raise InputError("A run cannot be joined with other runs or files. Give one run's folder alone.")
    if (options, stopped_early, failure_limit_mm) != (NO_OPTIONS, None, None):
        raise InputError(
            f"{sources[0]}: is a run, so the options for curve files do not apply. Leave them out."
        )
    with open_report_data(sources[0], particulars) as data:
        yield data


def note_warnings(data: "ReportData") -> None:
    from shearpilot.results.warnings import NO_PEAK

    for warning in data.results.warnings:
        note(f"Warning: {warning}")
    if data.imported and any(NO_PEAK in stage.flags for stage in data.results.stages):
        note(
            "If a curve was stopped before failure, name it with --stopped-early to have its peak predicted."
        )


def _curve_numbers(text: str | None) -> list[int]:
    try:
        return [] if text is None else [int(part) for part in text.split(",")]
    except ValueError:
        raise InputError(f"--stopped-early {text!r}: give curves' numbers from 1, such as 1,2.") from None
