"""A drive that is described by its text commands."""

from functools import partial

from shearpilot.core.errors import RigError
from shearpilot.core.signals import MoveTo, Reading
from shearpilot.devices.drives.base import POSITION, CountingDrive, MoveQueue
from shearpilot.devices.instruments.base import Values
from shearpilot.devices.instruments.text import TextInstrument, TextSource, timeout_fields
from shearpilot.devices.links.line import Purpose
from shearpilot.devices.schema.ascii import TextDriveProfile
from shearpilot.devices.setup import RigSetup
from shearpilot.messages import Message


class TextDrive(CountingDrive):
    def __init__(self, setup: RigSetup, instrument: TextInstrument, profile: TextDriveProfile) -> None:
        super().__init__(setup, instrument)
        self._instrument, self._profile = instrument, profile
        self._queue = MoveQueue()
        fields = timeout_fields(setup.watchdog_s)
        instrument.after_setting_up = partial(instrument.send, profile.watchdog, Purpose.RECOVERY, **fields)

    @staticmethod
    def sources(profile: TextDriveProfile) -> dict[str, TextSource]:
        return {POSITION: profile.position} | {f"drive.alarm.{n}": f for n, f in enumerate(profile.alarms)}

    def report(self, values: Values, reading: Reading) -> None:
        reading.drive_alarm = self._alarm_in(values)
        super().report(values, reading)

    async def set_zero(self) -> None:
        if not self._profile.zero:
            await super().set_zero()
        await self._instrument.send(self._profile.zero, Purpose.COMMAND)

    async def _start(self, move: MoveTo) -> None:
        await self._instrument.command(partial(self._go, *self._in_counts(move)))

    async def _go(self, target: float, speed: float) -> None:
        instrument, profile = self._instrument, self._profile
        values = instrument.values_in(await instrument.ask_all(Purpose.MOVE))
        if isinstance(position := self._alarm_in(values) or values[POSITION], Message):
            raise RigError(position)
        self._require_near(position, target)
        if profile.queues_moves and not self._queue.can_take(position, target, speed):
            await self._halt()
        self._queue.add(target, speed)
        await instrument.send(
            profile.move,
            Purpose.MOVE,
            target=f"{target:z.{profile.position.decimals}f}",
            speed=f"{speed:.{profile.speed_decimals}f}",
        )

    async def _send_stop(self) -> None:
        self._queue.clear()
        await self._instrument.send(self._profile.stop, Purpose.STOP)

    async def _is_moving(self) -> bool:
        return await self._instrument.shows(self._profile.moving_when, Purpose.STOP)

    def _alarm_in(self, values: Values) -> Message | None:
        for n, flag in enumerate(self._profile.alarms):
            if values[f"drive.alarm.{n}"] is True:
                return Message("text", text=flag.means)
        return None
