"""A worn frame is no fault, and a slow fault is not sound."""

from dataclasses import replace

import pytest
from pytest import approx

from shearpilot.core.errors import RigError
from shearpilot.core.signals import Channel, FrameProperties
from shearpilot.plan.outcomes import Event
from shearpilot.plan.states import Phase, State
from shearpilot.simulator.faults import Fault
from shearpilot.simulator.frame_model import IDEAL_FRAME, preset_frame
from tests.control.harness import QUICK, RIG, Harness, make_plan, soil
from tests.runtime.running import run_plan
from tests.runtime.test_fitted_frames import PLAIN, run_on

ORDINARY = IDEAL_FRAME.changed(compliance_mm_per_kn=0.3, backlash_mm=0.15)
TO_1_MM = {"end": "displacement", "end_displacement_mm": 1}
ONE_STAGE = [{"normal_stress_kpa": 100}]


def on(frame, *faults, shear=TO_1_MM, rig=RIG, changes=None, **tables):
    test = Harness(make_plan(shear, **tables), rig, soil(frame=frame, faults=faults, **changes or {}))
    test.held_fits = []
    return test


def found(test):
    """The codes of all that was found, during each stage and after it."""
    later = test.controller.monitor.state.later_findings
    return [
        [f.code for f in (*stage.findings, *later.get(stage.step, ())) if f.source == "sensor"]
        for stage in test.stages
    ]


def drift(amount, at_s=45, ramp_s=40):
    return Fault(kind="shifted_zero", target="shear_force", at_s=at_s, ramp_s=ramp_s, amount=amount)


@pytest.mark.parametrize("then", ["release", "return_to_zero"])
@pytest.mark.parametrize(
    "frame",
    [
        preset_frame("worn"),
        ORDINARY.changed(compliance_mm_per_kn=3, hysteresis_fraction=0.1),
        ORDINARY.changed(box_friction_n=20, seated_fraction=1),
        ORDINARY.changed(horizontal_gauge={"resolution": 0.01, "noise": 0, "delay_s": 1}),
        ORDINARY.changed(shear_force={"update_period_s": 1}, normal_force={"update_period_s": 1}),
    ],
    ids=["worn", "proving-ring", "friction", "late-dial", "slow-cells"],
)
def test_a_healthy_frame_is_neither_stopped_nor_doubted(frame, then):
    shear = TO_1_MM | {"then": then, "rate_mm_per_min": 2}
    test = on(frame, shear=shear, rig=replace(RIG, poll_period_s=0.4)).run()
    assert (test.status.state, test.doubts) == (State.COMPLETED, "")
    assert [event.message for event in test.of(Event) if event.kind in ("spike", "warning")] == []
    assert not test.controller.monitor.state.zero.unchecked


@pytest.mark.parametrize("boundary", ["constant_volume", "constant_stiffness"])
def test_steering_is_not_doubted(boundary):
    shear = TO_1_MM | {"boundary": boundary, "normal_stiffness_kpa_per_mm": 100}
    if boundary == "constant_volume":
        del shear["normal_stiffness_kpa_per_mm"]
    test = on(preset_frame("worn"), shear=shear, stages=ONE_STAGE).run()
    assert (test.status.state, test.doubts) == (State.COMPLETED, "")


def test_rebound_and_friction_are_not_taken_for_drift():
    frame = ORDINARY.changed(box_friction_n=15)
    test = on(frame, changes={"creep_ratio": 0.2}, consolidation={"until": "time", "minimum_min": 5}).run()
    assert (found(test), test.controller.monitor.state.zero_shifts) == ([[], []], {})


@pytest.mark.parametrize(
    ("amount", "code"), [(2.5, "zero_corrected"), (15, "zero_drifted"), (-12, "zero_drifted")]
)
def test_a_zero_that_drifts_in_shear_shows_in_the_backlash(amount, code):
    test = on(ORDINARY, drift(amount)).run()
    assert code in found(test)[0]
    assert test.controller.monitor.state.zero_shifts[Channel.SHEAR_FORCE] == approx(-amount, abs=0.6)
    assert test.frame.truth.shear_force_n == approx(0, abs=1)


def test_a_zero_beyond_the_search_is_doubtful():
    assert "zero_not_found" in found(on(ORDINARY, drift(-45, ramp_s=60), stages=ONE_STAGE).run())[0]


def test_a_drift_before_shearing_is_corrected():
    test = on(ORDINARY, drift(-8, at_s=12, ramp_s=12), stages=ONE_STAGE).run()
    assert (found(test), test.doubts) == ([["zero_corrected"]], "")
    assert test.samples_of(Phase.SHEARING)[0].shear_stress_kpa == approx(0, abs=0.5)


def test_a_zero_that_was_drifting_and_has_no_witness_later_is_doubtful():
    assert "zero_still_drifting" in found(on(IDEAL_FRAME, drift(60, 0, 200), stages=ONE_STAGE).run())[0]


@pytest.mark.parametrize(("frame", "verdict"), [(ORDINARY, "doubtful"), (IDEAL_FRAME, "sound")])
def test_the_results_hold_a_drift_after_the_last_stage_or_say_that_it_went_unchecked(
    tmp_path, frame, verdict
):
    plan = QUICK | {"shear": {"rate_mm_per_min": 3, "failure_limit_mm": 2}, "stages": ONE_STAGE}
    results = run_plan(tmp_path, soil(frame=frame, faults=[drift(12, ramp_s=30)]), plan).results
    assert results.verdict == verdict
    assert ("verdict_zero_unchecked" in results.unchecked_codes) == (verdict == "sound")
    assert "verdict_gain_unchecked" in results.unchecked_codes


