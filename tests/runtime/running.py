"""Run a plan in this process, through the real drivers."""

import asyncio
from dataclasses import dataclass, replace

from shearpilot.core.loops import run_in_virtual_time
from shearpilot.core.schema import validate
from shearpilot.plan.model import Plan
from shearpilot.results.load import Results, load_results
from shearpilot.runtime.runner import Runner
from shearpilot.runtime.simulated import rig_to_suit
from shearpilot.runtime.start import NewRun, ResumedRun
from shearpilot.runtime.timing import SimulationOptions, Timing, with_pc_faults
from shearpilot.simulator.frame import Frame
from shearpilot.simulator.played_rig import play_rig
from tests.simulator.handling import on_an_ideal_frame


@dataclass
class Finished:
    runner: Runner
    frame: Frame
    updates: list
    run_on_mm: float  # after the run had ended

    @property
    def status(self):
        return self.runner.status()

    @property
    def results(self) -> Results:
        return load_results(self.runner.folder)

    def of(self, kind):
        return [update for update in self.updates if isinstance(update, kind)]


def run_plan(folder, scenario="dense-sand", plan=None, *, setup=None, faults=None, watch=None, then=None):
    """Run in memory and in virtual time. `plan` replaces tables of the scenario's own plan.

    `watch(runner, frame, update)` is called soon after each update. `then(resume, frame)` is awaited once the
    run has ended, with the simulator still there; `await resume()` resumes the run.
    """
    scenario = on_an_ideal_frame(scenario) if isinstance(scenario, str) else scenario
    scenario = scenario if faults is None else replace(scenario, faults=tuple(faults))
    whole_plan = validate(Plan, scenario.plan | (plan or {}), "plan")
    frame, updates = scenario.make_frame(), []

    async def main():
        timing = Timing.in_virtual_time()
        rig = setup or rig_to_suit(scenario, whole_plan)
        async with play_rig(rig, frame, timing.clock, faults=scenario.faults, in_memory=True) as played_rig:
            simulation = SimulationOptions(played_rig.connector, durable=False)
            timing, simulation = with_pc_faults(timing, simulation, scenario.faults)
            runners, frame.panel = [], played_rig.panel

            async def see_through(runner):
                runner.listeners.append(updates.append)
                if watch:
                    loop = asyncio.get_running_loop()
                    runner.listeners.append(lambda update: loop.call_soon(watch, runner, frame, update))
                state = await runner.run()
                runners.append(runner)
                return state

            await see_through(Runner(NewRun(whole_plan, rig, folder), timing, simulation))
            if then:

                def resume(options=None):
                    return see_through(Runner(ResumedRun(folder, options), timing, simulation))

                await then(resume, frame)
            played_rig.catch_up()
            left_at_mm = frame.truth.drive_position_mm
            await asyncio.sleep(600)  # long enough for a drive that was left running to show it
        return Finished(runners[-1], frame, updates, abs(frame.truth.drive_position_mm - left_at_mm))

    return run_in_virtual_time(main())
