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
from shearpilot.monitor.monitor import Watching
from shearpilot.monitor.watch import SensorWatch
from shearpilot.plan.commands import ResumeOptions
from shearpilot.plan.outcomes import Finding, Verdict
from shearpilot.plan.states import Phase

DRIVE_MARGIN_MM = 0.02
GAUGE_MARGIN_MM = 0.1  # the frame relaxes, and the soil creeps
SET_POINT_TOLERANCE = 0.03


@dataclass(frozen=True)
class LastSeen:
    """What the record says of the rig."""

    reading: Reading  # the last in which every sensor was believed
    targets_mm: Sequence[float]  # the last moves
    set_points_n: Sequence[float]  # the last that were sent


def take_up(
    controller: Controller, last: LastSeen, now: Reading, set_point_n: float | None, options: ResumeOptions
) -> None:
    """Carry the monitor over the gap, or raise RigError. `now` is on the test's clock."""
    monitor, step = controller.monitor, controller.step
    rezeroed, trusted = (_channels(controller, names) for names in (options.new_zero, options.trust))
    if step.watching is not Watching.EVERYTHING:
        return  # No specimen is under test, and the operator may have moved anything to mount one.
    _check_set_point(controller, last.set_points_n, set_point_n)
    then = last.reading
    drive_shift_mm = _drive_shift_mm(controller, last, now, rezeroed, trusted)
    then = replace(then, drive_position_mm=_value(controller, then, DRIVE_POSITION) + drive_shift_mm)
    evidence = monitor.gather(then, step.phase, step.stage)
    evidence.drive_mm, evidence.last_driven_s = _value(controller, then, DRIVE_POSITION), then.time_s
    if NORMAL_FORCE in monitor.watches:
        evidence.normal_n = _value(controller, then, NORMAL_FORCE)
    for channel, watch in monitor.watches.items():
        watch.start_from(_value(controller, then, channel), evidence)
        watch.was_away = True
    evidence = monitor.gather(now, step.phase, step.stage)
    evidence.drive_mm = _value(controller, now, DRIVE_POSITION)
    monitor.drive_watch.start_from(evidence.drive_mm, evidence)
    if not drive_shift_mm:
        for target_mm in last.targets_mm:
            monitor.drive_watch.expect(target_mm)
    for channel, watch in monitor.watches.items():
        if channel is DRIVE_POSITION:
            continue
        if channel in rezeroed:
            _give_new_zero(controller, watch, _value(controller, now, channel))
        value = _value(controller, now, channel)
        if channel is NORMAL_FORCE:
            _check_load(controller, _value(controller, then, channel), value)
        if not (watch.is_usual(value, evidence) or watch.is_possible(value, evidence)):
            if channel not in trusted:
                raise _unexplained(watch, value)
            reason = f"{watch.describe(value)}, and the operator resumed with it as it was"
            monitor.add(Finding("doubtful", reason, affects="all"))
            watch.start_from(value, evidence)


def _channels(controller: Controller, names: Sequence[str]) -> set[Channel]:
    for name in names:
        if SENSOR_NAMES[name] not in controller.monitor.watches:
            raise InputError(f"this rig has no {name}. Name a sensor that it has.")
    return {SENSOR_NAMES[name] for name in names}


def _value(controller: Controller, reading: Reading, channel: Channel) -> float:
    value: float = getattr(reading, channel)
    return value + controller.monitor.memory.zero_shifts.get(channel, 0.0)


def _box_moved_mm(last: LastSeen, now: Reading) -> float:
    assert now.horizontal_mm is not None and last.reading.horizontal_mm is not None
    return now.horizontal_mm - last.reading.horizontal_mm


def _drive_shift_mm(
    controller: Controller, last: LastSeen, now: Reading, rezeroed: set[Channel], trusted: set[Channel]
) -> float:
    """By how much the drive's count has been reset. The gauge must vouch for it, or else the operator."""
    rig = controller.rig
    from_mm, at_mm = (_value(controller, reading, DRIVE_POSITION) for reading in (last.reading, now))
    moves_mm = [0.0, *(target_mm - from_mm for target_mm in last.targets_mm)]

    def is_explained(move_mm: float, channel: Channel, margin_mm: float) -> bool:
        margin_mm += 3 * rig.sensors[channel].resolution
        return min(moves_mm) - margin_mm <= move_mm <= max(moves_mm) + margin_mm

    if rig.drive.kind != "counting":  # Its position starts afresh.
        shift_mm = at_mm - from_mm
        if HORIZONTAL not in rezeroed:
            shift_mm -= _run_on_mm(controller, last, now, moves_mm, DRIVE_POSITION in trusted)
        controller.gauges.recount_drive(shift_mm)
        return shift_mm
    if is_explained(at_mm - from_mm, DRIVE_POSITION, DRIVE_MARGIN_MM):
        return 0.0
    moved = f"has moved {at_mm - from_mm:+.2f} mm, beyond its last recorded command"
    if DRIVE_POSITION in trusted:
        reason = f"the drive {moved}, and the operator resumed with it there"
        controller.monitor.add(Finding("doubtful", reason, affects="all"))
        return 0.0
    is_claimed = DRIVE_POSITION in rezeroed
    if HORIZONTAL in rig.sensors and HORIZONTAL not in rezeroed:
        box_mm = _box_moved_mm(last, now)
        if not is_explained(box_mm, HORIZONTAL, GAUGE_MARGIN_MM):
            raise _refusal(
                f"the box has moved {box_mm:+.2f} mm, beyond its last recorded command. "
                "To go on from there with the results marked doubtful, trust the drive (--trust shear_drive)"
            )
        is_claimed |= abs(at_mm) <= DRIVE_MARGIN_MM
        note = "The drive has lost its count, but the gauge shows that the box has not moved"
        verdict: Verdict = "sound"
    else:
        box_mm, verdict = 0.0, "doubtful"
        note = "The drive was given a new zero, with no gauge to show that the box had not moved"
    if not is_claimed:
        raise _refusal(
            f"the drive {moved}. If only its count has changed, give it a new zero (--new-zero shear_drive)"
        )
    shift_mm = at_mm - from_mm - box_mm
    controller.gauges.recount_drive(shift_mm)
    controller.tell("new_zero", note, "warning")
    controller.monitor.add(Finding(verdict, note[0].lower() + note[1:]))
    return shift_mm


