"""Samples a density by differential evolution: members move by the differences between others."""

from collections.abc import Callable

import numpy as np

from shearpilot.soil.curve import Array

JITTER = 0.03
HOP_FRACTION = 0.2


def evolve(
    log_density: Callable[[Array], Array], population: Array, generations: int, rng: np.random.Generator
) -> Array:
    """Every generation, as (generation, parameter, member). `population` is (parameter, member)."""
    parameters, members = population.shape
    # The draws are most of a fit's memory, hence small types and no copies.
    partners = rng.integers(members, size=(generations, 2, members), dtype=np.int32)
    # A whole difference carries a member from one mode to another; a part of it explores the same mode.
    scales = np.where(np.arange(members) < HOP_FRACTION * members, 1.0, 0.6).astype(population.dtype)
    jitters = rng.random((generations, parameters, members), np.float32)
    jitters -= 0.5
    jitters *= 2 * JITTER
    thresholds = rng.random((generations, members), np.float32)
    np.log(np.subtract(1, thresholds, out=thresholds), out=thresholds)
    history = np.empty((generations, parameters, members), population.dtype)
    density = log_density(population)
    for generation, (first, second) in enumerate(partners):
        difference = population.take(first, axis=1) - population.take(second, axis=1)
        trial = population + scales * difference + jitters[generation]
        trial_density = log_density(trial)
        accepted = trial_density > density + thresholds[generation]
        history[generation] = population = np.where(accepted, trial, population)
        density = np.where(accepted, trial_density, density)
    return history
