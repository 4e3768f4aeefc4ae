"""Whole tests on frames that a lab has fitted out itself."""

import asyncio
import re
from contextlib import suppress
from dataclasses import replace

import pytest

from shearpilot.control.preflight import check_plan
from shearpilot.core.errors import CommandRefusedError, InputError, RigError
from shearpilot.core.schema import validate
from shearpilot.core.signals import STANDARD_GRAVITY
from shearpilot.exporters.formats import export_run
from shearpilot.messages import Message
from shearpilot.plan.commands import OperatorCommand, ResumeOptions
from shearpilot.plan.model import Plan
from shearpilot.plan.outcomes import Event, Sample
from shearpilot.plan.states import Phase, State
from shearpilot.results.verdicts import RUN_BY_HAND
from shearpilot.simulator.faults import Fault
from tests.devices.rigs import GRBL, MANUAL, PLAIN, RATE_OUTPUT, TEXT_DRIVE, TIC, make_setup, sand
from tests.runtime.running import run_plan

PLAN = {
    "box": {"size_mm": 60},
    "consolidation": {"until": "time", "minimum_min": 0.3},
    "shear": {"rate_mm_per_min": 1.5, "failure_limit_mm": 4},
    "stages": [{"normal_stress_kpa": kpa} for kpa in (50, 100, 200)],
}
ONE_STAGE = PLAN | {"stages": [{"normal_stress_kpa": 100}]}
AT_THE_PLANS_RATE = {"simulator__motor_rate_mm_per_min": 1.5, "dead_weights__hanger_load_kg": 0}


class Operator:
    """Hangs the weights. Runs and stops the motor when told, after a while, and confirms neither."""

    def __init__(self, then=None, slow_s=3.0):
        self.then, self.slow_s = then, slow_s

    def __call__(self, runner, frame, update):
        if isinstance(update, Sample) and self.then:
            self.then(runner, frame, update)
        if not isinstance(update, Event):
            return
        later = asyncio.get_running_loop().call_later
        if run := re.match(r"Run the motor (\w+) at ([\d.]+)", str(update.message)):
            later(self.slow_s, self._run, frame, float(run[2]) * (1 if run[1] == "forwards" else -1))
        elif "Stop the motor now" in str(update.message):
            later(self.slow_s, self._run, frame, 0)
        elif update.kind == "prompt":
            mass_kg = float(re.search(r"([\d.]+) kg", str(update.message))[1])
            frame.hang(10 * mass_kg * STANDARD_GRAVITY)
            with suppress(CommandRefusedError):
                runner.submit(OperatorCommand(action="confirm"), Message("text", text="the operator"))

    def _run(self, frame, rate):
        frame.panel.timeline.catch_up()
        frame.run(rate)


def run_on(folder, text, changes, plan=PLAN, *, operator=None, backlash_mm=0.0, **options):
    setup = make_setup(folder, text, **AT_THE_PLANS_RATE | changes)
    scenario = replace(sand(), plan={}, area_mm2=3600, backlash_mm=backlash_mm)
    return run_plan(folder / "run", scenario, plan, setup=setup, watch=operator or Operator(), **options)


def once_at(mm, act):
    """In the first stage."""
    done = []

    def then(runner, frame, sample):
        if not done and sample.phase is Phase.SHEARING and frame.truth.horizontal_mm > mm:
            done.append(act(frame))

    return Operator(then)


def said(run):
    return " | ".join(str(event.message) for event in run.of(Event))


@pytest.mark.parametrize(
    ("text", "changes", "backlash_mm"),
    [
        (GRBL, {}, 0),
        (GRBL, TIC, 0),
        (GRBL, TEXT_DRIVE, 0),
        (PLAIN, {"simulator__motor_rate_mm_per_min": 1.45}, 0.3),
        (PLAIN, RATE_OUTPUT, 0),
        (PLAIN, MANUAL, 0.3),
    ],
    ids=["grbl", "tic", "text", "plain", "rate-output", "manual"],
)
def test_a_multistage_test(tmp_path, text, changes, backlash_mm):
    run = run_on(tmp_path, text, changes, backlash_mm=backlash_mm)
    results, soil = run.results, sand().soil
    assert (results.state, results.verdict_reasons) == (State.COMPLETED, ()), said(run)
    assert [stage.basis for stage in results.stages] == ["predicted", "predicted", "measured"]
    assert results.envelope.friction_angle_deg == pytest.approx(soil.friction_angle_deg, abs=1.5)
    assert [stage.achieved_rate_mm_per_min for stage in results.stages] == pytest.approx([1.5] * 3, rel=0.4)
    assert run.run_on_mm == 0
    assert all(abs(s.start_shear_stress_kpa) < 0.02 * s.normal_stress_kpa for s in results.stages)
    assert abs(run.frame.truth.shear_force_n) < 0.03 * run.frame.truth.normal_force_n  # after creep
    assert (RUN_BY_HAND in results.unchecked) == (changes is MANUAL)
    assert "suspended" not in said(run)


