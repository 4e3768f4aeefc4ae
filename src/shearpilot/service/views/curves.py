"""A test's curves for drawing, in bounded memory however long it lasts."""

import math
from collections import deque
from collections.abc import MutableSequence

from pydantic import BaseModel, Field

from shearpilot.plan.model import Plan
from shearpilot.plan.outcomes import Sample
from shearpilot.plan.states import Phase
from shearpilot.service.views.rig import CurveView, SettlementView

MAX_POINTS = 400
TRAVERSES = (Phase.REVERSING, Phase.RESIDUAL)
OUTLINE_POINTS = 32
LOOP_SPACING_MM = 0.005

Point = tuple[float, float, float | None]  # what it advances by, then two values


class _Line:
    """Keeps the first point in each cell of travel, so that no pause or hold crowds out the curve."""

    def __init__(self, first: Sample) -> None:
        self.first = first
        self._kept: MutableSequence[Point] = []
        self._newest: Point | None = None
        self._cell = 2.0**-12

    @property
    def points(self) -> list[Point]:
        return [*self._kept, self._newest] if self._newest else []

    def add(self, point: Point) -> None:
        self._newest = point
        self._keep(point)
        while len(self._kept) > MAX_POINTS:
            crowded, self._kept, self._cell = self._kept, [], 2 * self._cell
            for earlier in crowded:
                self._keep(earlier)

    def _keep(self, point: Point) -> None:
        if not self._kept or point[0] // self._cell > self._kept[-1][0] // self._cell:
            self._kept.append(point)


class _Loops(_Line):
    """Goes both ways, and keeps only the latest cycles."""

    def __init__(self, first: Sample) -> None:
        super().__init__(first)
        self._kept = deque(maxlen=MAX_POINTS)

    def _keep(self, point: Point) -> None:
        if not self._kept or abs(point[0] - self._kept[-1][0]) > LOOP_SPACING_MM:
            self._kept.append(point)


class LiveCurves:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self._shearing: dict[int, _Line] = {}
        self._other: _Line | None = None  # the cycles or the residual traverse under way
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
        points = self._settlement.points if self._settlement else []
        return SettlementView(time_s=[point[1] for point in points], vertical_mm=_from_first(points))

    def outline(self) -> list[tuple[float, float]]:
        points = lines[-1].points if (lines := self._lines()) else []
        newest_first = points[:: -(len(points) // OUTLINE_POINTS + 1)]
        return [(round(x, 4), round(y, 2)) for x, y, _ in reversed(newest_first)]

    def _lines(self) -> list[_Line]:
        return [*self._shearing.values(), *filter(None, [self._other])]

    def _curve(self, line: _Line) -> CurveView:
        points, first = line.points, line.first
        planned_kpa = self.plan.stages[first.stage - 1].normal_stress_kpa
        measured_kpa = first.normal_stress_kpa if first.phase in TRAVERSES else None
        return CurveView(
            stage=first.stage,
            phase=first.phase,
            normal_stress_kpa=measured_kpa or planned_kpa,
            displacement_mm=[point[0] for point in points],
            shear_stress_kpa=[point[1] for point in points],
            vertical_mm=_from_first(points),
        )


def _from_first(points: list[Point]) -> list[float | None]:
    zero_mm = next((point[2] for point in points if point[2] is not None), 0.0)
    return [None if point[2] is None else point[2] - zero_mm for point in points]


MAX_CELLS = 400
QUANTITIES = ("displacement_mm", "shear_stress_kpa", "normal_stress_kpa", "vertical_mm", "stress_ratio")

TimedValue = tuple[float, float]  # a value, and its time


class ChannelView(BaseModel):
    """The least and the largest reading of each short time, so that no peak is lost."""

    time_s: list[float] = Field(description="On the test's clock")
    values: list[float]


class Channels:
    def __init__(self) -> None:
        self._cell_s = 0.25
        self._cells: dict[str, dict[int, tuple[TimedValue, TimedValue]]] = {name: {} for name in QUANTITIES}

    def add(self, sample: Sample) -> None:
        while sample.time_s > MAX_CELLS * self._cell_s:
            self._widen()
        shear_kpa, normal_kpa = sample.shear_stress_kpa, sample.normal_stress_kpa
        ratio = shear_kpa / normal_kpa if shear_kpa is not None and normal_kpa and normal_kpa > 1 else None
        values = (sample.displacement_mm, shear_kpa, normal_kpa, sample.vertical_mm, ratio)
        place = int(sample.time_s / self._cell_s)
        for cells, value in zip(self._cells.values(), values, strict=False):
            if value is not None:
                _include(cells, place, (value, sample.time_s))
        for name, value in (sample.further or {}).items():
            if value is not None:
                _include(self._cells.setdefault(f"sensor.{name}", {}), place, (value, sample.time_s))

    def views(self) -> dict[str, ChannelView]:
        views = {}
        for name, cells in self._cells.items():
            points = sorted({(time_s, value) for ends in cells.values() for value, time_s in ends})
            views[name] = ChannelView(
                time_s=[round(t, 2) for t, _ in points], values=[round(v, 4) for _, v in points]
            )
        return views

    def _widen(self) -> None:
        self._cell_s *= 2
        for name, narrow in self._cells.items():
            self._cells[name] = {}
            for place, ends in narrow.items():
                for point in ends:
                    _include(self._cells[name], place // 2, point)


def _include(cells: dict[int, tuple[TimedValue, TimedValue]], place: int, point: TimedValue) -> None:
    least, most = cells.get(place, (point, point))
    cells[place] = (min(least, point), max(most, point))
