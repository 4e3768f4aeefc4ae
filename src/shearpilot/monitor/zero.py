"""The zero of the shear load cell, checked whenever something else shows that the load is off.

A release steers by that same load cell, so its last reading proves nothing, and the soil rebounds after it.
There are two witnesses. While the drive crosses its backlash, the force stays level and the box stays still.
And a specimen that has not been sheared, or that the drive has let go of, gains no shear force by itself.
"""

from collections.abc import Callable, Mapping
from statistics import median

from shearpilot.core.signals import HORIZONTAL, SHEAR_FORCE, Channel, RigCapabilities
from shearpilot.messages import Message
from shearpilot.monitor.gauges import Gauges
from shearpilot.monitor.residuals import DELAY_S, Evidence, as_shown
from shearpilot.monitor.watches import SensorWatch
from shearpilot.plan.checkpoint import MonitorState, UncheckedResult
from shearpilot.plan.outcomes import Finding

MIN_LEVEL_MM, MIN_LEVEL_READINGS = 0.02, 5
LEVEL_OVER_NOISE = 4.0  # over a level, soil that was still loaded would have shed so many times the noise
LARGE_DRIFT = 0.02  # of the largest shear force: it moves φ' by about 0.6°
LARGE_CORRECTED_DRIFT = 0.05  # of the normal force, before a stage that it has then not touched
# How far past zero a release looks for a known backlash, and for an unknown one. Of the largest force.
SEARCH, FIRST_SEARCH = 0.15, 0.04
SAME_AS_FRICTION = 0.3
SMOOTHING = 0.2
STILL_DRIFTING = "zero_still_drifting"


