"""The most probable peaks of a specimen's stages and their envelope, estimated together.

Each predicted peak has so far been read from its own curve. Here they move, within errors that they partly
share, towards what is known of soils: peaks lie near one line, and τp/σn seldom rises with σn. A measured
peak never moves. The envelope is the least-squares line through the peaks that result.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.special import ndtri

from shearpilot.predict.model import log_student
from shearpilot.soil.curve import Array
from shearpilot.soil.envelope import group_by_stress
from shearpilot.soil.line_fit import MEAN_SCATTER, SHARED_ERROR, UPPER_QUANTILE, Interval, LineFit

# Student's t of the rises of ln(τp/σn) from one normal stress to the next, in commercial tests.
RATIO_RISE, RATIO_RISE_FREEDOM = 0.047, 1.3
MAX_DEVIATIONS = float(ndtri(UPPER_QUANTILE))  # A peak stays within the interval that its own curve gave.


class Peak(NamedTuple):
    normal_stress_kpa: float
    shear_stress_kpa: float
    interval_kpa: Interval | None = None  # 90 %, of a predicted peak
    carried_kpa: float = 0.0  # the largest stress that was measured, which the peak cannot be below


def joint_peaks(peaks: Sequence[Peak]) -> list[Peak]:
    """In their order. Each keeps the interval that its own curve gave, since the rules are only usual."""
    normal_kpa = np.array([peak.normal_stress_kpa for peak in peaks], float)
    own_kpa = np.array([peak.shear_stress_kpa for peak in peaks], float)
    free = [i for i, peak in enumerate(peaks) if peak.interval_kpa and peak.interval_kpa[0] > 0]
    groups = group_by_stress(normal_kpa)
    if not free or len(groups) < 2 or min(normal_kpa.min(), own_kpa.min()) <= 0:
        return list(peaks)

    fit = LineFit(normal_kpa, own_kpa)
    ends_kpa = np.array([peaks[i].interval_kpa for i in free])
    down, up = np.abs(np.log(ends_kpa.T / own_kpa[free])) / MAX_DEVIATIONS
    precision = np.linalg.inv((1 - SHARED_ERROR) * np.eye(len(free)) + SHARED_ERROR)
    floor_kpa = np.minimum([peak.carried_kpa for peak in peaks], own_kpa)

    def moved(deviations: Array) -> Array:
        peaks_kpa = own_kpa.copy()
        peaks_kpa[free] *= np.exp(deviations * np.where(deviations < 0, down, up))
        return np.asarray(np.maximum(peaks_kpa, floor_kpa))

    def improbability(deviations: Array) -> float:
        peaks_kpa = moved(deviations)
        log_ratios = np.log(peaks_kpa / normal_kpa)
        rises = np.maximum(np.diff([log_ratios[group].mean() for group in groups]), 0)
        of_predictions = deviations @ precision @ deviations / 2
        of_scatter = np.sum((fit.residuals_kpa(peaks_kpa) / (MEAN_SCATTER * own_kpa.mean())) ** 2) / 2
        return float(of_predictions + of_scatter - log_student(rises / RATIO_RISE, RATIO_RISE_FREEDOM).sum())

    bounds = [(-MAX_DEVIATIONS, MAX_DEVIATIONS)] * len(free)
    best = minimize(improbability, np.zeros(len(free)), method="SLSQP", bounds=bounds, tol=1e-9)
    peaks_kpa = moved(best.x).tolist()
    return [peak._replace(shear_stress_kpa=kpa) for peak, kpa in zip(peaks, peaks_kpa, strict=True)]
