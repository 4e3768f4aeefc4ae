"""A followed test from its start to its closed record. To its listeners it is like any other runner.

Each look at the log goes into the record in one transaction: its lines, the readings that they gave, and
how far the file was read. A resumed test reads those lines again, so it loses no reading and doubles none.
"""

import asyncio
import copy
import logging
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import partial

from pydantic import TypeAdapter

from shearpilot.control.status import Status
from shearpilot.core.clock import LoopClock
from shearpilot.core.errors import CommandRefusedError, InputError
from shearpilot.core.tasks import logging_failure
from shearpilot.messages import Message
from shearpilot.plan.commands import PLAN_CHANGES, OperatorCommand
from shearpilot.plan.model import Plan
from shearpilot.plan.outcomes import Event, Outcome, Sample, StageOutcome
from shearpilot.plan.states import State
from shearpilot.predict.estimate import Estimate
from shearpilot.record.reader import RunReader
from shearpilot.record.writer import RunWriter
from shearpilot.runtime.loop import LONGEST_BACKLOG, Update
from shearpilot.runtime.runner import close_record, keep_awake
from shearpilot.runtime.timing import Timing
from shearpilot.runtime.watch.caller import Caller
from shearpilot.runtime.watch.follower import Follower, Output, Progress
from shearpilot.runtime.watch.reading import SLOW_LOOK_S, LogReader, Look
from shearpilot.runtime.watch.start import LogStart

LOOK_EVERY_S = 0.1
SHOWN_EVERY_MM = 0.005

log = logging.getLogger(__name__)


