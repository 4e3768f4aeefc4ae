"""The predictor as a library: readings in, advice out."""

from collections.abc import Sequence

from shearpilot.predict.estimate import Advice
from shearpilot.predict.prior import Prior
from shearpilot.predict.setting import number
from shearpilot.predict.stage import StageAdvisor
from shearpilot.soil.curve import Curve


class OnlinePredictor:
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
        self._advisor = StageAdvisor(
            normal_stress_kpa,
            target_mobilization,
            expected_peak_displacement_mm,
            failure_limit_mm,
            method,
            prior=prior,
            earlier_stages=earlier_stages,
            seed=seed,
            interval_width=interval_width,
        )

    def update(
        self, displacement_mm: float, shear_stress_kpa: float, vertical_mm: float | None = None
    ) -> Advice:
        """Take the next reading. Displacement counts from the stage's start; compression is positive.

        A reading that is not a finite number raises InputError and changes nothing.
        """
        self._advisor.observe(
            number("displacement_mm", displacement_mm),
            number("shear_stress_kpa", shear_stress_kpa),
            None if vertical_mm is None else number("vertical_mm", vertical_mm),
        )
        if fit := self._advisor.take_fit():
            self._advisor.accept(fit())
        return self._advisor.advice()
