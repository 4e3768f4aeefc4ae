"""The seeded cases of the fault campaign: a rig, a soil, a plan, and what goes wrong."""

import random
from dataclasses import dataclass, replace
from functools import cache
from typing import get_args

from shearpilot.core.shipped import SCENARIOS_DIR
from shearpilot.core.signals import SENSOR_NAMES
from shearpilot.devices.setup import RigSetup, load_rig
from shearpilot.simulator.faults import Fault, SensorFault, WireFault
from shearpilot.simulator.played_rig import builtin_rig
from shearpilot.simulator.scenario import Scenario, load_scenario

TRAVEL_MM = (-1.0, 14.0)
RATE_MM_PER_MIN = 1.5
FIRST_FITTED_CASE = 300
WEIGHTS = {"lever_ratio": 10, "hanger_load_kg": 0}
SOILS = {
    "dense sand": ("dense-sand", {}),
    "clay, with no peak": ("soft-clay", {"cv_m2_per_year": 3000, "strength_loss": 0.0}),
    "gravel": ("san-yi-gravel", {"stiffness_number": 2600}),
    "sand that sticks and slips": ("dense-sand", {"stick_slip": 0.08}),
    "cemented": (
        "dense-sand",
        {"cohesion_kpa": 60, "stiffness_number": 3000, "failure_ratio": 0.55, "sudden_loss": 0.5},
    ),
}


@dataclass(frozen=True)
class Case:
    """All but the faults, so that runs with and without them can be compared."""

    seed: int
    soil: str
    scenario: Scenario
    setup: RigSetup
    plan: dict
    pause_at_s: float


@cache
def case_of(seed):
    rng = random.Random(f"case {seed}")
    soil = list(SOILS)[seed % len(SOILS)]
    name, changes = SOILS[soil]
    scenario = load_scenario(name)
    scenario = replace(
        scenario,
        soil=scenario.soil.model_copy(update=changes),
        area_mm2=3600,
        height_mm=20,
        plan={},
        backlash_mm=rng.choice([0, 0, 0.3]),
    )
    setup = _rig(rng, seed)
    return Case(seed, soil, scenario, setup, _plan(rng, soil, setup), rng.uniform(20, 400))


