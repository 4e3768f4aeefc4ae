"""Keep a simulated rig going as a process of its own, with a person's hands on its standard input."""

import asyncio
import re
from collections.abc import Callable
from contextlib import suppress

from shearpilot.core.clock import LoopClock
from shearpilot.core.signals import STANDARD_GRAVITY
from shearpilot.core.typed_lines import typed_lines
from shearpilot.devices.setup import RigSetup
from shearpilot.simulator.frame import Frame
from shearpilot.simulator.played_rig import PlayedRig, play_rig
from shearpilot.simulator.scenario import Scenario
from shearpilot.simulator.wire.panel import Panel

IDLE_S = 2.0
MIN_LOAD_N = 10.0
_RATE = re.compile(r"-?\d{1,3}(\.\d{1,9})?")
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
    file = setup.file
    offers = {
        "Type `hang KG` for the whole mass on the hanger, or `unload`.": file.dead_weights,
        "Type `run MM_PER_MIN`, negative for backwards, or `stop`.": file.manual_drive,
        "Type `rate MM_PER_MIN` to set the motor.": file.plain_motor and not setup.rate_output,
        "Type `press` or `release`, and a switch's name.": setup.switches,
    }
    lines = ["Taking the load off gives a fresh specimen, as does typing `new`. `flood` floods it."]
    lines += filter(offers.get, offers)
    return " ".join([*lines, "Ctrl+C ends."])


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
                if frame.truth.normal_force_n > MIN_LOAD_N:
                    tell("Idle. The specimen stays under load for `resume`; type `new` before another `run`.")
            asked_s = frame.time_s
            continue
        if words == ["new"]:
            return
        if words:
            played_rig.catch_up()
            setup = played_rig.setup
            done = _work_the_frame(setup, played_rig.panel, words) or _change_weights(setup, frame, words)
            tell(done or f"Not understood. {_instructions(setup)}")


def _work_the_frame(setup: RigSetup, panel: Panel, words: list[str]) -> str | None:
    match words:
        case ["press" | "release" as verb, name] if (key := f"switches.{name}") in setup.switches:
            (panel.pressed.add if verb == "press" else panel.pressed.discard)(key)
            return f"{name} is {'pressed' if verb == 'press' else 'free'}."
        case ["flood"]:
            panel.frame.flood()
            return "The box is flooded."
        case ["stop"] if setup.file.manual_drive:
            panel.frame.stop()
            return "The motor is off."
        case ["run", text] if setup.file.manual_drive and _RATE.fullmatch(text):
            panel.frame.run(float(text))
            return f"The motor runs at {float(text):g} mm/min."
        case ["rate", text] if setup.file.plain_motor and not setup.rate_output and _RATE.fullmatch(text):
            panel.set_rate(abs(float(text)))
            return f"The motor is set to {abs(float(text)):g} mm/min."
    return None


def _change_weights(setup: RigSetup, frame: Frame, words: list[str]) -> str | None:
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
    return None
