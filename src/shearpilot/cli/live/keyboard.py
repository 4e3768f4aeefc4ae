"""The operator's commands, typed as lines on standard input."""

import asyncio
import os
import time
from collections import deque
from collections.abc import Callable

from shearpilot.core.errors import InputError
from shearpilot.core.schema import validate
from shearpilot.core.typed_lines import typed_lines
from shearpilot.messages import Message
from shearpilot.plan.commands import OperatorCommand
from shearpilot.plan.outcomes import Event
from shearpilot.plan.states import State
from shearpilot.runtime.loop import Update
from shearpilot.runtime.runner import Runner

HINT = "type pause, continue, end, abort, stop, rate N or target N"
DOUBLED_WITHIN_S = 1.0
MAX_HELD = 1000  # confirmations: no plan has as many prompts
FLOOD_LINES = 100_000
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
            raise InputError(Message("cli_command_needs_number", word=word)) from None
        document[_VALUE_KEYS[action]] = number / 100 if action == "set_target" and number > 1 else number
    elif action == "confirm" and value:
        document["prompt_id"] = value.strip()
    elif action not in (*_ACTIONS.values(), "pause", "continue", "abort", "confirm"):
        raise InputError(Message("cli_unknown_command", word=word))
    return validate(OperatorCommand, document, word)


async def obey_keyboard(runner: Runner, say: Callable[[Message], None]) -> None:
    """Each line is obeyed as it comes. Only a confirmation from a script's pipe waits, for its prompt."""
    lines, is_person = typed_lines(), os.isatty(0)
    held: deque[OperatorCommand] = deque(maxlen=MAX_HELD)
    confirmed_at, surplus = -DOUBLED_WITHIN_S, 0

    def submit(command: OperatorCommand) -> None:
        try:
            runner.submit(command, Message("source_terminal"))
        except InputError as error:
            say(error.message)

    def answer_prompt() -> None:
        while held and (status := runner.status()).state is State.WAITING:
            if (held[0].prompt_id or 0) > (status.prompt_id or 0):
                return
            submit(held.popleft())

    def notice_prompt(update: Update) -> None:
        if isinstance(update, Event) and update.kind == "prompt":
            asyncio.get_running_loop().call_soon(answer_prompt)

    runner.listeners.append(notice_prompt)
    while True:
        try:
            command = parse_command(await lines.get())
        except InputError as error:
            say(error.message)
            continue
        if command.action != "confirm":
            submit(command)
        elif not is_person:
            surplus += len(held) == MAX_HELD
            held.append(command)
            answer_prompt()
            if surplus > FLOOD_LINES:  # as from `yes ""`, which would otherwise take a whole core
                await asyncio.sleep(0.01)
        elif command.prompt_id or (
            runner.status().state is State.WAITING and time.monotonic() - confirmed_at > DOUBLED_WITHIN_S
        ):
            confirmed_at = time.monotonic()
            submit(command)
