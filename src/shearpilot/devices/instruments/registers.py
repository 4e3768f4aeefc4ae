"""Numbers in registers: their bytes, and the fewest requests that cover them."""

import struct
from array import array
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from shearpilot.devices.schema.modbus import BIT_TABLES, ByteOrder, ModbusProfile, NumberType, Register, Table

_CODES = {"uint16": "H", "int16": "h", "uint32": "I", "int32": "i", "float32": "f"}


class Codec:
    """Each of the four orders is big or little endian, with or without each register's bytes swapped."""

    def __init__(self, order: ByteOrder) -> None:
        self._swapped = order in ("BADC", "CDAB")
        endian = ">" if order in ("ABCD", "BADC") else "<"
        self.structs = {name: struct.Struct(endian + code) for name, code in _CODES.items()}

    def straighten(self, data: bytes) -> bytes:
        if not self._swapped:
            return data
        words = array("H", data)
        words.byteswap()
        return words.tobytes()

    def encode(self, number_type: NumberType, value: float) -> bytes:
        number = value if number_type == "float32" else round(value)
        return self.straighten(self.structs[number_type].pack(number))

    def decode(self, number_type: NumberType, data: bytes) -> float:
        value: float = self.structs[number_type].unpack(self.straighten(data))[0]
        return value


@dataclass
class RegisterBlock:
    table: Table
    address: int
    end: int


class RegisterLayout:
    """Where each register lies in the joined data of the blocks that are read for them."""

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
        self._has_bits = any(block.table in BIT_TABLES for block in self.blocks)

    def join(self, answers: Sequence[bytes]) -> bytes:
        if self._has_bits:
            answers = list(map(self._as_registers, self.blocks, answers))
        return self._codec.straighten(b"".join(answers))

    def _as_registers(self, block: RegisterBlock, data: bytes) -> bytes:
        if block.table not in BIT_TABLES:
            return data
        bits = int.from_bytes(data, "little")
        return b"".join(self._codec.encode("uint16", bits >> n & 1) for n in range(block.end - block.address))

    def reader(self, register: Register) -> Callable[[bytes], float]:
        offset = 0
        for block in self.blocks:
            if (
                block.table == register.table
                and block.address <= register.address < register.end <= block.end
            ):
                offset += 2 * (register.address - block.address)
                break
            offset += 2 * (block.end - block.address)
        unpack = self._codec.structs[register.type].unpack_from
        return lambda data: unpack(data, offset)[0]
