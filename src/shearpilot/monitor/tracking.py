"""What shows only over many readings: a part of the rig that no longer keeps up with the others."""

import math
from collections.abc import Callable

from shearpilot.core.errors import UnsafeError
from shearpilot.core.signals import (
    DRIVE_POSITION,
    HORIZONTAL,
    NORMAL_FORCE,
    SHEAR_FORCE,
    VERTICAL,
    RigCapabilities,
)
from shearpilot.messages import Message
from shearpilot.monitor.commanded import CommandedLoad, CommandedMotion
from shearpilot.monitor.force_watches import normal_load_off
from shearpilot.monitor.gauges import Gauges
from shearpilot.monitor.position_watches import max_compliance_mm_per_n
from shearpilot.plan.model import USUAL_BOX_MM, Plan
from shearpilot.plan.shear import Stage

BACKWARD_STRESS_RATIO = 0.2
BACKWARD_GAUGE_MM = 0.5
LOST_GAUGE_MM = 0.1  # of drive travel, once the gauge has shown that it follows
CHANGES_TO_FOLLOW = 10
UNLOADED = 0.05  # of the normal force
COMPARED_OVER_MM = 0.6
DOUBTFUL_LAG, FAULTY_LAG = (0.03, 0.05), (0.1, 0.25)  # in mm, and as a fraction of the travel
DEAD_LOAD_CELL_OF_BOX = 0.04
MIN_STRESS_RATIO = 0.02
STILL_HEIGHT_MM = (0.6, 1.0)  # of travel: the minimum and the maximum that a vertical gauge may stand still
STILL_FORCE_MM, FINE_FORCE_COUNTS = 0.8, 500  # no soil holds its strength so exactly for so long
STILL_OVER_USUAL = 25
MIN_LEAP_MM = 0.01
MAX_STEPS_OWED = 20
READINGS_TO_LOSE_LOAD = 3
UNANSWERED_TRIM = 0.02


class _Follower:
    """How far a cause has gone since a sensor last changed by more than `min_change`."""

    def __init__(self, min_change: float) -> None:
        self._min_change = min_change
        self.restart()

    def restart(self) -> None:
        self._value: float | None = None
        self._cause = self.first = self.usual = 0.0
        self.changes = 0

    def unanswered(self, value: float, cause: float) -> float:
        if self._value is None:
            self.first, self._cause = value, cause
        elif abs(value - self._value) <= self._min_change:
            return abs(cause - self._cause)
        self.changes += 1
        self.usual += (abs(cause - self._cause) - self.usual) / min(self.changes, 4)
        self._value, self._cause = value, cause
        return 0.0


