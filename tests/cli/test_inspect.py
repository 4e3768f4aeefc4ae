import pytest

from shearpilot.core.errors import InputError
from tests.cli.in_process import invoke, invoke_json
from tests.importers.samples import PLAIN, rows, write
from tests.runtime.running import run_plan
from tests.support import shearpilot


def test_one_curve(tmp_path):
    result = invoke_json("inspect", write(tmp_path, PLAIN + rows()))
    assert "Shear: column 2 'shear_stress_kpa', in kPa." in result.pop("notes")
    assert "heading_read_as" in result.pop("note_codes")
    assert result == {
        "points": 10,
        "peak_shear_stress_kpa": 70,
        "peak_displacement_mm": 2.5,
        "normal_stress_kpa": None,
        "stopped_before_peak": False,
    }


def test_several_curves_with_flags(tmp_path):
    path = write(tmp_path, rows("{d}:{f}") + rows("{d}:{f}", 2))
    flags = "--separator : --decimal-mark point --displacement-column 1 --shear-column 2 --shear-unit N "
    flags += "--displacement-unit mm --box-size 67.7028 --box-shape round --normal-stress 50,100"
    curves = invoke_json("inspect", path, *flags.split())["curves"]
    assert [curve["peak_shear_stress_kpa"] for curve in curves] == pytest.approx([70, 140], rel=1e-5)
    assert [curve["normal_stress_kpa"] for curve in curves] == [50, 100]


@pytest.mark.parametrize(
    "flag", ["--normal-stress=0", "--normal-stress=nan", "--box-size=2.5", "--curve=0", "--box-shape=oval"]
)
def test_bad_flags(tmp_path, flag):
    with pytest.raises(InputError, match=flag.split("=")[0]):
        invoke("inspect", write(tmp_path, PLAIN + rows()), flag)


def test_an_error_is_one_line_and_status_2(tmp_path):
    done = shearpilot("inspect", write(tmp_path, "Displacement,Shear\n" + rows()), "--json")
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)


def test_a_run_and_its_export_mark_the_early_stages(tmp_path):
    run_plan(folder := tmp_path / "run")
    invoke("export", folder, "--format", "csv", "--output", tmp_path / "run.csv")
    recorded, from_file, exported = (
        invoke_json("inspect", path)["curves"]
        for path in (folder, folder / "run.sqlite", tmp_path / "run.csv")
    )
    assert recorded == from_file
    for curves in (recorded, exported):
        assert [curve["stopped_before_peak"] for curve in curves] == [True, True, False]
    for key, within in (("peak_shear_stress_kpa", 1e-6), ("normal_stress_kpa", 0.02)):
        assert [curve[key] for curve in exported] == pytest.approx([curve[key] for curve in recorded], within)
    assert invoke("inspect", folder).stdout.count("(not a peak)") == 2


def test_an_ags_file_is_pointed_to_envelope(tmp_path):
    (path := tmp_path / "site.ags").write_text('"GROUP","SHBT"\n"HEADING","SHBT_NORM"\n', encoding="utf-8")
    with pytest.raises(InputError, match="Give it to `shearpilot envelope`"):
        invoke("inspect", path)
