"""Numbers in registers, and the fewest requests that cover them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, cast, get_args

from pymodbus.client.mixin import ModbusClientMixin

from shearpilot.devices.links.modbus_frames import values_in
from shearpilot.devices.schema.modbus import BIT_TABLES, ByteOrder, ModbusProfile, NumberType, Register, Table

Registers = Sequence[int]
_DATA_TYPES = {name: ModbusClientMixin.DATATYPE[name.upper()] for name in get_args(NumberType)}


class Codec:
    """pymodbus knows both orders of words. BADC and DCBA also swap the bytes of each word."""

    def __init__(self, order: ByteOrder) -> None:
        self._word_order: Literal["big", "little"] = "big" if order in ("ABCD", "BADC") else "little"
        self._swaps_bytes = order in ("BADC", "DCBA")

    def encode(self, number_type: NumberType, value: float) -> Registers:
        number = value if number_type == "float32" else round(value)
        registers = ModbusClientMixin.convert_to_registers(number, _DATA_TYPES[number_type], self._word_order)
        return _swapped(registers) if self._swaps_bytes else registers

    def decode(self, number_type: NumberType, registers: Registers) -> float:
        if self._swaps_bytes:
            registers = _swapped(registers)
        value = ModbusClientMixin.convert_from_registers(
            registers, _DATA_TYPES[number_type], self._word_order
        )
        return cast(float, value)


def _swapped(registers: Registers) -> Registers:
    return [int.from_bytes(register.to_bytes(2), "little") for register in registers]


@dataclass
class RegisterBlock:
    table: Table
    address: int
    end: int


class RegisterLayout:
    """Where each register lies in the joined values of the blocks that are read for them."""

    def __init__(self, registers: Iterable[Register], profile: ModbusProfile) -> None:
        self.blocks: list[RegisterBlock] = []
        self._codec = Codec(profile.byte_order)
        for register in sorted(registers, key=lambda each: (each.table, each.address)):
            last = self.blocks[-1] if self.blocks else None
            if (
                last
                and last.table == register.table
                and register.address - last.end <= profile.max_gap
                and register.end - last.address <= profile.max_registers
            ):
                last.end = max(last.end, register.end)
            else:
                self.blocks.append(RegisterBlock(register.table, register.address, register.end))

    def join(self, replies: Sequence[bytes]) -> Registers:
        joined: list[int] = []
        for block, reply in zip(self.blocks, replies, strict=True):
            joined += values_in(reply)[: block.end - block.address]
        return joined

    def reader(self, register: Register) -> Callable[[Registers], float]:
        start = 0
        for block in self.blocks:
            if (
                block.table == register.table
                and block.address <= register.address < register.end <= block.end
            ):
                start += register.address - block.address
                break
            start += block.end - block.address
        if register.table in BIT_TABLES:
            return lambda joined: int(joined[start])
        decode, number_type, end = self._codec.decode, register.type, start + register.end - register.address
        return lambda joined: decode(number_type, joined[start:end])
