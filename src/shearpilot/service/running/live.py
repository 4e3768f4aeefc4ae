"""A runner on a rig outside this process: a real one, or one that `simulate` plays."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

from shearpilot.control.operator import ResumeOptions
from shearpilot.control.preflight import check_plan
from shearpilot.core.errors import InputError
from shearpilot.devices.setup import load_rig
from shearpilot.files.plans import load_plan
from shearpilot.service.running.beginnings import Beginning, NewTest, ResumedTest
from shearpilot.service.running.runner import Rehearsal, Runner
from shearpilot.service.running.timing import Timing


@asynccontextmanager
async def new_test(plan_path: Path, rig_path: Path, folder: Path) -> AsyncIterator[Runner]:
    plan, setup = load_plan(plan_path), load_rig(rig_path)
    try:
        check_plan(plan, setup.capabilities())
    except InputError as error:
        raise InputError(f"{plan_path}: {error}") from None
    yield _runner(NewTest(plan, setup, folder, {}), plays_faults=True)


@asynccontextmanager
async def resumed_test(folder: Path, options: ResumeOptions) -> AsyncIterator[Runner]:
    yield _runner(ResumedTest(folder, options), plays_faults=False)


def _runner(beginning: Beginning, plays_faults: bool) -> Runner:
    setup = beginning.setup
    timing, rehearsal = Timing.live(setup.speed), Rehearsal()
    if plays_faults and setup.scenario:
        from shearpilot.service.running.simulated import with_pc_faults
        from shearpilot.simulator.scenario import load_scenario

        timing, rehearsal = with_pc_faults(timing, rehearsal, load_scenario(setup.scenario).faults)
    return Runner(beginning, timing, rehearsal)
