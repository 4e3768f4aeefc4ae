"""Move the drive by hand, in short steps and under the same limits as a test."""

import math
from collections.abc import Callable

from shearpilot.core.errors import InputError, RigError
from shearpilot.core.signals import Channel, MoveTo, Reading, StopDrive
from shearpilot.devices.rig import Rig
from shearpilot.devices.schema.rig import Role
from shearpilot.devices.setup import RigSetup
from shearpilot.supervisor.commissioning.connection import next_reading

USUAL_RATE_MM_PER_MIN = 2.0
STALLED_AFTER_S = 3.0
FORCE_SLACK = 0.02  # of the limit: noise must not stop a drive that is backing off an overload


class ForceLimitError(RigError):
    pass


def require_within(flag: str, value: float | None, low: float, high: float, unit: str) -> None:
    if value is not None and not low <= value <= high:
        raise InputError(f"{flag}: {value:g} {unit} is outside this rig's range, {low:g} to {high:g} {unit}.")


def require_force_limit(setup: RigSetup) -> None:
    if not setup.sensors[Role.SHEAR_FORCE].calibrated:
        raise InputError(
            "The drive cannot be moved yet: the force limit means nothing until the load cell is calibrated. "
            "Calibrate it first (`shearpilot calibrate shear_force`)."
        )


def require_actuator(setup: RigSetup, flag: str) -> None:
    if setup.load is None:
        raise InputError(f"{flag}: this rig has dead weights, so change the load by hand.")


async def position_mm(rig: Rig) -> float:
    return _safe_values(rig, await rig.read())[0]


def within_travel(setup: RigSetup, here_mm: float, goal_mm: float) -> float:
    limits = setup.file.limits
    return min(max(goal_mm, min(limits.min_travel_mm, here_mm)), max(limits.max_travel_mm, here_mm))


async def travel(
    rig: Rig,
    goal_mm: float,
    rate_mm_per_min: float | None = None,
    max_force_n: float | None = None,
    tell: Callable[[str], None] | None = None,
    until: Callable[[Reading], bool] = lambda reading: False,
) -> bool:
    """Ends with the drive stopped, and says whether `until` did that. Over a limit, it may only back away."""
    limits = rig.setup.file.limits
    rate = rate_mm_per_min or min(USUAL_RATE_MM_PER_MIN, limits.max_rate_mm_per_min)
    reading = await rig.read()
    here_mm, force_n = _safe_values(rig, reading)
    low_mm, high_mm = min(limits.min_travel_mm, here_mm), max(limits.max_travel_mm, here_mm)
    require_within("The target", goal_mm, low_mm, high_mm, "mm")
    if tell:
        tell(f"Moving from {here_mm:z.3f} to {goal_mm:z.3f} mm at {rate:g} mm/min. Ctrl+C stops.")
    direction = math.copysign(1, goal_mm - here_mm)
    force = _ForceGuard(max_force_n or limits.max_shear_force_n, direction)
    motion = _MotionGuard(rig.setup, rate, direction, here_mm, reading.time_s)
    sent_mm = here_mm
    try:
        while abs(goal_mm - here_mm) > motion.near_mm or sent_mm != goal_mm:
            if until(reading):
                return True
            force.check(force_n, here_mm)
            motion.check(here_mm, sent_mm, reading.time_s)
            if sent_mm != goal_mm and abs(sent_mm - here_mm) < max(limits.max_move_mm / 2, motion.near_mm):
                is_last = abs(goal_mm - here_mm) <= limits.max_move_mm
                sent_mm = goal_mm if is_last else here_mm + direction * limits.max_move_mm
                await rig.apply(MoveTo(sent_mm, rate))
            reading = await next_reading(rig)
            here_mm, force_n = _safe_values(rig, reading)
    finally:
        await rig.apply(StopDrive())
    return False


class _ForceGuard:
    def __init__(self, limit_n: float, direction: float) -> None:
        self._limit_n, self._direction = limit_n, direction
        self._least_n = math.inf

    def check(self, force_n: float, here_mm: float) -> None:
        self._least_n = min(self._least_n, abs(force_n))
        easing = force_n * self._direction < 0 and abs(force_n) < self._least_n + FORCE_SLACK * self._limit_n
        if abs(force_n) > self._limit_n and not easing:
            raise ForceLimitError(
                f"Stopped at {here_mm:.3f} mm: the force is {force_n:.0f} N, over {self._limit_n:g} N."
            )


class _MotionGuard:
    """Each step starts from the reported position, so a wrong scale would make the drive run away."""

    def __init__(
        self, setup: RigSetup, rate: float, direction: float, start_mm: float, start_s: float
    ) -> None:
        gearing = setup.drive.gearing
        self.near_mm = 0.001 + 2 * gearing.resolution_mm
        self._mm_per_s = gearing.speed_for(rate) * gearing.mm_per_min_per_speed / 60
        self._patience_s = STALLED_AFTER_S * setup.speed + 2 * self.near_mm / self._mm_per_s
        self._direction, self._start_mm, self._start_s = direction, start_mm, start_s
        self._gone_mm, self._gone_s = 0.0, start_s

    def check(self, here_mm: float, sent_mm: float, time_s: float) -> None:
        gone_mm, slack_mm = self._direction * (here_mm - self._start_mm), 10 * self.near_mm
        # The distance is an earlier reading's, since a value is taken some time after its poll began.
        too_fast = self._gone_mm > 1.5 * self._mm_per_s * (time_s - self._start_s) + slack_mm
        if too_fast or not -slack_mm < gone_mm < abs(sent_mm - self._start_mm) + slack_mm:
            raise RigError(
                f"Stopped: the drive's position ({here_mm:.3f} mm) does not follow its commands. "
                "Check the scale and sign of its position in the profile."
            )
        if gone_mm > self._gone_mm + self.near_mm:
            self._gone_mm, self._gone_s = gone_mm, time_s
        elif time_s - self._gone_s > self._patience_s:
            raise RigError(f"Stopped: the drive has stalled at {here_mm:.3f} mm. Check that it is enabled.")


def _safe_values(rig: Rig, reading: Reading) -> tuple[float, float]:
    if reading.drive_alarm:
        raise RigError(f"Stopped: the drive reports: {reading.drive_alarm}.")
    if reading.drive_position_mm is None or reading.shear_force_n is None:
        problem = reading.problems.get(Channel.DRIVE_POSITION) or reading.problems[Channel.SHEAR_FORCE]
        raise RigError(f"Stopped: {problem}.")
    cell = rig.setup.capabilities().sensors[Channel.SHEAR_FORCE]
    if not cell.low <= reading.shear_force_n <= cell.high:
        raise RigError(f"Stopped: a shear force of {reading.shear_force_n:.0f} N is implausible.")
    return reading.drive_position_mm, reading.shear_force_n
