"""All the rigs of this PC as the web side knows them, with their runs, plans and broker."""

import asyncio
import logging
import time
from collections.abc import AsyncIterator, Awaitable, Callable, Collection, Sequence
from contextlib import asynccontextmanager, suppress
from functools import partial
from pathlib import Path

from shearpilot.core.errors import (
    CommandRefusedError,
    InputError,
    NotFoundError,
    ShearpilotError,
    TooManyError,
)
from shearpilot.core.tasks import Answer, logging_failure
from shearpilot.devices.schema.rig import RigFile
from shearpilot.devices.setup import RigSetup, load_wiring
from shearpilot.devices.sharing import part_in_common
from shearpilot.importers import saved_options
from shearpilot.importers.saved_options import SavedOptions
from shearpilot.lab.amending import add_started_run, plan_for_test
from shearpilot.lab.history import Author
from shearpilot.messages import Message
from shearpilot.plan.commands import ResumeOptions
from shearpilot.plan.model import Plan
from shearpilot.runtime.bench_commands import BenchCommand, BenchReport
from shearpilot.runtime.boundary import TRIAL, FromControl, KeeperReport, TestOnRig, TestReport, Visitor
from shearpilot.runtime.watch.reading import in_own_thread
from shearpilot.service.accounts.sign_ins import SignIns
from shearpilot.service.alarms.alerts import Alerts
from shearpilot.service.alarms.sending import Alarms
from shearpilot.service.backups import Backups
from shearpilot.service.config import RigSource, ServiceConfig
from shearpilot.service.encoding import encode
from shearpilot.service.jobs.pool import BackgroundJobs
from shearpilot.service.log import keep_journal
from shearpilot.service.mqtt.bridge import Bridge
from shearpilot.service.mqtt.broker import Broker
from shearpilot.service.rigs.control_link import ControlLink
from shearpilot.service.rigs.files import MAX_RIGS, RigFiles
from shearpilot.service.rigs.idle_rig import RemoteBench
from shearpilot.service.rigs.log_station import LogStation
from shearpilot.service.rigs.logs import LogRig, LogRigs, SavedLog
from shearpilot.service.rigs.station import Station, stop_rigs
from shearpilot.service.stores.lab import LabService
from shearpilot.service.stores.plans import SavedPlans
from shearpilot.service.stores.runs import Archive, RunSummary
from shearpilot.service.stores.validating import Validating
from shearpilot.service.views.rig import RigView

RESULTS_WITHIN_S = 15
LOG_ANSWERS_WITHIN_S, MAX_LOG_READERS = 20.0, 8
VISITS_TOLD_EVERY_S = 0.5
RigReport = TestOnRig | TestReport | BenchReport | KeeperReport

log = logging.getLogger(__name__)


