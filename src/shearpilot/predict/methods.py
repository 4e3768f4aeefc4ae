"""The estimators by name, behind the checks that both need."""

from collections.abc import Callable

import numpy as np

from shearpilot.core.errors import InputError
from shearpilot.messages import Message
from shearpilot.predict.buffer import length_scale_mm, up_to
from shearpilot.predict.published import fit_published
from shearpilot.predict.robust import fit_robust
from shearpilot.predict.setting import FitResult, Setting
from shearpilot.soil.curve import Array, Curve

Estimator = Callable[[Curve, Setting, np.random.Generator, Array | None], FitResult]
ESTIMATORS: dict[str, Estimator] = {"robust": fit_robust, "published": fit_published}
MIN_POINTS = 4
SHORTEST_CURVE = 0.02  # of the length scale


def check_method(method: str) -> str:
    if not isinstance(method, str) or method not in ESTIMATORS:
        raise InputError(
            Message("prediction_unknown_method", known=list(ESTIMATORS), given=f"{method!r:.60}")
        )
    return method


def fit_curve(
    method: str, curve: Curve, setting: Setting, seed: int | list[int] = 0, population: Array | None = None
) -> FitResult:
    """Estimate the peak of a thinned curve. What lies beyond the failure limit does not count."""
    curve = up_to(curve, setting.failure_limit_mm)
    shortest_mm = SHORTEST_CURVE * length_scale_mm(setting.failure_limit_mm)
    if len(curve) < MIN_POINTS or curve.displacement_mm[-1] < shortest_mm:
        return FitResult(None)
    return ESTIMATORS[method](curve, setting, np.random.default_rng(seed), population)
