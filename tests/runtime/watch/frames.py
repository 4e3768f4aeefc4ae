"""The log of a closed frame, on a soil of c' 12 kPa and 33 degrees, and a test that follows it."""

import asyncio
import math
from contextlib import asynccontextmanager
from dataclasses import replace

from shearpilot.importers.options import ReadOptions
from shearpilot.messages import Message
from shearpilot.plan.model import Plan
from shearpilot.plan.outcomes import Event
from shearpilot.runtime.watch.runner import LogRunner
from shearpilot.runtime.watch.start import LogSetup, LogStart
from tests.service.mosquitto import until

HEAD = "displacement_mm,shear_stress_kpa,normal_stress_kpa\n"
BARE_HEAD = "displacement_mm,shear_stress_kpa\n"
PEAK_MM = 3.2


def stress_kpa(normal_kpa, mm):
    way = mm / PEAK_MM
    return (12 + normal_kpa * math.tan(math.radians(33))) * way / (way + 0.2 * (1 - way) ** 2)


def shear(normal_kpa, from_mm, to_mm, row="{mm:.2f},{kpa:.2f},{normal}", gauge_mm=0.0, change=float):
    places = [n / 50 for n in range(round(50 * from_mm), round(50 * to_mm) + 1)]
    return "".join(
        row.format(mm=gauge_mm + mm, kpa=change(stress_kpa(normal_kpa, mm)), normal=normal_kpa) + "\n"
        for mm in places
    )


def append(path, text):
    with path.open("a") as file:
        file.write(text)


def plan_keys(stresses=(50, 100), **keys):
    stages = [{"normal_stress_kpa": stress} for stress in stresses]
    return {"box": {"size_mm": 60}, "specimen": {"soil_type": "clean_sand"}, "stages": stages} | keys


def start_of(folder, plan=None, **setup):
    setup = LogSetup("box", folder / "log.csv", ReadOptions(), simulated=True, **setup)
    return LogStart(Plan.model_validate(plan or plan_keys()), setup, folder / "run", durable=False)


class Followed:
    def __init__(self, start):
        self.runner, self.path, self.events = LogRunner(start), start.setup.path, []
        self.runner.listeners.append(lambda update: isinstance(update, Event) and self.events.append(update))

    async def write(self, text=""):
        """Returns the kinds of event that it brought."""
        runner, count = self.runner, len(self.events)
        if text:
            append(self.path, text)
        polls = runner.polls
        await until(lambda: runner.polls > polls + 1 or runner.state.has_ended)
        return [event.kind for event in self.events[count:] if event.kind not in ("note", "state")]


@asynccontextmanager
async def following(start, resume=False):
    followed = Followed(replace(LogStart.resuming(start.folder), durable=False) if resume else start)
    task = asyncio.create_task(followed.runner.run())
    try:
        await followed.runner.started.wait()
        yield followed
    finally:
        followed.runner.interrupt(Message("text", text="enough"))
        await task
    assert followed.runner.error is None
