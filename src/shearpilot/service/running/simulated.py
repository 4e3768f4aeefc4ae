"""A runner on the built-in simulator, in this process."""

import asyncio
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from shearpilot.control.operator import CommandRefusedError, OperatorCommand
from shearpilot.control.outcomes import Event
from shearpilot.control.plan import Plan
from shearpilot.control.preflight import travel_needed_mm
from shearpilot.core.schema import validate
from shearpilot.devices.setup import RigSetup
from shearpilot.service.running.dispatcher import Update
from shearpilot.service.running.runner import Rehearsal, Runner
from shearpilot.service.running.timing import Timing
from shearpilot.simulator.bench import builtin_rig, play_rig
from shearpilot.simulator.faults import Fault, JumpingClock
from shearpilot.simulator.recording import Recording
from shearpilot.simulator.scenario import Scenario

FORCE_HEADROOM = 4


def scenario_plan(scenario: Scenario) -> Plan:
    return validate(Plan, scenario.plan, scenario.name)


def with_pc_faults(timing: Timing, rehearsal: Rehearsal, faults: Sequence[Fault]) -> tuple[Timing, Rehearsal]:
    """Play the faults that happen in the PC rather than on the rig: a clock jump and a full disk."""
    clock, disk_faults = timing.clock, [fault for fault in faults if fault.kind == "full_disk"]
    if disk_faults:
        rehearsal = replace(rehearsal, disk_is_full=lambda: any(f.active(clock.now()) for f in disk_faults))
    if any(fault.kind == "clock_jump" for fault in faults):
        timing = replace(timing, clock=JumpingClock(clock, faults))
    return timing, rehearsal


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
    timing, rehearsal = with_pc_faults(Timing.stepped(pace), Rehearsal(), scenario.faults)
    setup, frame = rig_to_suit(scenario, plan, rig_name), scenario.make_frame()
    async with play_rig(setup, frame, timing.clock, faults=scenario.faults) as bench:
        about = _describe(scenario, plan) | (about or {})
        runner = Runner.for_new_test(plan, bench.setup, folder, timing, about=about, rehearsal=rehearsal)

        def mount_specimen() -> None:
            with suppress(CommandRefusedError):
                runner.submit(OperatorCommand(action="confirm"), "the simulator")

        def attend(update: Update) -> None:
            if isinstance(update, Event) and update.kind == "prompt":
                asyncio.get_running_loop().call_soon(mount_specimen)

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
