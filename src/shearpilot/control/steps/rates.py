"""The rate at which a stage is sheared, and whether that lets it drain."""

from shearpilot.control.motion import fastest_rate_mm_per_min
from shearpilot.control.outcomes import ConsolidationOutcome, Outcome, StageOutcome
from shearpilot.control.plan import Plan
from shearpilot.core.signals import RigCapabilities
from shearpilot.soil.consolidation import (
    MINIMUM_TIME_TO_FAILURE_MIN,
    Consolidation,
    fastest_drained_rate_mm_per_min,
)

ASSUMED_PEAK_OF_LIMIT = 0.5
EARLIEST_ASSUMED_PEAK_OF_LIMIT = 0.125
AS_QUICK_AS_THE_LOADING_S = 10.0  # a shorter t90 times the actuator, and not the soil


def time_to_drain_s(analysis: Consolidation | None, least_min: float | None) -> float | None:
    """None when neither the consolidation nor the plan says how slowly the soil drains."""
    if analysis and analysis.t90_s < AS_QUICK_AS_THE_LOADING_S:
        analysis = None
    return 60 / fastest_drained_rate_mm_per_min(analysis, 1.0, least_min) if analysis or least_min else None


class StageRates:
    def __init__(self, plan: Plan, rig: RigCapabilities, number: int) -> None:
        self._plan, self._rig, self._number = plan, rig, number
        self._stage = plan.full_stages[number - 1]
        self._chosen = (-1, 0.0)  # from so many outcomes

    def planned_mm_per_min(self, outcomes: tuple[Outcome, ...]) -> float:
        """Before any change by the operator."""
        if self._stage.rate_mm_per_min != "auto":
            return self._stage.rate_mm_per_min
        if self._chosen[0] != len(outcomes):
            fastest = fastest_rate_mm_per_min(self._rig)
            rate = min(self._drained_mm_per_min(outcomes) or fastest, fastest)
            self._chosen = (len(outcomes), float(f"{rate:.3g}"))
        return self._chosen[1]

    def too_fast_warning(self, rate_mm_per_min: float, outcomes: tuple[Outcome, ...]) -> str | None:
        drained = self._drained_mm_per_min(outcomes)
        if drained is None or rate_mm_per_min <= 1.01 * drained:
            return None
        return (
            f"{rate_mm_per_min:g} mm/min is too fast for a drained test; the fastest is {drained:.3g} mm/min"
        )

    @property
    def least_time_to_failure_min(self) -> float | None:
        own_min, soil_type = (
            self._stage.minimum_time_to_failure_min,
            self._plan.specimen_of(self._number).soil_type,
        )
        return MINIMUM_TIME_TO_FAILURE_MIN[soil_type] if own_min is None and soil_type else own_min

    def time_to_drain_s(self, outcomes: tuple[Outcome, ...]) -> float | None:
        own = [
            o.analysis for o in outcomes if isinstance(o, ConsolidationOutcome) and o.stage == self._number
        ]
        return time_to_drain_s(own[-1] if own else None, self.least_time_to_failure_min)

    def _drained_mm_per_min(self, outcomes: tuple[Outcome, ...]) -> float | None:
        drain_s = self.time_to_drain_s(outcomes)
        return drain_s and 60 * self.failure_mm(outcomes) / drain_s

    def failure_mm(self, outcomes: tuple[Outcome, ...]) -> float:
        """The displacement at failure that the drained rate allows for."""
        if expected_mm := self._plan.prediction.expected_peak_displacement_mm:
            return expected_mm
        seen_mm, limit_mm = ASSUMED_PEAK_OF_LIMIT * self._stage.limit_mm, self._stage.limit_mm
        for outcome in outcomes:
            if (
                isinstance(outcome, StageOutcome)
                and outcome.stage < self._number
                and outcome.verdict == "sound"
            ):
                if outcome.basis == "measured":
                    seen_mm = outcome.largest_at_mm
                elif outcome.estimate:
                    seen_mm = outcome.estimate.peak_displacement_mm
        return min(max(seen_mm, EARLIEST_ASSUMED_PEAK_OF_LIMIT * limit_mm), ASSUMED_PEAK_OF_LIMIT * limit_mm)
