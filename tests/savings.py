"""Work that tests are spared, where it changes no result or the result is not what they check."""

import hashlib
import os
import pickle
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import pytest

PREDICTORS_TESTS = Path(__file__).parent / "predict"
_fits = {}


def pytest_configure(config):
    config.addinivalue_line("markers", "fresh_fits: works out each fit, even one that has been made before")


@pytest.fixture(autouse=True)
def _fit_each_curve_once(request):
    """Hundreds of tests shear one specimen up to their fault, and a fit depends on its arguments alone."""
    from shearpilot.predict.methods import ESTIMATORS

    def remembering(curve, setting, rng, population):
        key = hashlib.sha256(pickle.dumps((curve, setting, rng.bit_generator.state, population))).digest()
        if key not in _fits:
            _fits[key] = pickle.dumps(fit(curve, setting, rng, population))
        return pickle.loads(_fits[key])

    fit = ESTIMATORS["robust"]
    if not (request.node.get_closest_marker("fresh_fits") or request.path.is_relative_to(PREDICTORS_TESTS)):
        ESTIMATORS["robust"] = remembering
    yield
    ESTIMATORS["robust"] = fit


def no_commit_for_each_move():
    """In virtual time it takes none, so only a run with a full disk could tell."""
    from shearpilot.core.clock import VirtualClock
    from shearpilot.runtime.loop import PollLoop

    async def until_recorded(loop):
        if loop._disk_is_full or not isinstance(loop._timing.clock, VirtualClock):
            await real(loop)

    real = PollLoop._until_recorded
    return patch.object(PollLoop, "_until_recorded", until_recorded)


@pytest.fixture(autouse=True, scope="session")
def _spare_commits():
    with nullcontext() if os.environ.get("COMMIT_EACH_MOVE") else no_commit_for_each_move():
        yield


def with_fewer_readings(scenario):
    return replace(scenario, poll_period_s=3 * scenario.poll_period_s)


@pytest.fixture
def fewer_readings(monkeypatch):
    """For `demo` and `replay` in this process."""
    from shearpilot.runtime.simulated import rig_to_suit

    monkeypatch.setattr(
        "shearpilot.runtime.simulated.rig_to_suit",
        lambda scenario, *more: rig_to_suit(with_fewer_readings(scenario), *more),
    )
