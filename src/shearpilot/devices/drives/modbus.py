"""A drive that is described by its registers."""

from functools import partial

from shearpilot.core.signals import MoveTo, Reading
from shearpilot.devices.drives.base import POSITION, CountingDrive
from shearpilot.devices.instruments.base import Values
from shearpilot.devices.instruments.modbus import ModbusInstrument
from shearpilot.devices.links.line import Purpose
from shearpilot.devices.schema.modbus import DriveProfile, ModbusProfile, Register
from shearpilot.devices.setup import RigSetup
from shearpilot.messages import Message

_RECORDING_ENDED = "drive.recording_ended"


class ModbusDrive(CountingDrive):
    def __init__(self, setup: RigSetup, instrument: ModbusInstrument, profile: DriveProfile) -> None:
        super().__init__(setup, instrument)
        self._instrument, self._profile = instrument, profile
        self._alarms = [(f"drive.alarm.{n}", flag.means) for n, flag in enumerate(profile.alarms)]
        self._kept: dict[str, float] | None = None  # the move that it may still hold
        if profile.watchdog:
            instrument.after_setting_up = partial(instrument.arm, profile.watchdog, setup.watchdog_s)

    @staticmethod
    def sources(profile: ModbusProfile) -> dict[str, Register]:
        assert profile.drive
        alarms = {f"drive.alarm.{n}": flag for n, flag in enumerate(profile.drive.alarms)}
        ended = {_RECORDING_ENDED: flag} if (flag := profile.recording_ended_when) else {}
        return {POSITION: profile.drive.position, **alarms, **ended}

    def report(self, values: Values, reading: Reading) -> None:
        for key, means in self._alarms:
            if values[key] is True:
                reading.drive_alarm = Message("text", text=means)
                break
        reading.recording_ended = values.get(_RECORDING_ENDED) is True

    async def release(self) -> None:
        if self._profile.watchdog:
            await self._instrument.write(self._profile.watchdog.disarm, Purpose.COMMAND)

    async def set_zero(self) -> None:
        if not self._profile.zero:
            await super().set_zero()
        await self._instrument.write(self._profile.zero, Purpose.COMMAND)

    async def _start(self, move: MoveTo) -> None:
        self._kept = fill = dict(zip(("target", "speed"), self._in_counts(move), strict=True))
        await self._instrument.command(
            partial(self._instrument.write, self._profile.move, Purpose.MOVE, fill)
        )

    async def _send_stop(self) -> None:
        await self._instrument.write(self._profile.stop, Purpose.STOP)

    async def _is_moving(self) -> bool:
        return await self._instrument.shows(self._profile.moving_when, Purpose.STOP)

    async def _halt(self) -> None:
        await super()._halt()
        if (commanded := self._profile.retarget_to) and (kept := self._kept):
            (here,) = await self._instrument.read([commanded], Purpose.STOP)
            # A position that is far from the last target has been misread, or has been lost with that target.
            if 0 < abs((here - kept["target"]) * self._gearing.mm_per_count) <= self._max_distance_mm:
                await self._instrument.write(self._profile.move, Purpose.STOP, kept | {"target": here})
            self._kept = None
