"""Finds the lone steps in a stretch of travel, once all of it is known.

Soil that is rough is rough throughout, a slip is made up within a short travel, and a specimen that has
broken leaves its old curve. A step that is none of these is more likely the sensor's.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.ndimage import grey_closing

from shearpilot.messages import Message
from shearpilot.monitor.watch import as_shown
from shearpilot.plan.outcomes import Finding, Sample
from shearpilot.plan.states import Phase
from shearpilot.predict.buffer import length_scale_mm
from shearpilot.predict.smoothing import noise_of, without_slips
from shearpilot.soil.curve import Array, Curve

# Lengths are for a 60 mm box.
SPACING_MM = 0.004
NEAR_MM, DIP_MM, WINDOW_MM = 0.03, 0.12, 0.25
MIN_POINTS, POINTS_THAT_SHOW_THEIR_NOISE = 6, 50
MIN_STEP, BREAK, LARGE_STEP, INVALID_STEP = 0.01, 0.05, 0.1, 0.2  # of the largest stress
UNSEATED = 0.04  # of the normal stress
MIN_VERTICAL_STEP_MM, MIN_VERTICAL_STEP_OUTSIDE_SHEARING_MM = 0.01, 0.05
OVER_NOISE, FALL_OVER_NOISE = 7.0, 5.0
LAST_POINTS, POINTS_IN_A_LINE = 4, 10
OVER_NEIGHBOURS, OVER_ONE_NEIGHBOUR = 0.35, 1.0
KINKS_OF_A_ROUGH_CURVE = 3
ROUGH_FRACTION, ROUGH_FRACTION_OF_A_LARGE_STEP = 0.25, 0.5  # what each kink must be of the step


class _Step(NamedTuple):
    place: int  # of the point before it
    size: float


class Stretches:
    """Keeps the readings while the drive goes one way, against the drive's own travel, which has no noise."""

    def __init__(self, scale: float, drive_resolution_mm: float) -> None:
        self._scale = scale
        self._spacing_mm = max(SPACING_MM * scale, 5 * drive_resolution_mm)
        self._points: list[tuple[float, float, float, float]] = []
        self._direction = 0
        self._phase = Phase.PREPARING
        self.soil_slips = False

    def add(self, sample: Sample, drive_mm: float) -> bool:
        """False if the drive has turned round, so that the sample belongs to the next stretch."""
        if sample.displacement_mm is None or sample.shear_stress_kpa is None:
            return True
        if points := self._points:
            move_mm = drive_mm - points[-1][0]
            if abs(move_mm) < self._spacing_mm:
                return True
            if move_mm * self._direction < 0:
                return False
            self._direction, self._phase = (1 if move_mm > 0 else -1), sample.phase
            if len(points) == 1 and abs(sample.displacement_mm - points[0][1]) < self._spacing_mm / 2:
                points[0] = (drive_mm, *points[0][1:])  # The drive is still crossing its backlash.
                return True
        vertical_mm = np.nan if sample.vertical_mm is None else sample.vertical_mm
        points.append((drive_mm, sample.displacement_mm, sample.shear_stress_kpa, vertical_mm))
        return True

    def end(self, normal_stress_kpa: float, noise_kpa: float) -> list[Finding]:
        points, self._points, direction, self._direction = self._points, [], self._direction, 0
        if len(points) < MIN_POINTS:
            return []
        drive_mm, at_mm, stress_kpa, vertical_mm = np.array(points).T
        travel_mm = np.abs(drive_mm - drive_mm[0]) / self._scale
        stretch = _Stretch(
            travel_mm, at_mm, direction, direction * stress_kpa, normal_stress_kpa, self._phase
        )
        if len(points) < POINTS_THAT_SHOW_THEIR_NOISE:
            stretch.min_step_kpa = max(stretch.min_step_kpa, noise_kpa)
        self.soil_slips |= stretch.slips >= 2
        return [
            *stretch.shear_findings(self.soil_slips),
            *stretch.vertical_findings(vertical_mm, self._scale),
        ]


