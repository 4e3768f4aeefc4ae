"""How a test was run and where it left the usual method, in words that reports and exports share."""

import math
from collections.abc import Iterable, Iterator
from datetime import date, datetime
from itertools import pairwise

from shearpilot.messages import Message
from shearpilot.messages.message import each_once
from shearpilot.plan.model import Limits, Plan
from shearpilot.plan.outcomes import Event
from shearpilot.plan.states import State
from shearpilot.record.reader import RunReader
from shearpilot.record.rows import RecordedCommand
from shearpilot.results.model import Results, StageResult
from shearpilot.results.report_data import ReportData
from shearpilot.results.verdicts import NO_PEAK
from shearpilot.soil.envelope import LowerBound

SIMULATED = Message("result_simulated")


def verdict_in_words(results: Results) -> Message:
    return Message("verdict_summary", verdict=results.verdict, reasons=results.verdict_reasons)


def uncertainty_in_words(results: Results) -> Iterator[Message]:
    """The envelope's intervals, its lower bound, and what that means."""
    if results.envelope and (angles_deg := results.envelope.friction_angle_interval_deg):
        low_kpa, high_kpa = results.envelope.cohesion_interval_kpa or (None, None)
        yield Message(
            "uncertainty_intervals",
            cohesion_low_kpa=low_kpa,
            cohesion_high_kpa=high_kpa,
            low_deg=angles_deg[0],
            high_deg=angles_deg[1],
        )
    if bound := results.lower_bound_envelope:
        yield from bound_in_words(bound)


def bound_in_words(bound: LowerBound) -> tuple[Message, Message]:
    """Its values, and its meaning."""
    low_kpa, high_kpa = bound.normal_stress_range_kpa
    return (
        Message(
            "uncertainty_lower_bound",
            cohesion_kpa=bound.cohesion_kpa,
            friction_angle_deg=bound.friction_angle_deg,
        ),
        Message("uncertainty_lower_bound_meaning", low_kpa=low_kpa, high_kpa=high_kpa),
    )


def first_and_last_day(data: ReportData) -> list[date]:
    """Of its runs, in local time. One day if they are the same, and none for curves from a file."""
    moments = []
    for run in filter(None, (part.run for part in data.sources)):
        started_s, last = datetime.fromisoformat(run.about["started_utc"]).timestamp(), run.last_reading()
        moments += [started_s, max(started_s, last[0].utc_s) if last else started_s]
    days = sorted(map(date.fromtimestamp, moments))
    return sorted({*days[:1], *days[-1:]})


def failure_criterion(stage: StageResult) -> Message:
    if stage.verdict == "invalid":
        return Message("result_criterion_invalid")
    if stage.left_out:
        return Message("result_criterion_left_out")
    if stage.picked:
        return Message("result_criterion_picked", at_mm=stage.peak_displacement_mm)
    if stage.peak_shear_stress_kpa is None:
        return Message("result_criterion_too_little_curve")
    if stage.basis == "predicted":
        return Message("result_criterion_predicted")
    if stage.stop_reason == "failure_limit":
        return Message("result_criterion_failure_limit")
    return Message("result_criterion_no_peak" if stage.has_finding(NO_PEAK) else "result_criterion_largest")


def deviations(data: ReportData) -> Iterator[Message]:
    """From the usual test: fresh specimens, each sheared steadily to failure under constant load."""
    results = data.results
    if any(len(specimen.stages) > 1 for specimen in results.specimens):
        yield Message("result_multistage")
    yield from _by_stages((s.stage, Message("result_stopped_early")) for s in results.predicted_stages)
    by_operator = [stage for stage in results.stages if stage.stop_reason == "operator"]
    yield from _by_stages((stage.stage, Message("result_ended_by_operator")) for stage in by_operator)
    if results.state is not State.COMPLETED:
        yield Message("result_not_completed", state=results.state, reason=results.reason)
    yield from _by_stages((s.stage, _amendment(s)) for s in results.stages if s.left_out or s.picked)
    if results.cohesion_fixed:
        yield Message("amendment_cohesion_fixed")
    yield from _oversize_particles(data)
    of_runs = (departure for part in data.sources if part.run for departure in _departures_of_the_run(part))
    yield from each_once(of_runs)


def _by_stages(departures: Iterable[tuple[int, Message]]) -> tuple[Message, ...]:
    """Each departure once, with the numbers of all its stages."""
    messages = (Message("result_deviation", stages=[stage], departure=what) for stage, what in departures)
    return each_once(messages)


