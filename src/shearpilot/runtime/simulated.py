"""Runs on the built-in simulator, in this process: a scenario, or a replay of recorded curves."""

import asyncio
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager, suppress
from pathlib import Path
from typing import Any

from shearpilot.control.preflight import travel_needed_mm
from shearpilot.core.errors import CommandRefusedError
from shearpilot.core.schema import validate
from shearpilot.devices.setup import RigSetup
from shearpilot.importers.tables.box import FileBox
from shearpilot.messages import Message
from shearpilot.plan.commands import OperatorCommand
from shearpilot.plan.model import FAILURE_LIMIT_OF_BOX, USUAL_BOX_MM, Plan
from shearpilot.plan.outcomes import Event
from shearpilot.plan.states import Phase
from shearpilot.runtime.loop import Update
from shearpilot.runtime.runner import Runner
from shearpilot.runtime.start import NewRun
from shearpilot.runtime.timing import SimulationOptions, Timing, with_pc_faults
from shearpilot.simulator.played_rig import builtin_rig, play_rig
from shearpilot.simulator.recording import Recording
from shearpilot.simulator.scenario import Scenario
from shearpilot.soil.curve import Curve

FORCE_HEADROOM = 4
MINUTES_TO_THE_LIMIT = 20.0  # in a replay
FASTEST_MM_PER_MIN = 7.5


def scenario_plan(scenario: Scenario) -> Plan:
    return validate(Plan, scenario.plan, scenario.name)


@asynccontextmanager
async def simulated_runner(
    scenario: Scenario,
    plan: Plan,
    folder: Path,
    *,
    pace: float | None,
    rig_name: str = "simulator",
    about: dict[str, Any] | None = None,
) -> AsyncIterator[Runner]:
    """Over Modbus TCP on a free loopback port, in lockstep. With no `pace` it runs as fast as it can."""
    timing, simulation = with_pc_faults(Timing.stepped(pace), SimulationOptions(), scenario.faults)
    setup, frame = rig_to_suit(scenario, plan, rig_name), scenario.make_frame()
    async with play_rig(setup, frame, timing.clock, faults=scenario.faults) as played_rig:
        about = _describe(scenario, plan) | (about or {})
        runner = Runner(NewRun(plan, played_rig.setup, folder, about), timing, simulation)

        def do_as_asked() -> None:
            if runner.status().phase is Phase.FLOODING:
                frame.flood()
            with suppress(CommandRefusedError):
                runner.submit(OperatorCommand(action="confirm"), Message("run_simulator"))

        def attend(update: Update) -> None:
            if isinstance(update, Event) and update.kind == "prompt":
                asyncio.get_running_loop().call_soon(do_as_asked)

        runner.listeners.append(attend)
        yield runner


def rig_to_suit(scenario: Scenario, plan: Plan, name: str = "simulator") -> RigSetup:
    stresses_kpa = [stage.normal_stress_kpa for stage in plan.stages]
    stresses_kpa += [curve.peak_shear_stress_kpa for curve in scenario.recorded_curves]
    force_n = max(5000.0, FORCE_HEADROOM * max(stresses_kpa) * plan.box.area_mm2 / 1000)
    setup = builtin_rig(
        name=name,
        poll_period_s=scenario.poll_period_s,
        max_shear_force_n=force_n,
        max_normal_force_n=force_n,
        max_travel_mm=max(plan.box.size_mm / 3, 1.2 * max(travel_needed_mm(plan))),
    )
    has_vertical = all(curve.vertical_mm is not None for curve in scenario.recorded_curves)
    if has_vertical or plan.consolidation.until == "end_of_primary":
        return setup
    document = setup.document()  # A gauge that the recording lacks would show the predictor made-up values.
    del document["rig"]["vertical_gauge"]
    return RigSetup.from_document(document)


def _describe(scenario: Scenario, plan: Plan) -> dict[str, Any]:
    """The recorded peaks are shown beside the predictions. The controller never sees them."""
    peaks = []
    for curve, stage in zip(scenario.recorded_curves, plan.full_stages, strict=False):
        within_mm = [
            *(mm for mm in curve.displacement_mm.tolist() if 0 < mm < stage.limit_mm),
            stage.limit_mm,
        ]
        recording = Recording(curve)
        peak_mm = max(within_mm, key=lambda mm: recording.at(mm)[0])
        peaks.append({"shear_stress_kpa": recording.at(peak_mm)[0], "displacement_mm": peak_mm})
    return {"built_in_simulator": True, "source": scenario.description, "recorded_peaks": peaks}


def replay_plan(
    curves: Sequence[Curve],
    box: FileBox | None,
    limit_mm: float,
    prediction: object,
    target: float,
) -> Plan:
    size_mm = box.length_mm if box else max(USUAL_BOX_MM, limit_mm / FAILURE_LIMIT_OF_BOX)
    rate = min(round(limit_mm / MINUTES_TO_THE_LIMIT, 4), FASTEST_MM_PER_MIN)
    document = {
        "name": f"Replay of {', '.join(curve.name for curve in curves)}"[:200],
        "box": {"shape": "round" if box and box.shape == "circular" else "square", "size_mm": size_mm},
        "prediction": prediction,
        "consolidation": {"until": "time", "minimum_min": 3},
        "shear": {
            "rate_mm_per_min": rate,
            "return_rate_mm_per_min": min(5 * rate, FASTEST_MM_PER_MIN),
            "failure_limit_mm": limit_mm,
            "target_mobilization": target,
        },
        "stages": [{"normal_stress_kpa": curve.normal_stress_kpa} for curve in curves],
    }
    return validate(Plan, document, Message("run_replay_options"))
