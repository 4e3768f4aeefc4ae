"""Tells a frozen sensor from a steady one, by how lively it was just before."""

import math

LONG_HISTORY, SHORT_HISTORY = 128, 24  # readings
LEAST_LIVELINESS = 0.4  # the share of readings that change; a quieter sensor cannot be judged this way
TURNS_OF_NOISE = 5  # in the short history
STEEP_RESOLUTIONS = 2.0  # a reading: a real signal this steep does not go exactly flat
CHANCE_OF_A_FALSE_ALARM = 1e-9
FEWEST_REPEATS = 12


class StuckWatch:
    def __init__(self, resolution: float) -> None:
        self._resolution = resolution
        self._value = math.nan
        self._rising = False
        self._changes = self._turns = 0  # a bit for each recent reading
        self._seen = self._repeats = 0
        self._usual_step = 0.0
        self._allowed_repeats = math.inf

    def is_stuck_at(self, value: float, is_shearing: bool) -> bool:
        if value == self._value:
            self._repeats += 1
            if self._repeats == FEWEST_REPEATS:
                self._allowed_repeats = self._repeats_by_chance(is_shearing)
            return self._repeats >= max(FEWEST_REPEATS, self._allowed_repeats)
        rising, shift = value > self._value, min(self._repeats, LONG_HISTORY) + 1
        self._changes = (self._changes << shift | 1) & ((1 << LONG_HISTORY) - 1)
        self._turns = (self._turns << shift | (rising != self._rising)) & ((1 << SHORT_HISTORY) - 1)
        if self._seen:
            self._usual_step += (abs(value - self._value) / shift - self._usual_step) / 4
        self._value, self._rising, self._repeats, self._seen = value, rising, 0, self._seen + shift
        return False

    def forget(self) -> None:
        """Noise often comes from the motor, so silence after it has stopped is no sign of a fault."""
        if self._repeats < max(FEWEST_REPEATS, self._allowed_repeats):
            self._changes = self._turns = self._seen = 0
            self._allowed_repeats = math.inf

    def _repeats_by_chance(self, is_shearing: bool) -> float:
        if self._seen < SHORT_HISTORY:
            return math.inf
        recent = (self._changes & ((1 << SHORT_HISTORY) - 1)).bit_count() / SHORT_HISTORY
        # A load cell may well rest at zero, while the box takes up its slack.
        is_clear_of_zero = abs(self._value) > 20 * self._resolution
        if (
            is_shearing
            and is_clear_of_zero
            and recent > 0.9
            and self._usual_step > STEEP_RESOLUTIONS * self._resolution
        ):
            return FEWEST_REPEATS
        liveliness = min(recent, self._changes.bit_count() / min(self._seen, LONG_HISTORY), 0.9)
        if liveliness < LEAST_LIVELINESS or self._turns.bit_count() < TURNS_OF_NOISE:
            return math.inf
        return math.log(CHANCE_OF_A_FALSE_ALARM) / math.log(1 - liveliness)
