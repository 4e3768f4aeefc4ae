"""Brings the frame up to the present before each request, so that nothing has to tick."""

import math

from shearpilot.core.clock import Clock
from shearpilot.simulator.frame import Frame


class Timeline:
    def __init__(self, frame: Frame, clock: Clock) -> None:
        self.frame = frame
        self.clock = clock
        self.watchdog_due_s = math.inf
        self.watchdog_tripped = False

    def catch_up(self) -> float:
        now_s = self.clock.now()
        if self.watchdog_due_s < now_s:
            self.frame.advance_to(self.watchdog_due_s)
            self.frame.stop()
            self.watchdog_due_s, self.watchdog_tripped = math.inf, True
        self.frame.advance_to(now_s)
        return now_s
