"""The results of a run, from its record."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path

from pydantic import TypeAdapter

from shearpilot.control.stage_verdict import EndedStage
from shearpilot.core.schema import validate
from shearpilot.messages import Message
from shearpilot.plan.checkpoint import MonitorState
from shearpilot.plan.model import CorrectionKey, Corrections
from shearpilot.plan.outcomes import ConsolidationOutcome, ResidualOutcome, ShearPlaneOutcome, StageOutcome
from shearpilot.plan.states import Phase, State
from shearpilot.record.reader import RunReader
from shearpilot.record.writer import RunWriter
from shearpilot.results.details import SampleDetails
from shearpilot.results.earlier_tests import prediction_basis
from shearpilot.results.envelopes import peak_envelopes, residual_envelopes
from shearpilot.results.model import RecordedPeak, Results, StageResult, UnfinishedStage
from shearpilot.results.stages import stage_results
from shearpilot.results.verdicts import (
    CALIBRATION_UNSEEN,
    judged,
    with_later_findings,
    with_residuals_checked,
    with_verdict,
    with_warnings,
)

FLUSH_WITHIN_S = 20.0


def load_results(folder: Path) -> Results:
    with RunReader(folder) as reader:
        return results_of(reader)


def results_of(reader: RunReader) -> Results:
    """A result that its record can no longer bear out is doubtful."""
    damage = reader.damage()  # First, since later reads are then faster.
    results = _stored_or_computed(reader, bool(damage))
    if damage:
        return with_warnings(judged(results.model_copy(update={"damage": damage})))
    return results


def _stored_or_computed(reader: RunReader, is_damaged: bool) -> Results:
    """Those stored when the run ended, so that no later release changes them. Else they are computed."""
    state, document = reader.state, reader.stored_results()
    if document and state.has_ended:
        stored = validate(Results, document, reader.path)
        # A run that was resumed has outgrown the results of its earlier ending.
        parts = (stored.stages, stored.shear_planes, stored.residuals, stored.consolidation)
        count, recorded = sum(map(len, parts)), len(reader.outcomes())
        is_current = count == recorded or (is_damaged and count > recorded)
        if is_current and (state is State.COMPLETED or stored.reading_count == reader.reading_count()):
            return stored.model_copy(update={"state": state, "reason": reader.reason})
    return compute_results(reader)


def store_results(record: RunWriter) -> None:
    if record.flush().exception(FLUSH_WITHIN_S) is None:
        with RunReader(record.folder) as reader:
            record.save_results(compute_results(reader).data())


def store_missing_results(folder: Path) -> None:
    """For a closed record. A run that may yet be resumed has no final results."""
    with RunReader(folder) as reader:
        if reader.state.is_resumable or reader.stored_results():
            return
    with closing(RunWriter.reopen(folder)) as record:
        store_results(record)


def compute_results(reader: RunReader) -> Results:
    checkpoint = reader.checkpoint() or {}
    monitor = TypeAdapter(MonitorState).validate_python(checkpoint.get("integrity", {}))
    plan, outcomes = reader.plan, [with_later_findings(each, monitor) for each in reader.outcomes()]
    ended = [outcome for outcome in outcomes if isinstance(outcome, StageOutcome)]
    residuals = tuple(outcome for outcome in outcomes if isinstance(outcome, ResidualOutcome))
    recorded = [peak and RecordedPeak(**peak) for peak in reader.about.get("recorded_peaks") or ()]
    stages = stage_results(plan, [_ended(reader, each) for each in ended], reader.curves_by_stage(), recorded)
    name = reader.about.get("name") or plan.name
    results = Results(
        name=name,
        state=reader.state,
        reason=reader.reason,
        simulated=bool(reader.about.get("simulated")),
        stages=tuple(stages),
        residuals=residuals,
        shear_planes=tuple(outcome for outcome in outcomes if isinstance(outcome, ShearPlaneOutcome)),
        unfinished_stage=_unfinished(reader, stages),
        consolidation=tuple(outcome for outcome in outcomes if isinstance(outcome, ConsolidationOutcome)),
        specimens=SampleDetails.of_plan(plan, name).specimen_results(),
        prediction_basis=prediction_basis(plan, [s.stage for s in stages if s.basis == "predicted"]),
        corrections=tuple(_corrections_in_use(plan.corrections)),
        last_doubts=tuple(checkpoint.get("doubts", ())) or None,
        reading_count=reader.reading_count(),
        **peak_envelopes(stages),
        **residual_envelopes(residuals),
    )
    results = with_warnings(with_residuals_checked(with_starts(results, reader)))
    results = with_verdict(results, reader.rig_document.get("rig", {}), ended, monitor)
    return _as_followed(results, reader) if reader.follows_a_log else results


def _as_followed(results: Results, reader: RunReader) -> Results:
    """Without what a log does not show. A rate is the plan's, if that states one."""
    untimed = {"achieved_rate_mm_per_min": None, "duration_s": None}
    stages = tuple(
        stage.model_copy(update=untimed | {"rate_mm_per_min": stage.rate_mm_per_min or None})
        for stage in results.stages
    )
    unchecked = (*(reader.checkpoint() or {}).get("unchecked", ()), CALIBRATION_UNSEEN)
    return results.model_copy(update={"stages": stages, "unchecked": unchecked})


