"""The results as AGS4: SHBG for the set of stages, SHBT for each, and their parent groups."""

import math
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime
from itertools import count
from typing import NamedTuple

from shearpilot.core.errors import NoAnswerError
from shearpilot.core.shipped import VERSION
from shearpilot.exporters import ags4_syntax as fields
from shearpilot.exporters.ags4_syntax import Field, Group, Value, file_text, plain_text
from shearpilot.messages import Message
from shearpilot.messages.numbers import fixed
from shearpilot.messages.reader import reading_as
from shearpilot.plan.outcomes import ResidualOutcome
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

Cells = dict[str, Value]

NOT_GIVEN = "Not given"  # where the format forbids an empty field
MAX_SMALL_BOX_MM = 150
MIN_OFFSET_MM = 0.005
_PEAK_FIELDS = ("peak_shear_stress_kpa", "peak_displacement_mm", "vertical_at_peak_mm")
_CODES = {
    ("SHBG_TYPE", "SMALL SBOX"): "Small Shearbox",
    ("SHBG_TYPE", "LARGE SBOX"): "Large Shearbox",
    ("SHBG_COND", "UNDISTURBED"): "Undisturbed",
    ("SHBG_COND", "REMOULDED"): "Remoulded",
}
_SAMPLE_TYPES = {
    "B": "Bulk disturbed sample",
    "BLK": "Block sample",
    "C": "Core sample",
    "D": "Small disturbed sample",
    "P": "Piston sample",
    "U": "Undisturbed sample - open drive",
}


class DeliveredTest(NamedTuple):
    data: ReportData
    status: str | None = None  # by default how the test ended
    certificate: str = ""
    sample_type_meaning: str = ""


def ags4_text(data: ReportData) -> Iterator[str]:
    return ags4_of_tests([DeliveredTest(data)])


def ags4_of_tests(tests: Sequence[DeliveredTest]) -> Iterator[str]:
    """Of one job."""
    if not (tests := [test for test in tests if test.data.results.stages]):
        raise NoAnswerError(Message("export_no_finished_stage"))
    with reading_as("client"):
        return file_text(_groups(tests))


def _groups(tests: Sequence[DeliveredTest]) -> list[Group]:
    keyed = list(zip(_keys_of_each(tests), tests, strict=True))
    project = tests[0].data.particulars.project
    job = {"PROJ_ID": _required(project.id), "PROJ_NAME": project.name, "PROJ_CLNT": project.client}
    codes = dict(_CODES)
    for keys, test in keyed:
        own = str(keys["SAMP_TYPE"]).split("+")
        meaning = plain_text(test.sample_type_meaning) if len(own) == 1 else ""
        for code in filter(None, own):
            codes.setdefault(
                ("SAMP_TYPE", code), meaning or _SAMPLE_TYPES.get(code, "The laboratory's own code")
            )
    meanings = [{"ABBR_HDNG": of, "ABBR_CODE": code, "ABBR_DESC": text} for (of, code), text in codes.items()]
    samples = {tuple(keys[field.heading] for field in fields.SAMP): keys for keys, _ in keyed}
    groups = [
        Group("PROJ", fields.PROJ, [job]),
        Group("TRAN", fields.TRAN, [_transmission(tests)]),
        Group("LOCA", fields.LOCA, list({keys["LOCA_ID"]: keys for keys, _ in keyed}.values())),
        Group("SAMP", fields.SAMP, list(samples.values())),
        Group("SHBG", fields.SHBG, [keys | _general(test) for keys, test in keyed]),
        Group("SHBT", fields.SHBT, [keys | row for keys, test in keyed for row in _stage_rows(test.data)]),
        Group("ABBR", fields.ABBR, meanings),
    ]
    depths_m = [test.data.particulars.sample.top_m or 0.0 for test in tests]
    if any(round(depth_m, 2) != depth_m for depth_m in depths_m):  # It is a key, so it is not rounded.
        finer = Field("SAMP_TOP", "3DP", "m")
        groups = [
            g._replace(fields=[finer if f.heading == finer.heading else f for f in g.fields]) for g in groups
        ]
    return groups