def test_a_stage_that_is_stopped_by_hand_lasts_until_the_box_is_still(tmp_path):
    plan = ONE_STAGE | {"shear": PLAN["shear"] | {"end": "displacement", "end_displacement_mm": 1}}
    run = run_on(tmp_path, PLAIN, MANUAL, plan, operator=Operator(slow_s=20))
    (stage,) = run.results.stages
    assert stage.stop_displacement_mm == pytest.approx(run.frame.truth.max_position_mm, abs=0.01)
    assert stage.stop_displacement_mm == pytest.approx(1.5, abs=0.03)
    assert stage.achieved_rate_mm_per_min == pytest.approx(1.5, rel=0.03)
    assert said(run).index("be ready to stop the motor, at about 1.00 mm") < said(run).index("Stop the motor")


def test_the_rate_that_an_operator_really_used_is_the_one_that_is_exported(tmp_path):
    operator = Operator()
    operator._run = lambda frame, rate: Operator._run(operator, frame, rate / 2)
    run = run_on(
        tmp_path,
        PLAIN,
        MANUAL,
        ONE_STAGE | {"shear": {"rate_mm_per_min": 2, "failure_limit_mm": 2}},
        operator=operator,
    )
    assert b'"100","1.0"' in b"".join(export_run(run.runner.folder, "ags4"))


def test_a_fault_tells_the_operator_to_stop_the_motor(tmp_path):
    run = run_on(tmp_path, PLAIN, MANUAL, ONE_STAGE | {"limits": {"max_shear_force_n": 150}})
    assert run.status.state is State.FAULTED
    assert re.search("at the limit of 150 N. Stop the motor now", str(run.status.reason))


def test_a_knocked_gauge_stops_a_test_that_is_run_by_hand(tmp_path):
    knock = Fault(kind="shifted_zero", target="horizontal_gauge", at_s=70, amount=0.3)
    run = run_on(tmp_path, PLAIN, MANUAL, ONE_STAGE, faults=[knock])
    assert run.status.state is State.FAULTED
    assert "horizontal gauge jumped" in str(run.status.reason)


@pytest.mark.parametrize("changes", [{}, MANUAL], ids=["relay", "by-hand"])
def test_a_box_that_moves_while_its_motor_should_be_off_is_a_fault(tmp_path, changes):
    def creep(runner, frame, sample):
        if sample.phase is Phase.CONSOLIDATING:
            frame.run(1.0)

    run = run_on(tmp_path, PLAIN, changes, ONE_STAGE, operator=Operator(creep))
    assert "while its motor should be off" in str(run.status.reason)


@pytest.mark.parametrize("rate", [0.3, 2])
def test_a_contactor_that_sticks_at_the_last_stop_is_a_fault(tmp_path, rate):
    def weld(runner, frame, sample):
        if sample.phase is Phase.SHEARING and frame.truth.horizontal_mm > 0.2:
            frame.stop, frame.run = lambda: None, lambda rate: None

    plan = ONE_STAGE | {"shear": {"rate_mm_per_min": rate, "failure_limit_mm": 0.5}, "finish": "hold"}
    run = run_on(tmp_path, PLAIN, {"simulator__motor_rate_mm_per_min": rate}, plan, operator=Operator(weld))
    assert run.status.state is State.FAULTED
    assert "while its motor should be off" in str(run.status.reason)


def test_a_slow_operator_does_not_make_the_prediction_overdue(tmp_path):
    run = run_on(tmp_path, PLAIN, MANUAL, operator=Operator(slow_s=6))
    assert run.status.state is State.COMPLETED
    assert "overdue" not in said(run)


@pytest.mark.parametrize(
    ("changes", "run_on_mm", "must_trust"), [({}, 0.25, False), (MANUAL, 0.06, False), (MANUAL, 0.4, True)]
)
def test_a_motor_that_ran_on_after_the_last_reading_can_be_resumed(tmp_path, changes, run_on_mm, must_trust):
    async def run_on_and_resume(resume, frame):
        await asyncio.sleep(5)
        frame.panel.timeline.catch_up()
        frame.run(1.5)
        await asyncio.sleep(60 * run_on_mm / 1.5)
        frame.panel.timeline.catch_up()
        frame.run(0)
        if must_trust:
            with pytest.raises(RigError, match=r"box has moved .*--trust shear_drive"):
                await resume()
        assert await resume(ResumeOptions(trust=("shear_drive",) * must_trust)) is State.COMPLETED

    def interrupt(runner, frame, sample):
        if frame.truth.horizontal_mm > 0.5 and not interrupted:
            interrupted.append(runner.interrupt(Message("text", text="Ctrl+C")))

    interrupted = []
    run = run_on(
        tmp_path, PLAIN, changes, ONE_STAGE, operator=Operator(interrupt, 0.1), then=run_on_and_resume
    )
    assert "the test was resumed with it there" in " ".join(map(str, run.results.verdict_reasons))


