"""CPU time of one live estimate, against the papers' method written out literally.

python benchmarks/estimate.py
"""

import json
import time
from collections.abc import Callable
from statistics import median

import numpy as np
from scipy.optimize import curve_fit, differential_evolution

from shearpilot.predict.published import expected_a, expected_b, search_bounds
from shearpilot.predict.setting import Setting
from shearpilot.predict.stage import StageAdvisor
from shearpilot.soil.curve import Array, Curve
from shearpilot.soil.hyperbola import displacement_at_stress

NORMAL_STRESS_KPA = 100.0
FAILURE_LIMIT_MM = 6.0
END_MM = 3.0
FITS_TIMED = 10  # the last of each stage
ROUNDS = 5


def stage_curve(readings: int) -> Curve:
    """60 % of a hyperbola with a = 0.2 and its peak at 100 kPa and 5 mm, with noise."""
    displacement_mm = np.linspace(END_MM / readings, END_MM, readings)
    noise_kpa = np.random.default_rng(0).normal(0, 0.2, readings)
    return Curve(displacement_mm, 100 * displacement_mm / (1 + 0.8 * displacement_mm) + noise_kpa)


def literal_estimate(curve: Curve, seed: int) -> None:
    """A regression for every candidate peak, inside scipy's search as it comes."""

    def mismatch(candidate: Array) -> float:
        x, y = curve.displacement_mm / candidate[1], curve.shear_stress_kpa / candidate[0]
        (a, b), _ = curve_fit(lambda x, a, b: x / (a + b * x), x, y, p0=(0.2, 0.8))
        a_expected = expected_a(0.5 / displacement_at_stress(x, y, np.array(0.5)))
        return float((a - a_expected) ** 2 + (b - expected_b(a_expected)) ** 2) / 2

    differential_evolution(mismatch, search_bounds(curve, Setting(FAILURE_LIMIT_MM)), rng=seed)


def live_estimate_ms(curve: Curve) -> float:
    """The snapshot, the warm-started fit and the advice."""
    advisor, times_ms = StageAdvisor(NORMAL_STRESS_KPA, failure_limit_mm=FAILURE_LIMIT_MM), []
    for reading in zip(curve.displacement_mm.tolist(), curve.shear_stress_kpa.tolist(), strict=True):
        advisor.observe(*reading, None)
        started = time.thread_time()
        if fit := advisor.take_fit():
            advisor.accept(fit())
            advisor.advice()
            times_ms.append(1000 * (time.thread_time() - started))
    # A mean, since some systems count CPU time in ticks that are longer than one fit.
    return sum(times_ms[-FITS_TIMED:]) / FITS_TIMED


def cpu_ms(work: Callable[..., None], *arguments: object) -> float:
    started = time.thread_time()
    work(*arguments)
    return 1000 * (time.thread_time() - started)


def observe_all(readings: list[list[float]]) -> None:
    advisor = StageAdvisor(NORMAL_STRESS_KPA)
    for displacement_mm, stress_kpa in readings:
        advisor.observe(displacement_mm, stress_kpa, None)


def measure() -> dict[str, float]:
    short, long = stage_curve(300), stage_curve(300_000)
    rounds = [
        (cpu_ms(literal_estimate, short, n), live_estimate_ms(short), live_estimate_ms(long))
        for n in range(ROUNDS)
    ]
    literal_ms, short_ms, long_ms = map(median, zip(*rounds, strict=True))
    readings = np.c_[long.displacement_mm, long.shear_stress_kpa].tolist()
    return {
        "literal_estimate_ms": literal_ms,
        "estimate_ms": short_ms,
        "estimate_speedup": literal_ms / short_ms,
        "estimate_after_300000_readings_ms": long_ms,
        "estimate_cost_ratio": long_ms / short_ms,
        "observe_us": 1000 * cpu_ms(observe_all, readings) / len(readings),
    }


if __name__ == "__main__":
    print(json.dumps({name: round(value, 2) for name, value in measure().items()}, indent=2))
