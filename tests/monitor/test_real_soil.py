"""What real soils and frames do is no fault."""

from dataclasses import replace

import numpy as np
import pytest

from shearpilot.core.signals import Channel
from shearpilot.plan.outcomes import Event
from shearpilot.plan.states import Phase, State
from shearpilot.simulator.scenario import recorded_scenario
from shearpilot.soil.curve import Curve
from tests.control.harness import RIG, Harness, make_plan, rig_without, soil
from tests.support import SHARED, needs_shared, shared_curves

TO_FAILURE = {"stages": [{"normal_stress_kpa": 100}]}


def assert_untroubled(test):
    assert test.run().status.state is State.COMPLETED
    assert [event.message for event in test.of(Event) if event.level != "info"] == []
    assert test.doubts == ""


def without_fits(test):
    test.held_fits = []
    return test


@pytest.mark.parametrize("rate", [0.1, 1, 3])
@pytest.mark.parametrize("loss", [0.1, 0.5, 0.65])
def test_a_cemented_specimen_may_lose_its_strength_between_two_readings(loss, rate):
    cemented = soil(cohesion_kpa=80, stiffness_number=4000, failure_ratio=0.5, sudden_loss=loss)
    test = without_fits(Harness(make_plan({"rate_mm_per_min": rate}, **TO_FAILURE), scenario=cemented))
    assert_untroubled(test)
    assert test.stages[0].largest_shear_stress_kpa == pytest.approx(170, rel=0.04)


@pytest.mark.parametrize("slip", [0.03, 0.1, 0.25])
def test_sand_may_stick_and_slip(slip):
    test = Harness(make_plan({"rate_mm_per_min": 0.5}), scenario=soil(stick_slip=slip))
    assert_untroubled(test)
    assert test.stages[0].estimate.peak_shear_stress_kpa == pytest.approx(45, rel=0.12)
    assert sum(bool(sample.doubted) for sample in test.samples) < 60, "it learns that this soil slips"


@pytest.mark.parametrize("then", ["return_to_zero", "release", "hold"])
def test_a_box_may_have_backlash(then):
    test = Harness(make_plan({"then": then}), scenario=soil(backlash_mm=0.8))
    assert_untroubled(test)
    assert test.samples_of(Phase.SHEARING, 2)[0].displacement_mm == pytest.approx(0, abs=0.002)


def test_grains_may_catch_on_a_steep_rise():
    at_mm = np.arange(0, 3, 0.002)
    stress_kpa = at_mm / (1 / 500 + at_mm / 110) + 2.5 * (at_mm > 0.06)
    scenario = recorded_scenario([Curve(at_mm, stress_kpa, None, 100)], 3600)
    plan = make_plan(
        {"rate_mm_per_min": 0.1, "end": "displacement", "end_displacement_mm": 0.4}, **TO_FAILURE
    )
    assert without_fits(Harness(plan, rig_without(Channel.VERTICAL), scenario)).run().doubts == ""


def test_a_soft_frame_may_stretch_and_spring_back():
    cemented = soil(cohesion_kpa=80, stiffness_number=2000, failure_ratio=0.5, sudden_loss=0.5)
    test = without_fits(Harness(make_plan(**TO_FAILURE), scenario=cemented))
    test.tamper = lambda r: setattr(r, "horizontal_mm", r.horizontal_mm - 0.0008 * r.shear_force_n)
    assert_untroubled(test)


@pytest.mark.parametrize("noise", [1, 10])
def test_sensors_may_be_noisy_and_coarse(noise):
    rng = np.random.default_rng(noise)
    sizes = {"shear_force_n": 0.3, "normal_force_n": 0.1, "horizontal_mm": 0.001, "vertical_mm": 0.0003}
    steps = {"shear_force_n": 1.0, "normal_force_n": 1.0, "horizontal_mm": 0.01, "vertical_mm": 0.002}
    sensors = {
        c: replace(sensor, resolution=steps.get(c, sensor.resolution)) for c, sensor in RIG.sensors.items()
    }

    def roughen(reading):
        for name, step in steps.items():
            setattr(
                reading, name, step * round(rng.normal(getattr(reading, name), noise * sizes[name]) / step)
            )

    test = Harness(rig=replace(RIG, sensors=sensors))
    test.tamper = roughen
    assert (test.run().status.state, test.doubts) == (State.COMPLETED, "")


def test_a_specimen_may_relax_through_a_long_pause():
    test = without_fits(Harness(make_plan(**TO_FAILURE), scenario=soil(creep_ratio=0.2))).shear_to(0.8)
    before_kpa = test.samples[-1].shear_stress_kpa
    assert test.command("pause").poll(3000).samples[-1].shear_stress_kpa < 0.85 * before_kpa
    assert_untroubled(test.command("continue"))


@needs_shared
@pytest.mark.parametrize("row", shared_curves(), ids=lambda row: row["file"])
def test_a_measured_curve_replays_with_no_alarm(row):
    displacement, stress, *vertical = np.loadtxt(SHARED / "curves" / row["file"], delimiter=",", skiprows=1).T
    normal_kpa = float(row["normal_stress_kpa"])
    curve = Curve(displacement, stress, vertical[0] if vertical else None, normal_kpa)
    shear = {"rate_mm_per_min": 0.3, "return_rate_mm_per_min": 1.5, "end": "limit"}
    plan = make_plan(shear, stages=[{"normal_stress_kpa": normal_kpa}], finish="unload")
    rig = RIG if vertical else rig_without(Channel.VERTICAL)
    test = without_fits(Harness(plan, rig, recorded_scenario([curve], 3600))).run()
    assert test.status.state is State.COMPLETED
    assert [event.message for event in test.of(Event) if event.level != "info"] == []
    assert [finding for finding in test.stages[0].findings if finding.source == "sensor"] == []
