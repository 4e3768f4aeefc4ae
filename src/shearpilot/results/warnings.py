"""What an engineer should know before using the results."""

from collections.abc import Iterator

from shearpilot.messages import Message
from shearpilot.predict.reliability import doubt_about
from shearpilot.results.model import Results, StageResult
from shearpilot.results.verdicts import NONE_MEASURED, NORMAL_STRESS_UNKNOWN

NO_PEAK = Message("result_no_peak")


def with_warnings(results: Results) -> Results:
    return results.model_copy(update={"warnings": tuple(dict.fromkeys(_warnings(results)))})


def _warnings(results: Results) -> Iterator[Message]:
    for stage in results.stages:
        if not stage.left_out:
            yield from _stage_warnings(stage)
    if rising := [stage.stage for stage in results.stages if stage.has_finding(NO_PEAK)]:
        yield Message("result_still_rising", stages=rising)
    if results.has_only_predicted_peaks:
        yield NONE_MEASURED
    if any(stage.has_finding(NORMAL_STRESS_UNKNOWN) for stage in results.stages):
        yield Message("result_changing_load")
    if results.unfinished_stage:
        yield Message("result_stage_unfinished", stage=results.unfinished_stage.stage)
    for doubt in results.last_doubts or ():
        yield Message("result_last_doubt", doubt=doubt)
    if results.envelope:
        yield from results.envelope.warnings
    for residual in results.residuals:
        if not residual.steady:
            yield Message(
                "result_residual_not_steady",
                normal_kpa=residual.normal_stress_kpa,
                traverses=residual.traverses,
            )
    if results.residual_envelope:
        for warning in results.residual_envelope.warnings:
            yield Message("envelope_residual_warning", warning=warning)
    for specimen in results.specimens:
        yield from specimen.state.warnings


def _stage_warnings(stage: StageResult) -> Iterator[Message]:
    if stage.peak_shear_stress_kpa is None:
        yield Message("result_stage_without_peak", stage=stage.stage)
    elif stage.verdict == "invalid":
        yield Message("result_stage_invalid", stage=stage.stage)
    elif stage.estimate and (doubt := doubt_about(stage.estimate.flags)):
        # A verdict gives the reason already.
        yield Message("result_peak_uncertain", stage=stage.stage, reason=None if stage.verdict else doubt)
    if stage.stop_reason == "recording_ended":
        yield Message("result_recording_ended", stage=stage.stage)
