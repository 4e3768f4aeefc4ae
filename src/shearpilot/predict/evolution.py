"""Differential evolution with a Metropolis step (ter Braak's DE-MC): the population samples a density."""

from collections.abc import Callable

import numpy as np

from shearpilot.soil.curve import Array

JITTER = 0.02
HOP_SHARE = 0.2


def evolve(
    log_density: Callable[[Array], Array], population: Array, generations: int, rng: np.random.Generator
) -> Array:
    """Every generation, as (generation, parameter, member). `population` is (parameter, member)."""
    parameters, members = population.shape
    partners = rng.integers(members, size=(generations, 2, members))
    # A whole difference carries a member from one mode to another; a part of it explores the same mode.
    scales = np.where(rng.random((generations, members)) < HOP_SHARE, 1.0, 0.6)
    jitters = JITTER * rng.standard_normal((generations, parameters, members))
    thresholds = -rng.standard_exponential((generations, members))
    history = np.empty((generations, parameters, members))
    density = log_density(population)
    for generation, (first, second) in enumerate(partners):
        difference = population.take(first, axis=1) - population.take(second, axis=1)
        trial = population + scales[generation] * difference + jitters[generation]
        trial_density = log_density(trial)
        accepted = trial_density > density + thresholds[generation]
        history[generation] = population = np.where(accepted, trial, population)
        density = np.where(accepted, trial_density, density)
    return history
