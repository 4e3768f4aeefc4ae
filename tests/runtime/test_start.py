"""A fault, through the real drivers: the fault, the error on resuming, and the operator's answer."""

import asyncio
import re

import pytest

from shearpilot.core.errors import InputError, RigError
from shearpilot.core.signals import Channel
from shearpilot.devices.setup import RigSetup
from shearpilot.plan.commands import ResumeOptions
from shearpilot.plan.outcomes import Event
from shearpilot.plan.states import Phase, State
from shearpilot.record.reader import RunReader
from shearpilot.simulator.faults import Fault
from shearpilot.simulator.played_rig import builtin_rig
from tests.runtime.running import run_plan
from tests.runtime.test_runner import IN_SHEAR_S, PLAN, interrupt_in


def rig_without(*roles):
    document = builtin_rig().document()
    for role in roles:
        del document["rig"][role]
    return RigSetup.from_document(document)


def refused_then(message, **answer):
    async def then(resume, frame):
        await asyncio.sleep(100)
        with pytest.raises(RigError, match=message):
            await resume()
        if answer:
            await resume(ResumeOptions(**answer))

    return then


async def after_a_while(resume, frame):
    await asyncio.sleep(100)
    await resume()


@pytest.fixture(scope="module")
def true_peaks(tmp_path_factory):
    stages = run_plan(tmp_path_factory.mktemp("undisturbed"), plan=PLAN).results.stages
    return pytest.approx([stage.peak_shear_stress_kpa for stage in stages], rel=0.03)


def peaks(run):
    return [stage.peak_shear_stress_kpa for stage in run.results.stages]


@pytest.mark.parametrize(
    ("sensor", "amount", "verdict"),
    [
        ("horizontal_gauge", 3, "sound"),
        ("vertical_gauge", None, "sound"),
        ("shear_drive", 2, "sound"),
        ("shear_force", None, "doubtful"),
        ("normal_force", 30, "doubtful"),
    ],
)
def test_a_shifted_sensor_is_given_a_new_zero_which_is_recorded(
    tmp_path, true_peaks, sensor, amount, verdict
):
    knock = Fault(kind="shifted_zero", target=sensor, at_s=IN_SHEAR_S, amount=amount)
    run = run_plan(
        tmp_path, plan=PLAN, faults=[knock], then=refused_then(f"--new-zero {sensor}", new_zero=[sensor])
    )
    assert (run.status.state, run.results.verdict) == (State.COMPLETED, verdict)
    assert run.frame.truth.min_position_mm > -0.05
    assert verdict != "sound" or peaks(run) == true_peaks
    assert any(re.search("zero|count", str(each.reason)) for each in run.results.stages[0].findings)
    with RunReader(tmp_path) as record:
        assert [event.kind for event in record.events()].count("new_zero") == 1
        assert any(sample.doubted for _, sample in record.readings())


def test_a_new_zero_outlives_the_next_interruption(tmp_path, true_peaks):
    async def then(resume, frame):
        await resume(ResumeOptions(new_zero=["horizontal_gauge"]))
        await after_a_while(resume, frame)

    knock = Fault(kind="shifted_zero", target="horizontal_gauge", at_s=IN_SHEAR_S, amount=3)
    run = run_plan(tmp_path, plan=PLAN, faults=[knock], watch=interrupt_in(Phase.CONSOLIDATING, 2), then=then)
    assert (run.results.verdict, peaks(run)) == ("sound", true_peaks)


def test_a_gauge_that_has_been_put_right_needs_no_new_zero(tmp_path, true_peaks):
    inches = Fault(
        kind="changed_scale", target="horizontal_gauge", at_s=IN_SHEAR_S, duration_s=60, amount=0.04
    )
    run = run_plan(tmp_path, plan=PLAN, faults=[inches], then=after_a_while)
    assert "resumed" in {event.kind for event in run.of(Event)}
    assert (run.results.verdict, peaks(run)) == ("sound", true_peaks)


