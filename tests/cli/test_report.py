from pathlib import Path

import numpy as np
import pytest

from shearpilot.cli.commands.report import command
from shearpilot.core.errors import InputError
from tests.cli.in_process import invoke
from tests.record.runs import new_writer
from tests.results.finished_runs import soil_curve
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


def test_reports_on_imported_curves_with_their_particulars(tmp_path, curves):
    (tmp_path / "job.toml").write_text('[project]\nclient = "Acme"')
    options = ["--stopped-early", 1, "--failure-limit", 6, "--particulars", "job.toml", "--out", "out"]
    written = shearpilot_json("report", *curves, *options, cwd=tmp_path)
    html = (tmp_path / written["html"]).read_text(encoding="utf-8")
    assert all(words in html for words in ("Acme", "1 of 2 peaks predicted", "50.csv"))
    assert (tmp_path / written["pdf"]).read_bytes().startswith(b"%PDF")


def test_an_export_of_an_unfinished_curve_warns_and_names_the_remedy(tmp_path, curves, monkeypatch):
    monkeypatch.chdir(tmp_path)
    warned = invoke("export", *curves, "--format", "ags4").stderr
    assert "still rising" in warned
    assert "--stopped-early" in warned


@pytest.mark.parametrize(
    ("sources", "options", "message"),
    [
        (["50.csv"], {"out": Path("run"), "read_normal_stresses_kpa": "50"}, "holds another run"),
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
