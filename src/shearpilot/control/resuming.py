"""Whether a rig is still as its record left it, and the operator's answers where it is not."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from shearpilot.control.controller import Controller
from shearpilot.core.errors import InputError, RigError
from shearpilot.core.signals import (
    DRIVE_POSITION,
    HORIZONTAL,
    NORMAL_FORCE,
    SENSOR_NAMES,
    SHEAR_FORCE,
    VERTICAL,
    Channel,
    Reading,
)
from shearpilot.messages import Message
from shearpilot.monitor.findings import as_shown
from shearpilot.monitor.monitor import Watching
from shearpilot.monitor.watches import SensorWatch
from shearpilot.plan.commands import ResumeOptions
from shearpilot.plan.outcomes import Finding, Verdict
from shearpilot.plan.states import Phase

DRIVE_MARGIN_MM = 0.02
GAUGE_MARGIN_MM = 0.1  # the frame relaxes, and the soil creeps
SET_POINT_TOLERANCE = 0.03


@dataclass(frozen=True)
class LastSeen:
    """What the record says of the rig."""

    reading: Reading  # the last in which every sensor was accepted
    targets_mm: Sequence[float]  # the last moves
    set_points_n: Sequence[float]  # the last that were sent


def take_up(
    controller: Controller, last: LastSeen, now: Reading, set_point_n: float | None, options: ResumeOptions
) -> None:
    """Carry the monitor over the gap, or raise RigError. `now` is on the test's clock."""
    monitor, evidence, step = controller.monitor, controller.monitor.evidence, controller.step
    rezeroed, trusted = (_channels(controller, names) for names in (options.new_zero, options.trust))
    if step.watching is not Watching.EVERYTHING:
        return  # No specimen is under test, and the operator may have moved anything to mount one.
    _check_set_point(controller, last.set_points_n, set_point_n)
    then = last.reading
    drive_shift_mm = _drive_shift_mm(controller, last, now, rezeroed, trusted)
    then = replace(then, drive_position_mm=_value(controller, then, DRIVE_POSITION) + drive_shift_mm)
    monitor.gather(then, step.phase, step.stage)
    from_mm, evidence.driven_s = _value(controller, then, DRIVE_POSITION), then.time_s
    if NORMAL_FORCE in monitor.watches:
        evidence.normal_n = _value(controller, then, NORMAL_FORCE)
    for channel, watch in monitor.watches.items():
        watch.start_from(_value(controller, then, channel))
        watch.was_away = True
    monitor.gather(now, step.phase, step.stage)
    evidence.advance(_value(controller, now, DRIVE_POSITION))
    monitor.drive_watch.start_from(evidence.drive_mm)
    if not drive_shift_mm:
        for target_mm in last.targets_mm:
            monitor.drive_watch.expect(target_mm)
    for channel, watch in monitor.watches.items():
        if channel is DRIVE_POSITION:
            continue
        if channel in rezeroed:
            _give_new_zero(controller, watch, _value(controller, now, channel), evidence.drive_mm - from_mm)
        value = _value(controller, now, channel)
        if channel is NORMAL_FORCE:
            _check_load(controller, _value(controller, then, channel), value)
        if not (watch.is_usual(value) or watch.is_possible(value)):
            if channel not in trusted:
                raise _unexplained(watch, value)
            reason = Message("resume_sensor_trusted", seen=watch.describe(value))
            monitor.findings.add(Finding("doubtful", reason, affects="all"))
            watch.start_from(value)
    if HORIZONTAL in monitor.watches:
        _check_confirmed(controller, now, HORIZONTAL in trusted)


def _check_confirmed(controller: Controller, now: Reading, is_trusted: bool) -> None:
    """The drive may go only so far without its gauge, however often the test is resumed."""
    state, gauge = controller.monitor.state, controller.rig.sensors[HORIZONTAL]
    if state.confirmed_mm is None:
        return
    drive_mm = _value(controller, now, DRIVE_POSITION) - controller.gauges.datum.drive_shift_mm
    unconfirmed_mm = abs(drive_mm - state.confirmed_mm[0])
    has_moved = abs(_value(controller, now, HORIZONTAL) - state.confirmed_mm[1]) > 0.01 + 2 * gauge.resolution
    if has_moved or unconfirmed_mm < controller.monitor.tracking.max_unconfirmed_mm - DRIVE_MARGIN_MM:
        return
    if not is_trusted:
        raise _cannot_resume(Message("resume_gauge_not_following", for_mm=unconfirmed_mm))
    state.confirmed_mm = None


