"""Shear strength against normal stress, at equal scales."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from shearpilot.report.curve_plot import error_bar
from shearpilot.report.drawing import (
    ALERT,
    INK,
    MEASURED,
    MUTED,
    PREDICTED,
    RESIDUAL,
    key,
    stage_colour,
    style_axes,
)
from shearpilot.report.envelope_plot import RESIDUAL_COLOUR
from shearpilot.report.units import SI
from shearpilot.report.wording import strength
from shearpilot.soil.envelope_study import EnvelopeStudy


def envelope_figure(study: EnvelopeStudy) -> Figure:
    figure = Figure(figsize=(9.5, 5.5), layout="compressed")
    axes = figure.subplots()
    style_axes(axes, "Normal stress σₙ (kPa)", "Shear stress τ (kPa)")
    _draw_points(axes, study)
    ends_kpa = [0, 1.08 * axes.dataLim.x1]
    for name, envelope, colour, style in (
        ("Peak", study.envelope, INK, "-"),
        ("Residual", study.residual_envelope, RESIDUAL_COLOUR, "-."),
    ):
        if envelope:
            label = f"{name}\n{strength(envelope, SI)}"
            axes.plot(
                ends_kpa,
                [envelope.strength_kpa(end) for end in ends_kpa],
                style,
                color=colour,
                zorder=2,
                label=label,
            )
    for number, envelope in enumerate(study.by_sampling_point.values()):
        label = "_" if number else "Each sampling point"
        axes.plot(
            ends_kpa,
            [envelope.strength_kpa(end) for end in ends_kpa],
            color=MUTED,
            lw=0.5,
            zorder=1,
            label=label,
        )
    if curved := study.curved_envelope:
        tested_kpa = [point.normal_stress_kpa for point in study.peaks if point.normal_stress_kpa > 0]
        normal_kpa = np.linspace(min(tested_kpa), max(tested_kpa), 100)
        shear_kpa = [curved.strength_kpa(stress) for stress in normal_kpa]
        axes.plot(normal_kpa, shear_kpa, ":", color=stage_colour(3), label=f"Curved\n{curved}")
    axes.set(xlim=ends_kpa, ylim=(0, max(1.05 * axes.dataLim.y1, 0.3 * ends_kpa[1])), aspect="equal")

    keys = axes.get_legend_handles_labels()[0]
    keys += [
        key(label, stage_colour(1), **style)
        for basis, label, style in (
            ("measured", "Measured peak", MEASURED),
            ("predicted", "Predicted peak, 90 % interval", PREDICTED),
        )
        if any(point.basis == basis for point in study.peaks)
    ]
    axes.legend(
        handles=keys, loc="upper left", bbox_to_anchor=(1.02, 1), frameon=False, fontsize=9, labelspacing=0.9
    )
    return figure


def _draw_points(axes: Axes, study: EnvelopeStudy) -> None:
    measured = [(p.normal_stress_kpa, p.shear_stress_kpa) for p in study.peaks if p.basis == "measured"]
    residuals = [(p.normal_stress_kpa, p.shear_stress_kpa) for p in study.residuals]
    checks = [(check.normal_stress_kpa, check.shear_stress_kpa) for check in study.checks]
    axes.plot(*zip(*measured, strict=True), color=stage_colour(1), zorder=4, **MEASURED)
    axes.plot(
        *zip(*residuals, strict=True), color=RESIDUAL_COLOUR, zorder=3, label="Residual strength", **RESIDUAL
    )
    axes.plot(
        *zip(*checks, strict=True),
        color=ALERT,
        marker="*",
        markersize=11,
        linestyle="",
        label="Checked stress",
    )
    for point in study.peaks:
        if point.basis == "predicted":
            bar = error_bar(point.shear_stress_kpa, point.interval_kpa, 1)
            axes.errorbar(
                point.normal_stress_kpa,
                point.shear_stress_kpa,
                bar,
                color=stage_colour(1),
                capsize=3,
                zorder=4,
                **PREDICTED,
            )
