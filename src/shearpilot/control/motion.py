"""Steady motion made of short absolute moves, so that a dead PC leaves the drive almost nowhere to go."""

import math
from typing import Protocol

from shearpilot.core.errors import UnsafeError
from shearpilot.core.signals import (
    DRIVE_POSITION,
    SHEAR_FORCE,
    Channel,
    MoveTo,
    RigCapabilities,
    StopDrive,
)
from shearpilot.messages import Message
from shearpilot.monitor.evidence import SEATED
from shearpilot.monitor.gauges import Gauges

POLLS_AHEAD = 8
MIN_TIME_AHEAD_S = 2.0
MIN_MOVE_MM = 0.004
MIN_MOVE_NEAR_THE_LIMIT_MM = 0.001
STIFFER_AFTER_A_REST = 4.0  # soil that has relaxed reloads elastically
STRESS_BAND = 0.02  # of the normal stress: within it of a target stress, the drive slows down
SLOWEST_FRACTION = 1 / 32
STEERING_PERIOD_S = 0.5
STIFFNESS_BASE_MM = 0.02
SHORTEST_RISE_TO_LIMIT_MM = 0.4  # assumed of any specimen that has not shown itself stiffer
# For a motor that is run by hand:
MIN_STILL_S, MIN_STILL_POLLS = 2.0, 3
STILL_MARGIN = 3.0  # times as long as the motor would need to show itself
MAX_UNSEEN_MM = 1.0  # under load. A gauge at the end of its stroke would never end the stage


def fastest_rate_mm_per_min(rig: RigCapabilities) -> float:
    """A faster drive would finish each short move before the next poll could extend it."""
    if rig.drive.kind == "manual":
        return rig.max_rate_mm_per_min
    return min(rig.max_rate_mm_per_min, 60 * rig.max_move_mm / 2 / rig.poll_period_s)


def rate_limit_message(rig: RigCapabilities) -> Message:
    fastest = fastest_rate_mm_per_min(rig)
    return Message("rate_limit", maximum_mm_per_min=fastest, by_polling=fastest != rig.max_rate_mm_per_min)


class Feedback(Protocol):
    held: dict[Channel, float]  # the last good values
    fresh: dict[Channel, float]  # those of the present reading

    @property
    def travel_mm(self) -> float: ...


