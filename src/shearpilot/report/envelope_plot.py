"""Shear stress against normal stress at equal scales, with the envelopes."""

from collections.abc import Iterator
from typing import Any

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from shearpilot.messages.labels import label
from shearpilot.messages.units import Units
from shearpilot.report import drawing
from shearpilot.report.drawing import (
    ALERT,
    INK,
    MEASURED,
    MUTED,
    PREDICTED,
    RECORDED,
    RESIDUAL,
    RESIDUAL_COLOUR,
    STOP,
    error_bar,
    stage_colour,
)
from shearpilot.report.wording import strength
from shearpilot.results.model import Results
from shearpilot.soil.envelope import Envelope


def draw_envelopes(
    axes: Axes, results: Results, units: Units, min_top: float = 0, legend_size: float = 8.5
) -> None:
    """The axes keep their place on the figure: their limits give way to make the scales equal."""
    scale = 1 / units.stress.size
    drawing.style_axes(
        axes,
        units.stress.heading(label("normal_stress_sigma")),
        units.stress.heading(label("shear_stress_tau")),
    )
    _draw_points(axes, results, scale)
    if not axes.lines:
        drawing.say_empty(axes, label("no_peak"))
        return
    shape = axes.bbox.height / axes.bbox.width
    reach_kpa = max(axes.dataLim.x1 / scale, 1)
    top = max(axes.dataLim.y1 * 1.08, reach_kpa * scale * 1.08 * shape, min_top)
    axes.set(xlim=(0, top / shape), ylim=(0, top))

    keys = []
    for name, envelope, style in _lines(results):
        if envelope:
            keys.append(Line2D([], [], label=f"{name}\n{strength(envelope, units)}", **style))
            if style["lw"]:
                drawing.draw_line(axes, envelope, reach_kpa * 1.06, scale, zorder=1.9, **style)
    if bound := results.lower_bound_envelope:  # It holds only over the tested range.
        ends_kpa = bound.normal_stress_range_kpa
        across, up = [kpa * scale for kpa in ends_kpa], [bound.strength_kpa(kpa) * scale for kpa in ends_kpa]
        keys[1:1] = axes.plot(across, up, color=INK, lw=1.1, ls=":", zorder=1.9, label=label("lower_bound"))
    if keys:
        axes.legend(
            handles=keys,
            fontsize=legend_size,
            labelcolor=INK,
            labelspacing=0.5,
            handlelength=1.5,
            frameon=False,
        )
    else:
        axes.text(0.04, 0.94, label("one_normal_stress"), transform=axes.transAxes, color=MUTED, size=9)


def _lines(results: Results) -> Iterator[tuple[str, Envelope | None, dict[str, Any]]]:
    """One with no width is only named in the legend."""
    name = label("with_predicted_peaks") if results.predicted_stages else label("peak")
    yield name, results.envelope, {"color": INK, "lw": 1.8}
    if results.predicted_stages:
        dashed = {"color": MUTED, "lw": 1.1, "ls": "--"}
        yield label("uncorrected"), results.uncorrected_envelope, dashed
        yield label("recorded_peaks"), results.recorded_envelope, {"color": INK, "lw": 0} | RECORDED
    yield label("residual"), results.residual_envelope, {"color": RESIDUAL_COLOUR, "lw": 1.5, "ls": "-."}


def _draw_points(axes: Axes, results: Results, scale: float) -> None:
    for stage in results.stages:
        if (peak_kpa := stage.peak_shear_stress_kpa) is None:
            continue
        colour, place = stage_colour(stage.stage), (stage.normal_stress_at_peak_kpa * scale, peak_kpa * scale)
        if not stage.is_usable:
            axes.plot(*place, "x", color=ALERT, ms=8, mew=2, zorder=5)
            why = "replaced" if stage.replaced_by_stage else "left_out" if stage.left_out else "invalid"
            axes.annotate(
                label("stage_unused", stage=stage.stage, why=why),
                place,
                (0, -14),
                textcoords="offset points",
                ha="right" if stage is results.stages[-1] else "left",
                color=ALERT,
                size=8,
            )
            continue
        if stage.basis == "measured":
            axes.plot(*place, color=colour, zorder=5, **MEASURED)
            continue
        stop = (stage.normal_stress_at_largest_kpa * scale, stage.largest_shear_stress_kpa * scale)
        axes.plot(*stop, color=colour, zorder=4, **STOP)
        up = error_bar(peak_kpa, stage.peak_shear_stress_interval_kpa, scale)
        axes.errorbar(*place, yerr=up, color=colour, capsize=3, elinewidth=1.2, zorder=5, **PREDICTED)
        if recorded := stage.recorded_peak:
            place = (stage.normal_stress_kpa * scale, recorded.shear_stress_kpa * scale)
            axes.plot(*place, color=INK, zorder=6, **RECORDED)
    for residual in results.residuals:
        place = (residual.normal_stress_kpa * scale, residual.shear_stress_kpa * scale)
        axes.plot(*place, color=RESIDUAL_COLOUR, zorder=4, **RESIDUAL)
