from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shearpilot.core.errors import CommandRefusedError, InputError
from shearpilot.core.schema import validate
from shearpilot.core.signals import Channel, DeadWeights
from shearpilot.plan.commands import OperatorCommand
from shearpilot.plan.states import TRANSITIONS, State
from tests.control.harness import Harness, make_plan, rig_without, text


def test_pause_stops_the_motor_holds_the_load_and_continues():
    test = Harness().shear_to(0.5).command("pause")
    position_mm = test.frame.truth.horizontal_mm
    assert test.poll(600).frame.truth.horizontal_mm == position_mm
    assert test.frame.truth.normal_force_n == pytest.approx(180, rel=0.01)
    assert test.command("continue").run().status.state is State.COMPLETED
    assert test.stages[0].achieved_rate_mm_per_min == pytest.approx(1, rel=0.05)


def test_ending_a_stage_goes_on_to_the_next():
    early, last = Harness().shear_to(0.7).command("end_stage").run().stages
    assert (early.stop_reason, early.basis, last.basis) == ("operator", "predicted", "measured")
    assert early.stop_displacement_mm == pytest.approx(0.7, abs=0.04)


@pytest.mark.parametrize(("action", "resumable"), [("abort", False), ("emergency_stop", True)])
def test_abort_is_final_and_an_emergency_stop_can_be_resumed(action, resumable):
    test = Harness().shear_to(0.5).command(action)
    assert not test.frame.moving
    assert (test.status.state.has_ended, test.status.state.is_resumable) == (True, resumable)
    with pytest.raises(CommandRefusedError):
        test.command("continue")


def test_rate_and_target_can_change_in_mid_stage():
    usual_mm = Harness().run().stages[0].stop_displacement_mm
    test = Harness().shear_to(0.2).command("set_rate", rate_mm_per_min=0.5)
    start_mm = test.frame.truth.horizontal_mm
    assert test.poll(30).frame.truth.horizontal_mm - start_mm == pytest.approx(0.25, rel=0.05)
    assert (
        test.command("set_target", target_mobilization=0.4).run().stages[0].stop_displacement_mm
        < 0.85 * usual_mm
    )


@pytest.mark.parametrize(
    ("action", "values"), [("continue", {}), ("confirm", {}), ("set_rate", {"rate_mm_per_min": 500})]
)
def test_a_refused_command_changes_nothing(action, values):
    test = Harness().shear_to(0.2)
    before = test.status
    with pytest.raises(CommandRefusedError):
        test.command(action, **values)
    assert test.status == before


@pytest.mark.parametrize("document", [{"action": "set_rate"}, {"action": "pause", "rate_mm_per_min": 1}])
def test_a_value_goes_with_its_own_action(document):
    with pytest.raises(InputError, match="rate_mm_per_min goes with"):
        validate(OperatorCommand, document, "command")


def test_every_state_is_reachable_and_only_ended_ones_are_final():
    assert {after for moves in TRANSITIONS.values() for after in moves.values()} == set(State) - {State.READY}
    assert set(TRANSITIONS) == {state for state in State if not state.has_ended}


ACTIONS = st.sampled_from(["pause", "continue", "continue", "end_stage", "confirm", "trouble", "abort"])


@settings(max_examples=15)
@given(st.lists(st.tuples(st.integers(1, 40), ACTIONS), max_size=10))
def test_whatever_the_operator_does_the_motor_turns_only_while_running(script):
    test = Harness(make_plan({"rate_mm_per_min": 3}, consolidation={"until": "time", "minimum_min": 0}))
    for polls, action in script:
        for _ in range(polls):
            assert test.poll().controller.state is State.RUNNING or not test.frame.moving
        test.trouble = text("trouble") if action == "trouble" else None
        with suppress(CommandRefusedError):
            test.trouble or test.command(action)
        assert test.controller.state is State.RUNNING or not test.frame.moving


def test_a_stage_that_was_sheared_too_fast_stays_flagged_when_the_rate_is_lowered():
    test = Harness(make_plan({"rate_mm_per_min": 0.2}, specimen={"soil_type": "clean_sand"})).shear_to(0.1)
    test.command("set_rate", rate_mm_per_min=3).poll(10).command("set_rate", rate_mm_per_min=0.2).poll(3)
    assert "3 mm/min is too fast" in str(test.command("end_stage").poll().stages[0].findings[0].reason)


def test_a_doubled_confirmation_cannot_confirm_the_next_load():
    plan = make_plan(consolidation={"until": "time", "minimum_min": 0, "load_steps": 2})
    test = Harness(plan, rig_without(Channel.NORMAL_FORCE, dead_weights=DeadWeights(10, 0)))
    first = test.run(lambda: test.status.prompt).status.prompt_id
    test.command("confirm", prompt_id=first).run(lambda: test.status.prompt)
    with pytest.raises(CommandRefusedError, match=r"prompt 2 is waiting: Hang 1.84 kg"):
        test.command("confirm", prompt_id=first)
    assert test.command("confirm").status.state is State.RUNNING
