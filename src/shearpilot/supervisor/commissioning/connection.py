"""A short spell on a rig, which a signal ends as safely as its own end does."""

import asyncio
import statistics
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass
from typing import Self, TypeVar

from shearpilot.core.clock import LoopClock
from shearpilot.core.shutdown import run_until_signalled
from shearpilot.core.signals import Channel, Reading
from shearpilot.devices.lock import hold_rig
from shearpilot.devices.rig import Rig
from shearpilot.devices.setup import RigSetup

Result = TypeVar("Result")
READINGS_IN_A_MEAN = 10
LONGEST_POLL_S = 0.05


def on_rig(
    setup: RigSetup,
    job: Callable[[Rig], Awaitable[Result]],
    tell: Callable[[str], None],
    *,
    allow_missing: bool = False,
) -> Result:
    async def connected() -> Result:
        rig = Rig(setup, LoopClock(setup.speed), allow_missing=allow_missing)
        try:
            async with rig:
                return await job(rig)
        finally:
            for event in rig.take_events():
                tell(event)

    with hold_rig(setup):
        return run_until_signalled(connected())


async def next_reading(rig: Rig) -> Reading:
    await asyncio.sleep(min(LONGEST_POLL_S, rig.setup.poll_period_s / rig.setup.speed))
    return await rig.read()


@dataclass(frozen=True)
class Mean:
    value: float
    scatter: float  # standard deviation
    raw: float
    raw_scatter: float


@dataclass(frozen=True)
class Look:
    """A few readings in a row. A channel that failed in any of them has a problem and no mean."""

    means: dict[Channel, Mean]
    problems: dict[Channel, str]
    drive_alarm: str | None

    @classmethod
    def of(cls, readings: Sequence[Reading]) -> Self:
        problems = {
            channel: why for reading in reversed(readings) for channel, why in reading.problems.items()
        }
        means = {}
        for index, channel in enumerate(Channel):
            raws = [raw for reading in readings if (raw := reading.raw[index]) is not None]
            if len(raws) == len(readings):
                values = [getattr(reading, channel) for reading in readings]
                means[channel] = Mean(*_mean_and_scatter(values), *_mean_and_scatter(raws))
        return cls(means, problems, readings[-1].drive_alarm)


async def look(rig: Rig) -> Look:
    return Look.of([await next_reading(rig) for _ in range(READINGS_IN_A_MEAN)])


def _mean_and_scatter(values: Sequence[float]) -> tuple[float, float]:
    return statistics.fmean(values), statistics.stdev(values) if len(values) > 1 else 0.0
