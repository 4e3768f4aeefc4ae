"""Where a station's runners come from: a rig file, or the built-in simulator."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import AbstractAsyncContextManager, asynccontextmanager, closing
from dataclasses import replace
from pathlib import Path
from typing import Any, Protocol

from shearpilot.control.operator import ResumeOptions
from shearpilot.control.plan import Plan
from shearpilot.core.errors import InputError
from shearpilot.devices.setup import load_rig
from shearpilot.record.reader import RunReader
from shearpilot.record.writer import RunWriter
from shearpilot.service.running.beginnings import Beginning, NewTest, ResumedTest
from shearpilot.service.running.runner import Rehearsal, Runner
from shearpilot.service.running.simulated import simulated_runner
from shearpilot.service.running.timing import Timing
from shearpilot.simulator.scenario import Scenario

Opening = AbstractAsyncContextManager[Runner]


class Bench(Protocol):
    name: str
    simulated: bool
    speed: float
    draws_its_picture: bool

    def new_test(self, plan: Plan, folder: Path, about: dict[str, Any]) -> Opening: ...


class WiredBench:
    draws_its_picture = False

    def __init__(self, rig_file: Path) -> None:
        self._rig_file = rig_file
        setup = load_rig(rig_file)
        self.name, self.simulated, self.speed = setup.name, setup.simulated, setup.speed

    @asynccontextmanager
    async def new_test(self, plan: Plan, folder: Path, about: dict[str, Any]) -> AsyncIterator[Runner]:
        setup = await asyncio.to_thread(load_rig, self._rig_file)  # it may have been calibrated since
        if setup.name != self.name:
            raise InputError(f"{self._rig_file}: the rig is now called {setup.name}. Restart the service.")
        self.simulated, self.speed = setup.simulated, setup.speed
        yield _runner(await asyncio.to_thread(NewTest, plan, setup, folder, about))


class DemoBench:
    """Each test gets a fresh specimen of the scenario's soil, cut to the plan's box."""

    draws_its_picture = True

    def __init__(self, name: str, scenario: Scenario, speed: float) -> None:
        self.name, self.simulated, self.speed = name, True, speed
        self.scenario = scenario

    def new_test(self, plan: Plan, folder: Path, about: dict[str, Any]) -> Opening:
        height_mm = plan.specimen.height_mm or self.scenario.height_mm
        scenario = replace(self.scenario, area_mm2=plan.box.area_mm2, height_mm=height_mm)
        return simulated_runner(scenario, plan, folder, pace=self.speed, rig_name=self.name, about=about)


@asynccontextmanager
async def resumed_test(folder: Path, options: ResumeOptions, source: str) -> AsyncIterator[Runner]:
    beginning = await asyncio.to_thread(ResumedTest, folder, options)
    await asyncio.to_thread(_record_resume, folder, source)
    yield _runner(beginning)


def _runner(beginning: Beginning) -> Runner:
    # Drawing in this process would hold up the other rigs' polls, so the station has it done elsewhere.
    return Runner(beginning, Timing.live(beginning.setup.speed), Rehearsal(picture=False))


def _record_resume(folder: Path, source: str) -> None:
    with RunReader(folder) as record, closing(RunWriter.reopen(folder)) as writer:
        last = record.last_reading()
        writer.add_command(last[0].time_s if last else 0.0, "resume", {}, source)
