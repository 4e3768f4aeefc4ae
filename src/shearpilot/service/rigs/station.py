"""One rig as the web side knows it: starting, commanding and stopping it, and its view."""

import asyncio
import logging
import pickle
import time
from collections import deque
from collections.abc import Awaitable, Callable, Mapping, Sequence
from typing import Any

from shearpilot.core.errors import CommandRefusedError, InputError, RigError, ShearpilotError, TooManyError
from shearpilot.devices.setup import load_rig
from shearpilot.lab.database import Lab
from shearpilot.lab.earlier_work import with_earlier_work
from shearpilot.lab.validations import for_new_test
from shearpilot.messages import Message
from shearpilot.messages.reader import Reader, current_reader
from shearpilot.plan.commands import OperatorCommand, ResumeOptions
from shearpilot.plan.model import Plan
from shearpilot.results.earlier_tests import with_validation
from shearpilot.runtime.bench_commands import BenchAction, BenchCommand, BenchReport
from shearpilot.runtime.boundary import (
    TRIAL,
    AskForSettlements,
    DemoStart,
    KeeperReport,
    SendCommand,
    Start,
    StartTest,
    StopRigs,
    TestOnRig,
    TestReport,
)
from shearpilot.runtime.commissioning.connection import Mean
from shearpilot.runtime.start import NewRun
from shearpilot.service.config import RigSource
from shearpilot.service.encoding import encode
from shearpilot.service.jobs.pool import BackgroundJobs
from shearpilot.service.rigs.control_link import ControlLink
from shearpilot.service.rigs.idle_rig import IdleRig
from shearpilot.service.rigs.latest_run import LatestRun
from shearpilot.service.stores.runs import Archive
from shearpilot.service.views.consolidation import ConsolidationView, ConsolidationViews
from shearpilot.service.views.followed import FollowedTest, History
from shearpilot.service.views.rig import LiveView, RigView

MAX_COMMANDS, IN_SECONDS = 20, 5.0
FRESH_FOR_S = 0.45  # just under the period of a page or a stream


log = logging.getLogger(__name__)