@pytest.mark.parametrize("amount_mm", [-0.18, 0.18])
def test_a_knocked_gauge_does_not_pass_for_a_motor_that_ran_on(tmp_path, amount_mm):
    async def try_to_resume(resume, frame):
        with suppress(RigError):
            await resume()

    knock = Fault(kind="shifted_zero", target="horizontal_gauge", at_s=50, amount=amount_mm)
    run = run_on(tmp_path, PLAIN, {}, ONE_STAGE, faults=[knock], then=try_to_resume)
    assert run.results.verdict != "sound"


@pytest.mark.parametrize(("rate", "verdict"), [(1.2, "doubtful"), (0.5, "invalid"), (3.0, "invalid")])
def test_a_motor_that_is_set_to_another_rate_gives_no_sound_result(tmp_path, rate, verdict):
    run = run_on(tmp_path, PLAIN, {"simulator__motor_rate_mm_per_min": rate}, ONE_STAGE)
    assert run.results.verdict == verdict, said(run)
    assert "horizontal gauge" in said(run)


@pytest.mark.parametrize("switch", ["emergency_stop", "forward_limit"])
def test_a_switch_stops_the_test_which_can_then_be_resumed(tmp_path, switch):
    async def release(resume, frame):
        assert frame.truth.horizontal_mm == pytest.approx(0.5, abs=0.04)
        frame.panel.pressed.clear()
        assert await resume() is State.COMPLETED

    press = once_at(0.5, lambda frame: frame.panel.pressed.add(f"switches.{switch}"))
    run = run_on(tmp_path, PLAIN, {}, ONE_STAGE, operator=press, then=release)
    assert f"{switch.replace('_', ' ')}{'' if 'stop' in switch else ' switch'} is pressed" in said(run)
    assert run.results.verdict == "sound"


@pytest.mark.parametrize("changes", [{}, TIC, TEXT_DRIVE], ids=["grbl", "tic", "text"])
def test_a_board_that_restarts_ends_the_test_and_the_gauge_lets_it_resume(tmp_path, changes):
    async def resume_it(resume, frame):
        stood_mm = frame.truth.horizontal_mm
        assert 0.3 < stood_mm < 2
        assert await resume() is State.COMPLETED
        assert frame.truth.min_position_mm == 0

    restart = Fault(kind="restart", target="shear_drive", at_s=60)
    run = run_on(tmp_path, GRBL, changes, ONE_STAGE, faults=[restart], then=resume_it)
    assert "its controller has restarted" in said(run)
    assert run.results.stages[0].stop_displacement_mm == pytest.approx(
        run.frame.truth.max_position_mm, abs=0.02
    )


@pytest.mark.parametrize(
    ("changes", "plan", "message"),
    [
        (
            {},
            {"shear": {"rate_mm_per_min": "auto"}, "specimen": {"soil_type": "clean_sand"}},
            "cannot change its rate",
        ),
        ({}, {"shear": {"rate_mm_per_min": 1, "return_rate_mm_per_min": 2}}, "shear.return_rate.* one rate"),
        ({"plain_motor__reverse": None}, {}, "only goes forwards"),
        ({"plain_motor__watchdog_s": 20}, {}, "allows 0.75 mm/min"),
        (RATE_OUTPUT | {"plain_motor__rate__least_mm_per_min": 2}, {}, "needs 2 mm/min or more"),
        (
            RATE_OUTPUT,
            {"stages": [{"normal_stress_kpa": 99, "cycles": {"count": 2, "amplitude_mm": 1}}]},
            "cycles",
        ),
        (
            MANUAL,
            {"shear": {"rate_mm_per_min": 1, "control": "stress", "stress_rate_kpa_per_min": 5}},
            "stress",
        ),
    ],
)
def test_a_plan_that_the_motor_cannot_follow_is_refused(tmp_path, changes, plan, message):
    rig = make_setup(tmp_path, PLAIN, **changes).capabilities()
    with pytest.raises(InputError, match=message):
        check_plan(validate(Plan, PLAN | plan, "plan"), rig)


def test_a_motor_that_only_goes_forwards_can_hold_between_stages(tmp_path):
    plan = PLAN | {"shear": PLAN["shear"] | {"then": "hold"}}
    rig = make_setup(tmp_path, PLAIN, plain_motor__reverse=None).capabilities()
    check_plan(validate(Plan, plan | {"finish": "hold", "wait_after_stage": "doubtful"}, "plan"), rig)
    with pytest.raises(InputError, match=r'cannot take the shear load off.*finish to "hold"'):
        check_plan(validate(Plan, plan, "plan"), rig)
