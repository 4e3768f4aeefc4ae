"""Move each axis a little, and see whether its sensors agree with it."""

from dataclasses import dataclass
from typing import Literal

from shearpilot.core.signals import SetNormalForce
from shearpilot.devices.rig import Rig
from shearpilot.devices.schema.rig import SENSOR_CHANNELS, Role
from shearpilot.runtime.commissioning.connection import Look, key_of, look, settle
from shearpilot.runtime.commissioning.jogging import position_mm, require_within, travel

CLEAR_OF_NOISE = 5  # standard deviations, or steps of resolution
SCALE_TOLERANCE = 0.2


@dataclass(frozen=True)
class DirectionCheck:
    role: str
    verdict: Literal["right", "wrong", "unknown"]
    message: str


async def try_directions(rig: Rig, distance_mm: float | None, extra_n: float | None) -> list[DirectionCheck]:
    """The extra load stays on for the move, so that friction shows the load cell's direction."""
    if not extra_n:
        return await _try_shear_axis(rig, distance_mm)
    held_n = max(0.0, await rig.normal_set_point_n())
    require_within("The load to add", extra_n, 0, rig.setup.file.limits.max_normal_force_n - held_n, "N")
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
    await travel(rig, start_mm + distance_mm)
    after = await look(rig)
    await travel(rig, start_mm)
    way = "forwards" if distance_mm > 0 else "backwards"
    advice = f"went {abs(distance_mm):g} mm and came back. If the box did not go {way} first, change reversed"
    # A plain motor went by the gauge, so the gauge cannot vouch for it.
    place = "[shear_drive]" if rig.setup.drive else "[horizontal_gauge], and swap the motor's wires"
    return [
        DirectionCheck(Role.SHEAR_DRIVE, "unknown", f"{advice} in {place}"),
        *_compare(rig, Role.HORIZONTAL_GAUGE, before, after, distance_mm, to_scale=True),
        *_compare(rig, Role.SHEAR_FORCE, before, after, distance_mm, to_scale=False),
    ]


def _compare(
    rig: Rig, role: Role, before: Look, after: Look, expected: float, *, to_scale: bool
) -> list[DirectionCheck]:
    """Each sensor that has a share in the role. Load cells that are summed each take only a part."""
    parts = [name for name, sensor in rig.setup.sensors.items() if sensor.channel is SENSOR_CHANNELS[role]]
    to_scale = to_scale and (len(parts) == 1 or role.unit == "mm")
    return [_judge(rig, name, before, after, expected, to_scale) for name in parts]


def _judge(rig: Rig, role: str, before: Look, after: Look, expected: float, to_scale: bool) -> DirectionCheck:
    key, sensor = key_of(rig.setup, role), rig.setup.sensors[role]
    if key not in before.means or key not in after.means:
        return DirectionCheck(role, "wrong", "gave no steady value")
    first, second = before.means[key], after.means[key]
    change = second.value - first.value
    noise = max(first.scatter, second.scatter, sensor.resolution)
    if not sensor.calibrated:
        return DirectionCheck(
            role, "unknown", f"is not calibrated; its raw value changed by {second.raw - first.raw:+.4g}"
        )
    changed = f"changed by {change:+.4g} {sensor.unit}"
    if abs(change) < CLEAR_OF_NOISE * noise:
        if to_scale and abs(expected) > 2 * CLEAR_OF_NOISE * noise:
            return DirectionCheck(
                role, "wrong", "did not change. Check that it is in contact, and on this input"
            )
        return DirectionCheck(
            role, "unknown", "hardly changed. Press on it by hand, and watch it (`shearpilot check --watch`)"
        )
    if change * expected < 0:
        return DirectionCheck(role, "wrong", f"{changed}, the wrong way. Change reversed in [{sensor.key}]")
    if to_scale and abs(change / expected - 1) > SCALE_TOLERANCE:
        causes = "the gearing, backlash" if sensor.unit == "mm" else "the actuator"
        return DirectionCheck(
            role, "wrong", f"{changed}, not {expected:+g}. Check {causes} and the calibration"
        )
    return DirectionCheck(role, "right", f"{changed}, as it should")
