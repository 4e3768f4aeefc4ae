"""The estimators by name, behind the checks that both need."""

from collections.abc import Callable

import numpy as np

from shearpilot.core.errors import InputError
from shearpilot.predict.published import fit_published
from shearpilot.predict.robust import fit_robust
from shearpilot.predict.setting import FitResult, Setting
from shearpilot.soil.curve import Array, Curve

Estimator = Callable[[Curve, Setting, np.random.Generator, Array | None], FitResult]
ESTIMATORS: dict[str, Estimator] = {"robust": fit_robust, "published": fit_published}
FEWEST_POINTS = 4


def estimator_named(method: str) -> Estimator:
    if not isinstance(method, str) or method not in ESTIMATORS:
        raise InputError(f"method should be {' or '.join(ESTIMATORS)}, not {method!r:.60}.")
    return ESTIMATORS[method]
