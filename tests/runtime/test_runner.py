import asyncio

import pytest

from shearpilot.control.controller import Controller
from shearpilot.core.errors import InputError, RigError
from shearpilot.messages import Message
from shearpilot.plan.commands import OperatorCommand
from shearpilot.plan.outcomes import Event, Sample, StageOutcome
from shearpilot.plan.states import Phase, State
from shearpilot.predict.stage import StageAdvisor
from shearpilot.record.reader import RunReader
from shearpilot.runtime.start import ResumedRun
from shearpilot.simulator.faults import Fault
from tests.control.harness import QUICK
from tests.record.runs import query
from tests.runtime.running import run_plan

PLAN = QUICK | {"shear": {"rate_mm_per_min": 2, "return_rate_mm_per_min": 5}}
IN_SHEAR_S = 50


def once(condition, action):
    """A `watch` that acts on the first sample that meets the condition."""
    done = []

    def watch(runner, frame, update):
        if not done and isinstance(update, Sample) and condition(update):
            done.append(update)
            action(runner, frame)

    return watch


def interrupt_in(phase, stage=1, past_mm=None):
    def is_there(sample):
        return (sample.stage, sample.phase) == (stage, phase) and (
            past_mm is None or sample.displacement_mm > past_mm
        )

    return once(is_there, lambda runner, frame: runner.interrupt(Message("text", text="a test")))


async def resume_later(resume, frame):
    await asyncio.sleep(100)
    await resume()


def test_the_record_holds_the_plan_the_profile_and_all_that_happened(tmp_path):
    def pause_briefly(runner, frame):
        runner.submit(OperatorCommand(action="pause"), Message("text", text="a phone"))
        runner.submit(OperatorCommand(action="continue"), Message("text", text="a phone"))

    run = run_plan(tmp_path, plan=PLAN, watch=once(lambda s: s.time_s > IN_SHEAR_S, pause_briefly))
    with RunReader(tmp_path) as record:
        assert record.state is State.COMPLETED
        assert record.plan.document() == run.runner.plan.document()
        assert record.rig_document["profiles"]["frame"]["name"]
        assert [sample for _, sample in record.readings()] == run.of(Sample)
        assert all(None not in reading.raw for reading, _ in record.readings())
        assert record.events() == run.of(Event)
        assert {estimate.stage for estimate in record.estimates()} == {1, 2}
        sources = {command.name: str(command.source) for command in record.commands()}
    assert sources == dict.fromkeys(
        ["move_to", "stop_drive", "set_normal_force"], "controller"
    ) | dict.fromkeys(["pause", "continue"], "a phone")
    assert [path.name for path in tmp_path.iterdir()] == ["run.sqlite"]


@pytest.mark.parametrize(("owner", "method"), [(Controller, "_advance"), (StageAdvisor, "accept")])
def test_an_exception_stops_the_motor_and_keeps_the_readings(tmp_path, monkeypatch, owner, method):
    def sabotage(runner, frame):
        assert frame.moving
        monkeypatch.setattr(owner, method, lambda *arguments: 1 / 0)

    run = run_plan(tmp_path, plan=PLAN, watch=once(lambda s: s.time_s > IN_SHEAR_S, sabotage))
    assert (run.status.state, run.frame.moving) == (State.FAULTED, False)
    assert "ZeroDivisionError" in str(run.results.reason)
    with RunReader(tmp_path) as record:
        assert record.reading_count() >= len(run.of(Sample))


def test_a_pulled_cable_suspends_the_test_and_it_goes_on_by_itself(tmp_path):
    run = run_plan(tmp_path, plan=PLAN, faults=[Fault(kind="pulled_cable", at_s=IN_SHEAR_S, duration_s=40)])
    assert run.status.state is State.COMPLETED
    assert any("suspended" in str(event.message) for event in run.of(Event))
    after = [s.displacement_mm for s in run.of(Sample) if s.time_s > IN_SHEAR_S and s.displacement_mm]
    before = [s.displacement_mm for s in run.of(Sample) if s.time_s < IN_SHEAR_S]
    assert after[0] - before[-1] < 0.3


def test_a_cable_that_stays_out_is_a_fault_that_says_the_stop_was_not_confirmed(tmp_path):
    run = run_plan(tmp_path, plan=PLAN, faults=[Fault(kind="pulled_cable", at_s=IN_SHEAR_S)])
    assert run.status.state is State.FAULTED
    assert "did not confirm its last stop" in str(run.of(Event)[-1].message)
    assert run.frame.truth.max_position_mm < 1


