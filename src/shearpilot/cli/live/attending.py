"""Sees a test through from the terminal, for `demo`, `replay`, `run` and `resume`."""

import asyncio
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractAsyncContextManager, contextmanager
from datetime import datetime
from itertools import count
from pathlib import Path

import typer

from shearpilot.cli.live.display import Display
from shearpilot.cli.live.keyboard import HINT, Keyboard
from shearpilot.cli.live.summary import print_results
from shearpilot.cli.output import note, print_json
from shearpilot.control.states import State
from shearpilot.core import loops
from shearpilot.results.load import load_results
from shearpilot.service.running.runner import Runner


def new_folder(name: str) -> Path:
    stem = f"{name}-{datetime.now():%Y%m%d-%H%M%S}"
    folders = (Path("runs", stem if number == 1 else f"{stem}-{number}") for number in count(1))
    return next(folder for folder in folders if not folder.exists())


def attend(opening: AbstractAsyncContextManager[Runner], *, as_json: bool, resumable: bool) -> None:
    runner = loops.run(_run(opening, takes_commands=resumable))
    folder, status = runner.folder, runner.status()
    results = load_results(folder)
    if as_json:
        print_json(results.document() | {"folder": str(folder)})
    else:
        print_results(results)
    sys.stdout.flush()
    picture = folder / "results.png"
    note(f"The run is in {folder}" + (f", with its picture in {picture}" if picture.exists() else ""))
    if status.state is not State.COMPLETED:
        again = f" To carry on: shearpilot resume {folder}" if resumable and status.state.is_resumable else ""
        note(f"The test is {status.state}{f': {status.reason}' if status.reason else ''}.{again}")
    if status.state is not State.COMPLETED or runner.problem:
        raise typer.Exit(1)


async def _run(opening: AbstractAsyncContextManager[Runner], takes_commands: bool) -> Runner:
    async with opening as runner:
        with _stopping_on_signals(runner), Display(runner, HINT if takes_commands else None) as display:
            if takes_commands and sys.stdin:
                Keyboard(runner, display.say).listen()
            await runner.run()
    return runner


@contextmanager
def _stopping_on_signals(runner: Runner) -> Iterator[None]:
    """A second signal changes nothing: the first one's clean-up has a time limit of its own."""
    loop = asyncio.get_running_loop()

    def stop(number: int, frame: object) -> None:
        name = "Ctrl+C" if number == signal.SIGINT else signal.Signals(number).name
        loop.call_soon_threadsafe(runner.interrupt, f"stopped by {name}")

    handlers: dict[int, Callable[[int, object], None] | int] = {signal.SIGINT: stop, signal.SIGTERM: stop}
    if sys.platform == "win32":
        handlers[signal.SIGBREAK] = stop
    else:
        if signal.getsignal(signal.SIGHUP) is not signal.SIG_IGN:  # as it is under nohup
            handlers[signal.SIGHUP] = stop
        # Ctrl+Z, or reading the terminal from the background, would freeze the controller in mid-move.
        handlers |= dict.fromkeys((signal.SIGTSTP, signal.SIGTTIN), signal.SIG_IGN)
    before = {number: signal.signal(number, handler) for number, handler in handlers.items()}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
