"""How far each sensor may move between two readings, given the drive, the load and the other sensors.

A change is *usual* if it needs no thought, *possible* if a real specimen could have made it, and otherwise
a fault of the sensor or the frame. Lengths are for a 60 mm box, and grow with a larger one.
"""

import math
from abc import ABC, abstractmethod
from collections import deque
from dataclasses import dataclass

from shearpilot.control.integrity.frozen import FrozenWatch
from shearpilot.control.plan import USUAL_BOX_MM, Plan
from shearpilot.core.signals import (
    DRIVE_POSITION,
    HORIZONTAL,
    NORMAL_FORCE,
    SHEAR_FORCE,
    VERTICAL,
    Channel,
    RigCapabilities,
)

NOISE_MEMORY = 32  # readings
NOISE_ALLOWANCE = 4.0  # times the mean second difference: about five standard deviations of a change
MOST_FORCE_NOISE, MOST_GAUGE_NOISE_MM = 0.15, 0.1
TREND_ALLOWANCE = 1.5
LEAST_FORCE_KPA = 10.0  # forces are judged as shares of the normal force, or of this
LEAST_FORCE_STEP = 0.005
SMALL_FORCE_STEP = 0.05  # a jolt can do as much, so it casts doubt without ending the test
SOFTEST_FRAME_MM_PER_N = 0.003


@dataclass(slots=True)
class Evidence:
    """What else is known at this reading."""

    time_s: float = 0.0
    drive_mm: float = 0.0  # the last that was believed
    unseen_mm: tuple[float, float] = (0.0, 0.0)  # how far the drive may have gone from there, either way
    direction: int = 0  # as commanded
    last_driven_s: float = -math.inf
    is_sliding: bool = False  # in a phase that moves the box
    normal_n: float = 0.0  # believed, or else nominal
    target_n: float = 0.0
    load_change: float = 1.0  # the new load over the old, while it goes on
    shear_n: float = 0.0  # as it came
    shear_is_doubted: bool = False
    height_steers_load: bool = False


