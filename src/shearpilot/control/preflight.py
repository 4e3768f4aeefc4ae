"""Refuses a plan that asks for more than its rig has, before anything moves."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from itertools import chain, pairwise
from typing import Any

from shearpilot.control.motion import fastest_rate_mm_per_min, rate_limit_in_words
from shearpilot.control.normal_load import mass_to_hang_kg
from shearpilot.control.procedure import build_procedure, load_steps_kpa
from shearpilot.control.steps.drive_back import AwaitDecision
from shearpilot.control.steps.rates import StageRates
from shearpilot.core.errors import InputError
from shearpilot.core.signals import Channel, Reading, RigCapabilities
from shearpilot.messages.numbers import at_least, at_most
from shearpilot.monitor.limits import TRAVEL_MARGIN_MM
from shearpilot.plan.model import Inundation, Plan
from shearpilot.plan.states import Phase

PRELOAD_REFUSED = 0.25  # of the first normal stress
POLLS_FOR_A_ROW = 4
ROUNDING = 1e-9  # so that a value which a refusal names is itself accepted
RETURNS_ALL_THE_WAY = 2.0  # a reverse_stress_limit that no soil reaches
_SWITCHES = (
    ("end_displacement_mm", "end", "displacement"),
    ("stress_rate_kpa_per_min", "control", "stress"),
    ("normal_stiffness_kpa_per_mm", "boundary", "constant_stiffness"),
)


def check_plan(plan: Plan, rig: RigCapabilities, plan_name: str = "") -> None:
    if problem := next(plan_problems(plan, rig), None):
        place = f"{plan_name}: " if plan_name else ""
        raise InputError(f"{place}the plan does not fit the rig {rig.name}: {problem}.")


def plan_problems(plan: Plan, rig: RigCapabilities) -> Iterator[str]:
    return chain(
        _flooding_problems(plan), rig_problems(plan, rig), _idle_key_problems(plan), _specimen_problems(plan)
    )


def rig_problems(plan: Plan, rig: RigCapabilities) -> Iterator[str]:
    checks = (
        _normal_force_problems,
        _shear_force_problems,
        _travel_problems,
        _drive_problems,
        _rate_problems,
        _sensor_problems,
        _prediction_problems,
        _history_problems,
    )
    return chain.from_iterable(check(plan, rig) for check in checks)


def check_start(plan: Plan, rig: RigCapabilities, reading: Reading) -> None:
    """The checks that need to know where the rig stands."""
    shear_kpa = 1000 * (reading.shear_force_n or 0.0) / plan.box.area_mm2
    if abs(shear_kpa) > max(5.0, PRELOAD_REFUSED * plan.stages[0].normal_stress_kpa):
        raise InputError(
            f"the shear stress on {rig.name} already reads {shear_kpa:.1f} kPa. Resume its test, "
            "or unload it (`shearpilot jog --unload`). If the box is free, zero the load cell "
            "(`shearpilot calibrate`)."
        )
    if reading.drive_alarm:
        raise InputError(f"the drive of {rig.name} reports: {reading.drive_alarm}. Put that right first.")
    position_mm = reading.drive_position_mm or 0.0
    back_mm, forward_mm = travel_needed_mm(plan)
    lowest_mm, highest_mm = rig.min_travel_mm + back_mm, rig.max_travel_mm - forward_mm
    if not lowest_mm - TRAVEL_MARGIN_MM <= position_mm <= highest_mm + TRAVEL_MARGIN_MM:
        hint = " Its position is the horizontal gauge's, which may need a zero."
        raise InputError(
            f"the drive of {rig.name} stands at {position_mm:.2f} mm, which leaves the plan too little "
            f"travel. Move it to between {lowest_mm:g} and {highest_mm:g} mm (`shearpilot jog`)."
            + ("" if rig.drive.kind == "counting" else hint)
        )


def travel_needed_mm(plan: Plan) -> tuple[float, float]:
    """Behind and ahead of the start, if every stage goes as far as its rule is expected to let it."""
    back_mm = forward_mm = start_mm = 0.0
    for number, stage in enumerate(plan.full_stages, 1):
        if stage.cycles:
            swing_mm = stage.cycles.amplitude_mm or stage.limit_mm
            back_mm, forward_mm = max(back_mm, swing_mm - start_mm), max(forward_mm, start_mm + swing_mm)
        if history := stage.history:
            path_mm = [mm for _, mm in history.displacement_mm] or [
                stage.limit_mm if kpa > 0 else -stage.limit_mm for _, kpa in history.rows if kpa
            ] + [0.0]
            back_mm, forward_mm = (
                max(back_mm, -start_mm - min(path_mm)),
                max(forward_mm, start_mm + max(path_mm)),
            )
            start_mm += path_mm[-1]
        length_mm = (stage.end_displacement_mm if stage.end == "displacement" else None) or stage.limit_mm
        forward_mm = max(forward_mm, start_mm + length_mm)
        start_mm += length_mm * (stage.latest_mobilization if stage.ends_by_prediction else 1)
        # Neither a release nor a return that ends at its reverse stress is sure to win any travel back.
        is_back = stage.then == "return_to_zero" and stage.reverse_stress_limit >= RETURNS_ALL_THE_WAY
        if is_back or plan.is_last_of_specimen(number):
            start_mm = 0.0
    return back_mm, max(forward_mm, (plan.residual and plan.residual.traverse_mm) or 0.0)


def _normal_force_problems(plan: Plan, rig: RigCapabilities) -> Iterator[str]:
    newtons_per_kpa = plan.box.area_mm2 / 1000
    stresses_kpa = [
        (f"stages[{number}].normal_stress_kpa", stress_kpa)
        for number in range(1, len(plan.stages) + 1)
        for stress_kpa in reversed(load_steps_kpa(plan, number))
    ]
    if plan.residual:
        stresses_kpa += [("residual.normal_stresses_kpa", kpa) for kpa in plan.residual.normal_stresses_kpa]
    fewer_steps = ", or lower load_steps" if plan.consolidation.load_steps > 1 else ""
    if plan.inundation.when == "seating_load":
        stresses_kpa.insert(0, ("inundation.seating_stress_kpa", plan.inundation.seating_stress_kpa))
    for key, stress_kpa in stresses_kpa:
        force_n = stress_kpa * newtons_per_kpa
        if force_n > rig.max_normal_force_n:
            most_kpa = int(rig.max_normal_force_n / newtons_per_kpa)
            yield f"{key}: {stress_kpa:g} kPa needs {force_n:.0f} N. Lower it to {most_kpa} kPa or less"
        if rig.dead_weights and mass_to_hang_kg(force_n, rig.dead_weights) < 0:
            yield f"{key}: the hanger alone gives more than {stress_kpa:g} kPa. Raise it{fewer_steps}"


def _shear_force_problems(plan: Plan, rig: RigCapabilities) -> Iterator[str]:
    limit_n = plan.limits.max_shear_force_n or rig.max_shear_force_n
    if limit_n > rig.max_shear_force_n:
        yield f"limits.max_shear_force_n: lower it to the rig's {rig.max_shear_force_n:g} N or less"
    for number, stage in enumerate(plan.full_stages, 1):
        asked_kpa = [hold.at_shear_stress_kpa for hold in stage.holds]
        asked_kpa += [stage.cycles.amplitude_kpa] if stage.cycles else []
        asked_kpa += [abs(kpa) for _, kpa in stage.history.shear_stress_kpa] if stage.history else []
        if any(stress_kpa and stress_kpa * plan.box.area_mm2 / 1000 >= limit_n for stress_kpa in asked_kpa):
            yield f"stages[{number}]: a hold, cycle or history needs over {limit_n:g} N. Lower its stress"


def _travel_problems(plan: Plan, rig: RigCapabilities) -> Iterator[str]:
    needed_mm, span_mm = sum(travel_needed_mm(plan)), rig.max_travel_mm - rig.min_travel_mm
    if needed_mm <= span_mm + ROUNDING:
        return
    ends = f"from {rig.min_travel_mm:g} to {rig.max_travel_mm:g} mm"
    lack = f"the test needs {needed_mm:.4g} mm of travel, and the rig goes {ends}"
    goes_on = "Each stage goes on from where the one before it ended"
    if limit_mm := _fitting_limit_mm(plan, rig):
        has_own = any(stage.failure_limit_mm and stage.failure_limit_mm > limit_mm for stage in plan.stages)
        where = " in every stage that gives more too" if has_own else ""
        yield (
            f"shear.failure_limit_mm: {lack}. {goes_on}. "
            f"Lower it to {limit_mm:g} mm{where}, or shear fewer stages on one specimen"
        )
    elif plan.residual and plan.residual.traverse_mm == travel_needed_mm(plan)[1]:
        yield f"residual.traverse_mm: {lack}. Lower it"
    else:
        yield f"stages: {lack}. {goes_on}. Shorten them, or shear fewer on one specimen"


def _fitting_limit_mm(plan: Plan, rig: RigCapabilities) -> float | None:
    """The largest that fits from the drive's zero. It is tried, since not all travel goes with the limit."""

    def limited(tenths: int) -> Plan:
        stages = [
            s.model_copy(update={"failure_limit_mm": min(s.limit_mm, tenths / 10)}) for s in plan.full_stages
        ]
        keys: dict[str, Any] = {key: getattr(plan, key) for key in Plan.model_fields}
        keys["stages"] = tuple(stages)
        return Plan.model_construct(**keys)  # A copy would keep the stages that the plan has filled in.

    def is_too_long(tenths: int) -> bool:
        back_mm, forward_mm = travel_needed_mm(limited(tenths))
        return max(0.0, rig.min_travel_mm + back_mm) + forward_mm > rig.max_travel_mm + ROUNDING

    longest = math.ceil(10 * max(stage.limit_mm for stage in plan.full_stages))
    if not (tenths := bisect_left(range(1, longest + 1), True, key=is_too_long)):
        return None
    shorter = limited(tenths)
    # A lower limit also starts an automatic rate slower.
    is_too_slow = any(_drive_problems(shorter, rig)) and not any(_drive_problems(plan, rig))
    return None if is_too_slow or any(stage.problem() for stage in shorter.full_stages) else tenths / 10


