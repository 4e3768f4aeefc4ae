from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from shearpilot.cli.curve_options import with_curve_options
from shearpilot.cli.options import PlotFile
from shearpilot.cli.output import JsonFlag, curves_document, print_json, print_lines, print_table, warn
from shearpilot.importers.options import ReadOptions
from shearpilot.messages import Message
from shearpilot.messages.numbers import fixed, significant
from shearpilot.messages.units import ANGLE, SI

if TYPE_CHECKING:
    from shearpilot.soil.curve_study import CurveStudy
    from shearpilot.soil.softening import Softening


POST_PEAK_ANGLES_LISTED = 5


@with_curve_options
def command(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="Curves that were sheared to failure.")
    ],
    mean: Annotated[
        bool, typer.Option("--mean", help="Fit the mean curve of the tests at each normal stress.")
    ] = False,
    plot: PlotFile = None,
    as_json: JsonFlag = False,
    *,
    options: ReadOptions,
) -> None:
    """Fit the hyperbola, the post-peak model and three whole-curve forms.

    The friction angles need the normal stress. To find the peak of an unfinished curve, use predict.

    \b
    Example:
      shearpilot fit curve.csv --normal-stress 100 --plot fit.png
    """
    from shearpilot.importers.reader import read_all
    from shearpilot.soil.curve_study import study_curve, study_mean_curves

    file_warnings: list[Message] = []
    curves, _ = read_all(files, options, need_normal_stress=False, warn=file_warnings.append)
    warn(file_warnings)
    studies = study_mean_curves(curves) if mean else [study_curve(curve) for curve in curves]
    if plot:
        from shearpilot.report.analysis_plots import fit_figure
        from shearpilot.report.saving import save_plot

        save_plot(fit_figure(studies), plot, files)
    if as_json:
        documents = [_document(study) | {"warnings": [*file_warnings, *study.warnings]} for study in studies]
        print_json(curves_document(documents))
    for study in studies:
        if not as_json:
            _print_fit(study)
        warn(study.warnings, study.curve.name)


def _document(study: "CurveStudy") -> dict[str, Any]:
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


def _post_peak(softening: "Softening", normal_kpa: float | None) -> dict[str, Any]:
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


def _post_peak_angles(softening: "Softening", normal_kpa: float | None) -> list[tuple[float, float]]:
    import numpy as np

    places_mm = np.linspace(
        softening.peak_displacement_mm, softening.residual_displacement_mm, POST_PEAK_ANGLES_LISTED
    )
    return [
        (mm, softening.post_peak_friction_angle_deg(normal_kpa, mm))
        for mm in places_mm.tolist()
        if normal_kpa
    ]


def _print_fit(study: "CurveStudy") -> None:
    curve, normal_kpa = study.curve, study.curve.normal_stress_kpa
    under = f", under {SI.stress.text(normal_kpa)}" if normal_kpa else ""
    peak = f"{SI.stress.text(curve.peak_shear_stress_kpa)} at {SI.length.text(curve.peak_displacement_mm)}"
    print_lines(f"{curve.name}{under}: largest shear stress {peak}")
    if hyperbola := study.hyperbola:
        print(
            f"  Normalised hyperbola: a = {fixed(hyperbola.a, 3)}, b = Rf = {fixed(hyperbola.b, 3)}, "
            f"E50 = {fixed(hyperbola.e50, 2)}, R² = {fixed(hyperbola.r_squared, 4)}"
        )
    if softening := study.softening:
        angle = (
            f"φr = {ANGLE.text(softening.residual_friction_angle_deg(normal_kpa))}"
            if normal_kpa
            else "φr needs --normal-stress"
        )
        print(
            f"  Post-peak model: t = {fixed(softening.strength_loss, 3)}, "
            f"Δratio = {fixed(softening.displacement_ratio, 2)}, "
            f"τr = {SI.stress.text(softening.residual_shear_stress_kpa)}, {angle}"
        )
        if angles := _post_peak_angles(softening, normal_kpa):
            listed = ", ".join(f"{ANGLE.text(deg)} at {SI.length.text(mm)}" for mm, deg in angles)
            print(f"  Post-peak friction angle: {listed}")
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
