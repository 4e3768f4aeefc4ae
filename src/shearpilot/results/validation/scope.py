"""Where a test differs from what a validation covered."""

import math
from collections.abc import Iterator, Sequence

from shearpilot.core.shipped import VERSION
from shearpilot.messages import Message
from shearpilot.plan.details import Specimen
from shearpilot.plan.model import Plan
from shearpilot.plan.shear import Stage
from shearpilot.record.reader import RunReader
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
    """`part` has predicted peaks, and `angle_deg` is the φ' of the test that it belongs to."""
    assert validation.scope
    scope, predicted, box = validation.scope, part.results.predicted_stages, part.details.box
    low_kpa, high_kpa = scope.normal_stress_kpa
    if not all(_within(s.normal_stress_kpa, scope.normal_stress_kpa) for s in part.results.usable_stages):
        yield Message("validation_outside_stress", low_kpa=low_kpa, high_kpa=high_kpa)
    if scope.box_mm is None:
        yield Message("validation_no_box_stated")
    elif not (box and _within(box.length_mm, scope.box_mm)):
        low_mm, high_mm = scope.box_mm
        yield Message("validation_outside_box", low_mm=low_mm, high_mm=high_mm, is_one=low_mm == high_mm)
    numbers = {stage.stage for stage in predicted}
    for soil in {soil_of(given) for stages, given in part.details.specimens if numbers & set(stages)}:
        if soil not in scope.soils:
            yield Message("validation_outside_soil", soil=soil or None)
    low_deg, high_deg = math.floor(scope.friction_angle_deg[0]), math.ceil(scope.friction_angle_deg[1])
    if angle_deg is not None and not low_deg <= angle_deg <= high_deg:
        yield Message("validation_outside_angle", low_deg=low_deg, high_deg=high_deg)
    if part.run:
        yield from _differences_of_run(validation, part.run, predicted, part.stage_offset)
    else:  # Another machine chose its stops.
        yield Message("validation_outside_procedure", stages=[stage.stage for stage in predicted])
    if (version := part.run.about.get("version") if part.run else VERSION) != validation.version:
        yield Message("validation_outside_version", validated=validation.version, used=version)


def _differences_of_run(
    validation: Validation, run: RunReader, predicted: Sequence[StageResult], offset: int
) -> Iterator[Message]:
    if stages := _stopped_otherwise(validation, run.plan, predicted, offset):
        yield Message("validation_outside_procedure", stages=stages)
    changes = [command.details for command in run.commands("set_target") if "refused" not in command.details]
    if any(change["target_mobilization"] != validation.target_mobilization for change in changes):
        yield Message("validation_outside_target")
    if run.plan.prediction.expected_peak_displacement_mm:
        yield Message("validation_outside_hint")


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
