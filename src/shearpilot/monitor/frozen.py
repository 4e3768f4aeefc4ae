"""Tells a frozen sensor from a steady one, by how much it varied just before."""

import math
from collections import deque

NOISE_READINGS = 64  # readings over which the noise is judged
MIN_READINGS, MIN_CHANGES = 16, 6  # with fewer, the noise and the resolution are not known
MIN_REPEATS = 12  # two seconds of a slow sensor, at the fastest usual polls
LARGEST_BEND = 5.0  # in counts: so that one step or spike does not pass for noise
ROUNDING_VARIANCE = 1 / 3  # in counts, at its worst: a value that sits between two of them
CHANCE_OF_A_FALSE_ALARM = 1e-9  # a week has a million readings
CHANCE_WORTH_A_DOUBT = 1e-5  # asked only once in a stage
STEEP_COUNTS = 2.0  # a reading: a real signal this steep does not go exactly flat


class FrozenWatch:
    def __init__(self) -> None:
        self._value = math.nan
        self._step = 0.0
        self._count = math.inf  # the smallest change seen, since a profile may claim a finer resolution
        self._seen = self._repeats = self._steep_run = self._changes = 0
        self._bend_variance = 0.0  # of the second difference, where the value turns round
        self._before_repeats = (0, 0.0, 0, 0.0)
        self._allowed_repeats = math.inf
        self._readings = 0  # since the value last changed
        self._intervals = deque([math.inf], maxlen=3)  # the last few between changes, in readings
        self.is_update = False  # this reading is no mere repeat, from a sensor that is slower than the polls
        self.has_just_woken = False  # this value ended a run of repeats that may have been a freeze

    def is_frozen_at(self, value: float, is_shearing: bool) -> bool:
        step = value - self._value
        self._readings += 1
        self.is_update = True
        if step == 0:
            self.has_just_woken = False
            if 1 not in self._intervals and self._readings % (min(self._intervals) + 1):
                self.is_update = False
                return self._repeats >= self._allowed_repeats
            if self._repeats == 0:
                self._before_repeats = (self._seen, self._bend_variance, self._steep_run, self._step)
            self._repeats += 1
            if self._repeats == MIN_REPEATS:
                self._allowed_repeats = self._repeats_by_chance(is_shearing)
        else:
            self.has_just_woken = self._repeats > 1 and self.may_be_frozen
            self._value, self._repeats, self._allowed_repeats = value, 0, math.inf
            if step != step:  # NaN, at the first value
                return False
            self._intervals.append(self._readings)
            self._readings = 0
            self._changes += 1
            if abs(step) < self._count:
                self._count = abs(step)
        # Only noise makes a value turn round again and again.
        bend = abs(step - self._step) / self._count if step * self._step < 0 else 0.0
        if bend > LARGEST_BEND:
            bend = LARGEST_BEND
        if self._seen < NOISE_READINGS:
            self._seen += 1
        self._bend_variance += (bend * bend - self._bend_variance) / self._seen
        self._steep_run = self._steep_run + 1 if step * self._step > 0 else 0
        self._step = step or self._step
        return self._repeats >= self._allowed_repeats

    @property
    def resolution(self) -> float:
        """As measured. Zero until enough changes have been seen."""
        return self._count if self._changes >= MIN_CHANGES else 0.0

    @property
    def may_be_frozen(self) -> bool:
        """Too few repeats to stop a test on, but too many to end a stage on."""
        fraction = math.log(CHANCE_WORTH_A_DOUBT) / math.log(CHANCE_OF_A_FALSE_ALARM)
        return self._repeats >= fraction * self._repeats_by_chance(is_shearing=True)

    def forget(self) -> None:
        """Noise often comes from the motor, so silence after it has stopped is no sign of a fault."""
        if self._repeats < self._allowed_repeats:
            self._seen, self._steep_run, self._allowed_repeats = 0, 0, math.inf
            self._before_repeats = (0, 0.0, 0, 0.0)

    def _repeats_by_chance(self, is_shearing: bool) -> float:
        seen, bend_variance, steep_run, step = self._before_repeats
        if seen < MIN_READINGS:
            return math.inf
        # A load cell may well come to rest at zero, while the box takes up its backlash.
        is_clear_of_zero = abs(self._value) > 20 * self._count
        is_steep = steep_run >= MIN_READINGS and abs(step) > STEEP_COUNTS * self._count
        if is_shearing and is_steep and is_clear_of_zero:
            return MIN_REPEATS
        noise_variance = bend_variance / 6 - ROUNDING_VARIANCE
        if noise_variance < 0.05:
            return math.inf
        chance_of_a_repeat = math.erf(0.5 / math.sqrt(2 * noise_variance))
        return math.log(CHANCE_OF_A_FALSE_ALARM) / math.log(chance_of_a_repeat)
