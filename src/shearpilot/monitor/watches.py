"""The jump test: how far each sensor may move between two readings.

A change is *usual* if it needs no thought, *possible* if a real specimen could have made it, and otherwise
a fault of the sensor or the frame.
"""

import math
from collections import deque
from collections.abc import Mapping

from shearpilot.core.signals import DRIVE_POSITION, HORIZONTAL, SHEAR_FORCE, VERTICAL, Channel, MoveTo
from shearpilot.messages import Message
from shearpilot.monitor.evidence import Evidence, Totals
from shearpilot.monitor.findings import as_shown
from shearpilot.monitor.frozen import FrozenWatch
from shearpilot.soil.spikes import NOISE_ALLOWANCE, TREND_ALLOWANCE, NoiseFloor, unexplained

MAX_FORCE_NOISE, MAX_GAUGE_NOISE_MM = 0.15, 0.1  # no test could be run with more
FLOOR_OVER_NOISE = 7.0  # five standard deviations of the difference of two readings


class SensorWatch(NoiseFloor):
    channel: Channel
    advice = Message("monitor_advice_gauge")  # what to check after a step

    def __init__(self, evidence: Evidence, min_change: float) -> None:
        self._evidence, sensor = evidence, evidence.rig.sensors[self.channel]
        self.field, self.low, self.high = self.channel.value, sensor.low, sensor.high
        self.frozen = FrozenWatch()
        self.value = math.nan  # the last that was accepted
        self.time_s = self.normal_n = 0.0  # at that value
        self.received_s = -math.inf
        self.doubts = 0  # readings in a row
        self.first_doubted = 0.0
        self.was_at_rest = self.moved_the_shear_force = False  # when it was first doubted, and since
        self.fault_confirmed = False  # no specimen could have done it, and waiting cannot change that
        self.was_away = False  # readings were missed since the last accepted one
        self.trend = self._changed_s = 0.0  # its last change, and when that was
        self._since = Totals()  # the earliest that the accepted value may stand for
        self._resolution, self._stated_noise = sensor.resolution, FLOOR_OVER_NOISE * (sensor.noise or 0.0)
        max_noise = MAX_GAUGE_NOISE_MM
        if self.channel.unit == "N":
            max_noise = MAX_FORCE_NOISE * max(evidence.first_load_n, evidence.min_force_n)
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

    def is_usual(self, value: float) -> bool:
        return -self.floor <= value - self.value <= self.floor or not self.excess(value)

    def excess(self, value: float) -> float:
        """The part of the change that is beyond the usual, with its sign. A trend may always go on."""
        (low, high), trend = self._usual_change(), TREND_ALLOWANCE * self.trend
        return unexplained(value - self.value, (min(low, trend), max(high, trend)), self.tolerance)

    def _usual_change(self) -> tuple[float, float]:
        return 0.0, 0.0

    def is_possible(self, value: float) -> bool:
        """Asked of an unusual value that has stayed."""
        return False

    def _leaves_doubt(self, value: float) -> bool:
        """One made in motion may be left to be judged on the whole curve."""
        return True

    def doubt_of_step(self, value: float) -> Message | None:
        """Asked of a possible step."""
        if not self._leaves_doubt(value):
            return None
        if self.channel is SHEAR_FORCE:
            return Message("monitor_step_at_rest", seen=self.describe(value), advice=self.advice)
        return Message("monitor_step", seen=self.describe(value), advice=self.advice)

    def note_spike(self) -> None:
        self._evidence.findings.add_spike(self.channel, self.describe(self.first_doubted))

    def accept(self, value: float) -> None:
        evidence = self._evidence
        if value != self.value:
            is_plain = not (self.doubts or self.was_away)
            self.trend, self._changed_s = (value - self.value if is_plain else 0.0), evidence.time_s
        self.value, self.time_s, self.normal_n = value, evidence.time_s, evidence.normal_n
        self._since, self.was_away = evidence.earlier, False

    def start_from(self, value: float) -> None:
        """Accept a value that has no bearing on the one before."""
        self.value, self.trend, self.was_away = value, 0.0, False
        self.accept(value)

    def describe(self, value: float) -> Message:
        sensor = (HORIZONTAL if self.channel is DRIVE_POSITION else self.channel).label
        if self.channel.unit == "N":
            from_n, to_n = as_shown(self.value, 0), as_shown(value, 0)
            return Message("monitor_force_jumped", sensor=sensor, from_n=from_n, to_n=to_n)
        from_mm, to_mm = as_shown(self.value, 3), as_shown(value, 3)
        return Message("monitor_gauge_jumped", sensor=sensor, from_mm=from_mm, to_mm=to_mm)

    def _travel_mm(self) -> tuple[float, float]:
        """What this change may stand for, backwards and forwards."""
        evidence, now, since = self._evidence, self._evidence.now, self._since
        back_mm, forward_mm = now.backward_mm - since.backward_mm, now.forward_mm - since.forward_mm
        if not (self.doubts or self.was_away):  # However late it is, it moves no faster than the drive did.
            max_mm = 2 * evidence.mm_per_s * (evidence.time_s - self._changed_s)
            back_mm, forward_mm = min(back_mm, max_mm), min(forward_mm, max_mm)
        return back_mm + evidence.unseen_mm[0], forward_mm + evidence.unseen_mm[1]

    def _reference_n(self) -> float:
        return max(self._evidence.normal_n, abs(self.value), self._evidence.min_force_n)


