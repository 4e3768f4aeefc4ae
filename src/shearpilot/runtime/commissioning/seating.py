"""Bring the drive up to the box before a test, and take every load off the specimen after one."""

import math
from collections.abc import Callable

from shearpilot.control.normal_load import mass_to_hang_kg
from shearpilot.core.errors import RigError
from shearpilot.core.signals import Channel, Reading, SetNormalForce
from shearpilot.devices.rig import Rig
from shearpilot.messages import Message
from shearpilot.runtime.commissioning.connection import look, settle
from shearpilot.runtime.commissioning.jogging import ForceLimitError, position_mm, travel, within_travel

CREEPING_MM_PER_MIN = 0.5
CONTACT_N, CONTACT_MM, LONGEST_BACKLASH_MM = 5.0, 0.02, 5.0
UNLOADED_FRACTION, MIN_LOAD_N = (
    0.001,
    3.0,
)  # under that fraction of the limit, or that force, there is no load
LONGEST_RELEASE_MM = 2.0
SETTLINGS = 12
NORMAL_LOAD_LEFT = 0.02  # of the rig's limit


async def seat(rig: Rig, contact_n: float | None) -> Message:
    """Forwards until the load cell or the gauge feels the box, and then back until the force is off."""
    before, here_mm = (await look(rig)).means, await position_mm(rig)
    if (free := before.get(Channel.SHEAR_FORCE)) is None:
        raise RigError(Message("bench_load_cell_unsteady"))
    gauge = before.get(Channel.HORIZONTAL) if rig.setup.is_calibrated(Channel.HORIZONTAL) else None
    step_n = contact_n or max(CONTACT_N, 6 * free.scatter)

    def touches(reading: Reading) -> bool:
        has_moved = (
            gauge and reading.horizontal_mm is not None and reading.horizontal_mm - gauge.value > CONTACT_MM
        )
        return bool(has_moved) or _force_n(reading) - free.value > step_n

    goal_mm = within_travel(rig.setup, here_mm, here_mm + LONGEST_BACKLASH_MM)
    if not await travel(rig, goal_mm, _creeping(rig), until=touches):
        raise RigError(Message("bench_no_contact", within_mm=goal_mm - here_mm))
    if _force_n(await rig.read()) - free.value > step_n / 4:
        await travel(rig, here_mm, _creeping(rig), until=lambda r: _force_n(r) - free.value < step_n / 4)
    return Message("bench_seated", at_mm=await position_mm(rig))


async def unload(
    rig: Rig, zero_mm: float | None, tell: Callable[[Message], None], normal_force_n: float | None = None
) -> Message:
    """`normal_force_n` is what the last test left on, for a rig that cannot measure it."""
    here_mm = await position_mm(rig)
    zero_mm = within_travel(rig.setup, here_mm, zero_mm or 0.0)
    tell(Message("bench_releasing"))
    await _release(rig)
    tell(Message("bench_returning"))
    try:
        await travel(rig, zero_mm)
        is_back = True
    except ForceLimitError:  # The specimen is too strong for it while the normal load is on.
        await _release(rig)
        is_back = False
    left_n = _normal_force_n(rig, await rig.read())
    if weights := rig.setup.capabilities().dead_weights:
        mass_kg = mass_to_hang_kg(left_n or normal_force_n or 0.0, weights)
        return Message(
            "bench_take_weights_off", mass_kg=mass_kg if mass_kg >= 0.05 else None, is_back=is_back
        )
    tell(Message("bench_removing_normal_load"))
    await rig.apply(SetNormalForce(0.0))
    await wait_until_unloaded(rig)
    if not is_back:
        await travel(rig, zero_mm)
    await _release(rig)
    return Message("bench_unloaded")


async def _release(rig: Rig) -> None:
    force_n = _force_n(await rig.read())
    if abs(force_n) > max(MIN_LOAD_N, UNLOADED_FRACTION * rig.setup.file.limits.max_shear_force_n):
        way, here_mm = -math.copysign(1, force_n), await position_mm(rig)
        goal_mm = within_travel(rig.setup, here_mm, here_mm + way * LONGEST_RELEASE_MM)
        await travel(
            rig, goal_mm, _creeping(rig), until=lambda reading: way * _force_n(reading) > -MIN_LOAD_N
        )


async def wait_until_unloaded(rig: Rig) -> None:
    for _ in range(SETTLINGS):
        await settle(rig)
        left_n = _normal_force_n(rig, await rig.read()) or 0.0
        if left_n <= NORMAL_LOAD_LEFT * rig.setup.file.limits.max_normal_force_n:
            return
    raise RigError(Message("bench_normal_load_left", left_n=left_n))


def _creeping(rig: Rig) -> float:
    return min(CREEPING_MM_PER_MIN, rig.setup.file.limits.max_rate_mm_per_min)


def _force_n(reading: Reading) -> float:
    return reading.shear_force_n or 0.0


def _normal_force_n(rig: Rig, reading: Reading) -> float | None:
    return reading.normal_force_n if rig.setup.is_calibrated(Channel.NORMAL_FORCE) else None
