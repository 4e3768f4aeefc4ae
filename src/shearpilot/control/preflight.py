"""Refuses a plan that asks for more than its rig has, before anything moves."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from itertools import chain, pairwise
from typing import Any

from shearpilot.control.motion import fastest_rate_mm_per_min, rate_limit_message
from shearpilot.control.normal_load import mass_to_hang_kg
from shearpilot.control.procedure import build_procedure, load_steps_kpa
from shearpilot.control.ranges import range_problems, range_warnings
from shearpilot.control.steps.drive_back import AwaitDecision
from shearpilot.control.steps.rates import StageRates
from shearpilot.core.errors import InputError
from shearpilot.core.signals import Channel, Reading, RigCapabilities
from shearpilot.messages import Message
from shearpilot.monitor.limits import TRAVEL_MARGIN_MM
from shearpilot.plan.model import Inundation, Plan
from shearpilot.plan.states import Phase

PRELOAD_REFUSED = 0.25  # of the first normal stress
POLLS_FOR_A_ROW = 4
ROUNDING = 1e-9  # so that a value which an error names is itself accepted
RETURNS_ALL_THE_WAY = 2.0  # a reverse_stress_limit that no soil reaches
_SWITCHES = (
    ("end_displacement_mm", "end", "displacement"),
    ("stress_rate_kpa_per_min", "control", "stress"),
    ("normal_stiffness_kpa_per_mm", "boundary", "constant_stiffness"),
)


def check_plan(plan: Plan, rig: RigCapabilities, plan_name: str | Message = "") -> None:
    if problem := next(plan_problems(plan, rig), None):
        raise InputError(
            Message("preflight_plan_does_not_fit", plan=plan_name or None, rig=rig.name, problems=[problem])
        )


def plan_problems(plan: Plan, rig: RigCapabilities) -> Iterator[Message]:
    return chain(
        _flooding_problems(plan), rig_problems(plan, rig), _idle_key_problems(plan), _specimen_problems(plan)
    )


def rig_problems(plan: Plan, rig: RigCapabilities) -> Iterator[Message]:
    checks = (
        _normal_force_problems,
        _shear_force_problems,
        _travel_problems,
        _drive_problems,
        _rate_problems,
        _sensor_problems,
        _prediction_problems,
        _history_problems,
        range_problems,
    )
    return chain.from_iterable(check(plan, rig) for check in checks)


def check_start(plan: Plan, rig: RigCapabilities, reading: Reading) -> None:
    """The checks that need to know where the rig stands."""
    shear_kpa = 1000 * (reading.shear_force_n or 0.0) / plan.box.area_mm2
    if abs(shear_kpa) > max(5.0, PRELOAD_REFUSED * plan.stages[0].normal_stress_kpa):
        raise InputError(Message("preflight_shear_load_on", rig=rig.name, stress_kpa=shear_kpa))
    if reading.drive_alarm:
        raise InputError(Message("preflight_drive_alarm", rig=rig.name, alarm=reading.drive_alarm))
    position_mm = reading.drive_position_mm or 0.0
    back_mm, forward_mm = travel_needed_mm(plan)
    lowest_mm, highest_mm = rig.min_travel_mm + back_mm, rig.max_travel_mm - forward_mm
    if not lowest_mm - TRAVEL_MARGIN_MM <= position_mm <= highest_mm + TRAVEL_MARGIN_MM:
        raise InputError(
            Message(
                "preflight_drive_misplaced",
                rig=rig.name,
                at_mm=position_mm,
                minimum_mm=lowest_mm,
                maximum_mm=highest_mm,
                has_count=rig.drive.kind == "counting",
            )
        )
    if problem := next(range_problems(plan, rig, reading), None):
        raise InputError(Message("range_cannot_start", rig=rig.name, problem=problem))


def sensor_warnings(plan: Plan, rig: RigCapabilities, reading: Reading | None = None) -> list[Message]:
    return list(range_warnings(plan, rig, travel_needed_mm(plan), reading))


def travel_needed_mm(plan: Plan) -> tuple[float, float]:
    """Behind and ahead of the start, if every stage goes as far as its rule is expected to let it."""
    back_mm = forward_mm = start_mm = 0.0
    for number, stage in enumerate(plan.full_stages, 1):
        if stage.cycles:
            swing_mm = stage.cycles.amplitude_mm or stage.limit_mm
            back_mm, forward_mm = max(back_mm, swing_mm - start_mm), max(forward_mm, start_mm + swing_mm)
        if history := stage.history:
            path_mm = [mm for _, mm in history.displacement_mm]
            if history.is_of_stress:  # Any row may take it to the limit.
                path_mm = [math.copysign(stage.limit_mm, kpa) for _, kpa in history.rows if kpa] + [0.0]
            back_mm = max(back_mm, -start_mm - min(path_mm))
            forward_mm = max(forward_mm, start_mm + max(path_mm))
            start_mm += path_mm[-1]
        length_mm = (stage.end_displacement_mm if stage.end == "displacement" else None) or stage.limit_mm
        forward_mm = max(forward_mm, start_mm + length_mm)
        start_mm += length_mm * (stage.latest_mobilization if stage.ends_by_prediction else 1)
        # Neither a release nor a return that ends at its reverse stress is sure to win any travel back.
        is_back = stage.then == "return_to_zero" and stage.reverse_stress_limit >= RETURNS_ALL_THE_WAY
        if is_back or plan.is_last_of_specimen(number):
            start_mm = 0.0
    return back_mm, max(forward_mm, (plan.residual and plan.residual.traverse_mm) or 0.0)


def _normal_force_problems(plan: Plan, rig: RigCapabilities) -> Iterator[Message]:
    newtons_per_kpa = plan.box.area_mm2 / 1000
    stresses_kpa = [
        (f"stages[{number}].normal_stress_kpa", stress_kpa)
        for number in range(1, len(plan.stages) + 1)
        for stress_kpa in reversed(load_steps_kpa(plan, number))
    ]
    if plan.residual:
        stresses_kpa += [("residual.normal_stresses_kpa", kpa) for kpa in plan.residual.normal_stresses_kpa]
    has_steps = plan.consolidation.load_steps > 1
    if plan.inundation.when == "seating_load":
        stresses_kpa.insert(0, ("inundation.seating_stress_kpa", plan.inundation.seating_stress_kpa))
    for key, stress_kpa in stresses_kpa:
        force_n = stress_kpa * newtons_per_kpa
        if force_n > rig.max_normal_force_n:
            max_kpa = int(rig.max_normal_force_n / newtons_per_kpa)
            yield Message(
                "preflight_normal_force_too_high",
                key,
                stress_kpa=stress_kpa,
                force_n=force_n,
                maximum_kpa=max_kpa,
            )
        if rig.dead_weights and mass_to_hang_kg(force_n, rig.dead_weights) < 0:
            yield Message("preflight_hanger_too_heavy", key, stress_kpa=stress_kpa, has_steps=has_steps)


def _shear_force_problems(plan: Plan, rig: RigCapabilities) -> Iterator[Message]:
    limit_n = plan.limits.max_shear_force_n or rig.max_shear_force_n
    if limit_n > rig.max_shear_force_n:
        yield Message(
            "preflight_force_limit_too_high", "limits.max_shear_force_n", maximum_n=rig.max_shear_force_n
        )
    for number, stage in enumerate(plan.full_stages, 1):
        if any(abs(kpa) * plan.box.area_mm2 / 1000 >= limit_n for kpa in stage.asked_shear_stresses_kpa):
            yield Message("preflight_shear_force_too_high", f"stages[{number}]", limit_n=limit_n)


def _travel_problems(plan: Plan, rig: RigCapabilities) -> Iterator[Message]:
    needed_mm, span_mm = sum(travel_needed_mm(plan)), rig.max_travel_mm - rig.min_travel_mm
    if needed_mm <= span_mm + ROUNDING:
        return
    lack = Message(
        "preflight_travel_lacking", needed_mm=needed_mm, from_mm=rig.min_travel_mm, to_mm=rig.max_travel_mm
    )
    if limit_mm := _fitting_limit_mm(plan, rig):
        has_own = any(stage.failure_limit_mm and stage.failure_limit_mm > limit_mm for stage in plan.stages)
        yield Message(
            "preflight_limit_too_long",
            "shear.failure_limit_mm",
            lack=lack,
            limit_mm=limit_mm,
            in_stages=has_own,
        )
    elif plan.residual and plan.residual.traverse_mm == travel_needed_mm(plan)[1]:
        yield Message("preflight_traverse_too_long", "residual.traverse_mm", lack=lack)
    else:
        yield Message("preflight_stages_too_long", "stages", lack=lack)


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


def _drive_problems(plan: Plan, rig: RigCapabilities) -> Iterator[Message]:
    """What only a motor with a count of its own can do."""
    if (drive := rig.drive).kind == "counting":
        return
    motor = Message("preflight_motor", kind=drive.kind)
    is_set_once = drive.kind == "plain" and not drive.sets_rate
    for number, stage in enumerate(plan.full_stages, 1):
        needs = {
            "control": stage.control == "stress",
            "holds": any(hold.keep == "stress" for hold in stage.holds),
            "cycles": stage.cycles,
            "history": stage.history,
            "boundary": stage.boundary == "constant_volume",
            "rate_mm_per_min": is_set_once and stage.rate_mm_per_min == "auto",
        }
        for key, is_asked in needs.items():
            if is_asked:
                yield Message("preflight_motor_cannot", f"stages[{number}].{key}", motor=motor, key=key)
        first_rate = StageRates(plan, rig, number).planned_mm_per_min(())
        if stage.rate_mm_per_min == "auto" and first_rate < drive.min_rate_mm_per_min:
            yield Message(
                "preflight_drained_rate_too_slow",
                f"stages[{number}].rate_mm_per_min",
                rate_mm_per_min=first_rate,
                minimum_mm_per_min=drive.min_rate_mm_per_min,
            )
    rates = dict(_rates_in(plan))
    if is_set_once and len({*rates.values()}) > 1:
        first, *others = rates
        key = next(key for key in others if rates[key] != rates[first])
        yield Message("preflight_one_rate_only", key, rate_mm_per_min=rates[first])
    for key, rate in rates.items():
        if rate < drive.min_rate_mm_per_min:
            yield Message("preflight_rate_too_slow", key, minimum_mm_per_min=drive.min_rate_mm_per_min)
    moving_steps = (step for step in build_procedure(plan, rig) if not isinstance(step, AwaitDecision))
    if not drive.reverses and any(step.phase is Phase.RETURNING for step in moving_steps):
        yield Message("preflight_motor_cannot_reverse", "shear.then")


def _rates_in(plan: Plan) -> Iterator[tuple[str, float]]:
    stages = {f"stages[{number}]": stage for number, stage in enumerate(plan.stages, 1)}
    for name, table in ({"shear": plan.shear, "residual": plan.residual} | stages).items():
        for key in ("rate_mm_per_min", "return_rate_mm_per_min"):
            if isinstance(rate := getattr(table, key, None), float):
                yield f"{name}.{key}", rate


def _rate_problems(plan: Plan, rig: RigCapabilities) -> Iterator[Message]:
    fastest = fastest_rate_mm_per_min(rig)
    for key, rate in _rates_in(plan):
        if rate > fastest:
            yield Message("preflight_rate_too_fast", key, rate_mm_per_min=rate, limit=rate_limit_message(rig))


def _prediction_problems(plan: Plan, rig: RigCapabilities) -> Iterator[Message]:
    for number, stage in enumerate(plan.full_stages, 1):
        if stage.ends_by_prediction and stage.boundary != "constant_load":
            yield Message("preflight_cannot_predict", f"stages[{number}].end")


def _idle_key_problems(plan: Plan) -> Iterator[Message]:
    for key, switch, value in _SWITCHES:
        given = [stage for stage in plan.full_stages if getattr(stage, key) is not None]
        if given and all(getattr(stage, switch) != value for stage in given):
            yield Message("preflight_key_has_no_effect", _place_of(plan, key), switch=switch, value=value)


def _place_of(plan: Plan, key: str) -> str:
    """Where the plan first gives one of the keys that [shear] and the stages share."""
    if getattr(plan.shear, key) is not None:
        return f"shear.{key}"
    return next(
        f"stages[{n}].{key}" for n, stage in enumerate(plan.stages, 1) if getattr(stage, key) is not None
    )


def _flooding_problems(plan: Plan) -> Iterator[Message]:
    seating_kpa = plan.inundation.seating_stress_kpa
    flooded = [number for number in range(1, len(plan.stages) + 1) if plan.is_flooded_in(number)]
    if plan.inundation.when != "seating_load":
        if seating_kpa != Inundation().seating_stress_kpa:  # A stored plan gives the default too.
            yield Message(
                "preflight_key_has_no_effect",
                "inundation.seating_stress_kpa",
                switch="when",
                value="seating_load",
            )
    elif not flooded:
        yield Message("preflight_nothing_to_flood", "inundation.when")
    elif seating_kpa > (first_kpa := min(_first_load_kpa(plan, number) for number in flooded)):
        yield Message(
            "preflight_seating_too_high",
            "inundation.seating_stress_kpa",
            stress_kpa=seating_kpa,
            maximum_kpa=first_kpa,
        )


def _first_load_kpa(plan: Plan, number: int) -> float:
    """After any seating load."""
    return load_steps_kpa(plan, number)[-plan.consolidation.load_steps]


def _specimen_problems(plan: Plan) -> Iterator[Message]:
    limits, box = plan.limits, plan.box
    for number in dict.fromkeys(map(plan.first_stage_of_specimen, range(1, len(plan.stages) + 1))):
        specimen = plan.specimen_of(number)
        if misfit := specimen.particle_misfit(
            box.size_mm, limits.box_to_particle_ratio, limits.height_to_particle_ratio
        ):
            place = f"stages[{number}].specimen" if number > 1 else "specimen"
            yield Message("preflight_particle_too_large", f"{place}.largest_particle_mm", misfit=misfit)
        if box.gap_mm and specimen.height_mm and box.gap_mm > specimen.height_mm / 2:
            yield Message("preflight_gap_too_wide", "box.gap_mm", gap_mm=box.gap_mm)


def _history_problems(plan: Plan, rig: RigCapabilities) -> Iterator[Message]:
    shortest_min, fastest = POLLS_FOR_A_ROW * rig.poll_period_s / 60, fastest_rate_mm_per_min(rig)
    for number, history in ((n, stage.history) for n, stage in enumerate(plan.stages, 1) if stage.history):
        for row, (before, after) in enumerate(pairwise([(0.0, 0.0), *history.rows]), 1):
            place, minutes = f"stages[{number}].history", after[0] - before[0]
            if 0 < minutes < shortest_min - ROUNDING:
                yield Message("preflight_row_too_soon", place, row=row, minimum_min=shortest_min)
            elif not history.is_of_stress and abs(after[1] - before[1]) > fastest * minutes + ROUNDING:
                yield Message("preflight_row_too_fast", place, row=row, limit=rate_limit_message(rig))


def _sensor_problems(plan: Plan, rig: RigCapabilities) -> Iterator[Message]:
    has_vertical = Channel.VERTICAL in rig.sensors
    if plan.consolidation.until == "end_of_primary" and not has_vertical:
        yield Message("preflight_needs_vertical_gauge", "consolidation.until")
    for number, stage in enumerate(plan.full_stages, 1):
        if stage.boundary != "constant_load" and (rig.dead_weights or not has_vertical):
            yield Message("preflight_needs_actuator", f"stages[{number}].boundary", boundary=stage.boundary)
