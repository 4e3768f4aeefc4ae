"""The test's clock. Durations come from it alone; UTC is only stored beside them."""

import asyncio
import time
from typing import Protocol


class Clock(Protocol):
    def now(self) -> float:
        """Seconds since the clock was made. Never goes back."""

    def utc(self) -> float:
        """Seconds since 1970. May jump."""

    async def sleep_until(self, time_s: float) -> None: ...


class LoopClock:
    """Follows the running event loop's monotonic time, `speed` times as fast."""

    def __init__(self, speed: float = 1.0) -> None:
        self._loop = asyncio.get_running_loop()
        self._origin = self._loop.time()
        self._speed = speed

    def now(self) -> float:
        return (self._loop.time() - self._origin) * self._speed

    def utc(self) -> float:
        return time.time()

    async def sleep_until(self, time_s: float) -> None:
        await asyncio.sleep(max(0.0, time_s - self.now()) / self._speed)


class VirtualClock(LoopClock):
    """For a loop that skips its waits: UTC skips with it."""

    def __init__(self) -> None:
        super().__init__()
        self._utc_at_origin = time.time()

    def utc(self) -> float:
        return self._utc_at_origin + self.now()


class SteppedClock:
    """Moves only when its one owner sleeps, so a simulated test is the same on any machine.

    With a `pace` (test seconds for each real second) it also waits, for a person to watch.
    """

    def __init__(self, pace: float | None = None) -> None:
        self._now_s = 0.0
        self._pace = pace
        self._due = time.perf_counter()

    def now(self) -> float:
        return self._now_s

    def utc(self) -> float:
        return time.time()

    async def sleep_until(self, time_s: float) -> None:
        step_s = max(0.0, time_s - self._now_s)
        if self._pace is None:
            await asyncio.sleep(0)
        else:
            real_s = time.perf_counter()
            self._due = max(self._due + step_s / self._pace, real_s - 0.1)
            await asyncio.sleep(max(0.0, self._due - real_s))
        self._now_s += step_s
