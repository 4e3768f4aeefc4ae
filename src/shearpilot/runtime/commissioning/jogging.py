"""Move the drive by hand, with the same short moves and the same limits as a test."""

import math
from collections.abc import Callable

from shearpilot.control.motion import ShortMoves
from shearpilot.core.errors import InputError, RigError
from shearpilot.core.signals import Channel, MoveTo, Reading, StopDrive
from shearpilot.devices.rig import Rig
from shearpilot.devices.setup import RigSetup
from shearpilot.messages import Message, Quantity
from shearpilot.monitor.limits import shear_overload
from shearpilot.monitor.run_on import COASTS_FOR_S, EXPLAINS_A_FAULT_MM, SteadyTravel
from shearpilot.runtime.commissioning.connection import next_reading

USUAL_RATE_MM_PER_MIN = 2.0
STALLED_AFTER_S = 3.0
BLIND_MM = 1.0  # the furthest that it backs away from a load cell that gives no value
BACKLASH_MM = 2.0  # that a relay-switched motor may run before its gauge moves
WATCHED_AT_REST_S = 3.0
FORCE_MARGIN = 0.02  # of the limit: noise must not stop a drive that is backing off an overload
MAX_FORCE_FOR_A_ZERO = 0.02  # of the limit


class ForceLimitError(RigError):
    pass


def require_within(key: str, value: float | None, low: float, high: float, unit: str) -> None:
    if problem := out_of_range(value, low, high, unit):
        raise InputError(problem.at(key))


def out_of_range(value: float | None, low: float, high: float, unit: str) -> Message | None:
    if value is None or low <= value <= high:
        return None
    given, minimum, maximum = (Quantity(number, unit) for number in (value, low, high))
    return Message("bench_out_of_range", value=given, low=minimum, high=maximum)


def require_movable(setup: RigSetup) -> None:
    if setup.file.manual_drive:
        raise InputError(Message("bench_motor_run_by_hand"))
    if not (setup.drive or setup.is_calibrated(Channel.HORIZONTAL)):
        raise InputError(Message("bench_gauge_not_calibrated"))
    if not setup.is_calibrated(Channel.SHEAR_FORCE):
        raise InputError(Message("bench_load_cell_not_calibrated"))


def require_actuator(setup: RigSetup, key: str) -> None:
    if setup.load is None:
        raise InputError(Message("bench_has_dead_weights", key))


async def position_mm(rig: Rig) -> float:
    return _safe_position_mm(rig, await rig.read())


def within_travel(setup: RigSetup, here_mm: float, goal_mm: float) -> float:
    low_mm, high_mm = _reach_mm(setup, here_mm)
    return min(max(goal_mm, low_mm), high_mm)


async def travel(
    rig: Rig,
    goal_mm: float,
    rate_mm_per_min: float | None = None,
    max_force_n: float | None = None,
    tell: Callable[[Message], None] | None = None,
    until: Callable[[Reading], bool] = lambda reading: False,
    max_move_mm: float = math.inf,
) -> bool:
    """Ends with the drive stopped, and says whether `until` did that. Over a limit, it may only back away."""
    limits = rig.setup.file.limits
    rate = rate_mm_per_min or min(USUAL_RATE_MM_PER_MIN, limits.max_rate_mm_per_min)
    reading = await rig.read()
    here_mm = _safe_position_mm(rig, reading)
    if problem := out_of_range(goal_mm, *_reach_mm(rig.setup, here_mm), "mm"):
        raise InputError(Message("text_at", place=Message("bench_target"), message=problem))
    if tell:
        tell(Message("bench_moving_between", from_mm=here_mm, to_mm=goal_mm, rate_mm_per_min=rate))
    direction = math.copysign(1, goal_mm - here_mm)
    force = _ForceGuard(rig, max_force_n or limits.max_shear_force_n, direction, here_mm)
    progress = (_CountedProgress if rig.setup.drive else _GaugedProgress)(
        rig.setup, rate, direction, here_mm, reading
    )
    feedback, before_s = _Feedback(), reading.time_s
    moves = ShortMoves(rig.setup.capabilities(), feedback, force.limit_n)
    try:
        while not progress.has_arrived(left_mm := direction * (goal_mm - here_mm)):
            if until(reading):
                return True
            feedback.take(force.checked_n(reading, here_mm), reading.drive_position_mm or 0.0, here_mm)
            progress.check(here_mm, reading, moves.sent)
            within_mm = min(left_mm + progress.lead_mm, max_move_mm)
            if move := moves.run(direction * rate, reading.time_s - before_s, within_mm):
                await rig.apply(move)
            before_s, reading = reading.time_s, await next_reading(rig)
            here_mm = _safe_position_mm(rig, reading)
    finally:
        await rig.apply(StopDrive())
    if problem := await runs_by_itself(rig, after_s=COASTS_FOR_S):
        raise RigError(problem)
    return False


