"""A Modbus instrument, played from its profile."""

import math
from array import array
from collections import defaultdict
from collections.abc import Callable
from functools import partial

from pymodbus.constants import ExcCodes
from pymodbus.exceptions import ModbusException
from pymodbus.pdu import DecodePDU, ExceptionResponse, ModbusPDU

from shearpilot.devices.instruments.registers import Codec, RegisterLayout, Registers
from shearpilot.devices.links.modbus_frames import (
    READS,
    WriteCoil,
    WriteRegister,
    WriteRegisters,
    reply_to_read,
    reply_to_write,
)
from shearpilot.devices.schema.modbus import (
    TYPE_RANGES,
    DriveProfile,
    Flag,
    ModbusInput,
    ModbusProfile,
    Register,
    Relay,
    Table,
    Watchdog,
    Write,
)
from shearpilot.devices.setup import RigSetup
from shearpilot.devices.wiring import WiredOutput
from shearpilot.simulator.wire.panel import Panel
from shearpilot.simulator.wire.stepper import Stepper

REQUEST_DECODER = DecodePDU(is_server=True)
REQUEST_DECODER.register(WriteCoil)
_TABLES = {
    request.function_code: table for table, (request, _) in READS.items()
}  # by the function that reads it
Action = Callable[[], None]


class MemoryMap:
    """Has the registers that its profile names, and the gaps that may be read. A bit takes a register."""

    def __init__(self, profile: ModbusProfile) -> None:
        self._codec = Codec(profile.byte_order)
        self._tables: dict[Table, array[int]] = defaultdict(lambda: array("H", [0]) * 0x10000)
        registers = _registers_in(profile)
        self.writes = [register for register in registers if isinstance(register, Write)]
        whole = profile.model_copy(update={"max_registers": 0x10000})
        self._blocks = RegisterLayout(registers, whole).blocks
        for register in registers:
            if isinstance(register, Flag):
                self.show(register, False)

    def has(self, table: Table, address: int, count: int) -> bool:
        return any(b.table == table and b.address <= address <= b.end - count for b in self._blocks)

    def read(self, table: Table, address: int, count: int) -> Registers:
        return self._tables[table][address : address + count].tolist()

    def write(self, table: Table, address: int, registers: Registers) -> None:
        self._tables[table][address : address + len(registers)] = array("H", registers)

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


