"""A Modbus instrument, played from its profile."""

import math
import struct
from collections.abc import Callable
from functools import partial

from pymodbus.constants import ExcCodes

from shearpilot.core.signals import Channel
from shearpilot.devices.links.modbus_frames import READ_FUNCTIONS, WRITE_MANY, WRITE_ONE
from shearpilot.devices.schema.modbus import ModbusInput, ModbusProfile, Register, Table, Write
from shearpilot.devices.schema.rig import SENSOR_CHANNELS
from shearpilot.devices.setup import RigSetup
from shearpilot.devices.wiring import WiredSensor
from shearpilot.simulator.wire.memory_map import MemoryMap
from shearpilot.simulator.wire.timeline import Timeline

_TABLES = {function: table for table, function in READ_FUNCTIONS.items()}
Action = Callable[[], None]


class ModbusDevice:
    def __init__(self, name: str, setup: RigSetup, timeline: Timeline) -> None:
        profile = setup.profiles[name]
        assert isinstance(profile, ModbusProfile)
        self.name = name
        self._profile = profile.model_copy(
            update={"setup": [*profile.setup, *setup.file.instruments[name].setup]}
        )
        self._setup = setup
        self._timeline = timeline
        self._frame = timeline.frame
        self.memory = MemoryMap(self._profile)
        self._before_reading: list[tuple[Register, Action]] = []
        self._after_writing: list[tuple[Register, Action]] = []
        self._refreshers: dict[tuple[Table, int, int], list[Action]] = {}
        self._is_drive = name == setup.drive.instrument
        self._watchdog_s = math.inf
        for identity in profile.identity:
            self.memory.put(identity, identity.equals or 0)
        for role, sensor in setup.sensors.items():
            if sensor.instrument == name and isinstance(sensor.source, ModbusInput):
                measure = partial(self._measure, SENSOR_CHANNELS[role], sensor, sensor.source)
                self._before_reading.append((sensor.source, measure))
        if setup.load and setup.load.instrument == name:
            self._after_writing.append((setup.load.output, self._set_load))
            self._before_reading.append(
                (setup.load.output, partial(self._forget_if_restarted, setup.load.output))
            )
        if self._is_drive:
            self._wire_drive()

    def answer(self, pdu: bytes) -> bytes:
        function = pdu[0]
        reply: bytes | ExcCodes = ExcCodes.ILLEGAL_FUNCTION
        if function in _TABLES and len(pdu) == 5:
            reply = self.read(function, *struct.unpack_from(">HH", pdu, 1))
            if isinstance(reply, bytes):
                return bytes([function, len(reply)]) + reply
        elif function in (WRITE_ONE, WRITE_MANY) and len(pdu) >= 5:
            data = pdu[3:] if function == WRITE_ONE else pdu[6:]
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
        if function != WRITE_MANY and not (function == WRITE_ONE and self._profile.write_single):
            return ExcCodes.ILLEGAL_FUNCTION
        if refusal := self._refusal("holding", address, len(data) // 2):
            return refusal
        self.memory.write("holding", address, data[: len(data) // 2 * 2])
        for act in _actions(self._after_writing, "holding", address, len(data) // 2):
            act()
        return None

    def _refusal(self, table: Table, address: int, count: int) -> ExcCodes | None:
        if not 1 <= count <= self._profile.max_registers:
            return ExcCodes.ILLEGAL_VALUE
        return None if self.memory.has(table, address, count) else ExcCodes.ILLEGAL_ADDRESS

    def _hear(self) -> None:
        now_s = self._timeline.catch_up()
        if self._is_drive:
            self._timeline.watchdog_due_s = now_s + self._watchdog_s

    def _measure(self, channel: Channel, sensor: WiredSensor, source: ModbusInput) -> None:
        raw = sensor.scale.inverse(self._frame.measure(channel))
        if source.resolution:
            raw = round(raw / source.resolution) * source.resolution
        if source.negative_when:
            self.memory.show(source.negative_when, raw < 0)
            raw = abs(raw)
        self.memory.put(source, raw / source.scale)

    def _forget_if_restarted(self, output: Register) -> None:
        if self._frame.output_has_restarted:
            self.memory.put(output, 0)

    def _set_load(self) -> None:
        load = self._setup.load
        assert load is not None
        self._frame.set_normal_force(load.scale(self.memory.get(load.output) * load.output.scale))

    def _wire_drive(self) -> None:
        drive, memory, frame, timeline = self._setup.drive.profile, self.memory, self._frame, self._timeline
        count_mm = self._setup.drive.gearing.mm_per_feedback_count
        self._before_reading += [
            (
                drive.position,
                lambda: memory.put(drive.position, frame.measure(Channel.DRIVE_POSITION) / count_mm),
            ),
            (drive.moving_when, lambda: memory.show(drive.moving_when, frame.moving)),
        ]
        if ended := self._profile.recording_ended_when:
            self._before_reading.append((ended, lambda: memory.show(ended, frame.recording_ended)))
        self._on_trigger(drive.move[-1], self._move)
        self._on_trigger(drive.stop[0], frame.stop)
        if watchdog := drive.watchdog:
            self._after_writing += [(write, self._set_watchdog) for write in watchdog.arm]
            if tripped := watchdog.tripped_when:
                self._before_reading.append(
                    (tripped, lambda: memory.show(tripped, timeline.watchdog_tripped))
                )
            if watchdog.reset:
                trigger = max(watchdog.reset, key=lambda write: write.value != 0)
                self._on_trigger(trigger, lambda: setattr(timeline, "watchdog_tripped", False))

    def _on_trigger(self, write: Write, action: Action) -> None:
        self._after_writing.append((write, lambda: action() if self._holds(write) else None))

    def _holds(self, write: Write) -> bool:
        return isinstance(write.value, str) or self.memory.get(write) == write.value

    def _move(self) -> None:
        drive, gearing = self._setup.drive.profile, self._setup.drive.gearing
        if self._timeline.watchdog_tripped and drive.watchdog and drive.watchdog.tripped_when:
            return
        target, speed = (self.memory.get(drive.write_of(name)) for name in ("target", "speed"))
        if math.isfinite(target + speed):
            self._frame.move_to(target * gearing.mm_per_count, speed * gearing.mm_per_min_per_speed)

    def _set_watchdog(self) -> None:
        watchdog = self._setup.drive.profile.watchdog
        assert watchdog is not None
        write = next(write for write in watchdog.arm if isinstance(write.value, str))
        real_s = self.memory.get(write) / (1000 if write.value == "timeout_ms" else 1)
        armed = real_s > 0 and all(map(self._holds, watchdog.arm))
        self._watchdog_s = real_s * self._setup.speed if armed else math.inf
        self._hear()


def _actions(hooks: list[tuple[Register, Action]], table: Table, address: int, count: int) -> list[Action]:
    return [
        action
        for register, action in hooks
        if register.table == table and register.address < address + count and address < register.end
    ]
