"""The plan that plays a user's recorded curves as the stages of one test."""

from collections.abc import Sequence

from shearpilot.control.plan import FAILURE_LIMIT_OF_BOX, USUAL_BOX_MM, Plan
from shearpilot.core.schema import validate
from shearpilot.files.box import Box
from shearpilot.soil.curve import Curve

MINUTES_TO_THE_LIMIT = 20.0
FASTEST_MM_PER_MIN = 7.5


def replay_plan(
    curves: Sequence[Curve],
    box: Box | None,
    limit_mm: float,
    prediction: object,
    target: float,
) -> Plan:
    size_mm = box.length_mm if box else max(USUAL_BOX_MM, limit_mm / FAILURE_LIMIT_OF_BOX)
    rate = min(round(limit_mm / MINUTES_TO_THE_LIMIT, 4), FASTEST_MM_PER_MIN)
    document = {
        "name": f"Replay of {', '.join(curve.name for curve in curves)}"[:200],
        "box": {"shape": "round" if box and box.shape == "circular" else "square", "size_mm": size_mm},
        "prediction": prediction,
        "consolidation": {"until": "time", "minimum_min": 3},
        "shear": {
            "rate_mm_per_min": rate,
            "return_rate_mm_per_min": min(5 * rate, FASTEST_MM_PER_MIN),
            "failure_limit_mm": limit_mm,
            "target_mobilization": target,
        },
        "stages": [{"normal_stress_kpa": curve.normal_stress_kpa} for curve in curves],
    }
    return validate(Plan, document, "The replay's options")
