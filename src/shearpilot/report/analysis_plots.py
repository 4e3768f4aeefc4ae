"""The pictures of `envelope`, `fit` and `bearing`."""

import math
import textwrap
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from shearpilot.core.errors import InputError
from shearpilot.messages import Message
from shearpilot.messages.numbers import fixed, short
from shearpilot.messages.units import SI
from shearpilot.report.drawing import (
    ALERT,
    GRID,
    INK,
    MEASURED,
    MUTED,
    PREDICTED,
    RESIDUAL,
    RESIDUAL_COLOUR,
    draw_line,
    error_bar,
    key,
    stage_colour,
    style_axes,
)
from shearpilot.report.wording import strength
from shearpilot.soil.bearing import Capacity, Footing, Ground, bearing_capacity
from shearpilot.soil.curve_forms import FORMS
from shearpilot.soil.curve_study import CurveStudy
from shearpilot.soil.envelope_study import EnvelopeStudy
from shearpilot.soil.samples import SampleStudy
from shearpilot.soil.strength import StrengthPoint, StressCheck
from shearpilot.soil.thinning import thin

MAX_CURVES, MAX_DOTS, MAX_PANELS = 12, 2000, 36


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
        ("allowable_kpa", f"Allowable, F = {short(safety_factor)}", stage_colour(1)),
    ):
        axes.plot([getattr(capacity, pressure) for capacity in along], depths_m, color=colour, label=label)
        axes.plot([getattr(capacity, pressure) for capacity in asked], asked_m, "o", color=colour)
    if ground.water_table_m is not None and ground.water_table_m < deepest_m:
        axes.axhline(ground.water_table_m, color=MUTED, linestyle="--", linewidth=1, label="Water table")
    axes.set(xlim=(0, None), ylim=(deepest_m, 0))
    axes.legend(fontsize=9, edgecolor="none")
    return figure


def envelope_figure(study: EnvelopeStudy) -> Figure:
    figure = Figure(figsize=(9.5, 5.5), layout="compressed")
    axes = figure.subplots()
    style_axes(axes, "Normal stress σₙ (kPa)", "Shear stress τ (kPa)")
    _draw_strengths(axes, study.peaks, study.residuals, study.checks)
    end_kpa = 1.08 * axes.dataLim.x1
    for name, envelope, colour, style in (
        ("Peak", study.envelope, INK, "-"),
        ("Residual", study.residual_envelope, RESIDUAL_COLOUR, "-."),
    ):
        if envelope:
            label = f"{name}\n{strength(envelope, SI)}"
            draw_line(axes, envelope, end_kpa, ls=style, color=colour, zorder=2, label=label)
    for number, envelope in enumerate(study.by_sampling_point.values()):
        label = "_" if number else "Each sampling point"
        draw_line(axes, envelope, end_kpa, color=MUTED, lw=0.5, zorder=1, label=label)
    if curved := study.curved_envelope:
        tested_kpa = [point.normal_stress_kpa for point in study.peaks if point.normal_stress_kpa > 0]
        normal_kpa = np.linspace(min(tested_kpa), max(tested_kpa), 100)
        shear_kpa = [curved.strength_kpa(stress) for stress in normal_kpa]
        axes.plot(normal_kpa, shear_kpa, ":", color=stage_colour(3), label=f"Curved\n{curved}")
    axes.set(xlim=(0, end_kpa), ylim=(0, max(1.05 * axes.dataLim.y1, 0.3 * end_kpa)), aspect="equal")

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


