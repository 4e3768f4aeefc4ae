"""What the drive's position and each gauge may do between two readings."""

import math
from collections import deque

from shearpilot.core.signals import (
    DRIVE_POSITION,
    HORIZONTAL,
    VERTICAL,
    RigCapabilities,
)
from shearpilot.messages import Message
from shearpilot.monitor.watch import Evidence, SensorWatch, as_shown, gauge_jump
from shearpilot.plan.model import USUAL_BOX_MM, Plan
from shearpilot.soil.spikes import TREND_ALLOWANCE

SOFTEST_FRAME_MM_PER_N = 0.003
GAUGE_ADVICE = Message("monitor_advice_gauge")


class DriveWatch(SensorWatch):
    """The drive is between where it was and where it has been sent."""

    channel = DRIVE_POSITION
    advice = Message("monitor_advice_drive")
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

    def accept(self, value: float, evidence: Evidence) -> None:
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

    def describe(self, value: float) -> Message:
        return Message("monitor_drive_not_sent", at_mm=as_shown(value, 2))

    def _usual_change(self, evidence: Evidence) -> tuple[float, float]:
        return self.range_mm[0] - self.value, self.range_mm[1] - self.value

    def _find_range(self) -> None:
        ends_mm = (self._from_mm, *self._targets_mm)
        self.range_mm = (min(ends_mm), max(ends_mm))


class HandDriveWatch(DriveWatch):
    """With a motor run by hand, the gauge stands in for the drive. It moves no faster than the rig can."""

    advice = GAUGE_ADVICE

    def __init__(self, plan: Plan, rig: RigCapabilities) -> None:
        super().__init__(plan, rig)
        self._mm_per_s = TREND_ALLOWANCE * rig.max_rate_mm_per_min / 60

    def is_usual(self, value: float, evidence: Evidence) -> bool:
        if self.doubts and abs(value - self.first_doubted) < abs(value - self.value):
            return False  # The time of a re-check must not come to explain the jump.
        max_mm = HorizontalWatch.MIN_STEP_MM + self._mm_per_s * (evidence.time_s - self.time_s)
        return abs(value - self.value) <= max_mm

    def accept(self, value: float, evidence: Evidence) -> None:
        self.start_from(value, evidence)

    def start_from(self, value: float, evidence: Evidence) -> None:
        super().start_from(value, evidence)
        self.time_s, self.was_away = evidence.time_s, False

    def describe(self, value: float) -> Message:
        return gauge_jump(HORIZONTAL, self.value, value)


class HorizontalWatch(SensorWatch):
    """The box goes no further than the drive, but for what the frame's compliance and backlash give back."""

    channel = HORIZONTAL
    advice = GAUGE_ADVICE
    MIN_STEP_MM = 0.012
    SMALL_STEP_MM = 0.04
    SETTLING_MM = 0.1  # what a box may shift as it is loaded, or while nobody reads it
    FOLLOWS_AFTER_MM = 0.1

    def __init__(self, plan: Plan, rig: RigCapabilities) -> None:
        super().__init__(plan, rig, self.MIN_STEP_MM)
        self._backlash_mm = plan.limits.backlash_mm
        self._mm_per_n = max_compliance_mm_per_n(plan)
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
        is_in_backlash = (
            self._has_reversed
            and evidence.is_sliding
            and abs(self.value - gauge_mm) < self.FOLLOWS_AFTER_MM
            and abs(self.drive_mm - drive_mm) < self._backlash_mm
        )
        largest_mm = max(small_mm * self._scale + self.floor, self._backlash_mm if is_in_backlash else 0.0)
        return abs(self.excess(value, evidence)) <= largest_mm

    def take_step(self, value: float, evidence: Evidence) -> Message | None:
        # Outside shearing, each stage takes its own zero.
        return self._step_doubt(value) if evidence.is_sliding else None

    def accept(self, value: float, evidence: Evidence) -> None:
        self._shear_n = evidence.shear_n
        super().accept(value, evidence)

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
        for extra_mm in (behind_mm if is_due else 0.0, sprung_mm if sprung_mm * self._shear_n > 0 else 0.0):
            back_mm, forward_mm = back_mm + min(0.0, extra_mm), forward_mm + max(0.0, extra_mm)
        return back_mm, forward_mm


