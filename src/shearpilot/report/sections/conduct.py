"""How the test was run, what went wrong, and who answers for it."""

from collections.abc import Iterator, Sequence

from shearpilot.messages import Message
from shearpilot.messages.labels import label, word
from shearpilot.messages.units import MISSING, Units
from shearpilot.plan.model import Plan
from shearpilot.plan.outcomes import Outcome, StageOutcome, loads_that_time
from shearpilot.plan.shear import Stage
from shearpilot.report.content import Block, Signatures, Table, points, table_of, text
from shearpilot.report.wording import elapsed
from shearpilot.results.procedure import deviations as departures
from shearpilot.results.report_data import ReportData

MAX_EVENTS, MAX_EVENT_CHARACTERS = 100, 1000
ROUTINE_EVENTS = frozenset({"phase", "prompt", "instruction", "stage_ended", "traverse", "rate", "note"})
ROUTINE_IF_INFO = frozenset({"state", "verdict"})
# These tell the operator what to do.
INSTRUCTIONS = frozenset(
    {
        *("stage_stop_is_near", "step_weights_may_come_off", "run_pc_may_sleep"),
        *("watch_shear_next", "watch_get_ready", "watch_left_early", "alarm_log_idle"),
    }
)


def procedure(data: ReportData, units: Units) -> Iterator[Block]:
    if data.run is None:
        return
    plan = data.run.plan
    yield table_of(
        list(enumerate(plan.full_stages, 1)),
        {
            label("stage"): (0.6, lambda s: str(s[0] + data.stage_offset)),
            label("planned_end"): (3, lambda s: str(_planned_end(s[1]))),
            units.length.heading(label("failure_limit")): (1.1, lambda s: units.length.number(s[1].limit_mm)),
            label("normal_boundary"): (1.6, lambda s: word(s[1].boundary)),
            label("planned_afterwards"): (
                1.7,
                lambda s: MISSING if plan.is_last_of_specimen(s[0]) else label("afterwards", then=s[1].then),
            ),
        },
    )
    outcomes = data.run.outcomes()
    ended = [outcome for outcome in outcomes if isinstance(outcome, StageOutcome)]
    untimed = [o.stage + data.stage_offset for o in ended if not o.time_to_drain_s]
    rule = None if data.run.follows_a_log and len(untimed) == len(ended) else _drainage_rule(plan)
    yield text(rule, Message("report_drainage_unchecked", stages=untimed) if untimed else None)
    if borrowed := [
        o.stage + data.stage_offset for o in ended if _is_timed_by_an_earlier_load(o, plan, outcomes)
    ]:
        yield text(Message("report_times_of_earlier_load", stages=borrowed))
    if data.results.corrections or not data.run.follows_a_log:  # A log may have made its own.
        yield text(Message("report_corrections", corrections=data.results.corrections))


def deviations(data: ReportData, units: Units) -> Iterator[Block]:
    found = list(departures(data))
    if found:
        yield points(found)
    yield text(None if found else Message("report_no_deviation"), Message("report_no_standard_checked"))


def unchecked(data: ReportData, units: Units) -> Iterator[Block]:
    if data.results.unchecked:
        yield points(data.results.unchecked)


def events(data: ReportData, units: Units) -> Iterator[Block]:
    if data.run is None:
        return
    noted = [
        event
        for event in data.run.events()
        if event.kind not in ROUTINE_EVENTS
        and event.code not in INSTRUCTIONS
        and not (event.kind in ROUTINE_IF_INFO and event.level == "info")
    ]
    if not noted:
        yield text(Message("report_no_events"))
        return
    # Where there are too many, no fault gives way to a lesser event.
    shown = sorted(sorted(noted, key=lambda e: e.level != "error")[:MAX_EVENTS], key=lambda e: e.time_s)
    rows = [
        [elapsed(event.time_s), word(event.kind), str(event.message)[:MAX_EVENT_CHARACTERS]]
        for event in shown
    ]
    yield Table([label("elapsed"), label("kind"), label("what_happened")], rows, [1.2, 0.9, 5])
    if len(noted) > len(shown):
        yield text(Message("report_more_events", count=len(noted) - len(shown)))


def signatures(data: ReportData, units: Units) -> Iterator[Block]:
    project = data.details.project
    yield Signatures([(label("tested_by"), project.tester), (label("checked_by"), project.checker)])


def _is_timed_by_an_earlier_load(stage: StageOutcome, plan: Plan, outcomes: Sequence[Outcome]) -> bool:
    """The stage's own record decides, since the release that ran it may have asked for less."""
    return any(
        (load.stage, load.normal_stress_kpa) != (stage.stage, stage.normal_stress_kpa)
        and plan.drainage.time_to_failure_s(load.analysis, None) == (stage.time_to_drain_s or 0.0)
        for load in loads_that_time(stage.stage, outcomes, plan.first_stage_of_specimen(stage.stage))
    )


def _drainage_rule(plan: Plan) -> Message:
    drainage = plan.drainage
    factors = {"t₅₀": drainage.t50_factor, "t₉₀": drainage.t90_factor, "t₁₀₀": drainage.t100_factor}
    times = [
        Message("report_drainage_factor", factor=factor, time=name)
        for name, factor in factors.items()
        if factor
    ]
    minimums = dict.fromkeys(map(plan.minimum_time_to_failure_min, range(1, len(plan.stages) + 1)))
    if minutes := [minimum for minimum in minimums if minimum]:
        times.append(Message("report_drainage_minimum", times_min=minutes))
    return Message("report_drainage_rule", times=times)


def _planned_end(stage: Stage) -> Message:
    match stage.end:
        case "mobilization":
            return Message("report_end_mobilization", target_fraction=stage.target_mobilization)
        case "interval":
            return Message("report_end_interval", width_fraction=stage.interval_width)
        case "displacement":
            return Message("report_end_displacement", at_mm=stage.end_displacement_mm)
        case "peak_drop":
            return Message("report_end_peak_drop", drop_fraction=stage.peak_drop)
    return Message("report_end_failure_limit")
