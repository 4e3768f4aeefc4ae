"""Runs a test from the terminal and prints its results, for `demo`, `replay`, `run` and `resume`."""

import asyncio
import gc
import logging
import sys
import textwrap
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import AbstractAsyncContextManager, asynccontextmanager
from datetime import datetime
from itertools import count
from pathlib import Path

import typer

from shearpilot.cli.live.display import Display
from shearpilot.cli.live.keyboard import HINT, obey_keyboard
from shearpilot.cli.output import note, print_json, print_lines, print_table
from shearpilot.core import loops
from shearpilot.core.errors import ShearpilotError
from shearpilot.core.shutdown import on_shutdown_request
from shearpilot.messages import Message
from shearpilot.messages.units import ANGLE, SI
from shearpilot.plan.states import State
from shearpilot.results.load import load_results
from shearpilot.results.model import Results
from shearpilot.results.procedure import bound_in_words
from shearpilot.results.stage_table import VERDICT_LABELS, stage_table
from shearpilot.runtime.runner import Runner
from shearpilot.soil.envelope import Envelope

log = logging.getLogger(__name__)

STAGE_COLUMNS = (
    *("stage", "planned_normal_stress", "stop_displacement", "peak_shear_stress", "peak_displacement"),
    *("basis", "peak_shear_stress_interval", "verdict", "recorded_peak"),
)
HEADING_WIDTH = 8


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
    note(Message("cli_run_folder", folder=folder, picture=picture))
    if status.state is not State.COMPLETED:
        note(
            Message(
                "cli_test_ended",
                state=status.state,
                reason=status.reason,
                resume_folder=folder if resumable and status.state.is_resumable else None,
            )
        )
    if status.state is not State.COMPLETED or runner.problem or not picture:
        raise typer.Exit(1)


def _draw(folder: Path) -> Path | None:
    from shearpilot.report.summary_plot import save_summary_plot

    try:
        return save_summary_plot(folder)
    except ShearpilotError as error:
        note(error.message)
        return None


async def _run(opening: AbstractAsyncContextManager[Runner], takes_commands: bool) -> Runner:
    async with opening as runner:
        gc.freeze()  # or each full collection would walk all the libraries, and delay a stop
        # A second signal changes nothing: the first one's clean-up has a time limit of its own.
        stopping = on_shutdown_request(lambda cause: runner.interrupt(Message("cli_stopped_by", cause=cause)))
        with stopping, Display(runner, HINT if takes_commands else None) as display:
            listening = [asyncio.create_task(_listen(runner, display))] if takes_commands else []
            try:
                await runner.run()
            finally:
                gc.unfreeze()
                for task in listening:
                    task.cancel()
    return runner


async def _listen(runner: Runner, display: Display) -> None:
    """A test must not go on once the operator's `stop` can no longer reach it."""
    try:
        await obey_keyboard(runner, display.say)
    except Exception:
        runner.interrupt(Message("cli_keyboard_failed"))
        log.exception("Reading the keyboard failed unexpectedly.")


def print_results(results: Results) -> None:
    if results.verdict:
        reasons = (f"  {reason}" for reason in results.verdict_reasons)
        remedy = [f"  {results.remedy.advice}"] if results.remedy else []
        print_lines(f"Verdict: {VERDICT_LABELS[results.verdict].upper()}", *reasons, *remedy, "")
    if results.stages:
        table = stage_table(results, SI, STAGE_COLUMNS, mark=False)
        print_table([textwrap.fill(heading, HEADING_WIDTH) for heading in table.headings], table.rows)
    print_lines(*_remarks(results))


def _remarks(results: Results) -> Iterator[Message | str]:
    predicted = " (uses predicted peaks)" if results.predicted_stages else ""
    envelopes = {
        f"Envelope{predicted}": results.envelope,
        "Without the peak correction": results.uncorrected_envelope if predicted else None,
        "From the whole recordings": results.recorded_envelope,
        "Residual envelope": results.residual_envelope,
    }
    yield from (f"{name}: {_strength(envelope)}" for name, envelope in envelopes.items() if envelope)
    if results.lower_bound_envelope:
        yield " ".join(map(str, bound_in_words(results.lower_bound_envelope)))
    if results.no_envelope_reason:
        yield f"No envelope: {results.no_envelope_reason}"
    if results.prediction_basis:
        yield f"Prediction: {results.prediction_basis}"
    for stage in results.stages:
        if stage.mobilization:
            yield Message(
                "cli_stage_mobilization",
                stage=stage.stage,
                stop_fraction=stage.mobilization,
                basis=stage.basis,
            )
    yield from (f"Correction: {correction}" for correction in results.corrections)
    for stage in results.stages:
        notes = (f.reason for f in stage.findings if f.reason not in stage.verdict_reasons)
        yield from (f"Stage {stage.stage}: {each}" for each in notes)
    yield from (Message("cli_warning", warning=warning) for warning in results.warnings)
    yield from (f"Not checked: {each}" for each in results.unchecked)


def _strength(envelope: Envelope) -> str:
    cohesion, angle = SI.stress.text(envelope.cohesion_kpa), ANGLE.text(envelope.friction_angle_deg)
    if envelope.cohesion_interval_kpa:
        cohesion += f" ({SI.stress.range(envelope.cohesion_interval_kpa)})"
    if envelope.friction_angle_interval_deg:
        angle += f" ({ANGLE.range(envelope.friction_angle_interval_deg)})"
    return f"c' = {cohesion}, φ' = {angle}"
