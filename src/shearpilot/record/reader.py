"""Reads a run, whether it is live, finished or was killed. Damaged rows are left out: see `damage`."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice
from pathlib import Path
from typing import Any, Self, TypeVar

import numpy as np

from shearpilot.core.errors import InputError
from shearpilot.core.schema import validate
from shearpilot.core.signals import Reading
from shearpilot.messages import Message
from shearpilot.plan.model import Plan
from shearpilot.plan.outcomes import Event, Outcome, Sample
from shearpilot.plan.states import Phase, State
from shearpilot.record.folder import record_path
from shearpilot.record.rows import (
    RecordedCommand,
    RecordedEstimate,
    Row,
    as_message,
    command_from,
    document_from,
    estimate_from,
    event_from,
    outcome_from,
    reading_from,
)
from shearpilot.record.schema import FORMAT_VERSION, LOG_TEXT, TABLES, auxiliary_columns
from shearpilot.record.source import LAST_ID, RecordSource
from shearpilot.record.store import Store
from shearpilot.record.survey import Survey, survey
from shearpilot.record.trace import COLUMNS, MAX_POINTS, Trace, extremes_of, trace_of
from shearpilot.soil.curve import Array, Curve

Item = TypeVar("Item")


@dataclass(frozen=True)
class Span:
    """Consecutive readings of one step and phase."""

    stage: int
    step: int
    phase: Phase
    first_id: int
    last_id: int


class RunReader:
    def __init__(self, folder_or_file: Path) -> None:
        self.path = record_path(Path(folder_or_file))
        self._source = RecordSource(self.path)
        self._surveyed: Survey | None = None
        if self._source.rescue and self._source.stored_format == FORMAT_VERSION:
            with suppress(InputError):  # It may be live, or still have no room. Both files are then read.
                Store.reopen(self.path, durable=True).close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        self._source.close()

    @property
    def format_version(self) -> int:
        """Of the file. Whatever it is, the run is read in the present format."""
        return self._source.stored_format

    @cached_property
    def plan(self) -> Plan:
        """With the operator's changes."""
        stored = self._document("changed_plan") or self._required("plan")
        return validate(Plan, stored, self.path)

    @cached_property
    def rig_document(self) -> dict[str, Any]:
        return self._required("rig")

    @cached_property
    def about(self) -> dict[str, Any]:
        """Plain JSON, with who started the run as text."""
        about = self._required("about")
        return {key: str(value) if isinstance(value, Message) else value for key, value in about.items()}

    @property
    def starter(self) -> str | None:
        """The name of the account that started the run."""
        source = self._required("about").get("started_by")
        name = source.params.get("name") if isinstance(source, Message) else None
        return name if isinstance(name, str) and name else None

    @property
    def follows_a_log(self) -> bool:
        """Its `rig_document` and its checkpoint are then those of runtime/watch."""
        return "followed_log" in self.about

    @property
    def auxiliary_units(self) -> dict[str, str]:
        """Of the auxiliary sensors, by name."""
        return dict(self.about.get("further_sensors", {}))

    @property
    def auxiliary_columns(self) -> tuple[str, ...]:
        return auxiliary_columns(tuple(self.auxiliary_units))

    @property
    def state(self) -> State:
        with self._source.explaining_damage():
            return State(self._required("state")["state"])

    @property
    def reason(self) -> Message | None:
        reason = self._required("state").get("reason")
        return as_message(reason) if reason else None

    def checkpoint(self) -> dict[str, Any] | None:
        return self._document("checkpoint")

    def log_texts(self) -> list[str]:
        """The lines of a followed log, as they came."""
        rows = self._source.documents(f"{LOG_TEXT} *")
        with self._source.explaining_damage():
            return [document_from(*rows[name])["text"] for name in sorted(rows)]

    def stored_results(self) -> dict[str, Any] | None:
        with suppress(InputError):  # They can be computed again, and `damage` names the loss.
            return self._document("results")
        return None

    def outcomes(self) -> list[Outcome]:
        """In order. One that a resumed test reached a second time replaces the first."""
        outcomes = self._decoded("outcomes", outcome_from)
        return list({(type(o), o.stage, o.step, o.normal_stress_kpa): o for o in outcomes}.values())

    def events(self) -> list[Event]:
        return self._decoded("events", event_from)

    def commands(self, name: str | None = None, last: int | None = None) -> list[RecordedCommand]:
        """Oldest first; only those of one name, and only the `last` so many, if given."""
        pages = self._source.pages("commands", (*TABLES["commands"], "data"), backwards=True)
        newest = (row for page in pages for row in reversed(page) if name in (None, row[1]))
        with self._source.explaining_damage():
            return [command_from(*row) for row in islice(newest, last)][::-1]

    def estimates(self) -> list[RecordedEstimate]:
        return self._decoded("estimates", estimate_from)

    def reading_count(self) -> int:
        return self._source.count("readings")

    def readings_digest(self) -> str:
        """The SHA-256 of the readings' numbers, in hexadecimal. docs/record.md says how to check it."""
        return self._survey.readings_digest

    def damage(self) -> tuple[Message, ...]:
        """Checks the whole record, and names each part that cannot be read. Empty if the record is whole."""
        return self._survey.damage

    def damage_if_seen(self) -> tuple[Message, ...]:
        """As `damage`, but quick: empty unless a page is broken, or a row has had to be left out."""
        return self.damage() if self._source.has_left_out_rows or self._source.has_broken_pages() else ()

    def last_reading(self) -> tuple[Reading, Sample] | None:
        row = self._end_row(self._columns("readings"), 1, self.reading_count(), last=True)
        with self._source.explaining_damage():
            return reading_from(row, self._source.auxiliary_names) if row else None

    def readings(self, step: int | None = None) -> Iterator[tuple[Reading, Sample]]:
        if step is None:
            return self._readings(1, LAST_ID)
        return chain.from_iterable(
            self._readings(s.first_id, s.last_id) for s in self.spans() if s.step == step
        )

    def drive_position_mm(self, first_id: int, last_id: int, last: bool = False) -> float | None:
        """The first, or the last, among those readings."""
        for page in self._source.pages("readings", ("drive_position_mm",), first_id, last_id, last):
            if positions_mm := [position_mm for (position_mm,) in page if position_mm is not None]:
                return float(positions_mm[-1 if last else 0])
        return None

    def pages(self, table: str) -> Iterator[list[Row]]:
        """With the columns of schema.TABLES, and after those of a reading its `auxiliary_columns`."""
        return self._source.pages(table, self._columns(table))

    def span_pages(self, span: Span, columns: Sequence[str]) -> Iterator[list[Row]]:
        return self._source.pages("readings", columns, span.first_id, span.last_id)

    def auxiliary_traces(self, max_points: int = MAX_POINTS) -> dict[str, Array]:
        """For each auxiliary sensor, a row of times and one of values."""
        return {
            name: extremes_of(self._arrays(self.spans(), ("time_s", column)), max_points)
            for name, column in zip(self.auxiliary_units, self.auxiliary_columns, strict=False)
        }

    def spans(self) -> list[Span]:
        count = self.reading_count()  # first, since a live run may begin a span meanwhile
        starts = [start for start in self._source.span_starts() if start[0] <= count]
        ends = [*(start[0] - 1 for start in starts[1:]), count]
        with self._source.explaining_damage():
            return [
                Span(stage, step, Phase(phase), first_id, last_id)
                for (first_id, stage, step, phase), last_id in zip(starts, ends, strict=False)
            ]

    def stage_at(self, time_s: float) -> int:
        return max((stage for stage, from_s in self._stage_starts_s.items() if from_s <= time_s), default=1)

    def trace(self, spans: Iterable[Span], max_points: int = MAX_POINTS) -> Trace:
        with self._source.explaining_damage():
            return trace_of(self._arrays(spans, COLUMNS), max_points)

    def traces_of(self, phase: Phase) -> dict[int, Trace]:
        """One phase of each stage that has reached it, by the stage's number."""
        spans = [span for span in self.spans() if span.phase is phase]
        stages = sorted({span.stage for span in spans})
        return {stage: self.trace(span for span in spans if span.stage == stage) for stage in stages}

    @cached_property
    def shear_traces(self) -> dict[int, Trace]:
        """As they stood when first asked for. Of a stage that was begun again, only the last try counts."""
        spans = [span for span in self.spans() if span.phase is Phase.SHEARING]
        last_steps = {span.stage: span.step for span in spans}
        return {
            stage: self.trace(span for span in spans if (span.stage, span.step) == (stage, step))
            for stage, step in sorted(last_steps.items())
        }

    def curves_by_stage(self) -> dict[int, Curve]:
        curves = {
            stage: shearing.curve(self.plan.stages[stage - 1].normal_stress_kpa, f"Stage {stage}")
            for stage, shearing in self.shear_traces.items()
        }
        return {stage: curve for stage, curve in curves.items() if len(curve)}

    def stress_range_kpa(self, stage: int, *phases: Phase) -> tuple[float, float] | None:
        """The minimum and maximum shear stress in those phases of a stage, if it had them."""
        spans = (span for span in self.spans() if span.stage == stage and span.phase in phases)
        ends_kpa: list[float] = []
        for page in self._arrays(spans, ("shear_stress_kpa",)):
            if len(stresses_kpa := page[~np.isnan(page)]):
                ends_kpa += float(stresses_kpa.min()), float(stresses_kpa.max())
        return (min(ends_kpa), max(ends_kpa)) if ends_kpa else None

    @property
    def _survey(self) -> Survey:
        if self._surveyed is None:  # In Python 3.11, cached_property would delay other runs' readers.
            self._surveyed = survey(self._source)
        return self._surveyed

    @cached_property
    def _stage_starts_s(self) -> dict[int, float]:
        first_ids = {span.stage: span.first_id for span in reversed(self.spans())}
        rows = {stage: self._end_row(("time_s",), first, LAST_ID) for stage, first in first_ids.items()}
        return {stage: row[0] for stage, row in rows.items() if row}

    def _end_row(self, columns: Sequence[str], first_id: int, last_id: int, last: bool = False) -> Row | None:
        """The first, or the last, whole reading among those. It is nearly always the one at the end."""
        end_id = max(last_id, 1) if last else first_id
        for ids in ((end_id, end_id), (first_id, last_id)):
            for page in self._source.pages("readings", columns, *ids, backwards=last):
                return page[-1 if last else 0]
        return None

    def _columns(self, table: str) -> tuple[str, ...]:
        return TABLES[table] + (self.auxiliary_columns if table == "readings" else ())

    def _decoded(self, table: str, decode: Callable[..., Item]) -> list[Item]:
        with self._source.explaining_damage():
            return [
                decode(*row) for page in self._source.pages(table, (*TABLES[table], "data")) for row in page
            ]

    def _arrays(self, spans: Iterable[Span], columns: Sequence[str]) -> Iterator[Array]:
        """With NaN for NULL."""
        for span in spans:
            for page in self.span_pages(span, columns):
                with self._source.explaining_damage():
                    numbers = np.array(page, float)
                yield numbers

    def _readings(self, first_id: int, last_id: int) -> Iterator[tuple[Reading, Sample]]:
        names = tuple(self.auxiliary_units)
        with self._source.explaining_damage():
            for page in self._source.pages("readings", self._columns("readings"), first_id, last_id):
                yield from (reading_from(row, names) for row in page)

    def _document(self, name: str) -> dict[str, Any] | None:
        row = self._source.documents(name).get(name)
        with self._source.explaining_damage():
            return document_from(*row) if row else None

    def _required(self, name: str) -> dict[str, Any]:
        with self._source.explaining_damage():
            return document_from(*self._source.required(name))
