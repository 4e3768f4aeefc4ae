"""When a stage stops, and where it is expected to."""

from shearpilot.control.actions import Situation
from shearpilot.plan.shear import Stage
from shearpilot.predict.estimate import Advice
from shearpilot.predict.stage import StageAdvisor

END_OF_TRAVEL_MM = 0.01
MIN_RECORDING_MM = 0.01
PEAK_DROP_AT = 1.6  # of the peak displacement, as a guess for the time remaining


def stop_reason(
    stage: Stage, now: Situation, advisor: StageAdvisor, advice: Advice, is_last: bool
) -> str | None:
    """A StageOutcome's `stop_reason`, or None to go on."""
    if now.displacement_mm >= stage.limit_mm:
        return "failure_limit"
    if is_last and now.room_ahead_mm < END_OF_TRAVEL_MM:
        return "travel_limit"
    if stage.ends_by_prediction and advice.stop and advice.reason:
        return advice.reason
    if stage.end == "displacement" and now.displacement_mm >= (stage.end_displacement_mm or 0):
        return "fixed_displacement"
    if stage.end == "peak_drop" and advisor.peak_passed(stage.peak_drop):
        return "peak_passed"
    if now.recording_ended and now.displacement_mm > MIN_RECORDING_MM:
        return "recording_ended"
    return None


def planned_stop_mm(stage: Stage, advice: Advice) -> float | None:
    """Where the stage is due to end, if that can be said yet."""
    if stage.ends_by_prediction:
        return advice.planned_stop_mm
    if stage.end == "displacement":
        return stage.end_displacement_mm
    return stage.limit_mm


def expected_stop_mm(stage: Stage, now: Situation, advice: Advice, expected_peak_mm: float) -> float:
    """For the forecast. The first fits say little, so they count by how near their stop the box has come."""
    if stage.end in ("displacement", "limit"):
        return planned_stop_mm(stage, advice) or stage.limit_mm
    fraction = now.target_override or stage.latest_mobilization
    if stage.end == "peak_drop":
        fraction = PEAK_DROP_AT
    stop_mm = fraction * expected_peak_mm
    if advice.estimate:
        fitted_mm = fraction * advice.estimate.peak_displacement_mm
        if stage.ends_by_prediction:
            fitted_mm = advice.planned_stop_mm or fitted_mm
        stop_mm += (fitted_mm - stop_mm) * min(1.0, max(0.0, now.displacement_mm) / fitted_mm) ** 2
        if stage.end == "peak_drop":
            stop_mm = max(stop_mm, 1.05 * now.displacement_mm)
    return min(stop_mm, stage.limit_mm)
