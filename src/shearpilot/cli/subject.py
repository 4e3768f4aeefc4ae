"""What `report` and `export` work on: runs, or curve files from another machine."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from shearpilot.cli.output import note, warn
from shearpilot.core.errors import InputError
from shearpilot.importers.options import NO_OPTIONS, ReadOptions
from shearpilot.messages import Message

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
        raise InputError(Message("cli_run_with_files", path=file))
    if (options, stopped_early, failure_limit_mm) != (NO_OPTIONS, None, None):
        raise InputError(Message("cli_run_with_curve_options", path=sources[0]))
    if len({record_path(source).resolve() for source in sources}) < len(sources):
        raise InputError(Message("cli_run_named_twice"))
    with ExitStack() as opened:
        if len(sources) == 1:
            yield [opened.enter_context(open_report_data(sources[0], particulars))]
            return
        parts = [opened.enter_context(open_report_data(source)) for source in sources]
        if particulars:
            parts = completed_together(parts, particulars)
        samples = by_sample(parts)
        if any(len(runs) > 1 and runs[0].particulars.sample.location == "" for runs in samples):
            warn([Message("cli_no_location")])
        yield [combined(runs) if len(runs) > 1 else runs[0] for runs in samples]


def samples_in_words(tests: list["ReportData"]) -> list[Message]:
    from shearpilot.results.combined import sample_in_words

    return [
        Message(
            "cli_runs_of_sample",
            runs=[part.run.path.resolve().parent.name for part in test.sources if part.run],
            sample=sample_in_words(test.particulars.project, test.particulars.sample) or None,
        )
        for test in tests
    ]


def note_warnings(data: "ReportData") -> None:
    from shearpilot.results.verdicts import NO_PEAK

    warn(data.results.warnings)
    if data.imported and any(stage.has_finding(NO_PEAK) for stage in data.results.stages):
        note(Message("cli_name_stopped_early"))


def _curve_numbers(text: str | None) -> list[int]:
    try:
        return [] if text is None else [int(part) for part in text.split(",")]
    except ValueError:
        raise InputError(Message("cli_bad_stopped_early", given=text)) from None
