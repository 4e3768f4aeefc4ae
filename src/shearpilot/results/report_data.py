"""All that a report or an export draws on, from a run, from imported curves, or from several of them."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self, TypeVar

from shearpilot.messages import Message
from shearpilot.record.folder import DETAILS_FILE
from shearpilot.record.reader import RunReader
from shearpilot.results.details import SampleDetails
from shearpilot.results.envelopes import without_search_bounds
from shearpilot.results.load import results_of, with_starts
from shearpilot.results.model import Results
from shearpilot.results.verdicts import judged, with_warnings
from shearpilot.soil.curve import Curve

Item = TypeVar("Item")


@dataclass(frozen=True)
class ReportData:
    results: Results
    details: SampleDetails
    run: RunReader | None = None
    imported: Sequence[Curve] = field(default=(), repr=False)
    import_notes: Sequence[Message] = ()
    file_name: str = ""
    parts: Sequence["ReportData"] = ()  # of a test that is made of several, which has no run of its own
    stage_offset: int = 0  # of a part: how many stages come before it
    redrawn_steps: Collection[int] = ()  # the loads whose straight part a person chose

    def with_details(self, details: SampleDetails) -> Self:
        """Masses and heights bear on the warnings and the verdict, so other ones renew both."""
        specimens = details.specimen_results()
        results = self.results.model_copy(update={"name": details.name, "specimens": specimens})
        if specimens != self.results.specimens:
            results = with_warnings(judged(results) if results.verdict else results)
        return replace(self, results=results, details=details)

    @property
    def sources(self) -> Sequence["ReportData"]:
        """Each run, or set of imported curves."""
        return self.parts or (self,)

    @property
    def label(self) -> str:
        """Of one source."""
        if self.run:
            return f"Run {self.run.path.resolve().parent.name}"
        return self.file_name or "The file"

    @property
    def planned_stages(self) -> int:
        return len(self.run.plan.stages if self.run else self.imported)

    @property
    def curves(self) -> Mapping[int, Curve]:
        if self.parts:
            return {stage: curve for part in self.parts for stage, curve in part.curves.items()}
        if self.run:
            return self.numbered(self.run.curves_by_stage())
        return self.numbered({number: curve for number, curve in enumerate(self.imported, 1) if len(curve)})

    def numbered(self, by_own_stage: Mapping[int, Item]) -> dict[int, Item]:
        """From the numbers that a source has for its stages, to those of the whole test."""
        return {stage + self.stage_offset: item for stage, item in by_own_stage.items()}


@contextmanager
def open_report_data(folder: Path, details_file: Path | None = None) -> Iterator[ReportData]:
    """Of a run. Without a file of sample details, the one in the run's folder is used if it is there."""
    with RunReader(folder) as run:
        beside = run.path.with_name(DETAILS_FILE)
        details = SampleDetails.of_plan(run.plan, run.about.get("name") or run.plan.name)
        if path := details_file or (beside if beside.exists() else None):
            details = details.completed_from(path)
        results = without_search_bounds(with_starts(results_of(run), run))
        yield ReportData(results, details, run).with_details(details)
