"""Whether a rig's sensors can measure a plan: what they surely cannot is refused, and the rest warned of."""

import math
from collections.abc import Iterator

from shearpilot.control.procedure import load_steps_kpa
from shearpilot.core.signals import (
    HORIZONTAL,
    NORMAL_FORCE,
    SHEAR_FORCE,
    VERTICAL,
    Channel,
    Reading,
    RigCapabilities,
    Sensor,
)
from shearpilot.messages import Message, Quantity
from shearpilot.plan.model import Plan

WEAKEST_RATIO = 0.1  # of shear to normal stress: a friction angle of 6°
EARLIEST_PEAK = 0.1  # of the failure limit
# Of the expected peak force. Steps of 6 % of it have moved a predicted peak by 10 %.
COARSE, TOO_COARSE_TO_PREDICT, TOO_COARSE_TO_MEASURE = 0.02, 0.1, 0.25
STEPS_TO_THE_LIMIT = 200  # that a horizontal gauge needs, to give a curve its shape
COARSE_VERTICAL_MM = 0.02  # A stiff soil's whole primary consolidation is a few of these.
# Rough allowances, as fractions of the specimen's height and of the failure limit.
SETTLEMENT_OF_SAND, SETTLEMENT_OF_FINE_SOIL, DILATION = 0.04, 0.15, 0.1
HEIGHT_OF_BOX = 1 / 3  # where the plan gives none
MIN_SETTLEMENT_MM = 0.05
EXTRAPOLATION = 0.1  # of a calibration's span, which passes without a warning


def range_problems(plan: Plan, rig: RigCapabilities, reading: Reading | None = None) -> Iterator[Message]:
    """With a reading, the gauges' room is from where they stand. Without, it is their whole range."""
    low_n, high_n = _reach(rig.sensors[SHEAR_FORCE])
    for number, stage in enumerate(plan.full_stages, 1):
        key, normal_n = f"stages[{number}].normal_stress_kpa", _force_n(plan, stage.normal_stress_kpa)
        asked_n = [_force_n(plan, kpa) for kpa in stage.asked_shear_stresses_kpa]
        asked_n = [force_n for force_n in asked_n if abs(force_n) < rig.max_shear_force_n]
        if beyond_n := next((n for n in asked_n if not low_n <= n <= high_n), None):
            yield Message(
                "range_shear_asked", f"stages[{number}]", force_n=beyond_n, low_n=low_n, high_n=high_n
            )
        if stage.boundary == "constant_load" and stage.ends_at_failure and WEAKEST_RATIO * normal_n > high_n:
            yield Message("range_shear_exceeded", key, stress_kpa=stage.normal_stress_kpa, high_n=high_n)
        allowed = TOO_COARSE_TO_PREDICT if stage.ends_by_prediction else TOO_COARSE_TO_MEASURE
        if _blur(rig.sensors[SHEAR_FORCE]) > allowed * _expected_peak_n(plan, number):
            yield Message("range_too_coarse", key, coarseness=_coarseness(plan, rig, number))
    if cell := rig.sensors.get(NORMAL_FORCE):
        key, force_n = max(_normal_forces_n(plan), key=lambda each: each[1])
        if (high_n := _reach(cell)[1]) < force_n <= rig.max_normal_force_n:  # Above that, the limit is named.
            maximum_kpa = high_n / _force_n(plan, 1.0)
            yield Message(
                "range_normal_exceeded", key, force_n=force_n, high_n=high_n, maximum_kpa=maximum_kpa
            )
    if HORIZONTAL in rig.sensors:
        room_mm, needed_mm = _room(rig.sensors[HORIZONTAL], HORIZONTAL, reading)[1], _sure_travel_mm(plan)
        if needed_mm > room_mm:
            yield Message("range_travel_exceeded", needed_mm=needed_mm, room_mm=max(0.0, room_mm))
    is_steered = any(stage.boundary != "constant_load" for stage in plan.full_stages)
    if VERTICAL in rig.sensors and (is_steered or plan.consolidation.until == "end_of_primary"):
        room_mm = _room(rig.sensors[VERTICAL], VERTICAL, reading)[1]
        if room_mm < MIN_SETTLEMENT_MM:
            yield Message("range_vertical_at_end")


def range_warnings(
    plan: Plan, rig: RigCapabilities, travel_mm: tuple[float, float], reading: Reading | None = None
) -> Iterator[Message]:
    """`travel_mm` is how far the plan may go, backwards and forwards."""
    yield from _force_warnings(plan, rig)
    if gauge := rig.sensors.get(HORIZONTAL):
        yield from _stroke_warnings(gauge, HORIZONTAL, travel_mm, reading)
        if _blur(gauge) > (needed_mm := min(s.limit_mm for s in plan.full_stages) / STEPS_TO_THE_LIMIT):
            yield Message(
                "range_gauge_coarse", sensor=HORIZONTAL.label, step_mm=_blur(gauge), needed_mm=needed_mm
            )
    if gauge := rig.sensors.get(VERTICAL):
        yield from _stroke_warnings(gauge, VERTICAL, _vertical_movement_mm(plan), reading)
        if _blur(gauge) > COARSE_VERTICAL_MM:
            yield Message(
                "range_gauge_coarse",
                sensor=VERTICAL.label,
                step_mm=_blur(gauge),
                needed_mm=COARSE_VERTICAL_MM,
            )


