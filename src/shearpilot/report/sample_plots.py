"""The picture of `envelope` for AGS files: a panel for each sample."""

import math
import textwrap
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from shearpilot.core.errors import InputError
from shearpilot.messages.units import SI
from shearpilot.report.analysis_plots import draw_strengths
from shearpilot.report.drawing import (
    INK,
    MEASURED,
    MUTED,
    PREDICTED,
    RESIDUAL,
    RESIDUAL_COLOUR,
    draw_line,
    key,
    stage_colour,
    style_axes,
)
from shearpilot.report.wording import strength
from shearpilot.soil.samples import SampleStudy

MAX_PANELS = 36


def samples_figure(studies: Sequence[SampleStudy]) -> Figure:
    shown = [each for each in studies if each.sample.peaks or each.sample.residuals]
    if not shown:
        raise InputError("--plot: no sample has a stage with a strength, so there is nothing to draw.")
    if len(shown) > MAX_PANELS:
        raise InputError(f"--plot draws up to {MAX_PANELS} samples, not {len(shown)}. Pick with --sample.")
    columns = len(shown) if len(shown) <= 3 else math.ceil(math.sqrt(len(shown)))
    rows = math.ceil(len(shown) / columns)
    figure = Figure(figsize=(max(4.4 * columns, 7), 3.8 * rows + 0.5), layout="constrained")
    for place, each in enumerate(shown, 1):
        _draw_sample(figure.add_subplot(rows, columns, place), each)
    bases = {point.basis for each in shown for point in each.sample.peaks}
    keys = (
        ("measured" in bases, key("Measured peak", stage_colour(1), **MEASURED)),
        ("predicted" in bases, key("Predicted peak, 90 % interval", stage_colour(1), **PREDICTED)),
        (any(each.sample.residuals for each in shown), key("Residual strength", RESIDUAL_COLOUR, **RESIDUAL)),
        (any(map(_lab_lines, shown)), key("The lab's envelope", MUTED, linestyle=":")),
    )
    handles = [handle for is_used, handle in keys if is_used]
    figure.legend(handles=handles, loc="outside lower center", ncols=4, frameon=False, fontsize=9)
    return figure


def _draw_sample(axes: Axes, each: SampleStudy) -> None:
    style_axes(axes, "Normal stress σₙ (kPa)", "Shear stress τ (kPa)")
    title = textwrap.shorten(each.sample.label, 50, placeholder="…")
    axes.set_title(title, color=INK, fontsize=10, loc="left", parse_math=False)
    draw_strengths(axes, each.sample.peaks, each.sample.residuals, each.study.checks if each.study else ())
    right_kpa = 1.1 * max(axes.dataLim.x1, axes.dataLim.y1 / 0.6, 1)
    ends_kpa, lines = (0, right_kpa), []
    is_predicted = any(point.basis == "predicted" for point in each.sample.peaks)
    for name, envelope, colour, style in (
        ("With predicted peaks" if is_predicted else "Peak", each.study and each.study.envelope, INK, "-"),
        ("Residual", each.residual_envelope, RESIDUAL_COLOUR, "-."),
    ):
        if envelope:
            label = f"{name}: {strength(envelope, SI)}"
            lines += draw_line(axes, envelope, right_kpa, ls=style, color=colour, label=label)
    for cohesion_kpa, slope in _lab_lines(each):
        axes.plot(ends_kpa, [cohesion_kpa + slope * end for end in ends_kpa], ":", color=MUTED, zorder=1)
    axes.set(xlim=ends_kpa, ylim=(0, 0.8 * right_kpa), aspect="equal")
    if lines:
        axes.legend(handles=lines, loc="upper left", fontsize=8.5, edgecolor="none", framealpha=0.85)


def _lab_lines(each: SampleStudy) -> list[tuple[float, float]]:
    return [
        (lab.cohesion_kpa or 0.0, math.tan(math.radians(lab.friction_angle_deg)))
        for lab in (*each.sample.lab_envelopes, *each.sample.lab_residual_envelopes)
        if lab.friction_angle_deg is not None
    ]