def test_a_gain_that_drifts_shows_against_the_frame():
    fault = Fault(kind="changed_scale", target="shear_force", at_s=100, ramp_s=80, amount=1.08)
    stages = [{"normal_stress_kpa": kpa} for kpa in (100, 200)]
    assert "monitor_gain_changed" in found(on(ORDINARY, fault, stages=stages).run())[1]


def test_a_gain_that_was_wrong_from_the_start_shows_against_the_frame_check():
    rig = replace(RIG, frame=FrameProperties(compliance_mm_per_kn=0.3))
    fault = Fault(kind="changed_scale", target="shear_force", amount=1.25)
    stages = [{"normal_stress_kpa": kpa} for kpa in (100, 200)]
    assert "monitor_gain_changed" in found(on(ORDINARY, fault, rig=rig, stages=stages).run())[1]


def test_the_frame_tells_a_step_of_the_load_cell_from_a_specimen_that_breaks():
    frame = ORDINARY.changed(compliance_mm_per_kn=1)
    breaking = {"cohesion_kpa": 60, "stiffness_number": 3000, "failure_ratio": 0.55, "sudden_loss": 0.2}
    step = Fault(kind="shifted_zero", target="shear_force", at_s=190, amount=-60)
    assert on(frame, shear={}, changes=breaking, stages=ONE_STAGE).run().doubts == ""
    assert "did not give" in on(frame, step, shear={}, stages=ONE_STAGE).run().doubts


@pytest.mark.parametrize("frame", [IDEAL_FRAME, ORDINARY])
def test_an_amplifier_that_clips_and_keeps_its_noise(frame):
    clip = Fault(kind="clipped", target="shear_force", amount=260)
    assert "monitor_clipped" in found(on(frame, clip, shear={}, stages=ONE_STAGE).run())[0]


CEMENTED = {"cohesion_kpa": 60, "stiffness_number": 3000, "failure_ratio": 0.55, "sudden_loss": 0.5}
# Its corner is too gentle to show the clipping by itself.
HARDENING = {"strength_loss": 0, "residual_friction_angle_deg": None, "failure_ratio": 0.9}


@pytest.mark.parametrize(
    ("changes", "fraction"),
    [(CEMENTED, 0.94), ({}, 0.95), (HARDENING, 0.97)],
    ids=["until-it-breaks", "until-it-softens", "while-it-dilates"],
)
def test_clipping_that_takes_only_a_little_off_the_peak(changes, fraction):
    peak_n = 3.6 * soil(**changes).soil.peak_kpa(100)
    clip = Fault(kind="clipped", target="shear_force", amount=fraction * peak_n)
    test = on(IDEAL_FRAME, clip, shear={"rate_mm_per_min": 1.5}, changes=changes, stages=ONE_STAGE)
    assert "monitor_clipped" in found(test.run())[0]


def test_a_gain_that_drifts_shows_on_a_stiff_frame_with_a_quiet_gauge():
    frame = ORDINARY.changed(compliance_mm_per_kn=0.08, horizontal_gauge={"noise": 0, "resolution": 0.002})
    fault = Fault(kind="changed_scale", target="shear_force", at_s=90, ramp_s=60, amount=1.3)
    stages = [{"normal_stress_kpa": kpa} for kpa in (100, 200)]
    assert "monitor_gain_changed" in found(on(frame, fault, stages=stages).run())[1]


def test_a_vertical_gauge_that_sticks_at_the_height_that_it_holds():
    test = on(ORDINARY, shear=TO_1_MM | {"boundary": "constant_volume"}, stages=ONE_STAGE).shear_to(0.01)
    stuck_mm = test.read().vertical_mm
    test.tamper = lambda reading: setattr(reading, "vertical_mm", stuck_mm)
    test.controller.step.state.start_vertical_mm = test.poll().samples[-1].vertical_mm
    test.controller.monitor.watches[Channel.VERTICAL].frozen.forget()  # as if it had always been quiet
    assert "monitor_vertical_gauge_still" in found(test.run())[0]


def test_a_reading_at_the_end_of_a_declared_range_is_a_fault():
    cell = replace(RIG.sensors[Channel.SHEAR_FORCE], range=(-200, 200))
    rig = replace(RIG, sensors={**RIG.sensors, Channel.SHEAR_FORCE: cell})
    assert on(ORDINARY, rig=rig, stages=ONE_STAGE).run().status.reason.code == "limit_sensor_range"


def test_a_vertical_gauge_at_the_end_of_its_stroke_never_steers_the_load():
    frame = ORDINARY.changed(vertical_gauge={"range": (-1, 0.1)})
    test = on(frame, shear={"boundary": "constant_volume"}, stages=ONE_STAGE).run()
    assert test.status.reason.code == "step_vertical_gauge_stuck"
    assert (test.frame.truth.max_position_mm, test.frame.truth.max_normal_force_n < 1.15 * 360) == (0, True)


def test_resuming_gives_no_fresh_allowance_for_a_gauge_that_stays_frozen(tmp_path):
    async def resume_unfixed(resume, frame):
        with pytest.raises(RigError, match="has still not moved"):
            for _ in range(12):
                await resume()

    frozen = Fault(kind="frozen_sensor", target="horizontal_gauge", at_s=68)
    plan = QUICK | {"shear": TO_1_MM | {"rate_mm_per_min": 1.5, "then": "return_to_zero"}}
    plan |= {"consolidation": {"until": "time", "minimum_min": 0.3}}
    run = run_on(tmp_path, PLAIN, {}, plan, faults=[frozen], then=resume_unfixed)
    assert run.frame.truth.min_position_mm > -0.5
