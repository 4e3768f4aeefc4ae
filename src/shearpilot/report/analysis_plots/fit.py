"""Each curve twice: with the models either side of its peak, and with the whole-curve forms."""

import textwrap
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from shearpilot.core.errors import InputError
from shearpilot.report.drawing import GRID, INK, MUTED, stage_colour, style_axes
from shearpilot.soil.curve_forms import FORMS
from shearpilot.soil.curve_study import CurveStudy

MOST_CURVES = 12
MOST_DOTS = 2000


def fit_figure(studies: Sequence[CurveStudy]) -> Figure:
    if len(studies) > MOST_CURVES:
        raise InputError(
            f"--plot draws up to {MOST_CURVES} curves, not {len(studies)}. Give fewer, or --curve."
        )
    figure = Figure(figsize=(11, 4 * len(studies)), layout="constrained")
    for study, (left, right) in zip(studies, figure.subplots(len(studies), 2, squeeze=False), strict=True):
        curve = study.curve
        under = f", σₙ = {curve.normal_stress_kpa:.4g} kPa" if curve.normal_stress_kpa else ""
        name = textwrap.shorten(curve.name, 200)[:60]
        left.set_title(name + under, loc="left", color=INK, fontsize=10, parse_math=False)
        for axes, draw in ((left, _draw_models), (right, _draw_forms)):
            _draw_readings(axes, study)
            draw(axes, study)
            axes.set(xlim=(0, None), ylim=(0, 1.15 * curve.peak_shear_stress_kpa))
            axes.legend(loc="lower right", fontsize=8.5, edgecolor="none")
    return figure


def _draw_readings(axes: Axes, study: CurveStudy) -> None:
    style_axes(axes, "Displacement (mm)", "Shear stress τ (kPa)")
    stride = 1 + len(study.curve) // MOST_DOTS
    mm, kpa = study.curve.displacement_mm[::stride], study.curve.shear_stress_kpa[::stride]
    label = "Mean" if study.mean else "Readings"
    axes.plot(mm, kpa, ".", color=MUTED, markersize=6 if len(mm) < 100 else 2.5, label=label)
    if study.mean:
        spread = study.mean.standard_deviation_kpa
        axes.fill_between(mm, kpa - spread, kpa + spread, color=GRID, label="± 1 standard deviation")


def _draw_models(axes: Axes, study: CurveStudy) -> None:
    if hyperbola := study.hyperbola:
        mm = np.linspace(0, hyperbola.peak_displacement_mm, 200)
        label = f"Hyperbola: a = {hyperbola.a:.3f}, b = {hyperbola.b:.3f}"
        axes.plot(mm, hyperbola.shear_stress_kpa(mm), color=stage_colour(1), label=label)
    if softening := study.softening:
        mm = np.linspace(softening.peak_displacement_mm, study.curve.displacement_mm.max(), 200)
        label = f"Post-peak: t = {softening.strength_loss:.3f}, Δratio = {softening.displacement_ratio:.2f}"
        axes.plot(mm, softening.shear_stress_kpa(mm), color=stage_colour(2), label=label)
        residual_kpa = softening.residual_shear_stress_kpa
        axes.plot(
            mm[[0, -1]],
            [residual_kpa] * 2,
            ":",
            color=stage_colour(2),
            label=f"Its residual: {residual_kpa:.1f} kPa",
        )


def _draw_forms(axes: Axes, study: CurveStudy) -> None:
    measured_mm = study.curve.displacement_mm
    mm = np.linspace(max(0, measured_mm.min()), measured_mm.max(), 400)
    for fit in study.forms:
        colour = stage_colour(3 + FORMS.index(fit.form))
        axes.plot(
            mm, fit.shear_stress_kpa(mm), color=colour, label=f"{fit.form.label}: RMSE {fit.rmse_kpa:.3g} kPa"
        )
        axes.plot(fit.peak_displacement_mm, fit.peak_shear_stress_kpa, "^", color=colour)
