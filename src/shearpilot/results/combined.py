"""Several runs, or files of curves, of one sample as one test with one envelope."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from shearpilot.core.errors import InputError
from shearpilot.messages import Message
from shearpilot.messages.message import each_once
from shearpilot.messages.numbers import short
from shearpilot.plan.details import Project, SoilSample
from shearpilot.plan.outcomes import Finding
from shearpilot.plan.states import State
from shearpilot.results.details import SampleDetails, TestedSpecimen
from shearpilot.results.earlier_tests import joined_bases
from shearpilot.results.envelopes import peak_envelopes, residual_envelopes
from shearpilot.results.model import Results, StageResult
from shearpilot.results.peaks import with_joint_peaks, with_predictions_replaced
from shearpilot.results.report_data import ReportData
from shearpilot.results.verdicts import judged, with_residuals_checked, with_warnings


def sample_key(details: SampleDetails) -> tuple[object, ...]:
    """Equal for runs of one sample."""
    sample = details.sample
    texts = (details.project.id, sample.location, sample.reference, sample.type, sample.id)
    depth_m = None if sample.top_m is None else round(sample.top_m, 3)
    return (depth_m, *(" ".join(text.casefold().split()) for text in texts))


def sample_in_words(project: Project, sample: SoilSample) -> str:
    job = project.id
    depth = "" if sample.top_m is None else f"at {short(sample.top_m)} m"
    number = " ".join(filter(None, (sample.type, sample.reference, sample.id)))
    words = (job and f"job {job}", sample.location, depth, number and f"sample {number}")
    return ", ".join(filter(None, words))


def by_sample(parts: Iterable[ReportData]) -> list[list[ReportData]]:
    groups: dict[tuple[object, ...], list[ReportData]] = {}
    for part in parts:
        groups.setdefault(sample_key(part.details), []).append(part)
    return list(groups.values())


def completed_together(parts: Sequence[ReportData], details_file: Path) -> list[ReportData]:
    """The file speaks of the specimens of all the parts, in their order."""
    specimens = [specimen for part in parts for specimen in part.details.specimens]
    completed, start = [], 0
    for part in parts:
        end = start + len(part.details.specimens)
        whole = replace(part.details, specimens=specimens).completed_from(details_file)
        completed.append(part.with_details(replace(whole, specimens=whole.specimens[start:end])))
        start = end
    return completed


def combined(
    parts: Sequence[ReportData], *, without_cohesion: bool = False, peaks_as_given: bool = False
) -> ReportData:
    """Stages are numbered on from one part to the next. The job and the sample are those of the first.

    With `peaks_as_given`, no peak replaces or moves another, and the uncertainty is not bounded or judged.
    """
    if len({part.results.simulated for part in parts}) > 1:
        simulated = next(part.label for part in parts if part.results.simulated)
        raise InputError(Message("result_simulated_with_real", source=simulated))
    numbered, offset = [], 0
    for part in parts:
        numbered.append(_renumbered(part, offset))
        offset += part.planned_stages
    first = parts[0].details
    details = replace(
        first,
        name=", ".join(dict.fromkeys(filter(None, (part.details.name for part in parts)))),
        specimens=[specimen for part in numbered for specimen in part.details.specimens],
        box=first.box if all(part.details.box == first.box for part in parts) else None,
    )
    results = with_residuals_checked(_joined(numbered, details.name, without_cohesion, peaks_as_given))
    results = judged(with_warnings(results))
    if results.verdict == "sound" and not all(part.results.verdict for part in parts):
        results = results.model_copy(update={"verdict": None})
    return ReportData(results, details, parts=numbered)


def _joined(parts: Sequence[ReportData], name: str, without_cohesion: bool, peaks_as_given: bool) -> Results:
    def of_all(key: str) -> tuple[Any, ...]:
        return tuple(item for part in parts for item in getattr(part.results, key))

    every = [part.results for part in parts]
    ending = next((results for results in every if results.state is not State.COMPLETED), every[0])
    stages, residuals = of_all("stages") if peaks_as_given else _together(parts), of_all("residuals")
    envelopes = peak_envelopes(stages, without_cohesion) | residual_envelopes(residuals, without_cohesion)
    if peaks_as_given:
        envelopes["lower_bound_envelope"] = None
    return Results(
        name=name,
        state=ending.state,
        reason=ending.reason,
        simulated=every[0].simulated,
        stages=stages,
        residuals=residuals,
        shear_planes=of_all("shear_planes"),
        cohesion_fixed=without_cohesion or None,
        unfinished_stage=next(filter(None, (results.unfinished_stage for results in every)), None),
        consolidation=of_all("consolidation"),
        specimens=of_all("specimens"),
        prediction_basis=joined_bases(r.prediction_basis for r in every if r.prediction_basis),
        corrections=each_once(_corrections(parts)),
        unchecked=each_once([*of_all("unchecked"), *_unchecked_sources(parts)]),
        last_doubts=tuple(doubt for results in every for doubt in results.last_doubts or ()) or None,
        damage=tuple(each for results in every for each in results.damage or ()) or None,
        reading_count=sum(results.reading_count for results in every),
        **envelopes,
    )


def _together(parts: Sequence[ReportData]) -> tuple[StageResult, ...]:
    """A peak that has been replaced, left out or picked must no longer pull on the others as it did."""
    stages = with_predictions_replaced([part.results.stages for part in parts])
    return tuple(with_joint_peaks(stages) if any(s.left_out or s.picked for s in stages) else stages)


def _corrections(parts: Sequence[ReportData]) -> Iterator[Message]:
    for part in parts:
        for correction in part.results.corrections:
            if all(correction in other.results.corrections for other in parts):
                yield correction
            else:
                yield Message("correction_of_one_source", source=part.label, correction=correction)


def _unchecked_sources(parts: Sequence[ReportData]) -> Iterator[Message]:
    unchecked = [part for part in parts if not part.results.verdict]
    if len(files := [part.label for part in unchecked if not part.run]) > 1:
        yield Message("result_files_unchecked", files=files)
        unchecked = [part for part in unchecked if part.run]
    for part in unchecked:
        yield Message("result_source_unchecked", source=part.label, is_run=part.run is not None)


def _renumbered(part: ReportData, offset: int) -> ReportData:
    def message(one: Message) -> Message:
        return one.renumbered(offset)

    def messages(several: Iterable[Message]) -> tuple[Message, ...]:
        return tuple(map(message, several))

    def findings(several: Iterable[Finding]) -> tuple[Finding, ...]:
        return tuple(replace(one, reason=message(one.reason)) for one in several)

    def moved(stages: Iterable[int]) -> tuple[int, ...]:
        return tuple(stage + offset for stage in stages)

    results, unfinished = part.results, part.results.unfinished_stage
    stages = tuple(
        stage.model_copy(
            update={
                "stage": stage.stage + offset,
                "verdict_reasons": messages(stage.verdict_reasons),
                "findings": findings(stage.findings),
            }
        )
        for stage in results.stages
    )
    changes = {
        "stages": stages,
        "last_doubts": results.last_doubts and messages(results.last_doubts),
        "damage": results.damage and messages(results.damage),
        "unchecked": messages(results.unchecked),
        "verdict_reasons": messages(results.verdict_reasons),
        "warnings": messages(results.warnings),
        "reason": results.reason and message(results.reason),
        "unfinished_stage": unfinished and unfinished.model_copy(update={"stage": unfinished.stage + offset}),
        "specimens": tuple(s.model_copy(update={"stages": moved(s.stages)}) for s in results.specimens),
        "residuals": tuple(
            replace(one, stage=one.stage + offset, findings=findings(one.findings))
            for one in results.residuals
        ),
        "shear_planes": tuple(replace(one, stage=one.stage + offset) for one in results.shear_planes),
        "consolidation": tuple(
            replace(one, stage=one.stage + offset, note=one.note and one.note.renumbered(offset))
            for one in results.consolidation
        ),
    }
    specimens = [TestedSpecimen(moved(stages), given) for stages, given in part.details.specimens]
    return replace(
        part,
        results=results.model_copy(update=changes),
        details=replace(part.details, specimens=specimens),
        stage_offset=offset,
    )
