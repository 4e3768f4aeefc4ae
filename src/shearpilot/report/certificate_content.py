"""What a certificate says, as plain text."""

from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from functools import partial

from shearpilot.messages import Message
from shearpilot.messages.units import ANGLE, MINUTES, MISSING, PERCENT, RATIO, Units
from shearpilot.plan.details import Specimen
from shearpilot.report.wording import box_in_words, predicted_fraction, strength
from shearpilot.results.model import Results, StageResult
from shearpilot.results.procedure import bound_in_words, deviations, failure_criterion
from shearpilot.results.report_data import ReportData
from shearpilot.results.stage_table import COLUMNS, cell
from shearpilot.results.verdicts import CALIBRATION_UNSEEN
from shearpilot.soil.envelope import SAME_STRESS_WITHIN, Envelope
from shearpilot.soil.specimen import SpecimenState

DOUBTS = "This result did not pass the checks"
Cell = Callable[[StageResult], str]


def job_and_sample(data: ReportData, units: Units) -> list[tuple[str, str]]:
    job, sample = data.particulars.project, data.particulars.sample
    boxes = dict.fromkeys(box_in_words(part.particulars.box, units) for part in data.sources)
    return [
        ("Client", job.client),
        ("Project", job.name),
        ("Job", job.id),
        ("Location", sample.location),
        ("Depth", "" if sample.top_m is None else units.depth.text(sample.top_m)),
        (
            "Sample",
            ", ".join(filter(None, (sample.reference, sample.type and f"type {sample.type}", sample.id))),
        ),
        ("Description", sample.description),
        ("Method", job.standard or "Direct shear"),
        ("Shear box", "; ".join(boxes)),
        (
            "Preparation",
            "; ".join(dict.fromkeys(filter(None, (s.given.preparation for s in data.particulars.specimens)))),
        ),
    ]


def days_tested(data: ReportData) -> str:
    moments = []
    for run in filter(None, (part.run for part in data.sources)):
        started_s, last = datetime.fromisoformat(run.about["started_utc"]).timestamp(), run.last_reading()
        moments += [started_s, max(started_s, last[0].utc_s) if last else started_s]
    days = sorted({str(datetime.fromtimestamp(moment).date()) for moment in moments})
    return " to ".join(dict.fromkeys(days[:1] + days[-1:]))


def strengths(results: Results, units: Units) -> list[tuple[str, str, str]]:
    """Each with its label, its values, and a line below them."""
    if not (peak := results.envelope):
        lines = [(str(results.no_envelope_reason or ""), "No peak envelope", "")]
    else:
        fixed = ", c' fixed at 0" if results.cohesion_fixed else ""
        label = f"Peak strength ({predicted_fraction(results)}{fixed})"
        lines = [(label, strength(peak, units), _intervals(peak, units))]
    if bound := results.lower_bound_envelope:
        stresses = units.stress.after(units.stress.range(bound.normal_stress_range_kpa))
        lines.append(
            (
                "Lower bound of the measurement (95 %)",
                strength(bound, units),
                f"For normal stresses of {stresses}",
            )
        )
    if residual := results.residual_envelope:
        lines.append(("Residual strength", strength(residual, units), _intervals(residual, units)))
    return lines


def _intervals(envelope: Envelope, units: Units) -> str:
    if envelope.friction_angle_interval_deg is None:
        return ""
    angles = f"φ' {ANGLE.range(envelope.friction_angle_interval_deg)}°"
    if envelope.cohesion_interval_kpa is None:
        return f"90 % interval: {angles}"
    cohesions = units.stress.after(units.stress.range(envelope.cohesion_interval_kpa))
    return f"90 % intervals: c' {cohesions}, {angles}"


