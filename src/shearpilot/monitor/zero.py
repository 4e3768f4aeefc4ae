"""The zero of the shear load cell, checked whenever something else shows that the load is off.

A release steers by that same load cell, so its last reading proves nothing, and the soil rebounds after it.
It shows in two ways. While the drive crosses its backlash, the force stays level and the box stays still.
And a specimen that has not been sheared, or that the drive has let go of, gains no shear force by itself.
"""

from statistics import fmean, median

from shearpilot.core.signals import HORIZONTAL, SHEAR_FORCE
from shearpilot.messages import Message
from shearpilot.monitor.evidence import DELAY_S, Evidence
from shearpilot.monitor.findings import as_shown
from shearpilot.monitor.watches import Watches
from shearpilot.plan.checkpoint import UncheckedResult
from shearpilot.plan.outcomes import Finding

MIN_LEVEL_MM, MIN_LEVEL_READINGS = 0.015, 5  # a soil can stall for less
LEVEL_OVER_NOISE = 3.0  # over a level, soil that was still loaded would have shed so many times the noise
LARGE_DRIFT = 0.015  # of the largest shear force: it moves φ' by about 0.5°
LARGE_CORRECTED_DRIFT = 0.05  # of the normal force, before a stage that it has then not touched
# How far past zero a release looks for a known backlash, and for an unknown one. Of the largest force.
SEARCH, FIRST_SEARCH = 0.15, 0.04
MIN_CHANGE = 0.002  # of the normal force, for hum that is too slow to show as noise
SAME_AS_FRICTION, SMOOTHING = 0.25, 0.2  # friction repeats within the first; the second is of five readings


