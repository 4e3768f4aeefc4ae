"""The seeded faults of the campaign, and the rule for which of them a rig's sensors could show."""

import random
from typing import get_args

from benchmarks.frame_cases import between
from shearpilot.core.signals import SENSOR_NAMES
from shearpilot.simulator.faults import Fault, SensorFault, WireFault

SLOW_FRACTION = 0.35
CLEAR_STEP = 10  # times a sensor's scatter
ACTUATOR_TRUSTED_WITHIN = 0.1  # by its nominal calibration


def faults_of(seed, case, length_s):
    """One to three. Most are a sensor's, since a wire's are nearly always ridden out."""
    rng = random.Random(f"faults {seed}")
    count = rng.choice([1, 1, 2, 3])
    return [(_slow if rng.random() < SLOW_FRACTION else _abrupt)(rng, case, length_s) for _ in range(count)]


def force_limit_of(seed, faults):
    """One run in ten meets its limit, unless its shear load cell is wrong: no software sees past that."""
    rng = random.Random(f"limit {seed}")
    is_blind = any(f.kind in get_args(SensorFault) and f.target == "shear_force" for f in faults)
    return rng.uniform(120, 500) if rng.random() < 0.1 and not is_blind else None


def _sized(rng, low, high):
    return rng.choice([-1, 1]) * between(rng, low, high)


def _slow(rng, case, length_s):
    """A drift over a tenth to all of the test, or a range that ends too soon."""
    sensors = [name for name in SENSOR_NAMES if getattr(case.setup.file, name) and name != "shear_drive"]
    target = rng.choice(["shear_force", *sensors])
    kinds = ["shifted_zero", "changed_scale", "clipped"] * 3 + ["lost_load"]
    kind = rng.choice(kinds + ["lost_steps"] * case.has_counting_drive)
    at_s, ramp_s = rng.uniform(0, 0.7) * length_s, rng.uniform(0.1, 1) * length_s
    if kind == "clipped":
        largest_n = {"shear_force": case.peak_force_n, "normal_force": case.max_normal_force_n}.get(target)
        if largest_n:
            return Fault(kind=kind, target=target, amount=rng.uniform(0.4, 0.98) * largest_n)
        return Fault(kind=kind, target=target, at_s=at_s)
    if kind == "shifted_zero":
        amount = _sized(rng, 3, 200) if target.endswith("force") else _sized(rng, 0.03, 2)
    elif kind == "changed_scale":
        amount = 2 ** _sized(rng, 0.03, 0.5)
    else:
        target, amount = None, between(rng, 0.02, 0.5)
    return Fault(kind=kind, at_s=at_s, ramp_s=ramp_s, target=target, amount=amount)


def _abrupt(rng, case, length_s):
    at_s = rng.uniform(4, length_s)
    sensors = [name for name in SENSOR_NAMES if getattr(case.setup.file, name)]
    relays = ["shear_drive"] * 2 if case.setup.file.plain_motor else []
    others = ["stall", "runaway", "lost_load", "lost_load", "full_disk", "clock_jump"]
    jolts = [kind for kind in get_args(SensorFault) if kind != "clipped"]
    kind = rng.choice([*jolts * 4, *get_args(WireFault), *others])
    target, amount = rng.choice(sensors), None
    duration_s = None if rng.random() < 0.1 else between(rng, 0.5, 60)
    size = _sized(rng, 2, 600) if target.endswith("force") else _sized(rng, 0.01, 4)
    if kind == "spike":
        amount, duration_s = rng.choice([size, size, None]), rng.choice([None, between(rng, 0.5, 5)])
    elif kind == "shifted_zero":
        amount, duration_s = rng.choice([size, size, None]), rng.choice([None, None, duration_s])
    elif kind == "changed_scale":
        units = [1 / 9.80665, 1 / 4.448, 1000] if target.endswith("force") else [1 / 25.4, 25.4]
        amount = rng.choice([rng.choice(units), 2 ** _sized(rng, 0.03, 1)])
        duration_s = rng.choice([None, duration_s])
    elif kind == "restart":
        target = rng.choice([*sensors, *relays, *(["normal_load"] if case.setup.load else [])])
        duration_s = rng.choice([None, between(rng, 0.5, 10)])
    elif kind in get_args(WireFault):
        target = rng.choice([None, *sensors, *relays])
        amount = rng.uniform(0.1, 3) if kind == "late_reply" else None
    elif kind != "frozen_sensor":
        amounts = {
            "lost_load": between(rng, 0.02, 1),
            "clock_jump": _sized(rng, 1, 1e5),
            "runaway": _sized(rng, 0.05, 4),
        }
        target, amount = None, amounts.get(kind)
    return Fault(kind=kind, at_s=at_s, duration_s=duration_s, target=target, amount=amount)


def could_be_shown(fault, case, true_value):
    """Whether the rig has a sensor that could show it. `true_value` is its sensor's, when it began.

    This reads the rig, the frame and the fault, and nothing that the monitor did. Every fault counts, but:
    - a lost load, with no normal load cell;
    - a wrong count or lost steps, with no horizontal gauge;
    - a sensor's drift, or a change of its gain that makes no clear step, where nothing else measures it.
    """
    file = case.setup.file
    if fault.kind == "lost_load":
        return bool(file.normal_force)
    if fault.kind not in ("shifted_zero", "changed_scale", "restart", "lost_steps"):
        return True
    if fault.kind == "lost_steps" or fault.target == "shear_drive":
        return bool(file.horizontal_gauge)
    is_gradual = bool(fault.ramp_s)
    if fault.kind == "changed_scale" and not is_gradual:
        step = abs((fault.amount - 1) * true_value)
        is_gradual = step < CLEAR_STEP * _scatter(getattr(case.scenario.frame, fault.target))
    return not is_gradual or _has_a_witness(fault, case)


def _scatter(sensor):
    return max(sensor.noise + sensor.hum, sensor.resolution / 2)


def _has_a_witness(fault, case):
    if fault.target == "vertical_gauge":
        return False
    if fault.target == "horizontal_gauge":
        return case.has_counting_drive
    if fault.kind == "shifted_zero":  # A load cell's zero shows whenever its load is off.
        return True
    error = abs(fault.amount - 1)
    if fault.target == "normal_force":  # The weights; or the set point, once it has been trimmed.
        return bool(case.setup.file.dead_weights or fault.ramp_s) or error > ACTUATOR_TRUSTED_WITHIN
    return _frame_shows_gain(error, bool(fault.ramp_s), case)


def _frame_shows_gain(error, is_drifting, case):
    """The frame is a spring beside the shear load cell, if its deflection can be measured well enough."""
    frame, file = case.scenario.frame, case.setup.file
    if not (case.has_counting_drive and file.horizontal_gauge and (is_drifting or file.frame_checks)):
        return False
    deflection_mm = frame.compliance_mm_per_kn * case.peak_force_n / 1000
    lost_mm = frame.lost_steps_fraction * case.plan["shear"]["failure_limit_mm"]
    blur_mm = 3 * _scatter(frame.horizontal_gauge) + frame.hysteresis_fraction * deflection_mm + lost_mm
    return error * deflection_mm > blur_mm
