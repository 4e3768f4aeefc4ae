"""Reads a free rig for a few seconds, and notes every byte. All that it can send to the drive is a stop."""

import asyncio
from dataclasses import dataclass, field

from shearpilot.core.clock import LoopClock
from shearpilot.core.errors import ShearpilotError
from shearpilot.devices.profiles import is_path
from shearpilot.devices.rig import Rig
from shearpilot.devices.setup import RigSetup
from shearpilot.messages import Message
from shearpilot.runtime.commissioning.checkup import (
    InstrumentRow,
    ValueRow,
    describe_instruments,
    describe_values,
)
from shearpilot.runtime.commissioning.connection import look
from shearpilot.runtime.owner import as_ours, owning

MAX_FRAMES = 2000
WITHIN_S = 30.0
LOOKS_EVERY_S = 0.05


@dataclass
class Frame:
    time_s: float
    link: str
    is_sent: bool
    content: bytes


@dataclass
class Capture:
    frames: list[Frame] = field(default_factory=list)
    instruments: list[InstrumentRow] = field(default_factory=list)
    values: list[ValueRow] = field(default_factory=list)
    problem: Message | None = None  # why it was not made, or is not whole


async def capture(setup: RigSetup) -> Capture:
    """It never waits for the rig, and gives way at once to a test that wants it."""
    found, loop = Capture(), asyncio.get_running_loop()
    began_s = loop.time()

    def on_bytes(link: str, is_sent: bool, content: bytes) -> None:
        last = next((frame for frame in reversed(found.frames) if frame.link == link), None)
        if last and not (is_sent or last.is_sent) and len(last.content) < 1000:
            last.content += content  # A reply may come a few bytes at a time.
        elif len(found.frames) < MAX_FRAMES:
            found.frames.append(Frame(round(loop.time() - began_s, 4), link, is_sent, content))

    async def read() -> None:
        async with rig:
            found.values = describe_values(rig, await look(rig))
            found.instruments = describe_instruments(rig)

    rig = Rig(_without_own_setup(setup), LoopClock(setup.speed), allow_missing=True, on_bytes=on_bytes)
    try:
        async with owning(rig, lambda source: None, gives_way=True) as owner:
            reading = asyncio.create_task(read())
            try:
                while not reading.done():
                    owner.check_not_wanted()
                    if loop.time() - began_s > WITHIN_S:
                        raise ShearpilotError(Message("support_capture_too_slow", within_s=WITHIN_S))
                    await asyncio.wait([reading], timeout=LOOKS_EVERY_S)
                reading.result()
            finally:
                reading.cancel()
                await asyncio.wait([reading])
    except Exception as error:  # Whatever it is, the rest of the bundle is still wanted.
        found.problem = as_ours(error, "The capture").message
    return found


def _without_own_setup(setup: RigSetup) -> RigSetup:
    """A lab's own commands on connecting may hold a password. What is not sent cannot be captured."""
    instruments = {
        name: each.model_copy(update={"setup": []}) for name, each in setup.file.instruments.items()
    }
    profiles = dict(setup.profiles)
    for name, instrument in instruments.items():
        if is_path(instrument.profile) and hasattr(profiles[name], "setup"):
            profiles[name] = profiles[name].model_copy(update={"setup": []})
    return RigSetup(setup.file.model_copy(update={"instruments": instruments}), profiles)
