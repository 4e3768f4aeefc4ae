"""Runs as each release wrote them. Never write these files again: users hold others like them."""

import json
import shutil
from pathlib import Path

import pytest

from shearpilot.control.states import Phase
from shearpilot.exporters.formats import export_run
from shearpilot.record.reader import RunReader
from shearpilot.record.writer import RunWriter
from shearpilot.results.load import load_results
from tests.record.runs import add_readings
from tests.runner.running import run_plan
from tests.runner.test_runner import PLAN, interrupt_in


def copied(name, folder):
    shutil.copy(Path(__file__).with_name(f"{name}.sqlite"), folder / "run.sqlite")
    return folder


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
    assert [stage.peak_shear_stress_kpa for stage in run.results.stages] == pytest.approx(
        [46.5, 90], rel=0.03
    )


def test_format_2_keeps_its_verdict_its_doubted_readings_and_its_new_zero(tmp_path):
    results = load_results(copied("format-2", tmp_path))
    assert [stage.peak_shear_stress_kpa for stage in results.stages] == pytest.approx(
        [46.4396552, 89.6666667]
    )
    assert (results.verdict, "new zero" in results.verdict_reasons[0]) == ("doubtful", True)
    with RunReader(tmp_path) as reader:
        assert sum(bool(sample.doubted) for _, sample in reader.readings()) == 17
        assert reader.checkpoint()["integrity"]["zero_shifts"] == {"shear_force_n": pytest.approx(102)}
