"""The residuals of a whole stretch of travel, where the readings on both sides of a place can be used.

A slip of the soil lets the frame spring back, and leaves the frame's residual as it was. A step of a sensor
does not. Where the frame is too stiff to tell, the curve's shape decides: soil that is rough is rough
throughout, a slip is soon made up, and a specimen that has broken leaves its old curve.
"""

from collections.abc import Iterator, Mapping

import numpy as np
from scipy.ndimage import grey_closing, median_filter

from shearpilot.core.signals import (
    DRIVE_POSITION,
    HORIZONTAL,
    SHEAR_FORCE,
    VERTICAL,
    Channel,
    RigCapabilities,
)
from shearpilot.messages import Message
from shearpilot.monitor.compliance import FrameFit
from shearpilot.monitor.residuals import DELAY_S, SEATED, Jumps, as_shown, length_scale
from shearpilot.monitor.watches import FLOOR_OVER_NOISE, SensorWatch
from shearpilot.plan.checkpoint import MonitorState
from shearpilot.plan.model import Plan
from shearpilot.plan.outcomes import Finding
from shearpilot.plan.shear import Stage
from shearpilot.soil.clipping import level_top
from shearpilot.soil.curve import Array

SPACING_MM, MIN_POINTS = 0.004, 8
WINDOW_MM, SLIP_MM = 0.06, 0.12  # a curve is straight over the first, and makes up a slip within the second
MIN_STEP, INVALID_STEP = 0.01, 0.2  # of the largest shear force
MIN_GAUGE_STEP_MM = 0.015
LONG_REST_S = 60.0  # the soil creeps meanwhile, and a step at rest has been judged already
STILL_MM = 0.6  # no soil is sheared so far with no change of height, or dilates so far under one stress
DILATING = 0.03  # rise over travel: 2°, where a soil that slides at constant volume has none
CRITICAL_WITHIN = 0.1  # of the shear force, which is level once neither the height nor the load changes


