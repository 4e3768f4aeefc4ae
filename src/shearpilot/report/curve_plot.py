"""Shear stress against displacement, with each stage's stop and peak."""

from collections.abc import Mapping
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from shearpilot.messages.labels import label, word
from shearpilot.messages.units import Units
from shearpilot.report import drawing
from shearpilot.report.drawing import (
    INK,
    MEASURED,
    MUTED,
    PREDICTED,
    RECORDED,
    STOP,
    error_bar,
    key,
    stage_colour,
)
from shearpilot.results.model import Results, StageResult
from shearpilot.soil.curve import Curve

LABEL_HEIGHT_IN = 0.42


def draw_curves(axes: Axes, results: Results, curves: Mapping[int, Curve], units: Units) -> None:
    x, y = 1 / units.length.size, 1 / units.stress.size
    drawing.style_axes(
        axes,
        units.length.heading(label("shear_displacement")),
        units.stress.heading(label("shear_stress_tau")),
    )
    for number, curve in curves.items():
        axes.plot(curve.displacement_mm * x, curve.shear_stress_kpa * y, color=stage_colour(number), lw=1.9)
    for stage in results.stages:
        _draw_peak(axes, stage, curves.get(stage.stage), x, y)
    if not curves:
        drawing.say_empty(axes, label("nothing_sheared"))
        return
    axes.axhline(0, color=MUTED, lw=0.6, zorder=1)
    reach = axes.dataLim
    axes.set_xlim(0, max(reach.x1 * 1.03, 0.01 * x))
    axes.set_ylim(reach.y0 * 1.1 if reach.y0 < -0.03 * reach.y1 else 0, max(reach.y1 * 1.08, y))


def curve_keys(results: Results) -> list[Line2D]:
    keys = [key(label("measured_curve"), linewidth=1.9)]
    if any(stage.basis == "predicted" for stage in results.stages):
        keys.append(key(label("stopped_early"), **STOP))
    if results.predicted_stages:
        keys.append(key(label("predicted_peak"), MUTED, **PREDICTED | {"linestyle": "-", "linewidth": 1.1}))
    if any(stage.basis == "measured" for stage in results.stages):
        keys.append(key(label("measured_peak"), **MEASURED))
    if any(stage.recorded_peak for stage in results.predicted_stages):
        keys.append(key(label("hidden_peak"), INK, **RECORDED))
    return keys


def label_stages(axes: Axes, results: Results, curves: Mapping[int, Curve], units: Units) -> None:
    """Name each curve beside the axes, at the height of its peak. Call it once the limits are final."""
    stages = {stage.stage: stage for stage in results.stages}
    low, high = axes.get_ylim()
    labels = []
    for number, curve in curves.items():
        stage = stages.get(number)
        peak_kpa = stage.peak_shear_stress_kpa if stage else None
        height = ((peak_kpa or curve.peak_shear_stress_kpa) / units.stress.size - low) / (high - low)
        if stage and peak_kpa is not None:
            finding = f"{units.stress.text(peak_kpa)} {word(stage.basis)}"
        else:
            finding = label("too_little_curve") if stage else label("not_finished")
        labels.append((height, number, f"σₙ = {units.stress.text(curve.normal_stress_kpa)}", finding))
    labels.sort()
    gap = LABEL_HEIGHT_IN / (axes.bbox.height / axes.figure.dpi)
    is_crowded = gap * len(labels) > 1
    heights = _kept_apart([height for height, *_ in labels], min(gap, 1 / max(len(labels), 1)))
    for height, (_, number, stress, finding) in zip(heights, labels, strict=True):
        write = partial(
            axes.text, 1.025, transform=axes.transAxes, size=8.5 * min(1, 2.4 / gap / len(labels))
        )
        write(height, f"{number}: {stress}", va="bottom", color=stage_colour(number), weight="bold")
        if not is_crowded:
            write(height - gap / 12, finding, va="top", color=MUTED)


def _draw_peak(axes: Axes, stage: StageResult, curve: Curve | None, x: float, y: float) -> None:
    colour = stage_colour(stage.stage)
    peak_mm, peak_kpa = stage.peak_displacement_mm, stage.peak_shear_stress_kpa
    stop_mm, stop_kpa = stage.stop_displacement_mm, stage.largest_shear_stress_kpa
    if curve is not None:
        stop_kpa = float(curve.shear_stress_kpa[np.abs(curve.displacement_mm - stop_mm).argmin()])
    if stage.basis == "predicted":
        axes.plot(stop_mm * x, stop_kpa * y, color=colour, zorder=4, **STOP)
    if peak_mm is None or peak_kpa is None:
        return
    if stage.basis == "measured":
        axes.plot(peak_mm * x, peak_kpa * y, color=colour, zorder=5, **MEASURED)
        return
    # Only a guide for the eye, from the stop to its peak.
    way = np.linspace(0, 1, 30)
    rise_kpa = stop_kpa + (peak_kpa - stop_kpa) * (1 - (1 - way) ** 2)
    axes.plot((stop_mm + (peak_mm - stop_mm) * way) * x, rise_kpa * y, color=colour, lw=1.3, ls=(0, (1, 1.6)))
    along = error_bar(peak_mm, stage.peak_displacement_interval_mm, x)
    up = error_bar(peak_kpa, stage.peak_shear_stress_interval_kpa, y)
    axes.errorbar(peak_mm * x, peak_kpa * y, xerr=along, color=colour, lw=0.9, alpha=0.45, capsize=2.5)
    axes.errorbar(
        peak_mm * x, peak_kpa * y, yerr=up, color=colour, capsize=3, elinewidth=1.2, zorder=5, **PREDICTED
    )
    if recorded := stage.recorded_peak:
        axes.plot(
            recorded.displacement_mm * x, recorded.shear_stress_kpa * y, color=INK, zorder=6, **RECORDED
        )


def _kept_apart(heights: list[float], gap: float) -> list[float]:
    floor, ceiling = gap / 2, 1 - gap / 2
    raised = []
    for height in heights:
        raised.append(max(height, floor))
        floor = raised[-1] + gap
    return [min(height, ceiling - gap * (len(raised) - 1 - place)) for place, height in enumerate(raised)]
