"""The plots of the validation report. Each test in them gave an envelope."""

from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from shearpilot.messages.units import ANGLE, ShownUnit, Units
from shearpilot.report.content import Picture
from shearpilot.report.drawing import MUTED, error_bar, key, png, stage_colour, style_axes
from shearpilot.report.pictures import WIDTH_IN
from shearpilot.results.validation.model import RIGHT_WITHIN_FRACTION, Range, WholeTest

HEIGHT_IN, DOTS_PER_INCH = 3.3, 150
SPACE_AROUND = 1.6  # times the largest error
MIN_REACH = 3.0  # degrees or kPa
_PASSED: dict[str, Any] = {"color": stage_colour(1), "marker": "o", "markersize": 4}
_DOUBTED: dict[str, Any] = {"color": stage_colour(2), "marker": "^", "markersize": 4.5, "fillstyle": "none"}


def agreement_picture(tests: Sequence[WholeTest], units: Units) -> Picture:
    figure, (angles, cohesions) = _two_plots()
    of_angle = [
        (t.reference_friction_angle_deg, t.friction_angle_error_deg or 0.0, t.friction_angle_interval_deg)
        for t in tests
    ]
    of_cohesion = [
        (t.reference_cohesion_kpa, t.cohesion_error_kpa or 0.0, t.cohesion_interval_kpa) for t in tests
    ]
    _draw_errors(angles, "φ'", ANGLE, tests, of_angle)
    _draw_errors(cohesions, "c'", units.stress, tests, of_cohesion)
    caption = "Errors of φ' and c'. Each bar is the result's 90 % interval, which held if it crosses zero."
    return Picture(png(figure, DOTS_PER_INCH), caption)


def errors_picture(tests: Sequence[WholeTest], units: Units) -> Picture:
    figure, (strengths, bounds) = _two_plots()
    strengths.axhspan(-100 * RIGHT_WITHIN_FRACTION, 100 * RIGHT_WITHIN_FRACTION, color=MUTED, alpha=0.1)
    for test in tests:
        stresses = [units.stress.convert(kpa) for kpa in test.normal_stresses_kpa]
        for axes, errors in ((strengths, test.strength_errors), (bounds, test.lower_bound_errors)):
            if errors:
                axes.plot(stresses, [100 * error for error in errors], linewidth=0.5, **_style(test))
    for axes, label in ((strengths, "Error of the strength (%)"), (bounds, "Lower bound less reference (%)")):
        style_axes(axes, units.stress.heading("Normal stress"), label)
        axes.set_xlim(left=0)
    caption = "The envelope and its lower bound against the reference. A bound held if it stays below zero."
    return Picture(png(figure, DOTS_PER_INCH), caption)


def _two_plots() -> tuple[Figure, Sequence[Axes]]:
    figure = Figure(figsize=(WIDTH_IN, HEIGHT_IN), layout="constrained")
    keys = [key("Checks passed", **_key(_PASSED)), key("Checks not passed", **_key(_DOUBTED))]
    figure.legend(handles=keys, loc="outside upper center", ncols=2, frameon=False, fontsize=8.5)
    for place in (1, 2):
        figure.add_subplot(1, 2, place).axhline(0, color=MUTED, linewidth=0.9)
    return figure, figure.axes


def _key(style: dict[str, Any]) -> dict[str, Any]:
    return {"colour" if name == "color" else name: value for name, value in style.items()}


def _style(test: WholeTest) -> dict[str, Any]:
    return _PASSED if test.verdict == "sound" else _DOUBTED


def _draw_errors(
    axes: Axes,
    name: str,
    unit: ShownUnit,
    tests: Sequence[WholeTest],
    values: Sequence[tuple[float, float, Range | None]],
) -> None:
    """`values` has each test's reference, error and interval."""
    for test, (reference, error, interval) in zip(tests, values, strict=True):
        bar = error_bar(reference + error, interval, 1 / unit.size)
        axes.errorbar(unit.convert(reference), unit.convert(error), bar, elinewidth=0.6, **_style(test))
    style_axes(axes, unit.heading(f"Reference {name}"), unit.heading(f"Error of {name}"))
    # A doubtful test's interval can be so wide that it would flatten all the rest.
    reach = unit.convert(SPACE_AROUND * max(MIN_REACH, *(abs(error) for _, error, _ in values)))
    axes.set_ylim(-reach, reach)
