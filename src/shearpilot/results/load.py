"""The results of a run, from its record."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path

from shearpilot.control.outcomes import ConsolidationOutcome, ResidualOutcome, StageOutcome
from shearpilot.control.plan import Corrections
from shearpilot.control.states import Phase, State
from shearpilot.core.schema import validate
from shearpilot.record.reader import RunReader
from shearpilot.record.writer import RunWriter
from shearpilot.results.earlier_tests import prediction_basis
from shearpilot.results.envelopes import peak_envelopes, residual_envelopes
from shearpilot.results.model import RecordedPeak, Results, StageResult, UnfinishedStage
from shearpilot.results.particulars import Particulars
from shearpilot.results.stages import stage_results
from shearpilot.results.verdicts import with_verdict
from shearpilot.results.warnings import with_warnings

FLUSH_WITHIN_S = 20.0


def load_results(folder: Path) -> Results:
    with RunReader(folder) as reader:
        return results_of(reader)


def results_of(reader: RunReader) -> Results:
    """Those stored when the run ended, so that no later release changes them. Else they are computed."""
    state, document = reader.state, reader.stored_results()
    if document and state.has_ended:
        stored = validate(Results, document, reader.path)
        # A run that was resumed has outgrown the results of its earlier ending.
        is_current = len(stored.stages + stored.residuals + stored.consolidation) == len(reader.outcomes())
        if is_current and (state is State.COMPLETED or stored.reading_count == reader.reading_count()):
            return stored.model_copy(update={"state": state, "reason": reader.reason})
    return compute_results(reader)


def store_results(record: RunWriter) -> None:
    if record.flush().exception(FLUSH_WITHIN_S) is None:
        with RunReader(record.folder) as reader:
            record.save_results(compute_results(reader).document())


def store_missing_results(folder: Path) -> None:
    """For a closed record. A run that may yet be resumed has no final results."""
    with RunReader(folder) as reader:
        if reader.state.is_resumable or reader.stored_results():
            return
    with closing(RunWriter.reopen(folder)) as record:
        store_results(record)


def compute_results(reader: RunReader) -> Results:
    plan, outcomes = reader.plan, reader.outcomes()
    ended = [outcome for outcome in outcomes if isinstance(outcome, StageOutcome)]
    residuals = tuple(outcome for outcome in outcomes if isinstance(outcome, ResidualOutcome))
    recorded = [peak and RecordedPeak(**peak) for peak in reader.about.get("recorded_peaks") or ()]
    other_stresses = {outcome.stage: _other_stresses(reader, outcome.stage) for outcome in ended}
    stages = stage_results(plan, ended, reader.curves_by_stage(), recorded, other_stresses)
    name = reader.about.get("name") or plan.name
    results = Results(
        name=name,
        state=reader.state,
        reason=reader.reason,
        simulated=bool(reader.about.get("simulated")),
        stages=tuple(stages),
        residuals=residuals,
        unfinished_stage=_unfinished(reader, stages),
        consolidation=tuple(outcome for outcome in outcomes if isinstance(outcome, ConsolidationOutcome)),
        specimens=Particulars.of_plan(plan, name).specimen_results(),
        prediction_basis=prediction_basis(plan, [s.stage for s in stages if s.basis == "predicted"]),
        corrections=tuple(_in_words(plan.corrections)),
        reading_count=reader.reading_count(),
        **peak_envelopes(stages),
        **residual_envelopes(residuals),
    )
    return with_verdict(with_warnings(results), reader.rig_document.get("rig", {}), ended)


def _other_stresses(reader: RunReader, stage: int) -> dict[str, float | None]:
    """The fields of StageResult for what the specimen carried before and after that shearing."""
    before = reader.stress_range_kpa(stage, Phase.CYCLING, Phase.HISTORY)
    after = (
        None if reader.plan.is_last_of_specimen(stage) else reader.stress_range_kpa(stage, Phase.RETURNING)
    )
    return {
        "earlier_shear_stress_kpa": max(map(abs, before)) if before else None,
        "reverse_shear_stress_kpa": max(0.0, -after[0]) if after else None,
    }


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


def _in_words(corrections: Corrections) -> Iterator[str]:
    if corrections.area:
        yield "Both stresses are on the shrinking contact area."
    if compliance := corrections.horizontal_compliance_mm_per_kn:
        yield f"The frame's stretch of {compliance:g} mm/kN is taken off the displacement."
    if compliance := corrections.vertical_compliance_mm_per_kn:
        yield f"The frame's compression of {compliance:g} mm/kN is taken off the settlement."
    if corrections.box_friction_n:
        yield f"Box friction of {corrections.box_friction_n:g} N is taken off the shear force."