class ModbusDevice:
    def __init__(self, name: str, profile: ModbusProfile, setup: RigSetup, panel: Panel) -> None:
        self.name = name
        self._profile = profile.model_copy(
            update={"setup": [*profile.setup, *setup.file.instruments[name].setup]}
        )
        self._setup, self._panel, self._timeline, self._frame = setup, panel, panel.timeline, panel.frame
        self.memory = MemoryMap(self._profile)
        self._before_reading: list[tuple[Register, Action]] = []
        self._after_writing: list[tuple[Register, Action]] = []
        self._refreshers: dict[tuple[Table, int, int], list[Action]] = {}
        self._timed: dict[int, Callable[[int], None]] = {}  # by coil
        self._watchdog_s: float | None = None  # on the instrument that can stop the motor
        for identity in profile.identity:
            self.memory.put(identity, identity.equals or 0)
        for key, sensor in setup.sensors.items():
            if sensor.instrument == name and isinstance(sensor.source, ModbusInput):
                self._before_reading.append((sensor.source, partial(self._measure, key, sensor.source)))
        if (load := setup.load) and load.instrument == name:
            self._on_output(load, self._frame.set_normal_force)
            self._before_reading.append((load.output, partial(self._forget_if_restarted, load.output)))
        if setup.rate_output and setup.rate_output.instrument == name:
            self._on_output(setup.rate_output, panel.set_rate)
        for key, contact in (setup.switches | setup.relays).items():
            if contact.instrument == name:
                self._wire_contact(key, contact.source)
        if profile.drive and setup.drive and setup.drive.instrument == name:
            self._wire_drive(profile.drive)
        elif profile.relay_watchdog and (motor := setup.file.plain_motor) and motor.run.instrument == name:
            self._wire_watchdog(profile.relay_watchdog)

    def answer(self, pdu: bytes) -> ModbusPDU:
        self._on_request()
        function, reply = pdu[0], self._serve(pdu)
        return ExceptionResponse(function, reply) if isinstance(reply, ExcCodes) else reply

    def _serve(self, pdu: bytes) -> ModbusPDU | ExcCodes:
        if not self._has_function(pdu[0]):
            return ExcCodes.ILLEGAL_FUNCTION
        try:
            request = REQUEST_DECODER.decode(pdu)
        except ModbusException:
            return ExcCodes.ILLEGAL_VALUE
        if table := _TABLES.get(request.function_code):
            return self._read(table, request.address, request.count)
        return self._write(request) or reply_to_write(request)

    def _has_function(self, function: int) -> bool:
        if function in _TABLES or function == WriteCoil.function_code:
            return True
        if function == WriteRegister.function_code and self._profile.write_single:
            return True
        if function == WriteRegisters.function_code and self._profile.write_multiple:
            return True
        return any(write.function == function for write in self.memory.writes)

    def _read(self, table: Table, address: int, count: int) -> ModbusPDU | ExcCodes:
        if (refreshers := self._refreshers.get((table, address, count))) is None:
            if error := self._range_error(table, address, count):
                return error
            refreshers = _actions(self._before_reading, table, address, count)
            self._refreshers[table, address, count] = refreshers
        for refresh in refreshers:
            refresh()
        return reply_to_read(table, self.memory.read(table, address, count))

    def _write(self, request: ModbusPDU) -> ExcCodes | None:
        address, registers = request.address, request.registers
        table: Table = "coil" if isinstance(request, WriteCoil) else "holding"
        if isinstance(request, WriteRegisters) and request.count != len(registers):
            return ExcCodes.ILLEGAL_VALUE
        if table == "coil" and address in self._timed:
            self._timed[address](registers[0])
            return None
        if error := self._range_error(table, address, len(registers)):
            return error
        if table == "coil":
            self.memory.put(Register(address=address, table=table), any(registers))
        else:
            self.memory.write(table, address, registers)
        for act in _actions(self._after_writing, table, address, len(registers)):
            act()
        return None

    def _range_error(self, table: Table, address: int, count: int) -> ExcCodes | None:
        if not 1 <= count <= self._profile.max_registers:
            return ExcCodes.ILLEGAL_VALUE
        return None if self.memory.has(table, address, count) else ExcCodes.ILLEGAL_ADDRESS

    def _on_request(self) -> None:
        now_s = self._timeline.catch_up()
        if self._watchdog_s is not None:
            self._timeline.watchdog_due_s = now_s + self._watchdog_s

    def _measure(self, key: str, source: ModbusInput) -> None:
        raw = self._panel.raw_value(key)
        if source.resolution:
            raw = round(raw / source.resolution) * source.resolution
        if source.negative_when:
            self.memory.show(source.negative_when, raw < 0)
            raw = abs(raw)
        self.memory.put(source, raw / source.scale)

    def _forget_if_restarted(self, output: Register) -> None:
        if self._frame.output_has_restarted:
            self.memory.put(output, 0)

    def _on_output(self, wired: WiredOutput, act: Callable[[float], None]) -> None:
        output = wired.output
        self._after_writing.append((output, lambda: act(wired.scale(self.memory.get(output) * output.scale))))

    def _wire_contact(self, key: str, source: Flag | Relay) -> None:
        panel, memory = self._panel, self.memory
        if isinstance(source, Flag):
            self._before_reading.append((source, lambda: memory.show(source, panel.is_closed(key))))
            return

        def switch(for_s: float = math.inf) -> None:
            panel.switch(key, for_s < math.inf or memory.get(source) != 0, for_s)
            self._on_request()

        self._before_reading.append((source, lambda: memory.put(source, panel.is_closed(key))))
        self._after_writing.append((source, switch))
        if timed := source.timed:
            self._timed[timed.address] = lambda steps: switch(steps * timed.step_s)

    def _wire_drive(self, drive: DriveProfile) -> None:
        memory, frame, stepper = self.memory, self._frame, Stepper(self._setup, self._timeline)
        self._before_reading += [
            (drive.position, lambda: memory.put(drive.position, stepper.position)),
            (drive.moving_when, lambda: memory.show(drive.moving_when, frame.moving)),
        ]
        if commanded := drive.retarget_to:
            self._before_reading.append((commanded, lambda: memory.put(commanded, stepper.count)))
        if ended := self._profile.recording_ended_when:
            self._before_reading.append((ended, lambda: memory.show(ended, frame.recording_ended)))
        self._on_trigger(drive.move[-1], partial(self._move, drive, stepper))
        self._on_trigger(drive.stop[0], frame.stop)
        if drive.zero:
            self._on_trigger(drive.zero[-1], stepper.set_zero)
        if drive.watchdog:
            self._wire_watchdog(drive.watchdog)

    def _wire_watchdog(self, watchdog: Watchdog) -> None:
        timeline = self._timeline
        self._after_writing += [(write, partial(self._set_watchdog, watchdog)) for write in watchdog.arm]
        if tripped := watchdog.tripped_when:
            self._before_reading.append(
                (tripped, lambda: self.memory.show(tripped, timeline.watchdog_tripped))
            )
        if watchdog.reset:
            trigger = max(watchdog.reset, key=lambda write: write.value != 0)
            self._on_trigger(trigger, lambda: setattr(timeline, "watchdog_tripped", False))

    def _on_trigger(self, write: Write, action: Action) -> None:
        self._after_writing.append((write, lambda: action() if self._holds(write) else None))

    def _holds(self, write: Write) -> bool:
        return isinstance(write.value, str) or self.memory.get(write) == write.value

    def _move(self, drive: DriveProfile, stepper: Stepper) -> None:
        if self._timeline.watchdog_tripped and drive.watchdog and drive.watchdog.tripped_when:
            return
        target, speed = (self.memory.get(drive.write_of(name)) for name in ("target", "speed"))
        if math.isfinite(target + speed):
            stepper.move(target, speed)

    def _set_watchdog(self, watchdog: Watchdog) -> None:
        write = next(write for write in watchdog.arm if isinstance(write.value, str))
        real_s = self.memory.get(write) / (1000 if write.value == "timeout_ms" else 1)
        armed = real_s > 0 and all(map(self._holds, watchdog.arm))
        self._watchdog_s = real_s * self._setup.speed if armed else math.inf
        self._on_request()


def _actions(hooks: list[tuple[Register, Action]], table: Table, address: int, count: int) -> list[Action]:
    return [
        action
        for register, action in hooks
        if register.table == table and register.address < address + count and address < register.end
    ]