def _keys_of_each(tests: Sequence[DeliveredTest]) -> Iterator[Cells]:
    """Two tests of one sample are told apart by their specimen's reference."""
    taken: set[tuple[object, ...]] = set()
    for test in tests:
        sample, specimen = test.data.particulars.sample, test.data.particulars.specimens[0].given
        codes = dict.fromkeys(filter(None, map(plain_text, plain_text(sample.type).split("+"))))
        keys: Cells = {
            "LOCA_ID": _required(sample.location),
            "SAMP_TOP": None if sample.top_m is None else float(fixed(sample.top_m, 3)),
            "SAMP_REF": plain_text(sample.reference),
            "SAMP_TYPE": "+".join(codes),
            "SAMP_ID": plain_text(sample.id),
        }
        names = (
            plain_text(f"{specimen.name} ({number})" if number > 1 else specimen.name) for number in count(1)
        )
        name = next(name for name in names if (*keys.values(), name) not in taken)
        taken.add((*keys.values(), name))
        yield keys | {"SPEC_REF": name, "SPEC_DPTH": specimen.depth_m}


def _required(text: str) -> str:
    return plain_text(text) or NOT_GIVEN


def _transmission(tests: Sequence[DeliveredTest]) -> Cells:
    data, is_simulated = tests[0].data, any(test.data.results.simulated for test in tests)
    status = "Final" if all(test.certificate for test in tests) else "Draft"
    return {
        "TRAN_ISNO": "1",
        "TRAN_DATE": datetime.now(UTC).date().isoformat(),
        "TRAN_PROD": _required(data.particulars.project.laboratory),
        "TRAN_STAT": "Simulated" if is_simulated else status,
        "TRAN_DESC": f"Direct shear test, written by shearpilot {VERSION}",
        "TRAN_AGS": fields.VERSION,
        "TRAN_RECV": _required(data.particulars.project.client),
        "TRAN_DLIM": "|",
        "TRAN_RCON": "+",
    }


def _general(test: DeliveredTest) -> Cells:
    data = test.data
    results, particulars = data.results, data.particulars
    peak, residual, box = results.envelope, results.residual_envelope, particulars.box
    specimen = particulars.specimens[0].given
    return {
        "SPEC_DESC": particulars.sample.description,
        "SPEC_PREP": specimen.preparation,
        "SHBG_TYPE": box and ("SMALL SBOX" if box.length_mm <= MAX_SMALL_BOX_MM else "LARGE SBOX"),
        "SHBG_COND": specimen.condition and specimen.condition.upper(),
        "SHBG_CONS": {True: "Submerged", False: "Not submerged", None: ""}[specimen.submerged],
        "SHBG_PCOH": float(fixed(peak.cohesion_kpa, 2)) if peak else None,
        "SHBG_PHI": peak.friction_angle_deg if peak else None,
        "SHBG_RCOH": float(fixed(residual.cohesion_kpa, 2)) if residual else None,
        "SHBG_RPHI": residual.friction_angle_deg if residual else None,
        "SHBG_REM": _joined(_test_remarks(test)),
        "SHBG_METH": particulars.project.standard,
        "SHBG_LAB": particulars.project.laboratory,
        "TEST_STAT": "Simulated" if results.simulated else test.status or results.state.capitalize(),
        "SHBG_DEV": _joined(deviations(data)),
    }


def _joined(remarks: Iterable[Message]) -> str:
    return " ".join(map(str, remarks))


def _test_remarks(test: DeliveredTest) -> Iterator[Message]:
    results = test.data.results
    if test.certificate:
        yield Message("export_certificate", number=test.certificate)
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


def _stage_rows(data: ReportData) -> Iterator[Cells]:
    """A residual strength joins the stage of its specimen and normal stress, or else has a row of its own."""
    results = data.results
    place_of = {stage: place for place, specimen in enumerate(results.specimens) for stage in specimen.stages}
    unplaced = list(results.residuals)
    for stage in results.stages:
        row = _specimen(data, place_of[stage.stage]) | _peak(stage)
        remarks = list(_stage_remarks(data, stage, place_of[stage.stage]))
        for residual in unplaced:
            is_same_stress = math.isclose(
                residual.normal_stress_kpa, stage.normal_stress_kpa, rel_tol=SAME_STRESS_WITHIN
            )
            if is_same_stress and place_of[residual.stage] == place_of[stage.stage]:
                row |= _residual(results, residual)
                remarks.append(_steadiness(residual))
                unplaced.remove(residual)
                break
        yield row | {"SHBT_REM": _joined(remarks)}
    for number, residual in enumerate(unplaced, 1):
        own: Cells = {
            "SHBT_TESN": f"R{number}",
            "SHBT_NORM": residual.normal_stress_kpa,
            "SHBT_REM": str(_steadiness(residual)),
        }
        yield _specimen(data, place_of[residual.stage]) | _residual(results, residual) | own


def _specimen(data: ReportData, place: int) -> Cells:
    given, state = data.particulars.specimens[place].given, data.results.specimens[place].state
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