class ZeroCheck:
    def __init__(
        self,
        rig: RigCapabilities,
        state: MonitorState,
        evidence: Evidence,
        gauges: Gauges,
        watches: Mapping[Channel, SensorWatch],
        add: Callable[[Finding], None],
    ) -> None:
        self.is_free = False  # the drive is inside its backlash
        self.level_mm = 0.0  # how far it has gone while the force stayed level
        self._state, self._zero, self._add = state, state.zero, add
        self._evidence, self._gauges = evidence, gauges
        self._cell, self._gauge = watches[SHEAR_FORCE], watches.get(HORIZONTAL)
        cell_range = rig.sensors[SHEAR_FORCE].range
        self._needed_mm = MIN_LEVEL_MM
        self._measured_backlash_mm = rig.frame.backlash_mm
        # A load cell that cannot read below zero is level there, whatever the force.
        self._can_search = rig.drive.kind != "manual" and not (cell_range and cell_range[0] >= 0)
        self._can_creep = rig.drive.kind == "counting"  # Another may cross its backlash between two readings.
        self._smooth_n: float | None = None
        self._direction = 0
        self._start = self._level = (0.0, 0.0, 0.0, 0.0)  # the time, the drive, the gauge and the force
        self._forces_n: list[float] = []  # of the level

    @property
    def search_n(self) -> float:
        """How far past zero a release should go to find the backlash. Zero if it need not, or cannot."""
        zero, measured_mm = self._zero, self._measured_backlash_mm
        if not (zero.unchecked and self._can_search) or self.is_free or self.level_mm > 4 * self._needed_mm:
            return 0.0
        if max(zero.backlash_mm, measured_mm or 0.0) >= MIN_LEVEL_MM:
            return SEARCH * zero.unchecked[-1].largest_n
        has_none = zero.has_searched or measured_mm is not None
        return 0.0 if has_none else FIRST_SEARCH * zero.unchecked[-1].largest_n

    def mount(self) -> None:
        """A fresh specimen is in place."""
        self._zero.is_fresh, self._zero.gap, self._zero.expected_n = True, None, self._smooth_n or 0.0

    def turn(self) -> None:
        evidence, gauge_mm, force_n = self._evidence, self._gauges.held[HORIZONTAL], self._cell.value
        self._direction, self._forces_n, self.level_mm = evidence.direction, [], 0.0
        self._start = self._level = (evidence.time_s, evidence.drive_mm, gauge_mm, force_n)

    def follow(self) -> None:
        """Call it on every reading in which every sensor was accepted."""
        zero, evidence, smooth_n, force_n = self._zero, self._evidence, self._smooth_n, self._cell.value
        self._smooth_n = force_n if smooth_n is None else smooth_n + SMOOTHING * (force_n - smooth_n)
        if zero.is_fresh and evidence.loading:  # A load may press the box against its drive.
            zero.expected_n, zero.checked_s = self._smooth_n, evidence.time_s
        if not evidence.direction:
            return
        gauge_mm, floor_n = self._gauges.held[HORIZONTAL], self._cell.tolerance
        if abs(force_n - self._level[3]) > floor_n:
            self._level, self._forces_n = (evidence.time_s, evidence.drive_mm, gauge_mm, force_n), [force_n]
            self.level_mm, self.is_free, zero.is_fresh, zero.gap = 0.0, False, False, None
            return
        since_s, from_mm, from_gauge_mm, level_n = self._level
        self.level_mm = abs(evidence.drive_mm - from_mm)
        shown_mm = self.level_mm - evidence.recent_mm  # even by the slowest sensor
        shed_n = self._direction * (level_n - self._start[3])
        is_unloaded = (
            -self._direction * self._start[3] > 2 * abs(level_n) and shed_n > LEVEL_OVER_NOISE * floor_n
        )
        if shown_mm < 0 or not (is_unloaded or zero.is_fresh) or not self._can_search:
            return
        self._needed_mm = MIN_LEVEL_MM + (2 * self._gauge.resolution if self._gauge else 0.0)
        if is_unloaded:
            mm_per_n = abs(from_mm - self._start[1]) / shed_n
            self._needed_mm = max(self._needed_mm, LEVEL_OVER_NOISE * floor_n * mm_per_n)
        if not self.is_free:
            self._forces_n.append(force_n)
        is_long = shown_mm >= self._needed_mm and len(self._forces_n) >= MIN_LEVEL_READINGS
        if is_long and evidence.time_s - since_s > DELAY_S and abs(gauge_mm - from_gauge_mm) < shown_mm / 2:
            zero.backlash_mm = max(zero.backlash_mm, shown_mm)
            if is_unloaded and not self.is_free:
                self.is_free, zero.gap = True, (gauge_mm, shown_mm) if self._gauge else None
                self._found(median(self._forces_n))

    def _found(self, drift_n: float) -> None:
        """The load cell reads this with no load on it."""
        zero, evidence, friction_n = self._zero, self._evidence, self._evidence.friction_n
        if (
            abs(drift_n) > self._cell.tolerance
            and abs(abs(drift_n) - friction_n) < SAME_AS_FRICTION * friction_n
        ):
            zero.gap = None
            return  # On some frames the box's friction stays on the load cell, so this shows nothing.
        largest_n = max((each.largest_n for each in zero.unchecked), default=evidence.normal_n)
        finding = self._corrected(drift_n, LARGE_DRIFT * largest_n, is_before=False)
        self._settle(finding)
        zero.expected_n, zero.checked_s, zero.n_per_s = 0.0, evidence.time_s, 0.0

    def not_found(self) -> None:
        """A release has searched as far as it may."""
        zero = self._zero
        backlash_mm = max(zero.backlash_mm, self._measured_backlash_mm or 0.0)
        if (search_n := self.search_n) and backlash_mm >= 2 * self._needed_mm and self._can_creep:
            finding = Finding(
                "doubtful", Message("zero_not_found", by_n=as_shown(search_n, 0)), affects="all"
            )
            self._add(finding)
            self._settle(finding)
        zero.has_searched = True

    def check_before_stage(self) -> None:
        zero, evidence, gauge_mm = self._zero, self._evidence, self._gauges.held[HORIZONTAL]
        is_let_go = zero.gap is not None and abs(gauge_mm - zero.gap[0]) < zero.gap[1] / 2
        if self._smooth_n is None or not (zero.is_fresh or is_let_go):
            return
        drift_n, over_s = self._smooth_n - zero.expected_n, evidence.time_s - zero.checked_s
        if finding := self._corrected(drift_n, LARGE_CORRECTED_DRIFT * evidence.normal_n, True):
            self._add(finding)
            is_plain = (
                abs(drift_n) > max(self._cell.tolerance, LARGE_DRIFT / 2 * evidence.normal_n) and over_s > 0
            )
            zero.n_per_s, zero.checked_s = (drift_n / over_s if is_plain else 0.0), evidence.time_s

    def await_check(self, result: UncheckedResult) -> None:
        """Until a check clears it, a zero that was drifting is taken to have gone on."""
        zero = self._zero
        zero.unchecked.append(result)
        self._state.later_findings[result.step] = []
        if (
            abs(drift_n := zero.n_per_s * (self._evidence.time_s - zero.checked_s))
            > LARGE_DRIFT * result.largest_n
        ):
            reason = Message("zero_still_drifting", by_n=as_shown(drift_n, 0))
            self._state.later_findings[result.step] = [Finding("doubtful", reason)]

    def _corrected(self, drift_n: float, large_n: float, is_before: bool) -> Finding | None:
        if abs(drift_n) <= (floor_n := self._cell.tolerance) / 2:
            return None
        shifts, gauges = self._state.zero_shifts, self._gauges
        shifts[SHEAR_FORCE] = shifts.get(SHEAR_FORCE, 0.0) - drift_n
        self._cell.value -= drift_n
        gauges.take(gauges.fresh | {SHEAR_FORCE: self._cell.value}, self._evidence.target_n)
        self._smooth_n = (self._smooth_n or 0.0) - drift_n
        self._level = (*self._level[:3], self._level[3] - drift_n)
        by_n = as_shown(drift_n, 1)
        if abs(drift_n) <= max(large_n + floor_n / 2, 1.5 * floor_n):
            return Finding("sound", Message("zero_corrected", by_n=by_n, is_before=is_before))
        finding = Finding("doubtful", Message("zero_drifted", by_n=by_n, is_before=is_before), affects="all")
        self._add(finding)
        return finding

    def _settle(self, finding: Finding | None) -> None:
        for result in self._zero.unchecked:
            kept = self._state.later_findings.setdefault(result.step, [])
            kept[:] = [each for each in kept if each.code != STILL_DRIFTING] + ([finding] if finding else [])
        self._zero.unchecked.clear()
