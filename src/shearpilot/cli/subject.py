"""What `report` and `export` work on: runs, or curve files from another machine."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from shearpilot.cli.output import note, warn
from shearpilot.core.errors import InputError
from shearpilot.importers.options import NO_OPTIONS, ReadOptions

if TYPE_CHECKING:
    from shearpilot.results.report_data import ReportData

Sources = Annotated[list[Path], typer.Argument(metavar="SOURCE", help="Runs' folders, or curve files.")]
DetailsOption = Annotated[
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
def open_subjects(
    sources: list[Path],
    particulars: Path | None,
    stopped_early: str | None,
    failure_limit_mm: float | None,
    options: ReadOptions,
) -> Iterator[list["ReportData"]]:
    """One test for each sample."""
    from shearpilot.importers.imported_test import import_test
    from shearpilot.record.folder import is_run, record_path
    from shearpilot.results.combined import by_sample, combined, completed_together
    from shearpilot.results.report_data import open_report_data

    if not any(map(is_run, sources)):
        yield [import_test(sources, options, _curve_numbers(stopped_early), failure_limit_mm, particulars)]
        return
    if file := next((source for source in sources if not is_run(source)), None):
        raise InputError(
            f"{file}: is no run's folder, and a run cannot be joined with files. Give runs alone."
        )
    if (options, stopped_early, failure_limit_mm) != (NO_OPTIONS, None, None):
        raise InputError(
            f"{sources[0]}: is a run, so the options for curve files do not apply. Leave them out."
        )
    if len({record_path(source).resolve() for source in sources}) < len(sources):
        raise InputError("A run is named twice. Give each once.")
    with ExitStack() as opened:
        if len(sources) == 1:
            yield [opened.enter_context(open_report_data(sources[0], particulars))]
            return
        parts = [opened.enter_context(open_report_data(source)) for source in sources]
        if particulars:
            parts = completed_together(parts, particulars)
        samples = by_sample(parts)
        if any(len(runs) > 1 and runs[0].particulars.sample.location == "" for runs in samples):
            note("Warning: runs that name no location are taken to be of one sample.")
        yield [combined(runs) if len(runs) > 1 else runs[0] for runs in samples]


def samples_in_words(tests: list["ReportData"]) -> str:
    from shearpilot.results.combined import sample_in_words

    def in_words(test: "ReportData") -> str:
        runs = ", ".join(part.label.removeprefix("Run ") for part in test.sources)
        named = sample_in_words(test.particulars.project, test.particulars.sample)
        return f"{runs} ({named or 'no sample named'})"

    return "; ".join(map(in_words, tests))


def note_warnings(data: "ReportData") -> None:
    from shearpilot.results.warnings import NO_PEAK

    warn(data.results.warnings)
    if data.imported and any(NO_PEAK in stage.flags for stage in data.results.stages):
        note(
            "If a curve was stopped before failure, name it with --stopped-early to have its peak predicted."
        )


def _curve_numbers(text: str | None) -> list[int]:
    try:
        return [] if text is None else [int(part) for part in text.split(",")]
    except ValueError:
        raise InputError(f"--stopped-early {text!r}: give curves' numbers from 1, such as 1,2.") from None