Watches = Mapping[Channel, SensorWatch]


class DriveWatch(SensorWatch):
    """The drive is between where it was and where it has been sent."""

    channel = DRIVE_POSITION
    advice = Message("monitor_advice_drive")
    MARGIN_MM, MARGIN_WITH_NO_GAUGE_MM = 0.05, 0.02  # a servo overshoots; with no gauge, this is displacement
    MOVES_THAT_MAY_BE_UNDER_WAY = 3  # one being made, one on the wire and one waiting for the disk

    def __init__(self, evidence: Evidence) -> None:
        super().__init__(evidence, 0.0)
        margin_mm = self.MARGIN_MM if HORIZONTAL in evidence.rig.sensors else self.MARGIN_WITH_NO_GAUGE_MM
        self.floor = margin_mm + 3 * self._resolution
        self._move: MoveTo | None = None
        self._targets_mm: deque[float] = deque(maxlen=self.MOVES_THAT_MAY_BE_UNDER_WAY)
        self._from_mm = 0.0
        self.range_mm = (0.0, 0.0)

    def follow(self, move: MoveTo | None) -> None:
        if move and move is not self._move:
            self._move = move
            self.expect(move.position_mm)

    def place(self, is_accepted: bool) -> None:
        """Tell the other watches where the drive is, or may be."""
        evidence, (low_mm, high_mm) = self._evidence, self.range_mm
        evidence.unseen_mm = (0.0, 0.0)
        if not is_accepted:
            evidence.unseen_mm = (max(0.0, self.value - low_mm), max(0.0, high_mm - self.value))
        evidence.advance(self.value)

    def expect(self, target_mm: float) -> None:
        self._targets_mm.append(target_mm)
        self._find_range()

    def is_usual(self, value: float) -> bool:
        return self.range_mm[0] - self.floor <= value <= self.range_mm[1] + self.floor

    def accept(self, value: float) -> None:
        evidence = self._evidence
        if evidence.direction or self.was_away or abs(value - self.value) > self._resolution:
            self._changed_s = evidence.time_s
        if (targets_mm := self._targets_mm) and (value != self._from_mm or not evidence.direction):
            # Held inside the range, so that a slow creep cannot carry the range along.
            before_mm, self._from_mm = self._from_mm, value
            if not self.range_mm[0] <= value <= self.range_mm[1]:
                self._from_mm = min(max(value, self.range_mm[0]), self.range_mm[1])
            if evidence.time_s - self._changed_s > evidence.rig.stale_after_s:
                targets_mm.clear()
            elif (targets_mm[0] - before_mm) * (targets_mm[0] - self._from_mm) <= 0:
                targets_mm.popleft()
            self._find_range()
        self.value, self.was_away = value, False

    def start_from(self, value: float) -> None:
        self._targets_mm.clear()
        self.value = self._from_mm = self._evidence.drive_mm = value
        self._changed_s = self._evidence.time_s
        self._find_range()

    def describe(self, value: float) -> Message:
        return Message("monitor_drive_not_sent", at_mm=as_shown(value, 2))

    def _find_range(self) -> None:
        ends_mm = sorted((self._from_mm, *self._targets_mm))
        self.range_mm = (ends_mm[0], ends_mm[-1])


