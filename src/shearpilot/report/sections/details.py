"""The job, the specimens and the apparatus."""

from collections.abc import Iterator
from datetime import datetime

from shearpilot.core.schema import validate
from shearpilot.devices.schema.frame_check import FrameCheck, findings_of, still_in_use
from shearpilot.messages import Message
from shearpilot.messages.catalogue import translated_word
from shearpilot.messages.labels import label, word
from shearpilot.messages.languages import current_language
from shearpilot.messages.units import GRAMS, MISSING, PERCENT, RATIO, ShownUnit, Units
from shearpilot.plan.details import Specimen
from shearpilot.report.content import Block, Table, facts, points, text
from shearpilot.report.wording import box_in_words, elapsed, yes_or_no
from shearpilot.results.model import SpecimenResult
from shearpilot.results.report_data import ReportData


def project(data: ReportData, units: Units) -> Iterator[Block]:
    job, sample = data.details.project, data.details.sample
    runs = [part.run for part in data.sources if part.run]
    run = min(runs, key=lambda run: run.about["started_utc"], default=None)
    started = datetime.fromisoformat(run.about["started_utc"]) if run else None
    last = run.last_reading() if run and len(data.sources) == 1 else None
    yield facts(
        (label("project"), job.name),
        (label("job_number"), job.id),
        (label("client"), job.client),
        (label("method"), job.standard),
        (label("location"), sample.location),
        (label("depth"), _known(units.depth, sample.top_m)),
        (label("sample"), sample.reference),
        (label("sample_type"), sample.type),
        (label("sample_id"), sample.id),
        (label("description"), sample.description),
        (label("started"), f"{current_language().day(started)} {started:%H:%M} UTC" if started else None),
        (label("duration"), last and f"{elapsed(last[0].time_s)} (h:min:s)"),
        (label("source"), None if run else label("imported_curves")),
    )


def specimens(data: ReportData, units: Units) -> Iterator[Block]:
    tested = data.details.specimens
    columns = [_specimen(s.given, r, units) for s, r in zip(tested, data.results.specimens, strict=True)]
    names = [name for name in columns[0] if any(column[name] for column in columns)]
    box = (label("shear_box"), box_in_words(data.details.box, units))
    if all(column == columns[0] for column in columns):
        count = (label("specimens"), str(len(columns)) if len(columns) > 1 else None)
        yield facts(box, count, *columns[0].items())
    else:
        yield facts(box)
        for start in range(0, len(columns), 4):
            some = range(start, min(start + 4, len(columns)))
            header = ["", *(str(Message("report_stages", stages=tested[place].stages)) for place in some)]
            rows = [[name, *(columns[place][name] or MISSING for place in some)] for name in names]
            yield Table(header, rows, [1.3] + [1] * len(some))
    if not any(specimen.given.dry_mass_g for specimen in tested):
        yield text(Message("report_no_dry_mass"))


def apparatus(data: ReportData, units: Units) -> Iterator[Block]:
    if data.run is None:
        yield text(Message("report_calibration_unknown"))
        if data.import_notes:
            yield points(data.import_notes)
        return
    about = data.run.about
    yield facts(
        (label("rig"), about.get("rig_name")),
        (label("run_by"), f"shearpilot {about['version']}"),
        (label("readings"), current_language().number(f"{data.results.reading_count:,}")),
    )
    yield text(Message("report_readings_digest", source=data.label, digest=data.run.readings_digest()))
    if parts := about.get("apparatus"):
        rows = [
            [
                word(part.get("role") or MISSING),
                part.get("instrument") or MISSING,
                ", ".join(map(translated_word, (part.get("calibration") or MISSING).split(", "))),
            ]
            for part in parts
        ]
        yield Table([label("role"), label("instrument"), label("calibration")], rows, [1, 2, 2.6])
    stored = data.run.rig_document.get("rig", {}).get("frame_checks")
    if stored == []:  # An older record says nothing either way.
        yield text(Message("frame_never_checked"))
    for check in still_in_use(validate(FrameCheck, each, "the recorded rig") for each in stored or ()):
        yield text(Message("frame_checked_on", date=check.date, box_mm=check.box_size_mm))
        yield points(findings_of(check))


def _specimen(given: Specimen, result: SpecimenResult, units: Units) -> dict[str, str | None]:
    state, density = result.state, given.particle_density_mg_m3
    origin = word("assumed" if given.particle_density_assumed else "measured")
    return {
        label("reference"): given.name,
        label("depth"): _known(units.depth, given.depth_m),
        label("condition"): given.condition and word(given.condition),
        label("preparation"): given.preparation,
        label("soil_type"): word(given.soil_in_words),
        label("largest_particle"): _known(units.length, given.largest_particle_mm),
        label("submerged"): None if given.submerged is None else yes_or_no(given.submerged),
        label("initial_height"): _known(units.length, given.height_mm),
        label("wet_mass"): _known(GRAMS, given.wet_mass_g),
        label("dry_mass"): _known(GRAMS, given.dry_mass_g),
        label("final_wet_mass"): _known(GRAMS, given.final_wet_mass_g),
        label("water_content"): _known(PERCENT, state.water_content_percent),
        label("final_water_content"): _known(PERCENT, state.final_water_content_percent),
        label("bulk_density"): _known(units.density, state.bulk_density_mg_m3),
        label("dry_density"): _known(units.density, state.dry_density_mg_m3),
        label("particle_density"): f"{units.density.text(density)}, {origin}" if density else None,
        label("void_ratio"): _known(RATIO, state.void_ratio),
        label("saturation"): _known(PERCENT, state.saturation_percent),
    }


def _known(unit: ShownUnit, value: float | None) -> str | None:
    return None if value is None else unit.text(value)
