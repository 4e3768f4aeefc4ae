"""Kondner's hyperbola, and its form normalized by the peak (Toledo Arcic and Engel, 2025)."""

from dataclasses import dataclass

import numpy as np

from shearpilot.core.errors import NoAnswerError
from shearpilot.messages import Message
from shearpilot.soil.curve import Array, Curve

MIN_POINTS = 3


@dataclass(frozen=True)
class NormalizedHyperbola:
    """τ/τp = x / (a + b·x), where x is the displacement over the peak displacement."""

    a: float
    b: float
    e50: float  # normalized secant modulus at half the peak
    r_squared: float
    peak_shear_stress_kpa: float
    peak_displacement_mm: float

    @property
    def failure_ratio(self) -> float:
        """The peak over the asymptote, which in normalized form is b."""
        return self.b

    def shear_stress_kpa(self, displacement_mm: Array) -> Array:
        mobilization = np.asarray(displacement_mm) / self.peak_displacement_mm
        return self.peak_shear_stress_kpa * mobilization / (self.a + self.b * mobilization)


def fit_normalized_hyperbola(curve: Curve) -> NormalizedHyperbola:
    """Fit the readings up to the largest one."""
    end = int(curve.shear_stress_kpa.argmax()) + 1 if len(curve) else 0
    displacement, stress = curve.displacement_mm[:end], curve.shear_stress_kpa[:end]
    if ((displacement > 0) & (stress > 0)).sum() < MIN_POINTS or displacement[-1] <= 0:
        raise NoAnswerError(Message("curve_no_hyperbola", name=curve.name or None, minimum=MIN_POINTS))
    mobilization, fraction = np.maximum(displacement, 0) / displacement[-1], stress / stress[-1]
    a, b = fit_hyperbola(mobilization, fraction)
    residuals = fraction - mobilization / (a + b * mobilization)
    half_way = float(displacement_at_stress(mobilization, fraction, np.array(0.5)))
    return NormalizedHyperbola(
        a=a,
        b=b,
        e50=0.5 / half_way if half_way > 0 else (1 - b / 2) / a,
        r_squared=float(1 - residuals @ residuals / (len(fraction) * fraction.var())),
        peak_shear_stress_kpa=float(stress[-1]),
        peak_displacement_mm=float(displacement[-1]),
    )


def fit_hyperbola(displacement: Array, stress: Array) -> tuple[float, float]:
    """Least-squares A and B of stress = displacement / (A + B·displacement), for displacements from 0 up.

    For a given B/A the best 1/A is linear, so only B/A is searched: on a grid that closes in, which
    cannot diverge or put a pole among the readings.
    """
    reach = displacement.max()
    x = displacement / reach
    low, high = -4.0, 10.0  # of ln(1 + reach·B/A)
    for _ in range(7):
        grid = np.linspace(low, high, 21)
        shapes = x / (1 + np.expm1(grid)[:, None] * x)
        overlap, size = shapes @ stress, (shapes**2).sum(axis=1)
        best = int((overlap * np.abs(overlap) / size).argmax())
        low, high = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
    if overlap[best] <= 0:
        raise NoAnswerError(Message("curve_no_positive_stress"))
    scale = size[best] / overlap[best]
    return float(scale * reach), float(scale * np.expm1(grid[best]))


def displacement_at_stress(displacement: Array, stress: Array, levels: Array) -> Array:
    """Where the curve first reaches each level, between readings. It is taken to start at the origin."""
    x, y = np.concatenate([(0.0,), displacement]), np.concatenate([(0.0,), stress])
    after = np.searchsorted(np.maximum.accumulate(y), levels).clip(1, len(y) - 1)
    rise = np.maximum(y[after] - y[after - 1], 1e-12)
    fraction = ((levels - y[after - 1]) / rise).clip(0, 1)
    return np.asarray(x[after - 1] + fraction * (x[after] - x[after - 1]))
