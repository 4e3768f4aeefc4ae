import numpy as np
import pytest

from shearpilot.predict.robust import evolve


def test_the_population_samples_the_density():
    rng = np.random.default_rng(0)
    means, spreads = np.array([[2.0], [-1.0]]), np.array([[0.3], [1.5]])
    history = evolve(
        lambda x: -0.5 * (((x - means) / spreads) ** 2).sum(axis=0), rng.uniform(-9, 9, (2, 512)), 150, rng
    )
    assert history[100:].mean(axis=(0, 2)) == pytest.approx(means.ravel(), abs=0.08)
    assert history[100:].std(axis=(0, 2)) == pytest.approx(spreads.ravel(), rel=0.08)
