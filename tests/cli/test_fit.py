import numpy as np
import pytest
from pytest import approx

from shearpilot.core.errors import InputError
from tests.cli.in_process import invoke, invoke_json
from tests.soil.huang import huang_curve


def write(path, curve, scale=1.0):
    table = np.column_stack([curve.displacement_mm, scale * curve.shear_stress_kpa])
    np.savetxt(path, table, "%.5f", ",", header="displacement_mm,shear_stress_kpa", comments="")
    return path


def test_every_model_of_a_softening_curve(tmp_path):
    path = write(tmp_path / "$x^$.csv", huang_curve(0.3, 4, end_mm=9))
    result = invoke_json("fit", path, "--normal-stress", "100", "--plot", tmp_path / "fit.png")
    assert (result["hyperbola"]["a"], result["hyperbola"]["b"]) == approx((0.2, 0.8), abs=0.001)
    post_peak = result["post_peak"]
    assert (post_peak["strength_loss"], post_peak["displacement_ratio"]) == approx((0.3, 4), rel=0.001)
    assert post_peak["residual_friction_angle_deg"] == approx(35, abs=0.02)
    assert post_peak["friction_angles"][0] == approx({"displacement_mm": 2, "friction_angle_deg": 45})
    errors = [form["rmse_kpa"] for form in result["forms"]]
    assert len(errors) == 3
    assert errors == sorted(errors)
    assert (tmp_path / "fit.png").read_bytes().startswith(b"\x89PNG")


def test_the_mean_of_two_tests(tmp_path):
    paths = [write(tmp_path / f"{scale}.csv", huang_curve(0.3, 4, end_mm=9), scale) for scale in (1.0, 1.2)]
    result = invoke_json("fit", *paths, "--mean")
    assert result["mean_curve"]["tests"] == ["1.0.csv", "1.2.csv"]
    assert result["peak_shear_stress_kpa"] == approx(110, abs=0.1)
    assert result["post_peak"]["residual_friction_angle_deg"] is None


def test_no_softening_is_said(tmp_path):
    done = invoke("fit", write(tmp_path / "a.csv", huang_curve(0.01, 4, end_mm=9)))
    assert "Rf = 0.800" in done.stdout
    assert "Δratio" not in done.stdout
    assert "No softening" in done.stderr


def test_a_plot_never_replaces_an_input(tmp_path):
    path = write(tmp_path / "curve.png", huang_curve(0.3, 4, end_mm=9))
    with pytest.raises(InputError, match="overwrite"):
        invoke("fit", path, "--plot", path)
    assert path.read_text().startswith("displacement_mm")
