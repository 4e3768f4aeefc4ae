"""An instrument that speaks Modbus: its inputs, its identity, and writes that are read back."""

import struct
from collections.abc import Callable, Mapping, Sequence

from shearpilot.core.errors import RigError
from shearpilot.core.signals import Channel, Reading
from shearpilot.devices.instruments.base import Instrument, Values
from shearpilot.devices.instruments.registers import Codec, RegisterLayout
from shearpilot.devices.links.line import Line, Purpose, Question
from shearpilot.devices.links.modbus_frames import Request, read_request, write_request
from shearpilot.devices.schema.modbus import ModbusInput, ModbusProfile, Register, Write

Framing = Callable[[Request], Question]
COMMAND_TRIES = 2


class ModbusInstrument(Instrument):
    def __init__(
        self,
        name: str,
        line: Line,
        profile: ModbusProfile,
        framing: Framing,
        inputs: Mapping[Channel, ModbusInput],
        also_polled: Sequence[Register] = (),
    ) -> None:
        super().__init__(name, line)
        self.channels = list(inputs)
        self._profile = profile
        self._framing = framing
        self._codec = Codec(profile.byte_order)
        polled = [register for source in inputs.values() for register in source.registers]
        self._layout = RegisterLayout([*polled, *also_polled], profile)
        self._poll = self._questions(self._layout)
        self._decoders = [(channel, _decoder(source, self._layout)) for channel, source in inputs.items()]

    def decode(self, answers: Sequence[bytes], values: Values, reading: Reading) -> None:
        self._decode(self._layout.join(answers), values, reading)

    async def read(self, registers: Sequence[Register], purpose: Purpose) -> list[float]:
        layout = RegisterLayout(registers, self._profile)
        data = layout.join([await self.ask(question, purpose) for question in self._questions(layout)])
        return [layout.reader(register)(data) for register in registers]

    async def write(
        self, writes: Sequence[Write], purpose: Purpose, fill: Mapping[str, float] | None = None
    ) -> None:
        """An adapter's echo of a write looks just like the instrument's consent, hence the reading back."""
        encoded = [(write, self._encode(write, fill or {})) for write in writes]
        for address, data in self._runs(encoded):
            request = write_request(address, data, write_single=self._profile.write_single)
            await self.ask(self._framing(request), purpose)
        checked = [
            (write, self._codec.decode(write.type, data)) for write, data in encoded if write.read_back
        ]
        for (write, sent), held in zip(
            checked, await self.read([w for w, _ in checked], purpose), strict=True
        ):
            if held != sent:
                raise RigError(f"register {write.address} holds {held:.10g} after {sent:.10g} was written")

    async def command(
        self, writes: Sequence[Write], purpose: Purpose, fill: Mapping[str, float] | None = None
    ) -> None:
        """Every command is absolute, so one whose reply was lost can simply be sent again."""
        if self.health.problem:
            raise RigError(self.health.problem)
        for tries_left in reversed(range(COMMAND_TRIES)):
            try:
                await self.write(writes, purpose, fill)
                break
            except RigError:
                if not tries_left:
                    raise

    def _decode(self, data: bytes, values: Values, reading: Reading) -> None:
        for channel, decoder in self._decoders:
            values[channel] = decoder(data)

    async def _identify(self) -> dict[str, str]:
        registers = self._profile.identity
        identity = {}
        for register, held in zip(registers, await self.read(registers, Purpose.RECOVERY), strict=True):
            if register.equals is not None and held != register.equals:
                raise RigError(
                    f"its {register.name} is {held:.10g}, where the profile expects {register.equals:.10g}. "
                    "Check the address, the profile and its byte_order"
                )
            identity[register.name] = f"{held:.10g}"
        return identity

    async def _set_up(self) -> None:
        for write in self._profile.setup:
            # Settings may live in a memory that wears out.
            if not write.read_back or await self.read([write], Purpose.RECOVERY) != [write.value]:
                await self.write([write], Purpose.RECOVERY)

    def _questions(self, layout: RegisterLayout) -> list[Question]:
        return [self._framing(read_request(b.table, b.address, b.end - b.address)) for b in layout.blocks]

    def _encode(self, write: Write, fill: Mapping[str, float]) -> bytes:
        value = fill[write.value] if isinstance(write.value, str) else write.value
        try:
            return self._codec.encode(write.type, value)
        except (struct.error, OverflowError, ValueError):
            raise RigError(f"{value:g} does not fit in register {write.address}") from None

    def _runs(self, encoded: Sequence[tuple[Write, bytes]]) -> list[tuple[int, bytes]]:
        runs: list[tuple[int, bytes]] = []
        for write, data in encoded:
            start, so_far = runs[-1] if runs else (-1, b"")
            if write.address == start + len(so_far) // 2 and write.end - start <= self._profile.max_registers:
                runs[-1] = (start, so_far + data)
            else:
                runs.append((write.address, data))
        return runs


def _decoder(source: ModbusInput, layout: RegisterLayout) -> Callable[[bytes], float | str]:
    number, scale = layout.reader(source), source.scale
    faults = [(flag, layout.reader(flag)) for flag in source.invalid_when]
    negative = source.negative_when
    sign = layout.reader(negative or source)

    def decode(data: bytes) -> float | str:
        for flag, content in faults:
            if flag.holds(content(data)):
                return flag.means
        return number(data) * (-scale if negative and negative.holds(sign(data)) else scale)

    return decode
