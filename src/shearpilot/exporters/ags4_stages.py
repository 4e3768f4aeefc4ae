"""The rows of SHBT."""

import math
from collections.abc import Iterator

from shearpilot.exporters.ags4_syntax import Value
from shearpilot.messages.numbers import fixed
from shearpilot.plan.outcomes import ResidualOutcome
from shearpilot.results.model import Results, StageResult
from shearpilot.results.procedure import failure_criterion
from shearpilot.results.report_data import ReportData
from shearpilot.soil.envelope import SAME_STRESS_WITHIN

Cells = dict[str, Value]
_PEAK_FIELDS = ("peak_shear_stress_kpa", "peak_displacement_mm", "vertical_at_peak_mm")


def stage_rows(data: ReportData) -> Iterator[Cells]:
    """A residual strength joins the stage of its specimen and normal stress, or else has a row of its own."""
    results = data.results
    place_of = {stage: place for place, specimen in enumerate(results.specimens) for stage in specimen.stages}
    unplaced = list(results.residuals)
    for stage in results.stages:
        row = _specimen(data, place_of[stage.stage]) | _peak(stage)
        remarks = list(_remarks(data, stage, place_of[stage.stage]))
        for residual in unplaced:
            is_same_stress = math.isclose(
                residual.normal_stress_kpa, stage.normal_stress_kpa, rel_tol=SAME_STRESS_WITHIN
            )
            if is_same_stress and place_of[residual.stage] == place_of[stage.stage]:
                row |= _residual(results, residual)
                remarks.append(_steadiness(residual))
                unplaced.remove(residual)
                break
        yield row | {"SHBT_REM": " ".join(remarks)}
    for number, residual in enumerate(unplaced, 1):
        own: Cells = {
            "SHBT_TESN": f"R{number}",
            "SHBT_NORM": residual.normal_stress_kpa,
            "SHBT_REM": _steadiness(residual),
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
        "SHBT_CRIT": failure_criterion(stage),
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


def _steadiness(residual: ResidualOutcome) -> str:
    return f"The residual strength is measured{'' if residual.steady else ', but was not yet steady'}."


def _remarks(data: ReportData, stage: StageResult, place: int) -> Iterator[str]:
    if stage.verdict:
        left_out = ", and left out of the envelope" if stage.verdict == "invalid" or stage.left_out else ""
        yield f"Verdict: {stage.verdict.upper()}{left_out}."
        yield from (f"{reason[0].upper()}{reason[1:]}." for reason in stage.verdict_reasons)
    if data.results.simulated:
        yield "SIMULATED."
    if len(data.results.specimens) > 1:
        yield f"Specimen {data.results.specimens[place].name or place + 1}."
    if stage.is_usable and (interval := stage.peak_shear_stress_interval_kpa):
        low_kpa, high_kpa = interval
        yield f"SHBT_PEAK and SHBT_PDIS are PREDICTED; 90 % interval {low_kpa:.1f} to {high_kpa:.1f} kPa."
    if (stage.start_offset_mm or 0.0) >= 0.005:
        yield f"Began {stage.start_offset_mm:.2f} mm from zero; displacements count from there."
    if len(stage.rate_steps) > 1:
        rates = ", ".join(f"{step.rate_mm_per_min:g}" for step in stage.rate_steps)
        yield f"The rate was set in steps: {rates} mm/min."
    if stage.basis == "predicted":
        yield (
            f"Stopped at {stage.stop_displacement_mm:.2f} mm; "
            f"largest measured shear stress {stage.largest_shear_stress_kpa:.1f} kPa."
        )
    yield from (f"Flag: {flag.rstrip('.')}." for flag in stage.flags if flag not in stage.verdict_reasons)
