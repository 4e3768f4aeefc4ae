"""The residuals of a whole stretch of travel, where the readings on both sides of a place can be used.

A slip of the soil lets the frame spring back, and leaves the frame's residual as it was. A step of a sensor
does not. Where the frame is too stiff to tell, the curve's shape decides.
"""

import math

import numpy as np

from shearpilot.core.signals import DRIVE_POSITION, HORIZONTAL, SHEAR_FORCE, VERTICAL, Channel
from shearpilot.messages import Message
from shearpilot.monitor.compliance import FrameFit
from shearpilot.monitor.evidence import DELAY_S, SEATED, Evidence
from shearpilot.monitor.jumps import MIN_GAUGE_STEP_MM, Jumps, unlike_soil
from shearpilot.monitor.watches import FLOOR_OVER_NOISE, Watches
from shearpilot.plan.outcomes import Finding, Sample, Verdict
from shearpilot.plan.shear import Stage
from shearpilot.soil.clipping import level_top
from shearpilot.soil.curve import Array

SPACING_MM, MIN_POINTS = 0.004, 8  # closer readings add only noise; a jump needs four on each side
WINDOW_MM, SLIP_MM = 0.06, 0.12  # a curve is straight over the first, and makes up a slip within the second
MIN_STEP, INVALID_STEP = 0.01, 0.2  # of the largest shear force: they move φ' by 0.3° and 5°
LONG_REST_S = 60.0  # the soil creeps meanwhile, and a step at rest has been judged already
STILL_MM = 0.6  # no soil is sheared so far with no change of height, or dilates so far under one stress
DILATING = 0.03  # rise over travel: 2°, where a soil that slides at constant volume has none
CRITICAL_WITHIN = 0.1  # of the shear force, which is level once neither the height nor the load changes


