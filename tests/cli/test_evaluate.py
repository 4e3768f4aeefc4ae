import pytest

from shearpilot.core.errors import InputError
from shearpilot.importers.plans import load_prior
from shearpilot.predict.prior import Prior
from tests.cli.in_process import invoke, invoke_json
from tests.predict.curves import write_archive


def test_scores_table_fits_plot_and_prior(tmp_path):
    plot, prior = tmp_path / "accuracy.png", tmp_path / "sand.toml"
    result = invoke_json("evaluate", write_archive(tmp_path), "--plot", plot, "--save-prior", prior)
    assert result["closed_loop"]["hinted"]["good"] == 1
    assert [cut["cut_percent"] for cut in result["cuts"]] == list(range(50, 91, 5))
    assert result["cuts"][-1]["share_over_10_percent"] == 0
    assert [curve["peak_shear_stress_kpa"] for curve in result["curves"]] == pytest.approx([70, 140, 210])
    assert all(0.5 < curve["failure_ratio"] < 1 and curve["r_squared"] > 0.97 for curve in result["curves"])
    assert plot.read_bytes().startswith(b"\x89PNG")
    assert load_prior(prior).stress_ratio < Prior().stress_ratio


def test_a_lone_test_has_no_hinted_score(tmp_path):
    text = invoke("evaluate", write_archive(tmp_path, [1.5]), "--method", "published").stdout
    assert "cold, peaked" in text
    assert "hinted" not in text


def test_no_file_is_overwritten(tmp_path):
    index = write_archive(tmp_path)
    with pytest.raises(InputError, match="exists"):
        invoke("evaluate", index, "--save-prior", index)


def test_curves_that_do_not_suit_the_failure_limit(tmp_path):
    with pytest.raises(InputError, match=r"1\.csv: has no rising curve"):
        invoke("evaluate", write_archive(tmp_path), "--failure-limit", 0.1)
