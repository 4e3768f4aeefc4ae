"""Where a test differs from what a validation covered."""

import math
from collections.abc import Iterator, Sequence

from shearpilot.messages import Message
from shearpilot.plan.details import Specimen
from shearpilot.plan.model import Plan
from shearpilot.plan.shear import Stage
from shearpilot.results.model import StageResult
from shearpilot.results.report_data import ReportData
from shearpilot.results.validation.model import Range, Validation

SAME_WITHIN = 0.02


def is_plain_shear(stage: Stage) -> bool:
    """At a steady rate, under a constant load."""
    is_steady = stage.control == "displacement" and not (stage.holds or stage.cycles or stage.history)
    return is_steady and stage.boundary == "constant_load"


def soil_of(specimen: Specimen) -> str:
    return (specimen.soil_type or "").replace("_", " ")


def outside_range(validation: Validation, part: ReportData, angle_deg: float | None) -> Iterator[Message]:
    """`part` is a run with predicted peaks, and `angle_deg` the φ' of the test that it belongs to."""
    assert part.run and validation.scope
    scope, plan, predicted = validation.scope, part.run.plan, part.results.predicted_stages
    low_kpa, high_kpa = scope.normal_stress_kpa
    if not all(_within(s.normal_stress_kpa, scope.normal_stress_kpa) for s in part.results.usable_stages):
        yield Message("validation_outside_stress", low_kpa=low_kpa, high_kpa=high_kpa)
    if scope.box_mm is None:
        yield Message("validation_no_box_stated")
    elif not _within(plan.box.size_mm, scope.box_mm):
        low_mm, high_mm = scope.box_mm
        yield Message("validation_outside_box", low_mm=low_mm, high_mm=high_mm, is_one=low_mm == high_mm)
    numbers = {stage.stage for stage in predicted}
    for soil in {soil_of(given) for stages, given in part.particulars.specimens if numbers & set(stages)}:
        if soil not in scope.soils:
            yield Message("validation_outside_soil", soil=soil or None)
    low_deg, high_deg = math.floor(scope.friction_angle_deg[0]), math.ceil(scope.friction_angle_deg[1])
    if angle_deg is not None and not low_deg <= angle_deg <= high_deg:
        yield Message("validation_outside_angle", low_deg=low_deg, high_deg=high_deg)
    if stages := _stopped_otherwise(validation, plan, predicted, part.stage_offset):
        yield Message("validation_outside_procedure", stages=stages)
    targets = (
        c.details["target_mobilization"]
        for c in part.run.commands("set_target")
        if "refused" not in c.details
    )
    if any(target != validation.target_mobilization for target in targets):
        yield Message("validation_outside_target")
    if plan.prediction.expected_peak_displacement_mm:
        yield Message("validation_outside_hint")
    if (version := part.run.about.get("version")) != validation.version:
        yield Message("validation_outside_version", validated=validation.version, used=version)


def _stopped_otherwise(
    validation: Validation, plan: Plan, predicted: Sequence[StageResult], offset: int
) -> list[int]:
    def is_as_validated(result: StageResult) -> bool:
        assert validation.scope
        stage = plan.full_stages[result.stage - offset - 1]
        has_same_stop = (stage.end, stage.target_mobilization) == (
            "mobilization",
            validation.target_mobilization,
        )
        has_same_limit = _within(stage.limit_mm, validation.scope.failure_limit_mm)
        ran_its_course = result.stop_reason == "target_mobilization"
        return has_same_stop and has_same_limit and ran_its_course and is_plain_shear(stage)

    return [result.stage for result in predicted if not is_as_validated(result)]


def _within(value: float, ends: Range) -> bool:
    return (1 - SAME_WITHIN) * ends[0] <= value <= (1 + SAME_WITHIN) * ends[1]
