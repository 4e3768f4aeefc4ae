"""Feed a test to the predictor until it says stop, so that it never learns where the peak is."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from statistics import fmean, median

import numpy as np

from shearpilot.predict.buffer import readings_of
from shearpilot.predict.estimate import Estimate
from shearpilot.predict.evaluation.complete import CompleteTest
from shearpilot.predict.prior import Prior
from shearpilot.predict.setting import FitResult
from shearpilot.predict.stage import StageAdvisor
from shearpilot.predict.trend import NEWEST_FRACTION
from shearpilot.soil.curve import Curve

GOOD_ERROR = 0.1
ON_TARGET_WITHIN = 0.15
GOOD_STOP_BEYOND_TARGET = 0.2  # so by 80 % of the peak displacement, for the usual target
STRIDE, FLATTER = 1.25, 0.7  # of the displacement and the slope at the last fit, when looking for the stop


@dataclass(frozen=True)
class Trial:
    """How the stages are run."""

    method: str = "robust"
    target_mobilization: float = 0.6
    prior: Prior | None = None

    @property
    def latest_good_stop(self) -> float:
        return min(1.0, self.target_mobilization + GOOD_STOP_BEYOND_TARGET)


@dataclass(frozen=True)
class Stop:
    test: CompleteTest
    displacement_mm: float
    mobilization: float  # of the true peak displacement
    in_time: bool
    estimate: Estimate | None
    is_on_target: bool = False

    @property
    def error(self) -> float:
        return relative_error(self.estimate, self.test)

    @property
    def good(self) -> bool:
        return self.in_time and abs(self.error) <= GOOD_ERROR

    @property
    def is_called_reliable(self) -> bool:
        """A peak that was seen is no prediction."""
        return bool(self.estimate and self.estimate.reliable and not self.estimate.measured)


def relative_error(estimate: Estimate | None, test: CompleteTest) -> float:
    """No estimate counts as an estimate of zero."""
    return estimate.peak_shear_stress_kpa / test.peak_kpa - 1 if estimate else -1.0


def run_stage(
    test: CompleteTest,
    hint_mm: float | None,
    trial: Trial,
    earlier: Sequence[Curve] = (),
    *,
    every_fit: bool = True,
) -> Stop:
    """Without `every_fit`, the fits of a live test are made only near the stop, in half the time."""
    new_advisor = partial(
        StageAdvisor,
        test.normal_stress_kpa,
        trial.target_mobilization,
        hint_mm,
        test.failure_limit_mm,
        trial.method,
        prior=trial.prior,
        earlier_stages=earlier,
    )
    from_mm, last_fit = (
        (0.0, FitResult(None)) if every_fit else _last_look_before_the_stop(new_advisor(), test.curve)
    )
    advisor = new_advisor()
    advisor.accept(last_fit)
    for at_mm, stress_kpa, vertical_mm in readings_of(test.curve):
        advisor.observe(at_mm, stress_kpa, vertical_mm)
        if at_mm > from_mm and (fit := advisor.take_fit()):
            advisor.accept(fit())
        if (advice := advisor.advice()).stop:
            break
    mobilization = at_mm / test.peak_mm
    in_time, miss = mobilization <= trial.latest_good_stop, abs(mobilization - trial.target_mobilization)
    return Stop(test, at_mm, mobilization, in_time, advice.estimate, miss <= ON_TARGET_WITHIN)


def _last_look_before_the_stop(advisor: StageAdvisor, curve: Curve) -> tuple[float, FitResult]:
    """Go through the curve with few fits. One is also made wherever it flattens, since that can stop it."""
    earlier_kpa = np.interp(
        (1 - NEWEST_FRACTION) * curve.displacement_mm, curve.displacement_mm, curve.shear_stress_kpa
    )
    look_mm, look, rise_then = 0.0, FitResult(None), 0.0
    for (at_mm, stress_kpa, vertical_mm), before_kpa in zip(
        readings_of(curve), earlier_kpa.tolist(), strict=True
    ):
        advisor.observe(at_mm, stress_kpa, vertical_mm)
        rise = 1 - before_kpa / stress_kpa if stress_kpa > 0 else 0.0
        if (at_mm > STRIDE * look_mm or rise < FLATTER * rise_then) and (fit := advisor.take_fit()):
            advisor.accept(result := fit())
            if not advisor.advice().stop:
                look_mm, look, rise_then = at_mm, result, rise
        if advisor.advice().stop:
            break
    return look_mm, look


def score(stops: Sequence[Stop]) -> dict[str, float]:
    """Fractions from 0 to 1. Errors and widths are fractions of the true peak."""
    estimated = [(stop.estimate, stop.test) for stop in stops if stop.estimate]
    stresses = [(*estimate.peak_shear_stress_interval_kpa, test.peak_kpa) for estimate, test in estimated]
    displacements = [(*estimate.peak_displacement_interval_mm, test.peak_mm) for estimate, test in estimated]
    return {
        "curves": len(stops),
        "good": fmean(stop.good for stop in stops),
        "on_target": fmean(stop.is_on_target for stop in stops),
        "before_peak": fmean(stop.mobilization < 1 for stop in stops),
        "within_10_percent": fmean(abs(stop.error) <= GOOD_ERROR for stop in stops),
        "median_error": median(abs(stop.error) for stop in stops),
        "median_mobilization": median(stop.mobilization for stop in stops),
        "interval_coverage": sum(low <= true <= high for low, high, true in stresses) / len(stops),
        "median_interval_width": median([(high - low) / true for low, high, true in stresses] or [0.0]),
        "displacement_interval_coverage": sum(low <= true <= high for low, high, true in displacements)
        / len(stops),
        "called_reliable": fmean(stop.is_called_reliable for stop in stops),
    }


def score_groups(stops_by_mode: dict[str, list[Stop]]) -> dict[str, dict[str, float]]:
    """Brittle tests are scored apart, and the peaked among the others are shown again."""
    groups = {}
    for mode, stops in stops_by_mode.items():
        groups[mode] = [stop for stop in stops if not stop.test.brittle]
        groups[f"{mode}_peaked"] = [stop for stop in groups[mode] if stop.test.peaked]
        groups[f"{mode}_brittle"] = [stop for stop in stops if stop.test.brittle]
    return {name: score(stops) for name, stops in groups.items() if stops}
