"""All that can be done with a served rig between its tests."""

import asyncio
import logging
import pickle
from contextlib import suppress
from pathlib import Path
from typing import Any

from shearpilot.core.errors import CommandRefusedError, InputError
from shearpilot.devices.calibration_log import log_path
from shearpilot.devices.setup import RigSetup, load_rig, load_wiring
from shearpilot.messages import Message
from shearpilot.runtime.bench_commands import BenchCommand, BenchReport
from shearpilot.runtime.boundary import KeeperReport, KnowRig, UseBench
from shearpilot.runtime.commissioning.connection import Mean
from shearpilot.service.config import RigSource
from shearpilot.service.rigs import calibrations
from shearpilot.service.rigs.calibrations import CalibrationView, EarlierCalibration, NewCalibration
from shearpilot.service.rigs.control_link import ControlLink
from shearpilot.service.stores.runs import left_on_rig

log = logging.getLogger(__name__)


class RemoteBench:
    def __init__(self, name: str, link: ControlLink) -> None:
        self.report = BenchReport(name)
        self._link = link
        self._pickled: tuple[RigSetup | None, bytes | None] = (None, None)

    @property
    def last_setup(self) -> RigSetup | None:
        return self._pickled[0]

    def take(self, report: BenchReport) -> None:
        if report.outcome and report.outcome != self.report.outcome:
            log.log(
                logging.WARNING if report.has_failed else logging.INFO, "%s: %s", report.rig, report.outcome
            )
        self.report = report

    def lose_control(self) -> None:
        outcome = Message("station_control_stopped_move") if self.report.doing else None
        self.report = BenchReport(self.report.rig, outcome=outcome, has_failed=bool(outcome))

    async def ask(
        self,
        command: BenchCommand,
        setup: RigSetup | None,
        source: Message,
        normal_force_n: float | None = None,
    ) -> Any:
        """With no `setup`, a command that connects gets the built-in simulator."""
        if setup and setup is not self._pickled[0]:
            self._pickled = (setup, pickle.dumps(setup))
        if not command.is_repeated:
            keys = command.model_dump(exclude_none=True)
            log.info("%s: %s", self.report.rig, Message("station_bench_command", command=keys, source=source))
        pickled = self._pickled[1] if setup else None

        return await self._link.ask(
            UseBench(self.report.rig, command, pickled, normal_force_n, command.is_a_move)
        )


