"""The results as AGS4: SHBG for the set of stages, SHBT for each, and their parent groups."""

from collections.abc import Iterator
from datetime import UTC, datetime

from shearpilot.core.errors import NoAnswerError
from shearpilot.core.shipped import VERSION
from shearpilot.exporters import ags4_fields as fields
from shearpilot.exporters.ags4_stages import Cells, stage_rows
from shearpilot.exporters.ags4_syntax import Group, file_text, plain_text
from shearpilot.results.figures import stages_named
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


def ags4_text(data: ReportData) -> Iterator[str]:
    if not data.results.stages:
        raise NoAnswerError("No stage was finished, so AGS4 has nothing to hold. CSV gives the readings.")
    project, sample = data.particulars.project, data.particulars.sample
    specimen = data.particulars.specimens[0].given
    sample_codes = list(dict.fromkeys(filter(None, map(plain_text, plain_text(sample.type).split("+")))))
    keys: Cells = {
        "LOCA_ID": _required(sample.location),
        "SAMP_TOP": sample.top_m,
        "SAMP_REF": sample.reference,
        "SAMP_TYPE": "+".join(sample_codes),
        "SAMP_ID": sample.id,
        "SPEC_REF": specimen.name,
        "SPEC_DPTH": specimen.depth_m,
    }
    job = {"PROJ_ID": _required(project.id), "PROJ_NAME": project.name, "PROJ_CLNT": project.client}
    codes = _CODES | {
        ("SAMP_TYPE", code): _SAMPLE_TYPES.get(code, "The laboratory's own code") for code in sample_codes
    }
    meanings = [{"ABBR_HDNG": of, "ABBR_CODE": code, "ABBR_DESC": text} for (of, code), text in codes.items()]
    return file_text(
        [
            Group("PROJ", fields.PROJ, [job]),
            Group("TRAN", fields.TRAN, [_transmission(data)]),
            Group("LOCA", fields.LOCA, [keys]),
            Group("SAMP", fields.SAMP, [keys]),
            Group("SHBG", fields.SHBG, [keys | _general(data)]),
            Group("SHBT", fields.SHBT, [keys | row for row in stage_rows(data)]),
            Group("ABBR", fields.ABBR, meanings),
        ]
    )


def _required(text: str) -> str:
    return plain_text(text) or NOT_GIVEN


def _transmission(data: ReportData) -> Cells:
    return {
        "TRAN_ISNO": "1",
        "TRAN_DATE": datetime.now(UTC).date().isoformat(),
        "TRAN_PROD": _required(data.particulars.project.laboratory),
        "TRAN_STAT": "Simulated" if data.results.simulated else "Draft",
        "TRAN_DESC": f"Direct shear test, written by shearpilot {VERSION}",
        "TRAN_AGS": fields.VERSION,
        "TRAN_RECV": _required(data.particulars.project.client),
        "TRAN_DLIM": "|",
        "TRAN_RCON": "+",
    }


def _general(data: ReportData) -> Cells:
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
        "SHBG_REM": " ".join(_remarks(data)),
        "SHBG_METH": particulars.project.standard,
        "SHBG_LAB": particulars.project.laboratory,
        "TEST_STAT": "Simulated" if results.simulated else results.state.capitalize(),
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
