"""Modbus devices with ways of their own."""

import asyncio
import struct

import pytest

from shearpilot.core.errors import RigError
from shearpilot.core.shipped import PROFILES_DIR
from shearpilot.core.signals import MoveTo, SetNormalForce
from shearpilot.runtime.commissioning import jogging
from shearpilot.simulator.faults import Fault
from tests.devices.rigs import (
    BUILT_IN,
    connected,
    frames,
    in_virtual_time,
    is_whole,
    make_setup,
    played,
    read_until,
    with_crc,
)
from tests.devices.test_profiles import beside_the_frame

h = bytes.fromhex
PLC = (PROFILES_DIR / "generic-plc.toml").read_text(encoding="utf-8")


def with_plc(folder, profile):
    (folder / "plc.toml").write_text(profile, encoding="utf-8")
    return make_setup(folder, BUILT_IN, instruments__frame__profile="plc.toml")


@pytest.mark.parametrize(
    ("word", "keys", "more"),
    [
        (20, "", ""),
        (104, "", ""),  # which a move also writes
        (20, ", read_back = false", ""),
        (20, ", read_back = false", "is_set_up_when = { address = 20, equals = 15 }\n"),
    ],
)
@in_virtual_time
async def test_a_servo_is_enabled_once_whatever_replies_are_lost(tmp_path, word, keys, more):
    steps = ", ".join(f"{{ address = {word}, value = {value}{keys} }}" for value in (6, 7, 15))
    setup = with_plc(tmp_path, f"setup = [{steps}]\n{more}{PLC}")
    async with connected(setup, [Fault(kind="dropped_reply", at_s=5, duration_s=0.1)]) as world:
        await world.rig.apply(MoveTo(1, 1))
        await read_until(world.rig, lambda reading: reading.problems)
        await read_until(world.rig, is_whole)
        enabling = [struct.pack(">BHH", 6, word, value) for value in (6, 7, 15)]
        assert [frame[7:] for frame in frames(world, "network") if frame[7:] in enabling] == enabling


@pytest.mark.parametrize(("kind", "reply_address"), [("modbus_tcp", 255), ("modbus_rtu", 0)])
@in_virtual_time
async def test_a_gateway_that_answers_with_another_unit_is_named_and_can_be_allowed(
    tmp_path, kind, reply_address
):
    (tmp_path / "cell.toml").write_text(
        'name = "c"\nprotocol = "modbus"\ninputs.f = { address = 0, unit = "N" }'
    )
    setup = beside_the_frame(tmp_path, "cell.toml", kind, shear_force={})
    reply = bytes([reply_address]) + h("03 02 00 2A")

    def gateway(link, request):
        if link == "bus":
            return request[:2] + h("0000 0005") + reply if kind == "modbus_tcp" else with_crc(reply)
        return None

    with pytest.raises(
        RigError, match=f"unit {reply_address} answered .* set reply_address = {reply_address}"
    ):
        async with connected(setup, answer=gateway):
            pass
    document = setup.document()
    document["rig"]["instruments"]["it"]["reply_address"] = reply_address
    async with connected(setup.from_document(document), answer=gateway) as world:
        assert (await world.rig.read()).shear_force_n == 42


@pytest.mark.parametrize("closes_after_s", [0, 0.01])
@in_virtual_time
async def test_a_device_that_closes_after_each_reply_loses_no_reading(tmp_path, closes_after_s):
    def hang_up(link, request):
        tap = world.taps[link]
        if len(world.sent) > len(world.connections) + ignored[0]:  # A second request on one connection.
            ignored[0] += 1
            return b""
        asyncio.get_running_loop().call_later(closes_after_s + 1e-6, tap.far.close)
        return None

    ignored = [0]
    async with played(make_setup(tmp_path, BUILT_IN), answer=hang_up) as world, world.rig:
        await jogging.travel(world.rig, 0.3, 6)
        assert world.frame.truth.drive_position_mm == pytest.approx(0.3)
    assert (world.rig.take_events(), len(world.connections) > 50) == ([], True)


@pytest.mark.parametrize(("held_v", "is_taken"), [(0.0101, True), (0.5, False)])
@in_virtual_time
async def test_a_labjack_reads_back_the_voltage_that_it_could_reach(tmp_path, held_v, is_taken):
    load = {"output": "dac0", "calibration": {"coefficients": [0, 2000]}}

    def dac(link, request):
        if link == "bus" and request[7:] == h("03 03 E8 00 02"):
            return request[:2] + h("0000 0007 01 03 04") + struct.pack(">f", held_v)
        return None

    async with connected(
        beside_the_frame(tmp_path, "labjack-t7", "modbus_tcp", normal_load=load), answer=dac
    ) as world:
        if not is_taken:
            with pytest.raises(RigError, match=r"holds 0\.5 after 0 was written"):
                await world.rig.apply(SetNormalForce(0))
            return
        await world.rig.apply(SetNormalForce(0))
        assert not (await read_until(world.rig, lambda reading: reading.time_s > 5)).set_point_fault
        held_v = 0.5
        await read_until(world.rig, lambda reading: reading.set_point_fault)


@pytest.mark.parametrize("way", [1, -1])
@in_virtual_time
async def test_a_load_cell_that_flags_an_overload_lets_the_drive_back_off_and_no_more(tmp_path, way):
    def overloaded(link, request):
        if request[:6] == h("02 03 00 06 00 03") and way * world.frame.truth.drive_position_mm > relieved_mm:
            return with_crc(h("02 03 06") + struct.pack(">HI", 0x04 | 0x80 * (way < 0), 99_999))
        return None

    relieved_mm = -0.2
    async with played(make_setup(tmp_path, limits__min_travel_mm=-9), answer=overloaded) as world, world.rig:
        with pytest.raises(RigError, match="overloaded"):
            await jogging.travel(world.rig, way * 0.1, 6)
        assert world.frame.truth.drive_position_mm == 0
        await jogging.travel(world.rig, -way * 0.4, 6)
        relieved_mm = -99
        with pytest.raises(RigError, match="overloaded"):
            await jogging.travel(world.rig, -way * 5, 6)
        assert world.frame.truth.drive_position_mm == pytest.approx(-way * 1.4, abs=0.02)
