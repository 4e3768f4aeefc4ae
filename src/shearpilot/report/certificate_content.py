"""What a certificate says, as plain text."""

from collections.abc import Callable, Iterator
from datetime import datetime

from shearpilot.messages.numbers import stages_named
from shearpilot.messages.units import ANGLE, MINUTES, MISSING, PERCENT, RATIO, Units
from shearpilot.plan.details import Specimen
from shearpilot.report.wording import box_in_words, mobilization_in_words, predicted_fraction, strength
from shearpilot.results.model import Results, StageResult
from shearpilot.results.procedure import deviations, failure_criterion
from shearpilot.results.report_data import ReportData
from shearpilot.results.verdicts import CALIBRATION_UNSEEN
from shearpilot.soil.envelope import SAME_STRESS_WITHIN
from shearpilot.soil.specimen import SpecimenState

STAGE, PEAK, DOUBTS = "Stage", "Peak shear stress", "This result is not sound"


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


def strengths(results: Results, units: Units) -> list[tuple[str, str]]:
    if not (peak := results.envelope):
        lines = [(results.no_envelope_reason or "", "No peak envelope")]
    else:
        reach = peak.friction_angle_interval_deg
        interval = f"; φ' {ANGLE.range(reach)}° at 90 %" if reach and results.predicted_stages else ""
        fixed = ", c' fixed at 0" if results.cohesion_fixed else ""
        lines = [(f"Peak strength ({predicted_fraction(results)}{fixed}{interval})", strength(peak, units))]
    if results.residual_envelope:
        lines.append(("Residual strength", strength(results.residual_envelope, units)))
    return lines


def stage_rows(data: ReportData, units: Units) -> dict[str, list[str]]:
    """One column for each stage. A row that no stage fills is left out."""
    results, stress, length = data.results, units.stress, units.length
    places = {stage: place for place, specimen in enumerate(results.specimens) for stage in specimen.stages}
    floods = {load.stage: load for load in results.consolidation if load.flooded}

    def of_specimen(cell: Callable[[Specimen, SpecimenState], str]) -> Callable[[StageResult], str]:
        return lambda s: cell(
            data.particulars.specimens[places[s.stage]].given, results.specimens[places[s.stage]].state
        )

    def marked(text: str, stage: StageResult) -> str:
        if not stage.is_usable:
            return "left out" if stage.left_out else stage.verdict or MISSING
        return f"{text} predicted" if stage.basis == "predicted" else text

    def t90(stage: StageResult) -> str:
        times_s = (load.analysis.t90_s for load in results.loads_before(stage) if load.analysis)
        return MINUTES.number(max(times_s, default=None))

    def flooding(stage: StageResult) -> str:
        if (load := floods.get(stage.stage)) is None or load.settlement_mm is None:
            return MISSING
        return f"{units.vertical.number(-load.settlement_mm)} at {stress.text(load.normal_stress_kpa)}"

    def rate(stage: StageResult) -> str:
        if len(rates := [step.rate_mm_per_min for step in stage.rate_steps]) > 1:
            return units.rate.range((min(rates), max(rates)))
        return units.rate.number(stage.achieved_rate_mm_per_min or stage.rate_mm_per_min)

    def residual(stage: StageResult) -> str:
        own = (r for r in results.residuals if places[r.stage] == places[stage.stage])
        near = (r for r in own if abs(r.normal_stress_kpa / stage.normal_stress_kpa - 1) < SAME_STRESS_WITHIN)
        return stress.number(next((r.shear_stress_kpa for r in near), None))

    def particle_density(given: Specimen, _: SpecimenState) -> str:
        is_assumed = given.particle_density_mg_m3 and given.particle_density_assumed
        return units.density.number(given.particle_density_mg_m3) + (" assumed" if is_assumed else "")

    cells: dict[str, Callable[[StageResult], str]] = {
        STAGE: lambda s: str(s.stage),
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
        stress.heading("Normal stress"): lambda s: stress.number(s.normal_stress_at_peak_kpa),
        MINUTES.heading("Consolidation, t₉₀"): t90,
        units.vertical.heading("Swelling on flooding"): flooding,
        length.heading("Box offset at the start"): lambda s: length.number(s.start_offset_mm),
        stress.heading("Shear stress at the start"): lambda s: stress.number(s.start_shear_stress_kpa),
        units.rate.heading("Rate"): rate,
        stress.heading(PEAK): lambda s: marked(stress.number(s.peak_shear_stress_kpa), s),
        stress.heading("Its 90 % interval"): lambda s: stress.range(
            s.peak_shear_stress_interval_kpa if s.is_usable else None
        ),
        length.heading("Displacement at peak"): lambda s: marked(length.number(s.peak_displacement_mm), s),
        "Stopped at (% of peak displacement)": mobilization_in_words,
        units.vertical.heading("Compression at peak"): lambda s: units.vertical.number(
            s.vertical_at_peak_mm if s.is_usable else None
        ),
        stress.heading("Residual shear stress"): residual,
    }
    rows = {label: [cell(stage) for stage in results.stages] for label, cell in cells.items()}
    return {label: texts for label, texts in rows.items() if set(texts) != {MISSING}}


def notes(data: ReportData, despite_doubt: str) -> dict[str, list[str]]:
    """By heading."""
    results = data.results
    all_the_same = [f"Issued all the same: {despite_doubt}"] if despite_doubt else []
    headed = {
        DOUBTS: [*results.verdict_reasons, *all_the_same],
        "Deviations from the usual method": list(deviations(data)) or ["None was detected."],
        "Remarks": list(_remarks(data)),
    }
    return {heading: texts for heading, texts in headed.items() if texts}


def _remarks(data: ReportData) -> Iterator[str]:
    results = data.results
    criteria: dict[str, list[int]] = {}
    for stage in results.usable_stages:
        if stage.basis == "measured" and not stage.picked:
            criteria.setdefault(failure_criterion(stage), []).append(stage.stage)
    for words, stages in criteria.items():
        yield f"{stages_named(stages)}: failure is the {words[0].lower()}{words[1:]}."
    yield from results.corrections
    if not results.corrections and any(part.run for part in data.sources):
        yield "Stresses are on the initial area."
    yield from (text for text in results.unchecked if text != CALIBRATION_UNSEEN)
    yield from (note for part in data.sources for note in part.import_notes)
    yield from (warning for warning in results.warnings if warning not in results.verdict_reasons)
