"""`report` and `export` of several runs."""

import pytest

from shearpilot.core.errors import InputError
from tests.cli.in_process import invoke
from tests.exporters.ags4_check import checked_tables
from tests.results.finished_runs import write_run


def specimens(folder, location, **keys):
    keys = {"project": {"id": "J-7"}, "sample": {"location": location, "top_m": 2}} | keys
    return [write_run(folder / f"{location}-{kpa}", stresses=[kpa], **keys) for kpa in (50, 100, 200)]


def test_runs_of_one_sample_give_one_report(tmp_path):
    masses = tmp_path / "masses.toml"
    masses.write_text(
        "".join(f"[[specimens]]\nwet_mass_g = {g}\ndry_mass_g = 100\n" for g in (111, 122, 133))
    )
    invoke("report", *specimens(tmp_path, "BH1"), "--out", tmp_path / "out", "--particulars", masses)
    html = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert all(
        words in html for words in ("Verdict: CHECKS PASSED", ">35.0<", "Run BH1-200", "11.0 %", "33.0 %")
    )


def test_runs_of_two_samples_are_two_tests_in_one_file_and_no_report(tmp_path):
    runs = [*specimens(tmp_path, "BH1"), *specimens(tmp_path, "BH2")]
    tables = checked_tables(
        invoke("export", *runs[::2], *runs[1::2], "--format", "ags4").stdout_bytes, tmp_path
    )
    assert [(row["LOCA_ID"], row["SHBG_PHI"]) for row in tables["SHBG"]] == [("BH1", "35.0"), ("BH2", "35.0")]
    assert [row["SHBT_TESN"] for row in tables["SHBT"]] == list("123123")
    other_job = specimens(tmp_path, "BH3", project={"id": "J-8"})[0]
    for command, reason in {
        ("report", *runs, "--out", tmp_path / "out"): r"BH1-200 \(job J-7, BH1, at 2 m\); BH2-50",
        ("export", runs[0], other_job, "--format", "ags4"): "holds one job",
        ("export", *runs[:2]): "Only AGS4",
        ("report", runs[0], runs[0] / "run.sqlite"): "named twice",
    }.items():
        with pytest.raises(InputError, match=reason):
            invoke(*command)
