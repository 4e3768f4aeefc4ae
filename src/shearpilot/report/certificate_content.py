"""What a certificate says, as plain text."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from shearpilot.messages import Message
from shearpilot.messages.labels import label, word
from shearpilot.messages.languages import current_language
from shearpilot.messages.units import ANGLE, MINUTES, MISSING, PERCENT, RATIO, Units
from shearpilot.plan.details import Specimen
from shearpilot.report.wording import box_in_words, predicted_fraction, strength
from shearpilot.results.model import Results, StageResult
from shearpilot.results.procedure import bound_in_words, deviations, failure_criterion, first_and_last_day
from shearpilot.results.report_data import ReportData
from shearpilot.results.stage_table import COLUMNS, cell
from shearpilot.results.verdicts import CALIBRATION_UNSEEN
from shearpilot.soil.envelope import SAME_STRESS_WITHIN, Envelope
from shearpilot.soil.specimen import SpecimenState

Cell = Callable[[StageResult], str]


def job_and_sample(data: ReportData, units: Units) -> dict[str, str]:
    """By the names of their labels."""
    job, sample = data.details.project, data.details.sample
    boxes = dict.fromkeys(box_in_words(part.details.box, units) for part in data.sources)
    sample_type = sample.type and label("of_type", type=sample.type)
    preparations = dict.fromkeys(specimen.given.preparation for specimen in data.details.specimens)
    return {
        "client": job.client,
        "project": job.name,
        "job": job.id,
        "location": sample.location,
        "depth": "" if sample.top_m is None else units.depth.text(sample.top_m),
        "sample": ", ".join(filter(None, (sample.reference, sample_type, sample.id))),
        "description": sample.description,
        "method": job.standard or label("direct_shear"),
        "shear_box": "; ".join(boxes),
        "preparation": "; ".join(filter(None, preparations)),
    }


def days_tested(data: ReportData) -> str:
    language = current_language()
    return language.to.join(map(language.day, first_and_last_day(data)))


def strengths(results: Results, units: Units) -> list[tuple[str, str, str]]:
    """Each with its label, its values, and a line below them."""
    if not (peak := results.envelope):
        lines = [(str(results.no_envelope_reason or ""), label("no_peak_envelope"), "")]
    else:
        basis = predicted_fraction(results)
        name = label("peak_strength", basis=basis, is_fixed=bool(results.cohesion_fixed))
        lines = [(name, strength(peak, units), _intervals(peak, units))]
    if bound := results.lower_bound_envelope:
        stresses = units.stress.after(units.stress.range(bound.normal_stress_range_kpa))
        below = label("for_normal_stresses", stresses=stresses)
        lines.append((label("lower_bound_of_measurement"), strength(bound, units), below))
    if residual := results.residual_envelope:
        lines.append((label("residual_strength"), strength(residual, units), _intervals(residual, units)))
    return lines


def _intervals(envelope: Envelope, units: Units) -> str:
    if envelope.friction_angle_interval_deg is None:
        return ""
    angles = f"φ' {ANGLE.range(envelope.friction_angle_interval_deg)}°"
    if envelope.cohesion_interval_kpa is None:
        return f"{label('interval')}: {angles}"
    cohesions = units.stress.after(units.stress.range(envelope.cohesion_interval_kpa))
    return f"{label('intervals')}: c' {cohesions}, {angles}"


def stage_rows(data: ReportData, units: Units) -> dict[str, list[str]]:
    """One column for each stage. A row that no stage fills is left out."""
    results, stress, length = data.results, units.stress, units.length
    places = {stage: place for place, specimen in enumerate(results.specimens) for stage in specimen.stages}
    floods = {load.stage: load for load in results.consolidation if load.flooded}

    def of_stage(*keys: str) -> dict[str, Cell]:
        return {COLUMNS[key].heading(units): partial(cell, key, units=units) for key in keys}

    def of_specimen(text: Callable[[Specimen, SpecimenState], str]) -> Cell:
        return lambda s: text(
            data.details.specimens[places[s.stage]].given, results.specimens[places[s.stage]].state
        )

    def t90(stage: StageResult) -> str:
        times_s = (load.analysis.t90_s for load in results.loads_before(stage) if load.analysis)
        return MINUTES.number(max(times_s, default=None))

    def flooding(stage: StageResult) -> str:
        if (load := floods.get(stage.stage)) is None or load.settlement_mm is None:
            return MISSING
        swelling = units.vertical.number(-load.settlement_mm)
        return label("value_at", value=swelling, stress=stress.text(load.normal_stress_kpa))

    def residual(stage: StageResult) -> str:
        own = (r for r in results.residuals if places[r.stage] == places[stage.stage])
        near = (r for r in own if abs(r.normal_stress_kpa / stage.normal_stress_kpa - 1) < SAME_STRESS_WITHIN)
        return stress.number(next((r.shear_stress_kpa for r in near), None))

    def particle_density(given: Specimen, _: SpecimenState) -> str:
        is_assumed = given.particle_density_mg_m3 and given.particle_density_assumed
        return units.density.number(given.particle_density_mg_m3) + (
            f" {word('assumed')}" if is_assumed else ""
        )

    # A range gives the drive's steps. Backlash and compliance can make the box itself much slower.
    rates = ("rate", "achieved_rate") if any(stage.rate_steps[1:] for stage in results.stages) else ("rate",)
    cells: dict[str, Cell] = {
        **of_stage("stage"),
        label("specimen"): lambda s: results.specimens[places[s.stage]].name or str(places[s.stage] + 1),
        label("condition"): of_specimen(
            lambda given, _: (
                ", ".join(map(word, filter(None, (given.condition, "submerged" if given.submerged else ""))))
                or MISSING
            )
        ),
        length.heading(label("initial_height")): of_specimen(lambda given, _: length.number(given.height_mm)),
        PERCENT.heading(label("initial_water_content")): of_specimen(
            lambda _, s: PERCENT.number(s.water_content_percent)
        ),
        length.heading(label("largest_particle")): of_specimen(
            lambda given, _: length.number(given.largest_particle_mm)
        ),
        units.density.heading(label("bulk_density")): of_specimen(
            lambda _, s: units.density.number(s.bulk_density_mg_m3)
        ),
        units.density.heading(label("dry_density")): of_specimen(
            lambda _, s: units.density.number(s.dry_density_mg_m3)
        ),
        units.density.heading(label("particle_density")): of_specimen(particle_density),
        label("initial_void_ratio"): of_specimen(lambda _, s: RATIO.number(s.void_ratio)),
        PERCENT.heading(label("final_water_content")): of_specimen(
            lambda _, s: PERCENT.number(s.final_water_content_percent)
        ),
        **of_stage("normal_stress"),
        MINUTES.heading(label("consolidation_t90")): t90,
        units.vertical.heading(label("swelling_on_flooding")): flooding,
        **of_stage("start_offset", "start_shear_stress", *rates, "peak_shear_stress"),
        **of_stage("peak_shear_stress_interval", "peak_displacement", "mobilization", "vertical_at_peak"),
        stress.heading(label("residual_shear_stress")): residual,
    }
    rows = {name: [text(stage) for stage in results.stages] for name, text in cells.items()}
    return {name: texts for name, texts in rows.items() if set(texts) != {MISSING}}


def _doubts(data: ReportData, despite_doubt: str) -> list[Message]:
    results = data.results
    remedy = [results.remedy.advice] if results.remedy else []
    issued_anyway = [Message("report_issued_despite_doubt", reason=despite_doubt)] if despite_doubt else []
    return [*results.verdict_reasons, *remedy, *issued_anyway]


def notes(
    data: ReportData, despite_doubt: str, validation: Sequence[Message] = ()
) -> dict[str, list[Message]]:
    """By the names of their headings."""
    doubted = _doubts(data, despite_doubt)
    return {
        "doubts": doubted,
        "deviations": list(deviations(data)) or [Message("report_no_deviation")],
        "validation": list(validation),
        "remarks": [remark for remark in _remarks(data) if remark not in doubted],
    }


def _remarks(data: ReportData) -> Iterator[Message]:
    results = data.results
    criteria: dict[Message, list[int]] = {}
    for stage in results.usable_stages:
        if stage.basis == "measured" and not stage.picked:
            criteria.setdefault(failure_criterion(stage), []).append(stage.stage)
    for criterion, stages in criteria.items():
        yield Message("report_failure_criterion", stages=stages, criterion=criterion)
    if results.lower_bound_envelope:
        _, meaning = bound_in_words(results.lower_bound_envelope)
        yield meaning
    yield from results.corrections
    if not results.corrections and any(part.run and not part.run.follows_a_log for part in data.sources):
        yield Message("report_initial_area")
    yield from (text for text in results.unchecked if text != CALIBRATION_UNSEEN)
    yield from (note for part in data.sources for note in part.import_notes)
    yield from results.warnings