class RigService:
    """Making one checks the settings and starts nothing. Their paths are relative to `folder`."""

    def __init__(
        self, config: ServiceConfig, folder: Path, rigs: Sequence[RigSource], link: ControlLink
    ) -> None:
        broker = Broker(config.mqtt, pc=config.name, folder=folder) if config.mqtt else None
        self.name, self.link = config.name, link
        self.alarms = Alarms([url.get_secret_value() for url in config.alarms.urls])
        self.alerts = Alerts(self.name, self.alarms)
        self.plans = SavedPlans(folder / config.plans)
        self.import_options = SavedOptions(folder / config.plans / saved_options.FOLDER)
        self.saving_import_options = asyncio.Lock()
        self.archive = Archive(folder / config.runs)
        keep_journal(self.archive.folder, "web")
        self.backups = Backups(config, folder, self.alerts.send_for_pc)
        self.jobs = BackgroundJobs()
        self.lab = LabService(self.archive.folder)
        self.validating = Validating(self.archive.folder, self.jobs)
        self.sign_ins = SignIns(self.lab)
        is_only_a_demo = bool(rigs) and all(rig.file is None for rig in rigs)
        self.rig_files = RigFiles(None if is_only_a_demo else folder / config.saved_rigs, folder)
        self.logs = LogRigs(self.rig_files.folder, [folder / path for path in config.log_folders])
        self._log_readers = 0
        self.runs_are_known = asyncio.Event()
        self._visited_at = 0.0
        self.stations: dict[str, Station] = {}
        self._listed = {rig.file for rig in rigs}
        for rig in [*map(_as_named_now, rigs), *self.rig_files.saved()]:
            if not (twin := self._namesake(rig.name)):
                self._serve(rig)
            elif not (twin.source.file and rig.file and twin.source.file.samefile(rig.file)):
                log.error("%s", Message("station_name_taken_by_file", path=rig.file, name=twin.name))
        for followed in self.logs.saved():
            if twin := self._namesake(followed.name):
                log.error("%s", Message("station_name_taken_by_file", path=followed.file, name=twin.name))
            else:
                self._serve(followed)
        self.trial = RemoteBench(TRIAL, link)
        self._tried: tuple[RigFile, RigSetup] | None = None
        self._saving, self._looking = asyncio.Lock(), asyncio.Lock()
        self.bridge = Bridge(broker, list(self.stations.values()), self.archive.folder) if broker else None
        self.streams = 0
        self.has_closed = False
        link.on_message, link.on_lost = self._on_message, self._on_control_lost

    async def find_unfinished_runs(self) -> None:
        """Once the control process has said which tests are live."""
        # A later test on the same rig means that an earlier one's specimen is gone.
        try:
            await self.look_at_rig_files()  # for their identities
            has_copies = len(set(map(_identity_of, self.stations.values()))) < len(self.stations)
            read = self.archive.summaries if has_copies else self.archive.latest_of_each_rig
            runs = await asyncio.to_thread(read)
            latest = {self._station_of(run): run for run in reversed(runs)}
            for station in self.stations.values():
                if station.test is None and (run := latest.get(station)):
                    station.latest.id, station.latest.resumable = run.id, run if run.resumable else None
                    station.forget_views()
                    if self.link.heartbeat:
                        with logging_failure(f"{station.name}: alarms"):
                            self.alerts.on_unfinished_run(station)
        finally:
            self.runs_are_known.set()

    async def look_at_rig_files(self) -> None:
        async with self._looking:
            for station in list(self.stations.values()):
                with logging_failure(f"{station.name}: files"):
                    await station.idle.look_at_files()

    async def resume_followed_logs(self) -> None:
        logs = [station for station in self.stations.values() if isinstance(station, LogStation)]
        await asyncio.gather(*(station.resume_if_interrupted() for station in logs))

    async def with_log_folders(self, work: Callable[[], Answer]) -> Answer:
        """They may be on a network share, which may never answer."""

        def on_done(_: object) -> None:
            self._log_readers -= 1

        if self._log_readers >= MAX_LOG_READERS:
            raise TooManyError(Message("system_too_many_waiting", count=MAX_LOG_READERS))
        self._log_readers += 1
        (answer := in_own_thread(work)).add_done_callback(on_done)
        if not (await asyncio.wait([answer], timeout=LOG_ANSWERS_WITHIN_S))[0]:
            raise InputError(Message("log_folder_not_answering", "path"))
        return answer.result()

    def note_visitor(self) -> None:
        """A move that was started by hand goes on only while somebody is looking."""
        if time.monotonic() - self._visited_at > VISITS_TOLD_EVERY_S:
            self._visited_at = time.monotonic()
            self.link.tell(Visitor())

    async def store_missing_results(self) -> None:
        await self.runs_are_known.wait()
        followed = [station.test.begun.folder for station in self.stations.values() if station.test]
        for folder in await asyncio.to_thread(self.archive.runs_without_results):
            if folder not in followed and await self.jobs.results(folder):
                await self.jobs.draw_picture(folder)

    async def close(self) -> None:
        """The tests have been stopped, and the alarms of their endings are still to be raised."""
        if closing := [s.latest.closing for s in self.stations.values() if s.latest.closing]:
            await asyncio.wait(closing, timeout=RESULTS_WITHIN_S)
        self.has_closed = True

    def station(self, name: str) -> Station:
        if name in self.stations:
            return self.stations[name]
        if other := next((rig for rig in self._peers() if rig.name == name), None):
            raise NotFoundError(Message("station_of_other_pc", rig=name, pc=other.pc))
        raise NotFoundError(Message("station_not_found", name=name, rigs=list(self.stations)))

    def warnings_of(self, station: Station) -> list[Message]:
        """What it has in common with other rigs."""
        found, wiring = [], station.idle.wiring
        for other in self.stations.values():
            if other is not station and wiring and other.idle.wiring:
                found.append(part_in_common(wiring, other.idle.wiring))
            if other is not station and _identity_of(other) == _identity_of(station):
                found.append(Message("rig_shares_id", other=other.name))
        return list(filter(None, found))

    async def stop_everything(self, source: Message) -> list[str]:
        return await stop_rigs(list(self.stations.values()), source, self.link, and_the_trial=True)

    async def start_for_test(
        self,
        station: Station,
        plan: Plan,
        number: int,
        account: str | None,
        source: Message,
        takes_old_readings: bool = False,
    ) -> None:
        tester = plan.project.tester or account or ""
        for_the_test = await self.lab.do(plan_for_test, number, plan, tester, station.source.simulated)
        await station.start(for_the_test, source, takes_old_readings)
        try:
            await self.lab.do(
                add_started_run,
                number,
                str(station.latest.id),
                plan,
                Author(account or tester or source),
                tester,
            )
        except ShearpilotError as error:  # The test has begun, and its run can be filed later.
            log.error("%s", error)

    async def checked_rig(self, rig: RigFile) -> RigSetup:
        known = station.source if (station := self.stations.get(rig.name)) else None
        return await asyncio.to_thread(self.rig_files.checked, rig, known)

    async def try_rig(self, rig: RigFile, command: BenchCommand, source: Message) -> BenchReport:
        if command.action not in ("watch", "try_directions", "disconnect"):
            raise InputError(Message("station_must_be_saved", "command.action"))
        if self._tried is None or self._tried[0] != rig:
            if not command.is_repeated:
                raise CommandRefusedError(Message("station_watch_first"))
            self._tried = (rig, await self.checked_rig(rig))
        setup = self._tried[1]
        if command.is_repeated and (station := self.stations.get(rig.name)):
            await station.use_bench(BenchCommand(action="disconnect"), source)
        await self.trial.ask(command, setup, source)
        return self.trial.report

    async def add_rig(self, rig: RigFile, source: Message) -> Station:
        return await self._add(rig.name, lambda: self._save_rig(partial(self.rig_files.add, rig), source))

    async def add_log(self, rig: LogRig, source: Message) -> Station:
        return await self._add(rig.name, lambda: self._save_log(partial(self.logs.add, rig), source))

    async def change_rig(self, station: Station, rig: RigFile, source: Message, version: str | None) -> None:
        async with self._saving:
            _require_changeable(station, rig.name)
            save = partial(self.rig_files.change, rig, station.source, version)
            station.idle.source = await self._save_rig(save, source)
        await station.idle.look_at_files()

    async def change_log(
        self, station: LogStation, rig: LogRig, source: Message, version: str | None
    ) -> None:
        async with self._saving:
            _require_changeable(station, rig.name)
            station.saved = await self._save_log(
                partial(self.logs.change, rig, station.saved, version), source
            )

    async def rename(self, station: Station, name: str, source: Message) -> Station:
        if name == station.name:
            return station
        async with self._saving:
            self._require_free_name(name, station)
            async with self._taken_out(station, source):
                saved: RigSource | SavedLog
                if isinstance(station, LogStation):
                    saved = await asyncio.to_thread(self.logs.rename, station.saved, name)
                else:
                    saved = await asyncio.to_thread(self.rig_files.rename, station.source, name)
            renamed = self._serve(saved)
            renamed.latest.id, renamed.latest.resumable = station.latest.id, station.latest.resumable
            await self._announce(renamed, in_place_of=station)
        log.info("%s", Message("station_was_renamed", rig=station.name, name=name, source=source))
        return renamed

    async def retire(self, station: Station, source: Message) -> None:
        if station.source.file and station.source.file in self._listed:  # The next start would miss its file.
            raise CommandRefusedError(Message("station_listed_in_settings", rig=station.name))
        if station.idle.kept.is_held_elsewhere:  # Stop must still reach it.
            raise CommandRefusedError(Message("station_held_elsewhere"))
        async with self._saving:
            async with self._taken_out(station, source):
                if isinstance(station, LogStation):
                    await asyncio.to_thread(self.rig_files.put_away, station.saved.file)
                else:
                    await asyncio.to_thread(self.rig_files.retire, station.source)
            if self.bridge:
                await self.bridge.remove(station)
        log.info("%s", Message("station_was_retired", rig=station.name, source=source))

    def rigs_json(self) -> bytes:
        own = [station.rig_json() for station in self.stations.values()]
        return b"[%b]" % b",".join([*own, *map(encode, self._peers())])

    async def runs(self, without: Collection[str] = ()) -> list[RunSummary]:
        await self.runs_are_known.wait()
        rigs: dict[Station | None, RigView] = {station: station.rig() for station in self.stations.values()}
        return [
            _as_it_stands(run, rigs.get(self._station_of(run)))
            for run in await asyncio.to_thread(self.archive.summaries, without)
        ]

    async def run(self, run: str) -> RunSummary:
        await self.runs_are_known.wait()
        summary = await asyncio.to_thread(self.archive.summary, run)
        station = self._station_of(summary)
        return _as_it_stands(summary, station.rig() if station else None)

    async def resume(self, run: str, options: ResumeOptions, source: Message) -> Station:
        summary = await self.run(run)
        if not (summary.resumable and summary.rig):
            raise CommandRefusedError(Message("station_not_resumable", run=run, state=summary.state))
        station = self.station(summary.rig)
        await station.resume(run, options, source)
        return station

    async def _add(self, name: str, save: Callable[[], Awaitable[RigSource | SavedLog]]) -> Station:
        async with self._saving:
            self._require_free_name(name)
            if len(self.stations) >= MAX_RIGS:
                raise CommandRefusedError(Message("station_too_many", count=MAX_RIGS))
            station = self._serve(await save())
            await self._announce(station)
        return station

    async def _announce(self, station: Station, in_place_of: Station | None = None) -> None:
        await station.idle.look_at_files()
        if self.bridge:
            if in_place_of:
                await self.bridge.remove(in_place_of)
            await self.bridge.add(station)

    @asynccontextmanager
    async def _taken_out(self, station: Station, source: Message) -> AsyncIterator[None]:
        """Nothing can start on it meanwhile. Unless the work inside fails, it is then no longer served."""
        await self.runs_are_known.wait()
        _require_changeable(station, station.name)
        if station.trial:
            raise CommandRefusedError(Message("station_busy", rig=station.name))
        station.is_starting = True
        try:
            if station.idle.bench.report.connected:
                await station.idle.bench.ask(BenchCommand(action="disconnect"), None, source)
            yield
        except BaseException:
            station.is_starting = False
            station.forget_views()
            raise
        station.idle.let_go()
        del self.stations[station.name]

    async def _save_log(self, save: Callable[[], SavedLog], source: Message) -> SavedLog:
        saved = await self.with_log_folders(save)
        log.info("%s", Message("station_saved", path=saved.file, source=source))
        return saved

    async def _save_rig(self, save: Callable[[], RigSource], source: Message) -> RigSource:
        saved = await asyncio.to_thread(save)
        log.info("%s", Message("station_saved", path=saved.file, source=source))
        with suppress(ShearpilotError):
            await self.trial.ask(BenchCommand(action="disconnect"), None, source)
        return saved

    def _require_free_name(self, name: str, own: Station | None = None) -> None:
        if (twin := self._namesake(name)) and twin is not own:
            raise CommandRefusedError(Message("station_name_taken", "name", name=twin.name))

    def _station_of(self, run: RunSummary) -> Station | None:
        """By its identity. Among copies of one file, the name decides."""
        alike = [station for station in self.stations.values() if _identity_of(station) == run.rig_id]
        if len(alike) == 1:
            return alike[0]
        return next((station for station in alike if station.name == run.rig), None)

    def _serve(self, rig: RigSource | SavedLog) -> Station:
        shared = (self.name, self.archive, self.jobs, self.link, self.runs_are_known)
        station = LogStation(rig, self.logs, *shared) if isinstance(rig, SavedLog) else Station(rig, *shared)
        self.stations[rig.name] = station
        self.alerts.follow(station)
        return station

    def _namesake(self, name: str) -> Station | None:
        """Names become file names, in which case may not count."""
        return next(
            (station for known, station in self.stations.items() if known.lower() == name.lower()), None
        )

    def _on_message(self, message: FromControl) -> None:
        if isinstance(message, BenchReport) and message.rig == TRIAL:
            self.trial.take(message)
            for station in self.stations.values():
                is_tried = self._tried and self._tried[0].name == station.name
                station.trial = message.doing if is_tried else None
                station.forget_views()
        elif isinstance(message, RigReport) and message.rig in self.stations:  # unless it has been retired
            self.stations[message.rig].on_report(message)

    def _on_control_lost(self) -> None:
        self.trial.lose_control()
        for station in self.stations.values():
            with logging_failure(f"{station.name}: loss of the control process"):
                station.lose_control()
        if not self.link.has_said_goodbye:
            self.alerts.on_control_lost()

    def _peers(self) -> list[RigView]:
        return self.bridge.peers.rigs() if self.bridge else []


def _require_changeable(station: Station, new_name: str) -> None:
    if new_name != station.name:
        raise InputError(Message("station_name_must_stay", "name", name=station.name))
    if not station.is_free or station.idle.bench.report.doing or station.idle.is_preparing:
        raise CommandRefusedError(Message("station_busy", rig=station.name))


def _as_named_now(rig: RigSource) -> RigSource:
    """A web process that is restarted is given the names that the service began with."""
    with suppress(InputError):
        return RigSource.of(load_wiring(rig.file), rig.file) if rig.file else rig
    return rig


def _identity_of(station: Station) -> str:
    if isinstance(station, LogStation):
        return station.settings.id or station.name
    return station.idle.wiring.file.identity if station.idle.wiring else station.name


def _as_it_stands(run: RunSummary, rig: RigView | None) -> RunSummary:
    now: dict[str, object] = {"resumable": bool(rig and rig.resumable_run == run.id)}
    if rig:
        now["rig"] = rig.name
    if rig and rig.run == run.id:
        now |= {"state": rig.state, "reason": rig.reason}
        if rig.verdict:
            now |= {"verdict": rig.verdict, "verdict_reasons": rig.verdict_reasons}
    return run.model_copy(update=now)
