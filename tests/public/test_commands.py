"""What all commands share: their help, a quick start, and the keys of their JSON."""

import shutil
import subprocess
import sys

import pytest
import typer

from shearpilot.cli.app import COMMANDS, build_app
from shearpilot.core.shipped import SCENARIOS_DIR
from tests.cli.in_process import invoke, invoke_json
from tests.support import ROOT, shearpilot

CURVE = SCENARIOS_DIR / "bendix" / "pumice-70-kpa.csv"


def test_every_command_is_listed_and_has_an_example():
    modules = {path.stem for path in (ROOT / "src/shearpilot/cli/commands").glob("[a-z]*.py")}
    assert set(COMMANDS) == modules
    for name, command in typer.main.get_command(build_app()).commands.items():
        assert f"shearpilot {name}" in command.help.partition("Example")[2]


def modules_loaded_by(*arguments):
    command = [sys.executable, "-X", "importtime", "-m", "shearpilot", *arguments]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    return {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}


def test_help_loads_no_heavy_library():
    modules = modules_loaded_by("--help")
    assert {"typer", "shearpilot.cli.options"} <= modules
    assert not modules & {"numpy", "scipy", "pydantic", "rich", "matplotlib", "asyncio", "fluent"}


def test_run_loads_no_plotting_before_the_test_ends(tmp_path):
    modules = modules_loaded_by("run", tmp_path / "missing.toml", "--rig", tmp_path / "missing.toml")
    assert "shearpilot.runtime.runner" in modules
    assert not modules & {"matplotlib", "typst", "rich"}


def test_a_wrong_flag_is_bad_input():
    assert shearpilot("demo", "--sped", "3").returncode == 2


@pytest.mark.parametrize(
    ("arguments", "keys"),
    [
        (
            ("inspect", CURVE),
            "points peak_shear_stress_kpa peak_displacement_mm normal_stress_kpa notes note_codes",
        ),
        (
            ("envelope", CURVE.with_name("pumice-35-kpa.csv"), CURVE, "--normal-stress", "35,70"),
            "cohesion_kpa friction_angle_deg r_squared warnings warning_codes",
        ),
        (("predict", CURVE), "peak_shear_stress_kpa basis reliable flags flag_codes"),
    ],
)
def test_json_keys(arguments, keys):
    assert set(keys.split()) <= set(invoke_json(*arguments))


def test_a_warning_has_its_text_and_its_code():
    soil = "--cohesion 0 --friction-angle 45 --unit-weight 18 --width 2"
    document = invoke_json("bearing", *soil.split())
    assert document["warning_codes"] == ["cli_steep_friction_angle"]
    assert document["warnings"][0].startswith("Above 40° each degree")


def test_a_table_rounds_a_half_up_and_reads_no_markup(tmp_path):
    path = shutil.copy(CURVE, tmp_path / "[bold]a.csv")
    table = invoke("inspect", path, "--normal-stress", 49.05).stdout
    assert "[bold]a" in table
    assert " 49.1 " in table