def _channels(controller: Controller, names: Sequence[str]) -> set[Channel]:
    for name in names:
        if SENSOR_NAMES[name] not in controller.monitor.watches:
            raise InputError(Message("resume_no_such_sensor", name=name))
    return {SENSOR_NAMES[name] for name in names}


def _value(controller: Controller, reading: Reading, channel: Channel) -> float:
    value: float = getattr(reading, channel)
    return value + controller.monitor.state.zero_shifts.get(channel, 0.0)


def _box_moved_mm(last: LastSeen, now: Reading) -> float:
    assert now.horizontal_mm is not None and last.reading.horizontal_mm is not None
    return now.horizontal_mm - last.reading.horizontal_mm


def _drive_shift_mm(
    controller: Controller, last: LastSeen, now: Reading, rezeroed: set[Channel], trusted: set[Channel]
) -> float:
    """By how much the drive's count has been reset. The gauge must confirm it, or else the operator."""
    rig = controller.rig
    from_mm, at_mm = (_value(controller, reading, DRIVE_POSITION) for reading in (last.reading, now))
    moves_mm = [0.0, *(target_mm - from_mm for target_mm in last.targets_mm)]

    def is_explained(move_mm: float, channel: Channel, margin_mm: float) -> bool:
        margin_mm += 3 * rig.sensors[channel].resolution
        return min(moves_mm) - margin_mm <= move_mm <= max(moves_mm) + margin_mm

    if rig.drive.kind != "counting":  # Its position starts again.
        shift_mm = at_mm - from_mm
        if HORIZONTAL not in rezeroed:
            shift_mm -= _run_on_mm(controller, last, now, moves_mm, DRIVE_POSITION in trusted)
        controller.gauges.recount_drive(shift_mm)
        return shift_mm
    if is_explained(at_mm - from_mm, DRIVE_POSITION, DRIVE_MARGIN_MM):
        return 0.0
    moved_mm = as_shown(at_mm - from_mm, 2)
    if DRIVE_POSITION in trusted:
        reason = Message("resume_drive_trusted", moved_mm=moved_mm)
        controller.monitor.findings.add(Finding("doubtful", reason, affects="all"))
        return 0.0
    is_claimed = DRIVE_POSITION in rezeroed
    if HORIZONTAL in rig.sensors and HORIZONTAL not in rezeroed:
        box_mm = _box_moved_mm(last, now)
        if not is_explained(box_mm, HORIZONTAL, GAUGE_MARGIN_MM):
            raise _cannot_resume(Message("resume_box_moved", moved_mm=box_mm))
        is_claimed |= abs(at_mm) <= DRIVE_MARGIN_MM
        note = Message("resume_count_lost")
        verdict: Verdict = "sound"
    else:
        box_mm, verdict = 0.0, "doubtful"
        note = Message("resume_count_reset")
    if not is_claimed:
        raise _cannot_resume(Message("resume_drive_moved", moved_mm=moved_mm))
    shift_mm = at_mm - from_mm - box_mm
    controller.gauges.recount_drive(shift_mm)
    controller.tell("new_zero", note, "warning")
    controller.monitor.findings.add(Finding(verdict, note))
    return shift_mm


