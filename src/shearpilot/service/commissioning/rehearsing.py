"""Keep a simulated rig going as a process of its own, with a person's hands on its standard input."""

import asyncio
import errno
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress

from shearpilot.core.clock import LoopClock
from shearpilot.devices.scales import STANDARD_GRAVITY
from shearpilot.devices.setup import RigSetup
from shearpilot.simulator.bench import Bench, play_rig
from shearpilot.simulator.frame import Frame
from shearpilot.simulator.scenario import Scenario

IDLE_S = 2.0
LEAST_LOAD_N = 10.0
LONGEST_LINE = 1000
Tell = Callable[[str], None]


async def rehearse(setup: RigSetup, scenario: Scenario, seed: int, tell: Tell) -> None:
    """Until it is cancelled."""
    typed = _typed_lines()
    while True:
        frame = scenario.make_frame(seed)
        async with play_rig(setup, frame, LoopClock(setup.speed), faults=scenario.faults) as bench:
            setup = bench.setup
            places = ", ".join(link.place for link in setup.links.values())
            tell(f"Ready: rig {setup.name} on {places}.")
            tell(f"The specimen is a fresh {scenario.name}, and time runs at speed {setup.speed:g}.")
            tell(_instructions(setup))
            await _attend(bench, frame, typed, tell)
        await asyncio.sleep(0.1)  # for the ports to close


def _instructions(setup: RigSetup) -> str:
    weights = (
        " Type `hang KG` for the whole mass on the hanger, or `unload`." if setup.file.dead_weights else ""
    )
    return f"Taking the load off gives a fresh specimen, as does typing `new`.{weights} Ctrl+C ends."


async def _attend(bench: Bench, frame: Frame, typed: asyncio.Queue[str], tell: Tell) -> None:
    """Returns when a fresh specimen is wanted."""
    asked_s = told_s = 0.0
    while True:
        try:
            async with asyncio.timeout(IDLE_S):
                words = (await typed.get()).lower().removesuffix("kg").split()
        except TimeoutError:
            if asked_s == frame.time_s != told_s:
                told_s = bench.catch_up()
                if frame.truth.normal_force_n > LEAST_LOAD_N:
                    tell("Idle. The specimen stays under load for `resume`; type `new` before another `run`.")
            asked_s = frame.time_s
            continue
        if words == ["new"]:
            return
        if words:
            bench.catch_up()
            tell(_change_weights(bench.setup, frame, words))


def _change_weights(setup: RigSetup, frame: Frame, words: list[str]) -> str:
    if weights := setup.file.dead_weights:
        if words == ["unload"]:
            frame.hang(0.0)
            return "The hanger is off."
        with suppress(ValueError):
            (mass_kg,) = map(float, words[words[0] == "hang" :])
            force_n = (mass_kg * weights.lever_ratio + weights.hanger_load_kg) * STANDARD_GRAVITY
            if mass_kg >= 0 and force_n <= 10 * setup.file.limits.max_normal_force_n:
                frame.hang(force_n)
                return f"{mass_kg:g} kg hangs: {force_n:.1f} N on the specimen."
    return f"Not understood. {_instructions(setup)}"


def _typed_lines() -> asyncio.Queue[str]:
    loop, lines = asyncio.get_running_loop(), asyncio.Queue[str]()
    if sys.platform != "win32":
        signal.signal(signal.SIGTTIN, signal.SIG_IGN)  # or `simulate &` would be suspended for reading

    def listen() -> None:
        rest = b""
        with suppress(OSError, RuntimeError):
            while heard := _read_input():
                *whole, rest = (rest[-LONGEST_LINE:] + heard).split(b"\n")
                for line in whole:
                    loop.call_soon_threadsafe(lines.put_nowait, line.decode(errors="replace").strip())

    threading.Thread(target=listen, daemon=True).start()
    return lines


def _read_input() -> bytes:
    """Not from sys.stdin: a thread that holds its lock breaks the interpreter's exit."""
    while True:
        try:
            return os.read(0, LONGEST_LINE)
        except OSError as error:
            if error.errno != errno.EIO:
                raise
            time.sleep(0.5)  # in the background, until `fg`
