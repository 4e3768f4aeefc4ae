"""The columns of the stage table, wherever it is shown."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import NamedTuple

from shearpilot.messages.labels import label, word
from shearpilot.messages.units import FRACTION, MINUTES, MISSING, ShownUnit, Units
from shearpilot.results.model import Results, StageResult

Value = str | float | tuple[float, float] | None  # a number or a range is in SI

VERDICT_LABELS = {"sound": "Checks passed", "doubtful": "Doubtful", "invalid": "Invalid"}


@dataclass(frozen=True)
class Column:
    name: str  # of its label in the catalogue
    value: Callable[[StageResult], Value]
    unit: Callable[[Units], ShownUnit] | None = None
    is_of_peak: bool = False  # so it means nothing for a stage that is in no envelope
    can_be_predicted: bool = False

    @property
    def label(self) -> str:
        return label(self.name)

    def heading(self, units: Units) -> str:
        return self.unit(units).heading(self.label) if self.unit else self.label

    def text(self, stage: StageResult, units: Units) -> str:
        value = self.value(stage)
        if value is None:
            return MISSING
        if self.unit is None or isinstance(value, str):
            return str(value)
        if isinstance(value, tuple):
            return self.unit(units).range(value)
        return self.unit(units).number(value)


def _verdict(stage: StageResult) -> str | None:
    if stage.left_out:
        return word("Replaced" if stage.replaced_by_stage else "Left out")
    return word(VERDICT_LABELS[stage.verdict]) if stage.verdict else None


def _basis(stage: StageResult) -> str | None:
    if stage.peak_shear_stress_kpa is None:
        return None
    return word("picked" if stage.picked else stage.basis)


def _rate(stage: StageResult) -> Value:
    rates = [step.rate_mm_per_min for step in stage.rate_steps]
    if len(rates) > 1:
        return min(rates), max(rates)
    return stage.achieved_rate_mm_per_min or stage.rate_mm_per_min


def _set_rate(stage: StageResult) -> Value:
    return label("in_steps") if len(stage.rate_steps) > 1 else stage.rate_mm_per_min


_of = attrgetter
_STRESS, _LENGTH, _VERTICAL, _RATE = _of("stress"), _of("length"), _of("vertical"), _of("rate")

COLUMNS = {
    "stage": Column("stage", _of("stage")),
    "verdict": Column("verdict", _verdict),
    "basis": Column("basis", _basis),
    "planned_normal_stress": Column("planned_normal_stress", _of("normal_stress_kpa"), _STRESS),
    "normal_stress": Column("normal_stress", _of("normal_stress_at_peak_kpa"), _STRESS),
    "start_offset": Column("box_offset_at_start", _of("start_offset_mm"), _LENGTH),
    "start_shear_stress": Column("shear_stress_at_start", _of("start_shear_stress_kpa"), _STRESS),
    "rate": Column("rate", _rate, _RATE),
    "stated_rate": Column("rate", _of("stated_rate_mm_per_min"), _RATE),  # where only one number fits
    "set_rate": Column("rate_set", _set_rate, _RATE),
    "achieved_rate": Column("mean_rate_achieved", _of("achieved_rate_mm_per_min"), _RATE),
    "duration": Column("duration", _of("duration_s"), lambda _: MINUTES),
    "time_to_drain": Column("drainage_needs", _of("time_to_drain_s"), lambda _: MINUTES),
    "stop_displacement": Column("stopped_at", _of("stop_displacement_mm"), _LENGTH),
    "mobilization": Column(
        "stop_peak_displacement", _of("mobilization"), lambda _: FRACTION, can_be_predicted=True
    ),
    "largest_shear_stress": Column("largest_measured_stress", _of("largest_shear_stress_kpa"), _STRESS),
    "reverse_shear_stress": Column("reverse_stress", _of("reverse_shear_stress_kpa"), _STRESS),
    "peak_shear_stress": Column(
        "peak_shear_stress", _of("peak_shear_stress_kpa"), _STRESS, is_of_peak=True, can_be_predicted=True
    ),
    "peak_shear_stress_interval": Column(
        "interval", _of("peak_shear_stress_interval_kpa"), _STRESS, is_of_peak=True
    ),
    "peak_displacement": Column(
        "peak_at", _of("peak_displacement_mm"), _LENGTH, is_of_peak=True, can_be_predicted=True
    ),
    "peak_displacement_interval": Column(
        "interval", _of("peak_displacement_interval_mm"), _LENGTH, is_of_peak=True
    ),
    "vertical_at_peak": Column("compression_at_peak", _of("vertical_at_peak_mm"), _VERTICAL, is_of_peak=True),
    "recorded_peak": Column(
        "recorded_peak", lambda s: s.recorded_peak.shear_stress_kpa if s.recorded_peak else None, _STRESS
    ),
}

PAGE_COLUMNS = (
    "stage",
    "normal_stress",
    "start_offset",
    "rate",
    "peak_shear_stress",
    "peak_shear_stress_interval",
    "peak_displacement",
    "basis",
    "verdict",
)


class StageTable(NamedTuple):
    keys: list[str]
    headings: list[str]
    rows: list[list[str]]  # one for each stage


def cell(key: str, stage: StageResult, units: Units, *, mark: bool = True, hide_unused: bool = True) -> str:
    """`mark` says "predicted" after such a value. `hide_unused` hides a peak that is in no envelope."""
    column = COLUMNS[key]
    if hide_unused and column.is_of_peak and not stage.is_usable:
        is_excluded = stage.left_out or stage.verdict == "invalid"
        return cell("verdict", stage, units).lower() if is_excluded and column.can_be_predicted else MISSING
    text = column.text(stage, units)
    if mark and column.can_be_predicted and stage.basis == "predicted" and text != MISSING:
        return label("predicted_value", value=text)
    return text


def stage_table(
    results: Results, units: Units, keys: Sequence[str] = PAGE_COLUMNS, *, mark: bool = True
) -> StageTable:
    """Without the columns that no stage fills. A peak that is in no envelope shows only beside a verdict."""
    hide_unused = "verdict" not in keys
    cells = {
        key: [cell(key, stage, units, mark=mark, hide_unused=hide_unused) for stage in results.stages]
        for key in keys
    }
    filled = [key for key in keys if set(cells[key]) != {MISSING}]
    rows = [list(row) for row in zip(*(cells[key] for key in filled), strict=True)]
    return StageTable(filled, [COLUMNS[key].heading(units) for key in filled], rows)
