"""Reads a run, whether it is live, finished or was killed."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import Any, Self

import numpy as np

from shearpilot.core.schema import validate
from shearpilot.core.signals import Reading
from shearpilot.plan.model import Plan
from shearpilot.plan.outcomes import Event, Outcome, Sample
from shearpilot.plan.states import Phase, State
from shearpilot.record.checkpoints import OLD_RATE_KEY, with_rate_steps
from shearpilot.record.folder import record_path
from shearpilot.record.rows import (
    RecordedCommand,
    RecordedEstimate,
    Row,
    estimate_from,
    outcome_from,
    reading_from,
)
from shearpilot.record.schema import TABLES, upgraded_plan
from shearpilot.record.source import LAST_ID, ROWS_IN_A_PAGE, RecordSource
from shearpilot.record.trace import COLUMNS, MAX_POINTS, Trace, extremes, thin
from shearpilot.record.unpacking import reading_numbers
from shearpilot.soil.curve import Array, Curve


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

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        self._source.close()

    @property
    def format_version(self) -> int:
        return int(self._source.query("PRAGMA user_version")[0][0])

    @cached_property
    def plan(self) -> Plan:
        """With the operator's changes."""
        stored = self._document("changed_plan") or self._required("plan")
        return validate(Plan, upgraded_plan(stored), self.path)

    @cached_property
    def rig_document(self) -> dict[str, Any]:
        return self._required("rig")

    @cached_property
    def about(self) -> dict[str, Any]:
        return self._required("about")

    @property
    def further_units(self) -> dict[str, str]:
        """Of the further sensors, by name."""
        return {name: self.about["further_sensors"][name] for name in self._source.layout.auxiliary_names}

    @property
    def auxiliary_columns(self) -> tuple[str, ...]:
        """Of `readings`: one for each further sensor's value, and then one for each raw value."""
        return self._source.layout.auxiliary_columns

    @property
    def state(self) -> State:
        with self._source.explaining_damage():
            return State(self._required("state")["state"])

    @property
    def reason(self) -> str | None:
        return self._required("state").get("reason")

    def checkpoint(self) -> dict[str, Any] | None:
        stored = self._document("checkpoint")
        if not stored or OLD_RATE_KEY not in stored.get("notes", {}):
            return stored
        samples = (sample for _, sample in self.readings(stored["step"]))
        return stored | {"notes": with_rate_steps(stored["notes"], samples, self.commands())}

    def stored_results(self) -> dict[str, Any] | None:
        return self._document("results")

    def outcomes(self) -> list[Outcome]:
        """In order. One that a resumed test reached a second time replaces the first."""
        with self._source.explaining_damage():
            outcomes = [outcome_from(*row) for row in self.rows("outcomes")]
        return list({(type(o), o.stage, o.step, o.normal_stress_kpa): o for o in outcomes}.values())

    def events(self) -> list[Event]:
        return [Event(*row) for row in self.rows("events")]

    def commands(self, name: str | None = None, last: int | None = None) -> list[RecordedCommand]:
        """Oldest first; only those of one name, and only the `last` so many, if given."""
        newest = "SELECT * FROM commands WHERE :name IS NULL OR name = :name ORDER BY id DESC LIMIT :last"
        rows = sorted(set(self._source.query(newest, {"name": name, "last": -1 if last is None else last})))
        with self._source.explaining_damage():
            return [RecordedCommand(r[1], r[2], json.loads(r[3]), r[4]) for r in rows[-(last or 0) :]]

    def estimates(self) -> list[RecordedEstimate]:
        with self._source.explaining_damage():
            return [RecordedEstimate(t, n, estimate_from(text)) for t, n, text in self.rows("estimates")]

    def reading_count(self) -> int:
        return self._source.last_id("readings")

    def last_reading(self) -> tuple[Reading, Sample] | None:
        count = self.reading_count()
        return next(self._readings(count, count)) if count else None

    def readings(self, step: int | None = None) -> Iterator[tuple[Reading, Sample]]:
        if step is None:
            return self._readings(1, LAST_ID)
        return chain.from_iterable(
            self._readings(s.first_id, s.last_id) for s in self.spans() if s.step == step
        )

    def drive_position_mm(self, first_id: int, last_id: int, last: bool = False) -> float | None:
        """The first, or the last, among those readings."""
        gauged = "SELECT id, drive_position_mm AS mm FROM readings WHERE id BETWEEN ? AND ? AND mm NOT NULL"
        rows = self._source.query(
            f"{gauged} ORDER BY id {'DESC' if last else ''} LIMIT 1", (first_id, last_id)
        )
        return (max if last else min)(rows)[1] if rows else None

    def pages(self, table: str) -> Iterator[list[Row]]:
        """With the columns of schema.TABLES, and after those of a reading its `auxiliary_columns`."""
        return self._source.pages(table, self._columns(table))

    def rows(self, table: str) -> Iterator[Row]:
        return chain.from_iterable(self.pages(table))

    def reading_arrays(self, columns: Sequence[str]) -> Iterator[tuple[Span, Array, list[str | None]]]:
        """Page by page: the span, those columns of numbers, and the notes if any reading has one."""
        for span in self.spans():
            for ids in _page_ids(span):
                numbers = reading_numbers(self._source, (*columns, "length(notes)"), *ids)
                notes = (
                    []
                    if np.isnan(numbers[:, -1]).all()
                    else next(self._source.pages("readings", ("notes",), *ids))
                )
                yield span, numbers[:, :-1], [note for (note,) in notes]

    def auxiliary_traces(self, max_points: int = MAX_POINTS) -> dict[str, Array]:
        """For each further sensor, a row of times and one of values: the extremes of each short stretch."""
        kept: dict[str, list[Array]] = {name: [np.empty((0, 2))] for name in self.further_units}
        stretch = max(1, 2 * self.reading_count() // max_points)
        for page in self._arrays(
            self.spans() if kept else (), ("time_s", *self.auxiliary_columns[: len(kept)])
        ):
            for column, parts in enumerate(kept.values(), 1):
                parts.append(extremes(page[:, [0, column]], stretch))
        return {name: np.concatenate(parts).T for name, parts in kept.items()}

    def spans(self) -> list[Span]:
        count = self.reading_count()  # first, since a live run may begin a span meanwhile
        starts = sorted(
            set(self._source.query("SELECT id, stage, step, phase FROM spans WHERE id <= ?", (count,)))
        )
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
            return thin(self._arrays(spans, COLUMNS), max_points)

    def traces_of(self, phase: Phase) -> dict[int, Trace]:
        """One phase of each stage that has reached it, by the stage's number."""
        spans = [span for span in self.spans() if span.phase is phase]
        stages = sorted({span.stage for span in spans})
        return {stage: self.trace(span for span in spans if span.stage == stage) for stage in stages}

    @cached_property
    def shear_traces(self) -> dict[int, Trace]:
        """As they stood when first asked for."""
        return self.traces_of(Phase.SHEARING)

    def curves_by_stage(self) -> dict[int, Curve]:
        curves = {
            stage: shearing.curve(self.plan.stages[stage - 1].normal_stress_kpa, f"Stage {stage}")
            for stage, shearing in self.shear_traces.items()
        }
        return {stage: curve for stage, curve in curves.items() if len(curve)}

    def stress_range_kpa(self, stage: int, *phases: Phase) -> tuple[float, float] | None:
        """The least and the largest shear stress in those phases of a stage, if it had them."""
        spans = (span for span in self.spans() if span.stage == stage and span.phase in phases)
        ends_kpa: list[float] = []
        for page in self._arrays(spans, ("shear_stress_kpa",)):
            if len(stresses_kpa := page[~np.isnan(page)]):
                ends_kpa += float(stresses_kpa.min()), float(stresses_kpa.max())
        return (min(ends_kpa), max(ends_kpa)) if ends_kpa else None

    @cached_property
    def _stage_starts_s(self) -> dict[int, float]:
        first_ids = {span.stage: span.first_id for span in reversed(self.spans())}
        return {stage: next(self._readings(first, first))[0].time_s for stage, first in first_ids.items()}

    def _columns(self, table: str) -> tuple[str, ...]:
        return TABLES[table] + (self.auxiliary_columns if table == "readings" else ())

    def _arrays(self, spans: Iterable[Span], columns: Sequence[str]) -> Iterator[Array]:
        return (reading_numbers(self._source, columns, *ids) for span in spans for ids in _page_ids(span))

    def _readings(self, first_id: int, last_id: int) -> Iterator[tuple[Reading, Sample]]:
        with self._source.explaining_damage():
            for page in self._source.pages("readings", self._columns("readings"), first_id, last_id):
                yield from (reading_from(row, self._source.layout.auxiliary_names) for row in page)

    def _document(self, name: str) -> dict[str, Any] | None:
        rows = self._source.query("SELECT json FROM documents WHERE name = ?", (name,))
        with self._source.explaining_damage():
            return dict(json.loads(rows[-1][0])) if rows else None

    def _required(self, name: str) -> dict[str, Any]:
        with self._source.explaining_damage():
            if (document := self._document(name)) is None:
                raise ValueError(f"it has no {name}")
        return document


def _page_ids(span: Span) -> Iterator[tuple[int, int]]:
    for first_id in range(span.first_id, span.last_id + 1, ROWS_IN_A_PAGE):
        yield first_id, min(first_id + ROWS_IN_A_PAGE - 1, span.last_id)
