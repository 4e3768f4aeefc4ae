"""Settlement by the textbook series, apart from the simulator's way of computing it."""

import numpy as np

ROOTS = (np.pi * (2 * np.arange(400) + 1) / 2) ** 2


def degree_of_consolidation(time_factor):
    return 1 - np.exp(-np.multiply.outer(time_factor, ROOTS)) @ (2 / ROOTS)


def readings(
    end_s, drainage_s, *, primary_mm=0.5, creep=0.0, bedding_mm=0.1, noise_mm=0.0005, step_mm=0.001, seed=0
):
    """Even in root time. `drainage_s` is h²/cv, and `creep` a share of the primary for each decade."""
    time_s = np.linspace(0, end_s**0.5, 200) ** 2
    mm = primary_mm * (
        degree_of_consolidation(time_s / drainage_s) + creep * np.log10(1 + time_s / drainage_s)
    )
    mm += bedding_mm * -np.expm1(-time_s / 2.5) + np.random.default_rng(seed).normal(0, noise_mm, len(mm))
    return time_s, np.round(mm / step_mm) * step_mm
