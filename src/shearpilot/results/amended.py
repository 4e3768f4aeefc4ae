"""One run's results, or one file's, with what people have corrected afterwards. No reading changes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import Field

from shearpilot.control.stage_verdict import drainage_findings
from shearpilot.core.errors import InputError
from shearpilot.core.schema import Settings, validate
from shearpilot.messages import Message
from shearpilot.plan.details import Specimen
from shearpilot.plan.outcomes import (
    ConsolidationOutcome,
    Finding,
    RateStep,
    last_analysed_loads,
    time_to_reach_s,
)
from shearpilot.results.details import TestedSpecimen
from shearpilot.results.model import StageResult
from shearpilot.results.report_data import ReportData
from shearpilot.results.stages import StagePoint, with_findings, with_measured_peak
from shearpilot.results.verdicts import NO_PEAK
from shearpilot.soil.consolidation import analyse_consolidation
from shearpilot.soil.curve import Array

Minutes = Annotated[float, Field(ge=0, le=1e7)]
Keys = Mapping[str, Any]


class StageAmendments(Settings):
    left_out: bool | None = None
    """Keep it out of the envelope."""
    peak_at_mm: float | None = Field(None, gt=0)
    """Take the stress at this displacement as the peak."""
    left_out_why: str = ""
    peak_at_mm_why: str = ""


class LoadAmendments(Settings):
    straight_part_min: tuple[Minutes, Minutes] | None = None
    """From when to when the settlement is straight against root time."""


@dataclass(frozen=True)
class Amendments:
    """Each by its number in that run or file, from 1."""

    specimens: Mapping[int, Keys] = field(default_factory=dict)
    stages: Mapping[int, Keys] = field(default_factory=dict)
    loads: Mapping[int, Keys] = field(default_factory=dict)


class Settlement(NamedTuple):
    """Since the load went on."""

    time_s: Array
    settlement_mm: Array
    before_mm: float  # since the specimen was mounted


def amended(data: ReportData, amendments: Amendments) -> ReportData:
    """Its envelopes and its verdict take in the amended stages only once it is `combined`."""
    specimens = [
        TestedSpecimen(stages, validate(Specimen, given.model_dump() | dict(keys), "specimen"))
        if (keys := amendments.specimens.get(number))
        else TestedSpecimen(stages, given)
        for number, (stages, given) in enumerate(data.details.specimens, 1)
    ]
    data = data.with_details(replace(data.details, specimens=specimens))
    loads = tuple(
        _constructed(data, load, validate(LoadAmendments, amendments.loads.get(number, {}), "load"))
        for number, load in enumerate(data.results.consolidation, 1)
    )
    redrawn = [new for new, old in zip(loads, data.results.consolidation, strict=True) if new is not old]
    stages = []
    for stage in data.results.stages:
        own = validate(StageAmendments, amendments.stages.get(stage.stage, {}), "stage")
        timing = _loads_that_time(data, stage, loads)
        own_redrawn = [load for load in redrawn if load.stage == stage.stage or load in timing]
        stages.append(
            _amended_stage(data, stage, own, own_redrawn or (timing[-1:] if own.peak_at_mm else []))
        )
    left_out = {stage.stage for stage in stages if stage.left_out}
    changes = {
        "residuals": tuple(one for one in data.results.residuals if one.stage not in left_out),
        "stages": tuple(stages),
        "consolidation": loads,
    }
    results = data.results.model_copy(update=changes)
    return replace(data, results=results, redrawn_steps={load.step for load in redrawn})


def settlement_of(data: ReportData, load: ConsolidationOutcome) -> Settlement:
    assert data.run
    trace = data.run.trace(span for span in data.run.spans() if span.step == load.step)
    gauged = np.isfinite(trace.settlement_mm)
    before_mm = float(trace.settlement_mm[gauged][0]) if gauged.any() else 0.0
    loaded = gauged & (trace.time_s > load.started_s)
    return Settlement(
        trace.time_s[loaded] - load.started_s, trace.settlement_mm[loaded] - before_mm, before_mm
    )


def _constructed(data: ReportData, load: ConsolidationOutcome, own: LoadAmendments) -> ConsolidationOutcome:
    if own.straight_part_min is None:
        return load
    time_s, settlement_mm, before_mm = settlement_of(data, load)
    height_mm = next(given.height_mm for stages, given in data.details.specimens if load.stage in stages)
    from_min, to_min = own.straight_part_min
    try:
        analysis = analyse_consolidation(
            time_s, settlement_mm, height_mm and height_mm - before_mm, (60 * from_min, 60 * to_min)
        )
    except InputError as error:
        raise InputError(error.message.at("straight_part_min")) from None
    note = Message("amendment_straight_part", from_min=from_min, to_min=to_min)
    return replace(load, analysis=analysis, note=note)


def _loads_that_time(
    data: ReportData, stage: StageResult, loads: Sequence[ConsolidationOutcome]
) -> list[ConsolidationOutcome]:
    if not (data.run and (own := data.results.loads_before(stage))):
        return []
    before = (load for load in loads if load.step <= own[-1].step)
    return last_analysed_loads(
        before, data.run.plan.first_stage_of_specimen(stage.stage - data.stage_offset) + data.stage_offset
    )


def _amended_stage(
    data: ReportData, stage: StageResult, own: StageAmendments, loads_to_check: list[ConsolidationOutcome]
) -> StageResult:
    """An amendment can add a doubt, and takes none away but that of a prediction which it replaces."""
    findings, result = list(stage.findings), stage
    if own.peak_at_mm is not None:
        result = with_measured_peak(stage, _point_at(data, stage, own.peak_at_mm))
        result = result.model_copy(update={"picked": True})
        findings = [finding for finding in findings if finding.reason != NO_PEAK]
        if stage.basis == "predicted":
            findings = [finding for finding in findings if finding.source != "prediction"]
            findings.append(Finding("doubtful", Message("amendment_picked_before_failure"), "procedure"))
    peak_mm = own.peak_at_mm or stage.peak_displacement_mm
    if data.run and peak_mm and stage.achieved_rate_mm_per_min:
        steady = [RateStep(0.0, stage.achieved_rate_mm_per_min)]
        took_s = time_to_reach_s(stage.rate_steps if len(stage.rate_steps) > 1 else steady, peak_mm)
        for load in loads_to_check:
            needed_s = data.run.plan.drainage.time_to_failure_s(load.analysis, None)
            findings += drainage_findings(took_s, needed_s, stage.basis)
    if findings != list(stage.findings):
        result = with_findings(result, findings)
    if own.left_out:
        return result.model_copy(update={"left_out": True, "amended_because": own.left_out_why})
    if own.peak_at_mm is not None:
        return result.model_copy(update={"amended_because": own.peak_at_mm_why})
    return result


def _point_at(data: ReportData, stage: StageResult, at_mm: float) -> StagePoint:
    curve = data.curves.get(stage.stage)
    if curve is None:
        raise InputError(Message("amendment_curve_empty", "peak_at_mm"))
    if not curve.displacement_mm[0] <= at_mm <= (end_mm := curve.displacement_mm.max()):
        raise InputError(Message("amendment_off_the_curve", "peak_at_mm", end_mm=end_mm))
    after = int((curve.displacement_mm >= at_mm).argmax())
    between = slice(max(0, after - 1), after + 1)

    def value_of(values: Array) -> float:
        return float(np.interp(at_mm, curve.displacement_mm[between], values[between]))

    vertical_mm = None if curve.vertical_mm is None else value_of(curve.vertical_mm)
    normal_kpa = stage.normal_stress_at_peak_kpa
    if (run := data.run) and (
        run.plan.corrections.area or run.plan.full_stages[stage.stage - 1].boundary != "constant_load"
    ):
        trace = run.shear_traces[stage.stage]
        is_there = (trace.displacement_mm >= at_mm) & np.isfinite(trace.normal_stress_kpa)
        if not is_there.any():
            raise InputError(Message("amendment_normal_stress_unknown", "peak_at_mm"))
        normal_kpa = float(trace.normal_stress_kpa[is_there.argmax()])
    return StagePoint(value_of(curve.shear_stress_kpa), at_mm, normal_kpa, vertical_mm)
