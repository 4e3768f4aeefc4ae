"""Decides which passes are curves, gives each its zero and its normal stress, and checks it."""

from dataclasses import dataclass, field, replace

import numpy as np

from shearpilot.core.errors import InputError
from shearpilot.importers.notes import Notes
from shearpilot.importers.options import MAX_STRESS_KPA, MIN_POINTS
from shearpilot.importers.stages.readings import DISPLACEMENT, LINE, NORMAL, SHEAR, VERTICAL, Origin
from shearpilot.importers.stages.screening import ignores_the_load, is_usual_marker
from shearpilot.importers.stages.splitter import (
    CONFIRMING_READINGS,
    JITTER_MM,
    MOVING_MM,
    STEP_FRACTION,
    Pass,
    Track,
    is_standing,
)
from shearpilot.importers.tables.rows import Source
from shearpilot.messages import Message
from shearpilot.soil.curve import Array, Curve
from shearpilot.soil.envelope import SAME_STRESS_WITHIN

FALSE_START_MM = 0.3
RETRACED = 0.15  # a repeat under the same normal stress follows the first try this closely
PADDED_FROM = 0.2  # of the peak
MAX_SPANS_NOTED = 10
MAX_TRAVEL_MM = 500
MAX_GAPS = 0.25  # of a curve's readings
USUAL_PEAKS_KPA = (1, 5000)


@dataclass(frozen=True)
class Found:
    """A curve before it is checked, so that --curve can pass over a broken one."""

    curve: Curve
    source: Source
    lines: Array
    stopped_early: bool = False
    gaps: Array = field(default_factory=lambda: np.empty(0))  # the lines of the readings that it lacks

    @property
    def place(self) -> Message:
        return self.source.place(int(self.lines.min()), int(self.lines.max()))

    @property
    def at(self) -> Message:
        """With the file."""
        return self.source.at(int(self.lines.min()), int(self.lines.max()))


def curves_of(track: Track, notes: Notes, *, alone: bool) -> list[Found]:
    """`alone`: no other curve stands beside these, so none has a reason to be padded."""
    splitter, source = track.splitter, track.source
    for first, last in splitter.resting[:MAX_SPANS_NOTED]:
        tell = notes.warn if last - first < 2 and (first, last) == splitter.resting[-1] else notes.add
        tell(Message("curves_at_rest", place=source.place(first, last)))
    for first, last in splitter.strays[:MAX_SPANS_NOTED]:
        notes.warn(Message("curves_stray_readings", place=source.place(first, last)))
    found: list[Found] = []
    before: Pass | None = None
    stated: set[Origin] = set()
    gaps = track.missing()
    for current in splitter.passes:
        new = _found(current, before, source, notes)
        lacking = (gaps[:, LINE] > new.lines.min()) & (gaps[:, LINE] < new.lines.max())
        beyond_mm = gaps[:, DISPLACEMENT] - current.view()[:, DISPLACEMENT].max()
        if alone and len(splitter.passes) == 1 and (beyond_mm > JITTER_MM).any():
            lacking |= beyond_mm > 0
        new = replace(new, gaps=gaps[lacking, LINE])
        if before is not None and before.origin.same_stage(current.origin):
            _require_unloading(found[-1], new, current)
            if _is_restart(found[-1].curve, new.curve, current.origin, before.origin):
                notes.warn(Message("curves_restarted", place=found.pop().place))
                stated.discard(replace(before.origin, label=""))
            elif current.went_back:
                notes.add(Message("curves_new_curve", place=new.place))
            elif ignores_the_load(found[-1].curve, new.curve):
                notes.warn(Message("curves_normal_stress_jumps", place=source.place(int(new.lines[0]))))
        statement = replace(current.origin, label="")
        if statement.stated_kpa and statement not in stated:
            new = _with_stated_stress(new, statement.stated_kpa, notes)
            stated.add(statement)
        found.append(new)
        before = current
    return found


def _found(current: Pass, before: Pass | None, source: Source, notes: Notes) -> Found:
    readings = _without_relaxation(_without_padding(current.view(), source, notes), source, notes)
    zero_mm, vertical_zero_mm = zeros_of(readings, before)
    gauged = np.isfinite(readings[:, VERTICAL]).any()
    # Adding 0 turns -0.0 into 0.0.
    vertical_mm = np.nan_to_num(readings[:, VERTICAL] - vertical_zero_mm) + 0 if gauged else None
    curve = Curve(readings[:, DISPLACEMENT] - zero_mm, readings[:, SHEAR].copy(), vertical_mm)
    found = Found(curve, source, readings[:, LINE].copy())
    if zero_mm:
        notes.add(Message("curves_zeroed", place=found.place, zero_mm=zero_mm))
    return replace(found, curve=replace(curve, normal_stress_kpa=_measured_stress(found, readings, notes)))


