"""The picture of `predict`: each curve as far as it went, and its peak."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from shearpilot.predict.estimate import NO_INTERVAL
from shearpilot.predict.unfinished import Prediction
from shearpilot.report.drawing import INK, MEASURED, PREDICTED, key, stage_colour, style_axes

MOST_IN_THE_LEGEND = 8


def prediction_figure(predictions: Sequence[Prediction]) -> Figure:
    figure = Figure(figsize=(8, 5.4), layout="constrained")
    axes = figure.subplots()
    style_axes(axes, "Shear displacement, mm", "Shear stress, kPa")
    keys = [key(_draw(axes, each, stage_colour(n)), stage_colour(n)) for n, each in enumerate(predictions, 1)]
    keys = keys[:MOST_IN_THE_LEGEND]
    if predicted := [each for each in predictions if not each.estimate.measured]:
        bars = "" if NO_INTERVAL in predicted[0].estimate.flags else ", with its 90 % intervals"
        keys.append(key(f"Predicted peak{bars}", **PREDICTED))
    axes.set_xlim(left=0)
    axes.set_ylim(bottom=min(0, *(each.curve.shear_stress_kpa.min() for each in predictions)))
    legend = figure.legend(handles=keys, loc="outside lower left", frameon=False, fontsize=9, labelcolor=INK)
    for text in legend.get_texts():
        text.set_parse_math(False)
    return figure


def _draw(axes: Axes, prediction: Prediction, colour: str) -> str:
    """Returns the curve's label."""
    curve, estimate = prediction.curve, prediction.estimate
    peak_mm, peak_kpa = estimate.peak_displacement_mm, estimate.peak_shear_stress_kpa
    axes.plot(curve.displacement_mm, curve.shear_stress_kpa, color=colour, linewidth=1.6)
    axes.plot(peak_mm, peak_kpa, color=colour, zorder=3, **(MEASURED if estimate.measured else PREDICTED))
    if not estimate.measured:
        axes.plot([prediction.stop_mm, peak_mm], [curve.shear_stress_kpa[-1], peak_kpa], ":", color=colour)
        if NO_INTERVAL not in estimate.flags:
            axes.hlines(peak_kpa, *estimate.peak_displacement_interval_mm, color=colour, alpha=0.5)
            axes.vlines(peak_mm, *estimate.peak_shear_stress_interval_kpa, color=colour, alpha=0.5)
    flags = "".join(f"; {flag}" for flag in estimate.flags if flag != NO_INTERVAL)
    return f"{curve.name:.40}: {prediction.basis} peak {peak_kpa:.1f} kPa at {peak_mm:.2f} mm{flags}"
