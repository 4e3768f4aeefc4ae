import pytest
from pypdf import PdfReader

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
    with pytest.raises(InputError, match=r"ends in \.pdf"):
        invoke("evaluate", tmp_path / "index.csv", "--report", tmp_path / "1.csv")


def test_a_small_archive_with_a_bad_row_gets_a_report_that_says_so(tmp_path):
    index, report = write_archive(tmp_path), tmp_path / "validation.pdf"
    (tmp_path / "stopped.csv").write_text("".join((tmp_path / "1.csv").read_text().splitlines(True)[:12]))
    index.write_text(index.read_text() + "lost.csv,sand,400\nstopped.csv,sand,50\n")
    found = invoke_json("evaluate", index, "--report", report)["validation"]
    assert (found["is_conclusive"], found["conclusion_codes"]) == (False, ["validation_too_small"])
    assert found["left_out_codes"] == ["import_index_row", "evaluation_stopped_early"]
    assert found["of_all"]["right"]["count"] == 1
    words = " ".join(" ".join(page.extract_text() for page in PdfReader(report).pages).split())
    for phrase in ("too small for a conclusion", "lost.csv", "100.0 to 300.0 kPa", "Approved by"):
        assert phrase in words
