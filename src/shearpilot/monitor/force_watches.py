"""The jump test of each load cell."""

import math

from shearpilot.core.signals import NORMAL_FORCE, SHEAR_FORCE
from shearpilot.messages import Message
from shearpilot.monitor.evidence import DELAY_S, Evidence
from shearpilot.monitor.findings import as_shown
from shearpilot.monitor.watches import SensorWatch
from shearpilot.plan.outcomes import Finding
from shearpilot.soil.spikes import TREND_ALLOWANCE

# Fractions of the normal force. A jolt can make a small step, so it casts doubt without ending the test.
MIN_STEP, WORTH_A_DOUBT, SMALL_STEP = 0.005, 0.01, 0.05


def normal_load_off(force_n: float, target_n: float) -> Message:
    return Message(
        "monitor_normal_load_lost" if force_n < target_n else "monitor_normal_load_too_high",
        force_n=as_shown(force_n, 0),
        target_n=as_shown(target_n, 0),
    )


class NormalForceWatch(SensorWatch):
    """The normal force stays, or moves towards a target that it has lately had."""

    channel = NORMAL_FORCE
    advice = Message("monitor_advice_normal_force")

    def __init__(self, evidence: Evidence) -> None:
        super().__init__(evidence, MIN_STEP * evidence.first_load_n)
        self._is_regulated = evidence.rig.dead_weights is None
        self._loss = evidence.plan.limits.normal_load_loss

    def _usual_change(self) -> tuple[float, float]:
        evidence, target_n = self._evidence, self._evidence.target_n
        short_n = target_n - self.value if target_n else 0.0
        margin = SMALL_STEP if evidence.loading else MIN_STEP  # An actuator may overshoot.
        if evidence.height_steers_load:
            margin += evidence.now.steered - self._since.steered
        return min(0.0, short_n) - margin * target_n, max(0.0, short_n) + margin * target_n

    def is_possible(self, value: float) -> bool:
        # A regulator would turn a load cell's error into a wrong load. Weights cannot, and a fall of the
        # shear force at the same moment shows that the change is real.
        largest = SMALL_STEP if self._is_regulated and not self.moved_the_shear_force else self._loss
        is_small = abs(self.excess(value)) <= largest * self._reference_n()
        return is_small or self._evidence.loading != 0  # The step that applies a load judges its end.

    def _leaves_doubt(self, value: float) -> bool:
        is_small = abs(self.excess(value)) < WORTH_A_DOUBT * self._reference_n()
        return not (is_small or self._evidence.loading)

    def note_spike(self) -> None:
        if self.fault_confirmed or self.moved_the_shear_force:  # The load really changed.
            seen = self.describe(self.first_doubted)
            self._evidence.findings.doubt(Message("monitor_load_disturbed", seen=seen, advice=self.advice))
        else:
            super().note_spike()

    def describe(self, value: float) -> Message:
        if abs(value - self.value) > self._loss * self.value > 0:
            return normal_load_off(value, self.value)
        return super().describe(value)