class Stretches:
    """Keeps the readings while the drive goes one way, against the drive's own travel, which has no noise."""

    def __init__(self, evidence: Evidence, watches: Watches) -> None:
        self.step = 0  # of the procedure
        self._evidence, self._watches, self._add = evidence, watches, evidence.findings.add
        self._kind, self._scale, self._frame = evidence.rig.drive.kind, evidence.scale, FrameFit(evidence)
        self._spacing_mm = max(SPACING_MM * self._scale, 5 * evidence.rig.sensors[DRIVE_POSITION].resolution)
        self._n_per_kpa = evidence.gauges.force_n(1.0)
        self._points: list[tuple[float, float, float, float, float]] = []
        self._direction = 0
        self._shearing: Stage | None = None

    def observe(self, sample: Sample, drive_mm: float | None) -> None:
        """Called for every sample; on resuming, for each recorded one of the present step."""
        if sample.step != self.step:
            self.step = sample.step
            self.end()
        if not sample.phase.moves_the_box or sample.doubted or drive_mm is None:
            return
        gauges, stress_kpa = self._evidence.gauges, sample.shear_stress_kpa
        drive_mm -= gauges.datum.drive_shift_mm
        moved_mm = drive_mm - self._points[-1][1] if self._points else math.inf
        if abs(moved_mm) < self._spacing_mm or sample.displacement_mm is None or stress_kpa is None:
            return
        if moved_mm * self._direction < 0:
            self.end()
        elif self._points:
            self._direction = 1 if moved_mm > 0 else -1
        gauge_mm, force_n = gauges.uncorrected(sample.displacement_mm, stress_kpa)
        height_mm = math.nan if sample.vertical_mm is None else sample.vertical_mm
        self._points.append((sample.time_s, drive_mm, gauge_mm, force_n, height_mm))
        self._shearing = self._evidence.shearing

    def end(self) -> None:
        points, way, normal_n = np.array(self._points), self._direction, self._evidence.load.state.target_n
        self._points, self._direction = [], 0
        if len(points) < MIN_POINTS:
            return
        points[:, 1:4] *= way  # From here on the travel rises, and the force is positive where it resists.
        time_s, force_n = points[:, 0], points[:, 3]
        # A late sensor shows each start of the drive late, and a specimen that has rested reloads first.
        pauses_s = np.diff(time_s)
        is_start = np.r_[True, False, pauses_s[1:] > 2 * pauses_s[:-1] + DELAY_S / 4]
        is_steady = time_s - np.maximum.accumulate(np.where(is_start, time_s, -np.inf)) >= 0.9 * DELAY_S
        largest_n = max(np.abs(force_n).max(), 0.3 * normal_n)
        seated_n = SEATED / 2 * normal_n + self._evidence.friction_n + self._watches[SHEAR_FORCE].floor
        for is_loaded in (force_n < -seated_n, force_n > seated_n):  # The backlash lies between.
            if len(part := points[is_loaded & is_steady]) < MIN_POINTS:
                continue
            if self._shearing and part[0, 3] > 0:
                self._check_shearing(part, self._shearing)
            self._check_steps(part, way, largest_n)

    def _check_shearing(self, part: Array, stage: Stage) -> None:
        time_s, travel_mm, gauge_mm, force_n, height_mm = part.T
        gauge, cell = self._watches.get(HORIZONTAL), self._watches[SHEAR_FORCE]
        if gauge and self._kind != "manual":
            self._frame.fit(part, gauge.resolution)
        noise_n = max(cell.noise_floor / FLOOR_OVER_NOISE, cell.resolution / 2)
        if top := level_top(gauge_mm, _without_repeats(time_s, force_n), noise_n):
            level_mm = travel_mm[top.last] - travel_mm[top.first]
            dilates = height_mm[top.first] - height_mm[top.last] > DILATING * level_mm
            is_soil = gauge and self._frame.shows_corner(part[: top.last + 1], top.first, gauge.resolution)
            if is_soil is None:
                is_soil = not (top.is_unlike_soil or (dilates and level_mm > STILL_MM * self._scale))
            if not is_soil:
                stress_kpa = float(force_n[top.first : top.last].mean() / self._n_per_kpa)
                reason = Message("monitor_clipped", stress_kpa=stress_kpa, at_mm=float(gauge_mm[top.first]))
                self._add(Finding("doubtful", reason))
        if len(gauged := part[np.isfinite(height_mm)]):
            over_mm = _still_mm(gauged, stage.boundary == "constant_volume")
            if over_mm > STILL_MM * max(self._scale, self._watches[VERTICAL].resolution / 0.002):
                self._add(Finding("doubtful", Message("monitor_vertical_gauge_still", over_mm=over_mm)))

    def _check_steps(self, part: Array, way: int, largest_n: float) -> None:
        time_s, travel_mm, is_shearing = part[:, 0], part[:, 1], self._shearing is not None
        gauge_mm, force_n, height_mm = (_without_repeats(time_s, values) for values in part.T[2:])
        late_mm = DELAY_S * float(np.median(np.diff(travel_mm) / np.diff(time_s)))
        window_mm, mm_per_n = max(WINDOW_MM * self._scale, 2 * late_mm), self._frame.mm_per_n
        gauges: dict[Channel, Jumps] = {}
        if HORIZONTAL in self._watches and self._kind == "counting":  # Another coasts at each stop.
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
                after = unlike_soil(force, place, SLIP_MM * self._scale + late_mm, late_mm)
            if after and time_s[place + 1] - time_s[place] < LONG_REST_S + 20 * np.median(np.diff(time_s)):
                step = {
                    "by_kpa": float(way * step_n / self._n_per_kpa),
                    "at_mm": float(way * gauge_mm[place]),
                }
                reason = Message("monitor_shear_stress_stepped", **step, in_reverse=way < 0, after=after)
                is_past_peak = is_shearing and step_n < 0 and force.is_past_the_top(place)
                verdict: Verdict = (
                    "invalid" if is_shearing and step_n > INVALID_STEP * largest_n else "doubtful"
                )
                self._add(Finding(verdict, reason, affects="later" if is_past_peak else "all"))
        for channel, jumps in gauges.items():
            min_mm = max(MIN_GAUGE_STEP_MM * self._scale, 3.5 * self._watches[channel].resolution)
            for place in jumps.places(min_mm):
                # Grains that rearrange show in the shear force too.
                is_shared = any(abs(travel_mm[place] - travel_mm[other]) < window_mm for other in places)
                # A late sensor shifts the frame's residual wherever the force changes fast.
                skew_mm = mm_per_n * np.abs(force.slopes[:, place]).max() * late_mm / 2
                is_seated = travel_mm[0] + window_mm < travel_mm[place] < travel_mm[-1] - window_mm
                by_mm, at_mm = float(way * jumps.sizes[place]), float(way * gauge_mm[place])
                if is_seated and jumps.is_alone(place) and not is_shared and abs(by_mm) > skew_mm:
                    reason = Message("monitor_gauge_stepped", sensor=channel.label, by_mm=by_mm, at_mm=at_mm)
                    self._add(Finding("doubtful", reason))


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
            # A soil that turns from contracting to dilating is level for a while too.
            return float(gauge_mm[start + top.last] - gauge_mm[start + top.first]) / 1.5
    return 0.0