class HandDriveWatch(DriveWatch):
    """With a motor run by hand, the gauge stands in for the drive. It moves no faster than the rig can."""

    advice, describe = SensorWatch.advice, SensorWatch.describe
    SLIP = 0.1  # of the shear force: it lets the frame spring forwards, and a filtered cell hardly shows it

    def __init__(self, evidence: Evidence) -> None:
        super().__init__(evidence)
        self.floor = max(HorizontalWatch.MIN_STEP_MM, 3 * self._resolution)

    def is_usual(self, value: float) -> bool:
        evidence = self._evidence
        max_mm = evidence.max_mm_per_n * (evidence.shed_n - self._since.shed_n)
        # The time of a re-check must not come to explain the jump.
        if not (self.doubts and abs(value - self.first_doubted) < abs(value - self.value)):
            mm_per_s = TREND_ALLOWANCE * evidence.rig.max_rate_mm_per_min / 60
            max_mm += mm_per_s * (evidence.time_s - self._changed_s)
        return abs(value - self.value) <= max_mm + self.floor

    def is_possible(self, value: float) -> bool:
        sprung_mm = self._evidence.max_mm_per_n * self.SLIP * self._evidence.shear_n
        return 0 < (value - self.value) / (sprung_mm or math.inf) < 1

    def accept(self, value: float) -> None:
        evidence = self._evidence
        if value != self.value or evidence.time_s - self._changed_s > evidence.rig.stale_after_s:
            self._changed_s = evidence.time_s
        self.value, self.was_away, self.range_mm, self._since = value, False, (value, value), evidence.earlier


class HorizontalWatch(SensorWatch):
    """The box goes no further than the drive, but for what the frame gives back as the force falls."""

    channel = HORIZONTAL
    MIN_STEP_MM, SMALL_STEP_MM = 0.012, 0.04  # the second moves a predicted peak by about 2 %
    SETTLING_MM = 0.1  # what a box may shift as it is loaded, or while nobody reads it

    def __init__(self, evidence: Evidence) -> None:
        super().__init__(evidence, self.MIN_STEP_MM)

    def _usual_change(self) -> tuple[float, float]:
        evidence, (back_mm, forward_mm) = self._evidence, self._travel_mm()
        sprung_mm = evidence.max_mm_per_n * (evidence.now.shed_n - self._since.shed_n)
        if evidence.shear_n < 0:
            return -back_mm - sprung_mm, forward_mm
        return -back_mm, forward_mm + sprung_mm

    def is_possible(self, value: float) -> bool:
        small_mm = self.SMALL_STEP_MM if self._evidence.is_sliding and not self.was_away else self.SETTLING_MM
        return abs(self.excess(value)) <= small_mm * self._evidence.scale + self.floor

    def _leaves_doubt(self, value: float) -> bool:
        return self._evidence.is_sliding  # Outside shearing, each stage takes its own zero.


class VerticalWatch(SensorWatch):
    """The height changes with the load, with travel, and at a rate that dies away."""

    channel = VERTICAL
    MIN_STEP_MM = 0.008  # a grain that rolls
    SMALL_STEP_MM, BREAKING_STEP_MM = 0.15, 0.5  # real records have collapses of 0.12 mm between two readings
    DILATANCY, STEERED_DILATANCY = 0.5, 0.15  # a dilation of 27°, and what steering leaves of it
    MM_PER_E_FOLD_OF_LOAD = 1.6  # a soft clay's
    CREEP_MM_PER_S, SETTLING_MM_PER_S, SWELLING_MM_PER_S = 1e-5, 2e-3, 2e-4  # above those of soft clays

    def __init__(self, evidence: Evidence) -> None:
        super().__init__(evidence, self.MIN_STEP_MM * evidence.scale)

    def _usual_change(self) -> tuple[float, float]:
        if (evidence := self._evidence).is_flooding:  # A collapse can be sudden, and a swelling fast.
            return -math.inf, math.inf
        dt_s, min_n, scale = evidence.time_s - self.time_s, evidence.min_force_n, evidence.scale
        dilatancy = self.STEERED_DILATANCY if evidence.height_steers_load else self.DILATANCY
        low_mm = -dilatancy * sum(self._travel_mm())
        high_mm = min(self.CREEP_MM_PER_S * dt_s, self.SMALL_STEP_MM * scale) - low_mm
        if not evidence.is_sliding:
            low_mm -= self.SWELLING_MM_PER_S * scale * dt_s
            high_mm += self.SETTLING_MM_PER_S * scale * dt_s
        loaded = math.log((max(evidence.normal_n, 0) + min_n) / (max(self.normal_n, 0) + min_n))
        loaded_mm = self.MM_PER_E_FOLD_OF_LOAD * scale * loaded
        if evidence.loading:
            loaded_mm = evidence.loading * math.inf
        return low_mm + min(0.0, loaded_mm), high_mm + max(0.0, loaded_mm)

    def is_possible(self, value: float) -> bool:
        if abs(value) <= 2 * self._resolution:
            return False  # It has been zeroed.
        largest_mm = self.SMALL_STEP_MM
        if self.moved_the_shear_force:
            largest_mm = self.BREAKING_STEP_MM
        elif self._evidence.height_steers_load:
            largest_mm = 2 * self.MIN_STEP_MM
        return abs(self.excess(value)) <= largest_mm * self._evidence.scale

    def _leaves_doubt(self, value: float) -> bool:
        return not self._evidence.is_sliding and abs(self.excess(value)) > 2 * self.floor
