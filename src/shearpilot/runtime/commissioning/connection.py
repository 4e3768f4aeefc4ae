"""Connect to a rig outside a test, and read it. Ctrl+C leaves it as safe as a normal end does."""

import asyncio
import statistics
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass
from typing import Self, TypeVar

from shearpilot.core.clock import LoopClock
from shearpilot.core.errors import ShearpilotError
from shearpilot.core.shutdown import run_until_signalled
from shearpilot.core.signals import Channel, Reading
from shearpilot.devices.rig import Rig
from shearpilot.devices.schema.rig import Role
from shearpilot.devices.setup import RigSetup
from shearpilot.messages import Message
from shearpilot.runtime.owner import owning

Result = TypeVar("Result")
READINGS_IN_A_MEAN = 10
LONGEST_POLL_S = 0.05
SETTLING_S = 5.0


def on_rig(
    setup: RigSetup,
    job: Callable[[Rig], Awaitable[Result]],
    tell: Callable[[Message], None],
    *,
    allow_missing: bool = False,
) -> Result:
    async def connected() -> Result:
        rig, stopped_from = Rig(setup, LoopClock(setup.speed), allow_missing=allow_missing), []

        async def work() -> Result:
            async with rig:
                return await job(rig)

        def end_work(source: Message) -> None:
            stopped_from.append(source)
            working.cancel()

        try:
            async with owning(rig, end_work):
                working = asyncio.create_task(work())
                return await working
        except asyncio.CancelledError:
            if stopped_from:
                raise ShearpilotError(Message("bench_stopped_from", source=stopped_from[0])) from None
            raise
        finally:
            for event in rig.take_events():
                tell(event)

    return run_until_signalled(connected())


async def next_reading(rig: Rig) -> Reading:
    setup = rig.setup
    min_s = max(setup.profiles[name].least_poll_period_s for name in rig.instruments)
    await asyncio.sleep(max(min(LONGEST_POLL_S * setup.speed, setup.poll_period_s), min_s) / setup.speed)
    return await rig.read()


async def settle(rig: Rig) -> None:
    """Wait for the normal load, while the polls keep the drive's watchdog fed."""
    until_s = (await rig.read()).time_s + SETTLING_S
    while (await next_reading(rig)).time_s < until_s:
        pass


@dataclass(frozen=True)
class Mean:
    value: float
    scatter: float  # standard deviation
    raw: float
    raw_scatter: float


@dataclass(frozen=True)
class Look:
    """A few readings in a row. A channel that failed in any of them has a problem and no mean."""

    means: dict[str, Mean]  # by channel, or by the name of an auxiliary sensor
    problems: dict[str, Message]
    drive_alarm: Message | None

    @classmethod
    def of(cls, readings: Sequence[Reading]) -> Self:
        problems: dict[str, Message] = {
            channel: why for reading in reversed(readings) for channel, why in reading.problems.items()
        }
        means: dict[str, Mean] = {}
        for index, channel in enumerate(Channel):
            raws = [raw for reading in readings if (raw := reading.raw[index]) is not None]
            if len(raws) == len(readings):
                values = [getattr(reading, channel) for reading in readings]
                means[channel] = Mean(*_mean_and_scatter(values), *_mean_and_scatter(raws))
        for name in readings[-1].auxiliary:
            values, raws, whys = (
                list(column) for column in zip(*(r.auxiliary[name] for r in readings), strict=True)
            )
            if why := next(filter(None, whys), None):
                problems[name] = why
            else:
                means[name] = Mean(
                    *_mean_and_scatter(values), *_mean_and_scatter([raw or 0.0 for raw in raws])
                )
        return cls(means, problems, readings[-1].drive_alarm or readings[-1].switch_problem)


def key_of(setup: RigSetup, name: str) -> str:
    """Where a Look has the drive, or a sensor, by itself."""
    if name == Role.SHEAR_DRIVE:
        return Channel.DRIVE_POSITION if setup.drive else Channel.HORIZONTAL
    return name if name in setup.sensor_set.auxiliary else setup.sensors[name].channel or name


async def look(rig: Rig) -> Look:
    return Look.of([await next_reading(rig) for _ in range(READINGS_IN_A_MEAN)])


def _mean_and_scatter(values: Sequence[float]) -> tuple[float, float]:
    return statistics.fmean(values), statistics.stdev(values) if len(values) > 1 else 0.0
