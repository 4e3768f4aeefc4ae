"""The default estimator: a posterior over the peak, sampled by differential evolution."""

import numpy as np

from shearpilot.predict.estimate import NO_PEAK_EXPECTED, Estimate
from shearpilot.predict.setting import FitResult, Setting
from shearpilot.soil.curve import Array, Curve

MEMBERS = 256


def fit_robust(
    curve: Curve, setting: Setting, rng: np.random.Generator, population: Array | None
) -> FitResult:
    reach, limit, prior = float(curve.displacement_mm[-1]), setting.failure_limit_mm, setting.prior
    at = reach * np.linspace(0.6, 1, 8)
    stress = np.interp(at, curve.displacement_mm, curve.shear_stress_kpa)
    if stress.min() <= 0:
        return FitResult(None, reach)
    hint = setting.expected_peak_displacement_mm
    centre = np.array([np.log(hint or prior.peak_displacement_share * limit), np.log(0.2), 0.0])
    spread = np.array([0.25 if hint else prior.peak_displacement_spread, 0.8, 0.05 * limit])

    def shape(members: Array, displacement: Array) -> Array:
        peak, a, slack = np.exp(members[:, :1]), np.exp(members[:, 1:2]), members[:, 2:]
        u = ((displacement - slack) / np.maximum(peak - slack, 1e-6)).clip(1e-6, 1)
        return np.asarray(u / (u + a * (1 - u) ** 2))

    def score(members: Array) -> tuple[Array, Array]:
        misfit = np.log(stress / shape(members, at))
        level = misfit.mean(axis=1)
        density = -2.5 * np.log1p(((misfit - level[:, None]) / 0.02) ** 2 / 4).sum(axis=1)
        density -= 0.5 * (((members - centre) / spread) ** 2).sum(axis=1)
        if curve.normal_stress_kpa:
            usual = np.log(prior.stress_ratio * curve.normal_stress_kpa)
            density -= 0.5 * ((level - usual) / prior.stress_ratio_spread) ** 2
        return density, level

    generations = 100 if population is None else 20
    members = centre + spread * rng.normal(size=(MEMBERS, 3)) if population is None else population.copy()
    density, level = score(members)
    for _ in range(generations):
        first, second = rng.integers(MEMBERS, size=(2, MEMBERS))
        trial = members + 0.5 * (members[first] - members[second])
        trial_density, trial_level = score(trial)
        better = np.log(rng.random(MEMBERS)) < trial_density - density
        members[better], density[better], level[better] = (
            trial[better],
            trial_density[better],
            trial_level[better],
        )
    peaks = np.exp(level + 0.04 * rng.normal(size=MEMBERS)) * shape(members, np.array([limit]))[:, 0]
    low, middle, high = np.quantile(np.maximum(peaks, stress[-1]), [0.05, 0.5, 0.95]).tolist()
    early, likely, late = np.quantile(np.minimum(np.exp(members[:, 0]), limit), [0.05, 0.4, 0.95]).tolist()
    flags = (NO_PEAK_EXPECTED,) if likely >= limit else ()
    return FitResult(Estimate(middle, likely, (low, high), (early, late), flags), reach, members)
