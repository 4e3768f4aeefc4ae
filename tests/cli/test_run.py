"""`simulate` and `run` as separate processes."""

import json
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from itertools import chain

import pytest

from shearpilot.core.errors import InputError
from shearpilot.core.shipped import SCENARIOS_DIR
from shearpilot.devices.setup import load_rig
from shearpilot.devices.templates import rig_template
from shearpilot.importers.plans import load_plan
from shearpilot.plan.states import State
from shearpilot.record.reader import RunReader
from shearpilot.results.load import load_results
from shearpilot.runtime.runner import Runner
from shearpilot.runtime.start import NewRun
from shearpilot.runtime.timing import Timing
from shearpilot.simulator.played_rig import play_rig
from shearpilot.simulator.scenario import DEFAULT_SCENARIO, load_scenario
from tests.cli.in_process import invoke
from tests.devices.rigs import patient
from tests.support import free_port, shearpilot, shearpilot_json

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs signals and pseudo-terminals")

RUN = ("run", "plan.toml", "--rig", "rig.toml", "--out", "run")
PLAN = """
box.size_mm = 60
consolidation = { until = "time", minimum_min = 0.5 }
shear = { rate_mm_per_min = 2, return_rate_mm_per_min = 3, failure_limit_mm = 4 }
stages = [{ normal_stress_kpa = 35.14 }, { normal_stress_kpa = 70.29 }]
"""
# Loading matplotlib and drawing would be half of each short run. The tests that use `shearpilot()` do both.
WITHOUT_A_PICTURE = """
import sys, types
sys.modules["shearpilot.report.summary_plot"] = types.SimpleNamespace(save_summary_plot=lambda folder: folder)
from shearpilot.cli.app import main
main()
"""


@contextmanager
def started(*arguments, cwd):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    command = [sys.executable, "-c", WITHOUT_A_PICTURE, *arguments]
    with subprocess.Popen(command, cwd=cwd, text=True, bufsize=1, **pipes) as process:
        try:
            yield process
        finally:
            process.kill()


def read_until(stream, words):
    lines = []
    for line in stream:
        if words in line:
            return line
        lines.append(line)
    raise AssertionError(f"{words!r} never came:\n{''.join(lines)}")


@contextmanager
def simulating(folder):
    with started("simulate", "--rig", "rig.toml", cwd=folder) as simulator:
        read_until(simulator.stdout, "Ready")
        yield simulator


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


@pytest.fixture
def lab(tmp_path):
    (tmp_path / "rig.toml").write_text(patient(rig_template(free_port(), 70)))
    (tmp_path / "plan.toml").write_text(PLAN)
    return tmp_path


async def run_with_a_clock_that_waits(folder):
    """Over real ports. A sped-up clock would run on while a busy PC delays the polls."""
    timing, frame = Timing.stepped(), load_scenario(DEFAULT_SCENARIO).make_frame()
    async with play_rig(load_rig(folder / "rig.toml"), frame, timing.clock) as played:
        await Runner(NewRun(load_plan(folder / "plan.toml"), played.setup, folder / "run"), timing).run()
    return load_results(folder / "run")


async def test_the_files_of_init_run_as_written_and_are_not_overwritten(tmp_path):
    invoke("init", tmp_path)
    with pytest.raises(InputError):
        invoke("init", tmp_path)
    results = await run_with_a_clock_that_waits(tmp_path)
    assert [stage.basis for stage in results.stages] == ["predicted", "predicted", "measured"]
    assert results.envelope.friction_angle_deg == pytest.approx(48.4, abs=2)


async def test_a_whole_test_on_a_mixed_rig(lab):
    shutil.copy(SCENARIOS_DIR / "rigs" / "mixed.toml", lab / "rig.toml")
    results = await run_with_a_clock_that_waits(lab)
    assert results.stages[1].peak_shear_stress_kpa == pytest.approx(91.1, rel=0.02)


