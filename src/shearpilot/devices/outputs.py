"""Set points. The normal load's is written once, and read back for as long as the rig is connected."""

import asyncio
from functools import partial

from shearpilot.core.errors import RigError
from shearpilot.devices.instruments.modbus import ModbusInstrument
from shearpilot.devices.links.line import Purpose
from shearpilot.devices.schema.modbus import Write
from shearpilot.devices.wiring import WiredOutput
from shearpilot.messages import Message

READ_BACK_PERIOD_S = 1.0
READ_BACK_POLLS = 2  # at least so many apart


async def set_output(instrument: ModbusInstrument, wired: WiredOutput, value: float) -> None:
    output = wired.output
    write = Write.model_construct(address=output.address, type=output.type, value=wired.content_for(value))
    within = output.reads_back_within / output.scale
    await instrument.command(partial(instrument.write, [write], Purpose.COMMAND, within=within))


class Actuator:
    def __init__(self, load: WiredOutput, instrument: ModbusInstrument, poll_period_s: float) -> None:
        self.fault: Message | None = None  # the output no longer holds what it was given
        self._load, self._instrument = load, instrument
        self._period_s = max(READ_BACK_PERIOD_S, READ_BACK_POLLS * poll_period_s)
        self._due_s = 0.0
        self._confirmed: float | None = None  # the register's content, while no write is in doubt
        self._reading_back: asyncio.Task[None] | None = None

    @property
    def problem(self) -> Message | None:
        """Why a set point that is in force cannot be read back."""
        problem = self._instrument.health.problem
        if problem is None or self._confirmed is None:
            return None
        return Message("sensor_problem", instrument=self._instrument.name, problem=problem)

    async def set(self, force_n: float) -> None:
        if problem := self._instrument.health.problem:  # Nothing is sent, so the old value must still hold.
            raise RigError(problem)
        self._confirmed = None
        await set_output(self._instrument, self._load, force_n)
        self._confirmed = self._load.content_for(force_n)

    async def set_point_n(self) -> float:
        (content,) = await self._instrument.read([self._load.output], Purpose.COMMAND)
        return self._newtons(content)

    def read_back_if_due(self, time_s: float) -> None:
        """Beside the polls, so that a slow module delays no reading."""
        if time_s >= self._due_s and self._confirmed is not None and self._reading_back is None:
            self._due_s = time_s + self._period_s
            self._reading_back = asyncio.create_task(self._read_back())

    async def until_read_back(self) -> None:
        if self._reading_back:
            await asyncio.wait([self._reading_back])

    def close(self) -> None:
        if self._reading_back:
            self._reading_back.cancel()

    async def _read_back(self) -> None:
        sent = self._confirmed  # A write that begins after this goes out behind it.
        try:
            (held,) = await self._instrument.read([self._load.output], Purpose.POLL)
        except Exception as error:
            self._instrument.report_failure(error)
            self._due_s = 0.0  # It may be restarting, so it is asked again before anything is written.
            return
        finally:
            self._reading_back = None
        if sent is None:
            return
        output = self._load.output
        rounding = output.reads_back_within / output.scale + 1e-6 * abs(sent)
        if abs(held - sent) > rounding:
            held_n, sent_n = self._newtons(held), self._newtons(sent)
            self.fault = Message("rig_set_point_changed", held_n=held_n, sent_n=sent_n)

    def _newtons(self, content: float) -> float:
        return self._load.scale(content * self._load.output.scale)