class ShortMoves:
    """Every move of a drive, in a test or by hand. Each method gives the command needed now, if any."""

    def __init__(self, rig: RigCapabilities, gauges: Feedback, max_shear_force_n: float) -> None:
        self.max_shear_force_n = max_shear_force_n
        self.direction = 0
        self.sent: MoveTo | None = None
        self.last_move: MoveTo | None = None  # kept after a stop
        self._rig, self._gauges = rig, gauges
        self._resolution_mm = rig.sensors[DRIVE_POSITION].resolution
        self._min_move_mm = max(MIN_MOVE_MM, 4 * self._resolution_mm)
        self._time_ahead_s = max(MIN_TIME_AHEAD_S, POLLS_AHEAD * rig.poll_period_s)
        self._due_mm = 0.0  # where the steady rate would have the drive by now
        self._stiffness_n_per_mm = 0.0
        self._stiffness_from = (math.inf, 0.0)  # a position and its force
        self._set_off_mm = 0.0

    @property
    def position_mm(self) -> float:
        return self._gauges.held[DRIVE_POSITION]

    def run(self, rate_mm_per_min: float, dt_s: float, within_mm: float = math.inf) -> MoveTo | None:
        """Keep moving at a signed rate, no further than `within_mm` from here. Call it on every reading."""
        direction, rate = (1 if rate_mm_per_min > 0 else -1), abs(rate_mm_per_min)
        here_mm = self.position_mm
        if direction != self.direction:
            self.direction, self.sent, self._due_mm, dt_s = direction, None, here_mm, 0.0
        max_mm = self._longest_move_mm(direction)
        ahead_mm = min(max_mm, max(rate / 60 * self._time_ahead_s, self._min_move_mm))
        behind_mm = direction * (self._due_mm - here_mm) + rate / 60 * dt_s
        if behind_mm > ahead_mm:
            behind_mm = min(behind_mm, max(ahead_mm, 10 * self._resolution_mm))
        self._due_mm = here_mm + direction * behind_mm

        fresh = self._gauges.fresh
        if SHEAR_FORCE not in fresh or DRIVE_POSITION not in fresh:
            return None  # The move in hand runs out by itself.
        last_mm = min(within_mm, self._require_room(direction))
        move_mm = min(behind_mm + ahead_mm if behind_mm > -ahead_mm else 0.0, max_mm, last_mm)
        target_mm = here_mm + direction * move_mm
        if self.sent and self.sent.rate_mm_per_min == rate:
            gain_mm = direction * (target_mm - self.sent.position_mm)
            left_mm = direction * (self.sent.position_mm - here_mm)  # a drive may end just short of it
            nearly_there = move_mm == last_mm and gain_mm > max(
                self._resolution_mm, min(left_mm, MIN_MOVE_MM)
            )
            if gain_mm < ahead_mm / 2 and not nearly_there:
                return None
        self.sent = self.last_move = MoveTo(round(target_mm, 6), rate)
        return self.sent

    def halt(self) -> StopDrive | None:
        return self.stop() if self.direction else None

    def stop(self) -> StopDrive:
        """Even if the drive is thought to be at rest."""
        self.direction, self.sent = 0, None
        return StopDrive()

    def _longest_move_mm(self, direction: int) -> float:
        """So short that the force stays within its limit even if no reading comes before the move ends."""
        here_mm, force_n = self.position_mm, self._gauges.held[SHEAR_FORCE]
        from_mm, from_n = self._stiffness_from
        if abs(here_mm - from_mm) >= STIFFNESS_BASE_MM:
            self._stiffness_n_per_mm = abs((force_n - from_n) / (here_mm - from_mm))
            self._stiffness_from = (here_mm, force_n)
        stiffness = max(2 * self._stiffness_n_per_mm, self.max_shear_force_n / SHORTEST_RISE_TO_LIMIT_MM)
        if self.sent is None:
            self._set_off_mm = here_mm
        if abs(here_mm - self._set_off_mm) < STIFFNESS_BASE_MM:
            stiffness *= STIFFER_AFTER_A_REST
        headroom_mm = (self.max_shear_force_n - direction * force_n) / stiffness
        if headroom_mm > self._rig.max_move_mm:
            return self._rig.max_move_mm
        return min(
            self._rig.max_move_mm, max(headroom_mm, MIN_MOVE_NEAR_THE_LIMIT_MM, 4 * self._resolution_mm)
        )

    def _require_room(self, direction: int) -> float:
        if (room_mm := self.room_mm(direction)) <= 2 * self._resolution_mm:
            raise UnsafeError(Message("limit_travel_reached", at_mm=self._gauges.travel_mm))
        return room_mm

    def room_mm(self, direction: int) -> float:
        travel_mm = self._gauges.travel_mm
        return self._rig.max_travel_mm - travel_mm if direction > 0 else travel_mm - self._rig.min_travel_mm


class MotionPlanner(ShortMoves):
    """A test's motion. It can also follow a stress, or ask the operator to run the motor."""

    is_asking = False  # the operator, to start or stop the motor
    must_stop = False  # the operator has been told to stop the motor, and will need telling to run it again
    ran_on_s = 0.0  # how long the motor is newly known to have run after it should have stopped
    _gauges: Gauges

    def __init__(self, rig: RigCapabilities, gauges: Gauges, max_shear_force_n: float) -> None:
        super().__init__(rig, gauges, max_shear_force_n)
        self._rate_fraction = 0.0
        self._since_steering_s = math.inf

    def follow_stress(
        self, target_kpa: float, max_mm_per_min: float, direction: int, dt_s: float
    ) -> MoveTo | StopDrive | None:
        """Push one way, as fast as it takes to hold a shear stress. Call it on every reading."""
        self._since_steering_s += dt_s
        short_kpa = direction * (target_kpa - self._gauges.shear_stress_kpa)
        if self._since_steering_s >= STEERING_PERIOD_S or short_kpa <= 0:
            fraction = min(1.0, short_kpa / (STRESS_BAND * max(1.0, self._gauges.normal_stress_kpa)))
            # Halving in steps keeps noise from sending a new command with every reading.
            self._rate_fraction = 2.0 ** round(math.log2(fraction)) if fraction >= SLOWEST_FRACTION else 0.0
            self._since_steering_s = 0.0
        return (
            self.run(direction * self._rate_fraction * max_mm_per_min, dt_s)
            if self._rate_fraction
            else self.halt()
        )

    def next_prompt(self, time_s: float) -> Message | None:
        """What the operator must do with the motor. Call it once the step has said what it wants."""
        return None

    def follow(self, time_s: float) -> bool:
        """Call it on every reading. True once the box does as the operator was asked."""
        return False

    def take_as_done(self) -> None:
        """The operator has done as they were asked."""


