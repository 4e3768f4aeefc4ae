"""One stage of a watched log, and the advice on it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from shearpilot.importers.stages.curves import zeros_of
from shearpilot.importers.stages.readings import DISPLACEMENT, SHEAR
from shearpilot.importers.stages.splitter import Pass
from shearpilot.messages import Message
from shearpilot.plan.outcomes import stop_reason_message
from shearpilot.predict.estimate import Advice, Estimate
from shearpilot.predict.prior import Prior
from shearpilot.predict.stage import OnlinePredictor
from shearpilot.soil.curve import Array, Curve


@dataclass(frozen=True)
class AdviceSettings:
    target_mobilization: float = 0.6
    expected_peak_displacement_mm: float | None = None
    failure_limit_mm: float | None = None  # by default a tenth of the box
    method: str = "robust"
    prior: Prior | None = None
    last_stage: int | None = None  # it is sheared to failure

    def predictor(self, stress_kpa: float, limit_mm: float, earlier: Sequence[Curve]) -> OnlinePredictor:
        return OnlinePredictor(
            stress_kpa,
            self.target_mobilization,
            self.expected_peak_displacement_mm,
            self.failure_limit_mm or limit_mm,
            self.method,
            prior=self.prior,
            earlier_stages=earlier,
        )


@dataclass(frozen=True)
class AdvisedStop:
    reason: str
    displacement_mm: float
    largest_kpa: float
    largest_at_mm: float

    @property
    def is_early(self) -> bool:
        return self.reason == "target_mobilization"


class WatchedStage:
    def __init__(
        self,
        number: int,
        normal_stress_kpa: float,
        predictor: OnlinePredictor,
        current: Pass,
        before: Pass | None,
        *,
        to_failure: bool,
    ) -> None:
        self.number, self.normal_stress_kpa, self.to_failure = number, normal_stress_kpa, to_failure
        self.current = current
        self.count = 0
        self.advice = Advice(stop=False, estimate=None)
        self.stop: AdvisedStop | None = None
        self.displacement_mm = self.shear_stress_kpa = 0.0
        self._predictor = predictor
        self._zero_mm, self._vertical_zero_mm = zeros_of(current.readings(), before)
        self._largest = (-math.inf, 0.0)

    def take(self, readings: Array) -> None:
        self.count += len(readings)
        for _, gauge_mm, stress_kpa, vertical_mm, _ in readings.tolist():
            self.displacement_mm, self.shear_stress_kpa = gauge_mm - self._zero_mm, stress_kpa
            if self.stop is None:
                self._advise(None if math.isnan(vertical_mm) else vertical_mm - self._vertical_zero_mm)

    def _advise(self, vertical_mm: float | None) -> None:
        self.advice = self._predictor.update(self.displacement_mm, self.shear_stress_kpa, vertical_mm)
        if self.shear_stress_kpa > self._largest[0]:
            self._largest = self.shear_stress_kpa, self.displacement_mm
        if self.advice.reason:
            stop = AdvisedStop(self.advice.reason, self.displacement_mm, *self._largest)
            self.stop = None if stop.is_early and self.to_failure else stop

    @property
    def estimate(self) -> Estimate | None:
        return self.advice.estimate

    def curve(self) -> Curve:
        readings = self.current.readings()
        return Curve(
            readings[:, DISPLACEMENT] - self._zero_mm, readings[:, SHEAR], None, self.normal_stress_kpa
        )

    def stop_in_words(self, stop: AdvisedStop) -> Message:
        reason = stop_reason_message(stop.reason)
        return Message("watch_stop", stage=self.number, reason=reason, at_mm=stop.displacement_mm)

    def document(self) -> dict[str, Any]:
        peak: tuple[float | None, float | None, str | None] = (None, None, None)
        interval_kpa = None
        if self.stop and not self.stop.is_early:
            peak = self.stop.largest_kpa, self.stop.largest_at_mm, "measured"
        elif self.estimate:
            peak = self.estimate.peak_shear_stress_kpa, self.estimate.peak_displacement_mm, "predicted"
            interval_kpa = self.estimate.peak_shear_stress_interval_kpa
        return {
            "stage": self.number,
            "normal_stress_kpa": self.normal_stress_kpa,
            "displacement_mm": self.displacement_mm,
            "shear_stress_kpa": self.shear_stress_kpa,
            "stop": self.stop is not None,
            "stop_reason": self.stop and self.stop.reason,
            "stop_displacement_mm": self.stop and self.stop.displacement_mm,
            "peak_shear_stress_kpa": peak[0],
            "peak_displacement_mm": peak[1],
            "peak_shear_stress_interval_kpa": interval_kpa,
            "basis": peak[2],
        }
