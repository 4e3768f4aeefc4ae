"""What came before and after the shearing: consolidation, cycles, histories and reversals."""

from collections.abc import Callable, Iterator

import numpy as np

from shearpilot.messages import Message
from shearpilot.messages.labels import label
from shearpilot.messages.languages import current_language
from shearpilot.messages.numbers import short
from shearpilot.messages.units import MINUTES, MISSING, ShownUnit, Units
from shearpilot.plan.model import Plan
from shearpilot.plan.outcomes import ConsolidationOutcome
from shearpilot.plan.states import Phase
from shearpilot.report.content import Block, Table, points, table_of, text
from shearpilot.report.pictures import (
    auxiliary_picture,
    consolidation_picture,
    cycles_picture,
    sensor_label,
    time_picture,
    traverses_picture,
)
from shearpilot.report.wording import yes_or_no
from shearpilot.results.report_data import ReportData
from shearpilot.soil.curve import Array

POINTS_IN_A_SMALL_PLOT = 600


def consolidation(data: ReportData, units: Units) -> Iterator[Block]:
    steps, run, cv = data.results.consolidation, data.run, units.consolidation
    if not (steps and run):
        return

    def analysed(unit: ShownUnit, name: str) -> Callable[[ConsolidationOutcome], str]:
        return lambda step: unit.number(getattr(step.analysis, name) if step.analysis else None)

    yield table_of(
        steps,
        {
            label("stage"): (
                1.1,
                lambda step: label("flooded", load=str(step.stage)) if step.flooded else str(step.stage),
            ),
            units.stress.heading(label("normal_stress")): (
                1.2,
                lambda s: units.stress.number(s.normal_stress_kpa),
            ),
            MINUTES.heading(label("duration")): (1, lambda step: MINUTES.number(step.duration_s)),
            units.vertical.heading(label("settlement")): (
                1.2,
                lambda s: units.vertical.number(s.settlement_mm),
            ),
            MINUTES.heading("t₅₀"): (0.8, analysed(MINUTES, "t50_s")),
            MINUTES.heading("t₉₀"): (0.8, analysed(MINUTES, "t90_s")),
            MINUTES.heading(label("t100_root_time")): (1.1, analysed(MINUTES, "t100_s")),
            cv.heading(label("cv_root_time")): (1.3, analysed(cv, "cv_root_time_m2_per_year")),
            cv.heading(label("cv_log_time")): (1.3, analysed(cv, "cv_log_time_m2_per_year")),
        },
    )
    yield from (text(*_flooding(data, step)) for step in steps if step.flooded)
    yield from _planned_heights(data, run.plan)
    loads_by_note: dict[Message, list[Message]] = {}
    for step in steps:
        if step.note:
            load = Message("report_load", normal_stress_kpa=step.normal_stress_kpa, flooded=step.flooded)
            loads_by_note.setdefault(step.note, []).append(load)
    if loads_by_note:
        yield points(
            Message("report_load_note", loads=loads, note=note) for note, loads in loads_by_note.items()
        )
    spans = run.spans()
    traces = [
        (s, run.trace((span for span in spans if span.step == s.step), POINTS_IN_A_SMALL_PLOT)) for s in steps
    ]
    if gauged := [(s, t) for s, t in traces if np.isfinite(t.settlement_mm[t.time_s > s.started_s]).any()]:
        yield consolidation_picture(gauged, units)


def _flooding(data: ReportData, step: ConsolidationOutcome) -> Iterator[Message]:
    yield Message("report_flooded", stage=step.stage, normal_stress_kpa=step.normal_stress_kpa)
    if step.settlement_mm is None:
        return
    height_mm = next(given.height_mm for stages, given in data.details.specimens if step.stage in stages)
    change_mm = abs(step.settlement_mm)
    yield Message(
        "report_flooding_change",
        swelled=step.settlement_mm < 0,
        change_mm=change_mm,
        change_fraction=change_mm / height_mm if height_mm else None,
    )


def _planned_heights(data: ReportData, plan: Plan) -> Iterator[Block]:
    """A corrected height is in cᵥ only where the construction has been redrawn."""
    as_run = {s.stage for s in data.results.consolidation if s.analysis and s.step not in data.redrawn_steps}
    for stages, given in data.details.specimens:
        planned_mm = plan.specimen_of(stages[0] - data.stage_offset).height_mm
        if planned_mm and planned_mm != given.height_mm and (named := sorted(as_run.intersection(stages))):
            yield text(Message("report_cv_planned_height", stages=named, height_mm=planned_mm))


def cycles(data: ReportData, units: Units) -> Iterator[Block]:
    if data.run and (traces := data.run.traces_of(Phase.CYCLING)):
        yield cycles_picture(data.numbered(traces), units)


def against_time(data: ReportData, units: Units) -> Iterator[Block]:
    if not (run := data.run):
        return
    numbers = [number for number, stage in enumerate(run.plan.full_stages, 1) if stage.holds or stage.history]
    spans = [span for span in run.spans() if span.phase in (Phase.HISTORY, Phase.SHEARING)]
    traces = {number: run.trace(span for span in spans if span.stage == number) for number in numbers}
    if traces := {number: trace for number, trace in traces.items() if len(trace)}:
        yield time_picture(data.numbered(traces), units)


def auxiliary_sensors(data: ReportData, units: Units) -> Iterator[Block]:
    if not (data.run and (units_of := data.run.auxiliary_units)):
        return
    traces = data.run.auxiliary_traces(POINTS_IN_A_SMALL_PLOT)

    def end(name: str, pick: Callable[[Array], float]) -> str:
        values, unit = traces[name][1], units.of(units_of[name])
        if not len(values):
            return MISSING
        return unit.after(current_language().number(short(unit.convert(pick(values)), 4)))

    rows = [[sensor_label(name), end(name, np.min), end(name, np.max)] for name in traces]
    yield Table([label("sensor"), label("minimum"), label("maximum")], rows, [2, 1, 1])
    yield auxiliary_picture(traces, units_of, units)


def residual(data: ReportData, units: Units) -> Iterator[Block]:
    residuals, run, stress = data.results.residuals, data.run, units.stress
    if not (residuals and run):
        return
    for plane in data.results.shear_planes:
        yield text(
            Message(
                "report_shear_plane",
                normal_stress_kpa=plane.normal_stress_kpa,
                reversals=plane.reversals,
                rate_mm_per_min=plane.rate_mm_per_min,
                steady=plane.steady,
            )
        )
    shear_heading = stress.heading(label("residual_shear_stress"))
    yield table_of(
        residuals,
        {
            stress.heading(label("normal_stress")): (1, lambda r: stress.number(r.normal_stress_kpa)),
            shear_heading: (1.2, lambda r: stress.number(r.shear_stress_kpa)),
            label("measuring_traverses"): (0.8, lambda r: str(r.traverses)),
            label("steady"): (0.7, lambda r: yes_or_no(r.steady)),
            units.length.heading(label("forward_travel")): (
                1,
                lambda r: units.length.number(r.displacement_mm),
            ),
            units.rate.heading(label("rate")): (1, lambda r: units.rate.number(r.rate_mm_per_min)),
        },
        strong=[shear_heading],
    )
    forward = [span for span in run.spans() if span.phase is Phase.RESIDUAL]
    groups = [
        (
            f"σₙ = {stress.text(r.normal_stress_kpa)}",
            [run.trace([span], POINTS_IN_A_SMALL_PLOT) for span in forward if span.step == r.step],
        )
        for r in residuals
    ]
    yield traverses_picture(groups, units)