def ends_in_a_fall(curve: Curve, failure_limit_mm: float) -> bool:
    """Whether a rising curve's last readings have left its line, by too little to be left out as a slip."""
    curve = without_slips(curve, length_scale_mm(failure_limit_mm, curve.displacement_mm.max(initial=0)))
    at_mm, stress_kpa = curve.displacement_mm, curve.shear_stress_kpa
    if len(curve) < POINTS_THAT_SHOW_THEIR_NOISE:
        return False
    noise_kpa = max(noise_of(stress_kpa), MIN_STEP * stress_kpa[-1] / 10)
    for last in range(1, LAST_POINTS + 1):
        before = slice(-last - POINTS_IN_A_LINE, -last)
        line = np.polyfit(at_mm[before] - at_mm[-1], stress_kpa[before], 1)
        short_kpa = np.polyval(line, at_mm[-last:] - at_mm[-1]) - stress_kpa[-last:]
        is_smooth = (
            np.abs(np.polyval(line, at_mm[before] - at_mm[-1]) - stress_kpa[before]).max() < 3 * noise_kpa
        )
        has_fallen = stress_kpa[-last - 1] - stress_kpa[-last] > FALL_OVER_NOISE / 2 * noise_kpa
        if line[0] > 0 and is_smooth and has_fallen and short_kpa.min() > FALL_OVER_NOISE * noise_kpa:
            return True
    return False


