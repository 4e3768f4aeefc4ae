from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from shearpilot.cli.curve_options import with_curve_options
from shearpilot.cli.options import (
    ExpectedPeak,
    FailureLimit,
    Method,
    PlotFile,
    PriorFile,
    failure_limit_mm,
)
from shearpilot.cli.output import JsonFlag, curves_document, note, print_json, print_lines, warn
from shearpilot.importers.options import ReadOptions
from shearpilot.messages import Message
from shearpilot.messages.units import FRACTION, SI

if TYPE_CHECKING:
    from shearpilot.predict.unfinished import CurvePrediction


@with_curve_options
def command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A curve that was stopped before its peak.")],
    expected_peak_displacement: ExpectedPeak = None,
    failure_limit: FailureLimit = None,
    method: Method = "robust",
    prior: PriorFile = None,
    plot: PlotFile = None,
    as_json: JsonFlag = False,
    *,
    options: ReadOptions,
) -> None:
    """Predict the peak of a test that was stopped early, on any machine.

    The normal stress and the expected peak displacement both make it more accurate.

    \b
    Example:
      shearpilot predict stage-1.csv --normal-stress 100 --plot peak.png
    """
    from shearpilot.importers.plans import load_prior
    from shearpilot.importers.reader import read_file
    from shearpilot.predict.unfinished import predict_peak

    soil_prior = load_prior(prior) if prior else None
    imported = read_file(file, options)
    warn(imported.warnings, file)
    limit_mm = failure_limit_mm(failure_limit, [imported.box], imported.curves)
    predictions = [
        predict_peak(curve, limit_mm, method, expected_peak_displacement, soil_prior)
        for curve in imported.curves
    ]
    if not (failure_limit or imported.box):
        predictions = [_with_the_limit_assumed(each) for each in predictions]
    if plot:
        from shearpilot.report.prediction_plots import prediction_figure
        from shearpilot.report.saving import save_plot

        save_plot(prediction_figure(predictions), plot, [file])
    if any(each.curve.normal_stress_kpa is None and not each.estimate.measured for each in predictions):
        note(Message("cli_no_normal_stress"))
    if as_json:
        print_json(curves_document([_document(each) for each in predictions]))
    else:
        print_lines("\n\n".join("\n".join(_lines(each)) for each in predictions))


def _with_the_limit_assumed(prediction: "CurvePrediction") -> "CurvePrediction":
    from shearpilot.predict.estimate import LIMIT_ASSUMED

    if not (estimate := prediction.estimate).is_at_the_limit:
        return prediction
    return replace(
        prediction, estimate=replace(estimate, flags=(*estimate.flags, LIMIT_ASSUMED), reliable=False)
    )


def _document(prediction: "CurvePrediction") -> dict[str, object]:
    return prediction.estimate.document() | {
        "name": prediction.curve.name,
        "basis": prediction.basis,
        "method": prediction.method,
        "normal_stress_kpa": prediction.curve.normal_stress_kpa,
        "stop_displacement_mm": prediction.stop_mm,
        "failure_limit_mm": prediction.failure_limit_mm,
    }


def _lines(prediction: "CurvePrediction") -> Iterator[str]:
    from shearpilot.predict.estimate import doubt_about

    estimate, curve = prediction.estimate, prediction.curve
    stress = SI.stress.text(estimate.peak_shear_stress_kpa)
    displacement = SI.length.text(estimate.peak_displacement_mm)
    ending = f"ends at {SI.length.text(prediction.stop_mm)} and {SI.stress.text(curve.shear_stress_kpa[-1])}"
    if estimate.has_interval and not estimate.measured:
        stress += f" (90 %: {SI.stress.range(estimate.peak_shear_stress_interval_kpa)})"
        displacement += f" (90 %: {SI.length.range(estimate.peak_displacement_interval_mm)})"
    if not estimate.measured:
        mobilization = prediction.stop_mm / estimate.peak_displacement_mm
        ending += f", {FRACTION.text(mobilization)} of the way to the predicted peak"
    yield f"{curve.name}: {ending}"
    yield f"  {prediction.basis.capitalize()} peak: {stress} at {displacement}"
    doubt = None if estimate.measured else doubt_about(estimate.flags)
    remarks = [Message("cli_flag_meaning", flag=f, which=f.code) for f in estimate.flags if f != doubt]
    if not estimate.measured:
        remarks.append(Message("cli_not_reliable", doubt=doubt) if doubt else Message("cli_reliable"))
    yield from (f"  {Message('text_sentence', message=remark)}" for remark in remarks)
