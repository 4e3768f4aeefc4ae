"""All that can be done with a served rig between its tests."""

import asyncio
from pathlib import Path

from shearpilot.control.operator import CommandRefusedError
from shearpilot.core.errors import InputError
from shearpilot.devices.calibration_log import log_path
from shearpilot.devices.setup import RigSetup, load_rig
from shearpilot.runtime.bench_commands import BenchCommand
from shearpilot.runtime.commissioning.connection import Mean
from shearpilot.server import calibrations
from shearpilot.server.calibrations import CalibrationView, NewCalibration
from shearpilot.server.config import RigSource
from shearpilot.server.control_link import ControlLink
from shearpilot.server.last_run import left_on_rig
from shearpilot.server.remote_bench import RemoteBench


class IdleRig:
    def __init__(self, source: RigSource, link: ControlLink) -> None:
        self.source, self.bench = source, RemoteBench(source.name, link)
        self._loaded: tuple[object, RigSetup] | None = None
        self._being_prepared: set[object] = set()
        self._writing = asyncio.Lock()

    async def setup(self) -> RigSetup:
        """As its files stand now. While it is connected, they are read again only when they have changed."""
        if (path := self.source.file) is None:
            from shearpilot.simulator.played_rig import builtin_rig

            return builtin_rig(name=self.source.name)
        stamp = (_stamp(path), _stamp(log_path(path)))
        if self._loaded is None or self._loaded[0] != stamp or not self.bench.report.connected:
            self._loaded = (stamp, await asyncio.to_thread(load_rig, path, allow_uncalibrated=True))
        return self._loaded[1]

    @property
    def is_preparing(self) -> bool:
        return bool(self._being_prepared)

    def hold_back(self) -> bool:
        """A stop must also catch a move that has not yet reached the control process."""
        held, self._being_prepared = self._being_prepared, set()
        return bool(held) and not self.bench.report.doing

    async def command(self, command: BenchCommand, source: str, last_run: Path | None) -> Mean | None:
        """Returns once it is under way. A measurement is given back."""
        if command.is_a_stop:
            self.hold_back()
        if command.action in ("stop", "keep_jogging", "disconnect"):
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
                raise CommandRefusedError("It was stopped before it began.")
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

    async def _unload_to_where_it_began(
        self, command: BenchCommand, setup: RigSetup, source: str, last_run: Path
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
            raise CommandRefusedError("A demo's rig has no file to keep a calibration in.")
        return self.source.file


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size
