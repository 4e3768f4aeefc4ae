"""All the rigs of this PC, with their runs, plans, alarms and broker."""

import asyncio
import logging
from collections.abc import Sequence
from pathlib import Path

from shearpilot.control.operator import CommandRefusedError, ResumeOptions
from shearpilot.core.errors import InputError
from shearpilot.service.alarms import Alarms
from shearpilot.service.headless.alerts import raise_alarms
from shearpilot.service.headless.archive import Archive, RunSummary
from shearpilot.service.headless.benches import Bench, WiredBench
from shearpilot.service.headless.bridge import Bridge
from shearpilot.service.headless.config import ServiceConfig
from shearpilot.service.headless.documents import RigView
from shearpilot.service.headless.plans import PlanShelf
from shearpilot.service.headless.refusals import NotFoundError
from shearpilot.service.headless.station import Station
from shearpilot.service.headless.workshop import Workshop
from shearpilot.service.mqtt.broker import Broker
from shearpilot.service.mqtt.messages import encode

STOP_WITHIN_S = 45

log = logging.getLogger(__name__)


class Lab:
    """Making one checks all the settings and starts nothing. Their paths are relative to `folder`."""

    def __init__(self, config: ServiceConfig, folder: Path, more_benches: Sequence[Bench] = ()) -> None:
        benches = [*(WiredBench(folder / path) for path in config.rigs), *more_benches]
        _check_names([bench.name for bench in benches])
        broker = Broker(config.mqtt, pc=config.name, folder=folder) if config.mqtt else None
        self.name = config.name
        self.alarms = Alarms([url.get_secret_value() for url in config.alarms.urls])
        self.plans = PlanShelf(folder / config.plans)
        self.archive = Archive(folder / config.runs)
        self.workshop = Workshop()
        self.stations = {
            bench.name: Station(bench, self.name, self.archive, self.workshop) for bench in benches
        }
        self.bridge = Bridge(broker, list(self.stations.values()), self.archive.folder) if broker else None
        self.streams = 0
        self.has_closed = False
        # A later test on the same rig means that an earlier one's specimen is gone.
        latest = {run.rig: run for run in reversed(self.archive.summaries())}
        for station in self.stations.values():
            station.resumable = run if (run := latest.get(station.name)) and run.resumable else None
            raise_alarms(station, self.alarms)

    async def stop_tests(self) -> None:
        for station in self.stations.values():
            station.shut_down()
        if tasks := [station.task for station in self.stations.values() if station.task]:
            await asyncio.wait(tasks, timeout=STOP_WITHIN_S)
        for station in self.stations.values():
            if station.task:
                log.error("%s has not closed its test in %d s. Check the rig.", station.name, STOP_WITHIN_S)
        self.has_closed = True

    def station(self, name: str) -> Station:
        if name in self.stations:
            return self.stations[name]
        if other := next((rig for rig in self._peers() if rig.name == name), None):
            raise NotFoundError(f"{name} belongs to {other.pc}. Use that PC's service.")
        raise NotFoundError(f"There is no rig {name!r:.80}. This PC has {', '.join(self.stations)}.")

    def rigs_json(self) -> bytes:
        own = [station.views.rig_json() for station in self.stations.values()]
        return b"[%b]" % b",".join([*own, *map(encode, self._peers())])

    async def runs(self) -> list[RunSummary]:
        return [self._as_it_stands(run) for run in await asyncio.to_thread(self.archive.summaries)]

    async def run(self, run: str) -> RunSummary:
        return self._as_it_stands(await asyncio.to_thread(self.archive.summary, run))

    async def resume(self, run: str, options: ResumeOptions, source: str) -> Station:
        summary = await self.run(run)
        if not (summary.resumable and summary.rig):
            raise CommandRefusedError(
                f"{run} is {summary.state}. Only the latest test of a free rig can be resumed, "
                "and only after an interruption or a fault."
            )
        station = self.station(summary.rig)
        await station.resume(run, options, source)
        return station

    def _peers(self) -> list[RigView]:
        return self.bridge.peers.rigs() if self.bridge else []

    def _as_it_stands(self, run: RunSummary) -> RunSummary:
        station = self.stations.get(run.rig or "")
        rig = station.views.rig() if station else None
        now: dict[str, object] = {"resumable": bool(rig and rig.resumable_run == run.id)}
        if rig and rig.run == run.id:
            now |= {"state": rig.state, "reason": rig.reason}
        return run.model_copy(update=now)


def _check_names(names: list[str]) -> None:
    if not names:
        raise InputError(
            'There is no rig to serve. Give --rig FILE, or a config file with rigs = ["rig.toml"], or --demo.'
        )
    folded = [name.lower() for name in names]  # they become file names
    if twice := next((name for name in names if folded.count(name.lower()) > 1), None):
        raise InputError(f"Two rigs are called {twice}. Change the name in one rig file.")
