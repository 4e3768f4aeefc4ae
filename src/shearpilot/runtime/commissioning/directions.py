"""Move each axis a little, and see whether its sensors agree with it."""

from dataclasses import dataclass
from typing import Literal

from pydantic import computed_field

from shearpilot.core.errors import InputError
from shearpilot.core.signals import SetNormalForce
from shearpilot.devices.rig import Rig
from shearpilot.devices.schema.rig import SENSOR_CHANNELS, Role
from shearpilot.messages import Message, Quantity
from shearpilot.runtime.commissioning.connection import Look, key_of, look, settle
from shearpilot.runtime.commissioning.jogging import out_of_range, position_mm, travel

CLEAR_OF_NOISE = 5  # standard deviations, or steps of resolution
SCALE_TOLERANCE = 0.2
LAST_PART = 0.4  # of a move


@dataclass(frozen=True)
class DirectionCheck:
    role: str
    verdict: Literal["right", "wrong", "unknown"]
    message: Message

    @computed_field  # type: ignore[prop-decorator]
    @property
    def code(self) -> str:
        return self.message.code


async def try_directions(rig: Rig, distance_mm: float | None, extra_n: float | None) -> list[DirectionCheck]:
    """The extra load stays on for the move, so that friction shows the load cell's direction."""
    if not extra_n:
        return await _try_shear_axis(rig, distance_mm)
    held_n = max(0.0, await rig.normal_set_point_n())
    if problem := out_of_range(extra_n, 0, rig.setup.file.limits.max_normal_force_n - held_n, "N"):
        raise InputError(Message("text_at", place=Message("bench_load_to_add"), message=problem))
    before = await look(rig)
    try:
        await rig.apply(SetNormalForce(held_n + extra_n))
        await settle(rig)
        after = await look(rig)
        return [
            *_compare(rig, Role.NORMAL_FORCE, before, after, extra_n, to_scale=True),
            *_compare(rig, Role.VERTICAL_GAUGE, before, after, extra_n, to_scale=False),
            *await _try_shear_axis(rig, distance_mm),
        ]
    finally:
        await rig.apply(SetNormalForce(held_n))


async def _try_shear_axis(rig: Rig, distance_mm: float | None) -> list[DirectionCheck]:
    """There and back."""
    if not distance_mm:
        return []
    before, start_mm = await look(rig), await position_mm(rig)
    await travel(rig, start_mm + (1 - LAST_PART) * distance_mm)
    nearly = await look(rig)
    await travel(rig, start_mm + distance_mm)
    after = await look(rig)
    await travel(rig, start_mm)
    # A relay-switched motor went by the gauge, so the gauge cannot confirm its direction.
    role = Role.SHEAR_DRIVE if rig.setup.drive else Role.HORIZONTAL_GAUGE
    advice = Message(
        "bench_direction_of_drive",
        distance_mm=abs(distance_mm),
        forwards=distance_mm > 0,
        role=role,
        part=Message("sensor_role", role=role),
        is_relay_switched=not rig.setup.drive,
    )
    return [
        DirectionCheck(Role.SHEAR_DRIVE, "unknown", advice),
        *(
            _allowing_for_backlash(rig, check, (before, nearly, after), distance_mm)
            for check in _compare(rig, Role.HORIZONTAL_GAUGE, before, after, distance_mm, to_scale=True)
        ),
        *_compare(rig, Role.SHEAR_FORCE, before, after, distance_mm, to_scale=False),
    ]


def _allowing_for_backlash(
    rig: Rig, check: DirectionCheck, looks: tuple[Look, Look, Look], distance_mm: float
) -> DirectionCheck:
    """A gauge that fell short is judged by the last part of the move, when the box may have been taken up."""
    key, sensor = key_of(rig.setup, check.role), rig.setup.sensors[check.role]
    if check.code != "bench_direction_off_scale" or key not in looks[1].means:
        return check
    start_mm, nearly_mm, end_mm = (each.means[key].value for each in looks)
    moved_mm, noise_mm = end_mm - start_mm, max(looks[0].means[key].scatter, sensor.resolution)
    if abs(moved_mm) > abs(distance_mm):
        return check
    last_mm = LAST_PART * distance_mm
    if abs(end_mm - nearly_mm - last_mm) <= SCALE_TOLERANCE * abs(last_mm) + noise_mm:
        backlash_mm = abs(distance_mm - moved_mm)
        message = Message("bench_direction_right_after_backlash", moved_mm=moved_mm, backlash_mm=backlash_mm)
        return DirectionCheck(check.role, "right", message)
    if abs(nearly_mm - start_mm) < 2 * noise_mm:
        return DirectionCheck(
            check.role, "unknown", Message("bench_direction_mostly_backlash", moved_mm=moved_mm)
        )
    return check


def _compare(
    rig: Rig, role: Role, before: Look, after: Look, expected: float, *, to_scale: bool
) -> list[DirectionCheck]:
    """Each sensor that takes part in the role. Load cells that are summed each take only a part."""
    parts = [name for name, sensor in rig.setup.sensors.items() if sensor.channel is SENSOR_CHANNELS[role]]
    to_scale = to_scale and (len(parts) == 1 or role.unit == "mm")
    return [_judge(rig, name, before, after, expected, to_scale) for name in parts]


def _judge(rig: Rig, role: str, before: Look, after: Look, expected: float, to_scale: bool) -> DirectionCheck:
    key, sensor = key_of(rig.setup, role), rig.setup.sensors[role]
    if key not in before.means or key not in after.means:
        return DirectionCheck(role, "wrong", Message("bench_direction_unsteady"))
    first, second = before.means[key], after.means[key]
    change = second.value - first.value
    noise = max(first.scatter, second.scatter, sensor.resolution)
    if not sensor.calibrated:
        message = Message("bench_direction_not_calibrated", raw_change=second.raw - first.raw)
        return DirectionCheck(role, "unknown", message)
    if abs(change) < CLEAR_OF_NOISE * noise:
        if to_scale and abs(expected) > 2 * CLEAR_OF_NOISE * noise:
            return DirectionCheck(role, "wrong", Message("bench_direction_unchanged"))
        return DirectionCheck(role, "unknown", Message("bench_direction_hardly_changed"))
    seen = Quantity(change, sensor.unit)
    if change * expected < 0:
        return DirectionCheck(
            role, "wrong", Message("bench_direction_reversed", change=seen, table=sensor.key)
        )
    if to_scale and abs(change / expected - 1) > SCALE_TOLERANCE:
        asked, is_gauge = Quantity(expected, sensor.unit), sensor.unit == "mm"
        message = Message("bench_direction_off_scale", change=seen, expected=asked, is_gauge=is_gauge)
        return DirectionCheck(role, "wrong", message)
    return DirectionCheck(role, "right", Message("bench_direction_right", change=seen))
