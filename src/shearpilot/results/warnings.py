"""What an engineer should know before using the results."""

from collections.abc import Iterator

from shearpilot.messages.numbers import stages_named
from shearpilot.predict.reliability import doubt_about
from shearpilot.results.model import Results
from shearpilot.results.verdicts import NONE_MEASURED, NORMAL_STRESS_UNKNOWN

NO_PEAK = "no peak: the stress was still rising where the curve ends"


def with_warnings(results: Results) -> Results:
    return results.model_copy(update={"warnings": tuple(dict.fromkeys(_warnings(results)))})


def _warnings(results: Results) -> Iterator[str]:
    for stage in (stage for stage in results.stages if not stage.left_out):
        if stage.peak_shear_stress_kpa is None:
            yield f"Stage {stage.stage} has too little curve to predict a peak, and is in no envelope."
        elif stage.verdict == "invalid":
            yield f"Stage {stage.stage} is invalid, and is in no envelope."
        elif stage.basis == "predicted" and (doubt := doubt_about(stage.flags)):
            advice = "" if stage.verdict else f": {doubt}"  # A verdict gives it already.
            yield f"Stage {stage.stage}: the predicted peak is uncertain{advice}."
        if stage.stop_reason == "recording_ended":
            yield f"Stage {stage.stage} ran out of recording."
    if rising := [stage.stage for stage in results.stages if NO_PEAK in stage.flags]:
        yield f"{stages_named(rising)}: still rising at the end, so the largest reading may be too low."
    if results.has_only_predicted_peaks:
        yield NONE_MEASURED
    if any(NORMAL_STRESS_UNKNOWN in stage.flags for stage in results.stages):
        yield (
            "Peaks were predicted while the normal stress was changing, which the method does not allow for. "
            "Compare the uncorrected envelope, whose stresses were all measured."
        )
    if results.unfinished_stage:
        yield f"Stage {results.unfinished_stage.stage} was not finished, and is in no envelope."
    for left in results.last_doubts or ():
        yield f"{left[0].upper()}{left[1:]}."
    if results.envelope:
        yield from results.envelope.warnings
    for residual in results.residuals:
        if not residual.steady:
            yield (
                f"The strength at {residual.normal_stress_kpa:.4g} kPa was not yet steady after "
                f"{residual.traverses} traverses, so the residual strength may be lower."
            )
    if results.residual_envelope:
        yield from (f"Residual: {warning}" for warning in results.residual_envelope.warnings)
    for specimen in results.specimens:
        yield from specimen.state.warnings
