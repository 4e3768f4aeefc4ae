"""With no count, only the gauge can show a contactor that has stuck, or a motor that was left on."""

import math

from shearpilot.core.errors import UnsafeError
from shearpilot.core.signals import HORIZONTAL, Reading
from shearpilot.messages import Message
from shearpilot.monitor.evidence import DELAY_S, Evidence

COASTS_FOR_S, MIN_STILL_S = 1.0, 2.0  # a geared motor stops within the first
RUNS_ON_MM, EXPLAINS_A_FAULT_MM = 0.15, 0.03  # more than a box settles; more than a gauge's step that passes
SHOWS_ITSELF_MM = 0.06  # what a running motor must have had the time to travel, before it is taken as off


class SteadyTravel:
    """How far a gauge has gone, less its largest jump, so that a knock or a spike counts for nothing."""

    def __init__(self, from_mm: float) -> None:
        self._from_mm = self._last_mm = from_mm
        self._jump_mm = self.moved_mm = 0.0

    def add(self, gauge_mm: float) -> float:
        self._jump_mm, self._last_mm = max(self._jump_mm, abs(gauge_mm - self._last_mm)), gauge_mm
        self.moved_mm = gauge_mm - self._from_mm
        return abs(self.moved_mm) - self._jump_mm


class RunOnWatch:
    """It takes values as they came, since a box that runs away is soon rejected by the gauge's watch."""

    def __init__(self, evidence: Evidence) -> None:
        self.is_known_off = True
        self._evidence, self._gauge = evidence, evidence.rig.sensors[HORIZONTAL]
        self._shows_itself_mm = max(SHOWS_ITSELF_MM, 10 * self._gauge.resolution)
        self._driven_s = -math.inf
        self._travel: SteadyTravel | None = None
        self._since_s = self._from_n = 0.0

    def check(self, reading: Reading, is_watching: bool, has_a_fault: bool) -> None:
        evidence, time_s, gauge_mm = self._evidence, reading.time_s, reading.horizontal_mm
        move, force_n = evidence.motion.last_move, reading.shear_force_n
        if evidence.direction or not is_watching:
            self._driven_s = time_s
        if evidence.direction and move:
            self.is_known_off = False
        if time_s - self._driven_s <= DELAY_S + evidence.rig.poll_period_s:
            self._travel = None
            return
        if gauge_mm is None or force_n is None or not self._gauge.low <= gauge_mm <= self._gauge.high:
            return
        if self._travel is None:
            self._travel, self._since_s, self._from_n = SteadyTravel(gauge_mm), time_s, abs(force_n)
        steady_mm = self._travel.add(gauge_mm)
        max_mm = (EXPLAINS_A_FAULT_MM if has_a_fault else RUNS_ON_MM) * evidence.scale
        if move and not self.is_known_off and time_s - self._since_s >= MIN_STILL_S:
            would_run_mm = move.rate_mm_per_min / 60 * (time_s - self._since_s)
            if would_run_mm >= self._shows_itself_mm:
                self.is_known_off = steady_mm < would_run_mm / 4
                if evidence.is_sliding:  # A box may shift while its load is changed.
                    max_mm = min(max_mm, would_run_mm / 2)
        if steady_mm > max_mm + evidence.max_mm_per_n * max(0.0, self._from_n - abs(force_n)):
            raise UnsafeError(Message("monitor_motor_still_runs", moved_mm=self._travel.moved_mm))
