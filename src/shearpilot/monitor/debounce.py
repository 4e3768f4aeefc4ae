"""Lets a problem pass until it has lasted."""

from typing import TypeVar

Problem = TypeVar("Problem")


class Debounce:
    def __init__(self, allowed_s: float) -> None:
        self._allowed_s = allowed_s
        self._well_s = 0.0

    def lasting(self, problem: Problem | None, time_s: float) -> Problem | None:
        """Call it on every reading. Gives the problem back once there has been one for too long."""
        if problem is None:
            self._well_s = time_s
        return problem if time_s - self._well_s > self._allowed_s else None
