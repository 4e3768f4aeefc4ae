"""The registers of a played instrument."""

from collections import defaultdict

from shearpilot.devices.instruments.registers import Codec, RegisterLayout
from shearpilot.devices.schema.modbus import TYPE_RANGES, Flag, ModbusProfile, Register, Table, Write


class MemoryMap:
    """Has the registers that its profile names, and the gaps that may be read. A bit takes a register."""

    def __init__(self, profile: ModbusProfile) -> None:
        self._codec = Codec(profile.byte_order)
        self._tables: dict[Table, bytearray] = defaultdict(lambda: bytearray(0x20000))
        registers = _registers_in(profile)
        self.writes = [register for register in registers if isinstance(register, Write)]
        whole = profile.model_copy(update={"max_registers": 0x10000})
        self._blocks = RegisterLayout(registers, whole).blocks
        for register in registers:
            if isinstance(register, Flag):
                self.show(register, False)

    def has(self, table: Table, address: int, count: int) -> bool:
        return any(b.table == table and b.address <= address <= b.end - count for b in self._blocks)

    def read(self, table: Table, address: int, count: int) -> bytes:
        return bytes(self._tables[table][2 * address : 2 * (address + count)])

    def write(self, table: Table, address: int, data: bytes) -> None:
        self._tables[table][2 * address : 2 * address + len(data)] = data

    def get(self, register: Register) -> float:
        data = self.read(register.table, register.address, register.end - register.address)
        return self._codec.decode(register.type, data)

    def put(self, register: Register, value: float) -> None:
        low, high = TYPE_RANGES[register.type]
        data = self._codec.encode(register.type, min(max(value, low), high))
        self.write(register.table, register.address, data)

    def show(self, flag: Flag, holds: bool) -> None:
        when_held = flag.mask & -flag.mask if flag.equals is None else flag.equals
        otherwise = flag.mask if flag.equals == 0 else 0
        self.put(flag, int(self.get(flag)) & ~flag.mask | (when_held if holds else otherwise))


def _registers_in(part: object) -> list[Register]:
    found = [part] if isinstance(part, Register) else []
    if isinstance(part, list):
        return [register for item in part for register in _registers_in(item)]
    if isinstance(part, dict):
        return _registers_in(list(part.values()))
    return found + (_registers_in(vars(part)) if hasattr(part, "model_dump") else [])
