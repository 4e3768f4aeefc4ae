"""What `fit` prints."""

from typing import Any

import numpy as np

from shearpilot.cli.output import print_table
from shearpilot.core.text import printable
from shearpilot.messages.numbers import significant
from shearpilot.messages.units import SI
from shearpilot.soil.curve_study import CurveStudy
from shearpilot.soil.softening import Softening

POST_PEAK_ANGLES_LISTED = 5


def fit_document(study: CurveStudy) -> dict[str, Any]:
    curve, hyperbola = study.curve, study.hyperbola
    document = {
        "name": curve.name,
        "points": len(curve),
        "normal_stress_kpa": curve.normal_stress_kpa,
        "peak_shear_stress_kpa": curve.peak_shear_stress_kpa,
        "peak_displacement_mm": curve.peak_displacement_mm,
        "hyperbola": hyperbola
        and {key: getattr(hyperbola, key) for key in ("a", "b", "e50", "failure_ratio", "r_squared")},
        "post_peak": study.softening and _post_peak(study.softening, curve.normal_stress_kpa),
        "forms": [
            {
                "form": fit.form.name,
                "sse_kpa2": fit.sse_kpa2,
                "rmse_kpa": fit.rmse_kpa,
                "peak_shear_stress_kpa": fit.peak_shear_stress_kpa,
                "peak_displacement_mm": fit.peak_displacement_mm,
                "parameters": fit.parameters,
            }
            for fit in study.forms
        ],
    }
    if study.mean:
        document["mean_curve"] = {
            "tests": [test.name for test in study.mean.tests],
            "displacement_mm": curve.displacement_mm.tolist(),
            "shear_stress_kpa": curve.shear_stress_kpa.tolist(),
            "standard_deviation_kpa": study.mean.standard_deviation_kpa.tolist(),
        }
    return document


def _post_peak(softening: Softening, normal_kpa: float | None) -> dict[str, Any]:
    angle_deg = softening.residual_friction_angle_deg(normal_kpa) if normal_kpa else None
    return {
        "strength_loss": softening.strength_loss,
        "displacement_ratio": softening.displacement_ratio,
        "residual_shear_stress_kpa": softening.residual_shear_stress_kpa,
        "residual_displacement_mm": softening.residual_displacement_mm,
        "residual_friction_angle_deg": angle_deg,
        "friction_angles": [
            {"displacement_mm": mm, "friction_angle_deg": angle}
            for mm, angle in _post_peak_angles(softening, normal_kpa)
        ],
    }


def _post_peak_angles(softening: Softening, normal_kpa: float | None) -> list[tuple[float, float]]:
    places_mm = np.linspace(
        softening.peak_displacement_mm, softening.residual_displacement_mm, POST_PEAK_ANGLES_LISTED
    )
    return [
        (mm, softening.post_peak_friction_angle_deg(normal_kpa, mm))
        for mm in places_mm.tolist()
        if normal_kpa
    ]


def print_fit(study: CurveStudy) -> None:
    curve, normal_kpa = study.curve, study.curve.normal_stress_kpa
    under = f", under {SI.stress.text(normal_kpa)}" if normal_kpa else ""
    peak = f"{SI.stress.text(curve.peak_shear_stress_kpa)} at {SI.length.text(curve.peak_displacement_mm)}"
    print(printable(f"{curve.name}{under}: largest shear stress {peak}"))
    if hyperbola := study.hyperbola:
        print(
            f"  Normalised hyperbola: a = {hyperbola.a:.3f}, b = Rf = {hyperbola.b:.3f}, "
            f"E50 = {hyperbola.e50:.2f}, R² = {hyperbola.r_squared:.4f}"
        )
    if softening := study.softening:
        angle = (
            f"φr = {softening.residual_friction_angle_deg(normal_kpa):.1f}°"
            if normal_kpa
            else "φr needs --normal-stress"
        )
        print(
            f"  Post-peak model: t = {softening.strength_loss:.3f}, "
            f"Δratio = {softening.displacement_ratio:.2f}, "
            f"τr = {SI.stress.text(softening.residual_shear_stress_kpa)}, {angle}"
        )
        if angles := _post_peak_angles(softening, normal_kpa):
            print(
                "  Post-peak friction angle: " + ", ".join(f"{deg:.1f}° at {mm:.1f} mm" for mm, deg in angles)
            )
    rows = [
        (
            fit.form.label,
            significant(fit.sse_kpa2, 4),
            significant(fit.rmse_kpa),
            SI.stress.number(fit.peak_shear_stress_kpa),
            SI.length.number(fit.peak_displacement_mm),
        )
        for fit in study.forms
    ]
    if rows:
        print_table(("Form, best first", "SSE (kPa²)", "RMSE (kPa)", "Peak (kPa)", "At (mm)"), rows)