class SensorWatch(ABC):
    channel: Channel
    advice: str  # what to check after a step

    def __init__(self, plan: Plan, rig: RigCapabilities, least_change: float) -> None:
        sensor = rig.sensors[self.channel]
        self.field, self.low, self.high = self.channel.value, sensor.low, sensor.high
        self.frozen = FrozenWatch()
        self.value = math.nan  # the last that was believed
        self.time_s = self.drive_mm = self.normal_n = 0.0  # at that value
        self.heard_s: float | None = None
        self.doubts = 0  # readings in a row
        self.first_doubted = 0.0
        self.moved_the_shear_force = False  # while it was doubted
        self.is_condemned = False  # no specimen could have done it, and waiting cannot change that
        self.was_away = False  # readings were missed since the last believed one
        self._scale = max(1.0, plan.box.size_mm / USUAL_BOX_MM)
        self._least_force_n = LEAST_FORCE_KPA * plan.box.area_mm2 / 1000
        self._poll_period_s = rig.poll_period_s
        self._resolution = sensor.resolution
        self._least_change = self._noise = self.floor = max(least_change, 3 * sensor.resolution)
        first_load_n = plan.stages[0].normal_stress_kpa * plan.box.area_mm2 / 1000
        most = (
            MOST_FORCE_NOISE * max(first_load_n, self._least_force_n)
            if self.field.endswith("_n")
            else MOST_GAUGE_NOISE_MM
        )
        self._most_noise = max(most, 2 * self.floor)  # or a storm of spikes would blind the watch
        self._heard = (math.nan, math.nan)
        self._count = 0
        self._last_travel_mm = 0.0

    def hear(self, value: float) -> None:
        """Learn the noise, from doubted values too: a noisy sensor must not be doubted for ever."""
        before, last = self._heard
        self._heard = (last, value)
        bend = abs(value - 2 * last + before)
        if bend == bend:  # not NaN
            if self._count < NOISE_MEMORY:
                self._count += 1
            self._noise += ((bend if bend < self.floor else self.floor) - self._noise) / self._count
        floor = NOISE_ALLOWANCE * self._noise
        if floor < self._least_change:
            floor = self._least_change
        self.floor = floor if floor < self._most_noise else self._most_noise

    def is_usual(self, value: float, evidence: Evidence) -> bool:
        return -self.floor <= value - self.value <= self.floor or not self.excess(value, evidence)

    def excess(self, value: float, evidence: Evidence) -> float:
        """The part of the change that is beyond the usual, with its sign."""
        low, high = self._usual_change(evidence)
        change = value - self.value
        beyond = change - min(max(change, low), high)
        return beyond if abs(beyond) > self._tolerance(evidence) else 0.0

    @abstractmethod
    def is_possible(self, value: float, evidence: Evidence) -> bool:
        """Asked of an unusual value that has stayed."""

    def take_step(self, value: float, evidence: Evidence) -> str | None:
        """Note a possible step that is about to be believed. Returns why it leaves doubt, if it does."""
        return None

    def doubt_after_outage(self, value: float) -> str | None:
        """Asked of the first value after readings were missed."""
        return None

    def doubt_after_spike(self, value: float) -> str | None:
        """Asked of the value that a spike comes back to."""
        return None

    def believe(self, value: float, evidence: Evidence) -> None:
        self._last_travel_mm = evidence.drive_mm - self.drive_mm
        self.value, self.time_s = value, evidence.time_s
        self.drive_mm, self.normal_n = evidence.drive_mm, evidence.normal_n
        self.was_away = False

    def start_from(self, value: float, evidence: Evidence) -> None:
        """Believe a value that has no bearing on the one before."""
        self.value, self.time_s, self.drive_mm = value, evidence.time_s, evidence.drive_mm
        self.believe(value, evidence)

    def describe(self, value: float) -> str:
        digits, unit = (0, "N") if self.field.endswith("_n") else (3, "mm")
        return f"the {self.channel.label} jumped from {self.value:z.{digits}f} to {value:z.{digits}f} {unit}"

    @abstractmethod
    def _usual_change(self, evidence: Evidence) -> tuple[float, float]: ...

    def _tolerance(self, evidence: Evidence) -> float:
        return self.floor

    def _travel_mm(self, evidence: Evidence) -> tuple[float, float]:
        """Backwards and forwards. The travel before counts too, since instruments are not read at once."""
        moves_mm = (0.0, evidence.drive_mm - self.drive_mm, self._last_travel_mm)
        return min(moves_mm) + evidence.unseen_mm[0], max(moves_mm) + evidence.unseen_mm[1]

    def _reference_n(self, evidence: Evidence) -> float:
        return max(evidence.normal_n, abs(self.value), self._least_force_n)


