"""Each quantity of a test against time, in bounded memory."""

from pydantic import BaseModel, Field

from shearpilot.plan.outcomes import Sample

MAX_CELLS = 400
QUANTITIES = ("displacement_mm", "shear_stress_kpa", "normal_stress_kpa", "vertical_mm", "stress_ratio")

Point = tuple[float, float]  # a value, and its time


class ChannelView(BaseModel):
    """The least and the largest reading of each short time, so that no peak is lost."""

    time_s: list[float] = Field(description="On the test's clock")
    values: list[float]


class Channels:
    def __init__(self) -> None:
        self._cell_s = 0.25
        self._cells: dict[str, dict[int, tuple[Point, Point]]] = {name: {} for name in QUANTITIES}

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


def _include(cells: dict[int, tuple[Point, Point]], place: int, point: Point) -> None:
    least, most = cells.get(place, (point, point))
    cells[place] = (min(least, point), max(most, point))
