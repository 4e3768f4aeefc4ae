"""A run as the first release wrote it. Never write this file again: users hold others like it."""

import shutil
from pathlib import Path

import pytest

from shearpilot.record.reader import RunReader
from shearpilot.record.writer import RunWriter
from shearpilot.results.load import load_results
from tests.record.runs import add_readings


@pytest.fixture
def folder(tmp_path):
    shutil.copy(Path(__file__).with_name("format-1.sqlite"), tmp_path / "run.sqlite")
    return tmp_path


def test_it_gives_the_numbers_that_it_was_stored_with(folder):
    results = load_results(folder)
    assert [stage.peak_shear_stress_kpa for stage in results.stages] == pytest.approx(
        [45.6012525, 81.5437887, 150.0415076], abs=1e-6
    )
    assert results.residual_envelope.friction_angle_deg == pytest.approx(26.565, abs=0.001)


def test_every_part_of_it_reads_and_it_can_be_carried_on(folder):
    writer = RunWriter.reopen(folder, durable=False)
    add_readings(writer, [10_000], stage=3, step=10, phase="returning")
    writer.close()
    with RunReader(folder) as reader:
        assert [stage.normal_stress_kpa for stage in reader.plan.stages] == [50, 100, 200]
        assert [len(curve) for curve in reader.curves_by_stage().values()] == [71, 71, 251]
        parts = (list(reader.readings()), reader.outcomes(), reader.events(), reader.commands())
        assert list(map(len, parts)) == [904, 9, 1, 1]
