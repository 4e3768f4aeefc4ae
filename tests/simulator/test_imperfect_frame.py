import numpy as np
import pytest
from pytest import approx

from shearpilot.core.errors import InputError
from shearpilot.core.signals import HORIZONTAL, NORMAL_FORCE, SHEAR_FORCE, VERTICAL
from shearpilot.simulator.dummies import empty_box, steel_dummy
from shearpilot.simulator.faults import Fault
from shearpilot.simulator.scenario import load_scenario
from tests.simulator.handling import SAND, drive, frame_with, load, wait

EXACT = {"noise": 0, "resolution": 1e-6}


def lag_mm(frame):
    return frame.truth.drive_position_mm - frame.truth.horizontal_mm


def readings(frame, channel, count, period_s):
    return np.array([wait(frame, period_s) or frame.measure(channel) for _ in range(count)])


def test_backlash_is_crossed_at_zero_force_and_not_at_the_turn():
    frame = frame_with(backlash_mm=0.3, compliance_mm_per_kn=2)
    load(frame, 100)
    assert not drive(frame, 0.29)[:2].any()
    drive(frame, 1.5)
    frame.move_to(-1, 1)
    rows = np.array([wait(frame, 0.5) or (frame.truth.shear_force_n, lag_mm(frame)) for _ in range(200)])
    force_n, gap_mm = rows[:, 0], rows[:, 1] - 0.002 * rows[:, 0]
    assert force_n[0] > 60 and force_n[-1] < -30
    assert gap_mm[force_n > 0.1] == approx(0.3, abs=1e-4)
    assert gap_mm[force_n < -0.1] == approx(0, abs=1e-4)
    assert (abs(force_n) <= 0.1).sum() == approx(36, abs=1)


def test_a_soft_frame_leaves_the_soils_curve_as_it_is():
    soft = frame_with(compliance_mm_per_kn=10, hysteresis_fraction=0.1, box_friction_n=5)
    ideal = frame_with()
    load(soft, 100), load(ideal, 100)
    (at_mm, force_n, _), (true_mm, true_n, _) = drive(soft, 6), drive(ideal, 6, 1000)
    assert force_n[10:] - 5 == approx(np.interp(at_mm, true_mm, true_n)[10:], abs=0.2)


def test_a_soft_frame_jumps_ahead_when_the_soil_breaks():
    frame = frame_with(SAND.model_copy(update={"sudden_loss": 0.5}), compliance_mm_per_kn=10)
    load(frame, 100)
    assert np.diff(drive(frame, 5)[0]).max() > 0.4
    assert lag_mm(frame) == approx(0.01 * frame.truth.shear_force_n, abs=1e-4)


def test_a_steel_dummy_shows_compliance_and_hysteresis():
    frame = frame_with(
        compliance_mm_per_kn=1,
        vertical_compliance_mm_per_kn=0.1,
        hysteresis_fraction=0.1,
        vertical_gauge=EXACT,
    )
    frame.mount(steel_dummy())
    assert drive(frame, 1.02)[1][-1] == approx(1000, abs=1)
    assert drive(frame, 0.56)[1][-1] == approx(500, abs=1)
    for force_n, vertical_mm in ((2000, 0.2), (1000, 0.11)):
        load(frame, force_n, 1)
        assert frame.measure(VERTICAL) == approx(vertical_mm, abs=0.0003)


def test_the_empty_box_shows_friction_in_both_directions():
    frame = frame_with(box_friction_n=20, backlash_mm=0.2, compliance_mm_per_kn=0.5)
    frame.mount(empty_box())
    assert (drive(frame, 1)[1][-1], drive(frame, 0)[1][-1]) == (20, -20)


def test_lost_steps_are_counted_but_not_made():
    frame = frame_with(lost_steps_fraction=0.1)
    load(frame, 100)
    assert drive(frame, 2)[0][-1] == approx(1.8, abs=0.002)