class _Stretch:
    """Its stress is positive where it resists the drive."""

    def __init__(
        self,
        travel_mm: Array,
        at_mm: Array,
        direction: int,
        stress_kpa: Array,
        normal_kpa: float,
        phase: Phase,
    ) -> None:
        self._travel_mm, self._at_mm, self._direction, self._stress_kpa = (
            travel_mm,
            at_mm,
            direction,
            stress_kpa,
        )
        self._is_shearing, self._is_fast = phase is Phase.SHEARING, phase is Phase.REVERSING
        self._unseated_kpa = UNSEATED * normal_kpa
        self._largest_kpa = max(float(np.abs(stress_kpa).max()), 0.3 * normal_kpa)
        self.min_step_kpa = MIN_STEP * self._largest_kpa
        dip_points = max(5, round(DIP_MM / np.median(np.diff(travel_mm))) | 1)
        # Continued steeply at the start, or the closing would fill in the first rise as if it were a dip.
        padded_kpa = np.r_[np.full(dip_points, stress_kpa.min()), stress_kpa]
        self._outline_kpa = grey_closing(padded_kpa, size=(dip_points,), mode="nearest")[dip_points:]
        self._kinks = _kinks(travel_mm, stress_kpa)
        dips = self._outline_kpa - stress_kpa > 2 * self.min_step_kpa
        self.slips = int((dips[1:] & ~dips[:-1]).sum())

    def shear_findings(self, soil_slips: bool) -> Iterator[Finding]:
        travel_mm = self._travel_mm
        peak_mm = travel_mm[self._stress_kpa.argmax()]
        for step in _steps(travel_mm, self._stress_kpa, self.min_step_kpa):
            if self._is_rough_around(step, soil_slips) or self._is_take_up(step) or self._is_slip(step):
                continue
            is_after_peak = self._is_shearing and travel_mm[step.place] > peak_mm + WINDOW_MM
            if step.size > 0:
                after = "smooth"
            elif is_after_peak or not self._is_shearing:
                after = "stayed"
            elif self._rises_as_before(step):
                after = "rose"
            else:
                continue
            reason = Message(
                "monitor_shear_stress_stepped",
                by_kpa=as_shown(self._direction * step.size, 1),
                at_mm=as_shown(self._at_mm[step.place], 2),
                in_reverse=self._direction < 0,
                after=after,
            )
            is_invalid = step.size > INVALID_STEP * self._largest_kpa and step.place > 0
            yield Finding(
                "invalid" if is_invalid else "doubtful", reason, affects="later" if is_after_peak else "all"
            )

    def vertical_findings(self, vertical_mm: Array, scale: float) -> Iterator[Finding]:
        if len(gauged := np.flatnonzero(np.isfinite(vertical_mm))) < MIN_POINTS:
            return
        travel_mm, height_mm = self._travel_mm[gauged], vertical_mm[gauged]
        min_mm = MIN_VERTICAL_STEP_MM if self._is_shearing else MIN_VERTICAL_STEP_OUTSIDE_SHEARING_MM
        # Grains that rearrange show in the shear stress too, unless the box is still seating.
        is_rough = self._kinks > max(self.min_step_kpa, 2 * OVER_NOISE * noise_of(self._stress_kpa))
        rough_mm = self._travel_mm[1:-1][is_rough]
        for step in _steps(travel_mm, height_mm, min_mm * scale):
            place = gauged[step.place]
            is_seating = self._is_shearing and self._is_free_before(place + 1)
            is_shared = (np.abs(rough_mm - travel_mm[step.place]) < DIP_MM / 2).any()
            if not (is_seating or is_shared or _is_rough(step, _kinks(travel_mm, height_mm), ROUGH_FRACTION)):
                by_mm, at_mm = as_shown(step.size, 3), as_shown(self._at_mm[place], 2)
                yield Finding("doubtful", Message("monitor_vertical_gauge_stepped", by_mm=by_mm, at_mm=at_mm))

    def _is_free_before(self, place: int) -> bool:
        return place > 0 and bool(np.abs(self._stress_kpa[:place]).max() < self._unseated_kpa)

    def _is_rough_around(self, step: _Step, soil_slips: bool) -> bool:
        """Slips that are made up excuse only a step in their midst, or one more that the end interrupts."""
        travel_mm, step_mm = self._travel_mm, self._travel_mm[step.place]
        if soil_slips and step.size < 0 and travel_mm[-1] - step_mm < DIP_MM:
            return True
        is_near = np.abs(travel_mm[1:-1] - step_mm) < DIP_MM
        kinks = np.where(is_near, self._kinks, _kinks(travel_mm, self._outline_kpa))
        is_large = abs(step.size) > LARGE_STEP * self._largest_kpa
        return _is_rough(step, kinks, ROUGH_FRACTION_OF_A_LARGE_STEP if is_large else ROUGH_FRACTION)

    def _is_take_up(self, step: _Step) -> bool:
        """A stiff specimen sheds its load at once; a box takes up its backlash with a jolt, and goes on."""
        if step.size < 0:
            return False
        is_shed = self._stress_kpa[step.place + 1 : step.place + 3].max() > -self._unseated_kpa
        if step.place <= 1 and (self._is_fast or (self._direction < 0 and is_shed)):
            return True
        has_just_set_off = abs(self._at_mm[step.place] - self._at_mm[0]) < NEAR_MM
        was_pushed_back = self._stress_kpa[: step.place + 1].max() < -self._unseated_kpa
        if (
            has_just_set_off
            and was_pushed_back
            and is_shed
            and self._stress_kpa[step.place + 1] < self._unseated_kpa
        ):
            return True
        after_kpa = self._stress_kpa[step.place + 1 : step.place + 5]
        return self._is_free_before(step.place) and after_kpa[-1] - after_kpa[0] > OVER_NEIGHBOURS * step.size

    def _is_slip(self, step: _Step) -> bool:
        """A fall under load that is soon made up, or the rise that makes one up."""
        travel_mm, stress_kpa = self._travel_mm, self._stress_kpa
        if step.size > 0:
            before = self._window(step.place, -WINDOW_MM)
            top = before.start + int(stress_kpa[before].argmax())
            is_dip = stress_kpa[top] - stress_kpa[step.place] > self.min_step_kpa
            slope = max(0.0, self._slope(stress_kpa, top, -NEAR_MM)) if is_dip else 0.0
            due_kpa = stress_kpa[top] + slope * min(travel_mm[step.place + 1] - travel_mm[top], DIP_MM)
            return bool(stress_kpa[step.place + 1] - due_kpa < step.size / 2)
        if stress_kpa[step.place] < self._unseated_kpa:
            return False
        # The steeper of two, since the slope just before may be that of another slip.
        slope = max(0.0, *(self._slope(self._outline_kpa, step.place, -mm) for mm in (NEAR_MM, DIP_MM / 2)))
        after = self._window(step.place + 1, WINDOW_MM)
        gain_kpa = stress_kpa[after] - stress_kpa[after][0] - slope * (travel_mm[after] - travel_mm[after][0])
        short_kpa = stress_kpa[step.place] - stress_kpa[after][0] - gain_kpa.max()
        return bool(
            gain_kpa.max() > -step.size / 2 and short_kpa < 2 * self.min_step_kpa + slope * NEAR_MM / 2
        )

    def _rises_as_before(self, step: _Step) -> bool:
        stress_kpa, place = self._stress_kpa, step.place
        before = self._slope(self._outline_kpa, place, -DIP_MM)
        after = self._window(place + 1, WINDOW_MM)
        falls = np.diff(self._outline_kpa[after]) < min(step.size, -BREAK * self._largest_kpa)
        points = int(falls.argmax()) + 1 if falls.any() else after.stop - after.start  # it may break later
        if points < 3:
            return before > self.min_step_kpa
        after = slice(after.start, after.start + points)
        left = min(
            1.0, stress_kpa[place + 1] / max(stress_kpa[place], self.min_step_kpa)
        )  # as a scale flattens
        slope = _median_slope(self._travel_mm[after], stress_kpa[after])
        return bool(slope > max(0.3 * left * before, self.min_step_kpa))

    def _window(self, place: int, length_mm: float) -> slice:
        """From a point, forwards or backwards; three points where there are as many."""
        travel_mm = self._travel_mm
        end = int(np.searchsorted(travel_mm, travel_mm[place] + length_mm))
        if length_mm > 0:
            return slice(place, min(len(travel_mm), max(end, place + 3)))
        return slice(max(0, min(end, place - 2)), place + 1)

    def _slope(self, values: Array, place: int, length_mm: float) -> float:
        part = self._window(place, length_mm)
        return _median_slope(self._travel_mm[part], values[part])


