"""What the normal load does during shear: stay, follow a spring, or keep the height."""

import math

from shearpilot.control.machine import Machine
from shearpilot.control.shear_plan import Stage

# Soil compresses with the logarithm of stress, so constant volume steers the logarithm of the load.
HEIGHT_GAIN_PER_MM_S = 10.0
HEIGHT_BAND_MM = 0.002  # beyond it, shearing slows down for the load to catch up
LARGEST_LOAD_STEP = 0.03
LEAST_LOAD = 0.02  # of the stage's normal load: the cap must stay in contact


def follow_boundary(machine: Machine, stage: Stage, start_vertical_mm: float) -> float:
    """Steer the normal load for this reading, and return the share of its rate that the drive may use."""
    if stage.boundary == "constant_load":
        return 1.0
    gauges, load = machine.gauges, machine.load
    nominal_n = gauges.force_n(stage.normal_stress_kpa)
    compression_mm = (gauges.vertical_mm or 0.0) - start_vertical_mm
    if stage.boundary == "constant_stiffness":
        spring_n = gauges.force_n((stage.normal_stiffness_kpa_per_mm or 0.0) * compression_mm)
        # Eased in, or a stiff spring on a soft specimen would ring.
        eased_n = load.memory.target_n + min(0.2, machine.dt_s / 5) * (
            nominal_n - spring_n - load.memory.target_n
        )
        load.steer_to(max(LEAST_LOAD * nominal_n, eased_n))
        return 1.0
    dt_s = min(machine.dt_s, 2.0)
    change = max(-LARGEST_LOAD_STEP, min(LARGEST_LOAD_STEP, -HEIGHT_GAIN_PER_MM_S * compression_mm)) * dt_s
    target_n = max(LEAST_LOAD * nominal_n, load.memory.target_n * math.exp(change))
    load.steer_to(target_n)
    can_catch_up = target_n > LEAST_LOAD * nominal_n
    return 0.125 if can_catch_up and abs(compression_mm) > HEIGHT_BAND_MM else 1.0