def stage_rows(data: ReportData, units: Units) -> dict[str, list[str]]:
    """One column for each stage. A row that no stage fills is left out."""
    results, stress, length = data.results, units.stress, units.length
    places = {stage: place for place, specimen in enumerate(results.specimens) for stage in specimen.stages}
    floods = {load.stage: load for load in results.consolidation if load.flooded}

    def of_stage(*keys: str) -> dict[str, Cell]:
        return {COLUMNS[key].heading(units): partial(cell, key, units=units) for key in keys}

    def of_specimen(text: Callable[[Specimen, SpecimenState], str]) -> Cell:
        return lambda s: text(
            data.particulars.specimens[places[s.stage]].given, results.specimens[places[s.stage]].state
        )

    def t90(stage: StageResult) -> str:
        times_s = (load.analysis.t90_s for load in results.loads_before(stage) if load.analysis)
        return MINUTES.number(max(times_s, default=None))

    def flooding(stage: StageResult) -> str:
        if (load := floods.get(stage.stage)) is None or load.settlement_mm is None:
            return MISSING
        return f"{units.vertical.number(-load.settlement_mm)} at {stress.text(load.normal_stress_kpa)}"

    def residual(stage: StageResult) -> str:
        own = (r for r in results.residuals if places[r.stage] == places[stage.stage])
        near = (r for r in own if abs(r.normal_stress_kpa / stage.normal_stress_kpa - 1) < SAME_STRESS_WITHIN)
        return stress.number(next((r.shear_stress_kpa for r in near), None))

    def particle_density(given: Specimen, _: SpecimenState) -> str:
        is_assumed = given.particle_density_mg_m3 and given.particle_density_assumed
        return units.density.number(given.particle_density_mg_m3) + (" assumed" if is_assumed else "")

    cells: dict[str, Cell] = {
        **of_stage("stage"),
        "Specimen": lambda s: results.specimens[places[s.stage]].name or str(places[s.stage] + 1),
        "Condition": of_specimen(
            lambda given, _: (
                ", ".join(filter(None, (given.condition, "submerged" if given.submerged else ""))) or MISSING
            )
        ),
        length.heading("Initial height"): of_specimen(lambda given, _: length.number(given.height_mm)),
        PERCENT.heading("Initial water content"): of_specimen(
            lambda _, s: PERCENT.number(s.water_content_percent)
        ),
        length.heading("Largest particle"): of_specimen(
            lambda given, _: length.number(given.largest_particle_mm)
        ),
        units.density.heading("Bulk density"): of_specimen(
            lambda _, s: units.density.number(s.bulk_density_mg_m3)
        ),
        units.density.heading("Dry density"): of_specimen(
            lambda _, s: units.density.number(s.dry_density_mg_m3)
        ),
        units.density.heading("Particle density"): of_specimen(particle_density),
        "Initial void ratio": of_specimen(lambda _, s: RATIO.number(s.void_ratio)),
        PERCENT.heading("Final water content"): of_specimen(
            lambda _, s: PERCENT.number(s.final_water_content_percent)
        ),
        **of_stage("normal_stress"),
        MINUTES.heading("Consolidation, t₉₀"): t90,
        units.vertical.heading("Swelling on flooding"): flooding,
        **of_stage("start_offset", "start_shear_stress", "rate", "peak_shear_stress"),
        **of_stage("peak_shear_stress_interval", "peak_displacement", "mobilization", "vertical_at_peak"),
        stress.heading("Residual shear stress"): residual,
    }
    rows = {label: [text(stage) for stage in results.stages] for label, text in cells.items()}
    return {label: texts for label, texts in rows.items() if set(texts) != {MISSING}}


def notes(
    data: ReportData, despite_doubt: str, validation: Sequence[Message] = ()
) -> dict[str, list[Message]]:
    """By heading."""
    results = data.results
    issued_anyway = [Message("report_issued_despite_doubt", reason=despite_doubt)] if despite_doubt else []
    remedy = [results.remedy.advice] if results.remedy else []
    headed = {
        DOUBTS: [*results.verdict_reasons, *remedy, *issued_anyway],
        "Deviations from the usual method": list(deviations(data)) or [Message("report_no_deviation")],
        "Validation of the method": list(validation),
        "Remarks": list(_remarks(data)),
    }
    return {heading: texts for heading, texts in headed.items() if texts}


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
    yield from (warning for warning in results.warnings if warning not in results.verdict_reasons)
