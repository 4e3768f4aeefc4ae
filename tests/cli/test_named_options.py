from pathlib import Path

import pytest
from pytest import approx

from shearpilot.core.errors import InputError
from tests.cli.in_process import invoke, invoke_json
from tests.lab.test_uploads import LOGGED

FLAGS = ["--displacement-column=2", "--shear-column=3", "--displacement-unit=mm", "--shear-unit=N"]
FLAGS += ["--box-size=60"]


@pytest.fixture(autouse=True)
def in_a_lab(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("SHEARPILOT_IMPORT_OPTIONS", raising=False)
    Path("log.csv").write_text(LOGGED)
    invoke("inspect", "log.csv", *FLAGS, "--normal-stress", 100, "--save-options", "Old frame")


def peak_kpa(*flags):
    return invoke_json("inspect", "log.csv", *flags)["peak_shear_stress_kpa"]


def test_saved_options_read_the_next_file_and_flags_overrule_them():
    read = invoke_json("inspect", "log.csv", "--options", "old FRAME")
    assert (read["peak_shear_stress_kpa"], read["normal_stress_kpa"]) == (approx(75), None)
    assert peak_kpa(
        "--options", "Old frame", "--box-size", "100x50", "--save-options", "Old frame"
    ) == approx(54)
    assert peak_kpa("--options", "plans/import-options/Old frame.toml") == approx(54)


def test_they_are_found_by_the_services_settings_or_by_a_variable(monkeypatch):
    Path("plans").rename("our-plans")
    Path("service.toml").write_text('plans = "our-plans"')
    assert peak_kpa("--options", "Old frame") == approx(75)
    Path("service.toml").unlink()
    monkeypatch.setenv("SHEARPILOT_IMPORT_OPTIONS", "our-plans/import-options")
    assert peak_kpa("--options", "Old frame") == approx(75)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--options", "New frame"], "no import options 'New frame' in .* Choose from: Old frame"),
        ([*FLAGS, "--save-options", "old frame"], "is taken"),
        ([*FLAGS, "--save-options", "../up"], "--save-options: should be up to 64 letters"),
        (["--box-size", "70", "--save-options", "Wrong"], "--shear-column"),
    ],
)
def test_an_error_leaves_the_saved_options_as_they_were(flags, message):
    with pytest.raises(InputError, match=message):
        invoke("inspect", "log.csv", *flags)
    assert [path.stem for path in Path().rglob("*.toml")] == ["Old frame"]
    assert peak_kpa("--options", "Old frame") == approx(75)
