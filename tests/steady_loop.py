"""The event loop of every async test: its time stands still while the PC holds this process up.

A simulated rig runs up to a hundred times as fast as real time, so a pause of half a second would carry it
through a whole stage. On this loop, the simulator, the controller and every time-out miss that pause alike.
Sockets, ports and other programs are still waited for in real time.
"""

import asyncio
import selectors
import time

MAX_FOR_A_TURN_S = 0.002  # so that time also passes on a loop that never waits


class _TimingSelector(selectors.DefaultSelector):
    def __init__(self):
        super().__init__()
        self.now_s, self._real_s = 0.0, time.perf_counter()

    def select(self, timeout=None):
        self._count(MAX_FOR_A_TURN_S)
        ready = super().select(timeout)
        self._count(float("inf") if timeout is None else timeout)
        return ready

    def _count(self, max_s):
        before_s, self._real_s = self._real_s, time.perf_counter()
        self.now_s += min(self._real_s - before_s, max_s)


class SteadyLoop(asyncio.SelectorEventLoop):
    def __init__(self):
        self._timing = _TimingSelector()
        super().__init__(self._timing)

    def time(self):
        return self._timing.now_s


class RealClock:
    """For a simulator whose controller is on another loop, and so keeps real time."""

    def __init__(self, speed):
        self._speed, self._origin_s = speed, time.perf_counter()

    def now(self):
        return (time.perf_counter() - self._origin_s) * self._speed

    def utc(self):
        return time.time()

    async def sleep_until(self, time_s):
        await asyncio.sleep(max(0.0, time_s - self.now()) / self._speed)