def with_starts(results: Results, reader: RunReader) -> Results:
    """Where each stage began. The record of every release tells that, though its stored results may not."""
    if all(stage.start_offset_mm is not None for stage in results.stages):
        return results
    offsets_mm = {o.stage: o.start_offset_mm for o in reader.outcomes() if isinstance(o, StageOutcome)}
    if reader.follows_a_log:  # A gauge that begins at zero may have been set to it.
        offsets_mm = {number: offset_mm for number, offset_mm in offsets_mm.items() if round(offset_mm, 6)}
    stresses_kpa = {number: float(c.shear_stress_kpa[0]) for number, c in reader.curves_by_stage().items()}
    stages = tuple(
        stage.model_copy(
            update={
                "start_offset_mm": offsets_mm.get(stage.stage),
                "start_shear_stress_kpa": stresses_kpa.get(stage.stage),
            }
        )
        for stage in results.stages
    )
    return results.model_copy(update={"stages": stages})


def _ended(reader: RunReader, outcome: StageOutcome) -> EndedStage:
    before = reader.stress_range_kpa(outcome.stage, Phase.CYCLING, Phase.HISTORY)
    is_last = reader.plan.is_last_of_specimen(outcome.stage)
    after = None if is_last else reader.stress_range_kpa(outcome.stage, Phase.RETURNING)
    return EndedStage(
        outcome,
        earlier_kpa=max(map(abs, before)) if before else None,
        reverse_kpa=max(0.0, -after[0]) if after else None,
    )


def _unfinished(reader: RunReader, stages: Sequence[StageResult]) -> UnfinishedStage | None:
    for number, curve in reader.curves_by_stage().items():
        if all(stage.stage != number for stage in stages):
            return UnfinishedStage(
                stage=number,
                normal_stress_kpa=reader.plan.stages[number - 1].normal_stress_kpa,
                displacement_mm=curve.displacement_mm.max(),
                largest_shear_stress_kpa=curve.peak_shear_stress_kpa,
            )
    return None


def _corrections_in_use(corrections: Corrections) -> Iterator[Message]:
    if corrections.area:
        yield Message("correction_area")

    def sourced(key: CorrectionKey, correction: Message) -> Message:
        date = corrections.checked_on(key)
        return (
            Message("correction_from_frame_check", correction=correction, date=date) if date else correction
        )

    if compliance := corrections.horizontal_compliance_mm_per_kn:
        horizontal = Message("correction_horizontal_compliance", compliance_mm_per_kn=compliance)
        yield sourced("horizontal_compliance_mm_per_kn", horizontal)
    if compliance := corrections.vertical_compliance_mm_per_kn:
        vertical = Message("correction_vertical_compliance", compliance_mm_per_kn=compliance)
        yield sourced("vertical_compliance_mm_per_kn", vertical)
    if friction_n := corrections.box_friction_n:
        yield sourced("box_friction_n", Message("correction_box_friction", friction_n=friction_n))
