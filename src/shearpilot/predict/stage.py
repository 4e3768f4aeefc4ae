"""The stop advice for one stage, with the fits handed out as jobs that can run in another thread."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property

from shearpilot.predict.buffer import CurveBuffer
from shearpilot.predict.estimate import TOO_LITTLE_CURVE, Advice
from shearpilot.predict.methods import check_method, fit_curve
from shearpilot.predict.prior import Prior
from shearpilot.predict.revise import after_earlier_stages
from shearpilot.predict.setting import FitResult, Setting, check_kind, check_seed, positive
from shearpilot.predict.softening import PeakWatch, seen_peak
from shearpilot.soil.curve import Curve

__all__ = ["FitResult", "StageAdvisor"]

FIRST_FIT = 0.03  # of the failure limit
FIT_SPACING_OF_LIMIT = 0.005
FIT_SPACING_OF_REACH = 0.02


class StageAdvisor:
    """Its arguments are those of OnlinePredictor."""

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
        setting = Setting(failure_limit_mm, expected_peak_displacement_mm, prior or Prior())
        self._normal_stress_kpa = positive("normal_stress_kpa", normal_stress_kpa)
        self._limit_mm = float(failure_limit_mm)
        self._method = check_method(method)
        self._seed = check_seed(seed)
        check_kind("earlier_stages", Curve, *earlier_stages)
        self._own_setting, self._earlier_stages = setting, tuple(earlier_stages)
        self._buffer = CurveBuffer(self._limit_mm)
        self._watch = PeakWatch(self._normal_stress_kpa, self._limit_mm)
        self._fit = FitResult(None)
        self._fits_taken = 0
        self._fitting = False
        self._next_fit_mm = FIRST_FIT * self._limit_mm
        self.set_target(target_mobilization)

    @cached_property
    def _setting(self) -> Setting:
        """Learning from the earlier stages takes fits of its own, so it is left to the first job."""
        return after_earlier_stages(self._own_setting, self._earlier_stages, self._method)

    def set_target(self, target_mobilization: float) -> None:
        self._target = positive("target_mobilization", target_mobilization, at_most=1)
        self._target_reached = False

    def observe(self, displacement_mm: float, shear_stress_kpa: float, vertical_mm: float | None) -> None:
        """Readings must be finite."""
        if self._buffer.add(displacement_mm, shear_stress_kpa, vertical_mm):
            self._watch.add(*self._buffer.newest)

    def take_fit(self) -> Callable[[], FitResult] | None:
        """A job on a snapshot, when one is due and none is outstanding. Hand its result to `accept`."""
        reach_mm = self._buffer.reach_mm
        if self._fitting or reach_mm < self._next_fit_mm:
            return None
        step_mm = max(FIT_SPACING_OF_LIMIT * self._limit_mm, FIT_SPACING_OF_REACH * reach_mm)
        self._next_fit_mm = min(reach_mm + step_mm, self._limit_mm) if reach_mm < self._limit_mm else math.inf
        self._fitting = True
        self._fits_taken += 1
        curve, seed, population = self.curve(), [self._seed, self._fits_taken], self._fit.population
        return lambda: fit_curve(self._method, curve, self._setting, seed, population)

    def accept(self, result: FitResult) -> None:
        self._fit, self._fitting = result, False

    def advice(self) -> Advice:
        """Once the target has been reached it stays so, wherever later estimates put the peak."""
        estimate, reach_mm = self._fit.estimate, self._buffer.reach_mm
        planned_mm = None
        if estimate is not None:
            # A stop on too little curve would waste the stage, so it waits as long as a stage can.
            unsure = TOO_LITTLE_CURVE in estimate.flags
            planned_mm = self._target * (self._limit_mm if unsure else estimate.peak_displacement_mm)
            self._target_reached |= reach_mm >= planned_mm
        if self._watch.passed() and self._watch.peak_mm < self._limit_mm:
            return Advice(
                True, seen_peak(self._watch.peak_kpa, self._watch.peak_mm), "peak_passed", planned_mm
            )
        if reach_mm >= self._limit_mm:
            return Advice(True, estimate, "failure_limit", planned_mm)
        reason = "target_mobilization" if self._target_reached else None
        return Advice(self._target_reached, estimate, reason, planned_mm)

    def peak_passed(self, drop: float | None = None) -> bool:
        """Whether the stress has fallen, and stayed, by that share of the peak; by default, plainly so."""
        return self._watch.passed(drop)

    def curve(self) -> Curve:
        return self._buffer.curve(self._normal_stress_kpa)
