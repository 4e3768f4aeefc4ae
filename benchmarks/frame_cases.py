"""The seeded cases of the fault campaign: a rig, a healthy but imperfect frame, a soil and a plan."""

import datetime
import random
from copy import deepcopy
from dataclasses import dataclass
from functools import cache

from shearpilot.core.shipped import SCENARIOS_DIR
from shearpilot.devices.profiles import load_profile
from shearpilot.devices.schema.frame_check import FrameCheck
from shearpilot.devices.schema.rig import RigFile
from shearpilot.devices.setup import RigSetup, load_rig
from shearpilot.simulator.frame_model import FrameModel
from shearpilot.simulator.played_rig import builtin_rig
from shearpilot.simulator.scenario import Scenario, load_scenario

TRAVEL_MM = (-2.0, 15.0)
NEWTONS_PER_KPA = 3.6
WEIGHTS = {"lever_ratio": 10, "hanger_load_kg": 0}
SENSORS = ("shear_force", "normal_force", "horizontal_gauge", "vertical_gauge")
RIGS = ("tcp", "grbl", "rtu", "relay", "tcp", "manual", "tcp", "rtu", "tic", "tcp", "relay", "grbl", "tcp")
# Polls are what a run costs. Each pace is a poll period in s, and a rate in mm/min.
PACES = {"tcp": [(1, 1.5)] * 3 + [(0.5, 1.5), (2, 0.6), (4, 0.3)], "tic": [(0.3, 2.5)]}
USUAL_PACES = [(1, 1.5)] * 7 + [(0.5, 1.5)]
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
_scenario = cache(load_scenario)


@dataclass(frozen=True)
class Case:
    """All but the faults, so that runs with and without them can be compared."""

    seed: int
    rig: str
    soil: str
    scenario: Scenario
    setup: RigSetup
    plan: dict
    pause_at_s: float

    @property
    def nominal_length_s(self):
        return 9 * 60 / self.plan["shear"]["rate_mm_per_min"]

    @property
    def has_counting_drive(self):
        return self.rig not in ("relay", "manual")

    @property
    def max_normal_force_n(self):
        return NEWTONS_PER_KPA * self.plan["stages"][-1]["normal_stress_kpa"]

    @property
    def peak_force_n(self):
        return NEWTONS_PER_KPA * self.scenario.soil.peak_kpa(self.plan["stages"][-1]["normal_stress_kpa"])


@cache
def case_of(seed):
    rng = random.Random(f"case {seed}")
    rig = RIGS[seed % len(RIGS)]
    poll_s, rate = rng.choice(PACES.get(rig, USUAL_PACES))
    document = _rig(rng, rig, poll_s, rate)
    can_steer = "vertical_gauge" in document and "normal_load" in document
    soil = rng.choice(list(SOILS))
    plan = _plan(rng, soil, rig, rate, can_steer)
    length_s = 9 * 60 / rate
    frame = _frame(rng, length_s, "shear_drive" in document, "boundary" in plan["shear"])
    if rng.random() < 0.3:
        plan["corrections"] = {"box_friction_n": round(frame.box_friction_n, 1)}
    if rng.random() < 0.5:  # The rig file states each coarse resolution.
        for name in set(SENSORS) & set(document):
            if (resolution := getattr(frame, name).resolution) not in (0.1, 0.001):
                document[name]["resolution"] = resolution
    file = RigFile.model_validate(document)
    setup = RigSetup(file, {name: _profile(each.profile) for name, each in file.instruments.items()})
    if rng.random() < 0.4:
        setup = setup.with_frame_check(_frame_check(rng, frame, document))
    name, changes = SOILS[soil]
    model = _scenario(name).soil.model_copy(update=changes)
    scenario = Scenario(soil, "", 1000 * NEWTONS_PER_KPA, (), soil=model, frame=frame)
    return Case(seed, rig, soil, scenario, setup, plan, rng.uniform(0.05, 1) * length_s)


def between(rng, low, high):
    """Evenly on a logarithmic scale."""
    return low * (high / low) ** rng.random()


_profile = cache(load_profile)


@cache
def _shipped_rig(rig):
    names = {"rtu": "mixed", "grbl": "grbl", "tic": "grbl", "relay": "plain-motor", "manual": "plain-motor"}
    setup = load_rig(SCENARIOS_DIR / f"rigs/{names[rig]}.toml") if rig in names else builtin_rig()
    return {key: value for key, value in setup.document()["rig"].items() if value is not None}


def _rig(rng, rig, poll_s, rate):
    document = deepcopy(_shipped_rig(rig))
    # A motor that is set by hand is up to 3 % off the plan's rate.
    document["simulator"] = {"speed": 1, "motor_rate_mm_per_min": rate * rng.uniform(0.97, 1.03)}
    document["limits"] |= {"min_travel_mm": TRAVEL_MM[0], "max_travel_mm": TRAVEL_MM[1], "max_tilt_deg": None}
    document |= {"poll_period_s": poll_s, "sensors": {}}
    document["vertical_gauge"].pop("at_mm", None)
    if rig == "tic":
        document["instruments"]["board"]["profile"] = "pololu-tic"
    if rig == "manual":
        del document["plain_motor"], document["switches"], document["instruments"]["relays"]
        document["manual_drive"] = {}
    optional = ["normal_force", "vertical_gauge", *["horizontal_gauge"] * ("shear_drive" in document)]
    for sensor in optional:
        if rng.random() < 0.2:
            document.pop(sensor, None)
    if rng.random() < 0.25 or "normal_load" not in document:
        document.pop("normal_load", None)
        document["dead_weights"] = WEIGHTS
    return document


