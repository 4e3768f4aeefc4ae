"""Bearing capacity against depth, which runs downwards."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from shearpilot.report.drawing import INK, MUTED, stage_colour, style_axes
from shearpilot.soil.bearing import Capacity, Footing, Ground, bearing_capacity


def bearing_figure(
    ground: Ground, footing: Footing, asked: Sequence[Capacity], safety_factor: float, title: str
) -> Figure:
    figure = Figure(figsize=(7.5, 5.5), layout="constrained")
    axes = figure.subplots()
    style_axes(axes, "Effective pressure (kPa)", "Depth of the base (m)")
    axes.set_title(title, loc="left", color=INK, fontsize=10)
    asked_m = [capacity.depth_m for capacity in asked]
    deepest_m = 1.1 * max(1, *asked_m)
    depths_m = np.linspace(0, deepest_m, 100).tolist()
    along = [bearing_capacity(ground, footing, depth_m, safety_factor) for depth_m in depths_m]
    for pressure, label, colour in (
        ("ultimate_kpa", "Ultimate", stage_colour(2)),
        ("allowable_kpa", f"Allowable, F = {safety_factor:g}", stage_colour(1)),
    ):
        axes.plot([getattr(capacity, pressure) for capacity in along], depths_m, color=colour, label=label)
        axes.plot([getattr(capacity, pressure) for capacity in asked], asked_m, "o", color=colour)
    if ground.water_table_m is not None and ground.water_table_m < deepest_m:
        axes.axhline(ground.water_table_m, color=MUTED, linestyle="--", linewidth=1, label="Water table")
    axes.set(xlim=(0, None), ylim=(deepest_m, 0))
    axes.legend(fontsize=9, edgecolor="none")
    return figure
