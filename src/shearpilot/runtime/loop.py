"""The loop of a test: each reading to the controller, and its outputs to the rig, record and displays."""

import asyncio
import logging
import time
from collections.abc import Callable
from typing import Any

from shearpilot.control.controller import Controller, Fit
from shearpilot.core.signals import MoveTo, Reading, RigCommand, SetNormalForce, StopDrive
from shearpilot.devices.rig import Rig
from shearpilot.messages import Message
from shearpilot.plan.checkpoint import Checkpoint
from shearpilot.plan.model import Plan
from shearpilot.plan.outcomes import Event, Outcome, Sample
from shearpilot.plan.states import State
from shearpilot.predict.estimate import Estimate
from shearpilot.record.rows import LOAD_COMMAND, MOVE_COMMAND
from shearpilot.record.writer import RunWriter
from shearpilot.runtime.commander import Commander
from shearpilot.runtime.timing import Timing

Update = Sample | Estimate | Event | Outcome
LAST_STOP_LIMIT_S = 5.0
STOP_GOES_OUT_WITHIN_S = 0.02
LONGEST_BACKLOG = 20_000
SILENT_DISK_S = 10.0
LOCKSTEP_TIMEOUT_S = 0.05

log = logging.getLogger(__name__)


class PollLoop:
    def __init__(
        self,
        controller: Controller,
        rig: Rig,
        record: RunWriter,
        timing: Timing,
        listeners: list[Callable[[Update], object]],
        disk_is_full: Callable[[], bool] | None,
    ) -> None:
        self.record = record
        self.ended = asyncio.Event()
        self.polls = self.missed_polls = 0
        self.last_whole_reading = time.monotonic()
        self._controller, self._rig, self._timing, self._listeners = controller, rig, timing, listeners
        self._disk_is_full = disk_is_full
        self._commander = Commander(rig, timing.clock, self._until_recorded)
        self._fits: set[asyncio.Task[None]] = set()
        self._recorded_state: State | None = None

    async def run(self, offset_s: float) -> None:
        """Poll until it is cancelled or the test ends. `offset_s` turns the clock's time into the test's."""
        controller, clock = self._controller, self._timing.clock
        due_s = clock.now()
        try:
            while not self.ended.is_set():
                await clock.sleep_until(due_s)
                reading = await self._rig.read()
                if self.ended.is_set():
                    return
                reading.time_s += offset_s
                self._take(reading)
                self.polls += 1
                if controller.has_work_after_a_stop:
                    await self._commander.until_stopped(STOP_GOES_OUT_WITHIN_S)
                    controller.work_after_a_stop()
                    self.dispatch()
                if self._waits_for_record():
                    await self._timing.off_loop(self.record.flush().exception)
                if self._timing.lockstep:
                    await self._keep_in_step(reading)
                missed = max(0, int((clock.now() - due_s) / controller.rig.poll_period_s - 1 + 1e-9))
                self.missed_polls += missed
                due_s += controller.rig.poll_period_s * (1 + missed)
        except Exception as error:
            self._fail(error)

    def _take(self, reading: Reading) -> None:
        """One reading's whole way: checked, acted on, recorded and told."""
        controller, record = self._controller, self.record
        for message in self._rig.take_events():
            controller.tell("link", message, "warning")
        if self._commander.broken:
            controller.fault(self._commander.broken)
        try:
            sample = controller.update(reading, self._commander.take_trouble() or self._disk_trouble())
        except Exception:
            record.add_reading(reading, controller.sample())
            raise
        record.add_reading(reading, sample)
        if not controller.monitor.trouble:
            self.last_whole_reading = time.monotonic()
        if controller.has_outputs:
            self.dispatch(sample)
        else:
            self.tell(sample)

    def dispatch(self, sample: Sample | None = None) -> None:
        controller = self._controller
        updates: list[Update] = [sample] if sample else []
        for output in controller.take_outputs():
            if isinstance(output, Fit):
                fit = asyncio.create_task(self._fit(output))
                self._fits.add(fit)
                fit.add_done_callback(self._fits.discard)
                continue
            if isinstance(output, RigCommand):
                self._commander.send(output)
            elif not isinstance(output, Checkpoint | Plan):
                updates.append(output)
            self._record(output)
        if controller.state is not self._recorded_state:
            self._recorded_state = controller.state
            self.record.set_state(controller.state, controller.reason)
            if controller.state.has_ended:
                self.ended.set()
        if any(isinstance(update, Event) for update in updates):
            # They are the first thing that is read after a crash. But making their text must not slow a stop.
            asyncio.get_running_loop().call_later(STOP_GOES_OUT_WITHIN_S, self.record.flush)
        for update in updates:
            self.tell(update)

    def tell(self, update: Update) -> None:
        for listener in tuple(self._listeners):
            try:
                listener(update)
            except Exception:  # A closed terminal or a broken page is no reason to end a test.
                log.exception("A display of rig %s failed, and was dropped", self._controller.rig.name)
                self._listeners.remove(listener)

    async def finish(self) -> None:
        """See the last stop out, within a time limit."""
        for fit in self._fits:
            fit.cancel()
        await asyncio.wait([asyncio.create_task(self._commander.finish())], timeout=LAST_STOP_LIMIT_S)
        self._commander.cancel()

    def _record(self, output: RigCommand | Event | Estimate | Outcome | Checkpoint | Plan) -> None:
        record, time_s = self.record, self._controller.time_s

        def command(name: str, **details: Any) -> None:
            record.add_command(time_s, name, details, "controller")

        match output:
            case MoveTo(position_mm, rate_mm_per_min):
                command(MOVE_COMMAND, position_mm=position_mm, rate_mm_per_min=rate_mm_per_min)
            case StopDrive():
                command("stop_drive")
            case SetNormalForce(force_n):
                command(LOAD_COMMAND, force_n=force_n)
            case Checkpoint():
                record.save_checkpoint(vars(output))
            case Plan():
                record.save_plan(output)
            case Event():
                record.add_event(output)
            case Estimate():
                record.add_estimate(time_s, self._controller.step.number, output)
            case _:
                record.add_outcome(output)

    def _disk_trouble(self) -> Message | None:
        record = self.record
        if is_full := self._disk_is_full:
            record.limit_size(is_full())
        if record.failure:
            return Message("run_trouble", cause=record.failure)
        is_silent = record.last_write_age_s > SILENT_DISK_S and record.backlog > 10
        return Message("run_disk_silent") if is_silent else None

    def _waits_for_record(self) -> bool:
        """A simulation can outrun its disk."""
        timing, record = self._timing, self.record
        if not (timing.lockstep or timing.virtual):
            return False
        return record.backlog > LONGEST_BACKLOG or bool(record.failure and timing.virtual)

    async def _keep_in_step(self, reading: Reading) -> None:
        await self._commander.finish()
        await self._rig.until_read_back()
        if self._fits:
            await asyncio.wait(self._fits)
        if reading.problems or self.record.failure:  # Links and disks recover in real time.
            await asyncio.sleep(LOCKSTEP_TIMEOUT_S)

    async def _until_recorded(self) -> None:
        """A move is on disk before it is on the wire, so that `resume` knows where the drive may be."""
        if self._timing.lockstep:
            return  # The simulator would die with this process.
        if self._timing.virtual:
            self.record.flush().result()
        else:
            await asyncio.wrap_future(self.record.flush())

    async def _fit(self, fit: Fit) -> None:
        try:
            fit.accept(await self._timing.fit(fit.work))
            self.dispatch()
        except Exception as error:
            self._fail(error)

    def _fail(self, error: Exception) -> None:
        log.debug("Rig %s failed", self._controller.rig.name, exc_info=error)
        self._controller.fault(Message("run_unexpected_error", kind=type(error).__name__, error=error))
        try:
            self.dispatch()
        finally:
            self.ended.set()
