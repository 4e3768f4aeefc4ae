import asyncio
import signal
import sys
import time

import pytest

from shearpilot.core.errors import InputError, RigError
from shearpilot.core.shipped import PROFILES_DIR
from shearpilot.devices.rig import Rig
from shearpilot.runtime.commissioning.jogging import travel
from shearpilot.simulator.faults import Fault
from tests.cli.commissioning import rig_in_a_thread, running, wait_for
from tests.cli.in_process import invoke, invoke_json
from tests.devices.rigs import BUILT_IN, connected, in_virtual_time, make_setup, played, write_rig


def test_the_drive_and_the_load_go_where_they_are_sent(tmp_path):
    with rig_in_a_thread(tmp_path) as (rig, frame):
        frame.move_to(0.2, 1e6)
        values = invoke_json("jog", "--rig", rig, "--by", -0.7, "--normal-force", 300)["values"]
    assert values[0]["value"] == pytest.approx(-0.5, abs=0.002)
    assert frame.truth.normal_force_n == pytest.approx(300, rel=0.02)


@pytest.mark.skipif(sys.platform == "win32", reason="signals cannot be sent")
def test_a_signal_stops_the_motor(tmp_path):
    with (
        rig_in_a_thread(tmp_path) as (rig, frame),
        running("jog", "--rig", rig, "--by", 10, "--rate", 0.001) as jog,
    ):
        wait_for(jog, "Moving")
        while not frame.moving and jog.poll() is None:
            time.sleep(0.01)
        jog.send_signal(signal.SIGTERM)
        assert "Interrupted" in jog.stdout.read()
        assert jog.wait() == 1
        assert not frame.moving


@in_virtual_time
async def test_the_force_limit_stops_it_but_lets_it_back_off(tmp_path):
    async with connected(make_setup(tmp_path, BUILT_IN)) as world:
        world.frame.hang(400)
        with pytest.raises(RigError, match=r"9[89] N is at the limit of 100 N"):
            await travel(world.rig, 5, max_force_n=100)
        assert not world.frame.moving
        assert world.frame.truth.max_shear_force_n <= 100
        with pytest.raises(RigError, match="limit of 50 N"):
            await travel(world.rig, 5, max_force_n=50)
        assert world.frame.truth.max_shear_force_n <= 100
        await travel(world.rig, world.frame.truth.drive_position_mm - 0.03, max_force_n=50)
        assert abs(world.frame.truth.shear_force_n) < 90
        with pytest.raises(InputError, match="outside this rig's range"):
            await travel(world.rig, 25)


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (Fault(kind="stall", at_s=3), "stalled"),
        (Fault(kind="pulled_cable", at_s=3, target="load_cell"), "no reply"),
    ],
)
@in_virtual_time
async def test_trouble_stops_it(tmp_path, fault, message):
    async with connected(make_setup(tmp_path), [fault]) as world:
        asyncio.get_running_loop().call_at(3, setattr, world.frame, "stalled", fault.kind == "stall")
        with pytest.raises(RigError, match=message):
            await travel(world.rig, 5)
        assert not world.frame.moving


@in_virtual_time
async def test_a_position_on_another_scale_does_not_make_it_run_away(tmp_path):
    shipped = (PROFILES_DIR / "leadshine-icl-rs.toml").read_text()
    (tmp_path / "real.toml").write_text(
        shipped.replace("[drive]", "[drive]\nfeedback_counts_per_revolution = 65536")
    )
    async with played(make_setup(tmp_path, instruments__motor__profile="real.toml")) as world:
        async with Rig(make_setup(tmp_path), world.clock, connector=world.played_rig.connector) as rig:
            with pytest.raises(RigError, match="Check the scale"):
                await travel(rig, 5)
        assert world.frame.truth.max_position_mm < 0.25


@pytest.mark.parametrize(
    ("changes", "flags", "message"),
    [
        ({}, [], "Give --by"),
        ({}, ["--by", 1, "--to", 1], "Give --by"),
        ({}, ["--by", 1, "--rate", 11], "--rate"),
        ({}, ["--by", 1, "--max-force", "nan"], "--max-force"),
        ({"shear_force__calibration": None}, ["--by", 1], "calibrate shear_force"),
        (
            {"normal_load": None, "dead_weights": {"lever_ratio": 1, "hanger_load_kg": 0}},
            ["--normal-force", 1],
            "by hand",
        ),
    ],
)
def test_bad_requests_are_refused_before_connecting(tmp_path, changes, flags, message):
    with pytest.raises(InputError, match=message):
        invoke("jog", "--rig", write_rig(tmp_path, **changes), *flags)
