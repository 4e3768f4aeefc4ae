"""The residuals of a whole stretch of travel, where the readings on both sides of a place can be used.

A slip of the soil lets the frame spring back, and leaves the frame's residual as it was. A step of a sensor
does not. Where the frame is too stiff to tell, the curve's shape decides: soil that is rough is rough
throughout, a slip is soon made up, and a specimen that has broken leaves its old curve.
"""

from collections.abc import Iterator

import numpy as np
from scipy.ndimage import grey_closing, median_filter

from shearpilot.core.signals import DRIVE_POSITION, HORIZONTAL, VERTICAL, RigCapabilities
from shearpilot.messages import Message
from shearpilot.monitor.compliance import FrameFit
from shearpilot.monitor.residuals import DELAY_S, SEATED, Jumps, as_shown, length_scale
from shearpilot.plan.checkpoint import MonitorState
from shearpilot.plan.model import Plan
from shearpilot.plan.outcomes import Finding
from shearpilot.plan.shear import Stage
from shearpilot.soil.clipping import level_top
from shearpilot.soil.curve import Array

SPACING_MM, MIN_POINTS = 0.004, 8
WINDOW_MM, SLIP_MM = 0.06, 0.12  # a curve is straight over the first, and makes up a slip within the second
MIN_STEP, INVALID_STEP = 0.01, 0.2  # of the largest shear force
MIN_GAUGE_STEP_MM, MIN_VERTICAL_STEP_MM = 0.015, 0.01
STILL_HEIGHT_MM = 1.0  # no soil is sheared so far without any change of height


