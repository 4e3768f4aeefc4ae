"""The rig's limits, judged on the values as they came. The drive has already stopped for a doubted one."""

import math

from shearpilot.core.errors import UnsafeError
from shearpilot.core.signals import DRIVE_POSITION, NORMAL_FORCE, SHEAR_FORCE, VERTICAL, Channel, Reading
from shearpilot.messages import Message, Quantity
from shearpilot.monitor.evidence import Evidence
from shearpilot.monitor.force_watches import ShearForceWatch
from shearpilot.monitor.watches import Watches

SHEAR_TRIP = 0.98  # of the limit, so that the limit itself is not passed
EARLIEST_SHEAR_TRIP = 0.9  # while the force rises fast. A soil that reloads may bend over at any moment
NORMAL_OVERLOAD = 1.05  # the target itself may be the rig's limit
TRAVEL_MARGIN_MM = 0.02  # a servo overshoots
DOUBTED_READINGS_PAST_A_LIMIT = 3  # a spike is over sooner


def shear_overload(force_n: float, limit_n: float, unseen_n: float = 0.0) -> Message | None:
    if abs(force_n) + unseen_n >= SHEAR_TRIP * limit_n:
        return Message("limit_shear_force", force_n=force_n, limit_n=limit_n)
    return None


class LimitWatch:
    def __init__(self, evidence: Evidence, watches: Watches, shear: ShearForceWatch) -> None:
        self._evidence, self._watches, self._shear = evidence, watches, shear
        # An end at zero is where a sensor rests.
        self._ranges = [
            (watches[channel], sensor.range[0] or -math.inf, sensor.range[1] or math.inf)
            for channel, sensor in evidence.rig.sensors.items()
            if sensor.range and channel is not DRIVE_POSITION
        ]

    def check(self, reading: Reading) -> None:
        """Raises UnsafeError."""
        evidence, rig, gauges = self._evidence, self._evidence.rig, self._evidence.gauges
        shear_n, normal_n, drive_mm = reading.shear_force_n, reading.normal_force_n, reading.drive_position_mm
        if shear_n is not None:
            if shifts := evidence.state.zero_shifts:
                shear_n = max(shear_n, shear_n + shifts.get(SHEAR_FORCE, 0.0), key=abs)
            limit_n = evidence.motion.max_shear_force_n
            if abs(shear_n) >= EARLIEST_SHEAR_TRIP * limit_n:
                # A resumed test has no slope to go by, and must not push on at a limit that has stopped it.
                was_reached = limit_n <= evidence.state.reached_limit_n
                unseen_n = math.inf if was_reached else self._shear.unseen_rise_n()
                if cause := shear_overload(shear_n, limit_n, unseen_n):
                    self._trip(SHEAR_FORCE, cause)
        if normal_n is not None and normal_n > NORMAL_OVERLOAD * rig.max_normal_force_n:
            cause = Message("limit_normal_force", force_n=normal_n, limit_n=rig.max_normal_force_n)
            self._trip(NORMAL_FORCE, cause)
        if drive_mm is not None:
            is_counted = rig.drive.kind == "counting"
            travel_mm = drive_mm - gauges.datum.drive_shift_mm if is_counted else gauges.travel_mm
            if not rig.min_travel_mm - TRAVEL_MARGIN_MM <= travel_mm <= rig.max_travel_mm + TRAVEL_MARGIN_MM:
                self._trip(DRIVE_POSITION, Message("limit_travel_passed", at_mm=travel_mm))
        if reading.drive_alarm:
            raise UnsafeError(Message("limit_drive_alarm", alarm=reading.drive_alarm))

    def check_ranges(self, reading: Reading) -> None:
        for watch, low, high in self._ranges:
            evidence, value = self._evidence, getattr(reading, watch.field)
            if watch.channel in evidence.gauges.fresh and not low + watch.floor < value < high - watch.floor:
                end = Quantity(low if value - low < high - value else high, watch.channel.unit)
                reason = Message("limit_sensor_range", sensor=watch.channel.label, end=end)
                if watch.channel is not VERTICAL or evidence.height_steers_load:
                    raise UnsafeError(reason)
                evidence.findings.doubt(reason)

    def _trip(self, channel: Channel, cause: Message) -> None:
        """A lone spike past a limit need not end the test."""
        if not 0 < self._watches[channel].doubts < DOUBTED_READINGS_PAST_A_LIMIT:
            if channel is SHEAR_FORCE:
                self._evidence.state.reached_limit_n = self._evidence.motion.max_shear_force_n
            raise UnsafeError(cause)