class Tracking:
    """Raises UnsafeError for what is plainly wrong, and calls `doubt` for what may be."""

    def __init__(
        self,
        plan: Plan,
        rig: RigCapabilities,
        gauges: Gauges,
        motion: CommandedMotion,
        load: CommandedLoad,
        doubt: Callable[[Message], None],
    ) -> None:
        self._rig, self._gauges, self._motion, self._load, self._doubt = rig, gauges, motion, load, doubt
        self._scale = max(1.0, plan.box.size_mm / USUAL_BOX_MM)
        self._backlash_mm = plan.limits.backlash_mm
        self._mm_per_n = max_compliance_mm_per_n(plan)
        self._dead_load_cell_mm = self._backlash_mm + DEAD_LOAD_CELL_OF_BOX * plan.box.size_mm
        self._drive_resolution_mm = rig.sensors[DRIVE_POSITION].resolution
        self._step_mm = max(0.001, 3 * self._drive_resolution_mm)
        self._lost_gauge_mm = max(LOST_GAUGE_MM, 20 * gauges.position_resolution_mm)
        self._force_step_n = rig.sensors[SHEAR_FORCE].resolution
        self._drive_mm = self._skew_mm = 0.0  # a gauge may be read a poll's travel before or after the drive
        vertical = rig.sensors.get(VERTICAL)
        self._coarseness = max(self._scale, vertical.resolution / 0.001 if vertical else 0.0)
        self._gauge = _Follower(max(0.01, 2 * gauges.position_resolution_mm))
        self._load_cell, self._height, self._normal_cell = _Follower(0.0), _Follower(0.0), _Follower(0.0)
        self._direction = self._readings_off = 0
        self._start = self._compared = (0.0, 0.0, 0.0)  # the drive, the gauge and the shear force
        self._moved = (0.0, 0.0)  # when and where the drive was last seen to move, or to have nowhere to go
        self._owed_mm = 0.0  # what the moves since then have asked of it, summed over the readings
        self._long_since_s = self._checked_s = 0.0  # when it last had little to go, and the last reading
        self._has_carried_load = self._has_told_of_height = False
        self._counted_s, self._fastest_mm_per_min = math.inf, 0.0  # in this stretch of travel

    def turn(self, direction: int) -> None:
        """A new stretch of travel begins."""
        self._has_carried_load = self._has_told_of_height = False
        self._height.restart()
        self._counted_s, self._fastest_mm_per_min = math.inf, 0.0
        if direction != self._direction:
            self._direction = direction
            self._allow_for_backlash()

    def _allow_for_backlash(self) -> None:
        self._gauge.restart()
        self._load_cell.restart()
        self._start = self._compared = self._here()

    def check(self, time_s: float, shearing: Stage | None, is_under_way: bool) -> None:
        fresh = self._gauges.fresh
        if NORMAL_FORCE in fresh and self._load.state.applied:
            self._check_normal_load(fresh[NORMAL_FORCE])
        if (drive_mm := fresh.get(DRIVE_POSITION)) is None:
            return
        self._check_stall(time_s, drive_mm)
        if shearing and is_under_way and HORIZONTAL not in self._rig.sensors:
            self._check_count(time_s, drive_mm)
        self._skew_mm, self._drive_mm = (
            max(self._skew_mm, abs(drive_mm - self._drive_mm)) if is_under_way else 0.0,
            drive_mm,
        )
        if not is_under_way:
            return
        if (force_n := fresh.get(SHEAR_FORCE)) is not None:
            self._check_shear_force(force_n, drive_mm, shearing)
        if (gauge_mm := fresh.get(HORIZONTAL)) is not None:
            self._check_gauge(gauge_mm, drive_mm)
        if shearing and (height_mm := fresh.get(VERTICAL)) is not None:
            self._check_height(height_mm, shearing)

    def _here(self) -> tuple[float, float, float]:
        held = self._gauges.held
        return held[DRIVE_POSITION], held[HORIZONTAL], held[SHEAR_FORCE]

    def _check_normal_load(self, force_n: float) -> None:
        load = self._load
        target_n = load.state.target_n
        is_off = abs(force_n - target_n) > load.allowed_loss_n(target_n)
        self._readings_off = self._readings_off + 1 if is_off else 0
        if self._readings_off >= READINGS_TO_LOSE_LOAD:
            raise UnsafeError(normal_load_off(force_n, target_n))
        if self._normal_cell.unanswered(force_n, load.state.trim) > UNANSWERED_TRIM:
            raise UnsafeError(Message("monitor_normal_force_frozen", force_n=force_n))

    def _check_stall(self, time_s: float, drive_mm: float) -> None:
        move, (since_s, from_mm) = self._motion.sent, self._moved
        dt_s, self._checked_s = time_s - self._checked_s, time_s
        left_mm = abs(move.position_mm - drive_mm) if move else 0.0
        if not move or left_mm <= self._drive_resolution_mm or abs(drive_mm - from_mm) > self._step_mm:
            self._moved, self._owed_mm, self._long_since_s = (time_s, drive_mm), 0.0, time_s
            return
        # A drive may end just short of one move. But a release is made of moves as short as that.
        self._owed_mm += min(left_mm, move.rate_mm_per_min / 60 * dt_s)
        if left_mm <= 2 * self._step_mm:
            self._long_since_s = time_s
        wait_s = 3 * self._rig.stale_after_s + 5 * 60 * self._step_mm / move.rate_mm_per_min
        owes_too_much = self._owed_mm > MAX_STEPS_OWED * self._step_mm
        if time_s - (since_s if owes_too_much else self._long_since_s) > wait_s:
            raise UnsafeError(Message("monitor_drive_stalled", at_mm=drive_mm))

    def _check_count(self, time_s: float, drive_mm: float) -> None:
        """With no gauge the count is the displacement, and one that outruns its motor has been behind."""
        if move := self._motion.last_move:
            self._fastest_mm_per_min = max(self._fastest_mm_per_min, move.rate_mm_per_min)
        since_s, self._counted_s = time_s - self._counted_s, time_s
        max_mm = self._fastest_mm_per_min / 60 * (since_s + self._rig.stale_after_s) + MIN_LEAP_MM
        if since_s > 0 and (leap_mm := abs(drive_mm - self._drive_mm)) > max_mm + self._step_mm:
            self._doubt(Message("monitor_count_leapt", by_mm=leap_mm))

    def _check_shear_force(self, force_n: float, drive_mm: float, shearing: Stage | None) -> None:
        gauges, direction = self._gauges, self._direction
        unloaded_n = UNLOADED * self._load.state.target_n
        if direction * self._start[2] < -unloaded_n <= direction * force_n:
            self._allow_for_backlash()  # A real drive train crosses it only once the force is off.
        against_n = min(0.0, direction * self._start[2]) - direction * force_n
        if against_n > 0 and against_n > gauges.force_n(
            max(5.0, BACKWARD_STRESS_RATIO * gauges.normal_stress_kpa)
        ):
            raise UnsafeError(Message("monitor_shear_force_reversed"))
        if (still_mm := self._load_cell.unanswered(force_n, drive_mm)) > self._dead_load_cell_mm:
            raise UnsafeError(Message("monitor_shear_force_frozen", force_n=force_n))
        if (
            still_mm > STILL_FORCE_MM * self._scale
            and direction * force_n > FINE_FORCE_COUNTS * self._force_step_n
        ):
            self._doubt(Message("monitor_shear_force_still", over_mm=still_mm))
        if shearing and not self._has_carried_load:
            self._has_carried_load = gauges.shear_stress_kpa > MIN_STRESS_RATIO * shearing.normal_stress_kpa
            if (
                not self._has_carried_load
                and gauges.displacement_mm > self._backlash_mm + shearing.limit_mm / 6
            ):
                raise UnsafeError(Message("monitor_no_shear_load"))

    def _check_gauge(self, gauge_mm: float, drive_mm: float) -> None:
        unanswered_mm = self._gauge.unanswered(gauge_mm, drive_mm)
        follows = (
            self._gauge.changes >= CHANGES_TO_FOLLOW or abs(gauge_mm - self._gauge.first) > 2 * LOST_GAUGE_MM
        )
        if unanswered_mm > self._lost_gauge_mm + (0 if follows else self._backlash_mm):
            raise UnsafeError(Message("monitor_gauge_not_following", for_mm=unanswered_mm))
        if self._direction * (gauge_mm - self._gauge.first) < -BACKWARD_GAUGE_MM:
            raise UnsafeError(Message("monitor_gauge_reversed"))
        if not follows:
            if abs(drive_mm - self._compared[0]) > self._step_mm:
                self._compare(self._start, self._backlash_mm)
                self._compared = self._here()
        elif abs(drive_mm - self._compared[0]) > COMPARED_OVER_MM * self._scale:
            self._compare(self._compared, 0.0)
            self._skew_mm /= 2
            self._compared = self._here()

    def _compare(self, since: tuple[float, float, float], backlash_mm: float) -> None:
        """The gauge lags only by the frame's compliance, and leads only as the frame springs back."""
        drive_mm, gauge_mm, force_n = (
            self._direction * (now - then) for now, then in zip(self._here(), since, strict=True)
        )
        lag_mm, compliance_mm = drive_mm - gauge_mm, self._mm_per_n * force_n
        unexplained_mm = max(lag_mm - max(0.0, compliance_mm), min(0.0, compliance_mm) - lag_mm) - backlash_mm
        unexplained_mm -= self._skew_mm + 2 * self._gauges.position_resolution_mm
        is_a_fault = unexplained_mm > FAULTY_LAG[0] * self._scale + FAULTY_LAG[1] * drive_mm
        if is_a_fault or unexplained_mm > DOUBTFUL_LAG[0] * self._scale + DOUBTFUL_LAG[1] * drive_mm:
            seen = Message(
                "monitor_gauge_disagrees", gauge_mm=gauge_mm, drive_mm=drive_mm, kind=self._rig.drive.kind
            )
            if is_a_fault:
                raise UnsafeError(seen)
            self._doubt(seen)

    def _check_height(self, height_mm: float, stage: Stage) -> None:
        height, (min_mm, max_mm) = self._height, STILL_HEIGHT_MM
        still_mm = height.unanswered(height_mm, self._gauges.position_mm)
        if still_mm < min_mm * self._coarseness or self._has_told_of_height:
            return
        if still_mm > max_mm * self._coarseness or (
            height.changes > 4 and still_mm > STILL_OVER_USUAL * height.usual
        ):
            seen = Message("monitor_vertical_gauge_still", over_mm=still_mm)
            if stage.boundary != "constant_load":
                raise UnsafeError(seen)
            self._has_told_of_height = True
            self._doubt(seen)