class Station:
    follows_a_log = False

    def __init__(
        self,
        source: RigSource,
        pc: str,
        archive: Archive,
        jobs: BackgroundJobs,
        link: ControlLink,
        runs_are_known: asyncio.Event,
    ) -> None:
        self.name, self.pc = source.name, pc
        self.idle = IdleRig(source, link)
        self.latest = LatestRun(self.name, archive, jobs, self.forget_views)
        self.broker_problems: Callable[[], list[Message]] = list
        self.is_starting = False
        self.trial: BenchAction | None = None  # what Set-up is doing with this rig
        self._runs_are_known = runs_are_known
        self._archive, self._jobs, self._link = archive, jobs, link
        self._history: History | None = None  # of the run that is being started or resumed
        self._consolidations = ConsolidationViews()
        self._stopped_by: Message | None = None  # while it was starting
        self._is_with_control = False  # the start has been sent
        self._command_times: deque[float] = deque(maxlen=MAX_COMMANDS)
        self._built: dict[tuple[str, Reader], bytes] = {}
        self._built_at = 0.0
        self._view_has_failed = False

    @property
    def source(self) -> RigSource:
        return self.idle.source

    @property
    def test(self) -> FollowedTest | None:
        return self.latest.test

    @property
    def is_free(self) -> bool:
        return not (self.is_starting or self.latest.closing or self.latest.is_live)

    @property
    def may_be_at_work(self) -> bool:
        return self.is_starting or self.latest.is_live or self.latest.resumable is not None

    async def start(self, plan: Plan, source: Message, takes_old_readings: bool = False) -> None:
        """Returns once the test has begun, or raises why it could not."""
        await self._runs_are_known.wait()
        unfinished = self.latest.resumable
        await self._launch(lambda: asyncio.to_thread(self._new_run, plan, source, takes_old_readings))
        if unfinished:
            await self.latest.leave_behind(unfinished)

    async def resume(self, run: str, options: ResumeOptions, source: Message) -> None:
        async def prepare() -> bytes:
            folder = self._archive.folder / run
            start, self._history = await self._jobs.prepare_resume(folder, options, source)
            return start

        await self._launch(prepare)

    async def command(self, command: OperatorCommand, source: Message) -> None:
        if command.action == "emergency_stop" and self.follows_a_log:
            raise _not_stopped({self.name: Message("watch_cannot_stop")}, [])
        if command.action == "emergency_stop" or (command.is_a_stop and self._is_preparing):
            await stop_rigs([self], source, self._link)
            return
        if not command.is_a_stop:
            self._limit_rate()
        await self._link.ask(SendCommand(self.name, command, source))
        self.forget_views()

    async def use_bench(self, command: BenchCommand, source: Message) -> Mean | None:
        if command.is_a_stop:
            await stop_rigs([self], source, self._link)
            return None
        if not command.is_repeated:
            self._limit_rate()
        if not self.is_free:
            raise CommandRefusedError(Message("station_has_a_test", rig=self.name))
        await self._runs_are_known.wait()
        last_run = self._archive.folder / self.latest.id if self.latest.id else None
        measured = await self.idle.command(command, source, last_run)
        if command.action == "unload":
            await self.latest.give_up(source)
        return measured

    def hold_back(self, source: Message) -> None:
        """Stops what is being prepared on this side."""
        if self.is_starting and not self._is_with_control:
            self._stopped_by = source
        self.idle.hold_back()

    def on_report(self, report: TestOnRig | TestReport | BenchReport | KeeperReport) -> None:
        if isinstance(report, TestReport):
            self.latest.on_report(report)
            return
        self.forget_views()
        if isinstance(report, BenchReport):
            self.idle.bench.take(report)
        elif isinstance(report, KeeperReport):
            self.idle.kept = report
        else:
            self.idle.bench.report = BenchReport(self.name)
            self.latest.follow(report, self._history)

    def lose_control(self) -> None:
        self.forget_views()
        self.idle.bench.lose_control()
        self.trial, self.idle.kept = None, KeeperReport(self.name)
        self.latest.lose_control()

    async def consolidations(self) -> list[ConsolidationView]:
        loads = await self._link.ask(AskForSettlements(self.name))
        return await asyncio.to_thread(self._consolidations.of, loads)

    def rig(self) -> RigView:
        """Never raises, since lists, health checks and alarms take in all the rigs."""
        try:
            view = RigView.model_validate(self._view_keys())
        except Exception:
            if not self._view_has_failed:
                log.exception("%s", Message("system_task_failed", task=f"{self.name}: view"))
            self._view_has_failed = True
            report = self.test and self.test.report
            return RigView(
                name=self.name,
                pc=self.pc,
                state=report.status.state if report else "idle",
                problem=Message("station_view_failed"),
                follows_a_log=self.follows_a_log,
                actions=() if self.follows_a_log else ("emergency_stop",),
            )
        self._view_has_failed = False
        return view

    def rig_json(self) -> bytes:
        return self._shared("rig", self.rig)

    def live_json(self) -> bytes:
        if test := self.test:
            return self._shared("live", lambda: test.live_view(self.rig()))
        return self._shared("live", lambda: LiveView(rig=self.rig()))

    def forget_views(self) -> None:
        self._built = {}

    def _shared(self, name: str, build: Callable[[], object]) -> bytes:
        """Each document is built for each reader a few times a second at most, however many ask for it."""
        if time.monotonic() - self._built_at > FRESH_FOR_S:
            self._built, self._built_at = {}, time.monotonic()
        key = (name, current_reader())
        if key not in self._built:
            self._built[key] = encode(build())
        return self._built[key]

    def _view_keys(self) -> dict[str, Any]:
        keys: dict[str, Any] = {
            "name": self.name,
            "pc": self.pc,
            "follows_a_log": self.follows_a_log,
            "simulated": self.source.simulated,
            "speed": self.source.speed,
            "broker_problems": self.broker_problems(),
        }
        if self.is_starting and not self.latest.is_live:
            keys |= {"state": "starting", "actions": () if self.follows_a_log else ("emergency_stop",)}
        else:
            keys |= self._run_keys() | self._idle_keys()
        if problem := self._link.problem:
            keys["problem"] = problem
        return keys

    def _run_keys(self) -> dict[str, Any]:
        run = self.latest.resumable
        keys: dict[str, Any] = {"warning": self.latest.unload_warning, "resumable_run": run and run.id}
        if self.test and self.test.report:
            keys |= self.test.rig_keys()
        elif run:
            keys |= {key: getattr(run, key) for key in ("state", "reason", "test_name", "specimen_name")}
            keys["job_and_sample"] = run.sample
        return keys

    def _idle_keys(self) -> dict[str, Any]:
        bench, kept = self.idle.bench.report, self.idle.kept
        keys: dict[str, Any] = {"by_hand": bench.doing or self.trial, "by_hand_outcome": bench.outcome}
        if keys["by_hand"] or self.idle.is_preparing:
            keys["actions"] = ["emergency_stop"]
        elif self.is_free:
            keys["actions"] = ["start", "resume", "unload"] if self.latest.resumable else ["start", "unload"]
            if kept.is_held_elsewhere or kept.why_unreachable:
                keys["actions"].append("emergency_stop")
        if self.is_free or kept.why_unreachable:
            keys |= self.idle.condition()
        return keys

    @property
    def _is_preparing(self) -> bool:
        return (self.is_starting and not self._is_with_control) or self.idle.is_preparing

    def _new_run(self, plan: Plan, source: Message, takes_old_readings: bool) -> Start:
        folder, about = self._archive.new_folder(self.name), {"started_by": source}
        if self.source.file is None:
            validation = for_new_test(Lab(self._archive.folder))
            return DemoStart(with_validation(plan, validation), folder, about, self.source.speed)
        setup = load_rig(self.source.file)  # it may have been calibrated since
        if setup.name != self.name:
            raise InputError(Message("station_renamed", path=self.source.file, name=setup.name))
        plan = with_earlier_work(plan, self._archive.folder, setup.simulated)
        return pickle.dumps(NewRun(plan, setup, folder, about))

    def _limit_rate(self) -> None:
        now = time.monotonic()
        if len(self._command_times) == MAX_COMMANDS and now - self._command_times[0] < IN_SECONDS:
            raise TooManyError(Message("station_too_many_commands", count=MAX_COMMANDS, within_s=IN_SECONDS))
        self._command_times.append(now)

    async def _launch(self, prepare: Callable[[], Awaitable[Start]]) -> None:
        self._limit_rate()
        if not self.is_free:
            raise CommandRefusedError(Message("station_has_a_test_already", rig=self.name))
        self.is_starting, self._stopped_by, self._history = True, None, History([], [])
        self.forget_views()
        try:
            start = await prepare()
            if self._stopped_by:
                raise ShearpilotError(Message("station_start_stopped", source=self._stopped_by))
            self._is_with_control = True
            await self._link.ask(StartTest(self.name, start))
        finally:
            self.is_starting = self._is_with_control = False
            self._history = None
            self.forget_views()


