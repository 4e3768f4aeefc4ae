from dataclasses import replace

import pytest

from shearpilot.core.errors import InputError
from tests.cli.in_process import invoke, invoke_json
from tests.predict.curves import soil, write_curve


@pytest.fixture
def stopped_early(tmp_path):
    return write_curve(tmp_path / "stage $1$.csv", soil(end_mm=1.8, points=91))


def test_the_peak_is_predicted_and_drawn(stopped_early, tmp_path):
    result = invoke_json("predict", stopped_early, "--normal-stress", 100, "--plot", tmp_path / "peak.png")
    low, high = result["peak_shear_stress_interval_kpa"]
    assert (result["basis"], result["stop_displacement_mm"]) == ("predicted", 1.8)
    assert low < 100 < high
    assert (tmp_path / "peak.png").read_bytes().startswith(b"\x89PNG")


def test_the_text_says_what_is_predicted_and_what_was_assumed(stopped_early):
    done = invoke("predict", stopped_early)
    assert "Predicted peak" in done.stdout
    assert "--normal-stress" in done.stderr
    assert "--failure-limit" in done.stderr


def test_a_curve_that_has_hardly_begun_is_refused(tmp_path):
    with pytest.raises(InputError, match="too little curve"):
        invoke(
            "predict", write_curve(tmp_path / "short.csv", soil(end_mm=0.1, points=11)), "--failure-limit", 6
        )


def test_the_published_method_claims_no_interval(stopped_early):
    published = ("predict", stopped_early, "--method", "published")
    assert " kPa at " in invoke(*published).stdout and " to " not in invoke(*published).stdout.splitlines()[1]
    assert '"peak_shear_stress_interval_kpa": null' in invoke(*published, "--json").stdout


def test_a_finished_test_is_not_called_predicted(tmp_path):
    assert "Measured peak: 100." in invoke("predict", write_curve(tmp_path / "whole.csv", soil())).stdout


def test_the_box_sets_the_failure_limit(tmp_path):
    curve = soil(end_mm=1.8, points=91)
    large = write_curve(tmp_path / "large.csv", replace(curve, displacement_mm=5 * curve.displacement_mm))
    result = invoke_json("predict", large, "--box-size", 300)
    assert (result["failure_limit_mm"], result["basis"]) == (30, "predicted")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--method", "best"], "robust or published"),
        (["--failure-limit", "nan"], "--failure-limit"),
        (["--expected-peak-displacement", "0"], "--expected-peak-displacement"),
        (["--prior", "missing.toml"], "cannot be read"),
    ],
)
def test_bad_input(stopped_early, arguments, message):
    with pytest.raises(InputError, match=message):
        invoke("predict", stopped_early, *arguments)
