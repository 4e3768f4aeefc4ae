"""What ends a stage: one rule for each value of a plan's `end`. The failure limit ends every stage too."""

from collections.abc import Callable

from shearpilot.control.shear_plan import Stage
from shearpilot.predict.estimate import Advice
from shearpilot.predict.stage import StageAdvisor

# Given the stage, its displacement and the latest advice, a rule returns a key of STOP_REASONS, or None.
StopRule = Callable[[Stage, float, StageAdvisor, Advice], str | None]


def _mobilization(stage: Stage, displacement_mm: float, advisor: StageAdvisor, advice: Advice) -> str | None:
    return advice.reason if advice.stop else None


def _displacement(stage: Stage, displacement_mm: float, advisor: StageAdvisor, advice: Advice) -> str | None:
    return "fixed_displacement" if displacement_mm >= (stage.end_displacement_mm or 0) else None


def _peak_drop(stage: Stage, displacement_mm: float, advisor: StageAdvisor, advice: Advice) -> str | None:
    return "peak_passed" if advisor.peak_passed(stage.peak_drop) else None


def _limit(stage: Stage, displacement_mm: float, advisor: StageAdvisor, advice: Advice) -> str | None:
    return None


STOP_RULES: dict[str, StopRule] = {
    "mobilization": _mobilization,
    "displacement": _displacement,
    "peak_drop": _peak_drop,
    "limit": _limit,
}


def planned_stop_mm(stage: Stage, advice: Advice) -> float | None:
    """Where the stage is due to end, if that can be said yet."""
    if stage.end == "mobilization":
        return advice.planned_stop_mm
    return stage.end_displacement_mm if stage.end == "displacement" else stage.limit_mm
