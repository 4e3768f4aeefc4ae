"""Load a frame that has no specimen, a little at a time, and keep all that its sensors read."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from shearpilot.core.errors import RigError
from shearpilot.core.signals import (
    DRIVE_POSITION,
    HORIZONTAL,
    NORMAL_FORCE,
    SHEAR_FORCE,
    Channel,
    Reading,
    SetNormalForce,
)
from shearpilot.devices.rig import Rig
from shearpilot.messages import Message
from shearpilot.runtime.commissioning.connection import next_reading
from shearpilot.runtime.commissioning.jogging import position_mm, travel, within_travel
from shearpilot.runtime.commissioning.seating import CREEPING_MM_PER_MIN, MIN_LOAD_N
from shearpilot.soil.curve import Array

# The stiffest frames take about 20 kN for a mm, so a move of this length adds 400 N at the most.
LONGEST_MOVE_MM = 0.02
FASTEST_MM_PER_MIN, SLOWEST_MM_PER_MIN = 1.0, 0.001
STEP_TIME_S = 4.0  # for each step of force, so that a load cell that is a second late costs a quarter of it
LATE_S, MEAN_S = 2.0, 1.5  # to wait for slow and filtered sensors, and then to average them
MIN_READINGS, MAX_MISSED = 4, 20
LOAD_WAITS, LOAD_WAIT_S, STEADY_FRACTION = 20, 4.0, 0.005
RELEASES, LONGEST_RELEASE_MM = 8, 5.0
LEFT_ON = 0.02  # of the force limit: on a very stiff frame, one step of the motor may give this much

GAUGE_SEES_FRAME = 0.25  # of the drive's travel under load

Means = dict[Channel, float]


@dataclass(frozen=True)
class Stretch:
    """The force on a steel dummy as the frame's stretch shows it, which needs no load cell."""

    mm_per_n: float
    uses_gauge: bool  # The gauge shows only the box, so travel that it sees too stretches nothing.

    @classmethod
    def between(cls, high: Means, low: Means) -> "Stretch":
        drive_mm = abs(high[DRIVE_POSITION] - low[DRIVE_POSITION])
        box_mm = abs(high.get(HORIZONTAL, 0.0) - low.get(HORIZONTAL, 0.0))
        uses_gauge = HORIZONTAL in high and box_mm < GAUGE_SEES_FRAME * drive_mm
        stretch_mm = drive_mm - box_mm if uses_gauge else drive_mm
        return cls(stretch_mm / max(high[SHEAR_FORCE] - low[SHEAR_FORCE], MIN_LOAD_N), uses_gauge)

    def pulled_mm(self, before: Reading, now: Reading) -> float:
        if before.drive_position_mm is None or now.drive_position_mm is None:
            return math.inf
        drive_mm = before.drive_position_mm - now.drive_position_mm
        if self.uses_gauge and before.horizontal_mm is not None and now.horizontal_mm is not None:
            return drive_mm - max(0.0, before.horizontal_mm - now.horizontal_mm)
        return drive_mm


class NotAsExpectedError(RigError):
    """What is in the box is not what the check needs. The rig itself is well, and may be unloaded."""