class Stretches:
    """Keeps the readings while the drive goes one way, against the drive's own travel, which has no noise."""

    def __init__(self, plan: Plan, rig: RigCapabilities, state: MonitorState) -> None:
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
        is_steady = time_s - np.maximum.accumulate(np.where(is_start, time_s, -np.inf)) >= DELAY_S / 2
        largest_n, seated_n = max(np.abs(force_n).max(), 0.3 * normal_n), SEATED / 2 * normal_n + friction_n
        for is_loaded in (force_n < -seated_n, force_n > seated_n):  # The backlash lies between.
            if len(part := points[is_loaded & is_steady]) >= MIN_POINTS:
                yield from self._findings(part, way, largest_n, shearing)

    def _findings(self, part: Array, way: int, largest_n: float, shearing: Stage | None) -> Iterator[Finding]:
        time_s, travel_mm, gauge_mm, force_n, height_mm = part.T
        late_mm = DELAY_S * float(np.median(np.diff(travel_mm) / np.diff(time_s)))
        window_mm = max(WINDOW_MM * self._scale, 2 * late_mm)
        lag = None
        if HORIZONTAL in self._rig.sensors and self._rig.drive.kind != "manual":
            yield from self._frame.fit(time_s, travel_mm, gauge_mm, force_n)
            residual_mm = travel_mm - gauge_mm - self._frame.mm_per_n * force_n
            if self._rig.drive.kind == "counting":  # A relay-switched motor coasts at each stop.
                lag = Jumps(travel_mm, residual_mm, window_mm, late_mm)
        force = Jumps(travel_mm, force_n, window_mm, late_mm / 2)
        slip_points = max(5, round(SLIP_MM * self._scale / np.median(np.diff(travel_mm))) | 1)
        outline_n = grey_closing(median_filter(force_n, 3, mode="nearest"), slip_points, mode="nearest")
        outline = Jumps(travel_mm, outline_n, window_mm, max(late_mm, SLIP_MM * self._scale))
        force_steps = force.places(MIN_STEP * largest_n)
        for place in force_steps:
            step_n, sprung_mm = force.sizes[place], self._frame.mm_per_n * force.sizes[place]
            if lag and abs(sprung_mm) > 2 * lag.tolerances[place]:
                after = "alone" if -lag.sizes[place] / sprung_mm > 0.5 else None
            else:
                after = _unlike_soil(force, outline, place, bool(shearing))
            if after:
                by_kpa, at_mm = as_shown(way * step_n / self._n_per_kpa, 1), as_shown(way * gauge_mm[place], 2)
                reason = Message(
                    "monitor_shear_stress_stepped", by_kpa=by_kpa, at_mm=at_mm, in_reverse=way < 0, after=after
                )
                is_past_peak = shearing and step_n < 0 and force.is_past_the_top(place)
                verdict = "invalid" if step_n > INVALID_STEP * largest_n and shearing else "doubtful"
                yield Finding(verdict, reason, affects="later" if is_past_peak else "all")  # type: ignore[arg-type]
        is_gauged = np.isfinite(height_mm)
        gauges = [(HORIZONTAL, lag, -way, MIN_GAUGE_STEP_MM)]
        if is_gauged.all() and shearing:
            gauges.append((VERTICAL, Jumps(travel_mm, height_mm, window_mm, late_mm / 2), 1, MIN_VERTICAL_STEP_MM))
        for channel, jumps, sign, min_mm in gauges:
            min_mm = min_mm * self._scale + 2 * self._rig.sensors[channel].resolution if jumps else 0.0
            for place in jumps.places(min_mm) if jumps else ():
                # Grains that rearrange show in the shear force too.
                is_shared = any(abs(travel_mm[place] - travel_mm[other]) < window_mm for other in force_steps)
                if jumps and jumps.is_alone(place) and not is_shared:
                    by_mm, at_mm = as_shown(sign * jumps.sizes[place], 3), as_shown(way * gauge_mm[place], 2)
                    reason = Message("monitor_gauge_stepped", sensor=channel.label, by_mm=by_mm, at_mm=at_mm)
                    yield Finding("doubtful", reason)
        if force_n[0] > 0:
            yield from self._clipping(part, bool(lag))
        if shearing and is_gauged.any() and shearing.boundary != "constant_volume":
            yield from self._stuck_height(gauge_mm[is_gauged], height_mm[is_gauged])

    def _clipping(self, part: Array, has_witness: bool) -> Iterator[Finding]:
        _, travel_mm, gauge_mm, force_n, _ = part.T
        if not (top := level_top(travel_mm - self._frame.mm_per_n * force_n, force_n)):
            return
        is_real = self._frame.shows_corner(travel_mm, gauge_mm, force_n, top.first) if has_witness else None
        if is_real is False or (is_real is None and top.is_unlike_soil):
            stress_kpa = as_shown(force_n[top.first : top.last].mean() / self._n_per_kpa, 1)
            at_mm = as_shown(abs(gauge_mm[top.first]), 2)
            yield Finding("doubtful", Message("monitor_shear_force_clipped", stress_kpa=stress_kpa, at_mm=at_mm))

    def _stuck_height(self, gauge_mm: Array, height_mm: Array) -> Iterator[Finding]:
        over_mm = float(np.ptp(gauge_mm))
        still_mm = STILL_HEIGHT_MM * max(self._scale, self._rig.sensors[VERTICAL].resolution / 0.001)
        is_stuck = over_mm > still_mm and not np.ptp(height_mm)
        for rise_mm in (height_mm, -height_mm):
            start = int(rise_mm.argmin())
            top = level_top(gauge_mm[start:], rise_mm[start:] - rise_mm[start])
            if top and top.is_unlike_soil and gauge_mm[-1] - gauge_mm[start + top.first] > still_mm:
                is_stuck, over_mm = True, gauge_mm[-1] - gauge_mm[start + top.first]
        if is_stuck:
            yield Finding("doubtful", Message("monitor_vertical_gauge_still", over_mm=as_shown(over_mm, 2)))


def _unlike_soil(force: Jumps, outline: Jumps, place: int, is_shearing: bool) -> str | None:
    """What came after a step of the force, unless soil does the same."""
    step_n = force.sizes[place]
    if outline.sizes[place] / step_n < 0.5 or not (force.is_alone(place) or outline.is_alone(place)):
        return None
    if step_n > 0:
        return "smooth"
    if not is_shearing or force.is_past_the_top(place):
        return "stayed"
    before, after = outline.slopes[:, place]
    return "rose" if after > max(0.2 * before, 0.0) and before * force.window_mm > -step_n / 100 else None
