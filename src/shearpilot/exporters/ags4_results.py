"""One test as AGS4 rows: SHBG for its set of stages, and SHBT for each."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from shearpilot.exporters.ags4_dictionary import LATEST, MISSING_HEADINGS, AgsVersion
from shearpilot.exporters.ags4_syntax import Cells, Value
from shearpilot.exporters.delivery import DeliveredTest
from shearpilot.messages import Message
from shearpilot.messages.numbers import fixed
from shearpilot.messages.reader import reading_as
from shearpilot.plan.details import Project, SoilSample, Specimen
from shearpilot.plan.outcomes import ResidualOutcome
from shearpilot.results.combined import sample_in_words
from shearpilot.results.model import Results, StageResult
from shearpilot.results.procedure import (
    SIMULATED,
    deviations,
    failure_criterion,
    uncertainty_in_words,
    verdict_in_words,
)
from shearpilot.results.report_data import ReportData
from shearpilot.soil.envelope import SAME_STRESS_WITHIN

MAX_SMALL_BOX_MM = 150
MIN_OFFSET_MM = 0.005
_PEAK_FIELDS = ("peak_shear_stress_kpa", "peak_displacement_mm", "vertical_at_peak_mm")


class AgsRows(NamedTuple):
    """All that the file needs of a test, so that its runs can be closed."""

    project: Project
    sample: SoilSample
    sample_type_meaning: str
    specimen: Specimen
    place_in_sample: int
    is_simulated: bool
    is_issued: bool
    general: Cells
    stages: list[Cells]


def ags4_rows(test: DeliveredTest, version: AgsVersion = LATEST) -> AgsRows:
    data = test.data
    with reading_as("client"):
        return AgsRows(
            project=data.details.project,
            sample=test.client_key or data.details.sample,
            sample_type_meaning=test.sample_type_meaning,
            specimen=data.details.specimens[0].given,
            place_in_sample=test.place_in_sample,
            is_simulated=data.results.simulated,
            is_issued=bool(test.certificate),
            general=_general(test, version),
            stages=list(_stage_rows(data, version)),
        )


def _general(test: DeliveredTest, version: AgsVersion) -> Cells:
    data = test.data
    results, details = data.results, data.details
    peak, residual, box = results.envelope, results.residual_envelope, details.box
    specimen = details.specimens[0].given
    remarks, departures = list(_test_remarks(test)), list(deviations(data))
    if departures and "SHBG_DEV" in MISSING_HEADINGS[version]:
        remarks += [Message("export_deviations"), *departures]
    return {
        "SPEC_DESC": details.sample.description,
        "SPEC_PREP": specimen.preparation,
        "SHBG_TYPE": box and ("SMALL SBOX" if box.length_mm <= MAX_SMALL_BOX_MM else "LARGE SBOX"),
        "SHBG_COND": specimen.condition and specimen.condition.upper(),
        "SHBG_CONS": {True: "Submerged", False: "Not submerged", None: ""}[specimen.submerged],
        "SHBG_PCOH": float(fixed(peak.cohesion_kpa, 2)) if peak else None,
        "SHBG_PHI": peak.friction_angle_deg if peak else None,
        "SHBG_RCOH": float(fixed(residual.cohesion_kpa, 2)) if residual else None,
        "SHBG_RPHI": residual.friction_angle_deg if residual else None,
        "SHBG_REM": sentences(remarks),
        "SHBG_METH": details.project.standard,
        "SHBG_LAB": details.project.laboratory,
        "TEST_STAT": "Simulated" if results.simulated else test.status or results.state.capitalize(),
        "SHBG_DEV": sentences(departures),
    }


def sentences(remarks: Iterable[Message]) -> str:
    return " ".join(map(str, remarks))


def _test_remarks(test: DeliveredTest) -> Iterator[Message]:
    results = test.data.results
    if test.certificate:
        yield Message("export_certificate", number=test.certificate)
    own = test.data.details.sample
    if test.client_key and test.client_key != own.model_copy(update={"description": ""}):
        yield Message("export_sample_corrected", sample=sample_in_words(Project(), own))
    yield from test.remarks
    if results.verdict:
        yield verdict_in_words(results)
    if results.simulated:
        yield SIMULATED
    if results.no_envelope_reason:
        yield Message("export_no_envelope", reason=results.no_envelope_reason)
    elif predicted := [stage.stage for stage in results.predicted_stages]:
        yield Message("export_predicted_envelope", stages=predicted)
        if plain := results.uncorrected_envelope:
            yield Message(
                "export_uncorrected_envelope",
                cohesion_kpa=plain.cohesion_kpa,
                friction_angle_deg=plain.friction_angle_deg,
            )
    yield from uncertainty_in_words(results)
    yield from results.corrections
    yield from results.warnings
    yield from results.unchecked


def _stage_rows(data: ReportData, version: AgsVersion) -> Iterator[Cells]:
    """A residual strength joins the stage of its specimen and normal stress, or else has a row of its own."""
    results = data.results
    place_of = {stage: place for place, specimen in enumerate(results.specimens) for stage in specimen.stages}
    unplaced = list(results.residuals)
    for stage in results.stages:
        row = _specimen(data, place_of[stage.stage]) | _peak(stage)
        remarks = list(_stage_remarks(data, stage, place_of[stage.stage]))
        at_peak_kpa = row["SHBT_PVST"]
        if "SHBT_PVST" in MISSING_HEADINGS[version] and _differs(at_peak_kpa, stage.normal_stress_kpa):
            remarks.append(Message("export_normal_stress_at_peak", normal_kpa=at_peak_kpa))
        for residual in unplaced:
            is_same_stress = math.isclose(
                residual.normal_stress_kpa, stage.normal_stress_kpa, rel_tol=SAME_STRESS_WITHIN
            )
            if is_same_stress and place_of[residual.stage] == place_of[stage.stage]:
                row |= _residual(results, residual)
                remarks.append(_steadiness(residual))
                unplaced.remove(residual)
                break
        yield row | {"SHBT_REM": sentences(remarks)}
    for number, residual in enumerate(unplaced, 1):
        own: Cells = {
            "SHBT_TESN": f"R{number}",
            "SHBT_NORM": residual.normal_stress_kpa,
            "SHBT_REM": str(_steadiness(residual)),
        }
        yield _specimen(data, place_of[residual.stage]) | _residual(results, residual) | own


def _differs(stress_kpa: Value, stated_kpa: float) -> bool:
    """From SHBT_NORM, which has no decimals."""
    return isinstance(stress_kpa, int | float) and fixed(stress_kpa, 1) != fixed(round(stated_kpa), 1)


def _specimen(data: ReportData, place: int) -> Cells:
    given, state = data.details.specimens[place].given, data.results.specimens[place].state
    density, mark = given.particle_density_mg_m3, "#" if given.particle_density_assumed else ""
    water, final_water = state.water_content_percent, state.final_water_content_percent
    return {
        "SHBT_BDEN": state.bulk_density_mg_m3,
        "SHBT_DDEN": state.dry_density_mg_m3,
        "SHBT_PDEN": density and mark + fixed(density, 2),
        "SHBT_IVR": state.void_ratio,
        "SHBT_MCI": None if water is None else fixed(water, 1),
        "SHBT_MCF": None if final_water is None else fixed(final_water, 1),
        "SHBT_HGT": given.height_mm,
    }


def _peak(stage: StageResult) -> Cells:
    if not stage.is_usable:  # Software that reads AGS fits its own line, and reads no remarks.
        stage = stage.model_copy(update=dict.fromkeys(_PEAK_FIELDS))
    return {
        "SHBT_TESN": str(stage.stage),
        "SHBT_NORM": stage.normal_stress_kpa,
        "SHBT_DISP": stage.stated_rate_mm_per_min,
        "SHBT_PEAK": stage.peak_shear_stress_kpa,
        "SHBT_PDIS": stage.peak_displacement_mm,
        "SHBT_PDIN": stage.vertical_at_peak_mm,
        "SHBT_CRIT": str(failure_criterion(stage)),
        "SHBT_PVST": None if stage.peak_shear_stress_kpa is None else stage.normal_stress_at_peak_kpa,
    }


def _residual(results: Results, residual: ResidualOutcome) -> Cells:
    """Traverses and travel are all that the shear plane has had by then, under any normal stress."""
    planes = [plane for plane in results.shear_planes if plane.stage == residual.stage]
    so_far = results.residuals[: results.residuals.index(residual) + 1]
    measured = [each for each in so_far if each.stage == residual.stage]
    return {
        "SHBT_DISR": residual.rate_mm_per_min,
        "SHBT_REVS": sum(each.traverses for each in measured) + sum(plane.reversals for plane in planes),
        "SHBT_RES": residual.shear_stress_kpa,
        "SHBT_RDIS": sum(each.displacement_mm for each in measured)
        + sum(plane.displacement_mm for plane in planes),
        "SHBT_RDIN": residual.vertical_mm,
        "SHBT_RVST": residual.normal_stress_kpa,
    }


def _steadiness(residual: ResidualOutcome) -> Message:
    return Message("export_residual", steady=residual.steady)


def _stage_remarks(data: ReportData, stage: StageResult, place: int) -> Iterator[Message]:
    if stage.verdict:
        left_out = stage.verdict == "invalid" or stage.left_out
        yield Message("export_stage_verdict", verdict=stage.verdict, left_out=left_out)
        yield from (Message("text_sentence", message=reason) for reason in stage.verdict_reasons)
    if data.results.simulated:
        yield Message("export_simulated")
    if len(data.results.specimens) > 1:
        yield Message("export_specimen", name=data.results.specimens[place].name or place + 1)
    if stage.is_usable and (interval := stage.peak_shear_stress_interval_kpa):
        yield Message("export_predicted_peak", low_kpa=interval[0], high_kpa=interval[1])
    elif stage.is_usable and stage.basis == "predicted":
        yield Message("export_predicted_peak", low_kpa=None, high_kpa=None)
    if (stage.start_offset_mm or 0.0) >= MIN_OFFSET_MM:
        yield Message("export_start_offset", offset_mm=stage.start_offset_mm)
    if len(stage.rate_steps) > 1:
        yield Message(
            "export_rate_steps", rates_mm_per_min=[step.rate_mm_per_min for step in stage.rate_steps]
        )
    if stage.basis == "predicted":
        yield Message(
            "export_stopped_early",
            at_mm=stage.stop_displacement_mm,
            largest_kpa=stage.largest_shear_stress_kpa,
        )
    for finding in stage.findings:
        if finding.reason not in stage.verdict_reasons:
            yield Message("export_flag", flag=finding.reason)
