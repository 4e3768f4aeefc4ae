"""The jump test: how far each sensor may move between two readings.

A change is *usual* if it needs no thought, *possible* if a real specimen could have made it, and otherwise
a fault of the sensor or the frame.
"""

import math
from abc import ABC, abstractmethod
from collections import deque

from shearpilot.core.signals import DRIVE_POSITION, HORIZONTAL, VERTICAL, Channel, RigCapabilities
from shearpilot.messages import Message
from shearpilot.monitor.frozen import FrozenWatch
from shearpilot.monitor.residuals import (
    MIN_FORCE_KPA,
    Evidence,
    Totals,
    as_shown,
    length_scale,
    max_compliance_mm_per_n,
)
from shearpilot.plan.model import Plan
from shearpilot.soil.spikes import NOISE_ALLOWANCE, TREND_ALLOWANCE, NoiseFloor, unexplained

MAX_FORCE_NOISE, MAX_GAUGE_NOISE_MM = 0.15, 0.1  # no test could be run with more
FLOOR_OVER_NOISE = 7.0  # five standard deviations of the difference of two readings
GAUGE_ADVICE = Message("monitor_advice_gauge")


class SensorWatch(NoiseFloor, ABC):
    channel: Channel
    advice = GAUGE_ADVICE  # what to check after a step

    def __init__(self, plan: Plan, rig: RigCapabilities, min_change: float) -> None:
        sensor = rig.sensors[self.channel]
        self.field, self.low, self.high = self.channel.value, sensor.low, sensor.high
        self.frozen = FrozenWatch()
        self.value = math.nan  # the last that was accepted
        self.time_s = self.normal_n = 0.0  # at that value
        self.received_s: float | None = None
        self.doubts = 0  # readings in a row
        self.first_doubted = 0.0
        self.was_at_rest = self.moved_the_shear_force = False  # when it was first doubted, and since
        self.fault_confirmed = False  # no specimen could have done it, and waiting cannot change that
        self.was_away = False  # readings were missed since the last accepted one
        self.trend = self._changed_s = 0.0  # its last change, and when that was
        self._since = Totals()  # the earliest that the accepted value may stand for
        self._scale, self._resolution = length_scale(plan), sensor.resolution
        self._min_force_n = MIN_FORCE_KPA * plan.box.area_mm2 / 1000
        max_noise = MAX_GAUGE_NOISE_MM
        if self.channel.unit == "N":
            first_load_n = plan.stages[0].normal_stress_kpa * plan.box.area_mm2 / 1000
            max_noise = MAX_FORCE_NOISE * max(first_load_n, self._min_force_n)
        self._stated_noise = FLOOR_OVER_NOISE * (sensor.noise or 0.0)
        super().__init__(max(min_change, 3 * sensor.resolution, self._stated_noise), max_noise)

    @property
    def resolution(self) -> float:
        return max(self._resolution, self.frozen.resolution)

    @property
    def noise_floor(self) -> float:
        """The floor as the noise alone would set it."""
        return min(self.floor, max(NOISE_ALLOWANCE * self._noise, self._stated_noise))

    @property
    def tolerance(self) -> float:
        return max(self.floor, min(2.5 * self.frozen.resolution, self._max_noise))

    def is_usual(self, value: float, evidence: Evidence) -> bool:
        return -self.floor <= value - self.value <= self.floor or not self.excess(value, evidence)

    def excess(self, value: float, evidence: Evidence) -> float:
        """The part of the change that is beyond the usual, with its sign. A trend may always go on."""
        (low, high), trend = self._usual_change(evidence), TREND_ALLOWANCE * self.trend
        return unexplained(value - self.value, (min(low, trend), max(high, trend)), self.tolerance)

    @abstractmethod
    def _usual_change(self, evidence: Evidence) -> tuple[float, float]: ...

    @abstractmethod
    def is_possible(self, value: float, evidence: Evidence) -> bool:
        """Asked of an unusual value that has stayed."""

    def leaves_doubt(self, value: float, evidence: Evidence) -> bool:
        """Asked of a possible step. One made in motion is judged later, on the whole curve."""
        return False

    def accept(self, value: float, evidence: Evidence) -> None:
        if value != self.value:
            is_plain = not (self.doubts or self.was_away)
            self.trend, self._changed_s = (value - self.value if is_plain else 0.0), evidence.time_s
        self.value, self.time_s, self.normal_n = value, evidence.time_s, evidence.normal_n
        self._since, self.was_away = evidence.earlier, False

    def start_from(self, value: float, evidence: Evidence) -> None:
        """Accept a value that has no bearing on the one before."""
        self.value, self.trend = value, 0.0
        self.accept(value, evidence)

    def describe(self, value: float) -> Message:
        sensor = self.channel.label
        if self.channel.unit == "N":
            from_n, to_n = as_shown(self.value, 0), as_shown(value, 0)
            return Message("monitor_force_jumped", sensor=sensor, from_n=from_n, to_n=to_n)
        return _gauge_jump(sensor, self.value, value)

    def _travel_mm(self, evidence: Evidence) -> tuple[float, float]:
        """What this change may stand for, backwards and forwards."""
        now, since = evidence.now, self._since
        back_mm, forward_mm = now.backward_mm - since.backward_mm, now.forward_mm - since.forward_mm
        if not (self.doubts or self.was_away):  # However late it is, it moves no faster than the drive did.
            max_mm = 2 * evidence.mm_per_s * (evidence.time_s - self._changed_s)
            back_mm, forward_mm = min(back_mm, max_mm), min(forward_mm, max_mm)
        return back_mm + evidence.unseen_mm[0], forward_mm + evidence.unseen_mm[1]

    def _reference_n(self, evidence: Evidence) -> float:
        return max(evidence.normal_n, abs(self.value), self._min_force_n)


