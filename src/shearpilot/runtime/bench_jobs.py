"""What each command does to a rig that has no test."""

from collections.abc import Callable
from dataclasses import dataclass, field

from shearpilot.core.signals import SetNormalForce
from shearpilot.devices.rig import Rig
from shearpilot.messages import Message
from shearpilot.runtime.boundary import UseBench
from shearpilot.runtime.commissioning import jogging
from shearpilot.runtime.commissioning.calibrating import measure, sensor_role
from shearpilot.runtime.commissioning.directions import DirectionCheck, try_directions
from shearpilot.runtime.commissioning.frame_check import FrameReport, check_frame
from shearpilot.runtime.commissioning.seating import seat, unload

TRIAL_MOVE_MM = 0.2


@dataclass(frozen=True)
class Done:
    outcome: Message | None
    answer: object = None
    directions: list[DirectionCheck] = field(default_factory=list)
    frame_check: FrameReport | None = None


async def carry_out(rig: Rig, order: UseBench, tell: Callable[[Message], None]) -> Done:
    """`tell` is first called once the command has passed its checks, and before anything moves."""
    command, setup, limits = order.command, rig.setup, rig.setup.file.limits
    if command.zeroes_the_drive:
        return Done(await jogging.set_zero(rig))
    if command.sensor:
        role = command.sensor if command.sensor == "shear_drive" else sensor_role(setup, command.sensor)
        return Done(None, await measure(rig, role))
    if command.action == "set_load":
        jogging.require_actuator(setup, "force_n")
        jogging.require_within("force_n", command.force_n, 0, limits.max_normal_force_n, "N")
        await rig.read()
        await rig.apply(SetNormalForce(command.force_n or 0.0))
        return Done(Message("bench_load_set", force_n=command.force_n))
    if command.frame:
        return Done(Message("frame_done"), frame_check=await check_frame(rig, command.frame, tell))

    jogging.require_movable(setup)
    jogging.require_within(
        "rate_mm_per_min", command.rate_mm_per_min, 0, limits.max_rate_mm_per_min, "mm/min"
    )
    jogging.require_within(
        "position_mm", command.position_mm, limits.min_travel_mm, limits.max_travel_mm, "mm"
    )
    here_mm = await jogging.position_mm(rig)
    if command.action == "unload":
        return Done(await unload(rig, command.position_mm, tell, order.normal_force_n))
    if command.action == "seat":
        jogging.require_within("force_n", command.force_n, 0.1, limits.max_shear_force_n, "N")
        tell(Message("bench_seating"))
        return Done(await seat(rig, command.force_n))
    if command.action == "try_directions":
        if command.force_n:
            jogging.require_actuator(setup, "force_n")
        tell(Message("bench_trying_directions"))
        distance_mm = TRIAL_MOVE_MM if command.distance_mm is None else command.distance_mm
        return Done(
            Message("bench_directions_tried"),
            directions=await try_directions(rig, distance_mm, command.force_n),
        )
    asked_mm = here_mm + (command.distance_mm or 0.0) if command.position_mm is None else command.position_mm
    goal_mm = jogging.within_travel(setup, here_mm, asked_mm)
    tell(Message("bench_moving", forwards=asked_mm > here_mm))
    await jogging.travel(rig, goal_mm, command.rate_mm_per_min)
    return Done(Message("bench_arrived" if goal_mm == asked_mm else "bench_at_travel_limit", at_mm=goal_mm))
