"""What each load cell may do between two readings."""

import math

from shearpilot.core.signals import NORMAL_FORCE, SHEAR_FORCE, RigCapabilities
from shearpilot.messages import Message
from shearpilot.monitor.watch import MIN_FORCE_KPA, Evidence, SensorWatch, as_shown
from shearpilot.plan.model import Plan
from shearpilot.soil.spikes import TREND_ALLOWANCE

MIN_FORCE_STEP = 0.005
SMALL_FORCE_STEP = 0.05  # a jolt can do as much, so it casts doubt without ending the test


def normal_load_off(force_n: float, target_n: float) -> Message:
    return Message(
        "monitor_normal_load_lost" if force_n < target_n else "monitor_normal_load_too_high",
        force_n=as_shown(force_n, 0),
        target_n=as_shown(target_n, 0),
    )


class NormalForceWatch(SensorWatch):
    """The normal force stays, or moves towards its target."""

    channel = NORMAL_FORCE
    advice = Message("monitor_advice_normal_force")
    WORTH_A_DOUBT = 0.01

    def __init__(self, plan: Plan, rig: RigCapabilities) -> None:
        super().__init__(
            plan, rig, MIN_FORCE_STEP * plan.stages[0].normal_stress_kpa * plan.box.area_mm2 / 1000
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

    def take_step(self, value: float, evidence: Evidence) -> Message | None:
        is_small = abs(self.excess(value, evidence)) < self.WORTH_A_DOUBT * self._reference_n(evidence)
        return None if is_small or evidence.load_change != 1 else self._step_doubt(value)

    def describe(self, value: float) -> Message:
        if abs(value - self.value) > self._loss * self.value > 0:
            return normal_load_off(value, self.value)
        return super().describe(value)

    def _usual_change(self, evidence: Evidence) -> tuple[float, float]:
        short_n = evidence.target_n - self.value if evidence.target_n else 0.0
        if evidence.load_change != 1:
            short_n += math.copysign(SMALL_FORCE_STEP * evidence.target_n, short_n)
        return min(0.0, short_n), max(0.0, short_n)

    def _tolerance(self, evidence: Evidence) -> float:
        return max(self.floor, MIN_FORCE_STEP * self._reference_n(evidence))


class ShearForceWatch(SensorWatch):
    """The shear force follows its trend while the drive moves, and relaxes while it rests."""

    channel = SHEAR_FORCE
    advice = Message("monitor_advice_shear_force")
    SLOPE_BASE_MM = 0.004
    RECOVERY_MM = 0.3  # within it, the force may climb straight back to where it has been
    # Stiffnesses, in normal forces for each mm.
    USUAL_FIRST_STIFFNESS, GREATEST_STIFFNESS, GREATEST_FIRST_STIFFNESS = 8.0, 25.0, 500.0
    LARGEST_LEAP = 0.3
    UNSEATED, YIELDING = 0.1, 0.4
    MIN_LEFT = 0.3  # of both the shear and the normal force: a broken specimen keeps its friction
    USUAL_RELAXATION, RELAXATION, MAX_RELAXATION = 0.01, 0.06, 0.7  # the first two for each e-fold of time
    SLIPS_TO_LEARN = 3

    def __init__(self, plan: Plan, rig: RigCapabilities) -> None:
        super().__init__(plan, rig, MIN_FORCE_STEP * MIN_FORCE_KPA * plan.box.area_mm2 / 1000)
        self._direction = 1
        self._driven_under_n = 0.0  # the normal force when the drive last moved
        self._slopes: tuple[float, float] | None = None  # in N/mm, the last two
        self._base = self._highest = (0.0, 0.0)  # a drive position and a force
        self._slips: list[float] = []  # as fractions of the shear force, largest first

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
        keeps_friction = after_n >= self.MIN_LEFT * min(before_n, evidence.normal_n)
        return not self.was_away and (keeps_friction or excess > -self.UNSEATED)

    def take_step(self, value: float, evidence: Evidence) -> Message | None:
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
        if self._is_explained_at_rest(value, evidence):
            return None
        return Message("monitor_step_at_rest", seen=self.describe(value), advice=self.advice)

    def accept(self, value: float, evidence: Evidence) -> None:
        drive_mm = evidence.drive_mm
        if evidence.direction:
            self._driven_under_n = evidence.normal_n
        if abs(travel_mm := drive_mm - self._base[0]) >= self.SLOPE_BASE_MM:
            slope = (value - self._base[1]) / travel_mm
            self._slopes, self._base = (self._slopes[1] if self._slopes else slope, slope), (drive_mm, value)
            at_mm, highest_n = self._highest
            if self._direction * value > highest_n or abs(drive_mm - at_mm) > self.RECOVERY_MM * self._scale:
                self._highest = (drive_mm, self._direction * value)
        super().accept(value, evidence)

    def start_from(self, value: float, evidence: Evidence) -> None:
        self._base, self._slips = (evidence.drive_mm, value), []
        super().start_from(value, evidence)
        self.turn(self._direction)

    def doubt_after_outage(self, value: float, evidence: Evidence) -> Message | None:
        """A load cell that restarts reads zero, and then what the drive has added since."""
        added_n = max(map(abs, self._slopes or (0.0,))) * abs(evidence.drive_mm - self.drive_mm)
        if (
            abs(value) > max(abs(value - self.value), added_n)
            or max(abs(self.value), added_n) < 2 * self.floor
        ):
            return None
        before_n, after_n = as_shown(self.value, 0), as_shown(value, 0)
        return Message("monitor_load_cell_restarted", before_n=before_n, after_n=after_n, advice=self.advice)

    def doubt_after_spike(self, value: float) -> Message | None:
        """In a slip, the "spike" may be the real recovery, and its end a step of the sensor."""
        spike_n, back_n = self._direction * self.first_doubted, self._direction * value
        highest_n = self._highest[1]
        if back_n > highest_n - self.floor or abs(spike_n - highest_n) > SMALL_FORCE_STEP * highest_n:
            return None
        return Message("monitor_slip_undone", advice=self.advice)

    def _relaxation(self, rate: float, over_s: float, evidence: Evidence) -> float:
        rested_s = max(0.0, self.time_s - evidence.last_driven_s) + self._poll_period_s / 2
        return min(self.MAX_RELAXATION, rate * math.log1p(over_s / rested_s))

    def _is_explained_at_rest(self, value: float, evidence: Evidence) -> bool:
        """Relaxation goes on through the re-check, and a step does not."""
        first, since = self.first_doubted - self.value, value - self.first_doubted
        maximum = self._relaxation(self.RELAXATION, evidence.time_s - self.time_s, evidence)
        is_relaxing = first * since > 0.3 * first**2 and 1 - maximum <= value / (self.value or math.inf) < 1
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
        return max(self.floor, MIN_FORCE_STEP * self._reference_n(evidence))
