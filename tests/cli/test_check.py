import json
from dataclasses import replace

import pytest

from shearpilot.core.errors import InputError, RigError
from shearpilot.devices.setup import load_rig
from shearpilot.simulator.dummies import empty_box, steel_dummy
from tests.cli.commissioning import attempt, rig_in_a_thread
from tests.cli.in_process import invoke, invoke_json
from tests.devices import rigs
from tests.devices.rigs import BUILT_IN, write_rig
from tests.support import free_port


def verdicts(report):
    return {row["role"]: row["verdict"] for row in report["directions"]}


def test_nothing_moves_unless_asked(tmp_path):
    with rig_in_a_thread(tmp_path) as (rig, frame):
        output = invoke("check", "--rig", rig).stdout
    assert "Rig simulator is in order" in output
    assert "vertical_gauge" in output
    assert (frame.truth.max_position_mm, frame.truth.max_normal_force_n) == (0, 0)


def test_a_reversed_sensor_is_found_and_the_rig_is_put_back(tmp_path):
    with rig_in_a_thread(tmp_path, really={"vertical_gauge__reversed": True}) as (rig, frame):
        done = attempt("check", "--rig", rig, "--move", 0.3, "--load", 400, "--json")
    report = json.loads(done.stdout)
    assert done.exit_code == 1
    assert verdicts(report) == {
        "normal_force": "right",
        "vertical_gauge": "wrong",
        "shear_drive": "unknown",
        "horizontal_gauge": "right",
        "shear_force": "right",
    }
    assert "Change reversed in [vertical_gauge]" in report["problems"][0]
    frame.advance_to(frame.time_s + 60)
    assert frame.truth.max_position_mm == pytest.approx(0.3)
    assert (frame.truth.drive_position_mm, frame.truth.normal_force_n) == pytest.approx((0, 0), abs=0.002)


def test_a_gauge_on_the_wrong_scale_is_found(tmp_path):
    with rig_in_a_thread(tmp_path, really={"horizontal_gauge__calibration": {"coefficients": [0, 2]}}) as (
        rig,
        _,
    ):
        assert "not +0.3. Check the gearing" in attempt("check", "--rig", rig, "--move", 0.3).stdout


@pytest.mark.parametrize(
    ("backlash_mm", "scale", "verdict"), [(0.1, 1, "right"), (0.26, 1, "unknown"), (0.05, 0.5, "wrong")]
)
def test_backlash_is_not_taken_for_a_wrong_scale(tmp_path, monkeypatch, backlash_mm, scale, verdict):
    worn = replace(rigs.sand(), backlash_mm=backlash_mm)
    monkeypatch.setattr(rigs, "sand", lambda: worn)
    really = {"horizontal_gauge__calibration": {"coefficients": [0, 1 / scale]}}
    with rig_in_a_thread(tmp_path, really=really) as (rig, _):
        report = json.loads(attempt("check", "--rig", rig, "--move", 0.3, "--json").stdout)
    assert verdicts(report)["horizontal_gauge"] == verdict


def test_a_rig_that_does_not_answer_is_reported_and_not_moved(tmp_path):
    rig = write_rig(tmp_path, BUILT_IN, links__network__port=free_port())
    done = attempt("check", "--rig", rig, "--move", 1)
    assert done.exit_code == 1
    assert "Problem: frame: cannot connect" in done.stdout
    assert "Nothing was moved" in done.stdout


def test_profiles_are_listed():
    listed = invoke_json("check", "--profiles")["profiles"]
    assert {"profile": "sylvac", "instrument": "Sylvac OPTO-RS gauge", "protocol": "ascii"} in listed


@pytest.mark.parametrize("flags", [["--move", 500], ["--load", -1], ["--watch", "--move", 1], ["--ports"]])
def test_bad_flags_are_refused(tmp_path, flags):
    with pytest.raises(InputError, match=flags[0]):
        invoke("check", "--rig", write_rig(tmp_path), *flags)


def test_a_frame_check_is_kept_with_the_calibrations_and_nonsense_is_not(tmp_path):
    with rig_in_a_thread(tmp_path, simulator__speed=300) as (rig, frame):
        frame.mount(steel_dummy())
        with pytest.raises(RigError, match="too much for an empty box"):
            invoke("check", "--rig", rig, "--frame", "empty", "--box", 60)
        assert load_rig(rig).frame_checks == []
        frame.mount(empty_box())
        found = invoke_json("check", "--rig", rig, "--frame", "empty", "--box", 60)
    assert load_rig(rig).capabilities().frame.box_friction_n == found["box_friction_n"] < 2
    with pytest.raises(InputError, match="needs --box"):
        invoke("check", "--rig", rig, "--frame", "dummy")
