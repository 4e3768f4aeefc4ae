import pytest

from shearpilot.core.errors import InputError
from shearpilot.exporters.formats import export_run
from shearpilot.importers.imported_test import import_test
from shearpilot.importers.options import NO_OPTIONS
from shearpilot.importers.reader import read_file
from shearpilot.messages import Message
from shearpilot.plan.commands import OperatorCommand
from shearpilot.plan.outcomes import Event, Finding
from shearpilot.results.load import load_results
from shearpilot.simulator.faults import Fault
from tests.cli.in_process import invoke_json
from tests.importers.samples import write
from tests.results.finished_runs import write_run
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


def as_released(text):
    return "".join(line.rsplit(",", 3)[0] + "\n" for line in text.splitlines())


@pytest.mark.parametrize("save", [str, resaved])
def test_it_gives_the_runs_own_result(tmp_path, run, save):
    own, text = run
    data = import_test([write(tmp_path, save(text))], NO_OPTIONS)
    assert data.results.document() == own.document()
    assert [specimen.stages for specimen in data.details.specimens] == [(1, 2), (3,)]
    assert "result_deviation" in [note.code for note in data.import_notes]  # its cycles


def test_an_invalid_stage_and_an_unfinished_one_stay_out_of_the_envelope(tmp_path):
    invalid = {"findings": (Finding("invalid", Message("text", text="the cell jumped")),)}
    folder = write_run(tmp_path / "run", finished=2, outcome=invalid, about={"simulated": True})
    path = write(tmp_path, text := b"".join(export_run(folder, "csv")).decode())
    results = import_test([path], NO_OPTIONS).results
    assert results.document() == load_results(folder).document()
    assert (results.stages[0].verdict, results.unfinished_stage.stage, results.simulated) == (
        "invalid",
        3,
        True,
    )
    assert ",predicted,invalid,part1_" in text
    imported = read_file(path)
    assert [curve.normal_stress_kpa for curve in imported.stopped_early] == [100, 200]


def test_a_changed_export_is_refused(tmp_path, run):
    lines = run[1].splitlines(keepends=True)
    start = next(n for n, line in enumerate(lines) if line.split(",")[2:5:2] == ["3", "shearing"])
    with pytest.raises(InputError, match="stage 3 have been changed"):
        read_file(write(tmp_path, "".join(lines[: start + 40])))
    with pytest.raises(InputError, match="is incomplete"):
        read_file(write(tmp_path, "".join(lines[:2] + lines[3:])))


def test_an_export_of_the_release_is_a_file_of_curves_whose_early_stages_are_predicted(tmp_path):
    text = as_released(b"".join(export_run(write_run(tmp_path / "run"), "csv")).decode())
    results = import_test([write(tmp_path, text)], NO_OPTIONS).results
    assert [stage.basis for stage in results.stages] == ["predicted", "predicted", "measured"]


def test_the_envelope_command_keeps_the_predicted_peak_marked(tmp_path, run):
    document = invoke_json("envelope", write(tmp_path, run[1]))
    assert [point["basis"] for point in document["points"]] == ["predicted", "measured", "measured"]
    assert document["friction_angle_deg"] == pytest.approx(run[0].envelope.friction_angle_deg)