class DriveWatch(SensorWatch):
    """The drive is between where it was and where it has been sent."""

    channel = DRIVE_POSITION
    advice = "Check whether it has restarted, or something else commands it"
    MARGIN_MM, MARGIN_WITH_NO_GAUGE_MM = 0.05, 0.02
    MOVES_THAT_MAY_BE_UNDER_WAY = 3

    def __init__(self, plan: Plan, rig: RigCapabilities) -> None:
        super().__init__(plan, rig, 0.0)
        margin_mm = self.MARGIN_MM if HORIZONTAL in rig.sensors else self.MARGIN_WITH_NO_GAUGE_MM
        self._margin_mm = margin_mm + 3 * self._resolution
        self._stale_after_s = rig.stale_after_s
        self._targets_mm: deque[float] = deque(maxlen=self.MOVES_THAT_MAY_BE_UNDER_WAY)
        self._from_mm = self._still_since_s = 0.0
        self.range_mm = (0.0, 0.0)

    def expect(self, target_mm: float) -> None:
        self._targets_mm.append(target_mm)
        self._find_range()

    def hear(self, value: float) -> None:
        pass

    def is_usual(self, value: float, evidence: Evidence) -> bool:
        return self.range_mm[0] - self._margin_mm <= value <= self.range_mm[1] + self._margin_mm

    def is_possible(self, value: float, evidence: Evidence) -> bool:
        return False

    def believe(self, value: float, evidence: Evidence) -> None:
        if evidence.direction or self.was_away or abs(value - self.value) > self._resolution:
            self._still_since_s = evidence.time_s
        if (targets_mm := self._targets_mm) and (value != self._from_mm or not evidence.direction):
            # Held inside the range, so that a slow creep cannot carry the range along.
            before_mm, self._from_mm = self._from_mm, min(max(value, self.range_mm[0]), self.range_mm[1])
            if evidence.time_s - self._still_since_s > self._stale_after_s:
                targets_mm.clear()
            elif (targets_mm[0] - before_mm) * (targets_mm[0] - self._from_mm) <= 0:
                targets_mm.popleft()
            self._find_range()
        self.value, self.was_away = value, False

    def start_from(self, value: float, evidence: Evidence) -> None:
        self._targets_mm.clear()
        self.value = self._from_mm = value
        self._still_since_s = evidence.time_s
        self._find_range()

    def describe(self, value: float) -> str:
        return f"the drive is at {value:z.2f} mm, where it was not sent"

    def _usual_change(self, evidence: Evidence) -> tuple[float, float]:
        return self.range_mm[0] - self.value, self.range_mm[1] - self.value

    def _find_range(self) -> None:
        ends_mm = (self._from_mm, *self._targets_mm)
        self.range_mm = (min(ends_mm), max(ends_mm))


class NormalForceWatch(SensorWatch):
    """The normal force stays, or moves towards its target."""

    channel = NORMAL_FORCE
    advice = "Check the normal load, and its load cell's zero and unit"
    WORTH_A_DOUBT = 0.01

    def __init__(self, plan: Plan, rig: RigCapabilities) -> None:
        super().__init__(
            plan, rig, LEAST_FORCE_STEP * plan.stages[0].normal_stress_kpa * plan.box.area_mm2 / 1000
        )
        self._is_regulated = rig.dead_weights is None
        self._loss = plan.limits.normal_load_loss

    def is_possible(self, value: float, evidence: Evidence) -> bool:
        if evidence.load_change != 1:
            return True  # The step that applies the load judges where it ends up.
        # A regulator would turn a load cell's error into a wrong load. Weights cannot, and a fall of the
        # shear force at the same moment shows that the change is real.
        largest = SMALL_FORCE_STEP if self._is_regulated and not evidence.shear_is_doubted else self._loss
        return abs(self.excess(value, evidence)) <= largest * self._reference_n(evidence)

    def take_step(self, value: float, evidence: Evidence) -> str | None:
        is_small = abs(self.excess(value, evidence)) < self.WORTH_A_DOUBT * self._reference_n(evidence)
        return None if is_small or evidence.load_change != 1 else self.describe(value)

    def describe(self, value: float) -> str:
        if abs(value - self.value) > self._loss * self.value > 0:
            what = "was lost" if value < self.value else "is too high"
            return f"the normal load {what}: {value:z.0f} N instead of {self.value:.0f} N"
        return super().describe(value)

    def _usual_change(self, evidence: Evidence) -> tuple[float, float]:
        short_n = evidence.target_n - self.value if evidence.target_n else 0.0
        if evidence.load_change != 1:
            short_n += math.copysign(SMALL_FORCE_STEP * evidence.target_n, short_n)
        return min(0.0, short_n), max(0.0, short_n)

    def _tolerance(self, evidence: Evidence) -> float:
        return max(self.floor, LEAST_FORCE_STEP * self._reference_n(evidence))