def _amendment(stage: StageResult) -> Message:
    if stage.replaced_by_stage:
        return Message("uncertainty_prediction_replaced", stage=stage.replaced_by_stage)
    if stage.left_out:
        amendment = Message("amendment_left_out")
    else:
        amendment = Message("amendment_peak_picked", at_mm=stage.peak_displacement_mm)
    if reason := stage.amended_because.rstrip(". "):
        return Message("amendment_with_reason", amendment=amendment, reason=reason)
    return amendment


def _oversize_particles(data: ReportData) -> Iterator[Message]:
    """A plan with them is refused, but their size can be given after the test."""
    for part in data.sources:
        limits, box = part.run.plan.limits if part.run else Limits(), part.details.box
        ratios = (limits.box_to_particle_ratio, limits.height_to_particle_ratio)
        for stages, given in part.details.specimens:
            if misfit := given.particle_misfit(min(box.length_mm, box.width_mm) if box else None, *ratios):
                yield Message("result_deviation", stages=stages, departure=misfit)


def _departures_of_the_run(data: ReportData) -> Iterator[Message]:
    assert data.run
    offset, events = data.stage_offset, data.run.events()
    departures = [
        (stage.stage, departure)
        for stage in data.results.stages
        for departure in _planned_departures(data.run.plan, stage.stage - offset)
    ]
    for event in events:
        if interruption := _interruption(event):
            departures.append((offset + data.run.stage_at(event.time_s), interruption.renumbered(offset)))
    departures += [(offset + data.run.stage_at(time_s), what) for time_s, what in _interventions(data.run)]
    for stage in data.results.stages:
        if stage.rate_steps[1:]:
            departures.append((stage.stage, Message("report_rate_changed", steps=rate_steps(stage))))
    yield from _by_stages(departures)
    for event in events:
        if event.kind == "plan":  # It names the plan's own keys, so its stages keep their numbers.
            yield Message("result_plan_changed", source=data.label if offset else None, change=event.message)


def rate_steps(stage: StageResult) -> list[Message]:
    return [
        Message("report_rate_step", rate_mm_per_min=step.rate_mm_per_min, from_mm=step.from_mm)
        for step in stage.rate_steps
    ]


def _interventions(run: RunReader) -> Iterator[tuple[float, Message]]:
    """The operator's changes of rate and pauses, each with its time."""
    for command in _obeyed(run, "set_rate"):
        yield command.time_s, Message("report_rate_set", rate_mm_per_min=command.details["rate_mm_per_min"])
    pauses_s, continued_s = ([each.time_s for each in _obeyed(run, name)] for name in ("pause", "continue"))
    for from_s, next_s in pairwise([*pauses_s, math.inf]):
        length_min = next(((to_s - from_s) / 60 for to_s in continued_s if from_s <= to_s <= next_s), None)
        shears = (trace.time_s for trace in run.shear_traces.values() if len(trace))
        is_shearing = any(times_s[0] <= from_s <= times_s[-1] for times_s in shears)
        yield from_s, Message("report_paused", for_min=length_min, is_shearing=is_shearing)


def _obeyed(run: RunReader, name: str) -> list[RecordedCommand]:
    return [command for command in run.commands(name) if "refused" not in command.details]


def _planned_departures(plan: Plan, number: int) -> Iterator[Message]:
    stage = plan.full_stages[number - 1]
    if stage.boundary == "constant_volume":
        yield Message("result_constant_volume")
    if stage.boundary == "constant_stiffness":
        yield Message("result_constant_stiffness")
    if stage.then == "hold" and not plan.is_last_of_specimen(number):
        yield Message("result_shear_load_held")
    if stage.control == "stress":
        yield Message("result_stress_control")
    if any(hold.keep == "stress" for hold in stage.holds):
        yield Message("result_creep_holds")
    if any(hold.keep == "displacement" for hold in stage.holds):
        yield Message("result_relaxation_holds")
    if stage.history:
        yield Message("result_history")
    if stage.cycles:
        yield Message("result_cycled")


def _interruption(event: Event) -> Message | None:
    if event.kind == "resumed":
        return Message("result_resumed")
    if event.kind == "new_zero":
        return event.message
    # What a link tells before the first reading has cost none.
    if event.kind in ("gap", "link") and event.time_s > 0:
        return Message("result_gaps")
    return None