def _steps(travel_mm: Array, values: Array, min_size: float) -> list[_Step]:
    """An increment is a step by as much as its slope lies outside those on both sides of it."""
    lengths_mm, rises = np.diff(travel_mm), np.diff(values)
    slopes = rises / lengths_mm
    # The last is held against the two before it, since the one may be a slip that it makes up.
    before, after = np.r_[slopes[1], slopes[:-1]], np.r_[slopes[1:], slopes[-3]]
    excess = rises - lengths_mm * np.clip(slopes, np.minimum(before, after), np.maximum(before, after))
    sizes = np.convolve(excess, np.ones(3), "same")  # so that a spike's two sides cancel
    fractions = np.r_[OVER_ONE_NEIGHBOUR, np.full(len(slopes) - 2, OVER_NEIGHBOURS), OVER_ONE_NEIGHBOUR]
    usual = np.maximum(np.abs(before), np.abs(after)) * lengths_mm * fractions
    min_sizes = np.maximum(usual, max(min_size, OVER_NOISE * noise_of(values)))
    places = np.flatnonzero(np.minimum(np.abs(excess), np.sign(excess) * sizes) > min_sizes)
    return [_Step(place, float(sizes[place])) for place in places.tolist()]


def _kinks(travel_mm: Array, values: Array) -> Array:
    """At each inner point, how far a neighbour lies from the line through it and the other."""
    lengths_mm = np.diff(travel_mm)
    bends = np.abs(np.diff(np.diff(values) / lengths_mm))
    return np.asarray(bends * np.minimum(lengths_mm[1:], lengths_mm[:-1]))


def _is_rough(step: _Step, kinks: Array, fraction: float) -> bool:
    others = np.flatnonzero(kinks > fraction * abs(step.size))
    others = others[np.abs(others - step.place) > 2]
    return len(others) > 0 and 1 + int((np.diff(others) > 2).sum()) >= KINKS_OF_A_ROUGH_CURVE


def _median_slope(x: Array, y: Array) -> float:
    """Of all pairs of points, so that a dip among them does not tilt it."""
    first, second = np.triu_indices(len(x), 1)
    return float(np.median((y[second] - y[first]) / (x[second] - x[first]))) if len(x) > 1 else 0.0