class ZeroCheck:
    def __init__(self, evidence: Evidence, watches: Watches) -> None:
        self.is_free = False  # the drive is inside its backlash
        self.is_unloading = False  # since it last turned
        self.level_mm = self._longest_mm = 0.0  # how far it has gone while the force stayed level
        self._rig = rig = evidence.rig
        self._evidence, self._state, self._zero = evidence, evidence.state, evidence.state.zero
        self._gauges, self._add = evidence.gauges, evidence.findings.add
        self._cell, self._gauge = watches[SHEAR_FORCE], watches.get(HORIZONTAL)
        # A load cell that cannot read below zero is level there, whatever the force.
        cell_range = rig.sensors[SHEAR_FORCE].range
        self._can_search = rig.drive.kind != "manual" and not (cell_range and cell_range[0] >= 0)
        self._needed_mm, self._smooth_n = MIN_LEVEL_MM, 0.0
        self._start = self._level = (0.0, 0.0, 0.0, 0.0)  # the time, the drive, the gauge and the force
        self._forces_n: list[float] = []  # of the level

    @property
    def search_n(self) -> float:
        """How far past zero a release should go to find the backlash. Zero if it need not, or cannot."""
        zero = self._zero
        if not (zero.unchecked and self._can_search) or self.level_mm > 6 * self._needed_mm:
            return 0.0
        last, is_unknown = zero.unchecked[-1], self._rig.frame.backlash_mm is None
        # One full search does a spent specimen no harm. A return has made it already.
        is_spent = self._evidence.plan.is_last_of_specimen(last.stage) and self._start[3] > last.largest_n / 2
        if self._backlash_mm >= MIN_LEVEL_MM or (is_unknown and is_spent):
            return SEARCH * last.largest_n + self._noise_n
        return FIRST_SEARCH * last.largest_n if is_unknown and not zero.has_searched else 0.0

    @property
    def _backlash_mm(self) -> float:
        return max(self._zero.backlash_mm, self._rig.frame.backlash_mm or 0.0)

    @property
    def _noise_n(self) -> float:
        """The largest change of a steady force."""
        return max(self._cell.noise_floor, 1.2 * self._cell.resolution, MIN_CHANGE * self._evidence.normal_n)

    def mount(self) -> None:
        """A fresh specimen is in place."""
        self._zero.is_fresh, self._zero.gap, self._zero.expected_n = True, None, self._smooth_n

    def turn(self) -> None:
        self._forces_n, self.level_mm, self._longest_mm = [], 0.0, 0.0
        self._start = self._level = self._here()
        self.is_unloading = self._evidence.direction * self._cell.value < -self._noise_n

    def follow(self) -> None:
        """Call it on every reading in which every sensor was accepted."""
        zero, evidence, force_n = self._zero, self._evidence, self._cell.value
        self._smooth_n += SMOOTHING * (force_n - self._smooth_n)
        if zero.is_fresh and evidence.time_s < evidence.loaded_s + DELAY_S:  # A load may push the box.
            zero.expected_n, zero.checked_s = self._smooth_n, evidence.time_s
        is_moving = evidence.direction or evidence.time_s < evidence.driven_s + DELAY_S  # to a late sensor
        if not is_moving or not (zero.is_fresh or self.is_unloading):
            self.is_free = self.is_free and abs(force_n) < 2 * self._cell.floor + evidence.friction_n
        elif abs(force_n - self._level[3]) > self._noise_n:
            self._level, self._forces_n = self._here(), [force_n]
            self.level_mm, self.is_free, zero.is_fresh = 0.0, False, False
        elif evidence.direction and not self.is_free and self._can_search:
            self._follow_level(force_n)
        if is_moving and not self.is_free:
            zero.gap = None

    def _follow_level(self, force_n: float) -> None:
        zero, (time_s, drive_mm, gauge_mm, _) = self._zero, self._here()
        since_s, from_mm, from_gauge_mm, level_n = self._level
        self.level_mm = abs(drive_mm - from_mm)
        self._longest_mm = max(self._longest_mm, self.level_mm)
        self._forces_n.append(force_n)
        self._needed_mm = MIN_LEVEL_MM + (2 * self._gauge.resolution if self._gauge else 0.0)
        # A level under half the load is no backlash: the motor may have stalled, or the soil may be sliding.
        is_unloaded = abs(self._start[3]) > max(2 * abs(level_n), LEVEL_OVER_NOISE * self._noise_n)
        if is_unloaded:
            mm_per_n = abs((from_mm - self._start[1]) / (level_n - self._start[3]))
            self._needed_mm = max(self._needed_mm, LEVEL_OVER_NOISE * self._noise_n * mm_per_n)
        shown_mm = self.level_mm - self._evidence.recent_mm / 2  # to a sensor that is a second late
        is_long = shown_mm >= self._needed_mm and len(self._forces_n) >= MIN_LEVEL_READINGS
        if not (is_long and time_s - since_s > DELAY_S and abs(gauge_mm - from_gauge_mm) < shown_mm / 2):
            return
        third = len(self._forces_n) // 3
        middle_n, last_n = fmean(self._forces_n[third:-third]), fmean(self._forces_n[-third:])
        if abs(last_n - middle_n) > self._noise_n / 6:
            return  # It is still falling, as a soft soil's does, or it has begun to again.
        if (is_unloaded or zero.is_fresh) and self._needed_mm < self._evidence.max_backlash_mm:
            zero.backlash_mm = max(zero.backlash_mm, shown_mm - self._evidence.recent_mm / 2)
        if is_unloaded:
            self.is_free, zero.gap = True, (gauge_mm, shown_mm) if self._gauge else None
            self._found(median(self._forces_n[len(self._forces_n) // 2 :]))

    def _found(self, drift_n: float) -> None:
        zero, evidence, friction_n = self._zero, self._evidence, self._evidence.friction_n
        zero.sheds_friction |= abs(drift_n) < friction_n / 2
        is_like_friction = abs(abs(drift_n) - friction_n) < SAME_AS_FRICTION * friction_n
        if is_like_friction and abs(drift_n) > self._noise_n and not zero.sheds_friction:
            zero.gap = None
            return  # On some frames the box's friction stays on the load cell, so this shows nothing.
        largest_n = max((each.largest_n for each in zero.unchecked), default=evidence.normal_n)
        self._settle(self._corrected(drift_n, LARGE_DRIFT * largest_n, is_before=False))
        zero.expected_n, zero.checked_s, zero.n_per_s = 0.0, evidence.time_s, 0.0

    def not_found(self) -> None:
        """A release has searched as far as it may. Only a counting drive creeps, and cannot miss a level."""
        has_missed = self._longest_mm < self._backlash_mm / 2 and self._rig.drive.kind == "counting"
        if has_missed and abs(self._start[3]) > self.search_n > 0:
            reason = Message("zero_not_found", by_n=as_shown(self.search_n, 0))
            self._add(finding := Finding("doubtful", reason, affects="all"))
            self._settle(finding)
        self._zero.has_searched = True

    def check_before_stage(self) -> None:
        zero, evidence = self._zero, self._evidence
        if not (zero.is_fresh or (zero.gap and abs(self._here()[2] - zero.gap[0]) < zero.gap[1] / 3)):
            return
        drift_n, over_s = self._smooth_n - zero.expected_n, evidence.time_s - zero.checked_s
        if finding := self._corrected(drift_n, LARGE_CORRECTED_DRIFT * evidence.normal_n, is_before=True):
            self._add(finding)
            is_plain = abs(drift_n) > max(self._noise_n, LARGE_DRIFT * evidence.normal_n) and over_s > 0
            zero.n_per_s, zero.checked_s = (drift_n / over_s if is_plain else 0.0), evidence.time_s

    def await_check(self, result: UncheckedResult) -> None:
        """Until a check clears it, a zero that was drifting is taken to have gone on."""
        self._zero.unchecked.append(result)
        drift_n = self._zero.n_per_s * (self._evidence.time_s - self._zero.checked_s)
        if abs(drift_n) > LARGE_DRIFT * result.largest_n:
            reason = Message("zero_still_drifting", by_n=as_shown(drift_n, 0))
            self._state.later_findings[result.step] = [Finding("doubtful", reason)]

    def _here(self) -> tuple[float, float, float, float]:
        return self._evidence.time_s, self._evidence.drive_mm, self._gauges.held[HORIZONTAL], self._cell.value

    def _corrected(self, drift_n: float, large_n: float, is_before: bool) -> Finding | None:
        error_n = max(self._noise_n / 2, 1.2 * self._cell.resolution)  # of a mean of a few readings
        if abs(drift_n) <= error_n:
            return None
        shifts, gauges = self._state.zero_shifts, self._gauges
        shifts[SHEAR_FORCE] = shifts.get(SHEAR_FORCE, 0.0) - drift_n
        self._cell.value -= drift_n
        self._smooth_n, self._level = self._smooth_n - drift_n, (*self._level[:3], self._level[3] - drift_n)
        gauges.take(gauges.fresh | {SHEAR_FORCE: self._cell.value}, self._evidence.target_n)
        by_n = as_shown(drift_n, 1)
        if abs(drift_n) <= large_n + error_n:
            return Finding("sound", Message("zero_corrected", by_n=by_n, is_before=is_before))
        finding = Finding("doubtful", Message("zero_drifted", by_n=by_n, is_before=is_before), affects="all")
        self._add(finding)
        return finding

    def _settle(self, finding: Finding | None) -> None:
        for result in self._zero.unchecked:
            self._state.later_findings[result.step] = [finding] if finding else []
        self._zero.unchecked.clear()
