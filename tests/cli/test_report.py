from pathlib import Path

import numpy as np
import pytest

from shearpilot import read_results
from shearpilot.cli.commands.report import command
from shearpilot.core.errors import InputError
from tests.cli.in_process import invoke, invoke_json
from tests.record.runs import new_writer
from tests.results.finished_runs import peak_kpa, soil_curve
from tests.support import shearpilot, shearpilot_json


@pytest.fixture
def curves(tmp_path):
    for stress, end_mm in ((50, 1.4), (200, 5)):
        curve = soil_curve(stress, end_mm)
        table = np.column_stack([curve.displacement_mm, curve.shear_stress_kpa])
        np.savetxt(
            tmp_path / f"{stress}.csv",
            table,
            "%.4f",
            ",",
            header="displacement_mm,shear_stress_kpa",
            comments="",
        )
    return ["50.csv", "200.csv", "--normal-stress", "50,200"]


def test_reports_on_imported_curves_with_their_details(tmp_path, curves):
    (tmp_path / "job.toml").write_text('[project]\nclient = "Acme"')
    options = ["--stopped-early", 1, "--failure-limit", 6, "--particulars", "job.toml", "--out", "out"]
    written = shearpilot_json("report", *curves, *options, cwd=tmp_path)
    html = (tmp_path / written["html"]).read_text(encoding="utf-8")
    assert all(words in html for words in ("Acme", "1 of 2 peaks predicted", "50.csv"))
    assert (tmp_path / written["pdf"]).read_bytes().startswith(b"%PDF")


def test_no_command_takes_an_unfinished_curve_as_measured(tmp_path, curves, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exported = invoke("export", *curves, "--format", "ags4")
    assert "PREDICTED" in exported.stdout and "taken as stopped early" in exported.stderr
    points = invoke_json("envelope", *curves)["points"]
    assert [point["basis"] for point in points] == ["predicted", "measured"]
    assert "(not a peak)" in invoke("inspect", "50.csv").stdout
    results = read_results("50.csv", "200.csv", normal_stresses_kpa=[50, 200])
    assert results.stages[0].peak_shear_stress_kpa == points[0]["shear_stress_kpa"]
    low_kpa, high_kpa = results.stages[0].peak_shear_stress_interval_kpa
    assert low_kpa < peak_kpa(50) < high_kpa
    with pytest.raises(InputError, match="--stopped-early 1 "):
        invoke("report", "50.csv", "--normal-stress", 50)


@pytest.mark.parametrize(
    ("sources", "options", "message"),
    [
        (["200.csv"], {"out": Path("run"), "read_normal_stresses_kpa": "200"}, "holds another run"),
        (["run", "50.csv"], {}, "cannot be joined"),
        (["run"], {"read_normal_stresses_kpa": "50"}, "do not apply"),
        (["run"], {"units": "cubits"}, "si or us"),
        (["50.csv"], {"stopped_early": "first"}, "such as 1,2"),
        (["absent"], {}, "absent"),
    ],
)
def test_refuses_and_writes_nothing(tmp_path, curves, monkeypatch, sources, options, message):
    monkeypatch.chdir(tmp_path)
    new_writer(tmp_path / "run").close()
    with pytest.raises(InputError, match=message):
        command(list(map(Path, sources)), **options)
    assert not list(tmp_path.rglob("report.*"))


@pytest.mark.parametrize("limit", ["nan", "0", "1001"])
def test_a_failure_limit_that_no_box_has_is_refused(tmp_path, limit):
    done = shearpilot("report", "50.csv", "--failure-limit", limit, cwd=tmp_path)
    assert (done.returncode, "such as 6" in done.stderr) == (2, True)
