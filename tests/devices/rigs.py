"""Rig files for tests, and ways to put something behind their links."""

import asyncio
import copy
import functools
import sys
import tomllib
from contextlib import asynccontextmanager
from dataclasses import replace
from types import SimpleNamespace

import pytest
import tomlkit

from shearpilot.core.clock import LoopClock
from shearpilot.core.loops import run_in_virtual_time
from shearpilot.core.shipped import SCENARIOS_DIR
from shearpilot.devices.rig import Rig
from shearpilot.devices.setup import load_rig
from shearpilot.devices.templates import rig_template
from shearpilot.simulator.played_rig import play_rig
from tests.simulator.handling import on_an_ideal_frame

MIXED = (SCENARIOS_DIR / "rigs" / "mixed.toml").read_text(encoding="utf-8")
GRBL, PLAIN = (
    (SCENARIOS_DIR / "rigs" / f"{name}.toml").read_text("utf-8") for name in ("grbl", "plain-motor")
)
BUILT_IN = rig_template(0, 1)
# Changes to GRBL, and to PLAIN.
TIC = {"instruments__board__profile": "pololu-tic", "poll_period_s": 0.3}
TEXT_DRIVE = {"instruments__board__profile": "generic-text-drive"}
MANUAL = {"plain_motor": None, "switches": None, "instruments__relays": None, "manual_drive": {}}
RATE_OUTPUT = {
    "instruments__rate": {"profile": "waveshare-analog-output", "link": "bus", "address": 3},
    "plain_motor__rate": {
        "instrument": "rate",
        "output": "ch2",
        "calibration": {"coefficients": [0, 0.0005]},
    },
    "limits__max_rate_mm_per_min": 5,
}
needs_terminals = pytest.mark.skipif(sys.platform == "win32", reason="no pseudo-terminals")


def patient(text):
    """The built-in rig's file, with real-time limits that a busy PC cannot reach."""
    text = text.replace("\n[links.network]\n", "\n[links.network]\ntimeout_s = 5\n")
    return text.replace("\n[shear_drive]\n", "\n[shear_drive]\nwatchdog_s = 30\n")


def write_rig(folder, text=MIXED, **changes):
    """`links__bus__echo=True` sets a key, and None removes one. The speed is 1 unless changed."""
    document = tomllib.loads(text)
    for key, value in ({"simulator__speed": 1} | changes).items():
        *tables, last = key.split("__")
        table = functools.reduce(lambda inner, name: inner.setdefault(name, {}), tables, document)
        if value is None:
            table.pop(last, None)
        else:
            table[last] = copy.deepcopy(value)
    path = folder / "rig.toml"
    path.write_text(tomlkit.dumps(document), encoding="utf-8")
    return path


def make_setup(folder, text=MIXED, **changes):
    return load_rig(write_rig(folder, text, **changes))


@functools.cache
def sand():
    return on_an_ideal_frame("dense-sand")


def in_virtual_time(test):
    @functools.wraps(test)
    def run(*arguments, **keywords):
        run_in_virtual_time(test(*arguments, **keywords))

    return run


class Tap(asyncio.Protocol):
    """Sits in a link, notes what the PC sends, and may answer in the instruments' place."""

    def __init__(self, link, pc, world):
        self.link, self.pc, self.world = link, pc, world

    async def join(self, connector):
        self.far = await connector(self.link, self)
        self.world.connections.append(self.link)
        return self

    def write(self, data):
        self.world.sent.append((asyncio.get_running_loop().time(), self.link, data))
        reply = self.world.answer(self.link, data)
        if reply is None:
            self.far.write(data)
        elif reply:
            asyncio.get_running_loop().call_soon(self.pc.data_received, reply)

    def is_closing(self):
        return self.far.is_closing()

    def abort(self):
        self.far.abort()

    def data_received(self, data):
        self.pc.data_received(data)

    def connection_lost(self, exc):
        self.pc.connection_lost(exc)


@asynccontextmanager
async def played(setup, faults=(), *, answer=lambda link, request: None, in_memory=True, clock=None):
    """A simulated frame behind the links, and a Rig that has not been entered yet."""
    clock = clock or LoopClock(setup.speed)
    world = SimpleNamespace(
        frame=replace(sand(), faults=faults).make_frame(),
        clock=clock,
        sent=[],
        connections=[],
        answer=answer,
        taps={},
    )

    async def through_a_tap(link, protocol):
        world.taps[link] = Tap(link, protocol, world)
        return await world.taps[link].join(world.played_rig.connector)

    async with play_rig(setup, world.frame, clock, faults=faults, in_memory=in_memory) as world.played_rig:
        world.rig = Rig(world.played_rig.setup, clock, connector=through_a_tap if in_memory else None)
        yield world


@asynccontextmanager
async def connected(setup, faults=(), **options):
    async with played(setup, faults, **options) as world, world.rig:
        yield world


def with_crc(frame):
    """Bit by bit, as in the standard, so that it shares no code with the driver or the simulator."""
    crc = 0xFFFF
    for byte in frame:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ 0xA001 * (crc & 1)
    return frame + crc.to_bytes(2, "little")


def frames(world, link="bus"):
    return [data for _, name, data in world.sent if name == link]


async def read_until(rig, condition, within_s=20.0):
    async with asyncio.timeout(within_s):
        while True:
            if condition(reading := await rig.read()):
                return reading
            await asyncio.sleep(0.04)


def is_whole(reading):
    return not reading.problems
