"""The envelopes, and the stages behind them."""

import math
from collections.abc import Iterator, Sequence
from functools import partial

from shearpilot.messages import Message
from shearpilot.messages.catalogue import translated_word
from shearpilot.messages.labels import label
from shearpilot.messages.units import ANGLE, MISSING, RATIO, ShownUnit, Units
from shearpilot.plan.outcomes import stop_reason_message
from shearpilot.predict.estimate import Estimate
from shearpilot.report.content import Block, Columns, Table, points, table_of, text
from shearpilot.report.pictures import curves_picture, envelope_picture, stress_path_picture
from shearpilot.report.wording import predicted_fraction, yes_or_no
from shearpilot.results.imported import IMPORTED
from shearpilot.results.model import StageResult
from shearpilot.results.procedure import bound_in_words, rate_steps
from shearpilot.results.report_data import ReportData
from shearpilot.results.stage_table import COLUMNS, cell
from shearpilot.soil.envelope import Envelope

# Of the stage table's columns, relative to one another.
WIDTHS = {
    "stage": 0.7,
    "verdict": 1.25,
    "basis": 1.25,
    "peak_shear_stress": 1.1,
    "peak_shear_stress_interval": 1.4,
    "peak_displacement_interval": 1.4,
    "achieved_rate": 1.3,
    "vertical_at_peak": 1.4,
    "mobilization": 1.4,
}


def envelopes(data: ReportData, units: Units) -> Iterator[Block]:
    results, stress = data.results, units.stress
    named = [(f"{label('peak')} ({predicted_fraction(results)})", results.envelope)]
    if _may_lack_cohesion(results.envelope) and not results.cohesion_fixed:
        named.append(
            (
                f"{label('peak_without_cohesion')} ({predicted_fraction(results)})",
                results.envelope_without_cohesion,
            )
        )
    if results.predicted_stages:
        named.append((label("uncorrected_envelope"), results.uncorrected_envelope))
        named.append((label("recorded_envelope"), results.recorded_envelope))
    if results.residual_envelope != results.residual_envelope_without_cohesion:
        named.append((label("residual"), results.residual_envelope))
    if _may_lack_cohesion(results.residual_envelope):
        named.append((label("residual_without_cohesion"), results.residual_envelope_without_cohesion))
    rows = [
        [
            name,
            stress.number(line.cohesion_kpa),
            stress.range(line.cohesion_interval_kpa),
            ANGLE.number(line.friction_angle_deg),
            ANGLE.range(line.friction_angle_interval_deg),
            RATIO.number(None if math.isclose(line.r_squared, 1, abs_tol=1e-12) else line.r_squared),
        ]
        for name, line in named
        if line
    ]
    if bound := results.lower_bound_envelope:
        cohesion, angle = stress.number(bound.cohesion_kpa), ANGLE.number(bound.friction_angle_deg)
        rows.insert(1, [label("lower_bound_of_peak"), cohesion, MISSING, angle, MISSING, MISSING])
    if results.no_envelope_reason:
        yield text(Message("report_no_envelope", reason=results.no_envelope_reason))
    if rows:
        header = [
            label("envelope"),
            stress.heading("c'"),
            label("interval"),
            "φ' (°)",
            label("interval"),
            "R²",
        ]
        yield Table(header, rows, [3.9, 0.9, 1.45, 0.7, 1.3, 0.7], strong_columns=(1, 3))
    if bound:
        _, meaning = bound_in_words(bound)
        yield text(Message("report_intervals", predicted=bool(results.predicted_stages)), meaning)
    if results.remedy:
        yield text(results.remedy.advice)
    if any(stage.peak_shear_stress_kpa is not None for stage in results.stages):
        yield envelope_picture(results, units)
    if results.warnings:
        yield points(results.warnings)


def stages(data: ReportData, units: Units) -> Iterator[Block]:
    results = data.results
    if results.stages:
        yield _peaks(results.stages, units)
    if curves := data.curves:
        yield curves_picture(results, curves, units)
    if results.stages:
        yield _stops(data, units)
    if stepped := [
        Message("report_rate_steps", stage=s.stage, steps=rate_steps(s))
        for s in results.stages
        if s.rate_steps[1:]
    ]:
        yield points(stepped)
    if any(stage.start_offset_mm is not None for stage in results.stages):
        yield from _starts(results.stages, units)
    if findings := [
        Message("report_finding", stage=s.stage, finding=f.reason) for s in results.stages for f in s.findings
    ]:
        yield points(findings)
    for part in data.sources:
        if part.run and part.curves and any(s.boundary != "constant_load" for s in part.run.plan.full_stages):
            yield stress_path_picture(part.numbered(part.run.shear_traces), units)


