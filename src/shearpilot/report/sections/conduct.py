"""How the test was run, what went wrong, and who answers for it."""

from collections.abc import Iterator, Sequence

from shearpilot.messages.numbers import stages_named
from shearpilot.messages.units import MISSING, Units
from shearpilot.plan.model import Plan
from shearpilot.plan.outcomes import Outcome, StageOutcome, loads_that_time
from shearpilot.plan.shear import Stage
from shearpilot.report.content import Block, Points, Signatures, Table, Text, table_of
from shearpilot.report.wording import elapsed
from shearpilot.results.procedure import deviations as departures
from shearpilot.results.report_data import ReportData

MAX_EVENTS = 100
ROUTINE_EVENTS = frozenset({"phase", "prompt", "instruction", "stage_ended", "traverse", "rate"})
ROUTINE_IF_INFO = frozenset({"state", "verdict"})
_AFTERWARDS = {
    "return_to_zero": "return towards zero, and release",
    "release": "release the shear load",
    "hold": "keep the shear load on",
}


def procedure(data: ReportData, units: Units) -> Iterator[Block]:
    if data.run is None:
        return
    plan = data.run.plan
    yield table_of(
        list(enumerate(plan.full_stages, 1)),
        {
            "Stage": (0.6, lambda s: str(s[0] + data.stage_offset)),
            "Planned end": (3, lambda s: _planned_end(s[1], units)),
            units.length.heading("Failure limit"): (1.1, lambda s: units.length.number(s[1].limit_mm)),
            "Normal boundary": (1.6, lambda s: s[1].boundary.replace("_", " ")),
            "Planned afterwards": (
                1.7,
                lambda s: MISSING if plan.is_last_of_specimen(s[0]) else _AFTERWARDS[s[1].then],
            ),
        },
    )
    outcomes = data.run.outcomes()
    ended = [outcome for outcome in outcomes if isinstance(outcome, StageOutcome)]
    yield Text(_drainage_rule(plan, [o.stage + data.stage_offset for o in ended if not o.time_to_drain_s]))
    if borrowed := [
        o.stage + data.stage_offset for o in ended if _is_timed_by_an_earlier_load(o, plan, outcomes)
    ]:
        yield Text(
            f"{stages_named(borrowed)}: the consolidation could not be analysed, so the times are those of "
            "the last load on the specimen that could."
        )
    corrections = " ".join(data.results.corrections) or "none. Both stresses are on the initial area."
    yield Text(f"Corrections: {corrections}")


def deviations(data: ReportData, units: Units) -> Iterator[Block]:
    found = list(departures(data))
    if found:
        yield Points(found)
    yield Text(
        ("" if found else "None was detected. ")
        + "The program does not check a test against any standard: that is for the laboratory to confirm."
    )


def unchecked(data: ReportData, units: Units) -> Iterator[Block]:
    if data.results.unchecked:
        yield Points(data.results.unchecked)


def events(data: ReportData, units: Units) -> Iterator[Block]:
    if data.run is None:
        return
    noted = [
        event
        for event in data.run.events()
        if event.kind not in ROUTINE_EVENTS and not (event.kind in ROUTINE_IF_INFO and event.level == "info")
    ]
    if not noted:
        yield Text("No fault, gap, warning or operator's command was recorded.")
        return
    # Where there are too many, no fault gives way to a lesser event.
    shown = sorted(sorted(noted, key=lambda e: e.level != "error")[:MAX_EVENTS], key=lambda e: e.time_s)
    rows = [[elapsed(event.time_s), event.kind, event.message[:1000]] for event in shown]
    yield Table(["Elapsed (h:min:s)", "Kind", "What happened"], rows, [1.2, 0.9, 5])
    if len(noted) > len(shown):
        yield Text(f"{len(noted) - len(shown)} more are in the JSON export.")


def signatures(data: ReportData, units: Units) -> Iterator[Block]:
    project = data.particulars.project
    yield Signatures([("Tested by", project.tester), ("Checked by", project.checker)])


def _is_timed_by_an_earlier_load(stage: StageOutcome, plan: Plan, outcomes: Sequence[Outcome]) -> bool:
    """The stage's own record decides, since the release that ran it may have asked for less."""
    return any(
        (load.stage, load.normal_stress_kpa) != (stage.stage, stage.normal_stress_kpa)
        and plan.drainage.time_to_failure_s(load.analysis, None) == (stage.time_to_drain_s or 0.0)
        for load in loads_that_time(stage.stage, outcomes, plan.first_stage_of_specimen(stage.stage))
    )


def _drainage_rule(plan: Plan, unchecked: Sequence[int]) -> str:
    drainage = plan.drainage
    factors = {"t₅₀": drainage.t50_factor, "t₉₀": drainage.t90_factor, "t₁₀₀": drainage.t100_factor}
    times = [f"{factor:g}·{name}" for name, factor in factors.items() if factor]
    floors = dict.fromkeys(map(plan.minimum_time_to_failure_min, range(1, len(plan.stages) + 1)))
    if minutes := " or ".join(f"{floor:g}" for floor in floors if floor):
        times.append(f"{minutes} min")
    rule = f"Drainage: failure must take the longest of these: {', '.join(times) or 'none was set'}."
    if unchecked:
        rule += f" {stages_named(unchecked)}: no such time was known, so drainage was not checked."
    return rule


def _planned_end(stage: Stage, units: Units) -> str:
    match stage.end:
        case "mobilization":
            return f"{100 * stage.target_mobilization:g} % of the predicted peak displacement"
        case "interval":
            return f"once the predicted peak's interval is {100 * stage.interval_width:g} % wide"
        case "displacement":
            return f"at {units.length.text(stage.end_displacement_mm)}"
        case "peak_drop":
            return f"a drop of {100 * stage.peak_drop:g} % from the peak"
    return "at the failure limit"