def _drive_problems(plan: Plan, rig: RigCapabilities) -> Iterator[str]:
    """What only a motor with a count of its own can do."""
    if (drive := rig.drive).kind == "counting":
        return
    motor = "a plain motor" if drive.kind == "plain" else "a motor that is run by hand"
    is_set_once = drive.kind == "plain" and not drive.sets_rate
    for number, stage in enumerate(plan.full_stages, 1):
        needs = {
            "control": (stage.control == "stress", "follow a stress", 'Set it to "displacement"'),
            "holds": (
                any(hold.keep == "stress" for hold in stage.holds),
                "hold a stress",
                "Remove that hold",
            ),
            "cycles": (stage.cycles, "follow cycles", "Remove them"),
            "history": (stage.history, "follow a history", "Remove it"),
            "boundary": (
                stage.boundary == "constant_volume",
                "wait for the load",
                'Set it to "constant_load"',
            ),
            "rate_mm_per_min": (
                is_set_once and stage.rate_mm_per_min == "auto",
                "change its rate",
                "Give the rate that it is set to",
            ),
        }
        for key, (is_asked, what, remedy) in needs.items():
            if is_asked:
                yield f"stages[{number}].{key}: {motor} cannot {what}. {remedy}"
        first_rate = StageRates(plan, rig, number).planned_mm_per_min(())
        if stage.rate_mm_per_min == "auto" and first_rate < drive.min_rate_mm_per_min:
            yield (
                f"stages[{number}].rate_mm_per_min: a drained start needs {first_rate:g} mm/min, and the "
                f"motor cannot go below {drive.min_rate_mm_per_min:g}. Give a rate, or give "
                "prediction.expected_peak_displacement_mm if the soil is known to peak late"
            )
    rates = dict(_rates_in(plan))
    if is_set_once and len({*rates.values()}) > 1:
        first, *others = rates
        key = next(key for key in others if rates[key] != rates[first])
        yield f"{key}: this motor has one rate, which is set by hand. Remove it, or make it {rates[first]:g}"
    for key, rate in rates.items():
        if rate < drive.min_rate_mm_per_min:
            yield f"{key}: the motor needs {drive.min_rate_mm_per_min:g} mm/min or more. Raise it"
    moving_steps = (step for step in build_procedure(plan, rig) if not isinstance(step, AwaitDecision))
    if not drive.reverses and any(step.phase is Phase.RETURNING for step in moving_steps):
        yield (
            "shear.then: this motor only goes forwards, so it cannot take the shear load off. "
            'Set it to "hold", and finish to "hold", with one specimen and no [residual]'
        )


