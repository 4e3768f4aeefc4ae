import json
import re

import pytest
from pytest import approx

from shearpilot.core.errors import InputError
from shearpilot.core.shipped import SCENARIOS_DIR
from tests.cli.in_process import invoke, invoke_json
from tests.results.finished_runs import write_run
from tests.support import shearpilot

PUMICE = [SCENARIOS_DIR / f"bendix/pumice-{kpa}-kpa.csv" for kpa in (35, 70, 105)]
HEADING = "normal_stress_kpa,peak_shear_stress_kpa"


def test_curves():
    done = shearpilot("envelope", *PUMICE, "--normal-stress", "35.14,70.29,105.34")
    assert done.returncode == 0
    assert re.search(r"Peak +11\.4 +\S+ to \S+ +48\.4 ", done.stdout)


def test_a_table_of_two_sampling_points(tmp_path):
    rows = ["P1,100,116,50", "P1,200,160,100", "P1,300,228,", "P2,100,78,50", "p2,200,101,", "P2,300,154,150"]
    (tmp_path / "peaks.csv").write_text("\n".join([f"point,{HEADING},residual_shear_stress_kpa", *rows]))
    result = invoke_json(
        "envelope", tmp_path / "peaks.csv", "--check", "180,102", "--plot", tmp_path / "e.png"
    )
    assert [result["cohesion_kpa"], result["scatter"]["mean_cohesion_kpa"]] == approx([45.5, 45.5])
    assert [point["friction_angle_deg"] for point in result["sampling_points"]] == approx(
        [29.25, 20.81], abs=0.01
    )
    assert result["residual_envelope"]["friction_angle_deg"] == approx(26.565, abs=0.001)
    assert result["checks"][0]["strength_kpa"] == approx(45.5 + 180 * 0.47)
    assert (tmp_path / "e.png").read_bytes().startswith(b"\x89PNG")


def test_runs_combine_and_bring_their_predicted_peaks(tmp_path):
    runs = write_run(tmp_path / "a", residual=True), write_run(tmp_path / "b", finished=1)
    result = invoke_json("envelope", *runs, "--plot", tmp_path / "both.png")
    assert [point["basis"] for point in result["points"]] == [
        "predicted",
        "predicted",
        "measured",
        "predicted",
    ]
    assert all(point["interval_kpa"] for point in result["points"] if point["basis"] == "predicted")
    assert result["friction_angle_deg"] == approx(35, abs=1)
    assert result["residual_envelope"]["friction_angle_deg"] == approx(26.565, abs=0.001)
    assert any("aborted" in warning for warning in result["warnings"])


def test_a_table_keeps_its_predicted_peaks_marked(tmp_path):
    rows = ["A,50,41,Predicted", ",100,76,", ",200,140,measured"]
    (tmp_path / "peaks.csv").write_text("\n".join([f"point,{HEADING},Basis", *rows]))
    points = invoke_json("envelope", tmp_path / "peaks.csv")["points"]
    assert [point["basis"] for point in points] == ["predicted", "measured", "measured"]
    assert {point["sampling_point"] for point in points} == {"A"}
    assert "rests on predicted" in invoke("envelope", tmp_path / "peaks.csv", "--check", "90,50").stdout


@pytest.mark.parametrize("rows", ["50,0.041\n100,0.076\n200,0.14", "7,41\n14,76\n29,140"])
def test_a_table_in_mixed_units_is_doubted(tmp_path, rows):
    (tmp_path / "peaks.csv").write_text(f"{HEADING}\n{rows}")
    assert "Check the units" in invoke_json("envelope", tmp_path / "peaks.csv")["warnings"][0]


@pytest.mark.parametrize("command", [("envelope", "--through-origin"), ("fit",)])
def test_the_readers_warnings_reach_the_json(tmp_path, command):
    (tmp_path / "a.csv").write_text("displacement_mm,shear_stress_kpa\n0,0\n1,40\n2,999\n3,60\n4,55\n5,55")
    done = invoke(*command, tmp_path / "a.csv", "--normal-stress", "100", "--json")
    assert "overload marker" in json.loads(done.stdout)["warnings"][0]
    assert done.stderr.count("overload marker") == 1


def test_one_unfinished_curve(tmp_path):
    (tmp_path / "short.csv").write_text("\n".join(PUMICE[1].read_text().splitlines()[:9]))
    arguments = ("envelope", tmp_path / "short.csv", "--normal-stress", "70", "--json")
    refused, fitted = shearpilot(*arguments), invoke(*arguments, "--through-origin", "--residual")
    assert (refused.returncode, refused.stdout) == (2, "")
    assert "One normal stress" in refused.stderr
    assert json.loads(fitted.stdout)["cohesion_kpa"] == 0
    assert "still rising" in fitted.stderr
    assert "no true residual" in fitted.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (PUMICE, "--normal-stress"),
        ([PUMICE[0], PUMICE[0]], "given twice"),
        ([*PUMICE, "--check", "180"], "give 2 numbers"),
        ([*PUMICE, "--check", "nan,5"], "give a value from 0"),
        ([*PUMICE, "--plot", "peaks.csv"], ".png"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(InputError, match=message):
        invoke("envelope", *arguments)