class LogRunner:
    owner = None  # of a drive
    missed_polls = 0

    def __init__(self, start: LogStart) -> None:
        self.setup, self.folder = start.setup, start.folder
        self.listeners: list[Callable[[Update], object]] = []
        self.after_look: Callable[[], object] = lambda: None  # once the log has been read to its end
        self.started = asyncio.Event()
        self.state = State.READY
        self.reason: Message | None = None
        self.problem: Message | None = None  # what went wrong in closing the run
        self.error: Exception | None = None  # what has faulted it
        self.polls = 0
        self.idle_s: float | None = None  # since the log last grew. None if it did at this look
        progress = Progress(old_lines=0 if start.setup.takes_old_readings else None)
        progress.is_box_known, progress.overrides.target_mobilization = start.setup.is_box_given, start.target
        self.follower = Follower(start.plan, start.setup, progress, self._emit, Timing(LoopClock()).fit)
        self._start, self._caller = start, Caller(self.follower, start.setup)
        self._ended = asyncio.Event()
        self._zero_s = self._lines_came_s = time.monotonic()
        self._shown: Sample | None = None
        self._has_told_of_the_disk = False
        self._damage: tuple[Message, ...] = ()  # of the record that it resumes
        self._record: RunWriter  # once it has started
        self._reader: LogReader

    @property
    def plan(self) -> Plan:
        return self.follower.plan

    @property
    def outcomes(self) -> tuple[Outcome, ...]:
        return tuple(self.follower.outcomes.values())

    @property
    def reading_age_s(self) -> float:
        return time.monotonic() - self._lines_came_s

    @property
    def write_age_s(self) -> float:
        return self._record.last_write_age_s if self._record.failure else 0.0

    def status(self) -> Status:
        return self._caller.status(self.state, self.reason)

    def settlements(self) -> list[object]:
        return []

    def submit(self, command: OperatorCommand, source: Message) -> None:
        if not self.started.is_set() or self.state.has_ended:
            raise CommandRefusedError(Message("run_not_live", state=self.state))
        self._keep_time()
        with self._record.together():
            done = Message("command_to_abort") if command.action == "abort" else self._caller.obey(command)
            self._record.add_command(self.follower.time_s, command.action, command.details(), source)
            kind = "plan" if command.action in PLAN_CHANGES else "operator"
            self.follower.tell(kind, Message("run_command", command=done, source=source))
            if command.action == "abort":
                if (marks := self.follower.marks) and (marks.call or marks.number in self.follower.outcomes):
                    self.follower.conclude()
                self._go(State.ABORTED)
            elif self.follower.is_finished:
                self._go(State.COMPLETED)
            self._save()

    def interrupt(self, reason: Message) -> None:
        """The frame goes on, and so does the test once it is resumed."""
        self._go(State.INTERRUPTED, reason)

    def wind_up(self, reason: Message, *, has_stopped: bool) -> None:
        """Ends with what the log holds. The test is complete if its last stage has reached its end."""
        follower = self.follower
        if self.state.has_ended or not (marks := follower.marks):
            self.interrupt(reason)
            return
        with self._record.together():
            if has_stopped or marks.call or marks.number in follower.outcomes:
                follower.conclude()
            outcome = follower.outcomes.get(marks.number) if marks.ended_at_mm is not None else None
            has_failed = outcome is not None and outcome.basis == "measured"
            if self.setup.is_open_ended:
                is_complete = has_failed and marks.number > 1
            else:
                is_complete = follower.is_in_last_stage and (has_failed or marks.call is not None)
            self._save()
            self._go(*((State.COMPLETED, None) if is_complete else (State.INTERRUPTED, reason)))

    async def run(self, *, stores_results: bool = True) -> State:
        """Raises only if the test could not begin."""
        texts = await asyncio.to_thread(self._open)
        self.started.set()
        following = asyncio.create_task(self._follow(texts))
        try:
            with ExitStack() as held:
                if not self.setup.simulated:
                    warn = partial(self.follower.tell, "warning", Message("run_pc_may_sleep"), "warning")
                    held.enter_context(
                        keep_awake(partial(asyncio.get_running_loop().call_soon_threadsafe, warn))
                    )
                await self._ended.wait()
        finally:
            following.cancel()
            await asyncio.wait([following])
            self.interrupt(Message("run_program_shut_down"))
            self._record.set_state(self.state, self.reason)
            is_final = stores_results and not self.state.is_resumable
            if problem := await asyncio.to_thread(close_record, self._record, is_final):
                self.problem = problem
                self._tell(Event(self.follower.time_s, "fault", problem, "error"))
        return self.state

    def _open(self) -> list[str]:
        """Returns the text that the record holds already."""
        start, follower, texts = self._start, self.follower, []
        with ExitStack() as undo:
            self._record = start.open_record()
            undo.callback(self._record.close)
            if start.is_resume:
                with RunReader(self.folder) as record:
                    self._damage = record.damage()
                    if stored := record.checkpoint():
                        follower.progress = TypeAdapter(Progress).validate_python(stored)
                    outcomes = [each for each in record.outcomes() if isinstance(each, StageOutcome)]
                    follower.recall(outcomes, record.curves_by_stage())
                    texts, last = record.log_texts(), record.last_reading()
                    follower.time_s = max((event.time_s for event in record.events()), default=0.0)
                if last:
                    since_s = max(0.0, time.time() - last[0].utc_s)
                    follower.time_s = max(follower.time_s, last[0].time_s + since_s)
            undo.pop_all()
        self._zero_s, self._caller = time.monotonic() - follower.time_s, Caller(follower, self.setup)
        self._reader = LogReader(
            self.setup, start.within, follower.progress.bookmark, lambda: not follower.marks
        )
        return texts

    async def _follow(self, texts: list[str]) -> None:
        try:
            self._go(State.RUNNING)
            if self._start.is_resume:
                self.follower.tell("log", Message("watch_resumed"))
                for damage in self._damage:
                    self.follower.tell("warning", damage, "warning")
                async for look in self._reader.read_again(texts):
                    await self._take(look, is_recorded=True)
            while True:
                await self._look()
                if not self._reader.file.behind:
                    await asyncio.sleep(LOOK_EVERY_S)
        except Exception as error:  # Somebody is counting on a stop that will now never be called.
            self.error, cause = error, Message("service_unexpected_error")
            if isinstance(error, InputError):
                cause = error.message
            else:
                log.exception("Following the log of %s failed", self.setup.name)
            self._go(State.FAULTED, Message("alarm_watch_ended", reason=cause))

    async def _look(self) -> None:
        follower, caller, count = self.follower, self._caller, self._reader.log.reading_count
        if (look := await self._reader.look(self._on_unreadable)) is None:
            self._count_old_lines()
            self._end_look(has_grown=False)
            return
        if look.lines:
            await self._take(look, is_recorded=False)
        for note, is_warning in self._reader.new_notes():
            follower.tell("warning" if is_warning else "note", note, "warning" if is_warning else "info")
        self._keep_time()
        if self._reader.log.reading_count > count:
            caller.grew_s = follower.time_s
        if self._reader.file.behind:
            return
        with self._record.together():
            self._count_old_lines()
            caller.on_look(self._reader.log.is_shearing)
            if look.lines or self._record.has_gathered:
                self._save()
            if follower.is_finished:
                self._go(State.COMPLETED)
        self._end_look(has_grown=bool(look.lines))

    async def _take(self, look: Look, *, is_recorded: bool) -> None:
        follower, record = self.follower, self._record
        self._keep_time()
        self._lines_came_s = time.monotonic()
        with record.together():
            try:
                if not is_recorded:
                    record.add_log_text(self._reader.log.line_count, "\n".join(look.lines))
                    before, follower.progress.bookmark = (
                        follower.progress.bookmark,
                        self._reader.file.bookmark,
                    )
                    if before.file and before.file != self._reader.file.bookmark.file:
                        follower.tell("log", Message("watch_other_file", path=self._reader.file.file))
                for growth in look.growths:
                    await follower.take(growth, look.box)
            finally:
                self._save()
        if follower.sample and follower.sample is not self._shown:
            self._show(follower.sample)
        if record.backlog > LONGEST_BACKLOG and not record.failure:
            with suppress(Exception):  # A failure is told after the look, and stops are still called.
                await asyncio.wait_for(asyncio.wrap_future(record.flush()), SLOW_LOOK_S)

    def _count_old_lines(self) -> None:
        if self.follower.progress.old_lines is None:
            self.follower.progress.old_lines = self._reader.log.line_count
            if self._reader.log.reading_count:
                self.follower.tell("log", Message("watch_old_readings", count=self._reader.log.reading_count))
            self._save()

    def _on_unreadable(self, why: Message) -> None:
        self._keep_time()
        self._caller.on_unreadable(why)
        self._show_trouble()

    def _end_look(self, *, has_grown: bool) -> None:
        self._show_trouble()
        if (failure := self._record.failure) and not self._has_told_of_the_disk:
            self.follower.tell("fault", failure, "error")
        self._has_told_of_the_disk = failure is not None
        self.polls += 1
        self.idle_s = None if has_grown else self.reading_age_s
        self.after_look()

    def _show_trouble(self) -> None:
        if not self.state.has_ended:
            self.reason = self._caller.trouble
            self.state = State.SUSPENDED if self.reason else State.RUNNING

    def _keep_time(self) -> None:
        self.follower.time_s = max(self.follower.time_s, time.monotonic() - self._zero_s)
        self.follower.utc_s = time.time()

    def _go(self, state: State, reason: Message | None = None) -> None:
        if self.state.has_ended:
            return
        self.state, self.reason = state, reason
        if state.has_ended:
            self._ended.set()
        if self.started.is_set():
            self._record.set_state(state, reason)
            message = Message("test_state", state=state, reason=reason)
            if state is State.FAULTED:
                self.follower.tell("fault", reason or message, "error")
            else:
                self.follower.tell("state", message, "warning" if reason else "info")

    def _save(self) -> None:
        progress = copy.copy(self.follower.progress)
        progress.stages = [copy.copy(marks) for marks in progress.stages]
        self._record.save_checkpoint(vars(progress))

    def _emit(self, output: Output) -> None:
        record, follower = self._record, self.follower
        match output:
            case (reading, sample):
                record.add_reading(reading, sample)
                shown = self._shown if self._shown and self._shown.step == sample.step else None
                if not shown or (sample.displacement_mm or 0) > (shown.displacement_mm or 0) + SHOWN_EVERY_MM:
                    self._show(sample)  # A backlog has more rows than a report can hold.
                return
            case Plan():
                record.save_plan(output)
                return
            case Event():
                record.add_event(output)
                record.flush()
            case Estimate():
                record.add_estimate(follower.time_s, len(follower.progress.stages), output)
            case StageOutcome():
                record.add_outcome(output)
        self._tell(output)

    def _show(self, sample: Sample) -> None:
        self._shown = sample
        self._tell(sample)

    def _tell(self, update: Update) -> None:
        for listener in self.listeners:
            with logging_failure(f"A display of {self.setup.name}"):
                listener(update)