class FrameLoader:
    """It only moves through `travel`, with a force limit of its own that is far below the rig's."""

    def __init__(self, rig: Rig, max_force_n: float) -> None:
        self.rig, self._max_force_n = rig, max_force_n
        self.sensors = rig.setup.capabilities().sensors
        self.readings: list[Reading] = []
        self.zero_n = 0.0  # what the shear load cell read before any load
        self.mm_per_n: float | None = None  # of the drive's travel, once some has been seen under load
        self.unloaded_at_mm = -math.inf  # A push is off by here, whatever the load cell says.

    def values(self, channel: Channel, since: int = 0) -> Array:
        return np.array([v for r in self.readings[since:] if (v := getattr(r, channel)) is not None])

    async def watch(self, duration_s: float, count: int = MIN_READINGS) -> list[Reading]:
        """Whole readings, over at least this time."""
        seen: list[Reading] = []
        missed = 0
        while len(seen) < count or seen[-1].time_s - seen[0].time_s < duration_s:
            reading = await next_reading(self.rig)
            if reading.drive_alarm:
                raise RigError(Message("bench_stopped_by_alarm", alarm=reading.drive_alarm))
            if not reading.problems:
                seen.append(reading)
            elif (missed := missed + 1) > MAX_MISSED:
                raise RigError(Message("bench_stopped", cause=next(iter(reading.problems.values()))))
        self.readings += seen
        return seen

    async def at_rest(self, after_s: float = LATE_S) -> Means:
        """The shear force is from its zero."""
        await self.watch(after_s, count=1)
        seen = await self.watch(MEAN_S)
        means = {channel: float(np.mean([getattr(r, channel) for r in seen])) for channel in self.sensors}
        means[SHEAR_FORCE] -= self.zero_n
        return means

    async def set_normal_force(self, force_n: float) -> Means:
        """Gives the readings once the load is steady. With no load cell, the force is the set point."""
        await self.rig.apply(SetNormalForce(force_n))
        now = await self.at_rest(LOAD_WAIT_S)
        for _ in range(LOAD_WAITS):
            before, now = now, await self.at_rest(LOAD_WAIT_S)
            if NORMAL_FORCE not in now:
                return now | {NORMAL_FORCE: force_n}
            steady_n = max(STEADY_FRACTION * force_n, 2 * self.sensors[NORMAL_FORCE].resolution, MIN_LOAD_N)
            if abs(now[NORMAL_FORCE] - before[NORMAL_FORCE]) <= steady_n:
                break
        return now

    async def move(
        self,
        by_mm: float,
        rate_mm_per_min: float,
        until: Callable[[Reading], bool],
        change_n: float = math.inf,
    ) -> bool:
        """No further than the travel limits allow. Says whether `until` ended it.

        However late a reading is, no single move changes the force by much more than `change_n`.
        """

        def is_done(reading: Reading) -> bool:
            self.readings.append(reading)
            return until(reading)

        setup = self.rig.setup
        here_mm = await position_mm(self.rig)
        goal_mm = within_travel(setup, here_mm, here_mm + by_mm)
        rate = min(rate_mm_per_min, setup.file.limits.max_rate_mm_per_min)
        if setup.drive is None:  # A relay-switched motor has its own rate, and no short moves.
            return await travel(self.rig, goal_mm, None, self._max_force_n, until=is_done)
        longest_mm = min(LONGEST_MOVE_MM, abs(change_n) * (self.mm_per_n or math.inf))
        longest_mm = max(longest_mm, 8 * setup.drive_resolution_mm)
        return await travel(self.rig, goal_mm, rate, self._max_force_n, until=is_done, max_move_mm=longest_mm)

    def force_n(self, reading: Reading) -> float:
        """A reading with no force passes for none here, and `travel` then stops for it."""
        return 0.0 if reading.shear_force_n is None else reading.shear_force_n - self.zero_n

    async def shear_to(
        self,
        from_n: float,
        to_n: float,
        within_mm: float,
        box_may_move_mm: float,
        stretch: Stretch | None = None,
    ) -> bool:
        """Says whether the force was reached, before the drive or the box had gone that far.

        With `stretch`, a pull also ends where it would reach the force limit if there were no backlash.
        Until the load cell has shown tension, that is half the limit.
        """
        max_pull_n = self._max_force_n if from_n < 0 else self._max_force_n / 2
        way, first = math.copysign(1, to_n - from_n), self.readings[-1]
        box_mm = first.horizontal_mm if HORIZONTAL in self.sensors else None
        is_reached = False

        def is_done(reading: Reading) -> bool:
            nonlocal is_reached
            if reading.shear_force_n is None:
                return False
            if way * (self.force_n(reading) - from_n) < -abs(to_n - from_n):
                raise RigError(Message("frame_force_against_drive"))
            is_reached = way * (self.force_n(reading) - to_n) >= 0
            if stretch and stretch.pulled_mm(first, reading) > (from_n + max_pull_n) * stretch.mm_per_n:
                return True
            if box_mm is None or reading.horizontal_mm is None:
                return is_reached
            return is_reached or abs(reading.horizontal_mm - box_mm) > box_may_move_mm

        if from_n * to_n <= 0:  # through the backlash
            await self.move(way * within_mm, CREEPING_MM_PER_MIN, is_done)
        else:
            await self.move(way * within_mm, self._rate_for(to_n - from_n), is_done, (to_n - from_n) / 2)
        return is_reached

    async def release(self, friction_n: float = 0.0) -> None:
        """Each try may overshoot, and the next is then slower. A rigid frame cannot shed its friction."""
        now = await self.at_rest()
        for _ in range(RELEASES):
            if abs(force_n := now[SHEAR_FORCE]) <= self.unloaded_n:
                return
            way = -math.copysign(1, force_n)

            def is_off(reading: Reading, way: float = way) -> bool:
                return (
                    reading.shear_force_n is not None and way * self.force_n(reading) > -self.unloaded_n / 2
                )

            room_mm = max(0.0, await position_mm(self.rig) - self.unloaded_at_mm) if way < 0 else math.inf
            by_mm = way * min(LONGEST_RELEASE_MM, room_mm)
            await self.move(by_mm, self._rate_for(force_n / 2), is_off, force_n / 4)
            before, now = now, await self.at_rest()
            if now[SHEAR_FORCE] * force_n < 0:
                self.take_stiffness(before, now)
        if abs(now[SHEAR_FORCE]) > max(self.unloaded_n, LEFT_ON * self._max_force_n) + friction_n:
            raise RigError(Message("frame_not_released", force_n=now[SHEAR_FORCE]))

    def take_stiffness(self, before: Means, now: Means) -> None:
        if abs(change_n := now[SHEAR_FORCE] - before[SHEAR_FORCE]) > 5 * self.unloaded_n:
            self.mm_per_n = abs((now[DRIVE_POSITION] - before[DRIVE_POSITION]) / change_n) or None

    @property
    def unloaded_n(self) -> float:
        return max(MIN_LOAD_N, 0.002 * self._max_force_n, 2 * self.sensors[SHEAR_FORCE].resolution)

    def _rate_for(self, change_n: float) -> float:
        if self.mm_per_n is None:
            return CREEPING_MM_PER_MIN / 2
        rate = 60 * abs(change_n) * self.mm_per_n / STEP_TIME_S
        return min(max(rate, SLOWEST_MM_PER_MIN), FASTEST_MM_PER_MIN)
