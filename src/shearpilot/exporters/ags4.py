"""The results as AGS4: SHBG for the set of stages, SHBT for each, and their parent groups."""

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from itertools import count
from typing import NamedTuple

from shearpilot.core.errors import NoAnswerError
from shearpilot.core.shipped import VERSION
from shearpilot.exporters import ags4_fields as fields
from shearpilot.exporters.ags4_stages import Cells, stage_rows
from shearpilot.exporters.ags4_syntax import Field, Group, file_text, plain_text
from shearpilot.messages.numbers import stages_named
from shearpilot.results.procedure import SIMULATED, deviations, verdict_in_words
from shearpilot.results.report_data import ReportData

NOT_GIVEN = "Not given"  # where the format forbids an empty field
LARGEST_SMALL_BOX_MM = 150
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
        raise NoAnswerError("No stage was finished, so AGS4 has nothing to hold. CSV gives the readings.")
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
        Group("SHBT", fields.SHBT, [keys | row for keys, test in keyed for row in stage_rows(test.data)]),
        Group("ABBR", fields.ABBR, meanings),
    ]
    depths_m = [test.data.particulars.sample.top_m or 0.0 for test in tests]
    if any(round(depth_m, 2) != depth_m for depth_m in depths_m):  # It is a key, so it is not rounded.
        finer = Field("SAMP_TOP", "3DP", "m")
        groups = [
            g._replace(fields=[finer if f.heading == finer.heading else f for f in g.fields]) for g in groups
        ]
    return file_text(groups)


def _keys_of_each(tests: Sequence[DeliveredTest]) -> Iterator[Cells]:
    """Two tests of one sample are told apart by their specimen's reference."""
    taken: set[tuple[object, ...]] = set()
    for test in tests:
        sample, specimen = test.data.particulars.sample, test.data.particulars.specimens[0].given
        codes = dict.fromkeys(filter(None, map(plain_text, plain_text(sample.type).split("+"))))
        keys: Cells = {
            "LOCA_ID": _required(sample.location),
            "SAMP_TOP": None if sample.top_m is None else round(sample.top_m, 3),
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
    data, certificate = test.data, [f"Certificate {test.certificate}."] * bool(test.certificate)
    results, particulars = data.results, data.particulars
    peak, residual, box = results.envelope, results.residual_envelope, particulars.box
    specimen = particulars.specimens[0].given
    return {
        "SPEC_DESC": particulars.sample.description,
        "SPEC_PREP": specimen.preparation,
        "SHBG_TYPE": box and ("SMALL SBOX" if box.length_mm <= LARGEST_SMALL_BOX_MM else "LARGE SBOX"),
        "SHBG_COND": specimen.condition and specimen.condition.upper(),
        "SHBG_CONS": {True: "Submerged", False: "Not submerged", None: ""}[specimen.submerged],
        "SHBG_PCOH": round(peak.cohesion_kpa, 2) if peak else None,
        "SHBG_PHI": peak.friction_angle_deg if peak else None,
        "SHBG_RCOH": round(residual.cohesion_kpa, 2) if residual else None,
        "SHBG_RPHI": residual.friction_angle_deg if residual else None,
        "SHBG_REM": " ".join([*certificate, *_remarks(data)]),
        "SHBG_METH": particulars.project.standard,
        "SHBG_LAB": particulars.project.laboratory,
        "TEST_STAT": "Simulated" if results.simulated else test.status or results.state.capitalize(),
        "SHBG_DEV": " ".join(deviations(data)),
    }


def _remarks(data: ReportData) -> Iterator[str]:
    results = data.results
    if results.verdict:
        yield verdict_in_words(results)
    if results.simulated:
        yield SIMULATED
    if results.no_envelope_reason:
        yield f"No envelope. {results.no_envelope_reason}"
    elif predicted := [stage.stage for stage in results.predicted_stages]:
        yield f"Peak c' and φ' rest on PREDICTED peaks ({stages_named(predicted).lower()})."
        if plain := results.uncorrected_envelope:
            yield (
                f"Measured stresses alone give c' = {plain.cohesion_kpa:z.1f} kPa "
                f"and φ' = {plain.friction_angle_deg:.1f}°."
            )
    yield from results.corrections
    yield from results.warnings
    yield from results.unchecked
