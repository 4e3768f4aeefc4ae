"""Runs as each release wrote them. Never write these files again: users hold others like them."""

import json
import sqlite3
from contextlib import closing

import pytest

from shearpilot.core.errors import RecordError
from shearpilot.exporters.formats import export_run
from shearpilot.plan.outcomes import RateStep, Sample
from shearpilot.plan.states import Phase, State
from shearpilot.record.reader import RunReader
from shearpilot.record.writer import RunWriter
from shearpilot.results.load import load_results
from shearpilot.results.report_data import open_report_data
from tests.control.harness import QUICK
from tests.devices.rigs import PLAIN
from tests.record.make_examples import FORMAT_4_PLAN, flooding_and
from tests.record.runs import add_readings, copied, pair
from tests.runtime.running import run_plan
from tests.runtime.test_auxiliary_sensors import AUXILIARY, SHORT
from tests.runtime.test_fitted_frames import Operator, run_on
from tests.runtime.test_runner import PLAN, interrupt_in


@pytest.fixture
def folder(tmp_path):
    return copied("format-1", tmp_path)


def test_format_1_gives_the_numbers_that_it_was_stored_with(folder):
    results = load_results(folder)
    assert [stage.peak_shear_stress_kpa for stage in results.stages] == pytest.approx(
        [45.6012525, 81.5437887, 150.0415076], abs=1e-6
    )
    assert results.residual_envelope.friction_angle_deg == pytest.approx(26.565, abs=0.001)
    assert json.loads(b"".join(export_run(folder, "json")))["format_version"] == 1


def test_every_part_of_format_1_reads_and_it_can_be_carried_on(folder):
    writer = RunWriter.reopen(folder, durable=False)
    add_readings(writer, [10_000], stage=3, step=10, phase="returning")
    writer.close()
    with RunReader(folder) as reader:
        assert [stage.normal_stress_kpa for stage in reader.plan.stages] == [50, 100, 200]
        assert [len(curve) for curve in reader.curves_by_stage().values()] == [71, 71, 251]
        parts = (list(reader.readings()), reader.outcomes(), reader.events(), reader.commands())
        assert list(map(len, parts)) == [904, 9, 1, 1]


def test_a_run_of_format_1_that_was_left_in_mid_shear_resumes(tmp_path):
    async def resume_the_stored_run(resume, frame):
        copied("format-1-unfinished", tmp_path)
        await resume()

    # The first run only brings the simulator to where the stored one left it.
    run = run_plan(
        tmp_path, plan=PLAN, watch=interrupt_in(Phase.SHEARING, 1, 0.5), then=resume_the_stored_run
    )
    assert (run.results.state, run.results.verdict) == ("completed", "sound")
    assert [stage.peak_shear_stress_kpa for stage in run.results.stages] == pytest.approx([45, 90], rel=0.03)


def test_format_2_keeps_its_verdict_its_doubted_readings_and_its_new_zero(tmp_path):
    results = load_results(copied("format-2", tmp_path))
    assert [stage.peak_shear_stress_kpa for stage in results.stages] == pytest.approx(
        [46.4396552, 89.6666667]
    )
    assert (results.verdict, "new zero" in str(results.verdict_reasons[0])) == ("doubtful", True)
    with RunReader(tmp_path) as reader:
        assert sum(bool(sample.doubted) for _, sample in reader.readings()) == 17
        assert reader.checkpoint()["integrity"]["zero_shifts"] == {"shear_force_n": pytest.approx(102)}


def test_what_a_full_disk_refuses_to_a_record_of_format_2_is_rescued_and_merged(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path))
    with RunReader(copied("format-2", tmp_path)) as reader:
        before = list(reader.readings())
    writer = RunWriter.reopen(tmp_path, durable=False)
    writer.limit_size(True)
    add_readings(writer, range(1000))
    with pytest.raises(RecordError, match="is safe in"):
        writer.close()
    with RunReader(tmp_path) as reader:
        assert list(reader.readings()) == before + [pair(float(second)) for second in range(1000)]
    assert not list(tmp_path.rglob("shearpilot-rescue-*"))


def test_format_3_keeps_its_auxiliary_sensors_its_relay_switched_motor_and_its_changed_plan(tmp_path):
    results = load_results(copied("format-3", tmp_path))
    assert (results.verdict, results.stages[0].peak_shear_stress_kpa) == ("sound", 90.08333333333333)
    with RunReader(tmp_path) as reader:
        assert (reader.format_version, len(list(reader.readings()))) == (3, 243)
        assert reader.rig_document["rig"]["plain_motor"]
        assert reader.plan.shear.failure_limit_mm == 2.5
        assert {stage.max_normal_stress_ratio for stage in reader.plan.full_stages} == {1000}  # as it ran
        _, sample = reader.last_reading()
        assert (sample.time_s, sample.shear_stress_kpa) == (121.01604166666667, 89.95833333333333)
        assert sample.further["cap_tilt"] == 0.14180705429487878
    assert (
        json.loads(b"".join(export_run(tmp_path, "json")))["readings"][-1]["sensor_pore_pressure_kpa"]
        == 20.650000000000006
    )
    with closing(sqlite3.connect(tmp_path / "run.sqlite")) as db:
        last = "SELECT phase, displacement_mm, further_5 FROM readings ORDER BY id DESC"
        assert db.execute(last).fetchone() == ("shearing", 2.512, 20.650000000000006)


