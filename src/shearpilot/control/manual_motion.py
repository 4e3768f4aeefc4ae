"""A motor that the operator runs: what to ask of them, and whether the gauge shows that it has been done."""

import math

from shearpilot.control.motion import MotionPlanner
from shearpilot.core.signals import DRIVE_POSITION, RigCapabilities, StopDrive
from shearpilot.monitor.gauges import Gauges

STOP_BY_HAND = "Stop the motor now"
MIN_STILL_S, MIN_STILL_POLLS = 2.0, 3
STILL_MARGIN = 3.0  # times as long as the motor would need to show itself


class ManualMotion(MotionPlanner):
    """It gives no moves. `direction` is the way that the operator was told to run, until the box is still."""

    def __init__(self, rig: RigCapabilities, gauges: Gauges, max_shear_force_n: float) -> None:
        super().__init__(rig, gauges, max_shear_force_n)
        self._wanted = self._asked = 0
        self._rate_mm_per_min = rig.max_rate_mm_per_min
        self._seen_mm = 0.002 + 3 * self._resolution_mm  # the least movement that is not noise
        self._moved = (0.0, math.nan)  # when and where the box was last seen to move

    def run(self, rate_mm_per_min: float, dt_s: float, within_mm: float = math.inf) -> None:
        self._wanted = 1 if rate_mm_per_min > 0 else -1
        self._rate_mm_per_min = abs(rate_mm_per_min)
        self._require_room(self._wanted)

    def halt(self) -> None:
        self._wanted = 0

    def stop(self) -> StopDrive:
        self._wanted = 0
        return StopDrive()

    def next_prompt(self, time_s: float) -> str | None:
        if self._wanted == self.direction:
            return None
        self.is_asking, self._moved = True, (time_s, self.position_mm)
        if self.direction:
            self._asked = 0
            return f"{STOP_BY_HAND}. The test goes on once the box is still."
        self._asked = self.direction = self._wanted
        way = "forwards" if self.direction > 0 else "backwards"
        return (
            f"Run the motor {way} at {self._rate_mm_per_min:g} mm/min. The test goes on once the box moves."
        )

    def take_as_done(self) -> None:
        self.is_asking, self._wanted, self.direction = False, self._asked, self._asked

    def follow(self, time_s: float) -> bool:
        self.ran_on_s = 0.0
        if DRIVE_POSITION not in self._gauges.fresh:
            return False
        since_s, from_mm = self._moved
        moved_mm = self.position_mm - from_mm
        if self.is_asking and self._asked:
            return self._asked * moved_mm > self._seen_mm
        if not abs(moved_mm) <= self._seen_mm:
            self._moved, self.ran_on_s = (time_s, self.position_mm), (time_s - since_s) * self.is_asking
            return False
        min_s = max(MIN_STILL_S, MIN_STILL_POLLS * self._rig.poll_period_s)
        is_still = time_s - since_s > max(min_s, STILL_MARGIN * 60 * self._seen_mm / self._rate_mm_per_min)
        if is_still and not self._wanted:
            self.direction = 0
        return is_still and self.is_asking
