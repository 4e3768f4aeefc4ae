"""How far each sensor may move between two readings, given the drive, the load and the other sensors.

A change is *usual* if it needs no thought, *possible* if a real specimen could have made it, and otherwise
a fault of the sensor or the frame. Lengths are for a 60 mm box, and grow with a larger one.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

from shearpilot.core.signals import Channel, RigCapabilities
from shearpilot.messages import Message
from shearpilot.messages.numbers import fixed
from shearpilot.monitor.frozen import FrozenWatch
from shearpilot.plan.model import USUAL_BOX_MM, Plan
from shearpilot.soil.spikes import NoiseFloor, unexplained

MAX_FORCE_NOISE, MAX_GAUGE_NOISE_MM = 0.15, 0.1
MIN_FORCE_KPA = 10.0  # forces are judged as fractions of the normal force, or of this


def as_shown(value: float, decimals: int) -> float:
    """For the figures of a finding. Two findings that differ only beyond these decimals are the same one."""
    return float(fixed(value, decimals))


def gauge_jump(channel: Channel, from_mm: float, to_mm: float) -> Message:
    return Message(
        "monitor_gauge_jumped", sensor=channel.label, from_mm=as_shown(from_mm, 3), to_mm=as_shown(to_mm, 3)
    )


@dataclass(slots=True)
class Evidence:
    """What else is known at this reading."""

    time_s: float = 0.0
    drive_mm: float = 0.0  # the last that was accepted
    unseen_mm: tuple[float, float] = (0.0, 0.0)  # how far the drive may have gone from there, either way
    direction: int = 0  # as commanded
    last_driven_s: float = -math.inf
    is_sliding: bool = False  # in a phase that moves the box
    is_flooding: bool = False
    normal_n: float = 0.0  # accepted, or else nominal
    target_n: float = 0.0
    load_change: float = 1.0  # the new load over the old, while it goes on
    shear_n: float = 0.0  # as it came
    shear_is_doubted: bool = False
    height_steers_load: bool = False


class SensorWatch(NoiseFloor, ABC):
    channel: Channel
    advice: Message  # what to check after a step

    def __init__(self, plan: Plan, rig: RigCapabilities, min_change: float) -> None:
        sensor = rig.sensors[self.channel]
        self.field, self.low, self.high = self.channel.value, sensor.low, sensor.high
        self.frozen = FrozenWatch()
        self.value = math.nan  # the last that was accepted
        self.time_s = self.drive_mm = self.normal_n = 0.0  # at that value
        self.received_s: float | None = None
        self.doubts = 0  # readings in a row
        self.first_doubted = 0.0
        self.moved_the_shear_force = False  # while it was doubted
        self.fault_confirmed = False  # no specimen could have done it, and waiting cannot change that
        self.was_away = False  # readings were missed since the last accepted one
        self._scale = max(1.0, plan.box.size_mm / USUAL_BOX_MM)
        self._min_force_n = MIN_FORCE_KPA * plan.box.area_mm2 / 1000
        self._poll_period_s = rig.poll_period_s
        self._resolution = sensor.resolution
        first_load_n = plan.stages[0].normal_stress_kpa * plan.box.area_mm2 / 1000
        max_noise = MAX_GAUGE_NOISE_MM
        if self.channel.unit == "N":
            max_noise = MAX_FORCE_NOISE * max(first_load_n, self._min_force_n)
        super().__init__(max(min_change, 3 * sensor.resolution), max_noise)
        self._last_travel_mm = 0.0

    def is_usual(self, value: float, evidence: Evidence) -> bool:
        return -self.floor <= value - self.value <= self.floor or not self.excess(value, evidence)

    def excess(self, value: float, evidence: Evidence) -> float:
        """The part of the change that is beyond the usual, with its sign."""
        return unexplained(value - self.value, self._usual_change(evidence), self._tolerance(evidence))

    @abstractmethod
    def is_possible(self, value: float, evidence: Evidence) -> bool:
        """Asked of an unusual value that has stayed."""

    def take_step(self, value: float, evidence: Evidence) -> Message | None:
        """Note a possible step that is about to be accepted. Returns why it leaves doubt, if it does."""
        return None

    def doubt_after_outage(self, value: float, evidence: Evidence) -> Message | None:
        """Asked of the first value after readings were missed."""
        return None

    def doubt_after_spike(self, value: float) -> Message | None:
        """Asked of the value that a spike comes back to."""
        return None

    def accept(self, value: float, evidence: Evidence) -> None:
        self._last_travel_mm = evidence.drive_mm - self.drive_mm
        self.value, self.time_s = value, evidence.time_s
        self.drive_mm, self.normal_n = evidence.drive_mm, evidence.normal_n
        self.was_away = False

    def start_from(self, value: float, evidence: Evidence) -> None:
        """Accept a value that has no bearing on the one before."""
        self.value, self.time_s, self.drive_mm = value, evidence.time_s, evidence.drive_mm
        self.accept(value, evidence)

    def describe(self, value: float) -> Message:
        if self.channel.unit != "N":
            return gauge_jump(self.channel, self.value, value)
        from_n, to_n = as_shown(self.value, 0), as_shown(value, 0)
        return Message("monitor_force_jumped", sensor=self.channel.label, from_n=from_n, to_n=to_n)

    def _step_doubt(self, value: float) -> Message:
        return Message("monitor_step", seen=self.describe(value), advice=self.advice)

    @abstractmethod
    def _usual_change(self, evidence: Evidence) -> tuple[float, float]: ...

    def _tolerance(self, evidence: Evidence) -> float:
        return self.floor

    def _travel_mm(self, evidence: Evidence) -> tuple[float, float]:
        """Backwards and forwards. The travel before counts too, since instruments are not read at once."""
        moves_mm = (0.0, evidence.drive_mm - self.drive_mm, self._last_travel_mm)
        return min(moves_mm) + evidence.unseen_mm[0], max(moves_mm) + evidence.unseen_mm[1]

    def _reference_n(self, evidence: Evidence) -> float:
        return max(evidence.normal_n, abs(self.value), self._min_force_n)
