"""Huang's description of the curve after its peak: a Versoria from the peak down to the residual."""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from shearpilot.core.errors import NoAnswerError
from shearpilot.messages import Message
from shearpilot.soil.curve import Array, Curve, forward_only
from shearpilot.soil.envelope import angle_deg

MIN_SOFTENING = 0.03
MIN_POINTS_AFTER_PEAK = 3
MIN_FRACTION_SEEN = 0.6  # of the fitted loss: below this the residual would be a guess
MAX_STRENGTH_LOSS = 0.95
Values = TypeVar("Values", float, Array)


def fraction_of_peak(strength_loss: float, progress: Values) -> Values:
    """τ/τf = 1 − t + t³/(t² + X²), where X runs from 0 at the peak to 1 where the residual state begins."""
    return 1 - strength_loss + strength_loss**3 / (strength_loss**2 + progress**2 + 1e-300)


@dataclass(frozen=True)
class Softening:
    peak_shear_stress_kpa: float
    peak_displacement_mm: float
    strength_loss: float  # t
    displacement_ratio: float  # Δratio

    @property
    def residual_shear_stress_kpa(self) -> float:
        return self.peak_shear_stress_kpa * (1 - self.strength_loss)

    @property
    def residual_displacement_mm(self) -> float:
        return self.peak_displacement_mm * self.displacement_ratio

    def shear_stress_kpa(self, displacement_mm: Values) -> Values:
        span_mm = self.residual_displacement_mm - self.peak_displacement_mm
        progress = (displacement_mm - self.peak_displacement_mm) / span_mm
        return self.peak_shear_stress_kpa * fraction_of_peak(self.strength_loss, progress)

    def fraction_of_loss_by(self, displacement_mm: float) -> float:
        return (1 - self.shear_stress_kpa(displacement_mm) / self.peak_shear_stress_kpa) / self.strength_loss

    def residual_friction_angle_deg(self, normal_stress_kpa: float) -> float:
        """Huang's Eq. 11-3-1."""
        return angle_deg(self.residual_shear_stress_kpa / normal_stress_kpa)

    def post_peak_friction_angle_deg(self, normal_stress_kpa: float, displacement_mm: float) -> float:
        """Huang's Eq. 11-1-12: the angle that is left at a displacement past the peak, with no cohesion."""
        return angle_deg(self.shear_stress_kpa(displacement_mm) / normal_stress_kpa)


def fit_softening(curve: Curve) -> Softening:
    """Least-squares t and Δratio, from the largest reading on."""
    curve = forward_only(curve)
    peak_kpa, peak_mm = curve.peak_shear_stress_kpa, curve.peak_displacement_mm
    after = curve.displacement_mm > peak_mm
    past_mm, lost = curve.displacement_mm[after] - peak_mm, 1 - curve.shear_stress_kpa[after] / peak_kpa
    if peak_mm <= 0 or len(lost) < MIN_POINTS_AFTER_PEAK or not _softens(curve):
        raise NoAnswerError(
            Message("curve_no_softening", fall_fraction=MIN_SOFTENING, minimum=MIN_POINTS_AFTER_PEAK)
        )
    # The loss is t·s²/(w² + s²) at s past the peak, with w = t·(Δr − Δf): linear in t for any one w.
    widths_mm = np.geomspace(past_mm[-1] / 300, 10 * past_mm[-1], 41)
    for _ in range(4):
        shapes = (past_mm**2 / (width_mm**2 + past_mm**2) for width_mm in widths_mm)
        overlaps, sizes = np.array([(shape @ lost, shape @ shape) for shape in shapes]).T
        best = int(np.argmax(overlaps**2 / sizes))
        loss, width_mm = float(overlaps[best] / sizes[best]), float(widths_mm[best])
        widths_mm = np.geomspace(widths_mm[max(best - 1, 0)], widths_mm[min(best + 1, len(sizes) - 1)], 11)
    softening = Softening(peak_kpa, peak_mm, loss, 1 + width_mm / loss / peak_mm)
    if loss > MAX_STRENGTH_LOSS or softening.fraction_of_loss_by(peak_mm + past_mm[-1]) < MIN_FRACTION_SEEN:
        raise NoAnswerError(Message("curve_no_residual"))
    return softening


def _softens(curve: Curve) -> bool:
    """On medians of stretches of a dense record, so that neither noise nor a spike passes for a peak."""
    stress = curve.shear_stress_kpa
    stretches = np.array_split(stress, min(len(stress) // 3, 100) if len(stress) > 60 else len(stress))
    levels = np.array([np.median(stretch) for stretch in stretches])
    return bool(levels[-max(2, len(levels) // 20) :].mean() < (1 - MIN_SOFTENING) * levels.max())
