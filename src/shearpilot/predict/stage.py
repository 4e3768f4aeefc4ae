"""The stop advice for one stage, with the fits handed out as jobs that can run in another thread."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property

from shearpilot.predict.buffer import CurveBuffer, length_scale_mm, thinned
from shearpilot.predict.estimate import FALLEN, TOO_LITTLE_CURVE, Advice
from shearpilot.predict.failure import PeakWatch, seen_peak
from shearpilot.predict.methods import check_method, fit_curve
from shearpilot.predict.prior import Prior
from shearpilot.predict.revise import after_earlier_stages, allowing_for_reloading
from shearpilot.predict.setting import FitResult, Setting, check_kind, check_seed, number, positive
from shearpilot.soil.curve import Curve

FIRST_FIT = 0.03  # of the length scale
FIT_SPACING_OF_SCALE = 0.005
FIT_SPACING_OF_REACH = 0.02


class StageAdvisor:
    """OnlinePredictor describes its arguments."""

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
        interval_width: float | None = None,
    ) -> None:
        setting = Setting(failure_limit_mm, expected_peak_displacement_mm, prior or Prior())
        self._normal_stress_kpa = positive("normal_stress_kpa", normal_stress_kpa)
        self._limit_mm = float(failure_limit_mm)
        self._method = check_method(method)
        self._seed = check_seed(seed)
        self._width = (
            None if interval_width is None else positive("interval_width", interval_width, at_most=1)
        )
        check_kind("earlier_stages", Curve, *earlier_stages)
        self._own_setting, self._earlier_stages = setting, tuple(earlier_stages)
        self._buffer = CurveBuffer(self._limit_mm)
        self._watch = PeakWatch(self._normal_stress_kpa, self._limit_mm)
        self._fit = FitResult(None)
        self._fits_taken = 0
        self._fitting = False
        self._next_fit_mm = FIRST_FIT * length_scale_mm(self._limit_mm)
        self.set_target(target_mobilization)

    @cached_property
    def _setting(self) -> Setting:
        """Learning from the earlier stages takes fits of its own, so it is left to the first job."""
        return after_earlier_stages(self._own_setting, self._earlier_stages, self._method)

    @cached_property
    def _first_stage(self) -> Curve | None:
        return thinned(self._earlier_stages[0], self._limit_mm) if self._earlier_stages else None

    def _setting_for(self, curve: Curve) -> Setting:
        first = self._first_stage
        return self._setting if first is None else allowing_for_reloading(self._setting, curve, first)

    def set_target(self, target_mobilization: float) -> None:
        self._target = positive("target_mobilization", target_mobilization, at_most=1)
        self._reason: str | None = None
        self._advice: Advice | None = None
        self._advice_holds_to_mm = 0.0

    def observe(self, displacement_mm: float, shear_stress_kpa: float, vertical_mm: float | None) -> None:
        """Readings must be finite."""
        if self._buffer.add(displacement_mm, shear_stress_kpa, vertical_mm):
            self._watch.add(*self._buffer.newest)
            self._advice = None

    def take_fit(self) -> Callable[[], FitResult] | None:
        """A job on a snapshot, when one is due and none is outstanding. Hand its result to `accept`."""
        reach_mm = self._buffer.reach_mm
        if self._fitting or reach_mm < self._next_fit_mm:
            return None
        scale_mm = length_scale_mm(self._limit_mm, reach_mm)
        step_mm = max(FIT_SPACING_OF_SCALE * scale_mm, FIT_SPACING_OF_REACH * reach_mm)
        self._next_fit_mm = min(reach_mm + step_mm, self._limit_mm) if reach_mm < self._limit_mm else math.inf
        self._fitting = True
        self._fits_taken += 1
        curve, seed, population = self.curve(), [self._seed, self._fits_taken], self._fit.population
        return lambda: fit_curve(self._method, curve, self._setting_for(curve), seed, population)

    def accept(self, result: FitResult) -> None:
        self._fit, self._fitting, self._advice = result, False, None

    def advice(self) -> Advice:
        """Once it has said stop it stays so, wherever later estimates put the peak."""
        if self._advice is None or self._buffer.reach_mm >= self._advice_holds_to_mm:
            self._advice = self._advise()
            self._advice_holds_to_mm = self._advice.planned_stop_mm or self._limit_mm
        return self._advice

    def _advise(self) -> Advice:
        estimate, reach_mm = self._fit.estimate, self._buffer.reach_mm
        planned_mm = None
        if estimate is not None:
            # A stop on too little curve, or in a dip, would waste the stage. A fall that lasts ends it below.
            unsure = TOO_LITTLE_CURVE in estimate.flags or FALLEN in estimate.flags
            planned_mm = self._target * (self._limit_mm if unsure else estimate.peak_displacement_mm)
            if self._width and estimate.reliable and estimate.interval_width <= self._width:
                self._reason = self._reason or "narrow_interval"
            if reach_mm >= planned_mm:
                self._reason = self._reason or "target_mobilization"
        if self._watch.passed() and self._watch.peak_mm < self._limit_mm:
            return Advice(
                True, seen_peak(self._watch.peak_kpa, self._watch.peak_mm), "peak_passed", planned_mm
            )
        if reach_mm >= self._limit_mm:
            return Advice(True, estimate, "failure_limit", planned_mm)
        return Advice(self._reason is not None, estimate, self._reason, planned_mm)

    def peak_passed(self, drop: float | None = None) -> bool:
        """Whether the stress has fallen, and stayed, by that fraction of the peak; by default, plainly so."""
        return self._watch.passed(drop)

    def curve(self) -> Curve:
        return self._buffer.curve(self._normal_stress_kpa)


class OnlinePredictor(StageAdvisor):
    """Predicts the peak of one stage while its curve is still rising, and says when to stop.

    It is synchronous and seeded: the same readings give the same advice. A bad argument raises InputError.

    Args:
        normal_stress_kpa: The stage's normal stress.
        target_mobilization: Stop at this fraction of the predicted peak displacement.
        expected_peak_displacement_mm: From an earlier test on this soil, if there is one.
        failure_limit_mm: A curve with no peak by then fails there. It also gives the scale of
            the box, and is taken to be about a tenth of its length.
        method: "robust" or "published".
        prior: What is expected of the soil, in place of the built-in values.
        earlier_stages: The curves of this specimen's earlier stages.
        seed: Of the random search.
        interval_width: Stop sooner than the target, once the peak's interval is this fraction of it.
    """

    def update(
        self, displacement_mm: float, shear_stress_kpa: float, vertical_mm: float | None = None
    ) -> Advice:
        """Take the next reading. Displacement counts from the stage's start; compression is positive.

        A reading that is not a finite number raises InputError and changes nothing.
        """
        self.observe(
            number("displacement_mm", displacement_mm),
            number("shear_stress_kpa", shear_stress_kpa),
            None if vertical_mm is None else number("vertical_mm", vertical_mm),
        )
        if fit := self.take_fit():
            self.accept(fit())
        return self.advice()
