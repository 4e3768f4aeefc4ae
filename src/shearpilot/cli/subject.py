"""What `report` and `export` work on: runs, or curve files from another machine."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from shearpilot.cli.output import warn
from shearpilot.cli.progress import showing_progress
from shearpilot.core.errors import InputError
from shearpilot.core.progress import counted
from shearpilot.importers.options import NO_OPTIONS, ReadOptions
from shearpilot.messages import Message

if TYPE_CHECKING:
    from shearpilot.results.report_data import ReportData
    from shearpilot.results.staging import Stated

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
        help="Imported curves whose peaks are to be predicted, such as 1,2, or none.",
    ),
]
OneSpecimenOption = Annotated[
    bool | None,
    typer.Option(
        "--one-specimen/--separate-specimens",
        help="Whether imported curves are stages of one specimen. "
        "By default a curve that was stopped early shares its specimen with the next.",
    ),
]


def stated_by(
    stopped_early: str | None, one_specimen: bool | None, limit_mm: float | None
) -> "Stated | None":
    """None if the flags say nothing."""
    if (stopped_early, one_specimen, limit_mm) == (None, None, None):
        return None
    from shearpilot.results.staging import NO_CURVES, Stated

    if stopped_early == NO_CURVES:
        return Stated((), one_specimen, limit_mm)
    try:
        numbers = None if stopped_early is None else [int(part) for part in stopped_early.split(",")]
    except ValueError:
        raise InputError(Message("cli_bad_stopped_early", given=stopped_early)) from None
    return Stated(numbers, one_specimen, limit_mm)


@contextmanager
def open_subjects(
    sources: list[Path],
    details_file: Path | None,
    stated: "Stated | None",
    options: ReadOptions,
) -> Iterator[list["ReportData"]]:
    """One test for each sample. Slow work on them shows its progress."""
    with showing_progress(), ExitStack() as opened:
        yield _tests_of(sources, details_file, stated, options, opened)


def _tests_of(
    sources: list[Path],
    details_file: Path | None,
    stated: "Stated | None",
    options: ReadOptions,
    opened: ExitStack,
) -> list["ReportData"]:
    from shearpilot.importers.imported_test import import_test
    from shearpilot.record.folder import is_run, record_path
    from shearpilot.results.combined import by_sample, combined, completed_together
    from shearpilot.results.report_data import open_report_data
    from shearpilot.results.staging import NOTHING_STATED

    if not any(map(is_run, sources)):
        return [import_test(sources, options, stated or NOTHING_STATED, details_file)]
    if file := next((source for source in sources if not is_run(source)), None):
        raise InputError(Message("cli_run_with_files", path=file))
    if stated or options != NO_OPTIONS:
        raise InputError(Message("cli_run_with_curve_options", path=sources[0]))
    if len({record_path(source).resolve() for source in sources}) < len(sources):
        raise InputError(Message("cli_run_named_twice"))
    if len(sources) == 1:
        return [opened.enter_context(open_report_data(sources[0], details_file))]
    parts = [opened.enter_context(open_report_data(source)) for source in counted("runs", sources)]
    if details_file:
        parts = completed_together(parts, details_file)
    samples = by_sample(parts)
    if any(len(runs) > 1 and runs[0].details.sample.location == "" for runs in samples):
        warn([Message("cli_no_location")])
    return [combined(runs) if len(runs) > 1 else runs[0] for runs in samples]


def samples_in_words(tests: list["ReportData"]) -> list[Message]:
    from shearpilot.results.combined import sample_in_words

    return [
        Message(
            "cli_runs_of_sample",
            runs=[part.run.path.resolve().parent.name for part in test.sources if part.run],
            sample=sample_in_words(test.details.project, test.details.sample) or None,
        )
        for test in tests
    ]


def note_warnings(data: "ReportData") -> None:
    results = data.results
    doubts = results.verdict_reasons if data.imported else ()  # A run showed its own when it ended.
    warn(list(dict.fromkeys([*data.import_notes, *doubts, *results.warnings])))
