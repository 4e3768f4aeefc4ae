"""The plan that plays a user's recorded curves as the stages of one test."""

from collections.abc import Sequence

from shearpilot.control.plan import FAILURE_LIMIT_OF_BOX, Plan
from shearpilot.core.errors import InputError
from shearpilot.core.schema import validate
from shearpilot.files.box import Box
from shearpilot.soil.curve import Curve

USUAL_BOX_MM = 60.0
LONGEST_CURVE_OF_BOX = 0.4
MINUTES_TO_THE_LIMIT = 20.0
FASTEST_MM_PER_MIN = 7.5


def replay_plan(
    curves: Sequence[Curve],
    box: Box | None,
    failure_limit_mm: float | None,
    prediction: object,
    target: float,
) -> Plan:
    size_mm = box.length_mm if box else max(USUAL_BOX_MM, (failure_limit_mm or 0) / FAILURE_LIMIT_OF_BOX)
    longest = max(curves, key=lambda curve: curve.displacement_mm.max())
    if not (box or failure_limit_mm) and longest.displacement_mm.max() > LONGEST_CURVE_OF_BOX * size_mm:
        raise InputError(
            f"{longest.name}: it runs to {longest.displacement_mm.max():.0f} mm, too far for the usual "
            f"{USUAL_BOX_MM:g} mm box. Give --box-size or --failure-limit."
        )
    limit_mm = failure_limit_mm or FAILURE_LIMIT_OF_BOX * size_mm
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