class Stretches:
    """Keeps the readings while the drive goes one way, against the drive's own travel, which has no noise."""

    def __init__(
        self, plan: Plan, rig: RigCapabilities, state: MonitorState, watches: Mapping[Channel, SensorWatch]
    ) -> None:
        self._watches = watches
        self._rig, self._scale, self._n_per_kpa = rig, length_scale(plan), plan.box.area_mm2 / 1000
        self._spacing_mm = max(SPACING_MM * self._scale, 5 * rig.sensors[DRIVE_POSITION].resolution)
        self._frame = FrameFit(rig, state)
        self._points: list[tuple[float, float, float, float, float]] = []
        self._last_mm, self._direction = np.inf, 0

    def wants(self, drive_mm: float) -> bool:
        return abs(drive_mm - self._last_mm) >= self._spacing_mm

    def has_turned(self, drive_mm: float) -> bool:
        return (drive_mm - self._last_mm) * self._direction < 0

    def add(self, time_s: float, drive_mm: float, gauge_mm: float, force_n: float, height_mm: float) -> None:
        if self._points:
            self._direction = 1 if drive_mm > self._last_mm else -1
        self._points.append((time_s, drive_mm, gauge_mm, force_n, height_mm))
        self._last_mm = drive_mm

    def end(self, normal_n: float, friction_n: float, shearing: Stage | None) -> Iterator[Finding]:
        points, way = np.array(self._points), self._direction
        self._points, self._last_mm, self._direction = [], np.inf, 0
        if len(points) < MIN_POINTS:
            return
        points[:, 1:4] *= way  # From here on the travel rises, and the force is positive where it resists.
        time_s, force_n = points[:, 0], points[:, 3]
        # A late sensor shows each start of the drive late, and a specimen that has rested reloads first.
        pauses_s = np.diff(time_s)
        is_start = np.r_[True, False, pauses_s[1:] > 2 * pauses_s[:-1] + DELAY_S / 4]
        is_steady = time_s - np.maximum.accumulate(np.where(is_start, time_s, -np.inf)) >= 0.9 * DELAY_S
        largest_n, seated_n = max(np.abs(force_n).max(), 0.3 * normal_n), SEATED / 2 * normal_n + friction_n
        seated_n += self._watches[SHEAR_FORCE].floor
        for is_loaded in (force_n < -seated_n, force_n > seated_n):  # The backlash lies between.
            if len(part := points[is_loaded & is_steady]) < MIN_POINTS:
                continue
            if shearing and part[0, 3] > 0:
                yield from self._shearing(part, shearing)
            yield from self._steps(part, way, largest_n, bool(shearing))

    def _shearing(self, part: Array, stage: Stage) -> Iterator[Finding]:
        time_s, travel_mm, gauge_mm, force_n, height_mm = part.T
        gauge, cell = self._watches.get(HORIZONTAL), self._watches[SHEAR_FORCE]
        if gauge and self._rig.drive.kind != "manual":
            yield from self._frame.fit(part, gauge.resolution)
        noise_n = max(cell.noise_floor / FLOOR_OVER_NOISE, cell.resolution / 2)
        if top := level_top(travel_mm, _without_repeats(time_s, force_n), noise_n):
            level_mm = travel_mm[top.last] - travel_mm[top.first]
            dilates = height_mm[top.first] - height_mm[top.last] > DILATING * level_mm
            is_soil = gauge and self._frame.shows_corner(part[: top.last + 1], top.first, gauge.resolution)
            if is_soil is None:
                is_soil = not (top.is_unlike_soil or (dilates and level_mm > STILL_MM * self._scale))
            if not is_soil:
                stress_kpa = as_shown(force_n[top.first : top.last].mean() / self._n_per_kpa, 1)
                at_mm = as_shown(gauge_mm[top.first], 2)
                yield Finding("doubtful", Message("monitor_clipped", stress_kpa=stress_kpa, at_mm=at_mm))
        if len(gauged := part[np.isfinite(height_mm)]):
            over_mm = as_shown(_still_mm(gauged, stage.boundary == "constant_volume"), 2)
            if over_mm > STILL_MM * max(self._scale, self._watches[VERTICAL].resolution / 0.002):
                yield Finding("doubtful", Message("monitor_vertical_gauge_still", over_mm=over_mm))

    def _steps(self, part: Array, way: int, largest_n: float, is_shearing: bool) -> Iterator[Finding]:
        time_s, travel_mm = part[:, 0], part[:, 1]
        gauge_mm, force_n, height_mm = (_without_repeats(time_s, values) for values in part.T[2:])
        late_mm = DELAY_S * float(np.median(np.diff(travel_mm) / np.diff(time_s)))
        window_mm, mm_per_n = max(WINDOW_MM * self._scale, 2 * late_mm), self._frame.mm_per_n
        gauges: dict[Channel, Jumps] = {}
        if HORIZONTAL in self._watches and self._rig.drive.kind == "counting":  # Another coasts at each stop.
            residual_mm = gauge_mm + mm_per_n * force_n - travel_mm
            gauges[HORIZONTAL] = Jumps(travel_mm, residual_mm, window_mm, late_mm)
        if is_shearing and np.isfinite(height_mm).all():
            gauges[VERTICAL] = Jumps(travel_mm, height_mm, late_mm, late_mm / 2)
        force, frame = Jumps(travel_mm, force_n, late_mm, late_mm / 2), gauges.get(HORIZONTAL)
        # Where the curve is steep, a few grains that catch and let go make a step.
        min_n = np.maximum(MIN_STEP * largest_n, np.abs(force.slopes).max(axis=0) * 1.5 * SPACING_MM)
        places = force.places(min_n + 2 * self._watches[SHEAR_FORCE].resolution)
        for place in places:
            step_n, sprung_mm = force.sizes[place], mm_per_n * force.sizes[place]
            if frame and abs(sprung_mm) > 2 * frame.tolerances[place]:
                after = "alone" if frame.sizes[place] / sprung_mm > 0.5 else None
            else:
                after = _unlike_soil(force, place, SLIP_MM * self._scale + late_mm)
            if after and time_s[place + 1] - time_s[place] < LONG_REST_S + 20 * np.median(np.diff(time_s)):
                by_kpa, at_mm = (
                    as_shown(way * step_n / self._n_per_kpa, 1),
                    as_shown(way * gauge_mm[place], 2),
                )
                reason = Message(
                    "monitor_shear_stress_stepped",
                    by_kpa=by_kpa,
                    at_mm=at_mm,
                    in_reverse=way < 0,
                    after=after,
                )
                is_past_peak = is_shearing and step_n < 0 and force.is_past_the_top(place)
                is_invalid = is_shearing and step_n > INVALID_STEP * largest_n
                yield Finding(
                    "invalid" if is_invalid else "doubtful",
                    reason,
                    affects="later" if is_past_peak else "all",
                )
        for channel, jumps in gauges.items():
            min_mm = max(MIN_GAUGE_STEP_MM * self._scale, 3.5 * self._watches[channel].resolution)
            for place in jumps.places(min_mm):
                # Grains that rearrange show in the shear force too.
                is_shared = any(abs(travel_mm[place] - travel_mm[other]) < window_mm for other in places)
                # A late sensor shifts the frame's residual wherever the force changes fast.
                skew_mm = mm_per_n * np.abs(force.slopes[:, place]).max() * late_mm / 2
                is_seated = travel_mm[0] + window_mm < travel_mm[place] < travel_mm[-1] - window_mm
                if (
                    is_seated
                    and jumps.is_alone(place)
                    and not is_shared
                    and abs(jumps.sizes[place]) > skew_mm
                ):
                    by_mm, at_mm = as_shown(way * jumps.sizes[place], 3), as_shown(way * gauge_mm[place], 2)
                    reason = Message("monitor_gauge_stepped", sensor=channel.label, by_mm=by_mm, at_mm=at_mm)
                    yield Finding("doubtful", reason)


