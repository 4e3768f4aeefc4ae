"""The job, the specimens and the apparatus."""

from collections.abc import Iterator
from datetime import datetime

from shearpilot.core.schema import validate
from shearpilot.devices.schema.frame_check import FrameCheck, findings_of, still_in_use
from shearpilot.messages import Message
from shearpilot.messages.units import GRAMS, MISSING, PERCENT, RATIO, ShownUnit, Units
from shearpilot.plan.details import Specimen
from shearpilot.report.content import Block, Table, facts, points, text
from shearpilot.report.wording import box_in_words, elapsed
from shearpilot.results.model import SpecimenResult
from shearpilot.results.report_data import ReportData

APPARATUS_COLUMNS = {"role": "Role", "instrument": "Instrument", "calibration": "Calibration"}


def project(data: ReportData, units: Units) -> Iterator[Block]:
    job, sample = data.particulars.project, data.particulars.sample
    runs = [part.run for part in data.sources if part.run]
    run = min(runs, key=lambda run: run.about["started_utc"], default=None)
    last = run.last_reading() if run and len(data.sources) == 1 else None
    yield facts(
        ("Project", job.name),
        ("Job number", job.id),
        ("Client", job.client),
        ("Method", job.standard),
        ("Location", sample.location),
        ("Depth", _known(units.depth, sample.top_m)),
        ("Sample", sample.reference),
        ("Sample type", sample.type),
        ("Sample ID", sample.id),
        ("Description", sample.description),
        (
            "Started",
            f"{datetime.fromisoformat(run.about['started_utc']):%Y-%m-%d %H:%M} UTC" if run else None,
        ),
        ("Duration", last and f"{elapsed(last[0].time_s)} (h:min:s)"),
        ("Source", None if run else "Imported curves"),
    )


def specimens(data: ReportData, units: Units) -> Iterator[Block]:
    tested = data.particulars.specimens
    columns = [_specimen(s.given, r, units) for s, r in zip(tested, data.results.specimens, strict=True)]
    labels = [label for label in columns[0] if any(column[label] for column in columns)]
    box = ("Shear box", box_in_words(data.particulars.box, units))
    if all(column == columns[0] for column in columns):
        count = ("Specimens", str(len(columns)) if len(columns) > 1 else None)
        yield facts(box, count, *columns[0].items())
    else:
        yield facts(box)
        for start in range(0, len(columns), 4):
            some = range(start, min(start + 4, len(columns)))
            header = ["", *(str(Message("report_stages", stages=tested[place].stages)) for place in some)]
            rows = [[label, *(columns[place][label] or MISSING for place in some)] for label in labels]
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
        ("Rig", about.get("rig_name")),
        ("Run by", f"shearpilot {about['version']}"),
        ("Readings", f"{data.results.reading_count:,}"),
    )
    if parts := about.get("apparatus"):
        rows = [[str(part.get(name) or MISSING) for name in APPARATUS_COLUMNS] for part in parts]
        yield Table(list(APPARATUS_COLUMNS.values()), rows, [1, 2, 2.6])
    stored = data.run.rig_document.get("rig", {}).get("frame_checks")
    if stored == []:  # An older record says nothing either way.
        yield text(Message("frame_never_checked"))
    for check in still_in_use(validate(FrameCheck, each, "the recorded rig") for each in stored or ()):
        yield text(Message("frame_checked_on", date=check.date, box_mm=check.box_size_mm))
        yield points(findings_of(check))


def _specimen(given: Specimen, result: SpecimenResult, units: Units) -> dict[str, str | None]:
    state, density = result.state, given.particle_density_mg_m3
    origin = "assumed" if given.particle_density_assumed else "measured"
    return {
        "Reference": given.name,
        "Depth": _known(units.depth, given.depth_m),
        "Condition": given.condition,
        "Preparation": given.preparation,
        "Soil type": given.soil_in_words or None,
        "Largest particle": _known(units.length, given.largest_particle_mm),
        "Submerged": {True: "yes", False: "no", None: None}[given.submerged],
        "Initial height": _known(units.length, given.height_mm),
        "Wet mass": _known(GRAMS, given.wet_mass_g),
        "Dry mass": _known(GRAMS, given.dry_mass_g),
        "Final wet mass": _known(GRAMS, given.final_wet_mass_g),
        "Water content": _known(PERCENT, state.water_content_percent),
        "Final water content": _known(PERCENT, state.final_water_content_percent),
        "Bulk density": _known(units.density, state.bulk_density_mg_m3),
        "Dry density": _known(units.density, state.dry_density_mg_m3),
        "Particle density": f"{units.density.text(density)}, {origin}" if density else None,
        "Void ratio": _known(RATIO, state.void_ratio),
        "Saturation": _known(PERCENT, state.saturation_percent),
    }


def _known(unit: ShownUnit, value: float | None) -> str | None:
    return None if value is None else unit.text(value)
