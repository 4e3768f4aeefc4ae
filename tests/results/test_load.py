import json

import numpy as np
import pytest

from shearpilot.plan.states import State
from shearpilot.record.reader import RunReader
from shearpilot.record.writer import RunWriter
from shearpilot.results.envelopes import envelope_so_far
from shearpilot.results.load import load_results
from shearpilot.results.model import Results
from tests.record.runs import add_readings
from tests.results.finished_runs import STRESSES_KPA, peak_kpa, write_run


def test_a_whole_run_has_its_envelope_through_the_revised_peaks(tmp_path):
    recorded = [{"shear_stress_kpa": peak_kpa(stress), "displacement_mm": 2.5} for stress in STRESSES_KPA]
    results = load_results(write_run(tmp_path, about={"recorded_peaks": recorded}))
    document = json.loads(json.dumps(results.document(), allow_nan=False))
    assert Results.model_validate(document) == results
    assert "residual_envelope" not in document
    assert [stage["basis"] for stage in document["stages"]] == ["predicted", "predicted", "measured"]
    assert [stage["stop_displacement_mm"] for stage in document["stages"]] == pytest.approx([1.4, 1.4, 5])
    slope, cohesion_kpa = np.polyfit(
        STRESSES_KPA, [s["peak_shear_stress_kpa"] for s in document["stages"]], 1
    )
    assert document["envelope"]["friction_angle_deg"] == pytest.approx(np.degrees(np.arctan(slope)))
    assert document["envelope"]["cohesion_kpa"] == pytest.approx(cohesion_kpa)
    assert results.recorded_envelope.cohesion_kpa == pytest.approx(10)
    assert results.uncorrected_envelope.cohesion_kpa < results.envelope.cohesion_kpa
    for stage in results.predicted_stages:
        assert stage.peak_shear_stress_kpa == stage.revised.peak_shear_stress_kpa
        assert stage.live.peak_shear_stress_kpa == pytest.approx(1.03 * peak_kpa(stage.normal_stress_kpa))


def test_an_aborted_run_keeps_its_live_peaks_and_leaves_out_the_unfinished_stage(tmp_path):
    results = load_results(write_run(tmp_path, finished=2))
    assert (results.state, results.unfinished_stage.stage) == (State.ABORTED, 3)
    assert [stage.revised for stage in results.stages] == [None, None]
    assert results.envelope.cohesion_kpa == pytest.approx(10.3)
    assert results.envelope == envelope_so_far(RunReader(tmp_path).outcomes())
    assert any("No stage was sheared to failure" in warning for warning in results.warnings)


@pytest.mark.parametrize(("finished", "reason"), [(0, "No stage"), (1, "only one normal stress")])
def test_too_few_stages_give_no_envelope_and_say_why(tmp_path, finished, reason):
    document = load_results(write_run(tmp_path, finished=finished)).document()
    assert document["envelope"] is None
    assert reason in document["no_envelope_reason"]


def test_a_stage_with_no_prediction_has_no_peak(tmp_path):
    results = load_results(write_run(tmp_path, finished=2, outcome={"estimate": None}))
    assert (results.stages[0].peak_shear_stress_kpa, results.envelope) == (None, None)
    assert "too little curve" in results.warnings[0]


def test_area_correction_raises_the_normal_stress_at_the_peak(tmp_path):
    results = load_results(write_run(tmp_path, corrections={"area": True}))
    for stage in results.stages:
        on_contact_area = stage.normal_stress_kpa * 60 / (60 - stage.peak_displacement_mm)
        assert stage.normal_stress_at_peak_kpa == pytest.approx(on_contact_area)
    assert "contact area" in results.corrections[0]


@pytest.mark.parametrize(("boundary", "used_kpa"), [("constant_volume", 30), ("constant_load", 50)])
def test_the_measured_normal_stress_is_used_where_it_is_meant_to_change(tmp_path, boundary, used_kpa):
    shear = {"rate_mm_per_min": 1, "boundary": boundary}
    results = load_results(
        write_run(tmp_path, finished=1, shear=shear, outcome={"normal_stress_at_largest_kpa": 30})
    )
    (stage,) = results.stages
    assert results.envelope_without_cohesion.strength_kpa(used_kpa) == pytest.approx(
        stage.peak_shear_stress_kpa
    )
    assert any("was changing" in warning for warning in results.warnings) == (used_kpa == 30)


def test_residual_strength_has_its_own_envelope(tmp_path):
    document = load_results(write_run(tmp_path, residual=True)).document()
    assert document["residual_envelope"]["friction_angle_deg"] == pytest.approx(26.565, abs=0.001)
    assert any("not yet steady" in warning for warning in document["warnings"])


def test_stored_results_stand_until_the_run_goes_on(tmp_path):
    computed = load_results(write_run(tmp_path, finished=2)).document()
    writer = RunWriter.reopen(tmp_path, durable=False)
    writer.save_results(computed | {"envelope": computed["envelope"] | {"cohesion_kpa": 99}})
    writer.flush().result()
    assert load_results(tmp_path).envelope.cohesion_kpa == 99
    add_readings(writer, [9000], stage=3, step=6)
    writer.close()
    assert load_results(tmp_path).envelope.cohesion_kpa == pytest.approx(10.3)
