import csv
import io
import os
import subprocess
import sys

import pytest

from shearpilot.core.errors import InputError
from tests.cli.in_process import invoke
from tests.support import SHEARPILOT, shearpilot


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    return shearpilot("demo", cwd=folder), next((folder / "runs").iterdir())


def test_the_demo_shows_each_prediction_beside_the_recorded_peak(demo):
    done, folder = demo
    assert done.returncode == 0
    rows = [line.split() for line in done.stdout.splitlines() if line.split()[:1] in (["1"], ["2"], ["3"])]
    assert [row[5] for row in rows] == ["predicted", "predicted", "measured"]
    for row in rows:
        assert float(row[3]) == pytest.approx(float(row[-1]), rel=0.12)
    assert "Without the peak correction" in done.stdout
    assert (folder / "results.png").read_bytes().startswith(b"\x89PNG")


def test_off_a_terminal_progress_is_plain_lines(demo):
    progress = demo[0].stderr
    assert "predicted peak" in progress
    assert "of the way to the stop" in progress
    assert "\x1b" not in progress


def test_its_readings_export_and_its_folder_is_not_overwritten(demo):
    _, folder = demo
    rows = list(csv.DictReader(io.StringIO(invoke("export", folder, "--format", "csv").stdout)))
    assert {row["stage"] for row in rows} == {"1", "2", "3"}
    before = (folder / "run.sqlite").read_bytes()
    again = shearpilot("demo", "--out", folder)
    assert (again.returncode, again.stdout) == (2, "")
    assert (folder / "run.sqlite").read_bytes() == before


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_on_a_terminal_there_is_a_live_panel(tmp_path):
    ours, theirs = os.openpty()
    command = [*SHEARPILOT, "demo", "--out", tmp_path, "--speed", "100", "--scenario", "dense-sand"]
    with subprocess.Popen(
        command, stdout=subprocess.DEVNULL, stderr=theirs, env=os.environ | {"TERM": "xterm"}
    ) as demo:
        os.close(theirs)
        screen = b""
        while b"predicted peak" not in screen:
            screen += os.read(ours, 65_536)
        demo.terminate()
        while b"SIGTERM" not in screen:
            screen += os.read(ours, 65_536)
        assert demo.wait(60) == 1
    os.close(ours)
    assert b"Stage 1 of 3" in screen and b"sand" in screen


@pytest.mark.parametrize("arguments", [("--scenario", "dense-snad"), ("--speed", "0"), ("--speed", "nan")])
def test_bad_options_are_refused_before_anything_is_made(tmp_path, monkeypatch, arguments):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError):
        invoke("demo", *arguments)
    assert not list(tmp_path.iterdir())
