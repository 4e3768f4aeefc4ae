import json
import signal
import subprocess
import sys

import pytest

from shearpilot.core.errors import InputError
from shearpilot.record.reader import RunReader
from tests.cli.in_process import invoke
from tests.importers.samples import PLAIN, rows, write
from tests.lab.test_validations import approved
from tests.runtime.watch.frames import HEAD, append, shear
from tests.support import SHEARPILOT


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_it_rings_for_a_log_that_appears_later_and_ends_on_ctrl_c(tmp_path):
    command = [*SHEARPILOT, "watch", tmp_path / "curve.csv", "--wait", "--normal-stress", "100", "--json"]
    with subprocess.Popen(
        [*command, "--until-idle", "120"], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as process:
        assert any("Waiting for it" in line for line in process.stderr)
        write(tmp_path, PLAIN + rows())
        assert any(line.startswith("\a") and "STOP NOW" in line for line in process.stderr)
        process.send_signal(signal.SIGINT)
        (stage,) = json.load(process.stdout)["stages"]
    assert (process.returncode, stage["stop"]) == (0, True)


def test_it_shows_the_estimate_before_the_stop(tmp_path):
    rising = "".join(f"{n / 20},{100 * n / (n + 30):.2f}\n" for n in range(16))
    shown = invoke("watch", write(tmp_path, PLAIN + rising), "--normal-stress", 100, "--until-idle", 0).stdout
    assert "predicted peak" in shown
    assert "STOP" not in shown


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["--method", "best"], "robust"), (["--mqtt", "broker"], "mqtt://"), (["--target", "60"], "--target")],
)
def test_bad_options_are_refused_at_once(tmp_path, arguments, message):
    with pytest.raises(InputError, match=message):
        invoke("watch", write(tmp_path, PLAIN), "--until-idle", 0, *arguments)


def stops_of(*arguments):
    watched = json.loads(invoke("watch", *arguments, "--until-idle", 0, "--json").stdout)
    return [stage["stop_reason"] for stage in watched["stages"]]


def test_the_last_stage_goes_to_failure_where_it_is_known(tmp_path):
    log = write(tmp_path, HEAD + shear(50, 0, 2.6) + shear(100, 0, 6))
    early, failed = "target_mobilization", "failure_limit"
    assert stops_of(log, "--normal-stress", "50,100") == stops_of(log, "--last-stage", 2) == [early, failed]
    assert stops_of(log) == [early, early]


def test_a_strength_at_the_limit_of_an_assumed_box_is_doubted_by_watch_and_predict(tmp_path):
    def rising(end_mm):
        readings = (f"{n / 10},{80 * n / (n + 15):.2f},100\n" for n in range(10 * end_mm + 1))
        return write(tmp_path, HEAD + "".join(readings))

    for box in ((), ("--box-size", 60)):
        out = tmp_path / f"run{len(box)}"
        done = invoke("watch", rising(7), *box, "--last-stage", 1, "--until-idle", 0, "--out", out, "--json")
        (stage,) = json.loads(done.stdout)["results"]["stages"]
        assert stage["verdict_reason_codes"] == ([] if box else ["prediction_limit_assumed"])
        assert ("start again with --box-size" in done.stderr) == (not box)
        assert ("Not reliable: its strength depends" in invoke("predict", rising(3), *box).stdout) == (
            not box
        )


def test_the_same_command_carries_a_run_on_and_completes_it(tmp_path):
    log = write(tmp_path, HEAD + shear(50, 0, 1))
    command = (
        "watch",
        log,
        "--last-stage",
        2,
        "--box-size",
        100,
        "--until-idle",
        0,
        "--out",
        tmp_path / "run",
    )
    assert "not finished" in invoke(*command).stderr
    append(log, shear(50, 1.02, 2.1) + shear(100, 0, 10))
    results = json.loads(invoke(*command, "--json").stdout)["results"]
    stages = [(s["normal_stress_kpa"], s["stop_displacement_mm"], s["basis"]) for s in results["stages"]]
    assert stages == [(50, 2.1, "predicted"), (100, 10, "measured")]
    assert (results["state"], results["reading_count"]) == ("completed", 106 + 501)
    assert "watch_unchecked_box" not in results["unchecked_codes"]
    with pytest.raises(InputError, match="nothing to resume"):
        invoke(*command)


def test_a_recorded_run_uses_the_validation_of_the_lab_beside_it(tmp_path):
    _, used = approved(tmp_path / "runs")
    log, out = write(tmp_path, HEAD + shear(50, 0, 0.5)), tmp_path / "runs" / "run"
    invoke("watch", log, "--until-idle", 0, "--out", out)
    with RunReader(out) as record:
        assert record.plan.prior_of(1).model_dump() == used["prior"]


def test_the_published_method_has_no_interval_to_give(tmp_path):
    log = write(tmp_path, HEAD + shear(50, 0, 0.5))
    shown = invoke("watch", log, "--method", "published", "--until-idle", 0, "--json").stdout
    (stage,) = json.loads(shown)["stages"]
    assert (stage["basis"], stage["peak_shear_stress_interval_kpa"]) == ("predicted", None)


def test_a_normal_stress_that_the_log_lacks_is_asked_for(tmp_path):
    with pytest.raises(InputError, match="--normal-stress"):
        invoke("watch", write(tmp_path, PLAIN + rows()), "--until-idle", 0)


def test_the_demo_needs_no_file_and_is_marked_as_simulated(tmp_path, monkeypatch):
    monkeypatch.setattr("shearpilot.runtime.watch.demo.ROW_EVERY_S", 0.002)
    monkeypatch.setattr("shearpilot.runtime.watch.runner.LOOK_EVERY_S", 0.002)
    results = json.loads(invoke("watch", "--demo", "--out", tmp_path / "run", "--json").stdout)["results"]
    assert (results["state"], results["simulated"], len(results["stages"])) == ("completed", True, 3)


def test_a_mistyped_path_is_refused(tmp_path):
    with pytest.raises(InputError, match="--wait"):
        invoke("watch", tmp_path / "absent.csv")


def test_a_log_that_never_shears_is_said_to_have_no_stage(tmp_path):
    assert "No shearing" in invoke("watch", write(tmp_path, PLAIN), "--until-idle", 0).stderr