def _draw_strengths(
    axes: Axes,
    peaks: Sequence[StrengthPoint],
    residuals: Sequence[StrengthPoint],
    checks: Sequence[StressCheck],
) -> None:
    measured = [(p.normal_stress_kpa, p.shear_stress_kpa) for p in peaks if p.basis == "measured"]
    ends = [(p.normal_stress_kpa, p.shear_stress_kpa) for p in residuals]
    checked = [(check.normal_stress_kpa, check.shear_stress_kpa) for check in checks]
    axes.plot(*zip(*measured, strict=True), color=stage_colour(1), zorder=4, **MEASURED)
    axes.plot(
        *zip(*ends, strict=True), color=RESIDUAL_COLOUR, zorder=3, label="Residual strength", **RESIDUAL
    )
    axes.plot(
        *zip(*checked, strict=True),
        color=ALERT,
        marker="*",
        markersize=11,
        linestyle="",
        label="Checked stress",
    )
    for point in peaks:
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


def fit_figure(studies: Sequence[CurveStudy]) -> Figure:
    if len(studies) > MAX_CURVES:
        raise InputError(Message("cli_plot_too_many_curves", maximum=MAX_CURVES, count=len(studies)))
    figure = Figure(figsize=(11, 4 * len(studies)), layout="constrained")
    for study, (left, right) in zip(studies, figure.subplots(len(studies), 2, squeeze=False), strict=True):
        curve = study.curve
        under = f", σₙ = {SI.stress.text(curve.normal_stress_kpa)}" if curve.normal_stress_kpa else ""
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
    mm, kpa = study.curve.displacement_mm, study.curve.shear_stress_kpa
    kept = thin([mm - mm.min()], MAX_DOTS, largest_of=kpa)
    mm, kpa = mm[kept], kpa[kept]
    label = "Mean" if study.mean else "Readings"
    axes.plot(mm, kpa, ".", color=MUTED, markersize=6 if len(mm) < 100 else 2.5, label=label)
    if study.mean:
        spread = study.mean.standard_deviation_kpa[kept]
        axes.fill_between(mm, kpa - spread, kpa + spread, color=GRID, label="± 1 standard deviation")


def _draw_models(axes: Axes, study: CurveStudy) -> None:
    if hyperbola := study.hyperbola:
        mm = np.linspace(0, hyperbola.peak_displacement_mm, 200)
        label = f"Hyperbola: a = {fixed(hyperbola.a, 3)}, b = {fixed(hyperbola.b, 3)}"
        axes.plot(mm, hyperbola.shear_stress_kpa(mm), color=stage_colour(1), label=label)
    if softening := study.softening:
        mm = np.linspace(softening.peak_displacement_mm, study.curve.displacement_mm.max(), 200)
        loss, ratio = fixed(softening.strength_loss, 3), fixed(softening.displacement_ratio, 2)
        label = f"Post-peak: t = {loss}, Δratio = {ratio}"
        axes.plot(mm, softening.shear_stress_kpa(mm), color=stage_colour(2), label=label)
        residual_kpa = softening.residual_shear_stress_kpa
        axes.plot(
            mm[[0, -1]],
            [residual_kpa] * 2,
            ":",
            color=stage_colour(2),
            label=f"Its residual: {SI.stress.text(residual_kpa)}",
        )


def _draw_forms(axes: Axes, study: CurveStudy) -> None:
    measured_mm = study.curve.displacement_mm
    mm = np.linspace(max(0, measured_mm.min()), measured_mm.max(), 400)
    for fit in study.forms:
        colour = stage_colour(3 + FORMS.index(fit.form))
        label = f"{fit.form.label}: RMSE {SI.stress.after(short(fit.rmse_kpa, 3))}"
        axes.plot(mm, fit.shear_stress_kpa(mm), color=colour, label=label)
        axes.plot(fit.peak_displacement_mm, fit.peak_shear_stress_kpa, "^", color=colour)


def samples_figure(studies: Sequence[SampleStudy]) -> Figure:
    shown = [each for each in studies if each.sample.peaks or each.sample.residuals]
    if not shown:
        raise InputError(Message("cli_plot_nothing_to_draw"))
    if len(shown) > MAX_PANELS:
        raise InputError(Message("cli_plot_too_many_samples", maximum=MAX_PANELS, count=len(shown)))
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
    _draw_strengths(axes, each.sample.peaks, each.sample.residuals, each.study.checks if each.study else ())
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