class DriveWatch(SensorWatch):
    """The drive is between where it was and where it has been sent."""

    channel = DRIVE_POSITION
    advice = Message("monitor_advice_drive")
    MARGIN_MM, MARGIN_WITH_NO_GAUGE_MM = 0.05, 0.02  # a servo overshoots; with no gauge, this is displacement
    MOVES_THAT_MAY_BE_UNDER_WAY = 3

    def __init__(self, plan: Plan, rig: RigCapabilities) -> None:
        super().__init__(plan, rig, 0.0)
        margin_mm = self.MARGIN_MM if HORIZONTAL in rig.sensors else self.MARGIN_WITH_NO_GAUGE_MM
        self.floor = margin_mm + 3 * self._resolution
        self._stale_after_s = rig.stale_after_s
        self._targets_mm: deque[float] = deque(maxlen=self.MOVES_THAT_MAY_BE_UNDER_WAY)
        self._from_mm = 0.0
        self.range_mm = (0.0, 0.0)

    def expect(self, target_mm: float) -> None:
        self._targets_mm.append(target_mm)
        self._find_range()

    def is_usual(self, value: float, evidence: Evidence) -> bool:
        return self.range_mm[0] - self.floor <= value <= self.range_mm[1] + self.floor

    def _usual_change(self, evidence: Evidence) -> tuple[float, float]:
        return self.range_mm[0] - self.value, self.range_mm[1] - self.value

    def is_possible(self, value: float, evidence: Evidence) -> bool:
        return False

    def accept(self, value: float, evidence: Evidence) -> None:
        if evidence.direction or self.was_away or abs(value - self.value) > self._resolution:
            self._changed_s = evidence.time_s
        if (targets_mm := self._targets_mm) and (value != self._from_mm or not evidence.direction):
            # Held inside the range, so that a slow creep cannot carry the range along.
            before_mm, self._from_mm = self._from_mm, min(max(value, self.range_mm[0]), self.range_mm[1])
            if evidence.time_s - self._changed_s > self._stale_after_s:
                targets_mm.clear()
            elif (targets_mm[0] - before_mm) * (targets_mm[0] - self._from_mm) <= 0:
                targets_mm.popleft()
            self._find_range()
        self.value, self.was_away = value, False

    def start_from(self, value: float, evidence: Evidence) -> None:
        self._targets_mm.clear()
        self.value = self._from_mm = evidence.drive_mm = value
        self._changed_s = evidence.time_s
        self._find_range()

    def describe(self, value: float) -> Message:
        return Message("monitor_drive_not_sent", at_mm=as_shown(value, 2))

    def _find_range(self) -> None:
        ends_mm = (self._from_mm, *self._targets_mm)
        self.range_mm = (min(ends_mm), max(ends_mm))


class HandDriveWatch(DriveWatch):
    """With a motor run by hand, the gauge stands in for the drive. It moves no faster than the rig can."""

    advice = GAUGE_ADVICE
    SLIP = 0.1  # of the shear force

    def __init__(self, plan: Plan, rig: RigCapabilities) -> None:
        super().__init__(plan, rig)
        self.floor = max(HorizontalWatch.MIN_STEP_MM, 3 * self._resolution)
        self._mm_per_s = TREND_ALLOWANCE * rig.max_rate_mm_per_min / 60
        self._mm_per_n = max_compliance_mm_per_n(plan, rig)

    def is_usual(self, value: float, evidence: Evidence) -> bool:
        max_mm = self._mm_per_n * (evidence.shed_n - self._since.shed_n)
        # The time of a re-check must not come to explain the jump.
        if not (self.doubts and abs(value - self.first_doubted) < abs(value - self.value)):
            max_mm += self._mm_per_s * (evidence.time_s - self._changed_s)
        return not unexplained(value - self.value, (-max_mm, max_mm), self.floor)

    def is_possible(self, value: float, evidence: Evidence) -> bool:
        """A slip lets the frame spring forwards, and a filtered load cell hardly shows it."""
        sprung_mm = self._mm_per_n * self.SLIP * evidence.shear_n
        return 0 < (value - self.value) / (sprung_mm or math.inf) < 1

    def leaves_doubt(self, value: float, evidence: Evidence) -> bool:
        return True

    def accept(self, value: float, evidence: Evidence) -> None:
        if value != self.value or evidence.time_s - self._changed_s > self._stale_after_s:
            self._changed_s = evidence.time_s
        self.value, self.was_away, self.range_mm, self._since = value, False, (value, value), evidence.earlier

    def describe(self, value: float) -> Message:
        return _gauge_jump(HORIZONTAL.label, self.value, value)


