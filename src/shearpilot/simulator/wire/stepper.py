"""The frame's motor as a stepper controller sees it: in counts, and perhaps with a queue of moves."""

from collections import deque

from shearpilot.core.signals import DRIVE_POSITION
from shearpilot.devices.setup import RigSetup
from shearpilot.simulator.wire.timeline import Timeline


class Stepper:
    def __init__(self, setup: RigSetup, timeline: Timeline) -> None:
        assert setup.drive
        self._gearing, self._timeline, self._frame = setup.drive.gearing, timeline, timeline.frame
        self._queue: deque[tuple[float, float]] = deque()
        self._running = (0.0, 0.0)  # a target and its speed
        self._restarts = self._frame.drive_restarts

    @property
    def position(self) -> float:
        return self._frame.measure(DRIVE_POSITION) / self._gearing.mm_per_feedback_count

    @property
    def count(self) -> float:
        """On the scale of a target, and with no fault of reading."""
        return self._frame.count_mm / self._gearing.mm_per_count

    @property
    def moving(self) -> bool:
        return self._frame.moving

    def catch_up(self) -> bool:
        """Whether the controller has restarted since this was last called."""
        self._timeline.catch_up()
        before, self._restarts = self._restarts, self._frame.drive_restarts
        if before != self._restarts:
            self._queue.clear()
        elif self._queue and not self.moving:
            self.move(*self._queue.popleft())
        return before != self._restarts

    def move(self, target: float, speed: float) -> None:
        self._running = (target, speed)
        self._frame.move_to(target * self._gearing.mm_per_count, speed * self._gearing.mm_per_min_per_speed)
        if abs(target - self.count) <= self._gearing.counting.step / 2:  # The frame has no steps to stop on.
            self._frame.stop()

    def queue(self, target: float, speed: float) -> None:
        last_target, last_speed = self._running
        carries_on = speed == last_speed and (target - last_target) * (last_target - self.count) >= 0
        if self._queue or (self.moving and not carries_on):
            self._queue.append((target, speed))
        else:
            self.move(target, speed)

    def stop(self) -> None:
        self._queue.clear()
        self._frame.stop()

    def set_zero(self) -> None:
        self.stop()
        self._frame.set_zero()
