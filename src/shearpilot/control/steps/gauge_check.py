"""Shows that the vertical gauge is free, before it steers the normal load.

A gauge that holds a height reads level, and so does one at the end of its stroke. Only a change of load that
it must answer can tell them apart. That is made before the box moves, and only as large as it needs to be.
"""

import math
from collections.abc import Iterator

from shearpilot.control.actions import Action, Situation, SteerLoad
from shearpilot.core.errors import UnsafeError
from shearpilot.core.signals import Sensor
from shearpilot.messages import Message

LOAD_STEP = 0.01  # of the load, in a reading or in a second, whichever is longer
LOWEST, HIGHEST = 0.75, 1.1  # of the load. Down comes first, since the specimen forgets that
MIN_ANSWER_MM = 0.001
ANSWER_OVER_NOISE = 2.5  # times the mean change between readings: five standard deviations, once smoothed
SMOOTHING, FIRST_READINGS = 0.3, 6
COARSEST_MM = 0.002  # a stiff specimen may not move a coarser gauge at all


class GaugeCheck:
    def __init__(self, gauge: Sensor, force_n: float) -> None:
        self.is_done = gauge.resolution > COARSEST_MM
        self._force_n, self._goals_n = force_n, [LOWEST * force_n, HIGHEST * force_n]
        self._min_answer_mm = max(MIN_ANSWER_MM, 1.2 * gauge.resolution, 3 * (gauge.noise or 0.0))
        self._first_mm: list[float] = []
        self._smooth_mm = self._last_mm = self._changes_mm = 0.0
        self._readings = 0
        self._has_answered = False

    def advance(self, now: Situation) -> Iterator[Action]:
        height_mm = now.vertical_mm or 0.0
        if self._readings:
            self._changes_mm += abs(height_mm - self._last_mm)
        self._last_mm, self._readings = height_mm, self._readings + 1
        if len(self._first_mm) < FIRST_READINGS:
            self._first_mm.append(height_mm)
            self._smooth_mm = sum(self._first_mm) / len(self._first_mm)
            return
        self._smooth_mm += SMOOTHING * (height_mm - self._smooth_mm)
        needed_mm = max(self._min_answer_mm, ANSWER_OVER_NOISE * self._changes_mm / self._readings)
        if abs(self._smooth_mm - sum(self._first_mm) / FIRST_READINGS) > needed_mm:
            self._has_answered, self._goals_n = True, [self._force_n]
        to_go_n, step_n = (
            self._goals_n[0] - now.target_force_n,
            LOAD_STEP * min(1.0, now.dt_s) * self._force_n,
        )
        if abs(to_go_n) > step_n:
            yield SteerLoad(now.target_force_n + math.copysign(step_n, to_go_n))
            return
        yield SteerLoad(self._goals_n.pop(0))
        self.is_done = self._has_answered
        if not (self._goals_n or self.is_done):
            raise UnsafeError(Message("step_vertical_gauge_stuck", by_fraction=HIGHEST - LOWEST))
