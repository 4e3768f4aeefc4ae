"""The limits and cross-checks that end a test as faulted."""

from shearpilot.control.drive import Drive
from shearpilot.control.gauges import Gauges
from shearpilot.control.outputs import UnsafeError
from shearpilot.control.plan import Plan
from shearpilot.core.capabilities import RigCapabilities
from shearpilot.core.signals import (
    DRIVE_POSITION,
    HORIZONTAL,
    SHEAR_FORCE,
    Reading,
)

SHEAR_TRIP = 0.98  # of the limit, so that the limit itself is not passed
NORMAL_OVERLOAD = 1.05  # the target itself may be the rig's limit
TRAVEL_MARGIN_MM = 0.02
BACKWARD_STRESS_RATIO = 0.2
RUNAWAY_MM = 0.05
LOST_GAUGE_MM = 0.1  # of drive travel, once the gauge has shown that it follows
LARGEST_JUMP_MM = 0.5  # of a gauge, beyond what the drive can explain
DEAD_LOAD_CELL_OF_BOX = 0.04


class _Follower:
    """How far the drive has gone since a sensor last changed by more than `least`."""

    def __init__(self, least: float) -> None:
        self._least = least
        self._value: float | None = None
        self._drive_mm = 0.0
        self.first = 0.0
        self.changes = 0

    def restart(self) -> None:
        self._value, self.changes = None, 0

    def unanswered_mm(self, value: float, drive_mm: float) -> float:
        if self._value is None:
            self.first = value
        if self._value is None or abs(value - self._value) > self._least:
            self.changes += 1
            self._value, self._drive_mm = value, drive_mm
        return abs(drive_mm - self._drive_mm)


class Interlocks:
    def __init__(self, plan: Plan, rig: RigCapabilities, gauges: Gauges, drive: Drive) -> None:
        self._rig, self._gauges, self._drive = rig, gauges, drive
        self._backlash_mm = plan.limits.backlash_mm
        self._dead_load_cell_mm = self._backlash_mm + DEAD_LOAD_CELL_OF_BOX * plan.box.size_mm
        self._step_mm = max(0.001, 3 * rig.sensors[DRIVE_POSITION].resolution)
        self._gauge = _Follower(max(0.01, 2 * gauges.position_resolution_mm))
        self._lost_gauge_mm = max(LOST_GAUGE_MM, 20 * gauges.position_resolution_mm)
        self._load_cell = _Follower(0.0)
        self._direction = 0
        self._start_force_n = 0.0
        self._moved = (0.0, 0.0)  # when and where the drive was last seen to move, or to have nowhere to go
        self._last_pair: tuple[float, float] | None = None

    def check_limits(self, reading: Reading) -> None:
        """Judged on the values as they came, so that no doubt about a sensor can hide an overload."""
        rig, limit_n = self._rig, self._drive.max_shear_force_n
        shear_n, normal_n, drive_mm = reading.shear_force_n, reading.normal_force_n, reading.drive_position_mm
        if shear_n is not None and abs(shear_n) >= SHEAR_TRIP * limit_n:
            raise UnsafeError(f"the shear force of {shear_n:.0f} N is at the limit of {limit_n:g} N")
        if normal_n is not None and normal_n > NORMAL_OVERLOAD * rig.max_normal_force_n:
            raise UnsafeError(
                f"the normal force of {normal_n:.0f} N is past the limit of {rig.max_normal_force_n:g} N"
            )
        if drive_mm is not None:
            travel_mm = drive_mm - self._gauges.datum.drive_shift_mm
            if not rig.min_travel_mm - TRAVEL_MARGIN_MM <= travel_mm <= rig.max_travel_mm + TRAVEL_MARGIN_MM:
                raise UnsafeError(f"the drive is outside its travel limits, at {travel_mm:.2f} mm")
        if reading.drive_alarm:
            raise UnsafeError(f"the drive reports an alarm: {reading.drive_alarm}")

    def check_motion(self, time_s: float) -> None:
        fresh = self._gauges.fresh
        drive_mm = fresh.get(DRIVE_POSITION)
        if drive_mm is None:
            return
        self._check_runaway(drive_mm)
        self._check_stall(time_s, drive_mm)
        if self._drive.direction not in (0, self._direction):
            self._direction = self._drive.direction
            self._gauge.restart()
            self._load_cell.restart()
            self._start_force_n = self._gauges.held[SHEAR_FORCE]
        self._check_force_sign()
        if (gauge_mm := fresh.get(HORIZONTAL)) is not None:
            self._check_gauge(gauge_mm, drive_mm)
        force_n = fresh.get(SHEAR_FORCE)
        if force_n is not None and self._load_cell.unanswered_mm(force_n, drive_mm) > self._dead_load_cell_mm:
            raise UnsafeError(f"the shear force is frozen at {force_n:g} N while the drive moves")

    def _check_force_sign(self) -> None:
        gauges, direction = self._gauges, self._drive.direction
        against_n = min(0.0, direction * self._start_force_n) - direction * gauges.held[SHEAR_FORCE]
        if against_n > gauges.force_n(max(5.0, BACKWARD_STRESS_RATIO * gauges.normal_stress_kpa)):
            raise UnsafeError("the shear force grows against the drive. Check the load cell's direction")

    def _check_runaway(self, drive_mm: float) -> None:
        (low_mm, high_mm), margin_mm = self._drive.allowed_mm, RUNAWAY_MM + self._step_mm
        if not low_mm - margin_mm <= drive_mm <= high_mm + margin_mm:
            raise UnsafeError(f"the drive is at {drive_mm:.2f} mm, where it was not sent")

    def _check_stall(self, time_s: float, drive_mm: float) -> None:
        move, (since_s, from_mm) = self._drive.sent, self._moved
        if (
            not move
            or abs(move.position_mm - drive_mm) <= 2 * self._step_mm
            or abs(drive_mm - from_mm) > self._step_mm
        ):
            self._moved = (time_s, drive_mm)
        elif time_s - since_s > 3 * self._rig.stale_after_s + 5 * 60 * self._step_mm / move.rate_mm_per_min:
            raise UnsafeError(f"the drive has stalled at {drive_mm:.3f} mm")

    def _check_gauge(self, gauge_mm: float, drive_mm: float) -> None:
        last, self._last_pair = self._last_pair, (gauge_mm, drive_mm)
        if last and self._drive.direction:
            jump_mm = gauge_mm - last[0]
            if abs(jump_mm) > abs(drive_mm - last[1]) + max(LARGEST_JUMP_MM, self._backlash_mm):
                raise UnsafeError(f"the horizontal gauge made an implausible jump of {jump_mm:.2f} mm")
        unanswered_mm = self._gauge.unanswered_mm(gauge_mm, drive_mm)
        if unanswered_mm > self._lost_gauge_mm + (self._backlash_mm if self._gauge.changes < 10 else 0):
            raise UnsafeError(
                f"the horizontal gauge has not followed the drive for {unanswered_mm:.2f} mm: "
                "the gauge is frozen, or the drive has stalled or slipped"
            )
        if self._drive.direction * (gauge_mm - self._gauge.first) < -LARGEST_JUMP_MM:
            raise UnsafeError("the horizontal gauge moves against the drive. Check the direction of both")
