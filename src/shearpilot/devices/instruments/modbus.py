"""An instrument that speaks Modbus: its inputs, its identity, and writes that are read back."""

import math
import struct
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

from pymodbus.constants import ModbusStatus

from shearpilot.core.errors import RigError
from shearpilot.devices.instruments.base import Instrument, Values
from shearpilot.devices.instruments.registers import Codec, RegisterLayout, Registers
from shearpilot.devices.links.line import Purpose, Request
from shearpilot.devices.links.modbus_frames import (
    Operation,
    WriteCoil,
    WriteRegister,
    WriteRegisters,
    read_operation,
    write_operation,
)
from shearpilot.devices.schema.modbus import (
    Flag,
    ModbusInput,
    ModbusProfile,
    Register,
    Relay,
    Watchdog,
    Write,
)
from shearpilot.devices.sensors import Flagged
from shearpilot.messages import Message

Framing = Callable[[Operation], Request]
Fill = Mapping[str, float]
MAX_TIMED_VALUE = 0x7FFF


class ModbusInstrument(Instrument):
    def __init__(
        self,
        name: str,
        address: int,
        profile: ModbusProfile,
        framing: Framing,
        sources: Mapping[str, Register],
        also_polled: Sequence[Register] = (),
    ) -> None:
        super().__init__(name, address, sources)
        self._profile = profile
        own_exceptions = {each.code: each.means for each in profile.exceptions}
        self._framing: Framing = lambda operation: framing(replace(operation, own_exceptions=own_exceptions))
        self._codec = Codec(profile.byte_order)
        polled = [r for s in sources.values() for r in (s.registers if isinstance(s, ModbusInput) else [s])]
        self._layout = RegisterLayout([*polled, *also_polled], profile)
        self._poll = self._read_requests(self._layout)
        self._decoders = [(key, _decoder(source, self._layout)) for key, source in sources.items()]
        self._reads: dict[
            object, tuple[RegisterLayout, list[Request], list[Callable[[Registers], float]]]
        ] = {}
        self._has_been_set_up = False

    def decode(self, answers: Sequence[bytes], values: Values) -> None:
        data = self._layout.join(answers)
        for key, decoder in self._decoders:
            values[key] = decoder(data)

    async def read(self, registers: Sequence[Register], purpose: Purpose) -> list[float]:
        key = tuple((register.table, register.address, register.type) for register in registers)
        if key not in self._reads:
            layout = RegisterLayout(registers, self._profile)
            self._reads[key] = layout, self._read_requests(layout), list(map(layout.reader, registers))
        layout, requests, readers = self._reads[key]
        data = layout.join([await self.ask(request, purpose) for request in requests])
        return [reader(data) for reader in readers]

    async def shows(self, flag: Flag, purpose: Purpose) -> bool:
        return flag.holds((await self.read([flag], purpose))[0])

    async def write(
        self, writes: Sequence[Write], purpose: Purpose, fill: Fill | None = None, within: float = 0.0
    ) -> None:
        """An adapter's echo of a write looks just like the instrument's reply, so each write is read back."""
        encoded = [(write, self._encode(write, fill or {})) for write in writes]
        for operation in self._write_operations(encoded):
            await self.ask(self._framing(operation), purpose)
        checked = {_place(write): (write, data) for write, data in encoded if write.read_back}.values()
        for (write, data), held in zip(
            checked, await self.read([w for w, _ in checked], purpose), strict=True
        ):
            if not abs(held - (sent := self._codec.decode(write.type, data))) <= within:
                raise RigError(
                    Message(
                        "modbus_write_not_held",
                        table=write.table,
                        address=write.address,
                        held=held,
                        sent=sent,
                    )
                )

    async def switch(self, relay: Relay, is_on: bool, purpose: Purpose, for_s: float) -> None:
        if is_on and relay.timed and for_s < math.inf:
            # It may have dropped again before it could be read back.
            steps = min(math.ceil(for_s / relay.timed.step_s - 1e-9), MAX_TIMED_VALUE)
            await self.ask(self._framing(write_operation(WriteCoil, relay.timed.address, [steps])), purpose)
        else:
            await self.write([Write(address=relay.address, table=relay.table, value=int(is_on))], purpose)

    async def arm(self, watchdog: Watchdog, timeout_s: float) -> None:
        if watchdog.tripped_when and await self.shows(watchdog.tripped_when, Purpose.RECOVERY):
            await self.write(watchdog.reset, Purpose.RECOVERY)
        fill = {"timeout_ms": 1000 * timeout_s, "timeout_s": math.ceil(timeout_s)}
        await self.write(watchdog.arm, Purpose.RECOVERY, fill)

    async def _identify(self) -> dict[str, str]:
        registers = self._profile.identity
        identity = {}
        for register, held in zip(registers, await self.read(registers, Purpose.RECOVERY), strict=True):
            if register.equals is not None and held != register.equals:
                raise RigError(
                    Message("modbus_wrong_identity", name=register.name, held=held, expected=register.equals)
                )
            identity[register.name] = f"{held:.10g}"
        return identity

    async def _set_up(self) -> None:
        setup = self._profile.setup
        counts = Counter(map(_place, setup))
        last_of_runs = {_place(write): write for write in setup if counts[_place(write)] > 1}
        done = {place: await self._has_run_through(last) for place, last in last_of_runs.items()}
        for write in setup:
            if (is_done := done.get(_place(write))) is None:  # Settings may live in a memory that wears out.
                is_done = write.read_back and await self.read([write], Purpose.RECOVERY) == [write.value]
            if not is_done:
                await self.write([write], Purpose.RECOVERY)
        self._has_been_set_up = True

    async def _has_run_through(self, last: Write) -> bool:
        """Repeating a run of writes, such as a servo's 6, 7 and 15, would switch a loaded drive off."""
        profile = self._profile
        if profile.is_set_up_when:
            return await self.shows(profile.is_set_up_when, Purpose.RECOVERY)
        if not last.read_back:
            return self._has_been_set_up
        later = [*profile.drive.move, *profile.drive.stop] if profile.drive else []
        (held,) = await self.read([last], Purpose.RECOVERY)
        # A move may clear its trigger to 0, which is also what a restarted drive holds.
        return held == last.value or any(held == w.value != 0 for w in later if _place(w) == _place(last))

    def _read_requests(self, layout: RegisterLayout) -> list[Request]:
        return [self._framing(read_operation(b.table, b.address, b.end - b.address)) for b in layout.blocks]

    def _encode(self, write: Write, fill: Fill) -> Registers:
        value = fill[write.value] if isinstance(write.value, str) else write.value
        try:
            return self._codec.encode(write.type, value)
        except (struct.error, OverflowError, ValueError):
            raise RigError(Message("modbus_value_too_large", value=value, address=write.address)) from None

    def _write_operations(self, encoded: Sequence[tuple[Write, Registers]]) -> Iterator[Operation]:
        for first, registers in self._runs(encoded):
            function = self._function_of(first)
            if first.table == "coil":
                state = ModbusStatus.ON if first.value else ModbusStatus.OFF
                yield write_operation(WriteCoil, first.address, [state])
            elif function == WriteRegister.function_code or (function is None and len(registers) == 1):
                for address, register in enumerate(registers, first.address):
                    yield write_operation(WriteRegister, address, [register])
            else:
                yield write_operation(WriteRegisters, first.address, registers)

    def _function_of(self, write: Write) -> int | None:
        """None where either will do."""
        if write.function:
            return write.function
        if not self._profile.write_single:
            return WriteRegisters.function_code
        return None if self._profile.write_multiple else WriteRegister.function_code

    def _runs(self, encoded: Sequence[tuple[Write, Registers]]) -> list[tuple[Write, Registers]]:
        runs: list[tuple[Write, Registers]] = []
        for write, registers in encoded:
            first, so_far = runs[-1] if runs else (write, ())
            adjoins = so_far and write.address == first.address + len(so_far)
            is_alike = first.table == write.table == "holding" and first.function == write.function
            if adjoins and is_alike and write.end - first.address <= self._profile.max_registers:
                runs[-1] = (first, [*so_far, *registers])
            else:
                runs.append((write, registers))
        return runs


def _place(register: Register) -> tuple[str, int]:
    return register.table, register.address


def _decoder(source: Register, layout: RegisterLayout) -> Callable[[Registers], float | Message]:
    number = layout.reader(source)
    if isinstance(source, Flag):
        return lambda data: source.holds(number(data))
    if not isinstance(source, ModbusInput):
        return number
    faults = [(flag, layout.reader(flag)) for flag in source.invalid_when]
    negative, scale = source.negative_when, source.scale
    sign = layout.reader(negative or source)

    def decode(data: Registers) -> float | Message:
        value = number(data) * (-scale if negative and negative.holds(sign(data)) else scale)
        for flag, content in faults:
            if flag.holds(content(data)):
                flagged = Flagged("text", text=flag.means)
                flagged.number = value
                return flagged
        return value

    return decode
