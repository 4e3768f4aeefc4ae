"""A test's curves, and its quantities against time, in bounded memory however long it lasts."""

import math
from collections import defaultdict, deque

import numpy as np
from pydantic import BaseModel, Field

from shearpilot.plan.model import Plan
from shearpilot.plan.outcomes import Sample
from shearpilot.plan.states import Phase
from shearpilot.service.views.rig import CurveView, SettlementView
from shearpilot.soil.curve import Array
from shearpilot.soil.thinning import Indices, ThinnedRows, thin

MAX_POINTS = 400
TRAVERSES = (Phase.REVERSING, Phase.RESIDUAL)
OUTLINE_POINTS = 32
LOOP_SPACING_MM = 0.005

MAX_CHANNEL_POINTS = 800
QUANTITIES = ("displacement_mm", "shear_stress_kpa", "normal_stress_kpa", "vertical_mm", "stress_ratio")

Point = tuple[float, float, float | None]  # what it advances by, then two values


class _Line:
    """Thinned by its travel, so that no pause or hold crowds out the curve."""

    def __init__(self, first: Sample) -> None:
        self.first = first
        self._rows = ThinnedRows(3, MAX_POINTS, _along_travel)

    @property
    def rows(self) -> Array:
        return self._rows.rows

    def add(self, point: Point) -> None:
        self._rows.add(point)


class _Loops:
    """Goes both ways, and keeps only the latest cycles."""

    def __init__(self, first: Sample) -> None:
        self.first = first
        self._kept: deque[Point] = deque(maxlen=MAX_POINTS)
        self._newest: list[Point] = []

    @property
    def rows(self) -> Array:
        return np.array([*self._kept, *self._newest], dtype=float).reshape(-1, 3)

    def add(self, point: Point) -> None:
        self._newest = [point]
        if not self._kept or abs(point[0] - self._kept[-1][0]) > LOOP_SPACING_MM:
            self._kept.append(point)


def _along_travel(rows: Array, count: int) -> Indices:
    return thin([np.abs(rows[:, 0] - rows[0, 0])], count, largest_of=rows[:, 1])


class LiveCurves:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self._shearing: dict[int, _Line] = {}
        self._other: _Line | _Loops | None = None  # the cycles or the residual traverse under way
        self._settlement: _Line | None = None
        self._phase: Phase | None = None

    def add(self, sample: Sample) -> None:
        phase, has_changed = sample.phase, sample.phase is not self._phase
        self._phase = phase
        if phase in (Phase.CONSOLIDATING, Phase.FLOODING):
            if not self._settlement or self._settlement.first.step != sample.step:
                self._settlement = _Line(sample)
            if sample.vertical_mm is not None:
                time_s = max(0.0, sample.time_s - self._settlement.first.time_s)
                self._settlement.add((math.sqrt(time_s), time_s, sample.vertical_mm))
            return
        line: _Line | _Loops
        if phase is Phase.SHEARING:
            self._other = None
            line = self._shearing.get(sample.stage) or self._shearing.setdefault(sample.stage, _Line(sample))
        elif phase in (Phase.CYCLING, Phase.HISTORY, *TRAVERSES):
            if has_changed or not self._other:
                self._other = _Line(sample) if phase in TRAVERSES else _Loops(sample)
            line = self._other
        else:
            return
        if sample.displacement_mm is not None and sample.shear_stress_kpa is not None:
            line.add((sample.displacement_mm, sample.shear_stress_kpa, sample.vertical_mm))

    def curves(self) -> list[CurveView]:
        return [self._curve(line) for line in self._lines()]

    def settlement(self) -> SettlementView:
        if self._settlement is None:
            return SettlementView()
        _, time_s, vertical_mm = self._settlement.rows.T
        return SettlementView(time_s=time_s.tolist(), vertical_mm=_from_first(vertical_mm))

    def outline(self) -> list[tuple[float, float]]:
        if not (lines := self._lines()):
            return []
        rows = lines[-1].rows
        travel_mm = np.abs(np.diff(rows[:, 0], prepend=rows[:1, 0])).cumsum()
        return [(round(x, 4), round(y, 2)) for x, y, _ in rows[thin([travel_mm], OUTLINE_POINTS)].tolist()]

    def _lines(self) -> list[_Line | _Loops]:
        return [*self._shearing.values(), *filter(None, [self._other])]

    def _curve(self, line: _Line | _Loops) -> CurveView:
        first = line.first
        displacement_mm, shear_stress_kpa, vertical_mm = line.rows.T
        planned_kpa = self.plan.stages[first.stage - 1].normal_stress_kpa
        measured_kpa = first.normal_stress_kpa if first.phase in TRAVERSES else None
        return CurveView(
            stage=first.stage,
            phase=first.phase,
            normal_stress_kpa=measured_kpa or planned_kpa,
            displacement_mm=displacement_mm.tolist(),
            shear_stress_kpa=shear_stress_kpa.tolist(),
            vertical_mm=_from_first(vertical_mm),
        )


def _from_first(values: Array) -> list[float | None]:
    known = values[~np.isnan(values)]
    zero = known[0] if len(known) else 0.0
    return [None if math.isnan(value) else value for value in (values - zero).tolist()]


class ChannelView(BaseModel):
    """The minimum and the maximum of each short time, so that no peak is lost."""

    time_s: list[float] = Field(description="On the test's clock")
    values: list[float]


class Channels:
    def __init__(self) -> None:
        self._lines: defaultdict[str, ThinnedRows] = defaultdict(
            _channel, {q: _channel() for q in QUANTITIES}
        )

    def add(self, sample: Sample) -> None:
        shear_kpa, normal_kpa = sample.shear_stress_kpa, sample.normal_stress_kpa
        ratio = None
        if shear_kpa is not None and normal_kpa and normal_kpa > 1:
            ratio = shear_kpa / normal_kpa
        measured = (sample.displacement_mm, shear_kpa, normal_kpa, sample.vertical_mm, ratio)
        auxiliary = [(f"sensor.{name}", value) for name, value in (sample.further or {}).items()]
        for name, value in (*zip(QUANTITIES, measured, strict=True), *auxiliary):
            if value is not None:
                self._lines[name].add((sample.time_s, value))

    def views(self) -> dict[str, ChannelView]:
        views = {}
        for name, line in self._lines.items():
            time_s, values = line.rows[np.argsort(line.rows[:, 0], kind="stable")].T
            views[name] = ChannelView(time_s=time_s.round(2).tolist(), values=values.round(4).tolist())
        return views


def _channel() -> ThinnedRows:
    def keep_extremes(rows: Array, count: int) -> Indices:
        order = np.argsort(rows[:, 0], kind="stable")  # after a restart, the history comes late
        return order[thin([rows[order, 0]], count, extremes_of=rows[order, 1])]

    return ThinnedRows(2, MAX_CHANNEL_POINTS, keep_extremes)