def _without_padding(readings: Array, source: Source, notes: Notes) -> Array:
    """No soil under load falls to exactly nothing and stays there."""
    shear_kpa = readings[:, SHEAR]
    if len(readings) < 2 or shear_kpa[-2:].any() or not shear_kpa.any():
        return readings
    end = int(np.flatnonzero(shear_kpa)[-1]) + 1
    if shear_kpa[end - 1] < PADDED_FROM * shear_kpa.max():
        return readings
    place = source.place(int(readings[end, LINE]), int(readings[-1, LINE]))
    notes.warn(Message("curves_padding", place=place))
    return readings[:end]


def _without_relaxation(readings: Array, source: Source, notes: Notes) -> Array:
    """Once a rising curve has been stopped its stress falls, and that is no peak."""
    end, at_mm = int(readings[:, SHEAR].argmax()) + 1, readings[:, DISPLACEMENT]
    count, pace_mm = len(readings) - end, (at_mm[end - 1] - at_mm[0]) / end
    if count < CONFIRMING_READINGS or not is_standing(at_mm[end:].max() - at_mm[end - 1], count, pace_mm):
        return readings
    place = source.place(int(readings[end, LINE]), int(readings[-1, LINE]))
    notes.add(Message("curves_at_rest", place=place))
    return readings[:end]


def zeros_of(readings: Array, before: Pass | None) -> tuple[float, float]:
    """Of the horizontal and the vertical gauge. A first reading a little way in keeps its vertical value."""
    zero_mm = _zero_of(readings, before)
    first_mm = float(np.nan_to_num(readings[np.isfinite(readings[:, VERTICAL]).argmax(), VERTICAL]))
    at_start = zero_mm or abs(readings[0, DISPLACEMENT]) < 0.005 or abs(first_mm) > MOVING_MM
    return zero_mm, first_mm if at_start else 0.0


def _zero_of(readings: Array, before: Pass | None) -> float:
    """Where shearing began, if the gauge was not at zero then. A first reading under load is no zero."""
    displacement_mm, shear_kpa = readings[:, DISPLACEMENT], readings[:, SHEAR]
    first_mm = float(displacement_mm[0])
    step_mm = float(np.diff(displacement_mm[:4]).max())
    if before is not None and first_mm > MOVING_MM and first_mm >= before.last_mm - MOVING_MM:
        return first_mm
    if -MOVING_MM < first_mm < max(MOVING_MM, 3 * step_mm):
        return 0.0
    return first_mm if shear_kpa[0] < 0.3 * shear_kpa.max() or not 0 < first_mm < 3 else 0.0


