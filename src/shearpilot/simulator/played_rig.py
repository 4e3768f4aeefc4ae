"""Put a simulated frame behind a rig's links."""

import asyncio
from collections.abc import AsyncIterator, Callable, Mapping, Sequence
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import dataclass

from shearpilot.core.clock import Clock
from shearpilot.core.errors import InputError
from shearpilot.core.schema import validate
from shearpilot.devices.links.ports import Connector
from shearpilot.devices.profiles import load_profile
from shearpilot.devices.schema.rig import SENSOR_CHANNELS, RigFile, Role
from shearpilot.devices.setup import RigSetup
from shearpilot.devices.templates import BUILT_IN_PROFILE
from shearpilot.messages import Message
from shearpilot.simulator.faults import Fault
from shearpilot.simulator.frame import Frame
from shearpilot.simulator.wire.cable import WIRE_FAULTS
from shearpilot.simulator.wire.panel import Panel
from shearpilot.simulator.wire.played_link import PlayedLink
from shearpilot.simulator.wire.timeline import Timeline


@dataclass(frozen=True)
class PlayedRig:
    setup: RigSetup  # with the ports that were chosen
    connector: Connector | None  # for Rig; None unless in memory
    catch_up: Callable[[], float]  # brings the frame up to now, with its watchdog, as a request would
    panel: Panel
    links: Mapping[str, PlayedLink]


def builtin_rig(
    *,
    name: str = "simulator",
    port: int = 0,
    poll_period_s: float = 1.0,
    max_shear_force_n: float = 10_000.0,
    max_normal_force_n: float = 10_000.0,
    max_travel_mm: float = 20.0,
    speed: float = 1.0,
) -> RigSetup:
    """Every role on one Modbus TCP device on loopback. It counts up to 2,000 kN."""
    document = {
        "name": name,
        "poll_period_s": poll_period_s,
        "simulator": {"speed": speed},
        "limits": {
            "max_shear_force_n": max_shear_force_n,
            "max_normal_force_n": max_normal_force_n,
            "min_travel_mm": -max_travel_mm,
            "max_travel_mm": max_travel_mm,
            "max_rate_mm_per_min": 60.0,
        },
        "links": {"network": {"kind": "modbus_tcp", "host": "127.0.0.1", "port": port, "timeout_s": 1.0}},
        "instruments": {"frame": {"profile": BUILT_IN_PROFILE, "link": "network"}},
        Role.SHEAR_DRIVE.value: {"instrument": "frame"},
        Role.NORMAL_LOAD.value: {"instrument": "frame"},
        **{role.value: {"instrument": "frame", "input": role.value} for role in SENSOR_CHANNELS},
    }
    source = "The simulated rig"
    return RigSetup(validate(RigFile, document, source), {"frame": load_profile(BUILT_IN_PROFILE)}, source)


@asynccontextmanager
async def play_rig(
    setup: RigSetup, frame: Frame, clock: Clock, *, faults: Sequence[Fault] = (), in_memory: bool = False
) -> AsyncIterator[PlayedRig]:
    """Of the faults, this plays those on the wire; the frame plays its own."""
    if not (setup.simulated or in_memory):
        raise InputError(Message("simulator_rig_is_real", rig=setup.name))
    _check_targets(setup, faults)
    timeline = Timeline(frame, clock)
    panel = Panel(setup, timeline)
    links = {name: PlayedLink(name, setup, panel, faults) for name in setup.links}

    async def connect_in_memory(name: str, protocol: asyncio.Protocol) -> asyncio.Transport:
        return links[name].connect_in_memory(protocol)

    async with AsyncExitStack() as running:
        running.callback(timeline.catch_up)
        for link in links.values():
            running.callback(link.hang_up)
        if in_memory:
            yield PlayedRig(setup, connect_in_memory, timeline.catch_up, panel, links)
        else:
            served = {name: await link.serve(running) for name, link in links.items()}
            yield PlayedRig(setup.with_links(served), None, timeline.catch_up, panel, links)


def _check_targets(setup: RigSetup, faults: Sequence[Fault]) -> None:
    known = [*Role, *setup.file.instruments]
    for fault in faults:
        if fault.kind in WIRE_FAULTS and fault.target not in (None, *known):
            raise InputError(
                Message(
                    "simulator_unknown_target",
                    kind=fault.kind,
                    target=fault.target,
                    rig=setup.name,
                    known=known,
                )
            )
