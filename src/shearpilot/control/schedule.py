"""How long a test has to go, and when it next needs a person. The figures change gradually."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from shearpilot.control.actions import Situation
from shearpilot.control.steps.step import Step
from shearpilot.messages import Message

SETTLES_WITHIN = 0.2  # of the time that is left
UNKNOWN_GOES_ON_FOR = 0.25  # of the time that a step has taken so far


class Forecast(NamedTuple):
    """Seconds on the test's clock."""

    phase_s: float | None = None
    test_s: float | None = None
    manual_step: Message | None = None
    manual_step_s: float | None = None


class _Countdown:
    """Counts down with the clock, and drifts towards each new estimate instead of jumping to it."""

    def __init__(self) -> None:
        self._left_s: float | None = None
        self._at_s = 0.0

    def follow(self, estimate_s: float, time_s: float, is_running: bool) -> float:
        passed_s, self._at_s = max(0.0, time_s - self._at_s), time_s
        left_s = estimate_s if self._left_s is None else max(0.0, self._left_s - passed_s * is_running)
        settling_s = max(1.0, SETTLES_WITHIN * min(left_s, estimate_s))
        self._left_s = estimate_s + (left_s - estimate_s) * math.exp(-passed_s / settling_s)
        return self._left_s


class Schedule:
    """Make a new one when an operator changes the test, so that the change shows at once."""

    def __init__(self) -> None:
        self._test, self._manual = _Countdown(), _Countdown()
        self._manual_index: int | None = None

    def forecast(self, steps: Sequence[Step], now: Situation, is_running: bool) -> Forecast:
        """`steps` begins with the present one."""
        step, phase_s = steps[0], None
        if (duration_s := step.duration_s(now)) is not None:
            phase_s = duration_s * (1 - (step.progress(now) or 0.0))
        left_s = UNKNOWN_GOES_ON_FOR * step.state.active_s if phase_s is None else phase_s
        manual_step = manual_s = None
        for later in steps[1:]:
            if later.manual_step and not manual_step:
                if later.index != self._manual_index:
                    self._manual, self._manual_index = _Countdown(), later.index
                manual_step, manual_s = later.manual_step, self._manual.follow(left_s, now.time_s, is_running)
            left_s += later.duration_s(now) or 0.0
        test_s = self._test.follow(left_s, now.time_s, is_running)
        return Forecast(
            phase_s and min(phase_s, test_s), test_s, manual_step, manual_s and min(manual_s, test_s)
        )