def test_kill_9_in_each_phase_loses_at_most_a_second_and_resume_finishes(lab):
    edit(lab / "rig.toml", "speed = 70.0", "speed = 30.0")
    phases = ["1: loading", "1: consolidating", "predicted peak", "displacement", "2: shearing"]
    with simulating(lab):
        for number, words in enumerate(phases):
            with started(*(("resume", "run") if number else RUN), cwd=lab) as run:
                lines, begun_utc_s = chain([run.stderr.readline()], run.stderr), time.time()
                if words == "displacement":
                    read_until(lines, "1: returning")
                read_until(lines, words)
                killed_utc_s = time.time()
            with RunReader(lab / "run") as record:
                assert record.state.is_resumable
                assert (
                    not (last := record.last_reading()) or killed_utc_s - max(last[0].utc_s, begun_utc_s) <= 1
                )
        stages = shearpilot_json("resume", "run", cwd=lab)["stages"]
    assert [stage["peak_shear_stress_kpa"] for stage in stages] == pytest.approx([50.8, 91.1], rel=0.12)
    with RunReader(lab / "run") as record:
        assert {"gap", "resumed"} <= {event.kind for event in record.events()}


def test_signals_and_the_keyboard_stop_the_motor_and_a_moved_rig_is_not_resumed(lab):
    edit(lab / "plan.toml", "rate_mm_per_min = 2", "rate_mm_per_min = 0.05")
    endings = [(signal.SIGINT, "Ctrl+C"), (signal.SIGTERM, "SIGTERM"), ("stop", "emergency stop")]
    with simulating(lab):
        for number, (ending, cause) in enumerate(endings):
            with started(*(("resume", "run") if number else RUN), "--json", cwd=lab) as run:
                read_until(run.stderr, "1: shearing")
                if ending == "stop":
                    second = shearpilot(*RUN[:-1], "other", cwd=lab)
                    assert (second.returncode, "in use" in second.stderr) == (2, True)
                    run.stdin.write("\n\nconfirm 7\npause\ncontinue\nnonsense\nstop\n")
                    read_until(run.stderr, "'nonsense' is no command")
                else:
                    run.send_signal(ending)
                assert cause in json.loads(run.stdout.read())["reason"]
                assert run.wait(60) == 1
            with RunReader(lab / "run") as record:
                assert record.commands(last=1)[0].name == "stop_drive"
        invoke("jog", "--rig", lab / "rig.toml", "--by", 1)
        refused = shearpilot("resume", "run", cwd=lab)
    assert (refused.returncode, "has moved" in refused.stderr) == (1, True)
    with RunReader(lab / "run") as record:
        assert record.state is State.FAULTED


def test_dead_weights_wait_for_the_operator(lab):
    edit(
        lab / "rig.toml",
        '[normal_load]\ninstrument = "frame"',
        "[dead_weights]\nlever_ratio = 10\nhanger_load_kg = 4.5",
    )
    edit(lab / "plan.toml", "failure_limit_mm = 4", 'end = "displacement", end_displacement_mm = 0.5')
    with simulating(lab) as simulator, started(*RUN, cwd=lab) as run:
        for _ in range(2):
            mass_kg = read_until(run.stderr, "ACTION").split("Hang ")[1].split()[0]
            simulator.stdin.write(f"hang {mass_kg}\n")
            read_until(simulator.stdout, "hangs")
            run.stdin.write("\n")
        read_until(run.stderr, "The test is completed")
        assert run.wait(60) == 0


def test_a_script_may_confirm_ahead_and_still_stop_at_once(lab):
    (lab / "plan.toml").write_text(PLAN.replace("70.29 }", '70.29, specimen.name = "B" }'))
    edit(lab / "plan.toml", "35.14 }", '35.14, end = "displacement", end_displacement_mm = 0.3 }')
    with simulating(lab), started(*RUN, "--json", cwd=lab) as run:
        run.stdin.write("confirm 1\n\n")
        read_until(run.stderr, "2: shearing")
        run.stdin.write("\nstop")
        run.stdin.close()
        assert json.loads(run.stdout.read())["reason"] == "emergency stop"


def test_with_no_rig_there_nothing_is_recorded(lab):
    done = shearpilot(*RUN, cwd=lab)
    assert (done.returncode, "shearpilot simulate" in done.stderr) == (1, True)
    assert not (lab / "run").exists()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("70.29", "70290", r"plan.toml: .*stages\[2\].normal_stress_kpa"),
        ("box.size_mm", "box.size", "size_mm"),
    ],
)
def test_a_plan_that_cannot_run_is_refused_without_connecting(lab, old, new, message):
    edit(lab / "plan.toml", old, new)
    with pytest.raises(InputError, match=message):
        invoke("run", lab / "plan.toml", "--rig", lab / "rig.toml", "--out", lab / "run")
