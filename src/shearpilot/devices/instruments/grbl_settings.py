"""The settings that a Grbl or FluidNC board must have, and how to fix those that differ."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

from shearpilot.core.errors import RigError
from shearpilot.devices.schema.boards import GrblAxis

IDLE_DELAY, STATUS_MASK, INCHES, HARD_LIMITS = 1, 10, 13, 21
STEPS, MAX_RATE, ACCELERATION = 100, 110, 120  # of the X axis; Y and Z follow
NEVER_RELEASE = 255
MAX_BRAKING_S = 0.5
FLUIDNC_IDLE_DELAY = "$/stepping/idle_ms"
_SETTING = re.compile(rb"\$(\d{1,3}|/stepping/idle_ms)=(\d{1,9}(?:\.\d{1,9})?)")


@dataclass(frozen=True)
class _Fix:
    number: int
    config_key: str | None  # where FluidNC keeps it, if in its config file
    value: int
    problem: str


def parse_settings(listing: bytes) -> dict[int, float]:
    return {
        int(key) if key.isdigit() else IDLE_DELAY: float(value) for key, value in _SETTING.findall(listing)
    }


def check_settings(settings: dict[int, float], axis: GrblAxis, max_feed: float, *, is_fluidnc: bool) -> None:
    """One error names them all, since each try may mean a walk to the frame."""
    needed = {STATUS_MASK, HARD_LIMITS, STEPS + axis.index, MAX_RATE + axis.index}
    if is_fluidnc and not needed <= settings.keys():
        raise RigError("this FluidNC does not list its settings. Update it to 3.7.13 or later")
    if not is_fluidnc and not needed | {IDLE_DELAY, INCHES} <= settings.keys():
        raise RigError("its list of settings is incomplete. Check the cable")
    sentences = []
    for fix in _fixes(settings, axis, max_feed):
        if is_fluidnc and fix.config_key:
            value = "true" if fix.number == HARD_LIMITS else fix.value
            remedy = f"Set {fix.config_key} to {value} in its config file"
        else:
            remedy = f"Send it ${fix.number}={fix.value}"
        sentences.append(f"${fix.number} is {settings[fix.number]:g}, {fix.problem}. {remedy}")
    if sentences:
        raise RigError(". ".join(sentences))


def _fixes(settings: dict[int, float], axis: GrblAxis, max_feed: float) -> Iterator[_Fix]:
    steps, rate, acceleration = (number + axis.index for number in (STEPS, MAX_RATE, ACCELERATION))
    section = f"axes/{axis.axis.lower()}"
    if not int(settings[STATUS_MASK]) & 1:
        yield _Fix(STATUS_MASK, None, 1, "so it reports work positions")
    if settings.get(INCHES):
        yield _Fix(INCHES, None, 0, "so it reports inches")
    if settings[steps] * axis.step < 1 - 1e-9:
        problem = "which is coarser than the profile's step, so the motor's driver needs more microsteps"
        yield _Fix(steps, f"{section}/steps_per_mm", math.ceil(1 / axis.step - 1e-9), problem)
    if settings[rate] < max_feed * (1 - 1e-6):
        problem = "which is too slow for limits.max_rate_mm_per_min"
        yield _Fix(rate, f"{section}/max_rate_mm_per_min", math.ceil(max_feed - 1e-6), problem)
    min_acceleration = max_feed / 60 / MAX_BRAKING_S
    if settings.get(acceleration, math.inf) < min_acceleration:
        problem = f"so a stop from limits.max_rate_mm_per_min takes over {MAX_BRAKING_S:g} s"
        yield _Fix(acceleration, f"{section}/acceleration_mm_per_sec2", math.ceil(min_acceleration), problem)
    if settings.get(IDLE_DELAY, NEVER_RELEASE) != NEVER_RELEASE:
        yield _Fix(IDLE_DELAY, "stepping/idle_ms", NEVER_RELEASE, "so the motor is released after each move")
    if not int(settings[HARD_LIMITS]) & 1:
        yield _Fix(
            HARD_LIMITS, f"{section}/motor0/hard_limits", 1, "so a limit switch does not stop the motor"
        )