def _run_on_mm(
    controller: Controller, last: LastSeen, now: Reading, moves_mm: Sequence[float], is_trusted: bool
) -> float:
    """How far a motor with no count went after the last reading. Only the gauge shows it."""
    box_mm = _box_moved_mm(last, now)
    ahead_mm = moves_mm[-1]  # of the last move
    low_mm, high_mm = min(0.0, ahead_mm), max(0.0, ahead_mm)
    if low_mm - DRIVE_MARGIN_MM <= box_mm <= high_mm + DRIVE_MARGIN_MM:
        return min(max(box_mm, low_mm), high_mm)
    # A relay's time-out allows one more move, and a motor coasts. But a knock would look the same.
    ahead_mm += math.copysign(controller.rig.max_move_mm, ahead_mm) if ahead_mm else 0.0
    may_have_run_on = min(0.0, ahead_mm) - GAUGE_MARGIN_MM <= box_mm <= max(0.0, ahead_mm) + GAUGE_MARGIN_MM
    if not (may_have_run_on or is_trusted):
        raise _cannot_resume(Message("resume_box_ran_on", moved_mm=box_mm))
    reason = Message("resume_run_on_accepted", moved_mm=as_shown(box_mm, 2))
    controller.monitor.findings.add(Finding("doubtful", reason, affects="all"))
    return box_mm


def _give_new_zero(controller: Controller, watch: SensorWatch, value: float, moved_mm: float) -> None:
    monitor, channel = controller.monitor, watch.channel
    expected = watch.value + (moved_mm if channel is HORIZONTAL else 0.0)
    # A zero that keeps shifting is more likely a wrong scale.
    is_repeated = channel in monitor.state.zero_shifts
    monitor.state.zero_shifts[channel] = monitor.state.zero_shifts.get(channel, 0.0) + expected - value
    is_force = channel in (SHEAR_FORCE, NORMAL_FORCE)
    if is_force:
        note = Message("resume_force_zeroed", sensor=channel.label, by_n=as_shown(expected - value, 1))
    else:
        note = Message("resume_gauge_zeroed", sensor=channel.label, by_mm=as_shown(expected - value, 3))
    controller.tell("new_zero", note, "warning")
    # A force may have relaxed meanwhile, and a settling specimen has moved on by an unknown amount.
    is_settling = channel is VERTICAL and controller.step.phase in (Phase.LOADING, Phase.CONSOLIDATING)
    steers_load = channel is VERTICAL and monitor.evidence.height_steers_load
    if is_force or is_settling or is_repeated or steers_load:
        reason = Message("resume_zero_assumed", note=note)
        monitor.findings.add(Finding("doubtful", reason, affects="all" if is_force else "this"))
    else:
        monitor.findings.add(Finding("sound", note))


def _check_set_point(controller: Controller, sent_n: Sequence[float], held_n: float | None) -> None:
    """Only where no load cell shows the load itself."""
    load = controller.load.state
    if held_n is None or not sent_n or not load.least_n or NORMAL_FORCE in controller.monitor.watches:
        return
    min_n, max_n = min(*sent_n, load.least_n), max(*sent_n, load.target_n)
    if not (1 - SET_POINT_TOLERANCE) * min_n <= held_n <= (1 + SET_POINT_TOLERANCE) * max_n:
        raise _cannot_resume(
            Message("resume_set_point_lost", held_n=held_n, target_n=sent_n[-1], target=sent_n[-1])
        )


def _check_load(controller: Controller, then_n: float, now_n: float) -> None:
    load = controller.load
    max_n = max(load.state.target_n, 0.0 if load.state.applied else then_n)
    if max_n > 0 and now_n > max_n + load.allowed_loss_n(max_n):
        raise _cannot_resume(Message("resume_load_too_high", force_n=now_n, target_n=max_n))
    min_n = load.state.least_n
    if now_n < min_n - load.allowed_loss_n(min_n) and min_n > 0:
        raise _cannot_resume(Message("resume_load_lost", force_n=now_n, target_n=min_n))


def _unexplained(watch: SensorWatch, value: float) -> RigError:
    change, name = value - watch.value, next(n for n, c in SENSOR_NAMES.items() if c is watch.channel)
    if watch.channel is HORIZONTAL:
        seen = Message("resume_gauge_moved", moved_mm=change)
    elif watch.channel is VERTICAL:
        seen = Message("resume_height_changed", by_mm=-change)
    else:
        seen = watch.describe(value)
    return _cannot_resume(Message("resume_sensor_changed", seen=seen, advice=watch.advice, name=name))


def _cannot_resume(reason: Message) -> RigError:
    return RigError(Message("resume_refused", reason=reason))
