"""Sees a test through from the terminal, for `demo`, `replay`, `run` and `resume`."""

import asyncio
import gc
import sys
from collections.abc import AsyncIterator, Callable
from contextlib import AbstractAsyncContextManager, asynccontextmanager
from datetime import datetime
from itertools import count
from pathlib import Path

import typer

from shearpilot.cli.live.display import Display
from shearpilot.cli.live.keyboard import HINT, obey_keyboard
from shearpilot.cli.live.summary import print_results
from shearpilot.cli.output import note, print_json
from shearpilot.core import loops
from shearpilot.core.errors import ShearpilotError
from shearpilot.core.shutdown import on_shutdown_request
from shearpilot.plan.states import State
from shearpilot.results.load import load_results
from shearpilot.runtime.runner import Runner


def new_folder(name: str) -> Path:
    stem = f"{name}-{datetime.now():%Y%m%d-%H%M%S}"
    folders = (Path("runs", stem if number == 1 else f"{stem}-{number}") for number in count(1))
    return next(folder for folder in folders if not folder.exists())


@asynccontextmanager
async def opened(make: Callable[[], Runner]) -> AsyncIterator[Runner]:
    """A runner is made on its loop, whose time its clock follows."""
    yield make()


def attend(opening: AbstractAsyncContextManager[Runner], *, as_json: bool, resumable: bool) -> None:
    runner = loops.run(_run(opening, takes_commands=resumable))
    folder, status = runner.folder, runner.status()
    results = load_results(folder)
    if as_json:
        print_json(results.document() | {"folder": str(folder)})
    else:
        print_results(results)
    sys.stdout.flush()
    picture = _draw(folder)
    note(f"The run is in {folder}" + (f", with its picture in {picture}" if picture else ""))
    if status.state is not State.COMPLETED:
        again = f" To carry on: shearpilot resume {folder}" if resumable and status.state.is_resumable else ""
        note(f"The test is {status.state}{f': {status.reason}' if status.reason else ''}.{again}")
    if status.state is not State.COMPLETED or runner.problem or not picture:
        raise typer.Exit(1)


def _draw(folder: Path) -> Path | None:
    from shearpilot.report.summary_plot import save_summary_plot

    try:
        return save_summary_plot(folder)
    except ShearpilotError as error:
        note(str(error))
        return None


async def _run(opening: AbstractAsyncContextManager[Runner], takes_commands: bool) -> Runner:
    async with opening as runner:
        gc.freeze()  # or each full collection would walk all the libraries, and hold up a stop
        # A second signal changes nothing: the first one's clean-up has a time limit of its own.
        stopping = on_shutdown_request(lambda name: runner.interrupt(f"stopped by {name}"))
        with stopping, Display(runner, HINT if takes_commands else None) as display:
            listening = [asyncio.create_task(obey_keyboard(runner, display.say))] if takes_commands else []
            try:
                await runner.run()
            finally:
                gc.unfreeze()
                for task in listening:
                    task.cancel()
    return runner