class ShearForceWatch(SensorWatch):
    """The shear force follows its trend while the drive moves, and relaxes while it rests."""

    channel = SHEAR_FORCE
    advice = "Check the shear load cell's zero and unit, and its cable"
    SLOPE_BASE_MM = 0.004
    RECOVERY_MM = 0.3  # within it, the force may climb straight back to where it has been
    # Stiffnesses, in normal forces for each mm.
    USUAL_FIRST_STIFFNESS, GREATEST_STIFFNESS, GREATEST_FIRST_STIFFNESS = 8.0, 25.0, 500.0
    LARGEST_LEAP = 0.3
    UNSEATED, YIELDING = 0.1, 0.4
    LEAST_LEFT = 0.3  # of both the shear and the normal force: a broken specimen keeps its friction
    USUAL_RELAXATION, RELAXATION, MOST_RELAXATION = 0.01, 0.06, 0.7  # the first two for each e-fold of time
    SLIPS_TO_LEARN = 3

    def __init__(self, plan: Plan, rig: RigCapabilities) -> None:
        super().__init__(plan, rig, LEAST_FORCE_STEP * LEAST_FORCE_KPA * plan.box.area_mm2 / 1000)
        self._direction = 1
        self._driven_under_n = 0.0  # the normal force when the drive last moved
        self._slopes: tuple[float, float] | None = None  # in N/mm, the last two
        self._base = self._highest = (0.0, 0.0)  # a drive position and a force
        self._slips: list[float] = []  # as shares of the shear force, largest first

    def turn(self, direction: int) -> None:
        """A new stretch of travel begins."""
        self._direction, self._slopes = direction, None
        self._base = (self.drive_mm, self.value)
        self._highest = (self.drive_mm, direction * self.value)

    def is_possible(self, value: float, evidence: Evidence) -> bool:
        reference_n = self._reference_n(evidence)
        excess = self._direction * self.excess(value, evidence) / reference_n
        travel_mm = max(map(abs, self._travel_mm(evidence))) / self._scale
        if abs(excess) <= SMALL_FORCE_STEP or self._is_explained_at_rest(value, evidence):
            return True
        if travel_mm == 0:
            return False
        before_n, after_n = self._direction * self.value, self._direction * value
        if excess > 0:
            if before_n < self.UNSEATED * reference_n or self._slopes is None:
                return excess <= self.GREATEST_FIRST_STIFFNESS * travel_mm
            stiffness = (
                self.GREATEST_STIFFNESS
                if before_n < self.YIELDING * reference_n
                else self.USUAL_FIRST_STIFFNESS
            )
            return excess <= min(stiffness * travel_mm, self.LARGEST_LEAP + 4 * travel_mm)
        keeps_friction = after_n >= self.LEAST_LEFT * min(before_n, evidence.normal_n)
        return not self.was_away and (keeps_friction or excess > -self.UNSEATED)

    def take_step(self, value: float, evidence: Evidence) -> str | None:
        excess = self._direction * self.excess(value, evidence) / self._reference_n(evidence)
        has_moved = self.was_away or evidence.drive_mm != self.drive_mm
        if evidence.is_sliding and has_moved:  # `curve_steps` judges it, once the rest of the curve is known
            if excess < 0 and not self._is_explained_at_rest(value, evidence):
                self._slips = sorted(
                    [*self._slips, min(1.0, abs(value - self.value) / max(abs(self.value), self.floor))],
                    reverse=True,
                )[: self.SLIPS_TO_LEARN]
                self._base = (evidence.drive_mm, value)
            return None
        return (
            None
            if self._is_explained_at_rest(value, evidence)
            else f"{self.describe(value)} with the drive at rest"
        )

    def believe(self, value: float, evidence: Evidence) -> None:
        drive_mm = evidence.drive_mm
        if evidence.direction:
            self._driven_under_n = evidence.normal_n
        if abs(travel_mm := drive_mm - self._base[0]) >= self.SLOPE_BASE_MM:
            slope = (value - self._base[1]) / travel_mm
            self._slopes, self._base = (self._slopes[1] if self._slopes else slope, slope), (drive_mm, value)
            at_mm, highest_n = self._highest
            if self._direction * value > highest_n or abs(drive_mm - at_mm) > self.RECOVERY_MM * self._scale:
                self._highest = (drive_mm, self._direction * value)
        super().believe(value, evidence)

    def start_from(self, value: float, evidence: Evidence) -> None:
        self._base, self._slips = (evidence.drive_mm, value), []
        super().start_from(value, evidence)
        self.turn(self._direction)

    def doubt_after_outage(self, value: float) -> str | None:
        if abs(value) > self.floor / 2 or abs(self.value) < 2 * self.floor:
            return None
        return (
            f"the shear force was {self.value:.0f} N before an outage and zero after it, "
            "as if it had restarted"
        )

    def doubt_after_spike(self, value: float) -> str | None:
        """In a slip, the "spike" may be the real recovery, and its end a step of the sensor."""
        spike_n, back_n = self._direction * self.first_doubted, self._direction * value
        highest_n = self._highest[1]
        if back_n > highest_n - self.floor or abs(spike_n - highest_n) > SMALL_FORCE_STEP * highest_n:
            return None
        return "the shear force made up a slip, and then fell back with the drive at rest"

    def _relaxation(self, rate: float, over_s: float, evidence: Evidence) -> float:
        rested_s = max(0.0, self.time_s - evidence.last_driven_s) + self._poll_period_s / 2
        return min(self.MOST_RELAXATION, rate * math.log1p(over_s / rested_s))

    def _is_explained_at_rest(self, value: float, evidence: Evidence) -> bool:
        """Relaxation goes on through the second look, and a step does not."""
        first, since = self.first_doubted - self.value, value - self.first_doubted
        most = self._relaxation(self.RELAXATION, evidence.time_s - self.time_s, evidence)
        is_relaxing = first * since > 0.3 * first**2 and 1 - most <= value / (self.value or math.inf) < 1
        return is_relaxing or self._follows_load(value, evidence)

    def _follows_load(self, value: float, evidence: Evidence) -> bool:
        """A specimen at its strength carries shear in proportion to the normal load."""
        ratios = (evidence.load_change, evidence.normal_n / self.normal_n if self.normal_n > 0 else 1.0)
        return any(
            abs(value - ratio * self.value) <= self.floor + 0.15 * abs((ratio - 1) * self.value)
            for ratio in ratios
        )

    def _usual_change(self, evidence: Evidence) -> tuple[float, float]:
        held_n, reference_n = self._direction * self.value, self._reference_n(evidence)
        # Between two polls only a little relaxation is usual: a step would hide in more.
        if self.was_away:
            relaxed = self._relaxation(self.RELAXATION, evidence.time_s - self.time_s, evidence)
        else:
            relaxed = (
                0.0
                if evidence.direction
                else self._relaxation(self.USUAL_RELAXATION, self._poll_period_s, evidence)
            )
        # Under a lower load a specimen sheds its shear, and a clay only as it swells.
        under_n = max(self.normal_n, self._driven_under_n)
        unloaded = 1 - min(evidence.load_change, evidence.normal_n / under_n if under_n > 0 else 1)
        eased_n = -held_n * max(relaxed, unloaded)
        low_n, high_n = min(0.0, eased_n), max(0.0, eased_n)
        if travel_mm := max(map(abs, self._travel_mm(evidence))):
            slopes = self._slopes or (0.0, self.USUAL_FIRST_STIFFNESS * reference_n / self._scale)
            low_n += TREND_ALLOWANCE * min(0.0, *slopes) * travel_mm
            high_n += TREND_ALLOWANCE * max(0.0, *slopes) * travel_mm
            high_n = max(high_n, max(self._highest[1], 0.0) - held_n)
            if len(self._slips) == self.SLIPS_TO_LEARN:
                low_n -= TREND_ALLOWANCE * self._slips[-1] * abs(held_n)
        return (low_n, high_n) if self._direction > 0 else (-high_n, -low_n)

    def _tolerance(self, evidence: Evidence) -> float:
        return max(self.floor, LEAST_FORCE_STEP * self._reference_n(evidence))


