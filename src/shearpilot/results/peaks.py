"""The stages' peaks taken together: which of them count, their joint estimate, and the line through them."""

import math
from collections.abc import Sequence

from shearpilot.core.errors import NoAnswerError
from shearpilot.predict.joint import Peak, joint_peaks
from shearpilot.results.model import StageResult
from shearpilot.soil.envelope import SAME_STRESS_WITHIN, fit_line
from shearpilot.soil.line_fit import LineFit


def final_peak(stage: StageResult) -> Peak:
    """Of a usable stage: what the envelope uses."""
    assert stage.peak_shear_stress_kpa is not None
    return Peak(
        stage.normal_stress_at_peak_kpa,
        stage.peak_shear_stress_kpa,
        stage.peak_shear_stress_interval_kpa,
        stage.largest_shear_stress_kpa,
    )


def own_peak(stage: StageResult) -> Peak:
    """Of a usable stage: what its curve gave, before the joint estimate."""
    if (estimate := stage.estimate) is None or not estimate.has_interval:
        return final_peak(stage)
    return final_peak(stage)._replace(
        shear_stress_kpa=estimate.peak_shear_stress_kpa, interval_kpa=estimate.peak_shear_stress_interval_kpa
    )


def line_through(peaks: Sequence[Peak], through_origin: bool = False) -> LineFit | None:
    try:
        return fit_line(
            # A gauge can read just below zero where a loose soil has shed all its normal stress.
            [max(peak.normal_stress_kpa, 0) for peak in peaks],
            [peak.shear_stress_kpa for peak in peaks],
            [peak.interval_kpa for peak in peaks],
            through_origin,
        )
    except NoAnswerError:
        return None


def with_joint_peaks(stages: Sequence[StageResult]) -> list[StageResult]:
    """It starts from each stage's own estimate, so it can be done again when the stages have changed."""
    usable = [stage for stage in stages if stage.is_usable]
    peaks = {stage.stage: own_peak(stage) for stage in usable}
    trusted = [stage.stage for stage in usable if _can_inform_others(stage)]
    peaks |= zip(trusted, joint_peaks([peaks[number] for number in trusted]), strict=True)
    return [_with_peak(stage, peaks[stage.stage]) if stage.is_usable else stage for stage in stages]


def _can_inform_others(stage: StageResult) -> bool:
    """Not a peak that a sensor has put in doubt, or one whose error is unknown."""
    is_doubted = any(each.verdict != "sound" and each.source == "sensor" for each in stage.findings)
    return not is_doubted and not stage.has_unknown_error


def _with_peak(stage: StageResult, peak: Peak) -> StageResult:
    changes = {
        "peak_shear_stress_kpa": peak.shear_stress_kpa,
        "peak_shear_stress_interval_kpa": peak.interval_kpa,
    }
    return stage.model_copy(update=changes)


def with_predictions_replaced(sources: Sequence[Sequence[StageResult]]) -> list[StageResult]:
    """The stages of a test's sources. A peak that another source has measured needs no predicting."""
    stages = []
    for own in sources:
        others = [stage for source in sources if source is not own for stage in source]
        for stage in own:
            if measured := next((other for other in others if _replaces(other, stage)), None):
                stages.append(
                    stage.model_copy(update={"left_out": True, "replaced_by_stage": measured.stage})
                )
            else:
                stages.append(stage)
    return stages


def _replaces(other: StageResult, stage: StageResult) -> bool:
    return (
        stage.basis == "predicted"
        and not stage.left_out
        and other.basis == "measured"
        and other.is_usable
        and other.verdict != "doubtful"
        and math.isclose(other.normal_stress_kpa, stage.normal_stress_kpa, rel_tol=SAME_STRESS_WITHIN)
    )
