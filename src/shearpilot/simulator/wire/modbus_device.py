"""A Modbus instrument, played from its profile."""

import math
import struct
from collections.abc import Callable
from functools import partial

from pymodbus.constants import ExcCodes

from shearpilot.devices.links.modbus_frames import READ_FUNCTIONS, WRITE_COIL, WRITE_MANY, WRITE_ONE
from shearpilot.devices.schema.modbus import (
    BIT_TABLES,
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
from shearpilot.simulator.wire.memory_map import MemoryMap
from shearpilot.simulator.wire.panel import Panel
from shearpilot.simulator.wire.stepper import Stepper

_TABLES = {function: table for table, function in READ_FUNCTIONS.items()}
Action = Callable[[], None]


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

    @property
    def has_timed_relays(self) -> bool:
        return bool(self._timed)

    def answer(self, pdu: bytes) -> bytes:
        function = pdu[0]
        reply: bytes | ExcCodes = ExcCodes.ILLEGAL_FUNCTION
        if function in _TABLES and len(pdu) == 5:
            reply = self.read(function, *struct.unpack_from(">HH", pdu, 1))
            if isinstance(reply, bytes):
                reply = _packed(reply) if _TABLES[function] in BIT_TABLES else reply
                return bytes([function, len(reply)]) + reply
        elif function in (WRITE_COIL, WRITE_ONE, WRITE_MANY) and len(pdu) >= 5:
            data = pdu[6:] if function == WRITE_MANY else pdu[3:]
            reply = self.write(function, int.from_bytes(pdu[1:3]), data) or pdu[:5]
        return reply if isinstance(reply, bytes) else bytes([function | 0x80, reply])

    def read(self, function: int, address: int, count: int) -> bytes | ExcCodes:
        self._hear()
        if (table := _TABLES.get(function)) is None:
            return ExcCodes.ILLEGAL_FUNCTION
        if (refreshers := self._refreshers.get((table, address, count))) is None:
            if refusal := self._refusal(table, address, count):
                return refusal
            refreshers = _actions(self._before_reading, table, address, count)
            self._refreshers[table, address, count] = refreshers
        for refresh in refreshers:
            refresh()
        return self.memory.read(table, address, count)

    def write(self, function: int, address: int, data: bytes) -> ExcCodes | None:
        self._hear()
        profile = self._profile
        table: Table = "coil" if function == WRITE_COIL else "holding"
        is_named = any(write.function == function for write in self.memory.writes)
        knows = {WRITE_COIL: True, WRITE_ONE: profile.write_single, WRITE_MANY: profile.write_multiple}
        if not (knows.get(function) or is_named):
            return ExcCodes.ILLEGAL_FUNCTION
        if table == "coil" and address in self._timed:
            self._timed[address](int.from_bytes(data))
            return None
        if refusal := self._refusal(table, address, len(data) // 2):
            return refusal
        if table == "coil":
            self.memory.put(Register(address=address, table=table), any(data))
        else:
            self.memory.write(table, address, data[: len(data) // 2 * 2])
        for act in _actions(self._after_writing, table, address, len(data) // 2):
            act()
        return None

    def _refusal(self, table: Table, address: int, count: int) -> ExcCodes | None:
        if not 1 <= count <= self._profile.max_registers:
            return ExcCodes.ILLEGAL_VALUE
        return None if self.memory.has(table, address, count) else ExcCodes.ILLEGAL_ADDRESS

    def _hear(self) -> None:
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
            self._hear()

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
        self._hear()


def _packed(registers: bytes) -> bytes:
    bits = [any(registers[at : at + 2]) for at in range(0, len(registers), 2)]
    return sum(bit << n for n, bit in enumerate(bits)).to_bytes((len(bits) + 7) // 8, "little")


def _actions(hooks: list[tuple[Register, Action]], table: Table, address: int, count: int) -> list[Action]:
    return [
        action
        for register, action in hooks
        if register.table == table and register.address < address + count and address < register.end
    ]
