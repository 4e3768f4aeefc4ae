"""Work a simulated frame by hand, without drivers or a controller."""

from dataclasses import replace

import numpy as np

from shearpilot.simulator.frame_model import IDEAL_FRAME, FrameModel
from shearpilot.simulator.scenario import Scenario, load_scenario
from shearpilot.simulator.soil_model import SoilModel

AREA_MM2 = 1000  # so that a newton is a kilopascal
SAND = SoilModel(friction_angle_deg=40, residual_friction_angle_deg=30, stiffness_number=2000, creep_ratio=0)


def on_an_ideal_frame(name):
    """A shipped scenario, for a test that needs exact values."""
    return replace(load_scenario(name), frame=IDEAL_FRAME)


def frame_with(soil=SAND, faults=(), seed=0, **imperfections):
    return Scenario(
        "test", "", AREA_MM2, (), soil=soil, faults=faults, frame=FrameModel(**imperfections)
    ).make_frame(seed)


def wait(frame, seconds):
    frame.advance_to(frame.time_s + seconds)


def load(frame, stress_kpa, seconds=3600):
    frame.hang(stress_kpa)
    wait(frame, seconds)


def drive(frame, position_mm, steps=200):
    """At 1 mm/min. Gives the true displacement, shear stress and vertical movement on the way."""
    step_s = 60 * abs(position_mm - frame.truth.drive_position_mm) / steps
    frame.move_to(position_mm, 1)
    rows = []
    for _ in range(steps):
        wait(frame, step_s)
        rows.append((frame.truth.horizontal_mm, frame.truth.shear_force_n, frame.truth.vertical_mm))
    return np.array(rows).T
