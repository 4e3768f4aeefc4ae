"""The operator's commands, typed as lines on standard input."""

import asyncio
import os
from collections.abc import Callable
from typing import get_args

from shearpilot.control.operator import Action, OperatorCommand
from shearpilot.control.outcomes import Event
from shearpilot.control.states import State
from shearpilot.core.errors import InputError
from shearpilot.core.schema import validate
from shearpilot.core.typed_lines import typed_lines
from shearpilot.service.running.dispatcher import Update
from shearpilot.service.running.runner import Runner

HINT = "type pause, continue, end, abort, stop, rate N or target N"
_ACTIONS = {
    "": "confirm",
    "end": "end_stage",
    "stop": "emergency_stop",
    "rate": "set_rate",
    "target": "set_target",
}
_VALUE_KEYS = {"set_rate": "rate_mm_per_min", "set_target": "target_mobilization"}


def parse_command(line: str) -> OperatorCommand:
    word, _, value = line.strip().lower().partition(" ")
    action = _ACTIONS.get(word, word)
    document: dict[str, object] = {"action": action}
    if action in _VALUE_KEYS:
        try:
            number = float(value.replace(",", ".").removesuffix("%"))
        except ValueError:
            raise InputError(
                f"{word} needs a number, as in `rate 0.5` (mm/min) or `target 60` (%)."
            ) from None
        document[_VALUE_KEYS[action]] = number / 100 if action == "set_target" and number > 1 else number
    elif action not in get_args(Action):
        raise InputError(f"{word!r} is no command: {HINT}.")
    return validate(OperatorCommand, document, word)


async def obey_keyboard(runner: Runner, say: Callable[[str], None]) -> None:
    """From a script's pipe, a confirmation waits for its prompt. From a person, an early one is dropped."""
    lines, prompted = typed_lines(), asyncio.Event()
    is_prompting = runner.setup.file.dead_weights or any(stage.specimen for stage in runner.plan.stages)
    confirms_ahead = is_prompting and not os.isatty(0)

    def notice_prompt(update: Update) -> None:
        if isinstance(update, Event) and update.kind == "prompt":
            prompted.set()

    runner.listeners.append(notice_prompt)
    while True:
        try:
            command = parse_command(await lines.get())
            if command.action == "confirm" and runner.status().state is not State.WAITING:
                if not confirms_ahead:
                    continue
                prompted.clear()
                await prompted.wait()
            runner.submit(command, "the terminal")
        except InputError as error:
            say(str(error))
