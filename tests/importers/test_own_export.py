import pytest

from shearpilot.exporters.formats import export_run
from shearpilot.importers.imported_test import import_exported_run, import_test
from shearpilot.importers.options import NO_OPTIONS, ReadOptions
from shearpilot.importers.reader import read_file
from shearpilot.plan.commands import OperatorCommand
from shearpilot.plan.outcomes import Event
from shearpilot.simulator.faults import Fault
from tests.cli.in_process import invoke_json
from tests.importers.samples import PLAIN, rows, write
from tests.runtime.running import run_plan

PLAN = {
    "specimen": {"height_mm": 20},
    "consolidation": {"minimum_min": 0.5},
    "corrections": {"area": True},
    "shear": {"rate_mm_per_min": 1.1, "return_rate_mm_per_min": 4},
    "residual": {"normal_stresses_kpa": [100], "traverse_mm": 3, "max_traverses": 2, "rate_mm_per_min": 3},
    "stages": [
        {"normal_stress_kpa": 50, "cycles": {"count": 2, "amplitude_mm": 0.1}},
        {"normal_stress_kpa": 100},
        {"normal_stress_kpa": 200, "specimen": {"height_mm": 20}},
    ],
}


def change_specimen(runner, frame, update):
    if isinstance(update, Event) and update.kind == "prompt":
        runner.submit(OperatorCommand(action="confirm"), "a test")


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """The results and the export of two specimens, with cycles, reversals and spikes."""
    folder = tmp_path_factory.mktemp("exported") / "run"
    spikes = [Fault(kind="spike", at_s=at_s, amount=400) for at_s in range(100, 1000, 90)]
    results = run_plan(folder, "dense-sand", PLAN, faults=spikes, watch=change_specimen).results
    return results, b"".join(export_run(folder, "csv")).decode()


def resaved(text):
    """With a further sensor, and as a German spreadsheet saves it."""
    header, *lines = text.splitlines()
    lines = [f"shear_stress_2_kpa,{header},Stage temperature".upper(), *(f"7,{line},20.5" for line in lines)]
    return "\r\n".join(lines).replace(",", ";").replace(".", ",")


@pytest.mark.parametrize("save", [str, resaved])
def test_it_gives_the_runs_peaks_and_envelopes(tmp_path, run, save):
    own, text = run
    assert "doubted and not used" in text
    data = import_test([write(tmp_path, save(text))], NO_OPTIONS, (), None, None)
    again = data.results
    assert [stage.basis for stage in again.stages] == ["predicted", "measured", "measured"]
    for stage, known in zip(again.stages, own.stages, strict=True):
        assert stage.peak_shear_stress_kpa == pytest.approx(known.peak_shear_stress_kpa, rel=0.01)
        assert stage.normal_stress_at_peak_kpa == pytest.approx(known.normal_stress_at_peak_kpa, rel=0.01)
    assert again.envelope.cohesion_kpa == pytest.approx(own.envelope.cohesion_kpa, abs=0.7)
    assert again.envelope.friction_angle_deg == pytest.approx(own.envelope.friction_angle_deg, abs=0.2)
    assert [each.shear_stress_kpa for each in again.residuals] == pytest.approx(
        [each.shear_stress_kpa for each in own.residuals], rel=0.01
    )
    assert [specimen.stages for specimen in data.particulars.specimens] == [(1, 2), (3,)]
    assert "does not hold its verdicts" in str(data.import_notes[0])


def test_a_stage_that_was_broken_off_is_in_no_envelope(tmp_path, run):
    lines = run[1].splitlines(keepends=True)
    start = next(n for n, line in enumerate(lines) if line.split(",")[2:5:2] == ["3", "shearing"])
    results = import_exported_run(write(tmp_path, "".join(lines[: start + 40])), NO_OPTIONS).results
    assert (len(results.stages), results.unfinished_stage.stage) == (2, 3)


def test_an_early_stage_is_marked_however_it_is_read(tmp_path, run):
    path = write(tmp_path, run[1])
    imported = read_file(path)
    assert imported.stopped_early == imported.curves[:1]
    other = write(tmp_path, "Normal stress: 80 kPa\n" + PLAIN + rows(), "other.csv")
    results = import_test([other, path], NO_OPTIONS, (), None, None).results
    assert [stage.basis for stage in results.stages] == ["measured", "predicted", "measured", "measured"]
    assert import_exported_run(path, ReadOptions(curve=2)) is None
    assert import_exported_run(other, NO_OPTIONS) is None


def test_the_envelope_command_keeps_the_predicted_peak_marked(tmp_path, run):
    document = invoke_json("envelope", write(tmp_path, run[1]))
    assert [point["basis"] for point in document["points"]] == ["predicted", "measured", "measured"]
    assert document["friction_angle_deg"] == pytest.approx(run[0].envelope.friction_angle_deg, abs=0.2)
    assert document["cohesion_kpa"] == pytest.approx(run[0].envelope.cohesion_kpa, abs=0.7)