async def stop_rigs(
    stations: Sequence[Station], source: Message, link: ControlLink, and_the_trial: bool = False
) -> list[str]:
    """The rigs' names, once every drive has confirmed that it is still. Otherwise it raises RigError.

    A followed log goes on being followed. While it has a test, its frame may be moving.
    """
    followed = [station.name for station in stations if station.follows_a_log and station.may_be_at_work]
    stations = [station for station in stations if not station.follows_a_log]
    names = [station.name for station in stations]
    for station in stations:
        station.hold_back(source)
    trial = [TRIAL] if and_the_trial or any(station.trial for station in stations) else []
    causes: dict[str, Message | None] = await link.ask(StopRigs((*trial, *names), source))
    for station in stations:
        station.forget_views()
        if not station.idle.is_wired:
            causes[station.name] = Message("station_file_invalid")
    causes |= dict.fromkeys(followed, Message("watch_cannot_stop"))
    if any(causes.values()):
        raise _not_stopped(causes, [name for name in names if not causes[name]])
    return names


def _not_stopped(causes: Mapping[str, Message | None], stopped: list[str]) -> RigError:
    failures = [
        Message("station_not_confirmed", rig=name, is_trial=name == TRIAL, reason=cause)
        for name, cause in causes.items()
        if cause
    ]
    message = Message("station_stop_failed", failures=failures, stopped=stopped)
    log.error("%s", message)
    return RigError(message)
