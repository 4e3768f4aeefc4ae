import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from shearpilot.simulator.scenario import load_scenario
from shearpilot.soil.curve import Curve
from shearpilot.soil.hyperbola import fit_normalized_hyperbola
from shearpilot.soil.softening import fit_softening
from tests.simulator.handling import SAND, drive, frame_with, load, wait
from tests.soil.terzaghi import degree_of_consolidation

PEAK_MM = SAND.peak_displacement_mm(100)
CLAY = SAND.model_copy(update={"cv_m2_per_year": 3.15576, "secondary_ratio": 0})  # h²/cv is 1000 s


@pytest.fixture
def frame():
    loaded = frame_with()
    load(loaded, 100)
    return loaded


@pytest.mark.parametrize(
    ("name", "angle", "k", "t", "ratio"),
    [
        ("san-yi-gravel", 58, 620, 0.3, 6),
        ("toyoura-sand", 39, 380, 0.3, 4),
        ("chi-chi-sand", 49, 500, 0.13, 2),
        ("mei-shi-sand", 53, 580, 0.25, 2.5),
    ],
)
def test_huangs_soils_follow_his_table(name, angle, k, t, ratio):
    frame = frame_with(load_scenario(name).soil)
    load(frame, 101.3)
    curve = Curve(*drive(frame, 80, steps=2000))
    hyperbola, softening = fit_normalized_hyperbola(curve), fit_softening(curve)
    assert curve.peak_shear_stress_kpa == approx(101.3 * math.tan(math.radians(angle)), rel=0.002)
    assert curve.peak_displacement_mm == approx(curve.peak_shear_stress_kpa / (0.1013 * k * 0.17), rel=0.01)
    assert hyperbola.failure_ratio == approx(0.83, abs=0.005)
    assert (softening.strength_loss, softening.displacement_ratio) == approx((t, ratio), rel=0.02)


def test_it_contracts_then_dilates_fastest_at_the_peak(frame):
    mm, _, vertical = drive(frame, 4 * PEAK_MM)
    slope = np.gradient(vertical, mm)
    assert slope[0] > 0
    assert mm[slope.argmin()] == approx(PEAK_MM, rel=0.05)
    assert abs(slope[-1]) < 0.05 * -slope.min()


def test_reloading_is_stiffer_and_an_early_stop_costs_no_strength(frame):
    first = drive(frame, 0.6 * PEAK_MM)
    drive(frame, 0)
    mm, stress, _ = drive(frame, 2 * PEAK_MM, steps=1000)
    assert np.ptp(np.interp([0, 40], stress[:300], mm[:300])) < 0.6 * np.interp(40, first[1], first[0])
    assert stress.max() == approx(SAND.peak_kpa(100), rel=0.002)


def test_damage_carries_into_the_next_stage(frame):
    left = drive(frame, 2 * PEAK_MM)[1][-1] / SAND.peak_kpa(100)
    drive(frame, 0)
    load(frame, 200)
    assert drive(frame, 3 * PEAK_MM)[1].max() / SAND.peak_kpa(200) < left < 0.85


def test_reversals_end_at_the_residual(frame):
    ends = [drive(frame, position_mm)[1][-1] for position_mm in [6, 0] * 5]
    assert ends[::2] == sorted(ends[::2], reverse=True)
    assert ends[-2:] == approx([57.74, -57.74], rel=0.003)


def test_jitter_of_the_drive_leaves_no_trace(frame):
    stress = drive(frame, 1)[1][-1]
    for position_mm in [0.99, 1] * 20:
        drive(frame, position_mm, steps=1)
    assert frame.truth.shear_force_n == approx(stress)


def test_it_creeps_under_a_held_stress_in_log_time():
    frame = frame_with(SAND.model_copy(update={"creep_ratio": 0.1}))
    load(frame, 100)
    held = drive(frame, 1)[1][-1]
    start_s, positions = frame.time_s, []
    for time_s in np.geomspace(1, 10_000, 201):
        frame.move_to(frame.truth.horizontal_mm + (held - frame.truth.shear_force_n) / 400, 10)
        frame.advance_to(start_s + time_s)
        positions.append(frame.truth.horizontal_mm)
    assert np.diff(positions[100::50]) == approx([0.1 * held / 401.5] * 2, rel=0.2)


def test_two_overlapping_loads_settle_as_terzaghi_says():
    stiff = CLAY.model_copy(
        update={"compression_ratio": 0.001, "swelling_ratio": 0.001}
    )  # so it hardly thins
    frame, times_s, settlements = frame_with(stiff), np.geomspace(2, 5000, 60), []
    load(frame, 90, seconds=300)  # one decade of stress above the seating stress, and then another
    frame.hang(990)
    for time_s in times_s:
        frame.advance_to(300 + time_s)
        settlements.append(frame.truth.vertical_mm)
    degrees = degree_of_consolidation(times_s / 1000) + degree_of_consolidation((times_s + 300) / 1000)
    assert (np.array(settlements) - 2 * 0.006) / 0.014 == approx(degrees, abs=0.003)


def test_a_clay_sheared_before_it_has_consolidated_is_weaker():
    frame = frame_with(CLAY)
    load(frame, 100, seconds=1)
    assert drive(frame, 4)[1].max() < 0.5 * CLAY.peak_kpa(100)


@given(st.lists(st.tuples(st.floats(1, 500), st.floats(-3, 3), st.floats(0, 1e5)), max_size=6))
def test_no_history_beats_the_peak_strength(history):
    frame = frame_with(SAND.model_copy(update={"creep_ratio": 0.2}))
    for stress_kpa, position_mm, pause_s in history:
        load(frame, stress_kpa)
        assert np.abs(drive(frame, position_mm, steps=5)[1]).max() <= 1.0001 * SAND.peak_kpa(stress_kpa)
        wait(frame, pause_s)
        assert math.isfinite(frame.truth.vertical_mm)