class HorizontalWatch(SensorWatch):
    """The box goes no further than the drive, but for what the frame gives back as the force falls."""

    channel = HORIZONTAL
    MIN_STEP_MM, SMALL_STEP_MM = 0.012, 0.04  # the second moves a predicted peak by about 2 %
    SETTLING_MM = 0.1  # what a box may shift as it is loaded, or while nobody reads it

    def __init__(self, plan: Plan, rig: RigCapabilities) -> None:
        super().__init__(plan, rig, self.MIN_STEP_MM)
        self._mm_per_n = max_compliance_mm_per_n(plan, rig)

    def _usual_change(self, evidence: Evidence) -> tuple[float, float]:
        back_mm, forward_mm = self._travel_mm(evidence)
        sprung_mm = self._mm_per_n * (evidence.now.shed_n - self._since.shed_n)
        if evidence.shear_n < 0:
            return -back_mm - sprung_mm, forward_mm
        return -back_mm, forward_mm + sprung_mm

    def is_possible(self, value: float, evidence: Evidence) -> bool:
        small_mm = self.SMALL_STEP_MM if evidence.is_sliding and not self.was_away else self.SETTLING_MM
        return abs(self.excess(value, evidence)) <= small_mm * self._scale + self.floor

    def leaves_doubt(self, value: float, evidence: Evidence) -> bool:
        return evidence.is_sliding  # Outside shearing, each stage takes its own zero.


class VerticalWatch(SensorWatch):
    """The height changes with the load, with travel, and at a rate that dies away."""

    channel = VERTICAL
    MIN_STEP_MM = 0.008
    SMALL_STEP_MM, BREAKING_STEP_MM = 0.15, 0.5  # real records have collapses of 0.12 mm between two readings
    DILATANCY, STEERED_DILATANCY = 0.5, 0.15  # a dilation of 27°, and what steering leaves of it
    MM_PER_E_FOLD_OF_LOAD = 1.6  # a soft clay's
    CREEP_MM_PER_S, SETTLING_MM_PER_S, SWELLING_MM_PER_S = 1e-5, 2e-3, 2e-4

    def __init__(self, plan: Plan, rig: RigCapabilities) -> None:
        super().__init__(plan, rig, self.MIN_STEP_MM * length_scale(plan))

    def _usual_change(self, evidence: Evidence) -> tuple[float, float]:
        if evidence.is_flooding:  # A collapse can be sudden, and a swelling fast.
            return -math.inf, math.inf
        dt_s, min_n, scale = evidence.time_s - self.time_s, self._min_force_n, self._scale
        dilatancy = self.STEERED_DILATANCY if evidence.height_steers_load else self.DILATANCY
        low_mm = -dilatancy * sum(self._travel_mm(evidence))
        high_mm = min(self.CREEP_MM_PER_S * dt_s, self.SMALL_STEP_MM * scale) - low_mm
        if not evidence.is_sliding:
            low_mm -= self.SWELLING_MM_PER_S * scale * dt_s
            high_mm += self.SETTLING_MM_PER_S * scale * dt_s
        loaded = math.log((max(evidence.normal_n, 0) + min_n) / (max(self.normal_n, 0) + min_n))
        loaded_mm = self.MM_PER_E_FOLD_OF_LOAD * scale * loaded
        if evidence.loading:
            loaded_mm = evidence.loading * math.inf
        return low_mm + min(0.0, loaded_mm), high_mm + max(0.0, loaded_mm)

    def is_possible(self, value: float, evidence: Evidence) -> bool:
        if abs(value) <= 2 * self._resolution:
            return False  # It has been zeroed.
        largest_mm = self.SMALL_STEP_MM
        if self.moved_the_shear_force:
            largest_mm = self.BREAKING_STEP_MM
        elif evidence.height_steers_load:
            largest_mm = 2 * self.MIN_STEP_MM
        return abs(self.excess(value, evidence)) <= largest_mm * self._scale

    def leaves_doubt(self, value: float, evidence: Evidence) -> bool:
        return not evidence.is_sliding and abs(self.excess(value, evidence)) > 2 * self.floor


def _gauge_jump(sensor: Message, from_mm: float, to_mm: float) -> Message:
    from_mm, to_mm = as_shown(from_mm, 3), as_shown(to_mm, 3)
    return Message("monitor_gauge_jumped", sensor=sensor, from_mm=from_mm, to_mm=to_mm)