def test_a_run_of_format_3_that_was_left_in_mid_shear_resumes(tmp_path):
    async def resume_the_stored_run(resume, frame):
        copied("format-3-unfinished", tmp_path / "run")
        assert await resume() is State.COMPLETED

    operator = Operator(interrupt_in(Phase.SHEARING, 1, 0.5))
    run = run_on(tmp_path, PLAIN, AUXILIARY, SHORT, operator=operator, then=resume_the_stored_run)
    true_peak_kpa = run.frame.truth.max_shear_force_n / 3.6
    assert run.results.stages[0].peak_shear_stress_kpa == pytest.approx(true_peak_kpa, rel=0.01)
    with RunReader(tmp_path / "run") as reader:
        pressures_kpa = [sample.further["pore-pressure"] for _, sample in reader.readings()]
    assert (pressures_kpa[82], pressures_kpa[-1]) == (20.400000000000006, pytest.approx(20.6, abs=0.2))


def test_a_run_of_format_3_resumes_with_the_steps_that_it_began_with(tmp_path):
    """Its plan says `submerged` and has a [residual], which now bring more steps."""

    async def resume_the_stored_run(resume, frame):
        copied("format-3-residual-unfinished", tmp_path)
        assert await resume() is State.COMPLETED

    plan = QUICK | {"shear": {"rate_mm_per_min": 3}, "stages": [{"normal_stress_kpa": 100}]}
    run = run_plan(
        tmp_path, plan=plan, watch=interrupt_in(Phase.SHEARING, 1, 0.5), then=resume_the_stored_run
    )
    assert not {Phase.FLOODING, Phase.REVERSING} & {sample.phase for sample in run.of(Sample)}
    assert [(residual.step, residual.normal_stress_kpa) for residual in run.results.residuals] == [
        (3, 100),
        (6, 50),
    ]
    assert run.results.stages[0].peak_shear_stress_kpa == pytest.approx(90, rel=0.01)


def test_the_results_of_an_earlier_release_gain_where_each_stage_began(tmp_path):
    with open_report_data(copied("format-2", tmp_path)) as data:
        second = data.results.stages[1]
    assert (second.start_offset_mm, second.start_shear_stress_kpa) == pytest.approx((0, -42.17), abs=0.01)


def test_format_4_keeps_its_flooding_its_rate_steps_and_its_shear_plane(tmp_path):
    results = load_results(copied("format-4", tmp_path))
    assert [load.flooded for load in results.consolidation] == [False, True]
    assert [step.rate_mm_per_min for step in results.stages[0].rate_steps] == [0.8, 1.6, 3.2, 6.4, 7.5]
    assert (results.shear_planes[0].reversals, results.residuals[0].traverses) == (2, 2)


def test_a_run_of_format_4_resumes_at_the_rate_that_it_had_reached(tmp_path):
    async def resume_the_stored_run(resume, frame):
        copied("format-4-unfinished", tmp_path)
        assert await resume() is State.COMPLETED

    watch = flooding_and(interrupt_in(Phase.SHEARING, 1, 0.6))
    (stage,) = run_plan(tmp_path, plan=FORMAT_4_PLAN, watch=watch, then=resume_the_stored_run).results.stages
    assert [step.rate_mm_per_min for step in stage.rate_steps[:3]] == [0.8, 1.6, 3.2]
    assert stage.rate_steps[1].from_mm < 0.6 < stage.rate_steps[2].from_mm


@pytest.mark.parametrize("minimum_min", [0.1, 1], ids=["would-rise", "would-fall"])
def test_a_stage_of_format_3_keeps_its_automatic_rate(tmp_path, minimum_min):
    async def resume_the_stored_run(resume, frame):
        with closing(sqlite3.connect(copied("format-3-residual-unfinished", tmp_path) / "run.sqlite")) as db:
            plan = json.loads(db.execute("SELECT json FROM documents WHERE name = 'plan'").fetchone()[0])
            plan["stages"][0] |= {"rate_mm_per_min": "auto", "minimum_time_to_failure_min": minimum_min}
            with db:
                changed = json.dumps(plan | {"residual": None})
                db.execute("UPDATE documents SET json = ? WHERE name = 'plan'", (changed,))
        assert await resume() is State.COMPLETED

    plan = QUICK | {"shear": {"rate_mm_per_min": 3}, "stages": [{"normal_stress_kpa": 100}]}
    run = run_plan(
        tmp_path, plan=plan, watch=interrupt_in(Phase.SHEARING, 1, 0.5), then=resume_the_stored_run
    )
    (stage,) = run.results.stages
    assert (stage.rate_steps, stage.achieved_rate_mm_per_min) == (
        (RateStep(0, 3),),
        pytest.approx(3, rel=0.05),
    )