def _plan(rng, soil, rig, rate, can_steer):
    shear = {"rate_mm_per_min": rate, "failure_limit_mm": 4}
    if rig not in ("relay", "manual") and rng.random() < 0.7:
        shear["return_rate_mm_per_min"] = min(2.5 * rate, 4)
    first_kpa = rng.choice([25, 50, 50, 50])
    stages = [{"normal_stress_kpa": first_kpa * times} for times in rng.choice([(1, 2, 4), (1, 3)])]
    kind = rng.choice([*["release"] * 4, *["return_to_zero"] * 2, "hold", "specimens"])
    if can_steer and soil in ("dense sand", "clay, with no peak") and rng.random() < 0.4:
        stiffness = {"boundary": "constant_stiffness", "normal_stiffness_kpa_per_mm": 100}
        shear |= rng.choice([stiffness, {"boundary": "constant_volume"}, {"boundary": "constant_volume"}])
    if kind == "specimens" or soil == "cemented" or "boundary" in shear:
        stages = [stages[0], stages[-1] | {"specimen": {"name": "B"}}]
    else:
        shear["then"] = kind
    return {
        "box": {"size_mm": 60},
        "consolidation": {"until": "time", "minimum_min": 0.45 / rate},
        "shear": shear,
        "limits": {"max_shear_force_n": 4500 if "boundary" in shear else 1500},
        "stages": stages,
    }


def _frame(rng, length_s, counts_steps, is_steered):
    """Each amount is drawn by itself, from ordinary to worn."""
    per_hour = 3600 / length_s

    def load_cell():
        return {
            "noise": between(rng, 0.1, 1),
            "resolution": rng.choice([0.1, 0.1, 0.1, 0.1, 0.5, 0.5, 1, 1, 2, 5]),
            "zero_drift_per_hour": per_hour * rng.uniform(-1, 1),
            "gain_drift_per_hour": per_hour * rng.uniform(-0.002, 0.002),
            "hum": rng.choice([0, between(rng, 0.1, 1.5)]),
            "filter_s": rng.choice([0, 0.1, 0.1, 0.5]),
            "update_period_s": rng.choice([0, 0.1, 0.1, 1]),
        }

    def gauge(resolutions):
        resolution = rng.choice(resolutions)
        return {
            "noise": rng.choice([0, between(rng, 0.0003, 0.0015)]),  # A dial does not flicker.
            "resolution": resolution,
            "zero_drift_per_hour": per_hour * rng.uniform(-0.002, 0.002),
            "update_period_s": rng.choice([0, 0.1, 0.5]),
            "delay_s": rng.choice([0, 0, 0.2, 1]),
        }

    has_proving_ring = rng.random() < 0.2
    return FrameModel(
        compliance_mm_per_kn=between(rng, 0.8, 3) if has_proving_ring else between(rng, 0.05, 0.5),
        vertical_compliance_mm_per_kn=between(rng, 0.01, 0.1),
        hysteresis_fraction=between(rng, 0.01, 0.12),
        backlash_mm=between(rng, 0.03, 0.6),
        seated_fraction=rng.choice([0, 1, rng.random()]),
        box_friction_n=rng.choice([*[between(rng, 0.5, 20)] * 5, 20]),
        lost_steps_fraction=rng.choice([0, 0, between(rng, 0.0003, 0.003)]) * counts_steps,
        mains_hz=rng.choice([50, 60]) + rng.uniform(-0.03, 0.03),
        shear_force=load_cell(),
        normal_force=load_cell(),
        horizontal_gauge=gauge([0.001, 0.001, 0.002, 0.01]),
        # Nobody can hold a height to a few thousandths of a mm by a gauge that shows hundredths.
        vertical_gauge=gauge([0.001, 0.001, 0.002, *[0.01] * (not is_steered)]),
    )


def _frame_check(rng, frame, document):
    """As if measured: each value is up to 5 % out, and the friction 15 %."""

    def measured(value, within=0.05):
        return value * rng.uniform(1 - within, 1 + within)

    sensors = {name: getattr(frame, name) for name in SENSORS if name in document}
    values = {"box_friction_n": measured(frame.box_friction_n, 0.15)}
    if "shear_drive" in document:
        values["compliance_mm_per_kn"] = measured(frame.compliance_mm_per_kn)
        values["hysteresis_mm"] = measured(frame.hysteresis_fraction * frame.compliance_mm_per_kn * 0.8)
        values["backlash_mm"] = measured(frame.backlash_mm)
    if "vertical_gauge" in sensors:
        values["vertical_compliance_mm_per_kn"] = measured(frame.vertical_compliance_mm_per_kn)
    return FrameCheck(
        date=datetime.date.today(),
        noise={name: measured((s.noise**2 + s.hum**2 / 2) ** 0.5) for name, s in sensors.items()},
        resolution={name: sensor.resolution for name, sensor in sensors.items()},
        **values,
    )
