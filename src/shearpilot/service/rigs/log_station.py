"""A rig whose frame another program drives. It has no bench, and nothing here can stop it."""

import asyncio
import logging
import time
from pathlib import Path
from typing import Any

from shearpilot.core.errors import CommandRefusedError, InputError, ShearpilotError
from shearpilot.core.schema import invalid
from shearpilot.devices.setup import RigSetup
from shearpilot.lab.earlier_work import with_earlier_work
from shearpilot.messages import Message
from shearpilot.plan.commands import ResumeOptions
from shearpilot.plan.model import Plan
from shearpilot.plan.states import State
from shearpilot.runtime.bench_commands import BenchCommand
from shearpilot.runtime.watch.start import LogSetup, LogStart, plan_problems, with_box_of
from shearpilot.service.config import RigSource
from shearpilot.service.jobs.pool import BackgroundJobs
from shearpilot.service.rigs.control_link import ControlLink
from shearpilot.service.rigs.idle_rig import IdleRig
from shearpilot.service.rigs.logs import LogRig, LogRigs, SavedLog
from shearpilot.service.rigs.station import Station
from shearpilot.service.stores.runs import Archive

RESUME_AGAIN_AFTER_S = 60.0

log = logging.getLogger(__name__)


class _NoBench(IdleRig):
    async def setup(self) -> RigSetup:
        raise CommandRefusedError(Message("watch_has_no_bench", rig=self.source.name))

    def _file(self) -> Path:
        raise CommandRefusedError(Message("watch_has_no_bench", rig=self.source.name))


class LogStation(Station):
    follows_a_log = True

    def __init__(
        self,
        saved: SavedLog,
        logs: LogRigs,
        pc: str,
        archive: Archive,
        jobs: BackgroundJobs,
        link: ControlLink,
        runs_are_known: asyncio.Event,
    ) -> None:
        source = RigSource(saved.name, None, simulated=False, speed=1.0)
        super().__init__(source, pc, archive, jobs, link, runs_are_known)
        self.saved, self.idle = saved, _NoBench(source, link)
        self._logs = logs
        self._next_resume_s = 0.0

    @property
    def settings(self) -> LogRig:
        return self.saved.settings

    def problems_of(self, plan: Plan) -> list[Message]:
        problems = list(plan_problems(plan))
        try:
            with_box_of(plan, self.settings.options.for_reading())
        except InputError as error:
            problems.append(error.message)
        return problems

    async def resume(self, run: str, options: ResumeOptions, source: Message) -> None:
        async def prepare() -> LogStart:
            folder = self._archive.folder / run
            start = await asyncio.to_thread(LogStart.resuming, folder, self._logs.allowed)
            self._history = await self._jobs.history(folder)
            return start

        await self._launch(prepare)

    async def resume_if_interrupted(self) -> None:
        """Nobody is asked, since nothing moves, and the frame has not waited."""
        run = self.latest.resumable
        is_due = self.is_free and not self._link.problem and time.monotonic() >= self._next_resume_s
        if run and run.state == State.INTERRUPTED and is_due:
            self._next_resume_s = time.monotonic() + RESUME_AGAIN_AFTER_S
            try:
                await self.resume(run.id, ResumeOptions(), Message("text", text=self.pc))
            except ShearpilotError as error:
                log.error("%s: %s", self.name, error)

    async def use_bench(self, command: BenchCommand, source: Message) -> None:
        await self.idle.setup()

    def _idle_keys(self) -> dict[str, Any]:
        keys: dict[str, Any] = {"warning": None}
        if self.is_free:
            keys["actions"] = ["start", "resume"] if self.latest.resumable else ["start"]
        return keys

    def _new_run(self, plan: Plan, source: Message, takes_old_readings: bool) -> LogStart:
        if problems := self.problems_of(plan):
            raise invalid("plan", problems)
        rig, folder = self.settings, self._archive.folder
        options = with_box_of(plan, rig.options.for_reading())
        setup = LogSetup(
            rig.name, self._logs.path_of(rig), options, rig.alarm_after_idle_s, takes_old_readings
        )
        plan = with_earlier_work(plan, folder, False)
        about = {"started_by": source, "rig_id": rig.id or rig.name}
        return LogStart(plan, setup, self._archive.new_folder(rig.name), self._logs.allowed, about)
