"""The peak of one recorded curve, with what is needed to show it."""

from dataclasses import dataclass, replace

from shearpilot.core.errors import NoAnswerError
from shearpilot.messages import Message
from shearpilot.predict.buffer import thinned
from shearpilot.predict.estimate import Estimate
from shearpilot.predict.prior import Prior
from shearpilot.predict.revise import estimate_curve
from shearpilot.soil.curve import Curve


@dataclass(frozen=True)
class CurvePrediction:
    curve: Curve  # thinned
    estimate: Estimate
    method: str
    failure_limit_mm: float

    @property
    def basis(self) -> str:
        return "measured" if self.estimate.measured else "predicted"

    @property
    def stop_mm(self) -> float:
        return float(self.curve.displacement_mm[-1])


def predict_peak(
    curve: Curve, limit_mm: float, method: str, hint_mm: float | None, prior: Prior | None
) -> CurvePrediction:
    estimate = estimate_curve(
        curve, failure_limit_mm=limit_mm, method=method, expected_peak_displacement_mm=hint_mm, prior=prior
    )
    if estimate is None:
        raise NoAnswerError(Message("prediction_curve_too_short", name=curve.name, limit_mm=limit_mm))
    return CurvePrediction(replace(thinned(curve, limit_mm), name=curve.name), estimate, method, limit_mm)