class VerticalWatch(SensorWatch):
    """The height changes with the load, with travel, and at a rate that dies away."""

    channel = VERTICAL
    advice = GAUGE_ADVICE
    MIN_STEP_MM = 0.008
    SMALL_STEP_MM = 0.15  # real records have collapses of 0.12 mm between two readings
    BREAKING_STEP_MM = 0.5
    USUAL_DILATANCY = 1.0
    MM_PER_E_FOLD_OF_LOAD = 1.6
    LOADING_S = 30.0
    HAS_SETTLED_MM = 0.02
    CREEP_MM_PER_S, SETTLING_MM_PER_S, SWELLING_MM_PER_S = 1e-5, 2e-3, 2e-4

    def __init__(self, plan: Plan, rig: RigCapabilities) -> None:
        super().__init__(plan, rig, self.MIN_STEP_MM)
        self._mm_per_s = self._fastest_mm_per_s = 0.0
        self._loading = (0, -math.inf, 0.0)  # its direction, until when, and the height before

    def is_possible(self, value: float, evidence: Evidence) -> bool:
        if abs(value) <= 2 * self._resolution:
            return False  # It has been zeroed.
        largest_mm = self.BREAKING_STEP_MM if evidence.shear_is_doubted else self.SMALL_STEP_MM
        if evidence.height_steers_load and not evidence.shear_is_doubted:
            largest_mm = 2 * self.MIN_STEP_MM
        return abs(self.excess(value, evidence)) <= largest_mm * self._scale

    def take_step(self, value: float, evidence: Evidence) -> Message | None:
        is_small = abs(self.excess(value, evidence)) < self.HAS_SETTLED_MM * self._scale
        return None if is_small or evidence.is_sliding else self._step_doubt(value)

    def accept(self, value: float, evidence: Evidence) -> None:
        if (dt_s := evidence.time_s - self.time_s) > 0:
            self._mm_per_s = (value - self.value) / dt_s
        if evidence.load_change != 1 or evidence.time_s < self._loading[1]:
            self._follow_loading(value, evidence)
        super().accept(value, evidence)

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
        dt_s, min_n = evidence.time_s - self.time_s, self._min_force_n
        either_mm = self.USUAL_DILATANCY * max(map(abs, self._travel_mm(evidence)))
        low_mm, high_mm = (
            -either_mm,
            either_mm + min(self.CREEP_MM_PER_S * dt_s, self.SMALL_STEP_MM * self._scale),
        )
        loaded = math.log((max(evidence.normal_n, 0) + min_n) / (max(self.normal_n, 0) + min_n))
        changes_mm = [self.MM_PER_E_FOLD_OF_LOAD * self._scale * loaded]
        if not evidence.is_sliding:
            changes_mm += [
                TREND_ALLOWANCE * self._mm_per_s * dt_s,
                self.SETTLING_MM_PER_S * self._scale * dt_s,
            ]
            changes_mm.append(-self.SWELLING_MM_PER_S * self._scale * dt_s)
            if evidence.is_flooding:  # A collapse can be sudden, and a swelling fast.
                changes_mm += [math.inf, -math.inf]
            if evidence.load_change != 1:
                changes_mm.append(math.copysign(math.inf, evidence.load_change - 1))
            elif self.time_s < self._loading[1]:
                changes_mm.append(self._loading[0] * math.inf)
        return low_mm + sum(mm for mm in changes_mm if mm < 0), high_mm + sum(
            mm for mm in changes_mm if mm > 0
        )

    def _tolerance(self, evidence: Evidence) -> float:
        return self.floor * self._scale


def max_compliance_mm_per_n(plan: Plan) -> float:
    """The largest that the frame is taken to have. A larger box has a stiffer frame."""
    usual = SOFTEST_FRAME_MM_PER_N * min(1.0, USUAL_BOX_MM / plan.box.size_mm)
    return max(usual, TREND_ALLOWANCE * plan.corrections.horizontal_compliance_mm_per_kn / 1000)
