"""Keep a simulated rig going as a process of its own, with a person's hands on its standard input."""

import asyncio
from collections.abc import Callable
from contextlib import suppress

from shearpilot.core.clock import LoopClock
from shearpilot.core.signals import STANDARD_GRAVITY
from shearpilot.core.typed_lines import typed_lines
from shearpilot.devices.setup import RigSetup
from shearpilot.simulator.frame import Frame
from shearpilot.simulator.played_rig import PlayedRig, play_rig
from shearpilot.simulator.scenario import Scenario

IDLE_S = 2.0
LEAST_LOAD_N = 10.0
Tell = Callable[[str], None]


async def simulate(setup: RigSetup, scenario: Scenario, seed: int, tell: Tell) -> None:
    """Until it is cancelled."""
    typed = typed_lines()
    while True:
        frame = scenario.make_frame(seed)
        async with play_rig(setup, frame, LoopClock(setup.speed), faults=scenario.faults) as played_rig:
            setup = played_rig.setup
            places = ", ".join(link.place for link in setup.links.values())
            tell(f"Ready: rig {setup.name} on {places}.")
            tell(f"The specimen is a fresh {scenario.name}, and time runs at speed {setup.speed:g}.")
            tell(_instructions(setup))
            await _attend(played_rig, frame, typed, tell)
        await asyncio.sleep(0.1)  # for the ports to close


def _instructions(setup: RigSetup) -> str:
    weights = (
        " Type `hang KG` for the whole mass on the hanger, or `unload`." if setup.file.dead_weights else ""
    )
    return f"Taking the load off gives a fresh specimen, as does typing `new`.{weights} Ctrl+C ends."


async def _attend(played_rig: PlayedRig, frame: Frame, typed: asyncio.Queue[str], tell: Tell) -> None:
    """Returns when a fresh specimen is wanted."""
    asked_s = told_s = 0.0
    while True:
        try:
            async with asyncio.timeout(IDLE_S):
                words = (await typed.get()).lower().removesuffix("kg").split()
        except TimeoutError:
            if asked_s == frame.time_s != told_s:
                told_s = played_rig.catch_up()
                if frame.truth.normal_force_n > LEAST_LOAD_N:
                    tell("Idle. The specimen stays under load for `resume`; type `new` before another `run`.")
            asked_s = frame.time_s
            continue
        if words == ["new"]:
            return
        if words:
            played_rig.catch_up()
            tell(_change_weights(played_rig.setup, frame, words))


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
