"""Made-up shear curves with a known peak. They are not of the form that the predictor fits."""

import numpy as np

from shearpilot import OnlinePredictor
from shearpilot.predict.buffer import readings_of
from shearpilot.soil.curve import Curve


def soil(
    peak_mm=3.0, peak_kpa=100.0, normal_kpa=100.0, *, end_mm=6.0, points=601, backlash_mm=0.0, noise_kpa=0.2
):
    """Rises as 1 - (1 - u)^2.5 to the power 0.7, then loses up to a quarter of its strength."""
    displacement = np.linspace(0, end_mm, points)
    u = np.maximum(displacement - backlash_mm, 0) / (peak_mm - backlash_mm)
    rising = (1 - np.maximum(1 - u, 0) ** 2.5) ** 0.7
    fraction = np.where(u < 1, rising, 1 - 0.25 * (u - 1) ** 2 / (0.2 + (u - 1) ** 2))
    noise = np.random.default_rng(1).normal(0, noise_kpa, points)
    return Curve(displacement, peak_kpa * fraction + noise, None, normal_kpa)


def hyperbola(displacement_mm, a=0.2, peak_kpa=100.0, peak_mm=5.0):
    x = np.asarray(displacement_mm, dtype=float) / peak_mm
    return Curve(x * peak_mm, peak_kpa * x / (a + (1 - a) * x), None, 100.0)


def shear_until_stop(curve, **options):
    """Where it stopped, and the advice there."""
    predictor = OnlinePredictor(curve.normal_stress_kpa, **options)
    for reading in readings_of(curve):
        if (advice := predictor.update(*reading)).stop:
            break
    return reading[0], advice


def write_curve(path, curve):
    table = np.c_[curve.displacement_mm, curve.shear_stress_kpa]
    np.savetxt(path, table, "%.4f", ",", header="displacement_mm,shear_stress_kpa", comments="")
    return path


def write_archive(folder, peaks_mm=(1.4, 1.5, 1.6)):
    rows = ["file,series,normal_stress_kpa"]
    for number, peak_mm in enumerate(peaks_mm, 1):
        write_curve(folder / f"{number}.csv", soil(peak_mm, 70.0 * number, end_mm=4, points=81, noise_kpa=0))
        rows.append(f"{number}.csv,sand,{100 * number}")
    index = folder / "index.csv"
    index.write_text("\n".join(rows) + "\n")
    return index