class ManualMotion(MotionPlanner):
    """A motor that the operator runs. It gives prompts instead of moves, and the gauge confirms them.

    `direction` is the way that the operator was told to run, until the box is still.
    """

    def __init__(self, rig: RigCapabilities, gauges: Gauges, max_shear_force_n: float) -> None:
        super().__init__(rig, gauges, max_shear_force_n)
        self._wanted = self._asked = 0
        self._rate_mm_per_min = rig.max_rate_mm_per_min
        self._seen_mm = 0.002 + 3 * self._resolution_mm  # the minimum movement that is not noise
        self._moved = (0.0, math.nan)  # when and where the box was last seen to move
        self._unseen_mm = 0.0  # how far the motor should have gone since then
        self._is_short = False  # the move that is wanted
        self._running_n = math.inf  # a shear force, in the way that was asked, that only the motor can bring

    def run(self, rate_mm_per_min: float, dt_s: float, within_mm: float = math.inf) -> None:
        self._wanted = 1 if rate_mm_per_min > 0 else -1
        self._rate_mm_per_min, self._is_short = abs(rate_mm_per_min), within_mm < math.inf
        gauges = self._gauges
        if abs(gauges.shear_stress_kpa) > SEATED * gauges.normal_stress_kpa:  # It is not in the backlash.
            self._unseen_mm += self._rate_mm_per_min / 60 * dt_s
        if self._unseen_mm > MAX_UNSEEN_MM:
            raise UnsafeError(Message("monitor_gauge_not_following", for_mm=self._unseen_mm))
        self._require_room(self._wanted)

    def halt(self) -> None:
        self._wanted = 0

    def stop(self) -> StopDrive:
        self._wanted = 0
        return StopDrive()

    def next_prompt(self, time_s: float) -> Message | None:
        self.must_stop = self.must_stop and self.direction != 0
        if self._wanted == self.direction and not self.must_stop:
            return None
        self.is_asking, self._moved = True, (time_s, self.position_mm)
        if self.direction:
            self._asked = 0
            return Message("prompt_stop_motor")
        self._asked = self.direction = self._wanted
        gauges = self._gauges
        force_n = self._asked * gauges.held[SHEAR_FORCE]
        self._running_n = max(0.0, force_n) + SEATED * gauges.force_n(gauges.normal_stress_kpa)
        if self._is_short and force_n < 0:  # The last of a load comes off before the gauge can show it.
            self._running_n = force_n / 2
        return Message(
            "prompt_run_motor", is_forward=self.direction > 0, rate_mm_per_min=self._rate_mm_per_min
        )

    def take_as_done(self) -> None:
        self.is_asking, self._wanted, self.direction = False, self._asked, self._asked

    def follow(self, time_s: float) -> bool:
        self.ran_on_s = 0.0
        if DRIVE_POSITION not in self._gauges.fresh:
            return False
        since_s, from_mm = self._moved
        moved_mm = self.position_mm - from_mm
        if self.is_asking and self._asked:
            force_n = self._asked * self._gauges.held[SHEAR_FORCE]
            return self._asked * moved_mm > self._seen_mm or force_n > self._running_n
        if not abs(moved_mm) <= self._seen_mm:
            self._moved, self.ran_on_s = (time_s, self.position_mm), (time_s - since_s) * self.is_asking
            self._unseen_mm = 0.0
            return False
        min_s = max(MIN_STILL_S, MIN_STILL_POLLS * self._rig.poll_period_s)
        is_still = time_s - since_s > max(min_s, STILL_MARGIN * 60 * self._seen_mm / self._rate_mm_per_min)
        if is_still and not self._wanted:
            self.direction = 0
        return is_still and self.is_asking