def _force_warnings(plan: Plan, rig: RigCapabilities) -> Iterator[Message]:
    numbers, cell = range(1, len(plan.stages) + 1), rig.sensors[SHEAR_FORCE]
    weakest = min(numbers, key=lambda number: _expected_peak_n(plan, number))
    if _blur(cell) > COARSE * _expected_peak_n(plan, weakest):
        yield Message("range_coarse", stage=weakest, coarseness=_coarseness(plan, rig, weakest))
    # One spread above the typical strength, which about one soil in six exceeds.
    strong_n = {
        n: _expected_peak_n(plan, n) * math.exp(plan.prior_of(n).stress_ratio_spread) for n in numbers
    }
    strongest = max(numbers, key=strong_n.__getitem__)
    if strong_n[strongest] > (high_n := _reach(cell)[1]):
        yield Message("range_shear_likely", stage=strongest, force_n=strong_n[strongest], high_n=high_n)
    else:
        yield from _extrapolation(cell, SHEAR_FORCE, strong_n[strongest])
    if cell_above := rig.sensors.get(NORMAL_FORCE):
        yield from _extrapolation(cell_above, NORMAL_FORCE, max(n for _, n in _normal_forces_n(plan)))
        lowest_n = _force_n(plan, min(stage.normal_stress_kpa for stage in plan.stages))
        if _blur(cell_above) > COARSE * lowest_n:
            yield Message("range_normal_coarse", step_n=_blur(cell_above), force_n=lowest_n)


def _stroke_warnings(
    gauge: Sensor, channel: Channel, needed_mm: tuple[float, float], reading: Reading | None
) -> Iterator[Message]:
    rooms_mm = _room(gauge, channel, reading)
    for way, needs_mm, room_mm in zip(("back", "on"), needed_mm, rooms_mm, strict=True):
        if needs_mm > max(0.0, room_mm):
            yield Message(
                "range_stroke_likely",
                sensor=channel.label,
                way=f"{channel.name.lower()}_{way}",
                needed_mm=needs_mm,
                room_mm=max(0.0, room_mm),
            )
    if reading and (at_mm := getattr(reading, channel)) is not None and needed_mm[1] <= rooms_mm[1]:
        yield from _extrapolation(gauge, channel, at_mm + needed_mm[1])


def _extrapolation(sensor: Sensor, channel: Channel, value: float) -> Iterator[Message]:
    low, high = sensor.calibrated or (-math.inf, math.inf)
    if value > high + EXTRAPOLATION * (high - low):
        needed, highest = Quantity(value, channel.unit), Quantity(high, channel.unit)
        yield Message("range_extrapolated", sensor=channel.label, needed=needed, highest=highest)


def _reach(sensor: Sensor) -> tuple[float, float]:
    """Beyond this it clips, or its value is rejected as implausible."""
    low, high = sensor.range or (sensor.low, sensor.high)
    return max(low, sensor.low), min(high, sensor.high)


def _room(gauge: Sensor, channel: Channel, reading: Reading | None) -> tuple[float, float]:
    """Downwards and upwards in its values."""
    low, high = _reach(gauge)
    at_mm: float | None = getattr(reading, channel, None)
    if at_mm is None or not gauge.low <= at_mm <= gauge.high:  # The monitor names an implausible value.
        return high - low, high - low
    return at_mm - low, high - at_mm


def _blur(sensor: Sensor) -> float:
    return max(sensor.resolution, sensor.noise or 0.0)


def _coarseness(plan: Plan, rig: RigCapabilities, number: int) -> Message:
    cell, peak_n = rig.sensors[SHEAR_FORCE], _expected_peak_n(plan, number)
    return Message(
        "range_coarseness",
        is_noise=_blur(cell) > cell.resolution,
        step_n=_blur(cell),
        of_peak_fraction=_blur(cell) / peak_n,
        stress_kpa=plan.stages[number - 1].normal_stress_kpa,
    )


def _force_n(plan: Plan, stress_kpa: float) -> float:
    return stress_kpa * plan.box.area_mm2 / 1000


def _expected_peak_n(plan: Plan, number: int) -> float:
    stress_kpa = plan.stages[number - 1].normal_stress_kpa
    return float(plan.prior_of(number).usual_stress_ratio(stress_kpa)) * _force_n(plan, stress_kpa)


def _normal_forces_n(plan: Plan) -> Iterator[tuple[str, float]]:
    for number in range(1, len(plan.stages) + 1):
        yield f"stages[{number}].normal_stress_kpa", _force_n(plan, max(load_steps_kpa(plan, number)))
    for stress_kpa in plan.residual.normal_stresses_kpa if plan.residual else ():
        yield "residual.normal_stresses_kpa", _force_n(plan, stress_kpa)


def _sure_travel_mm(plan: Plan) -> float:
    """The longest single push that no soil can shorten."""
    lengths_mm = [(plan.residual.traverse_mm or plan.full_stages[-1].limit_mm) if plan.residual else 0.0]
    for stage in plan.full_stages:
        fixed_mm = {"displacement": stage.end_displacement_mm, "limit": stage.limit_mm}.get(str(stage.end))
        lengths_mm.append(fixed_mm or EARLIEST_PEAK * stage.limit_mm)
    return max(lengths_mm)


def _vertical_movement_mm(plan: Plan) -> tuple[float, float]:
    """Dilation and settlement."""
    settlements_mm = []
    for specimen in map(plan.specimen_of, range(1, len(plan.stages) + 1)):
        is_granular = specimen.soil_type not in (None, "silt", "lean_clay", "plastic_clay")
        fraction = SETTLEMENT_OF_SAND if is_granular else SETTLEMENT_OF_FINE_SOIL
        settlements_mm.append(fraction * (specimen.height_mm or HEIGHT_OF_BOX * plan.box.size_mm))
    return DILATION * max(stage.limit_mm for stage in plan.full_stages), max(settlements_mm)
