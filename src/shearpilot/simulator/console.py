"""Keep a simulated rig going as a process of its own, with a person's hands on its standard input."""

import asyncio
import re
from collections.abc import Callable
from contextlib import suppress

from shearpilot.core.clock import LoopClock
from shearpilot.core.signals import STANDARD_GRAVITY
from shearpilot.core.typed_lines import typed_lines
from shearpilot.devices.setup import RigSetup
from shearpilot.messages import Message
from shearpilot.simulator.dummies import empty_box, steel_dummy
from shearpilot.simulator.frame import Frame
from shearpilot.simulator.played_rig import PlayedRig, play_rig
from shearpilot.simulator.scenario import Scenario
from shearpilot.simulator.wire.panel import Panel

IDLE_S = 2.0
MIN_LOAD_N = 10.0
_RATE = re.compile(r"-?\d{1,3}(\.\d{1,9})?")
Tell = Callable[[Message], None]


async def simulate(setup: RigSetup, scenario: Scenario, seed: int, print_line: Callable[[str], None]) -> None:
    """Until it is cancelled."""

    def tell(message: Message) -> None:
        print_line(str(message))

    typed = typed_lines()
    while True:
        frame = scenario.make_frame(seed)
        async with play_rig(setup, frame, LoopClock(setup.speed), faults=scenario.faults) as played_rig:
            setup = played_rig.setup
            places = [link.place for link in setup.links.values()]
            tell(Message("simulator_ready", rig=setup.name, places=places))
            tell(Message("simulator_specimen", scenario=scenario.name, speed=setup.speed))
            tell(_instructions(setup))
            await _attend(played_rig, scenario, typed, tell)
        await asyncio.sleep(0.1)  # for the ports to close


def _instructions(setup: RigSetup) -> Message:
    file = setup.file
    offers = {
        Message("simulator_help_weights"): file.dead_weights,
        Message("simulator_help_run"): file.manual_drive,
        Message("simulator_help_rate"): file.plain_motor and not setup.rate_output,
        Message("simulator_help_switches"): setup.switches,
    }
    return Message("simulator_help", offers=[offer for offer, fits in offers.items() if fits])


async def _attend(played_rig: PlayedRig, scenario: Scenario, typed: asyncio.Queue[str], tell: Tell) -> None:
    """Returns when a fresh specimen is wanted."""
    frame = played_rig.panel.frame
    asked_s = told_s = 0.0
    while True:
        try:
            async with asyncio.timeout(IDLE_S):
                words = (await typed.get()).lower().removesuffix("kg").split()
        except TimeoutError:
            if asked_s == frame.time_s != told_s:
                told_s = played_rig.catch_up()
                if frame.truth.normal_force_n > MIN_LOAD_N:
                    tell(Message("simulator_idle"))
            asked_s = frame.time_s
            continue
        if words == ["new"]:
            return
        if words:
            played_rig.catch_up()
            setup = played_rig.setup
            done = (
                _work_the_frame(setup, played_rig.panel, words)
                or _change_specimen(scenario, frame, words)
                or _change_weights(setup, frame, words)
            )
            tell(done or Message("simulator_not_understood", help=_instructions(setup)))


def _work_the_frame(setup: RigSetup, panel: Panel, words: list[str]) -> Message | None:
    match words:
        case ["press" | "release" as verb, name] if (key := f"switches.{name}") in setup.switches:
            (panel.pressed.add if verb == "press" else panel.pressed.discard)(key)
            return Message("simulator_switch", switch=name, is_pressed=verb == "press")
        case ["flood"]:
            panel.frame.flood()
            return Message("simulator_flooded")
        case ["stop"] if setup.file.manual_drive:
            panel.frame.stop()
            return Message("simulator_motor_off")
        case ["run", text] if setup.file.manual_drive and _RATE.fullmatch(text):
            panel.frame.run(float(text))
            return Message("simulator_motor_runs", rate_mm_per_min=float(text))
        case ["rate", text] if setup.file.plain_motor and not setup.rate_output and _RATE.fullmatch(text):
            panel.set_rate(abs(float(text)))
            return Message("simulator_rate_set", rate_mm_per_min=abs(float(text)))
    return None


def _change_specimen(scenario: Scenario, frame: Frame, words: list[str]) -> Message | None:
    match words:
        case ["dummy"]:
            frame.mount(steel_dummy())
            return Message("simulator_dummy_mounted")
        case ["empty"]:
            frame.mount(empty_box())
            return Message("simulator_box_emptied")
        case ["specimen"]:
            frame.mount(scenario.make_specimen())
            return Message("simulator_specimen_mounted")
    return None


def _change_weights(setup: RigSetup, frame: Frame, words: list[str]) -> Message | None:
    if weights := setup.file.dead_weights:
        if words == ["unload"]:
            frame.hang(0.0)
            return Message("simulator_hanger_off")
        with suppress(ValueError):
            (mass_kg,) = map(float, words[words[0] == "hang" :])
            force_n = (mass_kg * weights.lever_ratio + weights.hanger_load_kg) * STANDARD_GRAVITY
            if mass_kg >= 0 and force_n <= 10 * setup.file.limits.max_normal_force_n:
                frame.hang(force_n)
                return Message("simulator_weights_hung", mass_kg=mass_kg, force_n=force_n)
    return None
