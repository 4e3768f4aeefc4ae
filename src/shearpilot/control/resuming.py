"""Whether a rig is still as its record left it."""

from collections.abc import Sequence

from shearpilot.control.controller import Controller
from shearpilot.control.states import Phase
from shearpilot.core.errors import RigError
from shearpilot.core.signals import Channel, Reading

DRIVE_MARGIN_MM = 0.02
HEIGHT_MARGIN_OF_BOX = 0.005
GAUGE_MARGIN_MM = 0.1  # the frame relaxes, and the soil creeps


def check_unmoved(
    controller: Controller, then: Reading, targets_mm: Sequence[float], now: Reading
) -> str | None:
    """Raise RigError if the rig has moved or lost its load. `targets_mm` are the last recorded moves.

    Returns a note if the drive lost its count in a power cut and the gauge shows that it has not moved.
    """
    if controller.step.phase is Phase.PREPARING and not controller.memory.load.target_n:
        return None  # No specimen is under test, and the operator may have moved anything to mount one.
    _check_load(controller, then, now)
    _check_height(controller, then, now)
    if then.drive_position_mm is None or now.drive_position_mm is None:
        raise _refusal("the drive's position is not known")
    rig = controller.machine.rig
    moves_mm = [0.0, *(target_mm - then.drive_position_mm for target_mm in targets_mm)]

    def is_explained(move_mm: float, channel: Channel, margin_mm: float) -> bool:
        margin_mm += 3 * rig.sensors[channel].resolution
        return min(moves_mm) - margin_mm <= move_mm <= max(moves_mm) + margin_mm

    gauge_move_mm = None
    if then.horizontal_mm is not None and now.horizontal_mm is not None:
        gauge_move_mm = now.horizontal_mm - then.horizontal_mm
        if not is_explained(gauge_move_mm, Channel.HORIZONTAL, GAUGE_MARGIN_MM):
            raise _refusal(f"the box has moved {gauge_move_mm:+.2f} mm, beyond its last recorded command")
    drive_move_mm = now.drive_position_mm - then.drive_position_mm
    if is_explained(drive_move_mm, Channel.DRIVE_POSITION, DRIVE_MARGIN_MM):
        return None
    if gauge_move_mm is None or abs(now.drive_position_mm) > DRIVE_MARGIN_MM:
        raise _refusal(f"the drive has moved {drive_move_mm:+.2f} mm, beyond its last recorded command")
    controller.memory.datum.drive_shift_mm += drive_move_mm - gauge_move_mm
    return "The drive has lost its count, but the gauge shows that the box has not moved"


def _check_load(controller: Controller, then: Reading, now: Reading) -> None:
    load = controller.machine.load
    if now.normal_force_n is None:
        return
    most_n = max(load.memory.target_n, 0.0 if load.memory.applied else then.normal_force_n or 0.0)
    if most_n > 0 and now.normal_force_n > most_n + load.allowed_loss_n(most_n):
        raise _refusal(f"the normal load is {now.normal_force_n:.0f} N instead of {most_n:.0f} N")
    least_n = load.memory.least_n
    if now.normal_force_n < least_n - load.allowed_loss_n(least_n) and least_n > 0:
        raise _refusal(
            f"the rig has lost its normal load: {now.normal_force_n:.0f} N instead of {least_n:.0f} N"
        )


def _check_height(controller: Controller, then: Reading, now: Reading) -> None:
    is_settling = controller.step.phase in (Phase.PREPARING, Phase.LOADING, Phase.CONSOLIDATING)
    if not is_settling and then.vertical_mm is not None and now.vertical_mm is not None:
        change_mm = now.vertical_mm - then.vertical_mm
        if abs(change_mm) > HEIGHT_MARGIN_OF_BOX * controller.machine.plan.box.size_mm:
            raise _refusal(f"the specimen's height has changed by {-change_mm:+.2f} mm")


def _refusal(finding: str) -> RigError:
    return RigError(
        f"cannot resume: {finding}. Nothing was moved. "
        "The finished stages are safe: `shearpilot report` gives them."
    )