def _rates_in(plan: Plan) -> Iterator[tuple[str, float]]:
    stages = {f"stages[{number}]": stage for number, stage in enumerate(plan.stages, 1)}
    for name, table in ({"shear": plan.shear, "residual": plan.residual} | stages).items():
        for key in ("rate_mm_per_min", "return_rate_mm_per_min"):
            if isinstance(rate := getattr(table, key, None), float):
                yield f"{name}.{key}", rate


def _rate_problems(plan: Plan, rig: RigCapabilities) -> Iterator[str]:
    fastest = fastest_rate_mm_per_min(rig)
    for key, rate in _rates_in(plan):
        if rate > fastest:
            yield f"{key}: {rate:g} mm/min is too fast: {rate_limit_in_words(rig)}"


def _prediction_problems(plan: Plan, rig: RigCapabilities) -> Iterator[str]:
    for number, stage in enumerate(plan.full_stages, 1):
        if stage.ends_by_prediction and stage.boundary != "constant_load":
            yield (
                f"stages[{number}].end: a peak cannot be predicted while the normal stress changes. "
                'Set it to "displacement" or "peak_drop", or give each stage a specimen of its own'
            )


def _idle_key_problems(plan: Plan) -> Iterator[str]:
    for key, switch, value in _SWITCHES:
        given = [stage for stage in plan.full_stages if getattr(stage, key) is not None]
        if given and all(getattr(stage, switch) != value for stage in given):
            yield f'{key} would have no effect. Add {switch} = "{value}", or remove it'


