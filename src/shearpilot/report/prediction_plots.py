"""The pictures of `predict` and `evaluate`."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from shearpilot.messages.units import SI
from shearpilot.predict.estimate import NO_INTERVAL
from shearpilot.predict.evaluation.closed_loop import GOOD_ERROR, Trial
from shearpilot.predict.evaluation.study import (
    CUTS_PERCENT,
    ERRORS_PERCENT,
    Findings,
    errors_at_cuts,
    fractions_over,
)
from shearpilot.predict.published import expected_a, expected_b
from shearpilot.predict.unfinished import CurvePrediction
from shearpilot.report.drawing import GRID, INK, MEASURED, MUTED, PREDICTED, key, stage_colour, style_axes

MAX_IN_THE_LEGEND = 8
CUT_LABEL = "Cut, % of the true peak displacement"
ERROR_LABEL = "Error of the predicted peak, %"


def prediction_figure(predictions: Sequence[CurvePrediction]) -> Figure:
    figure = Figure(figsize=(8, 5.4), layout="constrained")
    axes = figure.subplots()
    style_axes(axes, "Shear displacement, mm", "Shear stress, kPa")
    keys = [key(_draw(axes, each, stage_colour(n)), stage_colour(n)) for n, each in enumerate(predictions, 1)]
    keys = keys[:MAX_IN_THE_LEGEND]
    if predicted := [each for each in predictions if not each.estimate.measured]:
        bars = "" if NO_INTERVAL in predicted[0].estimate.flags else ", with its 90 % intervals"
        keys.append(key(f"Predicted peak{bars}", **PREDICTED))
    axes.set_xlim(left=0)
    axes.set_ylim(bottom=min(0, *(each.curve.shear_stress_kpa.min() for each in predictions)))
    legend = figure.legend(handles=keys, loc="outside lower left", frameon=False, fontsize=9, labelcolor=INK)
    for text in legend.get_texts():
        text.set_parse_math(False)
    return figure


def _draw(axes: Axes, prediction: CurvePrediction, colour: str) -> str:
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
    peak = f"{SI.stress.text(peak_kpa)} at {SI.length.text(peak_mm)}"
    return f"{curve.name:.40}: {prediction.basis} peak {peak}{flags}"


def evaluation_figure(findings: Sequence[Findings], trial: Trial) -> Figure:
    figure = Figure(figsize=(11, 8), layout="constrained")
    stops, fractions, errors, hyperbolas = figure.subplots(2, 2).ravel()
    _draw_stops(stops, findings, trial)
    _draw_fractions(fractions, findings)
    _draw_errors(errors, findings)
    _draw_hyperbolas(hyperbolas, findings)
    for axes in (stops, fractions, hyperbolas):
        axes.legend(fontsize=8.5, labelcolor=INK, edgecolor=GRID)
    return figure


def _title(axes: Axes, title: str, x_label: str, y_label: str) -> None:
    style_axes(axes, x_label, y_label)
    axes.set_title(title, loc="left", fontsize=10.5, color=INK)


def _draw_stops(axes: Axes, findings: Sequence[Findings], trial: Trial) -> None:
    _title(axes, f"Closed loop, {trial.method} method", "Stop, % of the true peak displacement", ERROR_LABEL)
    good = (0, -100 * GOOD_ERROR), 100 * trial.latest_good_stop, 200 * GOOD_ERROR
    axes.add_patch(Rectangle(*good, color=stage_colour(3), alpha=0.15, linewidth=0, label="Good stage"))
    every = [stop for each in findings for stop in (each.cold, each.hinted) if stop]
    groups = (
        ("Cold", "o", stage_colour(1), [each.cold for each in findings if not each.test.brittle]),
        ("Hinted", "^", stage_colour(2), [e.hinted for e in findings if e.hinted and not e.test.brittle]),
        ("Brittle", "x", MUTED, [stop for stop in every if stop.test.brittle]),
    )
    for label, marker, colour, stops in groups:
        if stops:
            points = 100 * np.array([(stop.mobilization, stop.error) for stop in stops])
            axes.plot(*points.T, marker, color=colour, markersize=4.5, alpha=0.8, label=label)
    axes.set_xlim(left=0)


def _draw_fractions(axes: Axes, findings: Sequence[Findings]) -> None:
    _title(axes, "Curves cut early: how many are off", CUT_LABEL, "Fraction of tests, %")
    table = fractions_over(findings)
    for number, percent in enumerate(ERRORS_PERCENT, 1):
        fractions = [100 * table[cut][percent] for cut in CUTS_PERCENT]
        axes.plot(
            CUTS_PERCENT,
            fractions,
            "o-",
            color=stage_colour(number),
            markersize=4,
            label=f"Error over {percent} %",
        )
    axes.set_ylim(bottom=0)


def _draw_errors(axes: Axes, findings: Sequence[Findings]) -> None:
    _title(axes, "Curves cut early: the spread of the errors", CUT_LABEL, ERROR_LABEL)
    errors = [100 * np.array(at_cut) for at_cut in errors_at_cuts(findings).values()]
    axes.axhline(0, color=MUTED, linewidth=0.8)
    axes.boxplot(errors, positions=CUTS_PERCENT, widths=3, flierprops={"markersize": 3})
    axes.set_xlim(CUTS_PERCENT[0] - 3, CUTS_PERCENT[-1] + 3)


def _draw_hyperbolas(axes: Axes, findings: Sequence[Findings]) -> None:
    _title(axes, "Normalized hyperbolas", "Normalized secant modulus E50", "a and b")
    fits = [each.hyperbola for each in findings if each.hyperbola and not each.test.brittle]
    moduli = np.geomspace(1, max([20.0, *(fit.e50 for fit in fits)]), 200)
    published_a = expected_a(moduli)
    for number, (name, published) in enumerate((("a", published_a), ("b", expected_b(published_a))), 1):
        values, colour = [getattr(fit, name) for fit in fits], stage_colour(number)
        axes.semilogx(
            [fit.e50 for fit in fits], values, "o", color=colour, markersize=4, label=f"{name}, fitted"
        )
        axes.semilogx(moduli, published, color=colour, linewidth=1, label=f"{name}, published")
