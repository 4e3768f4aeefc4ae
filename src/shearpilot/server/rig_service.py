"""All the rigs of this PC as the web side knows them, with their runs, plans and broker."""

import asyncio
from collections.abc import Sequence
from pathlib import Path

from shearpilot.control.operator import CommandRefusedError, ResumeOptions
from shearpilot.core.errors import NotFoundError
from shearpilot.server.alarms import Alarms
from shearpilot.server.archive import Archive, RunSummary, SavedPlans
from shearpilot.server.bridge import Bridge
from shearpilot.server.config import RigSource, ServiceConfig
from shearpilot.server.control_link import ControlLink
from shearpilot.server.documents import RigView
from shearpilot.server.jobs import BackgroundJobs
from shearpilot.server.mqtt.broker import Broker
from shearpilot.server.mqtt.messages import encode
from shearpilot.server.station import Station
from shearpilot.supervisor.boundary import FromControl, TestOnRig, TestReport

RESULTS_WITHIN_S = 15


class RigService:
    """Making one checks the settings and starts nothing. Their paths are relative to `folder`."""

    def __init__(
        self, config: ServiceConfig, folder: Path, rigs: Sequence[RigSource], link: ControlLink
    ) -> None:
        broker = Broker(config.mqtt, pc=config.name, folder=folder) if config.mqtt else None
        self.name, self.link = config.name, link
        self.alarms = Alarms([url.get_secret_value() for url in config.alarms.urls])
        self.plans = SavedPlans(folder / config.plans)
        self.archive = Archive(folder / config.runs)
        self.jobs = BackgroundJobs()
        self.stations = {rig.name: Station(rig, self.name, self.archive, self.jobs, link) for rig in rigs}
        self.bridge = Bridge(broker, list(self.stations.values()), self.archive.folder) if broker else None
        self.streams = 0
        self.has_closed = False
        link.on_message = self._take

    async def find_unfinished_runs(self) -> None:
        """Once the control process has said which tests are live."""
        # A later test on the same rig means that an earlier one's specimen is gone.
        latest = {run.rig: run for run in reversed(await asyncio.to_thread(self.archive.summaries))}
        for station in self.stations.values():
            if station.test is None and (run := latest.get(station.name)) and run.resumable:
                station.resumable = run

    async def store_missing_results(self) -> None:
        followed = [station.test.begun.folder for station in self.stations.values() if station.test]
        for folder in await asyncio.to_thread(self.archive.runs_without_results):
            if folder not in followed and await self.jobs.results(folder):
                await self.jobs.draw_picture(folder)

    async def close(self) -> None:
        """The tests have been stopped, and the alarms of their endings are still to be raised."""
        if closing := [station.closing for station in self.stations.values() if station.closing]:
            await asyncio.wait(closing, timeout=RESULTS_WITHIN_S)
        self.has_closed = True

    def station(self, name: str) -> Station:
        if name in self.stations:
            return self.stations[name]
        if other := next((rig for rig in self._peers() if rig.name == name), None):
            raise NotFoundError(f"{name} belongs to {other.pc}. Use that PC's service.")
        raise NotFoundError(f"There is no rig {name!r:.80}. This PC has {', '.join(self.stations)}.")

    def rigs_json(self) -> bytes:
        own = [station.rig_json() for station in self.stations.values()]
        return b"[%b]" % b",".join([*own, *map(encode, self._peers())])

    async def runs(self) -> list[RunSummary]:
        rigs = {name: station.rig() for name, station in self.stations.items()}
        return [
            _as_it_stands(run, rigs.get(run.rig or ""))
            for run in await asyncio.to_thread(self.archive.summaries)
        ]

    async def run(self, run: str) -> RunSummary:
        summary = await asyncio.to_thread(self.archive.summary, run)
        station = self.stations.get(summary.rig or "")
        return _as_it_stands(summary, station.rig() if station else None)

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

    def _take(self, message: FromControl) -> None:
        if isinstance(message, TestOnRig):
            self.stations[message.rig].follow(message)
        elif isinstance(message, TestReport):
            self.stations[message.rig].take(message)

    def _peers(self) -> list[RigView]:
        return self.bridge.peers.rigs() if self.bridge else []


def _as_it_stands(run: RunSummary, rig: RigView | None) -> RunSummary:
    now: dict[str, object] = {"resumable": bool(rig and rig.resumable_run == run.id)}
    if rig and rig.run == run.id:
        now |= {"state": rig.state, "reason": rig.reason}
        if rig.verdict:
            now |= {"verdict": rig.verdict, "verdict_reasons": rig.verdict_reasons}
    return run.model_copy(update=now)
