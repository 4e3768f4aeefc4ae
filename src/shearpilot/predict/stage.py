"""The stop advice for one stage, with the fits handed out as jobs that can run in another thread."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from shearpilot.predict.buffer import CurveBuffer
from shearpilot.predict.checks import positive
from shearpilot.predict.estimate import TOO_LITTLE_CURVE, Advice
from shearpilot.predict.methods import FEWEST_POINTS, estimator_named
from shearpilot.predict.prior import Prior
from shearpilot.predict.setting import FitResult, Setting
from shearpilot.predict.softening import PeakWatch
from shearpilot.soil.curve import Curve

__all__ = ["FitResult", "StageAdvisor"]

FIRST_FIT = 0.03  # of the failure limit
FIT_SPACING = 0.005


class StageAdvisor:
    def __init__(
        self,
        normal_stress_kpa: float,
        target_mobilization: float = 0.6,
        expected_peak_displacement_mm: float | None = None,
        failure_limit_mm: float = 6.0,
        method: str = "robust",
        *,
        prior: Prior | None = None,
        earlier_stages: Sequence[Curve] = (),
        seed: int = 0,
    ) -> None:
        self._normal_stress_kpa = positive("normal_stress_kpa", normal_stress_kpa)
        self._limit_mm = positive("failure_limit_mm", failure_limit_mm)
        if expected_peak_displacement_mm is not None:
            positive("expected_peak_displacement_mm", expected_peak_displacement_mm)
        self._estimator = estimator_named(method)
        self._setting = Setting(self._limit_mm, expected_peak_displacement_mm, prior or Prior())
        self._rng = np.random.default_rng(seed)
        self._buffer = CurveBuffer(self._limit_mm)
        self._watch = PeakWatch(self._normal_stress_kpa, self._limit_mm)
        self._fit = FitResult(None)
        self._next_fit_mm = FIRST_FIT * self._limit_mm
        self._fitting = False
        self.set_target(target_mobilization)

    def set_target(self, target_mobilization: float) -> None:
        self._target = positive("target_mobilization", target_mobilization, at_most=1)
        self._target_reached = False

    def observe(self, displacement_mm: float, shear_stress_kpa: float, vertical_mm: float | None) -> None:
        if self._buffer.add(displacement_mm, shear_stress_kpa, vertical_mm):
            self._watch.add(*self._buffer.newest)

    def take_fit(self) -> Callable[[], FitResult] | None:
        """A job on a snapshot, when one is due and none is outstanding. Hand its result to `accept`."""
        if self._fitting or self._buffer.reach_mm < self._next_fit_mm:
            return None
        self._next_fit_mm = self._buffer.reach_mm + FIT_SPACING * self._limit_mm
        curve = self.curve()
        if len(curve) < FEWEST_POINTS:
            return None
        self._fitting = True
        return partial(self._estimator, curve, self._setting, self._rng.spawn(1)[0], self._fit.population)

    def accept(self, result: FitResult) -> None:
        self._fit, self._fitting = result, False

    def advice(self) -> Advice:
        estimate, reach_mm = self._fit.estimate, self._buffer.reach_mm
        planned_mm = None
        if estimate is not None:
            unsure = TOO_LITTLE_CURVE in estimate.flags
            planned_mm = self._target * (self._limit_mm if unsure else estimate.peak_displacement_mm)
        self._target_reached |= planned_mm is not None and reach_mm >= planned_mm
        reason = None
        if self._watch.passed():
            reason = "peak_passed"
        elif reach_mm >= self._limit_mm:
            reason = "failure_limit"
        elif self._target_reached:
            reason = "target_mobilization"
        return Advice(reason is not None, estimate, reason, planned_mm)

    def peak_passed(self, drop: float | None = None) -> bool:
        """Whether the stress has fallen, and stayed, by that share of the peak; by default, plainly so."""
        return self._watch.passed(drop)

    def curve(self) -> Curve:
        return self._buffer.curve(self._normal_stress_kpa)
