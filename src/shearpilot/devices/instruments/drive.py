"""The shear drive: absolute moves, a stop that is owed until it is confirmed, and the watchdog."""

import asyncio
import math
from collections.abc import Mapping
from contextlib import suppress

from shearpilot.core.errors import RigError
from shearpilot.core.signals import Channel, Reading
from shearpilot.devices.instruments.base import Values
from shearpilot.devices.instruments.modbus import Framing, ModbusInstrument
from shearpilot.devices.links.line import Line, Purpose, Question
from shearpilot.devices.schema.modbus import Flag, ModbusInput, ModbusProfile
from shearpilot.devices.wiring import WiredDrive

STOP_TRIES = 3
BRAKING_CHECKS = 20
BRAKING_CHECK_S = 0.05


class ModbusDrive(ModbusInstrument):
    def __init__(
        self,
        line: Line,
        profile: ModbusProfile,
        framing: Framing,
        inputs: Mapping[Channel, ModbusInput],
        wired: WiredDrive,
        watchdog_s: float,
    ) -> None:
        drive, ended = wired.profile, profile.recording_ended_when
        also_polled = [drive.position, *drive.alarms, *([ended] if ended else [])]
        super().__init__(wired.instrument, line, profile, framing, inputs, also_polled)
        self.channels.append(Channel.DRIVE_POSITION)
        self.stop_owed = False
        self._drive = drive
        self._gearing = wired.gearing
        self._watchdog_s = watchdog_s
        self._position = self._layout.reader(drive.position)
        self._alarms = [(flag, self._layout.reader(flag)) for flag in drive.alarms]
        self._ended = (ended, self._layout.reader(ended)) if ended else None
        self._stops = 0
        self._stops_before_move = 0
        self._moving_off = asyncio.Lock()

    async def move_to(self, position_mm: float, rate_mm_per_min: float) -> None:
        stops = self._stops
        fill = {
            "target": position_mm / self._gearing.mm_per_count,
            "speed": self._gearing.speed_for(rate_mm_per_min),
        }
        async with self._moving_off:
            if self.stop_owed:
                raise RigError(self.health.problem or "a stop is still under way")
            self._stops_before_move = stops
            try:
                await self.command(self._drive.move, Purpose.MOVE, fill)
            except RigError as error:
                if stops == self._stops:  # it may be running to a target that nobody has confirmed
                    self.stop_owed = True
                    self.distrust(str(error))
                raise

    async def stop(self) -> None:
        self._stops += 1
        self.stop_owed = True
        for tries_left in reversed(range(STOP_TRIES)):
            try:
                await self._stop_once()
                break
            except RigError as error:
                if not tries_left:
                    self.distrust(str(error))
                    raise
                if self._line.transport is None:
                    await asyncio.sleep(2 * BRAKING_CHECK_S)  # the link may be back by then

    async def stop_if_owed(self) -> None:
        with suppress(RigError):
            await self.before_recovery()

    async def before_recovery(self) -> None:
        if self.stop_owed:
            await self._stop_once()

    async def disarm_watchdog(self) -> None:
        if self._drive.watchdog:
            await self.write(self._drive.watchdog.disarm, Purpose.COMMAND)

    async def prepare(self) -> None:
        await super().prepare()
        await self.before_recovery()  # a stop may have failed meanwhile

    async def ask(self, question: Question, purpose: Purpose) -> bytes:
        if purpose is Purpose.MOVE and self._stops != self._stops_before_move:
            raise RigError("a stop came first")
        return await super().ask(question, purpose)

    def _decode(self, data: bytes, values: Values, reading: Reading) -> None:
        super()._decode(data, values, reading)
        values[Channel.DRIVE_POSITION] = self._position(data)
        for flag, content in self._alarms:
            if flag.holds(content(data)):
                reading.drive_alarm = flag.means
                break
        if self._ended:
            reading.recording_ended = self._ended[0].holds(self._ended[1](data))

    async def _stop_once(self) -> None:
        await self.write(self._drive.stop, Purpose.STOP)
        for _ in range(BRAKING_CHECKS):
            if not await self._shows(self._drive.moving_when, Purpose.STOP):
                self.stop_owed = False
                return
            await asyncio.sleep(BRAKING_CHECK_S)
        raise RigError("it is still moving after a stop")

    async def _set_up(self) -> None:
        await super()._set_up()
        if watchdog := self._drive.watchdog:
            if watchdog.tripped_when and await self._shows(watchdog.tripped_when, Purpose.RECOVERY):
                await self.write(watchdog.reset, Purpose.RECOVERY)
            fill = {"timeout_ms": 1000 * self._watchdog_s, "timeout_s": math.ceil(self._watchdog_s)}
            await self.write(watchdog.arm, Purpose.RECOVERY, fill)

    async def _shows(self, flag: Flag, purpose: Purpose) -> bool:
        return flag.holds((await self.read([flag], purpose))[0])
