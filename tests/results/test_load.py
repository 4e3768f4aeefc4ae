import json

import numpy as np
import pytest

from shearpilot.messages.reader import reading_as
from shearpilot.messages.units import US
from shearpilot.plan.states import State
from shearpilot.predict.estimate import BRITTLE, Estimate
from shearpilot.record.reader import RunReader
from shearpilot.record.writer import RunWriter
from shearpilot.results.envelopes import envelope_so_far
from shearpilot.results.load import load_results
from shearpilot.results.model import Results
from shearpilot.results.procedure import deviations, verdict_in_words
from shearpilot.results.report_data import open_report_data
from shearpilot.results.stages import live_result
from tests.record.runs import add_readings
from tests.results.finished_runs import STRESSES_KPA, peak_kpa, soil_curve, stage_outcome, write_run


def test_a_whole_run_has_its_envelope_through_the_revised_peaks(tmp_path):
    recorded = [{"shear_stress_kpa": peak_kpa(stress), "displacement_mm": 2.5} for stress in STRESSES_KPA]
    results = load_results(write_run(tmp_path, about={"recorded_peaks": recorded}))
    document = json.loads(json.dumps(results.document(), allow_nan=False))
    assert Results.model_validate(json.loads(json.dumps(results.data(), allow_nan=False))) == results
    exported = Results.model_validate(document)
    assert exported.envelope.cohesion_kpa == results.envelope.cohesion_kpa
    assert list(map(str, exported.unchecked)) == document["unchecked"]
    assert document["unchecked_codes"][-1] == "verdict_calibration_unchecked"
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
        low_kpa, high_kpa = stage.revised.peak_shear_stress_interval_kpa
        assert low_kpa < stage.peak_shear_stress_kpa < high_kpa
        assert stage.live.peak_shear_stress_kpa == pytest.approx(1.03 * peak_kpa(stage.normal_stress_kpa))


def test_an_aborted_run_keeps_its_live_peaks_and_leaves_out_the_unfinished_stage(tmp_path):
    results = load_results(write_run(tmp_path, finished=2))
    assert (results.state, results.unfinished_stage.stage) == (State.ABORTED, 3)
    assert [stage.revised for stage in results.stages] == [None, None]
    assert results.envelope.cohesion_kpa == pytest.approx(10.3)
    assert results.envelope == envelope_so_far(RunReader(tmp_path).outcomes())
    assert "verdict_none_measured" in results.warning_codes


@pytest.mark.parametrize(("finished", "reason"), [(0, "No stage"), (1, "only one normal stress")])
def test_too_few_stages_give_no_envelope_and_say_why(tmp_path, finished, reason):
    document = load_results(write_run(tmp_path, finished=finished)).document()
    assert document["envelope"] is None
    assert reason in document["no_envelope_reason"]


def test_a_stage_with_no_prediction_has_no_peak(tmp_path):
    results = load_results(write_run(tmp_path, finished=2, outcome={"estimate": None}))
    assert (results.stages[0].peak_shear_stress_kpa, results.envelope) == (None, None)
    assert results.warning_codes[0] == "result_stage_without_peak"


def test_area_correction_raises_the_normal_stress_at_the_peak(tmp_path):
    results = load_results(write_run(tmp_path, corrections={"area": True}))
    for stage in results.stages:
        on_contact_area = stage.normal_stress_kpa * 60 / (60 - stage.peak_displacement_mm)
        assert stage.normal_stress_at_peak_kpa == pytest.approx(on_contact_area)
    assert results.correction_codes == ("correction_area",)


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
    assert ("result_changing_load" in results.warning_codes) == (used_kpa == 30)


def test_residual_strength_has_its_own_envelope(tmp_path):
    document = load_results(write_run(tmp_path, residual=True)).document()
    assert document["residual_envelope"]["friction_angle_deg"] == pytest.approx(26.565, abs=0.001)
    assert any("not yet steady" in warning for warning in document["warnings"])


def test_stored_results_stand_until_the_run_goes_on(tmp_path):
    computed = load_results(write_run(tmp_path, finished=2)).data()
    writer = RunWriter.reopen(tmp_path, durable=False)
    writer.save_results(computed | {"envelope": computed["envelope"] | {"cohesion_kpa": 99}})
    writer.flush().result()
    assert load_results(tmp_path).envelope.cohesion_kpa == 99
    add_readings(writer, [9000], stage=3, step=6)
    writer.close()
    assert load_results(tmp_path).envelope.cohesion_kpa == pytest.approx(10.3)


def test_a_live_stage_has_its_unrevised_peak_and_its_flags_as_findings():
    estimate = Estimate(46, 2.4, (30, 70), (1.9, 3.4), (BRITTLE,))
    stage = live_result(stage_outcome(1, soil_curve(50, 1.4), estimate=estimate))
    assert (stage.peak_shear_stress_kpa, stage.peak_shear_stress_interval_kpa) == (46, (30, 70))
    assert [(one.verdict, one.reason) for one in stage.findings] == [("sound", BRITTLE)]


def test_a_client_reads_the_notes_in_its_own_units_and_without_advice(tmp_path):
    keys = {
        "corrections": {"box_friction_n": 5, "horizontal_compliance_mm_per_kn": 0.1},
        "prediction": {"expected_peak_displacement_mm": 2.5},
        "specimen": {"height_mm": 20, "wet_mass_g": 1440},
    }
    with open_report_data(write_run(tmp_path, residual=True, **keys)) as data:
        results = data.results
        notes = [verdict_in_words(results), results.prediction_basis, *results.warnings, *results.corrections]
        notes += deviations(data)
    with reading_as("client", US):
        text = " ".join(map(str, notes))
    assert [unit for unit in (" psf", " in ", " lbf", " pcf") if unit not in text] == []
    assert [word for word in ("kPa", " mm", "Mg/m³", "Check the") if word in text] == []