async def runs_by_itself(rig: Rig, after_s: float = 0.0) -> Message | None:
    """A relay that reads off says nothing of the contactor behind it."""
    if not (rig.setup.file.plain_motor and rig.setup.is_calibrated(Channel.HORIZONTAL)):
        return None
    from_s, gauge = (await rig.read()).time_s + after_s, None
    while (reading := await next_reading(rig)).time_s < from_s + WATCHED_AT_REST_S:
        if reading.time_s >= from_s and reading.horizontal_mm is not None:
            gauge = gauge or SteadyTravel(reading.horizontal_mm)
            if gauge.add(reading.horizontal_mm) > EXPLAINS_A_FAULT_MM:
                return Message("bench_motor_still_runs", moved_mm=gauge.moved_mm)
    return None


async def set_zero(rig: Rig) -> Message:
    if rig.setup.drive is None:
        raise InputError(Message("bench_zero_is_the_gauges"))
    force_n = (await rig.read()).shear_force_n
    if force_n is None or abs(force_n) > MAX_FORCE_FOR_A_ZERO * rig.setup.file.limits.max_shear_force_n:
        raise RigError(Message("bench_zero_under_load"))
    await rig.set_zero()
    if abs(at_mm := await position_mm(rig)) > _near_mm(rig.setup):
        raise RigError(Message("bench_zero_not_taken", at_mm=at_mm))
    return Message("bench_zero_set")


class _Feedback:
    def __init__(self) -> None:
        self.held: dict[Channel, float] = {}
        self.fresh, self.travel_mm = self.held, 0.0

    def take(self, force_n: float, drive_mm: float, travel_mm: float) -> None:
        self.held |= {Channel.SHEAR_FORCE: force_n, Channel.DRIVE_POSITION: drive_mm}
        self.travel_mm = travel_mm


class _ForceGuard:
    """A test's force limit. But a move by hand may back away from an overload, which a test may not."""

    def __init__(self, rig: Rig, limit_n: float, direction: float, start_mm: float) -> None:
        self._rig, self.limit_n, self._direction, self._start_mm = rig, limit_n, direction, start_mm
        self._cell = rig.setup.capabilities().sensors[Channel.SHEAR_FORCE]
        self._min_n = math.inf

    def checked_n(self, reading: Reading, here_mm: float) -> float:
        force_n = reading.shear_force_n
        if force_n is None or not self._cell.low <= force_n <= self._cell.high:
            # An overloaded cell may give no value until the load has eased.
            overload = self._rig.overload_direction if force_n is None else force_n
            is_first = self._min_n == math.inf and abs(here_mm - self._start_mm) < BLIND_MM
            if is_first and overload * self._direction < 0:
                return -self._direction * self.limit_n
            if problem := reading.problems.get(Channel.SHEAR_FORCE):
                raise RigError(Message("bench_stopped", cause=problem))
            raise RigError(Message("bench_force_implausible", force_n=force_n))
        self._min_n = min(self._min_n, abs(force_n))
        easing = force_n * self._direction < 0 and abs(force_n) < self._min_n + FORCE_MARGIN * self.limit_n
        if (cause := shear_overload(force_n, self.limit_n)) and not easing:
            raise ForceLimitError(Message("bench_force_limit", at_mm=here_mm, cause=cause))
        return force_n