def _measured_stress(found: Found, readings: Array, notes: Notes) -> float | None:
    to_peak_kpa = readings[: max(3, int(readings[:, SHEAR].argmax()) + 1), NORMAL]
    to_peak_kpa = to_peak_kpa[to_peak_kpa > 0]
    if not len(to_peak_kpa):
        return None
    count = max(1, len(to_peak_kpa) // 10)
    start_kpa, peak_kpa = float(np.median(to_peak_kpa[:count])), float(np.median(to_peak_kpa[-count:]))
    if abs(peak_kpa - start_kpa) <= SAME_STRESS_WITHIN * start_kpa:
        return float(np.median(to_peak_kpa))
    notes.warn(
        Message("curves_normal_stress_drifts", place=found.place, start_kpa=start_kpa, peak_kpa=peak_kpa)
    )
    return peak_kpa


def _with_stated_stress(found: Found, stated_kpa: float, notes: Notes) -> Found:
    measured_kpa = found.curve.normal_stress_kpa
    if measured_kpa is None:
        return replace(found, curve=replace(found.curve, normal_stress_kpa=stated_kpa))
    if abs(measured_kpa - stated_kpa) > STEP_FRACTION * stated_kpa:
        notes.warn(
            Message(
                "curves_title_disagrees", place=found.place, stated_kpa=stated_kpa, measured_kpa=measured_kpa
            )
        )
    return found


def _require_unloading(earlier: Found, later: Found, current: Pass) -> None:
    """A mistyped displacement, or rows out of order, would otherwise pass for a new stage."""
    stress_kpa, start_mm = later.curve.shear_stress_kpa, current.flat[DISPLACEMENT]
    loaded = stress_kpa[0] > 0.7 * min(stress_kpa.max(), 1.3 * earlier.curve.shear_stress_kpa[-1])
    steps_mm = np.diff(later.curve.displacement_mm[:4])
    if current.went_back and loaded and start_mm > max(MOVING_MM, 1.5 * steps_mm.max()):
        at = later.source.at(int(later.lines[0]))
        raise InputError(
            Message("curves_falls_back_under_load", at=at, to_mm=start_mm, options=["stage_column"])
        )


def _is_restart(first: Curve, second: Curve, origin: Origin, earlier: Origin) -> bool:
    travel_mm = float(np.ptp(first.displacement_mm))
    if travel_mm > np.ptp(second.displacement_mm) / 2:
        return False
    if first.normal_stress_kpa and second.normal_stress_kpa:
        return abs(first.normal_stress_kpa / second.normal_stress_kpa - 1) < STEP_FRACTION
    if origin.stated_kpa and origin.stated_at != earlier.stated_at:
        return True  # the same stress is stated for both
    reach_mm = np.maximum.accumulate(second.displacement_mm)
    again_kpa = np.interp(first.peak_displacement_mm, reach_mm, second.shear_stress_kpa)
    retraced = abs(again_kpa - first.peak_shear_stress_kpa) < RETRACED * first.peak_shear_stress_kpa
    return bool(retraced or travel_mm < FALSE_START_MM or len(first) < MIN_POINTS)


def check(found: Found, notes: Notes) -> None:
    curve = found.curve
    peak_kpa, travel_mm = curve.peak_shear_stress_kpa, float(np.ptp(curve.displacement_mm))
    check_gaps(found.source, found.gaps, len(curve))
    if len(curve) < MIN_POINTS:
        raise InputError(
            Message(
                "curves_too_few_points",
                at=found.at,
                count=len(curve),
                minimum=MIN_POINTS,
                has_normal_stress=bool(curve.normal_stress_kpa),
                options=["normal_column"],
            )
        )
    if travel_mm > MAX_TRAVEL_MM:
        raise InputError(
            Message("curves_travel_too_long", at=found.at, travel_mm=travel_mm, options=["displacement_unit"])
        )
    if not 0 < peak_kpa <= MAX_STRESS_KPA or curve.shear_stress_kpa.min() < -max(10, 3 * peak_kpa):
        raise InputError(
            Message(
                "curves_shear_out_of_range",
                at=found.at,
                minimum_kpa=curve.shear_stress_kpa.min(),
                peak_kpa=peak_kpa,
                options=["shear_column", "shear_unit"],
            )
        )
    if not np.ptp(curve.shear_stress_kpa):
        raise InputError(
            Message("curves_shear_constant", at=found.at, peak_kpa=peak_kpa, options=["shear_column"])
        )
    if (curve.normal_stress_kpa or 0) > MAX_STRESS_KPA:
        raise InputError(
            Message(
                "curves_normal_out_of_range",
                at=found.at,
                normal_kpa=curve.normal_stress_kpa,
                options=["normal_stress"],
            )
        )
    _warn_of_anomalies(found, notes)


def check_gaps(source: Source, lines: Array, kept: int) -> None:
    if len(lines) <= MAX_GAPS * (len(lines) + kept):
        return
    at = Message("table_at", file=source.path, place=source.places(lines))
    raise InputError(
        Message(
            "curves_too_many_gaps",
            at=at,
            count=len(lines),
            total=len(lines) + kept,
            maximum_fraction=MAX_GAPS,
        )
    )


def _warn_of_anomalies(found: Found, notes: Notes) -> None:
    curve, peak_kpa = found.curve, found.curve.peak_shear_stress_kpa
    at_peak = int(curve.shear_stress_kpa.argmax())
    place = found.source.place(int(found.lines[at_peak]))
    around = found.lines[max(0, at_peak - 1) : at_peak + 2]
    if ((found.gaps > around.min()) & ((found.gaps < around.max()) | (at_peak == len(curve) - 1))).any():
        notes.warn(Message("curves_gap_at_peak", place=place))
    rising_kpa = curve.shear_stress_kpa[:at_peak]
    reached_kpa = np.maximum.accumulate(rising_kpa)
    unloaded = np.flatnonzero((rising_kpa < 0.3 * reached_kpa) & (reached_kpa > 0.25 * peak_kpa))
    if len(unloaded):
        notes.warn(
            Message("curves_unloaded_before_peak", place=found.source.place(int(found.lines[unloaded[0]])))
        )
    if not USUAL_PEAKS_KPA[0] < peak_kpa < USUAL_PEAKS_KPA[1]:
        notes.warn(Message("curves_unusual_peak", peak_kpa=peak_kpa, place=found.place))
    is_lower = curve.shear_stress_kpa < peak_kpa
    if is_lower.mean() > 0.5 and peak_kpa > 1.5 * curve.shear_stress_kpa.max(where=is_lower, initial=0):
        notes.warn(Message("curves_lone_peak", place=place))
    if is_usual_marker(curve.normal_stress_kpa or 0):
        notes.warn(
            Message("curves_normal_stress_is_marker", place=found.place, normal_kpa=curve.normal_stress_kpa)
        )
    elif curve.normal_stress_kpa and not 0.03 < peak_kpa / curve.normal_stress_kpa < 10:
        notes.warn(
            Message(
                "curves_unusual_ratio",
                peak_kpa=peak_kpa,
                normal_kpa=curve.normal_stress_kpa,
                place=found.place,
            )
        )
