"""Move the drive by hand, in short steps and under the same limits as a test."""

import math
from collections.abc import Callable

from shearpilot.core.errors import InputError, RigError
from shearpilot.core.signals import Channel, MoveTo, Reading, StopDrive
from shearpilot.devices.rig import Rig
from shearpilot.devices.schema.rig import Role
from shearpilot.devices.setup import RigSetup
from shearpilot.service.commissioning.session import next_reading

USUAL_RATE_MM_PER_MIN = 2.0
STALLED_AFTER_S = 3.0
FORCE_SLACK = 0.02  # of the limit: noise must not stop a drive that is backing off an overload


def require_within(flag: str, value: float | None, low: float, high: float, unit: str) -> None:
    if value is not None and not low <= value <= high:
        raise InputError(f"{flag}: {value:g} {unit} is outside this rig's range, {low:g} to {high:g} {unit}.")


def require_force_limit(setup: RigSetup) -> None:
    if not setup.sensors[Role.SHEAR_FORCE].calibrated:
        raise InputError(
            "The drive cannot be moved yet: the force limit means nothing until the load cell is calibrated. "
            "Run `shearpilot calibrate shear_force` first."
        )


def require_actuator(setup: RigSetup, flag: str) -> None:
    if setup.load is None:
        raise InputError(f"{flag}: this rig has dead weights, so change the load by hand.")


async def position_mm(rig: Rig) -> float:
    return _safe_values(rig, await rig.read())[0]


async def travel(
    rig: Rig,
    goal_mm: float,
    rate_mm_per_min: float | None = None,
    max_force_n: float | None = None,
    tell: Callable[[str], None] | None = None,
) -> None:
    """Ends with the drive stopped. A drive that is over a limit may only back away from it."""
    limits = rig.setup.file.limits
    rate = rate_mm_per_min or min(USUAL_RATE_MM_PER_MIN, limits.max_rate_mm_per_min)
    limit_n = max_force_n or limits.max_shear_force_n
    reading = await rig.read()
    here_mm, force_n = _safe_values(rig, reading)
    low_mm, high_mm = min(limits.min_travel_mm, here_mm), max(limits.max_travel_mm, here_mm)
    require_within("The target", goal_mm, low_mm, high_mm, "mm")
    if tell:
        tell(f"Moving from {here_mm:z.3f} to {goal_mm:z.3f} mm at {rate:g} mm/min. Ctrl+C stops.")
    direction = math.copysign(1, goal_mm - here_mm)
    near_mm = 0.001 + 2 * rig.setup.capabilities().sensors[Channel.DRIVE_POSITION].resolution
    patience_s = STALLED_AFTER_S * rig.setup.speed + 60 * 2 * near_mm / rate
    sent_mm, least_force_n = here_mm, abs(force_n)
    progress_mm, progress_s = here_mm, reading.time_s
    try:
        while abs(goal_mm - here_mm) > near_mm or sent_mm != goal_mm:
            least_force_n = min(least_force_n, abs(force_n))
            backing_off = force_n * direction < 0 and abs(force_n) < least_force_n + FORCE_SLACK * limit_n
            if abs(force_n) > limit_n and not backing_off:
                raise RigError(
                    f"Stopped at {here_mm:.3f} mm: the force is {force_n:.0f} N, over {limit_n:g} N."
                )
            if (
                direction * (here_mm - sent_mm) > 10 * near_mm
                or direction * (progress_mm - here_mm) > 10 * near_mm
            ):
                raise RigError(
                    f"Stopped: the drive went past its target or the wrong way ({here_mm:.3f} mm, sent to "
                    f"{sent_mm:.3f} mm). Check the scale of its position in the profile."
                )
            if direction * (here_mm - progress_mm) > near_mm:
                progress_mm, progress_s = here_mm, reading.time_s
            elif reading.time_s - progress_s > patience_s:
                raise RigError(
                    f"Stopped: the drive has stalled at {here_mm:.3f} mm. Check that it is enabled."
                )
            if sent_mm != goal_mm and abs(sent_mm - here_mm) < max(limits.max_move_mm / 2, near_mm):
                is_last = abs(goal_mm - here_mm) <= limits.max_move_mm
                sent_mm = goal_mm if is_last else here_mm + direction * limits.max_move_mm
                await rig.apply(MoveTo(sent_mm, rate))
            reading = await next_reading(rig)
            here_mm, force_n = _safe_values(rig, reading)
    finally:
        await rig.apply(StopDrive())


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