def _run_on_mm(
    controller: Controller, last: LastSeen, now: Reading, moves_mm: Sequence[float], is_trusted: bool
) -> float:
    """How far a motor with no count went after the last reading. The gauge is the only witness."""
    box_mm = _box_moved_mm(last, now)
    ahead_mm = moves_mm[-1]  # of the last move
    low_mm, high_mm = min(0.0, ahead_mm), max(0.0, ahead_mm)
    if low_mm - DRIVE_MARGIN_MM <= box_mm <= high_mm + DRIVE_MARGIN_MM:
        return min(max(box_mm, low_mm), high_mm)
    # A relay's time-out allows one more move, and a motor coasts. But a knock would look the same.
    ahead_mm += math.copysign(controller.rig.max_move_mm, ahead_mm) if ahead_mm else 0.0
    may_have_run_on = min(0.0, ahead_mm) - GAUGE_MARGIN_MM <= box_mm <= max(0.0, ahead_mm) + GAUGE_MARGIN_MM
    moved = f"the box has moved {box_mm:+.2f} mm by its gauge since the last reading"
    if not (may_have_run_on or is_trusted):
        raise _refusal(
            f"{moved}. If its motor ran on, trust the drive (--trust shear_drive), and the results will be "
            "marked doubtful. If only the gauge's zero has shifted, give it a new one "
            "(--new-zero horizontal_gauge)"
        )
    controller.monitor.add(
        Finding("doubtful", f"{moved}, and the test was resumed with it there", affects="all")
    )
    return box_mm


def _give_new_zero(controller: Controller, watch: SensorWatch, value: float) -> None:
    monitor, channel = controller.monitor, watch.channel
    expected = watch.value + (monitor.evidence.drive_mm - watch.drive_mm if channel is HORIZONTAL else 0.0)
    # A zero that keeps shifting is more likely a wrong scale.
    is_repeated = channel in monitor.memory.zero_shifts
    monitor.shift_zero(channel, expected - value)
    is_force = channel in (SHEAR_FORCE, NORMAL_FORCE)
    amount = f"{expected - value:+z.1f} N" if is_force else f"{expected - value:+z.3f} mm"
    note = f"the {channel.label} was given a new zero ({amount})"
    controller.tell("new_zero", note[0].upper() + note[1:], "warning")
    # A force may have relaxed meanwhile, and a settling specimen has moved on by an unknown amount.
    is_settling = channel is VERTICAL and controller.step.phase in (Phase.LOADING, Phase.CONSOLIDATING)
    if (
        is_force
        or is_settling
        or is_repeated
        or (channel is VERTICAL and monitor.evidence.height_steers_load)
    ):
        reason = f"{note}, which assumes that it had not really changed"
        monitor.add(Finding("doubtful", reason, affects="all" if is_force else "this"))
    else:
        monitor.add(Finding("sound", note))


def _check_set_point(controller: Controller, sent_n: Sequence[float], held_n: float | None) -> None:
    """Only where no load cell shows the load itself."""
    load = controller.load.memory
    if held_n is None or not sent_n or not load.least_n or NORMAL_FORCE in controller.monitor.watches:
        return
    least_n, most_n = min(*sent_n, load.least_n), max(*sent_n, load.target_n)
    if not (1 - SET_POINT_TOLERANCE) * least_n <= held_n <= (1 + SET_POINT_TOLERANCE) * most_n:
        raise _refusal(
            f"the rig has lost its normal load: it is set to {held_n:.0f} N instead of {sent_n[-1]:.0f} N. "
            f"Set it to that again (`shearpilot jog --normal-force {sent_n[-1]:.0f}`)"
        )


def _check_load(controller: Controller, then_n: float, now_n: float) -> None:
    load = controller.load
    most_n = max(load.memory.target_n, 0.0 if load.memory.applied else then_n)
    if most_n > 0 and now_n > most_n + load.allowed_loss_n(most_n):
        raise _refusal(f"the normal load is {now_n:.0f} N instead of {most_n:.0f} N")
    least_n = load.memory.least_n
    if now_n < least_n - load.allowed_loss_n(least_n) and least_n > 0:
        raise _refusal(f"the rig has lost its normal load: {now_n:.0f} N instead of {least_n:.0f} N")


def _unexplained(watch: SensorWatch, value: float) -> RigError:
    change, name = value - watch.value, next(n for n, c in SENSOR_NAMES.items() if c is watch.channel)
    seen = {
        HORIZONTAL: f"the box has moved {change:+.2f} mm by its gauge, beyond its last recorded command",
        VERTICAL: f"the specimen's height has changed by {-change:+.2f} mm by its gauge",
    }.get(watch.channel, watch.describe(value))
    return _refusal(
        f"{seen}. {watch.advice}. If only its zero has shifted, give it a new zero (--new-zero {name}). "
        f"If the change is real, trust it (--trust {name}), and the results will be marked doubtful"
    )


def _refusal(finding: str) -> RigError:
    return RigError(
        f"cannot resume: {finding}. Nothing was moved. "
        "All that was recorded is safe, and `shearpilot report` gives any finished stage."
    )