def _flooding_problems(plan: Plan) -> Iterator[str]:
    seating_kpa = plan.inundation.seating_stress_kpa
    flooded = [number for number in range(1, len(plan.stages) + 1) if plan.is_flooded_in(number)]
    if plan.inundation.when != "seating_load":
        if seating_kpa != Inundation().seating_stress_kpa:  # A stored plan gives the default too.
            key = "inundation.seating_stress_kpa"
            yield f'{key} would have no effect. Add when = "seating_load", or remove it'
    elif not flooded:
        yield "inundation.when would have no effect. Add specimen.submerged = true, or remove it"
    elif seating_kpa > (first_kpa := min(_first_load_kpa(plan, number) for number in flooded)):
        yield (
            f"inundation.seating_stress_kpa: {seating_kpa:g} kPa is more than the first load. "
            f'Lower it to {at_most(first_kpa, 4)} kPa or less, or remove it and set when to "first_load"'
        )


def _first_load_kpa(plan: Plan, number: int) -> float:
    """After any seating load."""
    return load_steps_kpa(plan, number)[-plan.consolidation.load_steps]


def _specimen_problems(plan: Plan) -> Iterator[str]:
    limits, box = plan.limits, plan.box
    for number in dict.fromkeys(map(plan.first_stage_of_specimen, range(1, len(plan.stages) + 1))):
        specimen = plan.specimen_of(number)
        if misfit := specimen.particle_misfit(
            box.size_mm, limits.box_to_particle_ratio, limits.height_to_particle_ratio
        ):
            place = f"stages[{number}].specimen" if number > 1 else "specimen"
            yield f"{place}.largest_particle_mm: {misfit}. Sieve the soil, or use a larger box"
        if box.gap_mm and specimen.height_mm and box.gap_mm > specimen.height_mm / 2:
            yield f"box.gap_mm: {box.gap_mm:g} mm is over half the specimen's height. Check its unit"


def _history_problems(plan: Plan, rig: RigCapabilities) -> Iterator[str]:
    shortest_min, fastest = POLLS_FOR_A_ROW * rig.poll_period_s / 60, fastest_rate_mm_per_min(rig)
    for number, history in ((n, stage.history) for n, stage in enumerate(plan.stages, 1) if stage.history):
        for row, (before, after) in enumerate(pairwise([(0.0, 0.0), *history.rows]), 1):
            place, minutes = f"stages[{number}].history: row {row}", after[0] - before[0]
            if 0 < minutes < shortest_min - ROUNDING:
                least = at_least(shortest_min, 3)
                yield f"{place} comes too soon for this rig. Leave {least} min or more between rows"
            elif not history.is_of_stress and abs(after[1] - before[1]) > fastest * minutes + ROUNDING:
                yield f"{place} is too fast: {rate_limit_in_words(rig)}"


def _sensor_problems(plan: Plan, rig: RigCapabilities) -> Iterator[str]:
    has_vertical = Channel.VERTICAL in rig.sensors
    if plan.consolidation.until == "end_of_primary" and not has_vertical:
        yield 'consolidation.until: "end_of_primary" needs a vertical gauge. Set it to "time"'
    for number, stage in enumerate(plan.full_stages, 1):
        if stage.boundary != "constant_load" and (rig.dead_weights or not has_vertical):
            yield (
                f'stages[{number}].boundary: "{stage.boundary}" needs a normal load actuator and a vertical '
                'gauge. Set it to "constant_load"'
            )
