"""How a test was run and where it left the usual method, in words that reports and exports share."""

from collections.abc import Iterator

from shearpilot.messages.numbers import stages_named
from shearpilot.plan.model import Limits
from shearpilot.plan.outcomes import Event
from shearpilot.plan.states import State
from shearpilot.results.model import Results, StageResult
from shearpilot.results.report_data import ReportData
from shearpilot.results.warnings import NO_PEAK

SIMULATED = "SIMULATED TEST. No specimen was sheared on a real rig, and these results are not for design."


def verdict_in_words(results: Results) -> str:
    reasons = (
        " ".join(results.verdict_reasons)
        or "The checks on its readings and procedure found no cause for doubt."
    )
    return f"Verdict: {str(results.verdict).upper()}. {reasons}"


def failure_criterion(stage: StageResult) -> str:
    if stage.verdict == "invalid":
        return "None: the stage is invalid"
    if stage.left_out:
        return "None: the stage is left out"
    if stage.picked:
        return f"Shear stress at a chosen displacement of {stage.peak_displacement_mm:.2f} mm"
    if stage.peak_shear_stress_kpa is None:
        return "None: stopped before failure, with too little curve to predict a peak"
    if stage.basis == "predicted":
        return "PREDICTED peak, not measured: the stage was stopped before failure"
    if stage.stop_reason == "failure_limit":
        return "Largest measured shear stress up to the failure limit"
    return "Largest measured shear stress" + (", with no peak" if NO_PEAK in stage.flags else "")


def deviations(data: ReportData) -> Iterator[str]:
    """From the usual test: fresh specimens, each sheared steadily to failure under constant load."""
    results = data.results
    if any(len(specimen.stages) > 1 for specimen in results.specimens):
        yield (
            "Multistage test: one specimen was sheared at more than one normal stress. "
            "The usual method takes a fresh specimen for each, and ISO 17892-10 does not cover staged tests."
        )
    if predicted := [stage.stage for stage in results.predicted_stages]:
        yield f"{stages_named(predicted)}: stopped before failure. The peak is predicted, not measured."
    if by_hand := [stage.stage for stage in results.stages if stage.stop_reason == "operator"]:
        yield f"{stages_named(by_hand)}: ended by the operator."
    if results.state is not State.COMPLETED:
        yield f"The test was not completed ({results.with_reason(results.state)})."
    yield from _amendments(results)
    yield from _oversize_particles(data)
    of_runs = (departure for part in data.sources if part.run for departure in _departures_of_the_run(part))
    yield from dict.fromkeys(of_runs)


def _oversize_particles(data: ReportData) -> Iterator[str]:
    """A plan with them is refused, but their size can be given after the test."""
    for part in data.sources:
        limits, box = part.run.plan.limits if part.run else Limits(), part.particulars.box
        ratios = (limits.box_to_particle_ratio, limits.height_to_particle_ratio)
        for stages, given in part.particulars.specimens:
            if misfit := given.particle_misfit(min(box.length_mm, box.width_mm) if box else None, *ratios):
                yield f"{stages_named(stages)}: {misfit}."


def _amendments(results: Results) -> Iterator[str]:
    stages_by_words: dict[str, list[int]] = {}
    for stage in (stage for stage in results.stages if stage.left_out or stage.picked):
        picked = f"the stress at {stage.peak_displacement_mm or 0:.2f} mm is taken as the peak"
        words = "left out of the envelope" if stage.left_out else picked
        stages_by_words.setdefault(f"{words}. {stage.amended_because}".rstrip(". "), []).append(stage.stage)
    for words, stages in stages_by_words.items():
        yield f"{stages_named(stages)}: {words}."
    if results.cohesion_fixed:
        yield "The envelope is fitted with c' fixed at 0."


def _departures_of_the_run(data: ReportData) -> Iterator[str]:
    assert data.run
    stages_by_departure: dict[str, list[int]] = {}
    for stage in data.results.stages:
        planned = data.run.plan.full_stages[stage.stage - data.stage_offset - 1]
        departures = {
            "sheared at constant volume": planned.boundary == "constant_volume",
            "sheared at constant normal stiffness": planned.boundary == "constant_stiffness",
            "the shear load was kept on while the next normal load was applied": (
                planned.then == "hold"
                and not data.run.plan.is_last_of_specimen(stage.stage - data.stage_offset)
            ),
            "sheared under stress control": planned.control == "stress",
            "planned with creep holds": any(hold.keep == "stress" for hold in planned.holds),
            "planned with relaxation holds": any(hold.keep == "displacement" for hold in planned.holds),
            "taken through a history before shearing": planned.history,
            "cycled before shearing": planned.cycles,
        }
        for departure in filter(departures.get, departures):
            stages_by_departure.setdefault(departure, []).append(stage.stage)
    events = data.run.events()
    for event in events:
        if mishap := _mishap(event):
            stages_by_departure.setdefault(mishap, []).append(
                data.stage_offset + data.run.stage_at(event.time_s)
            )
    for departure, stages in stages_by_departure.items():
        yield f"{stages_named(sorted(set(stages)))}: {departure}."
    during = f"{data.label}, which counts its stages from 1" if data.stage_offset else "the test"
    for change in (event for event in events if event.kind == "plan"):
        yield f"The plan was changed during {during}. {change.message}."


def _mishap(event: Event) -> str | None:
    if event.kind == "resumed":
        return "interrupted, and resumed later"
    if event.kind == "new_zero":
        return event.message[0].lower() + event.message[1:]
    # What a link tells before the first reading has cost none.
    return "the readings have gaps" if event.kind in ("gap", "link") and event.time_s > 0 else None
