"""The operator's commands, typed as lines on standard input."""

import asyncio
import os
import sys
import threading
from collections import deque
from collections.abc import Callable
from contextlib import suppress

from shearpilot.control.operator import OperatorCommand
from shearpilot.control.outcomes import Event
from shearpilot.control.states import State
from shearpilot.core.errors import InputError
from shearpilot.core.schema import validate
from shearpilot.service.running.runner import Runner, Update

HINT = "type pause, continue, end, abort, stop, rate N or target N; Ctrl+C stops safely"
LONGEST_LINE = 200
MOST_CONFIRMATIONS_AHEAD = 100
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
    document = {"action": action} | ({_VALUE_KEYS[action]: value.strip()} if action in _VALUE_KEYS else {})
    try:
        return validate(OperatorCommand, document, word)
    except InputError:
        if action in _VALUE_KEYS:
            raise
        raise InputError(f"{word!r} is no command: {HINT}.") from None


class Keyboard:
    """From a script's pipe, a confirmation waits for its prompt. From a person, an early one is dropped."""

    def __init__(self, runner: Runner, say: Callable[[str], None]) -> None:
        self._runner, self._say = runner, say
        self._loop = asyncio.get_running_loop()
        self._is_script = not sys.stdin.isatty()
        self._early: deque[OperatorCommand] = deque(maxlen=MOST_CONFIRMATIONS_AHEAD)

    def listen(self) -> None:
        self._runner.listeners.append(self._answer_prompt)
        threading.Thread(target=self._read_lines, name="keyboard", daemon=True).start()

    def _read_lines(self) -> None:
        # Unbuffered, since a thread left waiting inside sys.stdin would hold its lock at exit.
        pending = b""
        with suppress(OSError, ValueError, RuntimeError):
            while chunk := os.read(sys.stdin.fileno(), LONGEST_LINE):
                *lines, pending = (pending[:LONGEST_LINE] + chunk).split(b"\n")
                for line in lines:
                    if len(self._early) == MOST_CONFIRMATIONS_AHEAD:
                        return
                    asyncio.run_coroutine_threadsafe(
                        self._take(line.decode(errors="replace")), self._loop
                    ).result()

    async def _take(self, line: str) -> None:
        try:
            command = parse_command(line)
            if command.action != "confirm" or self._runner.status().state is State.WAITING:
                self._runner.submit(command, "the terminal")
            elif self._is_script:
                self._early.append(command)
        except InputError as error:
            self._say(str(error))

    def _answer_prompt(self, update: Update) -> None:
        if isinstance(update, Event) and update.kind == "prompt" and self._early:
            self._early.popleft()
            asyncio.run_coroutine_threadsafe(self._take("confirm"), self._loop)
