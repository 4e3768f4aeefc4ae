import json
from contextlib import ExitStack
from dataclasses import replace

import pytest

from shearpilot.messages import Message
from shearpilot.plan.outcomes import Finding
from shearpilot.predict.estimate import BRITTLE, Estimate
from shearpilot.results.combined import combined
from shearpilot.results.load import load_results
from shearpilot.results.procedure import deviations
from shearpilot.results.report_data import open_report_data
from shearpilot.soil.envelope import fit_envelope
from tests.cli.in_process import invoke, invoke_json
from tests.control.harness import QUICK
from tests.results.finished_runs import imported, soil_curve, write_run
from tests.runtime.running import run_plan

KNOCKED = Finding("invalid", Message("text", text="the gauge was knocked"))


def test_a_clean_test_is_sound_and_says_what_its_rig_could_not_check(tmp_path):
    results = load_results(write_run(tmp_path, outcome={"findings": ()}))
    assert (results.verdict, results.verdict_reasons) == ("sound", ())
    unchecked = " ".join(map(str, results.unchecked))
    assert "normal load was not measured" in unchecked
    assert "Stages 2 and 3 were run by a release" in unchecked


def test_an_invalid_stage_is_left_out_of_the_envelope_wherever_it_is_shown(tmp_path, capsys):
    folder = write_run(tmp_path / "run", outcome={"findings": (KNOCKED,), "load_share": 3.0})
    results = load_results(folder)
    assert [results.verdict, *(stage.verdict for stage in results.stages)] == [
        "doubtful",
        "invalid",
        "sound",
        "sound",
    ]
    assert str(results.verdict_reasons[0]) == (
        "Stage 1 is invalid, and is left out of the envelope: the gauge was knocked."
    )
    assert (
        results.envelope.friction_angle_deg
        == fit_envelope([100, 200], [s.peak_shear_stress_kpa for s in results.stages[1:]]).friction_angle_deg
    )
    assert invoke_json("envelope", folder)["friction_angle_deg"] == pytest.approx(
        results.envelope.friction_angle_deg
    )

    invoke("export", folder, "--format", "ags4", "--output", tmp_path / "run.ags")
    rows = [line for line in (tmp_path / "run.ags").read_text().splitlines() if "Verdict: " in line]
    assert ["Verdict: DOUBTFUL. Stage 1" in rows[0], "Verdict: INVALID, and left out" in rows[1]] == [
        True,
        True,
    ]
    assert f'"{results.stages[0].peak_shear_stress_kpa:.1f}"' not in rows[1]

    invoke("export", folder, "--format", "json", "--output", tmp_path / "run.json")
    assert next(iter(json.loads((tmp_path / "run.json").read_text()).items())) == ("verdict", "doubtful")
    invoke("report", folder)
    html = (folder / "report.html").read_text(encoding="utf-8")
    assert html.index("Verdict: DOUBTFUL") < html.index("<h2>")


def test_a_test_that_loses_its_envelope_or_has_no_stage_is_invalid(tmp_path):
    assert (
        load_results(write_run(tmp_path / "a", finished=2, outcome={"findings": (KNOCKED,)})).verdict
        == "invalid"
    )
    assert load_results(write_run(tmp_path / "b", finished=0)).verdict == "invalid"


def test_an_unfinished_test_is_never_sound(tmp_path):
    results = load_results(write_run(tmp_path, finished=2))
    assert results.verdict == "doubtful"
    assert str(results.verdict_reasons[0]) == "The test is aborted: The operator aborted it."


def test_the_envelope_uses_the_normal_stress_that_was_measured(tmp_path):
    stage = load_results(write_run(tmp_path, outcome={"load_share": 0.9})).stages[0]
    assert (stage.normal_stress_kpa, stage.normal_stress_at_peak_kpa) == (50, 45)


@pytest.mark.parametrize(
    ("outcome", "stage", "reason"),
    [
        ({"normal_stress_at_largest_kpa": 250}, 1, "less than nearly any soil"),
        ({"time_to_drain_s": 600}, 1, "failure would have taken"),
        ({"stop_reason": "peak_passed"}, 2, "stage 1 sheared the specimen past its peak"),
        ({"basis": "measured", "time_to_largest_s": 60, "time_to_drain_s": 600}, 1, "failure took 1 min"),
    ],
)
def test_what_only_the_final_peak_shows(tmp_path, outcome, stage, reason):
    results = load_results(write_run(tmp_path, outcome=outcome))
    assert (results.verdict, results.stages[stage - 1].verdict) == ("doubtful", "doubtful")
    assert reason in str(results.stages[stage - 1].verdict_reasons[0])
    assert any(reason in str(finding.reason) for finding in results.stages[stage - 1].findings)


def test_a_prediction_that_doubts_itself_is_doubtful(tmp_path):
    estimate = Estimate(46, 2.4, (30, 70), (1.9, 3.4), (BRITTLE,))
    stage = load_results(write_run(tmp_path, finished=2, outcome={"estimate": estimate})).stages[0]
    (reason,) = map(str, stage.verdict_reasons)
    assert (stage.verdict, "may be brittle" in reason, "separate specimen" in reason) == (
        "doubtful",
        True,
        True,
    )


@pytest.mark.parametrize(("shortest_min", "verdict"), [(2, "sound"), (3.5, "doubtful")])
def test_drainage_is_judged_by_the_time_that_failure_took_and_not_by_the_plan(
    tmp_path, shortest_min, verdict
):
    plan = QUICK | {
        "stages": [{"normal_stress_kpa": 100}],
        "shear": {"rate_mm_per_min": 1, "minimum_time_to_failure_min": shortest_min},
        "prediction": {"expected_peak_displacement_mm": 5},
    }
    (stage,) = run_plan(tmp_path, plan=plan).results.stages
    assert stage.verdict == verdict
    assert not any("too fast" in str(finding.reason) for finding in stage.findings)


def test_a_residual_strength_above_the_peak_is_neither_steady_nor_sound(tmp_path):
    weak = {"basis": "measured", "largest_shear_stress_kpa": 20.0}
    results = load_results(write_run(tmp_path, residual=True, outcome=weak))
    assert [(r.normal_stress_kpa, r.steady) for r in results.residuals[1:]] == [(100, True), (50, False)]
    assert "at 50 kPa is doubtful: it is above the peak strength" in " ".join(
        map(str, results.verdict_reasons)
    )


def test_what_several_stages_or_files_have_in_common_is_said_once(tmp_path):
    with ExitStack() as opened:
        runs = [opened.enter_context(open_report_data(write_run(tmp_path / name))) for name in "ab"]
        whole = combined(runs)
        said = [str(message) for message in (*deviations(whole), *whole.results.unchecked)]
    assert [text for text in said if "gaps" in text] == ["Stages 1 and 4: the readings have gaps."]
    assert [text[:38] for text in said if "release" in text] == ["Stages 1, 2, 3, 4, 5 and 6 were run by"]
    files = [replace(imported([soil_curve(kpa)]), file_name=f"{kpa}.csv") for kpa in (50, 100)]
    assert [str(message) for message in combined(files).results.unchecked] == [
        "50.csv and 100.csv were recorded by another machine, so their sensors were not checked here."
    ]
