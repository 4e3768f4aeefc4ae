"""Routes and topics are pinned beside the service's own tests, and stored runs in tests/record."""

import subprocess
import sys

import pytest
import typer

from shearpilot.cli.app import COMMANDS, build_app
from shearpilot.core.shipped import SCENARIOS_DIR
from tests.cli.in_process import invoke_json
from tests.support import ROOT, shearpilot

CURVE = SCENARIOS_DIR / "bendix" / "pumice-70-kpa.csv"


def test_every_command_is_listed_and_has_an_example():
    modules = {path.stem for path in (ROOT / "src/shearpilot/cli/commands").glob("[a-z]*.py")}
    assert set(COMMANDS) == modules
    for name, command in typer.main.get_command(build_app()).commands.items():
        assert f"shearpilot {name}" in command.help.partition("Example")[2]


def test_help_loads_no_heavy_library():
    loaded = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "shearpilot", "--help"],
        capture_output=True,
        text=True,
        check=True,
    )
    modules = {line.rpartition("|")[2].strip() for line in loaded.stderr.splitlines()}
    assert "typer" in modules
    assert not modules & {"numpy", "scipy", "pydantic", "rich", "matplotlib", "asyncio"}


def test_a_wrong_flag_is_bad_input():
    assert shearpilot("demo", "--sped", "3").returncode == 2


@pytest.mark.parametrize(
    ("arguments", "keys"),
    [
        (("inspect", CURVE), "points peak_shear_stress_kpa peak_displacement_mm normal_stress_kpa"),
        (
            ("envelope", CURVE.with_name("pumice-35-kpa.csv"), CURVE, "--normal-stress", "35,70"),
            "cohesion_kpa friction_angle_deg r_squared",
        ),
    ],
)
def test_json_keys(arguments, keys):
    assert set(keys.split()) <= set(invoke_json(*arguments))