class IdleRig:
    def __init__(self, source: RigSource, link: ControlLink) -> None:
        self.source, self.bench = source, RemoteBench(source.name, link)
        self.kept = KeeperReport(source.name)
        self.file_error: Message | None = None
        self.wiring: RigSetup | None = None  # as the control process was last told it
        self._link, self._seen = link, object()
        self._loaded: tuple[object, RigSetup] | None = None
        self._being_prepared: set[object] = set()
        self._is_gone = False
        self._writing = asyncio.Lock()

    @property
    def is_wired(self) -> bool:
        """The control process knows how to reach its drive."""
        return self.source.file is None or self.wiring is not None

    def let_go(self) -> None:
        """The rig has been retired, or is served under another name."""
        self._is_gone = True
        if self.wiring:
            self._link.tell(KnowRig(self.source.name, pickle.dumps(None)))

    async def setup(self) -> RigSetup:
        """As its files stand now. While it is connected, they are read again only when they have changed."""
        if (path := self.source.file) is None:
            from shearpilot.simulator.played_rig import builtin_rig

            return builtin_rig(name=self.source.name)
        stamp = (_stamp(path), _stamp(log_path(path)))
        if self._loaded is None or self._loaded[0] != stamp or not self.bench.report.connected:
            self._loaded = (stamp, await asyncio.to_thread(load_rig, path, allow_uncalibrated=True))
        return self._loaded[1]

    async def look_at_files(self) -> None:
        if (path := self.source.file) is None:
            return
        stamp = (_stamp(path), _stamp(log_path(path)))
        if stamp == self._seen and not self.file_error:  # The error may be in a profile.
            return
        with suppress(InputError):
            wiring = await asyncio.to_thread(load_wiring, path)
            if self._is_gone:
                return
            self._link.tell(KnowRig(self.source.name, pickle.dumps(wiring)))
            self.source, self.wiring = (
                RigSource(self.source.name, path, wiring.simulated, wiring.speed),
                wiring,
            )
        self._seen, before = stamp, self.file_error
        try:
            await asyncio.to_thread(load_rig, path, allow_uncalibrated=True)
            self.file_error = None
        except InputError as error:
            self.file_error = error.message
            if self.file_error != before:
                log.error("%s", Message("station_unusable", rig=self.source.name, reason=error))

    def condition(self) -> dict[str, object]:
        """What the rig's view says of it, if anything is the matter."""
        if self.kept.is_held_elsewhere:
            condition, reason = "held_elsewhere", Message("station_held_elsewhere")
        elif self.file_error:
            condition, reason = "badly_configured", self.file_error
        elif cause := self.kept.why_unreachable:
            condition, reason = "unreachable", Message("station_unreachable", reason=cause)
        else:
            return {}
        return {"condition": condition, "condition_reason": reason}

    @property
    def is_preparing(self) -> bool:
        return bool(self._being_prepared)

    def hold_back(self) -> None:
        """A stop must also catch a move that has not yet reached the control process."""
        self._being_prepared.clear()

    async def command(self, command: BenchCommand, source: Message, last_run: Path | None) -> Mean | None:
        """Returns once it is under way. A measurement is given back."""
        if command.action in ("keep_jogging", "disconnect"):
            await self.bench.ask(command, None, source)
            return None
        ticket, normal_force_n = object(), None
        if not command.is_repeated:
            self._being_prepared.add(ticket)
        try:
            setup = await self.setup() if self.source.file else None
            if command.action == "unload" and last_run and setup:
                command, normal_force_n = await self._unload_to_where_it_began(
                    command, setup, source, last_run
                )
            if not (command.is_repeated or ticket in self._being_prepared):
                raise CommandRefusedError(Message("station_move_stopped_early"))
        finally:
            self._being_prepared.discard(ticket)
        if command.action != "zero" or command.zeroes_the_drive:
            measured: Mean | None = await self.bench.ask(command, setup, source, normal_force_n)
            return measured
        path = self._file()
        assert setup and command.sensor
        mean: Mean = await self.bench.ask(command, setup, source)
        async with self._writing:
            await asyncio.to_thread(calibrations.zero, setup, path, command.sensor, mean.raw)
        await self.bench.ask(BenchCommand(action="watch"), await self.setup(), source)
        return mean

    async def calibrate(self, new: NewCalibration) -> CalibrationView:
        path = self._file()
        async with self._writing:
            return await asyncio.to_thread(calibrations.calibrate, await self.setup(), path, new)

    async def restore(self, wanted: EarlierCalibration) -> None:
        path = self._file()
        async with self._writing:
            await asyncio.to_thread(calibrations.restore, await self.setup(), path, wanted)

    async def save_frame_check(self) -> None:
        """With the parts that it was made with, even if the rig's file has been changed since."""
        path, found, setup = self._file(), self.bench.report.frame_check, self.bench.last_setup
        if found is None or setup is None:
            raise CommandRefusedError(Message("frame_nothing_to_save"))
        async with self._writing:
            await asyncio.to_thread(calibrations.save_frame_check, setup, path, found.check)

    async def _unload_to_where_it_began(
        self, command: BenchCommand, setup: RigSetup, source: Message, last_run: Path
    ) -> tuple[BenchCommand, float | None]:
        try:
            left = await asyncio.to_thread(left_on_rig, last_run)
        except InputError:  # A damaged record must not strand the rig.
            left = None
        if left is None or command.position_mm is not None:
            return command, left.normal_force_n if left else None
        drive: Mean = await self.bench.ask(
            BenchCommand(action="measure", sensor="shear_drive"), setup, source
        )
        if not left.is_still_there(drive.value):
            return command, None
        return command.model_copy(update={"position_mm": left.start_mm}), left.normal_force_n

    def _file(self) -> Path:
        if self.source.file is None:
            raise CommandRefusedError(Message("station_demo_keeps_no_calibration"))
        return self.source.file


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size