def _rig(rng, seed):
    """Modbus TCP, or for one in four an RTU bus with ASCII gauges. Later cases are on fitted frames."""
    if seed >= FIRST_FITTED_CASE:
        return _fitted_rig(rng, ("grbl", "plain-motor")[seed // len(SOILS) % 2])
    is_mixed = rng.random() < 0.25
    document = (
        load_rig(SCENARIOS_DIR / "rigs/mixed.toml") if is_mixed else builtin_rig(poll_period_s=0.5)
    ).document()
    rig = document["rig"]
    rig["simulator"]["speed"] = 1
    rig["limits"] |= {"min_travel_mm": TRAVEL_MM[0], "max_travel_mm": TRAVEL_MM[1]}
    for sensor in ("normal_force", "horizontal_gauge", "vertical_gauge"):
        if rng.random() < 0.2:
            del rig[sensor]
    if rng.random() < 0.25:
        del rig["normal_load"]
        rig["dead_weights"] = WEIGHTS
    return RigSetup.from_document(document)


def _fitted_rig(rng, name):
    document = load_rig(SCENARIOS_DIR / f"rigs/{name}.toml").document()
    rig = document["rig"]
    # A motor that is set by hand is up to 3 % off the plan's rate.
    rig["simulator"] = {"speed": 1, "motor_rate_mm_per_min": RATE_MM_PER_MIN * rng.uniform(0.97, 1.03)}
    rig["limits"] |= {"min_travel_mm": TRAVEL_MM[0], "max_travel_mm": TRAVEL_MM[1], "max_tilt_deg": None}
    rig |= {"dead_weights": WEIGHTS, "sensors": {}}
    rig["vertical_gauge"].pop("at_mm", None)
    if rng.random() < 0.2:
        del rig["vertical_gauge"]
    return RigSetup.from_document(document)


def _plan(rng, soil, setup):
    shear = {"rate_mm_per_min": RATE_MM_PER_MIN, "return_rate_mm_per_min": 4, "failure_limit_mm": 4}
    stages = [{"normal_stress_kpa": kpa} for kpa in (50, 100, 200)]
    can_steer = setup.file.vertical_gauge and setup.file.normal_load
    kind = (
        "specimens"
        if soil == "cemented"
        else rng.choice([*["release"] * 4, "return_to_zero", "hold", "specimens"])
    )
    if kind == "specimens":
        stages = [stages[0], stages[2] | {"specimen": {"name": "B"}}]
        if can_steer and soil == "dense sand":
            shear |= {"boundary": "constant_stiffness", "normal_stiffness_kpa_per_mm": 100}
    else:
        shear["then"] = kind
    if setup.file.plain_motor:
        del shear["return_rate_mm_per_min"]
    return {
        "box": {"size_mm": 60},
        "consolidation": {"until": "time", "minimum_min": 0.3},
        "shear": shear,
        "limits": {"max_shear_force_n": 1500},
        "stages": stages,
    }


def faults_of(seed, case, length_s):
    """One to three. Most are a sensor's, since a wire's are nearly always ridden out."""
    rng = random.Random(f"faults {seed}")
    return [_fault(rng, case, rng.uniform(4, length_s)) for _ in range(rng.choice([1, 1, 2, 3]))]


def force_limit_of(seed, faults):
    """One run in ten meets its limit, unless its shear load cell is wrong: no software sees past that."""
    rng = random.Random(f"limit {seed}")
    is_blind = any(f.kind in get_args(SensorFault) and f.target == "shear_force" for f in faults)
    return rng.uniform(120, 500) if rng.random() < 0.1 and not is_blind else None


def _fault(rng, case, at_s):
    def sized(low, high):
        return rng.choice([-1, 1]) * low * (high / low) ** rng.random()

    sensors = [name for name in SENSOR_NAMES if getattr(case.setup.file, name)]
    relays = ["shear_drive"] * 2 if case.setup.file.plain_motor else []
    others = ["stall", "runaway", "lost_load", "lost_load", "full_disk", "clock_jump"]
    kind = rng.choice([*get_args(SensorFault) * 4, *get_args(WireFault), *others])
    target, amount = rng.choice(sensors), None
    duration_s = None if rng.random() < 0.1 else abs(sized(0.5, 60))
    size = sized(2, 600) if target.endswith("force") else sized(0.01, 4)
    if kind == "spike":
        amount, duration_s = rng.choice([size, size, None]), rng.choice([None, abs(sized(0.5, 5))])
    elif kind == "shifted_zero":
        amount, duration_s = rng.choice([size, size, None]), rng.choice([None, None, duration_s])
    elif kind == "changed_scale":
        units = [1 / 9.80665, 1 / 4.448, 1000] if target.endswith("force") else [1 / 25.4, 25.4]
        amount, duration_s = (
            rng.choice([rng.choice(units), 2 ** sized(0.03, 1)]),
            rng.choice([None, duration_s]),
        )
    elif kind == "restart":
        target = rng.choice([*sensors, *relays, *(["normal_load"] if case.setup.load else [])])
        duration_s = rng.choice([None, abs(sized(0.5, 10))])
    elif kind in get_args(WireFault):
        target = rng.choice([None, *sensors, *relays])
        amount = rng.uniform(0.1, 3) if kind == "late_reply" else None
    elif kind != "frozen_sensor":
        amounts = {"lost_load": abs(sized(0.02, 1)), "clock_jump": sized(1, 1e5), "runaway": sized(0.05, 4)}
        target, amount = None, amounts.get(kind)
    return Fault(kind=kind, at_s=at_s, duration_s=duration_s, target=target, amount=amount)