@pytest.mark.parametrize(
    ("sensor", "min_late_s", "max_late_s"),
    [({"delay_s": 1}, 1, 1), ({"filter_s": 0.5}, 0.5, 0.5), ({"update_period_s": 2}, 0, 2)],
)
def test_a_slow_gauge_is_late(sensor, min_late_s, max_late_s):
    frame = frame_with(horizontal_gauge=EXACT | sensor)
    frame.move_to(20, 60)
    wait(frame, 10)
    late_s = 10 + 0.05 * np.arange(1, 101) - readings(frame, HORIZONTAL, 100, 0.05)
    assert (late_s.min(), late_s.max()) == approx((min_late_s, max_late_s), abs=0.051)


def test_a_clipped_sensor_keeps_its_noise():
    clipped = Fault(kind="clipped", target="normal_force", amount=80)
    for frame in (frame_with(normal_force={"range": (-5, 80)}), frame_with(faults=[clipped])):
        frame.hang(100)
        values = readings(frame, NORMAL_FORCE, 100, 1)
        assert values.mean() == approx(80, abs=0.1) and values.std() > 0.05


def test_zero_and_gain_drift():
    frame = frame_with(normal_force=EXACT | {"zero_drift_per_hour": 3, "gain_drift_per_hour": 0.01})
    load(frame, 100, 7200)
    assert frame.measure(NORMAL_FORCE) == approx(108)


def test_regular_polls_turn_hum_into_a_slow_wave():
    values = readings(frame_with(shear_force=EXACT | {"hum": 2}), SHEAR_FORCE, 300, 1)
    assert (values.min(), values.max()) == approx((-2, 2), abs=0.05)
    assert abs(np.diff(values)).max() < 0.6


@pytest.mark.parametrize(
    ("kind", "amount", "halfway_n", "final_n"),
    [("shifted_zero", 10, 105, 110), ("changed_scale", 1.2, 110, 120), ("lost_load", 0.4, 80, 60)],
)
def test_a_slow_fault_grows_and_stays(kind, amount, halfway_n, final_n):
    fault = Fault(kind=kind, target="normal_force", amount=amount, at_s=100, ramp_s=200)
    frame = frame_with(faults=[fault], normal_force=EXACT)
    frame.hang(100)
    values = readings(frame, NORMAL_FORCE, 400, 1)
    assert values[[98, 199, 399]] == approx([100, halfway_n, final_n], abs=0.4)


def scenario_with(folder, keys):
    path = folder / "own.toml"
    soil = "soil = { friction_angle_deg = 35, stiffness_number = 2000, strength_loss = 0.2 }"
    plan = "plan = { box.size_mm = 120, shear.rate_mm_per_min = 1, stages = [{ normal_stress_kpa = 50 }] }"
    path.write_text(f"{soil}\n{plan}\n{keys}")
    return load_scenario(path)


def test_the_frame_is_ordinary_by_default_but_adds_no_friction_to_a_recording(tmp_path):
    assert scenario_with(tmp_path, "").frame.box_friction_n == 4
    recorded = load_scenario("bendix").frame
    assert (recorded.backlash_mm, recorded.box_friction_n) == (0.1, 0)


def test_a_scenario_changes_its_preset_which_suits_its_box(tmp_path):
    frame = scenario_with(tmp_path, 'preset = "worn"\nframe = { backlash_mm = 0, shear_force.hum = 7 }').frame
    assert (frame.backlash_mm, frame.box_friction_n, frame.compliance_mm_per_kn) == (0, 40, 0.25)
    assert (frame.shear_force.hum, frame.shear_force.resolution) == (7, 4)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("frame.shear_force.range = [5, -5]", "frame.shear_force: give the range"),
        ('faults = [{ kind = "stall", ramp_s = 5 }]', "a stall is always abrupt"),
    ],
)
def test_an_impossible_frame_is_refused(tmp_path, keys, message):
    with pytest.raises(InputError, match=message):
        scenario_with(tmp_path, keys)