def test_a_full_disk_stops_the_motor_and_loses_no_reading(tmp_path):
    run = run_plan(
        tmp_path, plan=PLAN, faults=[Fault(kind="full_disk", at_s=IN_SHEAR_S - 10, duration_s=100)]
    )
    assert run.status.state is State.COMPLETED
    assert any("suspended" in str(event.message) and "full" in str(event.message) for event in run.of(Event))
    with RunReader(tmp_path) as record:
        assert record.reading_count() == len(run.of(Sample))


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    return run_plan(tmp_path_factory.mktemp("undisturbed"), plan=PLAN)


def test_neither_a_clock_jump_nor_a_broken_display_changes_a_result(tmp_path, undisturbed):
    watch = once(lambda s: True, lambda runner, frame: runner.listeners.append(lambda update: 1 / 0))
    run = run_plan(
        tmp_path, plan=PLAN, faults=[Fault(kind="clock_jump", at_s=20, amount=-86_400)], watch=watch
    )
    assert (run.status.state, run.of(StageOutcome)) == (State.COMPLETED, undisturbed.of(StageOutcome))
    with RunReader(tmp_path) as record:
        utc_s = [reading.utc_s for reading, _ in record.readings()]
    assert utc_s[-1] < utc_s[0] - 80_000


@pytest.mark.parametrize(
    "where",
    [
        (Phase.PREPARING,),
        (Phase.LOADING, 2),
        (Phase.CONSOLIDATING,),
        (Phase.SHEARING, 1, 1.0),
        (Phase.RETURNING,),
        (Phase.SHEARING, 2, 3.0),
    ],
    ids=str,
)
def test_a_resumed_test_comes_to_the_same_result(tmp_path, undisturbed, where):
    run = run_plan(tmp_path, plan=PLAN, watch=interrupt_in(*where), then=resume_later)
    assert run.status.state is State.COMPLETED
    assert {"gap", "resumed"} <= {event.kind for event in run.of(Event)}
    times_s = [sample.time_s for sample in run.of(Sample)]
    assert times_s == sorted(set(times_s))
    for stage, usual in zip(run.results.stages, undisturbed.results.stages, strict=True):
        assert stage.peak_shear_stress_kpa == pytest.approx(usual.peak_shear_stress_kpa, rel=0.03)
        assert stage.stop_displacement_mm == pytest.approx(usual.stop_displacement_mm, rel=0.15)


@pytest.mark.parametrize(
    ("meddle", "finding"),
    [
        (lambda frame: frame.move_to(2.0, 10), r"has moved \+"),
        (lambda frame: frame.move_to(0.2, 10), "has moved -"),
        (lambda frame: frame.set_normal_force(60), "lost its normal load"),
    ],
)
def test_resume_refuses_a_rig_that_has_moved_or_lost_its_load(tmp_path, meddle, finding):
    async def then(resume, frame):
        meddle(frame)
        await asyncio.sleep(100)
        frame.advance_to(frame.time_s + 100)
        before = (frame.truth.drive_position_mm, frame.truth.normal_force_n)
        with pytest.raises(RigError, match=finding):
            await resume()
        assert (frame.truth.drive_position_mm, frame.truth.normal_force_n) == pytest.approx(before)

    run_plan(tmp_path, plan=PLAN, watch=interrupt_in(Phase.SHEARING, 1, 1.0), then=then)
    with RunReader(tmp_path) as record:
        assert record.state is State.INTERRUPTED


def test_a_finished_test_is_not_resumed_or_overwritten(undisturbed):
    folder = undisturbed.runner.folder
    stored = (folder / "run.sqlite").read_bytes()
    with pytest.raises(InputError, match="nothing to resume"):
        ResumedRun(folder)
    with pytest.raises(InputError, match="already"):
        run_plan(folder, plan=PLAN)
    assert (folder / "run.sqlite").read_bytes() == stored
    assert query(folder, "PRAGMA integrity_check") == [("ok",)]


def test_the_area_correction_counts_the_offset_that_earlier_stages_left(tmp_path):
    plan = PLAN | {"shear": PLAN["shear"] | {"then": "hold"}, "corrections": {"area": True}}
    last = run_plan(tmp_path, plan=plan).results.stages[-1]
    assert last.peak_shear_stress_kpa / last.normal_stress_at_peak_kpa == pytest.approx(
        0.9, rel=0.01
    )  # tan 42°