def _without_repeats(time_s: Array, values: Array) -> Array:
    """A sensor that is slower than the polls makes stairs of a slope."""
    is_new = np.diff(values, prepend=np.nan) != 0
    is_kept = is_new | (time_s - np.maximum.accumulate(np.where(is_new, time_s, -np.inf)) > DELAY_S / 2)
    return np.asarray(np.interp(time_s, time_s[is_kept], values[is_kept]))


def _still_mm(part: Array, is_held: bool) -> float:
    """How far the box went with a height that suddenly stopped changing, or that never did."""
    _, _, gauge_mm, force_n, height_mm = part.T
    starts = np.flatnonzero(np.diff(height_mm, prepend=np.nan))
    runs_mm = np.diff(gauge_mm[starts], append=gauge_mm[-1])
    if is_held:  # At constant volume, a still gauge means a steady load.
        return float(runs_mm[-1]) if np.ptp(force_n[starts[-1] :]) > CRITICAL_WITHIN * force_n.max() else 0.0
    if len(starts) > 12 and runs_mm[-1] > 3 * runs_mm[-12:-1].sum():
        return float(runs_mm[-1])
    if len(starts) == 1:
        return float(runs_mm[0]) / 3  # A specimen that reloads keeps its height for a while.
    for rise_mm in (height_mm, -height_mm):
        start = int(rise_mm.argmin())
        top = level_top(gauge_mm[start:], rise_mm[start:] - rise_mm[start])
        if top and top.is_unlike_soil and start + top.last > 0.95 * len(rise_mm):
            return float(gauge_mm[start + top.last] - gauge_mm[start + top.first])
    return 0.0


def _unlike_soil(force: Jumps, place: int, slip_mm: float) -> str | None:
    """What came after a step of the force, unless soil does the same."""
    if force.y[place] < 0:  # Soil unloads smoothly.
        return "smooth" if force.is_alone(place) else None
    shift_mm = max(MIN_GAUGE_STEP_MM, 2 / 3 * (force.x[place + 1] - force.x[place]))
    if abs(force.sizes[place]) < np.abs(force.slopes[:, place]).min() * shift_mm:
        return None  # It only shifts a steep curve along a little, as a late sensor or a catching grain does.
    points = max(5, round(slip_mm / np.median(np.diff(force.x))) | 1)
    outline_n = grey_closing(median_filter(force.y, 3, mode="nearest"), (points,), mode="nearest")
    outline, step_n = Jumps(force.x, outline_n, slip_mm / 2, slip_mm), force.sizes[place]
    if outline.sizes[place] / step_n < 0.5 or not (force.is_alone(place) or outline.is_alone(place)):
        return None
    if step_n > 0:
        return "smooth"
    if force.is_past_the_top(place):
        return "stayed"
    after = (force.x > force.x[place] + slip_mm / 2) & (force.x < force.x[place] + 2 * slip_mm)
    rises = after.sum() > 3 and np.polyfit(force.x[after], outline_n[after], 1)[0] > 0.2 * abs(
        force.slopes[0, place]
    )
    return "rose" if rises else None