def test_a_change_that_the_operator_trusts_leaves_every_later_stage_doubtful(tmp_path):
    collapse = Fault(kind="shifted_zero", target="vertical_gauge", at_s=IN_SHEAR_S, amount=0.6)
    run = run_plan(
        tmp_path, plan=PLAN, faults=[collapse], then=refused_then("height", trust=["vertical_gauge"])
    )
    assert [stage.verdict for stage in run.results.stages] == ["doubtful", "doubtful"]


@pytest.mark.parametrize(
    ("sensor", "message"),
    [
        ("shear_force", "shear force jumped"),
        ("horizontal_gauge", "box has moved"),
        ("vertical_gauge", "height"),
    ],
)
def test_a_sensor_that_restarted_while_nobody_read_it_is_refused(tmp_path, sensor, message):
    restart = Fault(kind="restart", target=sensor, at_s=100)
    watch = interrupt_in(Phase.SHEARING, 1, 0.8)
    run = run_plan(tmp_path, plan=PLAN, faults=[restart], watch=watch, then=refused_then(message))
    assert run.status.state is State.INTERRUPTED


def test_a_drive_that_lost_its_count_keeps_its_travel_limits_if_the_gauge_vouches_for_it(
    tmp_path, true_peaks
):
    restart = Fault(kind="restart", target="shear_drive", at_s=IN_SHEAR_S)
    run = run_plan(tmp_path, plan=PLAN, faults=[restart], then=after_a_while)
    assert (run.results.verdict, peaks(run)) == ("sound", true_peaks)
    with RunReader(tmp_path) as record:
        lost_mm = run.frame.truth.drive_position_mm - run.frame.measure(Channel.DRIVE_POSITION)
        assert record.checkpoint()["datum"]["drive_shift_mm"] == pytest.approx(-lost_mm, abs=0.01)


def test_with_no_gauge_only_the_operator_can_vouch_for_the_drive(tmp_path):
    restart = Fault(kind="restart", target="shear_drive", at_s=IN_SHEAR_S)
    then = refused_then("drive has moved", new_zero=["shear_drive"])
    run = run_plan(tmp_path, plan=PLAN, setup=rig_without("horizontal_gauge"), faults=[restart], then=then)
    assert (run.status.state, run.results.verdict) == (State.COMPLETED, "doubtful")
    assert run.frame.truth.min_position_mm > -0.1


def test_an_output_that_restarts_is_noticed_with_no_load_cell_and_flags_its_stage(tmp_path):
    async def then(resume, frame):
        await refused_then("set to 0 N instead of 180 N")(resume, frame)

    restart = Fault(kind="restart", target="normal_load", at_s=IN_SHEAR_S)
    run = run_plan(tmp_path, plan=PLAN, setup=rig_without("normal_force"), faults=[restart], then=then)
    assert "set point is 0 N, not the 180 N that was sent" in str(run.status.reason)
    with RunReader(tmp_path) as record:
        assert [finding["verdict"] for finding in record.checkpoint()["integrity"]["findings"]] == ["invalid"]


def test_an_overloaded_specimen_and_a_sensor_that_is_not_there_are_refused(tmp_path):
    async def then(resume, frame):
        with pytest.raises(InputError, match="has no vertical_gauge"):
            await resume(ResumeOptions(new_zero=["vertical_gauge"]))
        frame.hang(3000)
        await refused_then("load is 3000 N")(resume, frame)

    watch = interrupt_in(Phase.SHEARING, 1, 1.0)
    run_plan(tmp_path, plan=PLAN, setup=rig_without("vertical_gauge"), watch=watch, then=then)


def test_resuming_at_the_force_limit_does_not_push_past_it(tmp_path):
    async def then(resume, frame):
        for _ in range(3):
            await after_a_while(resume, frame)

    run = run_plan(tmp_path, plan=PLAN | {"limits": {"max_shear_force_n": 100}}, then=then)
    assert run.frame.truth.max_shear_force_n <= 100