class ShearForceWatch(SensorWatch):
    """The shear force follows its slope while the drive moves, and relaxes while it rests."""

    channel = SHEAR_FORCE
    advice = Message("monitor_advice_shear_force")
    SLOPE_BASE_MM = 0.004  # over less, a slope is mostly noise
    RECOVERY_MM = 0.3  # within it, the force may climb straight back to where it has been
    USUAL_STIFFNESS, MAX_STIFFNESS = 8.0, 500.0  # normal forces for each mm: of a dense sand, and of rock
    LARGEST_LEAP = 0.3  # of the normal force, once the specimen is seated
    MIN_LEFT = 0.3  # of both the shear and the normal force: a broken specimen keeps its friction
    USUAL_RELAXATION, RELAXATION, MAX_RELAXATION = 0.01, 0.06, 0.7  # the first two for each e-fold of time
    MAX_FRICTION_KPA = 8.0  # of a box that is in need of a service
    SLIPS_TO_LEARN = 3  # one or two may be the load cell's

    def __init__(self, evidence: Evidence) -> None:
        super().__init__(evidence, MIN_STEP * evidence.min_force_n)
        self.slips: list[float] = []  # the largest, as fractions of the shear force
        self._max_friction_n = evidence.gauges.force_n(self.MAX_FRICTION_KPA)
        self._direction, self._rises = 1, 0
        self._driven_under_n = 0.0  # the normal force when the drive last moved
        self._slopes: tuple[float, float] | None = None  # in N/mm, the last two
        self._base = self._highest = (0.0, 0.0)  # a drive position and a force

    def turn(self, direction: int) -> None:
        """A new stretch of travel begins."""
        self._direction, self._slopes, drive_mm = direction, None, self._evidence.drive_mm
        self._base, self._highest = (drive_mm, self.value), (drive_mm, direction * self.value)

    def unseen_rise_n(self) -> float:
        """By how much the force may have passed this reading, by the time that the next can stop it."""
        evidence = self._evidence
        if not self._slopes or evidence.direction * evidence.shear_n <= 0:
            return 0.0
        ahead_mm = evidence.mm_per_s * (DELAY_S + evidence.rig.poll_period_s)
        return max(0.0, *self._slopes) * ahead_mm + self.resolution

    def _usual_change(self) -> tuple[float, float]:
        evidence, held_n, reference_n = self._evidence, self._direction * self.value, self._reference_n()
        # Between two polls only a little relaxation is usual: a step would hide in more.
        relaxed = 0.0
        if self.was_away:
            relaxed = self._relaxation(self.RELAXATION, evidence.time_s - self.time_s)
        elif not evidence.direction:
            relaxed = self._relaxation(self.USUAL_RELAXATION, evidence.rig.poll_period_s)
        # A specimen at its strength carries shear in proportion to its load, and a clay only as it swells.
        under_n = max(self.normal_n, self._driven_under_n, evidence.min_force_n)
        may_go = evidence.loading < 0 or (evidence.loading and abs(held_n) < evidence.seated_n)
        unloaded = 1.0 if may_go else max(0.0, 1 - evidence.normal_n / under_n)
        eased_n, either_n = -held_n * max(relaxed, unloaded), MIN_STEP * reference_n
        if evidence.height_steers_load:
            either_n += abs(held_n) * (evidence.now.steered - self._since.steered)
        if evidence.switched_s >= self._since.time_s:
            either_n += 2 * evidence.friction_n
        low_n, high_n = min(0.0, eased_n) - either_n, max(0.0, eased_n) + either_n
        if travel_mm := TREND_ALLOWANCE * max(self._travel_mm()):
            slopes = self._slopes or (0.0, 0.0)
            if not self._slopes or abs(held_n) < evidence.seated_n:
                slopes = (min(slopes), max(*slopes, self.USUAL_STIFFNESS * reference_n / evidence.scale))
                high_n += 0.0 if self._rises else self._max_friction_n
            low_n += min(0.0, *slopes) * travel_mm
            high_n = max(high_n + max(0.0, *slopes) * travel_mm, self._highest[1] - held_n)
            if len(self.slips) == self.SLIPS_TO_LEARN:
                low_n -= TREND_ALLOWANCE * self.slips[-1] * abs(held_n)
        return (low_n, high_n) if self._direction > 0 else (-high_n, -low_n)

    def is_possible(self, value: float) -> bool:
        evidence, excess = self._evidence, self._direction * self.excess(value) / self._reference_n()
        if abs(excess) <= SMALL_STEP or self._is_relaxing(value):
            return True
        if not (travel_mm := max(self._travel_mm()) / evidence.scale):
            return False
        before_n, after_n = self._direction * self.value, self._direction * value
        if excess < 0:
            keeps_friction = after_n >= self.MIN_LEFT * min(before_n, evidence.normal_n)
            return not self.was_away and (keeps_friction or abs(before_n - after_n) < evidence.seated_n)
        is_seated = before_n >= evidence.seated_n and self._slopes is not None
        max_leap = self.LARGEST_LEAP if is_seated else math.inf
        return excess <= min(self.MAX_STIFFNESS * travel_mm, max_leap)

    def _leaves_doubt(self, value: float) -> bool:
        if self._is_relaxing(value):
            return False
        if self.was_at_rest or not any(self._travel_mm()):
            return abs(self.excess(value)) > MIN_STEP * self._reference_n()
        if self._direction * value < self._direction * self.value:
            slip = min(1.0, abs(value - self.value) / max(abs(self.value), self.floor))
            self.slips = sorted([*self.slips, slip], reverse=True)[: self.SLIPS_TO_LEARN]
            self._base = (self._evidence.drive_mm, value)
        return False

    def accept(self, value: float) -> None:
        evidence, drive_mm = self._evidence, self._evidence.drive_mm
        if self.was_away and self._may_have_restarted(value):
            shown = {"before_n": as_shown(self.value, 0), "after_n": as_shown(value, 0)}
            reason = Message("monitor_load_cell_restarted", **shown, advice=self.advice)
            evidence.findings.add(Finding("doubtful", reason, affects="all"))
        if evidence.direction:
            self._driven_under_n = evidence.normal_n
            if self._rises < 2 and value != self.value:
                self._learn_friction(value)
        travel_mm = drive_mm - self._base[0]
        is_due = value != self.value and evidence.time_s - evidence.switched_s > DELAY_S / 2
        if abs(travel_mm) >= self.SLOPE_BASE_MM and is_due:
            slope = (value - self._base[1]) / travel_mm
            self._slopes, self._base = (self._slopes[1] if self._slopes else slope, slope), (drive_mm, value)
            at_mm, highest_n = self._highest
            is_far = abs(drive_mm - at_mm) > self.RECOVERY_MM * evidence.scale
            if is_far or self._direction * value > highest_n:
                self._highest = (drive_mm, self._direction * value)
        super().accept(value)

    def start_from(self, value: float) -> None:
        self.value, self.slips, self._rises = value, [], 0 if abs(value) < self._max_friction_n else 2
        self.turn(self._direction)
        super().start_from(value)

    def _learn_friction(self, value: float) -> None:
        """It is by how much the first rise of all exceeds the second."""
        evidence, friction_n = self._evidence, 0.0
        if (rise_n := self._direction * (value - self.value)) > self.floor:
            if self._rises and abs(self.value) <= self._max_friction_n + 2 * rise_n:
                friction_n = min(abs(self.trend) - rise_n, self._max_friction_n)
            self._rises += 1
        elif self._rises:
            friction_n, self._rises = min(abs(self.trend), self._max_friction_n), 2
        if friction_n > evidence.friction_n + self.floor and not evidence.known_friction_n:
            evidence.friction_n = evidence.state.friction_n = friction_n

    def _may_have_restarted(self, value: float) -> bool:
        """Asked after an outage. A load cell that restarts reads zero, and then what the drive has added."""
        added_n = max(map(abs, self._slopes or (0.0,))) * abs(self._evidence.drive_mm - self._base[0])
        is_near_zero = abs(value) <= max(abs(value - self.value), added_n)
        return is_near_zero and max(abs(self.value), added_n) >= 2 * self.floor

    def _relaxation(self, rate: float, over_s: float) -> float:
        rested_s = max(0.0, self.time_s - self._evidence.driven_s) + self._evidence.rig.poll_period_s / 2
        return min(self.MAX_RELAXATION, rate * math.log1p(over_s / rested_s))

    def _is_relaxing(self, value: float) -> bool:
        """Relaxation goes on through the re-check, and a step does not."""
        first, since = self.first_doubted - self.value, value - self.first_doubted
        maximum = self._relaxation(self.RELAXATION, self._evidence.time_s - self.time_s)
        return first * since > 0.3 * first**2 and 1 - maximum <= value / (self.value or math.inf) < 1
