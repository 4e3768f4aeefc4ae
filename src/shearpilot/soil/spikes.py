"""What makes a reading a spike, in a live test and in a file alike.

It changes by more than the trend and the noise explain, and within a few readings the sensor comes back.
"""

import math

LOOK_READINGS = 6
NOISE_MEMORY = 32  # readings
NOISE_ALLOWANCE = 4.0  # times the mean second difference: about five standard deviations of a change
TREND_ALLOWANCE = 1.5


class NoiseFloor:
    """`floor` is the largest change of one sensor that its noise explains."""

    def __init__(self, min_change: float, max_noise: float) -> None:
        self._min_change = self._noise = self.floor = min_change
        self._max_noise = max(max_noise, 2 * self.floor)  # or a storm of spikes would blind the watch
        self._heard = (math.nan, math.nan)
        self._count = 0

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
        if floor < self._min_change:
            floor = self._min_change
        self.floor = floor if floor < self._max_noise else self._max_noise

    def has_come_back(self, value: float, doubted: float, believed: float) -> bool:
        """Whether a usual `value` shows that `doubted` was a spike, and not the start of a change."""
        return abs(value - doubted) > max(abs(value - believed), 2 * self.floor)


def unexplained(change: float, usual: tuple[float, float], tolerance: float) -> float:
    """The part of a change that is beyond the usual least and most, with its sign."""
    beyond = change - min(max(change, usual[0]), usual[1])
    return beyond if abs(beyond) > tolerance else 0.0