def _columns(units: Units, *keys: str, mark: bool = False) -> Columns[StageResult]:
    """A report shows the numbers of every stage, and gives each basis and verdict a column."""
    return {
        COLUMNS[key].heading(units): (
            WIDTHS.get(key, 1),
            partial(cell, key, units=units, mark=mark, hide_unused=False),
        )
        for key in keys
    }


def _peaks(stages: Sequence[StageResult], units: Units) -> Table:
    columns = _columns(units, "stage", "verdict")
    if any(cell("planned_normal_stress", s, units) != cell("normal_stress", s, units) for s in stages):
        columns |= _columns(units, "planned_normal_stress")
    columns |= _columns(units, "normal_stress", "stop_displacement", "peak_shear_stress", "basis")
    columns |= _columns(
        units, "peak_shear_stress_interval", "peak_displacement", "peak_displacement_interval"
    )
    return table_of(stages, columns, strong=list(_columns(units, "peak_shear_stress", "basis", "verdict")))


def _stops(data: ReportData, units: Units) -> Table:
    origins = {
        stage: translated_word(part.label) if part.run else curve.name
        for part in data.sources
        if part.run is None or len(data.sources) > 1
        for stage, curve in part.curves.items()
    }
    columns: Columns[StageResult] = {
        **_columns(units, "stage"),
        label("why_it_stopped"): (2.8, _why_it_stopped),
        label("source"): (2.8, lambda s: origins.get(s.stage, MISSING)),
        **_columns(units, "set_rate", "achieved_rate", "duration", "vertical_at_peak"),
    }
    return table_of(data.results.stages, columns)


def _starts(stages: Sequence[StageResult], units: Units) -> Iterator[Block]:
    keys = ("stage", "start_offset", "start_shear_stress", "mobilization", "time_to_drain")
    yield table_of(stages, _columns(units, *keys, mark=True))
    yield text(Message("report_displacement_origin"))


def predictions(data: ReportData, units: Units) -> Iterator[Block]:
    if not (predicted := data.results.predicted_stages):
        return
    stress = units.stress
    methods = (part.run.plan.prediction.method if part.run else "robust" for part in data.sources)
    is_revised = any(stage.live and stage.revised for stage in predicted)
    yield text(
        Message("report_prediction_method", methods=list(dict.fromkeys(methods))),
        Message("report_live_and_revised") if is_revised else None,
        data.results.prediction_basis,
    )
    yield table_of(
        predicted,
        {
            **_columns(units, "stage", "largest_shear_stress"),
            stress.heading(label("predicted_live")): (1.7, lambda s: _with_interval(s.live, stress)),
            stress.heading(label("predicted_revised")): (1.7, lambda s: _with_interval(s.revised, stress)),
            stress.heading(label("joint_estimate")): (1, lambda s: stress.number(s.peak_shear_stress_kpa)),
            label("reliable"): (0.8, lambda s: yes_or_no(s.reliable)),
            **_columns(units, "reverse_shear_stress", "recorded_peak"),
        },
    )


def _why_it_stopped(stage: StageResult) -> str:
    if stage.stop_reason == IMPORTED:
        return MISSING
    return str(Message("report_stop_reason", reason=stop_reason_message(stage.stop_reason)))


def _may_lack_cohesion(line: Envelope | None) -> bool:
    return line is None or (line.cohesion_interval_kpa or (line.cohesion_kpa,))[0] <= 0


def _with_interval(estimate: Estimate | None, stress: ShownUnit) -> str:
    if estimate is None:
        return MISSING
    if not estimate.has_interval:
        return stress.number(estimate.peak_shear_stress_kpa)
    interval = stress.range(estimate.peak_shear_stress_interval_kpa)
    return f"{stress.number(estimate.peak_shear_stress_kpa)} ({interval})"