class HorizontalWatch(SensorWatch):
    """The box goes no further than the drive, but for what the frame's stretch and slack give back."""

    channel = HORIZONTAL
    advice = "Check whether the gauge was knocked, zeroed or switched to another unit"
    LEAST_STEP_MM = 0.012
    SMALL_STEP_MM = 0.04
    SETTLING_MM = 0.1  # what a box may shift as it is loaded, or while nobody reads it
    FOLLOWS_AFTER_MM = 0.1

    def __init__(self, plan: Plan, rig: RigCapabilities) -> None:
        super().__init__(plan, rig, self.LEAST_STEP_MM)
        self._backlash_mm = plan.limits.backlash_mm
        self._mm_per_n = frame_stretch_mm_per_n(plan)
        self._direction = 0
        self._turned_at = (0.0, 0.0)  # the drive and the gauge
        self._has_reversed = False
        self._shear_n = 0.0

    def turn(self, direction: int) -> None:
        if direction != self._direction:
            self._has_reversed, self._direction = self._direction != 0, direction
            self._turned_at = (self.drive_mm, self.value)

    def is_possible(self, value: float, evidence: Evidence) -> bool:
        small_mm = self.SMALL_STEP_MM if evidence.is_sliding and not self.was_away else self.SETTLING_MM
        drive_mm, gauge_mm = self._turned_at
        is_in_slack = (
            self._has_reversed
            and evidence.is_sliding
            and abs(self.value - gauge_mm) < self.FOLLOWS_AFTER_MM
            and abs(self.drive_mm - drive_mm) < self._backlash_mm
        )
        largest_mm = max(small_mm * self._scale + self.floor, self._backlash_mm if is_in_slack else 0.0)
        return abs(self.excess(value, evidence)) <= largest_mm

    def take_step(self, value: float, evidence: Evidence) -> str | None:
        # Outside shearing, each stage takes its own zero.
        return self.describe(value) if evidence.is_sliding else None

    def believe(self, value: float, evidence: Evidence) -> None:
        self._shear_n = evidence.shear_n
        super().believe(value, evidence)

    def start_from(self, value: float, evidence: Evidence) -> None:
        super().start_from(value, evidence)
        self._direction, self._has_reversed = 0, False

    def _usual_change(self, evidence: Evidence) -> tuple[float, float]:
        back_mm, forward_mm = self._travel_mm(evidence)
        drive_mm, gauge_mm = self._turned_at
        # A box that has been left behind since the drive turned may catch up at once.
        behind_mm = (self.drive_mm - drive_mm) - (self.value - gauge_mm)
        is_due = behind_mm * self._direction > 0 and abs(self.value - gauge_mm) < self.FOLLOWS_AFTER_MM
        sprung_mm = self._mm_per_n * (self._shear_n - evidence.shear_n)
        for give_mm in (behind_mm if is_due else 0.0, sprung_mm if sprung_mm * self._shear_n > 0 else 0.0):
            back_mm, forward_mm = back_mm + min(0.0, give_mm), forward_mm + max(0.0, give_mm)
        return back_mm, forward_mm


