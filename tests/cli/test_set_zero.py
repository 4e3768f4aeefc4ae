"""`jog --set-zero`, on a drive that has the command and on one that has not."""

import pytest

from shearpilot.core.errors import RigError
from shearpilot.runtime.commissioning import jogging
from tests.cli.commissioning import rig_in_a_thread
from tests.cli.in_process import invoke_json
from tests.devices.rigs import connected, in_virtual_time, make_setup


def test_the_built_in_frame_counts_from_where_it_stands(tmp_path):
    with rig_in_a_thread(tmp_path) as (rig, frame):
        drive, *_ = invoke_json("jog", "--rig", rig, "--by", 0.1, "--set-zero")["values"]
    assert (drive["value"], frame.truth.drive_position_mm) == pytest.approx((0, 0.1), abs=0.002)


@in_virtual_time
async def test_a_profile_with_no_such_command_is_refused_with_the_remedy(tmp_path):
    oriental = {"instruments__motor__profile": "oriental-motor-az", "links__bus__parity": "even"}
    async with connected(make_setup(tmp_path, **oriental)) as world:
        with pytest.raises(RigError, match=r"own software or panel, or add `zero` under \[drive\]"):
            await jogging.set_zero(world.rig)