class _CountedProgress:
    """Each move starts from the reported position, so a wrong scale would make the drive run away."""

    lead_mm = 0.0

    def __init__(
        self, setup: RigSetup, rate: float, direction: float, start_mm: float, first: Reading
    ) -> None:
        assert setup.drive
        gearing = setup.drive.gearing
        self._near_mm = _near_mm(setup)
        self._mm_per_s = gearing.speed_for(rate) * gearing.mm_per_min_per_speed / 60
        self._timeout_s = STALLED_AFTER_S * setup.speed + 2 * self._near_mm / self._mm_per_s
        self._direction, self._start_mm, self._start_s = direction, start_mm, first.time_s
        self._gone_mm, self._gone_s = 0.0, first.time_s
        self._furthest_sent_mm = 0.0  # from the start

    def has_arrived(self, left_mm: float) -> bool:
        return abs(left_mm) <= self._near_mm

    def check(self, here_mm: float, reading: Reading, sent: MoveTo | None) -> None:
        gone_mm, margin_mm = self._direction * (here_mm - self._start_mm), 10 * self._near_mm
        sent_mm = self._direction * (sent.position_mm - self._start_mm) if sent else 0.0
        self._furthest_sent_mm = max(self._furthest_sent_mm, sent_mm)
        # The distance is an earlier reading's, since a value is taken some time after its poll began.
        too_fast = self._gone_mm > 1.5 * self._mm_per_s * (reading.time_s - self._start_s) + margin_mm
        if too_fast or not -margin_mm < gone_mm < self._furthest_sent_mm + margin_mm:
            raise RigError(Message("bench_drive_off_course", at_mm=here_mm))
        if gone_mm > self._gone_mm + self._near_mm:
            self._gone_mm, self._gone_s = gone_mm, reading.time_s
        elif abs(sent_mm - gone_mm) <= self._near_mm:
            self._gone_s = reading.time_s
        elif reading.time_s - self._gone_s > self._timeout_s:
            raise RigError(Message("bench_drive_stalled", at_mm=here_mm))


class _GaugedProgress:
    """A relay-switched motor runs until the gauge is there. Its own position only bounds each move."""

    lead_mm = math.inf

    def __init__(
        self, setup: RigSetup, rate: float, direction: float, start_mm: float, first: Reading
    ) -> None:
        self._near_mm, self._direction = _near_mm(setup), direction
        self._furthest = (start_mm, first.drive_position_mm or 0.0)  # by the gauge, and by the motor

    def has_arrived(self, left_mm: float) -> bool:
        return left_mm <= self._near_mm

    def check(self, here_mm: float, reading: Reading, sent: MoveTo | None) -> None:
        motor_mm = reading.drive_position_mm or 0.0
        gained_mm = self._direction * (here_mm - self._furthest[0])
        if gained_mm > self._near_mm:
            self._furthest = (here_mm, motor_mm)
        elif gained_mm < -20 * self._near_mm:
            raise RigError(Message("bench_gauge_against_motor"))
        elif abs(motor_mm - self._furthest[1]) > BACKLASH_MM:
            raise RigError(Message("bench_gauge_still", at_mm=here_mm))


def _reach_mm(setup: RigSetup, here_mm: float) -> tuple[float, float]:
    """The travel limits, widened to take in a drive that stands beyond one."""
    limits = setup.file.limits
    return min(limits.min_travel_mm, here_mm), max(limits.max_travel_mm, here_mm)


def _near_mm(setup: RigSetup) -> float:
    """Two positions this close are the same."""
    return 0.001 + 2 * setup.drive_resolution_mm


def _safe_position_mm(rig: Rig, reading: Reading) -> float:
    if reading.drive_alarm:
        raise RigError(Message("bench_stopped_by_alarm", alarm=reading.drive_alarm))
    at_mm = reading.drive_position_mm if rig.setup.drive else reading.horizontal_mm
    if reading.drive_position_mm is None or at_mm is None or reading.switch_problem:
        problem = reading.problems.get(Channel.DRIVE_POSITION) or reading.switch_problem
        raise RigError(Message("bench_stopped", cause=problem or reading.problems[Channel.HORIZONTAL]))
    return at_mm