class VerticalWatch(SensorWatch):
    """The height changes with the load, with travel, and at a rate that dies away."""

    channel = VERTICAL
    advice = "Check whether the gauge was knocked, zeroed or switched to another unit"
    LEAST_STEP_MM = 0.008
    SMALL_STEP_MM = 0.15  # real records have collapses of 0.12 mm between two readings
    BREAKING_STEP_MM = 0.5
    USUAL_DILATANCY = 1.0
    MM_PER_E_FOLD_OF_LOAD = 1.6
    LOADING_S = 30.0
    HAS_SETTLED_MM = 0.02
    CREEP_MM_PER_S, SETTLING_MM_PER_S, SWELLING_MM_PER_S = 1e-5, 2e-3, 2e-4

    def __init__(self, plan: Plan, rig: RigCapabilities) -> None:
        super().__init__(plan, rig, self.LEAST_STEP_MM)
        self._mm_per_s = self._fastest_mm_per_s = 0.0
        self._loading = (0, -math.inf, 0.0)  # its direction, until when, and the height before

    def is_possible(self, value: float, evidence: Evidence) -> bool:
        if abs(value) <= 2 * self._resolution:
            return False  # It has been zeroed.
        largest_mm = self.BREAKING_STEP_MM if evidence.shear_is_doubted else self.SMALL_STEP_MM
        if evidence.height_steers_load and not evidence.shear_is_doubted:
            largest_mm = 2 * self.LEAST_STEP_MM
        return abs(self.excess(value, evidence)) <= largest_mm * self._scale

    def take_step(self, value: float, evidence: Evidence) -> str | None:
        is_small = abs(self.excess(value, evidence)) < self.HAS_SETTLED_MM * self._scale
        return None if is_small or evidence.is_sliding else self.describe(value)

    def believe(self, value: float, evidence: Evidence) -> None:
        if (dt_s := evidence.time_s - self.time_s) > 0:
            self._mm_per_s = (value - self.value) / dt_s
        if evidence.load_change != 1 or evidence.time_s < self._loading[1]:
            self._follow_loading(value, evidence)
        super().believe(value, evidence)

    def _follow_loading(self, value: float, evidence: Evidence) -> None:
        """Without a load cell, only the settlement tells when a new load has arrived."""
        direction, until_s, before_mm = self._loading
        if evidence.time_s >= until_s:
            before_mm, self._fastest_mm_per_s = self.value, 0.0
        self._fastest_mm_per_s = max(self._fastest_mm_per_s, abs(self._mm_per_s))
        has_slowed = abs(self._mm_per_s) < self._fastest_mm_per_s / 3
        if evidence.load_change != 1:
            direction, until_s = (1 if evidence.load_change > 1 else -1), evidence.time_s + self.LOADING_S
        elif evidence.is_sliding or (has_slowed and abs(value - before_mm) > self.HAS_SETTLED_MM):
            until_s = -math.inf
        self._loading = (direction, until_s, before_mm)

    def _usual_change(self, evidence: Evidence) -> tuple[float, float]:
        dt_s, least_n = evidence.time_s - self.time_s, self._least_force_n
        either_mm = self.USUAL_DILATANCY * max(map(abs, self._travel_mm(evidence)))
        low_mm, high_mm = (
            -either_mm,
            either_mm + min(self.CREEP_MM_PER_S * dt_s, self.SMALL_STEP_MM * self._scale),
        )
        loaded = math.log((max(evidence.normal_n, 0) + least_n) / (max(self.normal_n, 0) + least_n))
        changes_mm = [self.MM_PER_E_FOLD_OF_LOAD * self._scale * loaded]
        if not evidence.is_sliding:
            changes_mm += [
                TREND_ALLOWANCE * self._mm_per_s * dt_s,
                self.SETTLING_MM_PER_S * self._scale * dt_s,
            ]
            changes_mm.append(-self.SWELLING_MM_PER_S * self._scale * dt_s)
            if evidence.load_change != 1:
                changes_mm.append(math.copysign(math.inf, evidence.load_change - 1))
            elif self.time_s < self._loading[1]:
                changes_mm.append(self._loading[0] * math.inf)
        return low_mm + sum(mm for mm in changes_mm if mm < 0), high_mm + sum(
            mm for mm in changes_mm if mm > 0
        )

    def _tolerance(self, evidence: Evidence) -> float:
        return self.floor * self._scale


def frame_stretch_mm_per_n(plan: Plan) -> float:
    """The most that the frame is taken to give. A larger box has a stiffer frame."""
    usual = SOFTEST_FRAME_MM_PER_N * min(1.0, USUAL_BOX_MM / plan.box.size_mm)
    return max(usual, TREND_ALLOWANCE * plan.corrections.horizontal_compliance_mm_per_kn / 1000)
