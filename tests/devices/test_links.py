"""The ways in which links fail in laboratories, in memory and in virtual time."""

import asyncio

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shearpilot.core.errors import RigError
from shearpilot.core.loops import run_in_virtual_time
from shearpilot.core.signals import Channel, MoveTo, SetNormalForce, StopDrive
from shearpilot.devices.links.modbus_frames import (
    RtuRequest,
    TcpRequest,
    WriteRegister,
    read_operation,
    values_in,
    write_operation,
)
from shearpilot.devices.rig import Rig
from shearpilot.simulator.faults import Fault
from shearpilot.simulator.wire.cable import WIRE_FAULTS
from tests.devices.rigs import (
    BUILT_IN,
    MIXED,
    connected,
    frames,
    in_virtual_time,
    is_whole,
    make_setup,
    played,
    read_until,
    with_crc,
)

h = bytes.fromhex
STREAMING = (
    'name = "Stream"\nprotocol = "ascii"\nbanners = ["Hello"]\n[inputs.x]\nunit = "mm"\ndecimals = 3\n'
)
FIXED_LENGTH = """
name = "Fixed"
protocol = "ascii"
reply_end = ""
reply_length = 8
inputs.x = { request = "R", unit = "mm", decimals = 3, signed = true, width = 8 }
"""


def with_gauge(folder, profile):
    (folder / "gauge.toml").write_text(profile)
    return make_setup(folder, instruments__horizontal__profile="gauge.toml")


def assert_true_values(reading, truth):
    for channel in Channel:
        if (value := getattr(reading, channel)) is not None:
            assert value == pytest.approx(getattr(truth, channel), abs=3 if channel.endswith("_n") else 0.01)
        else:
            assert reading.problems[channel]
    assert reading.drive_alarm is None


faults = st.builds(
    lambda kind, amount, **keys: Fault(kind=kind, amount=amount if kind == "late_reply" else None, **keys),
    kind=st.sampled_from(WIRE_FAULTS),
    at_s=st.floats(20, 30),
    duration_s=st.floats(0.01, 10),
    target=st.sampled_from([None, "shear_drive", "shear_force", "normal_force", "horizontal_gauge"]),
    amount=st.floats(0.01, 6),
)


@pytest.fixture(scope="module", params=[BUILT_IN, MIXED], ids=["tcp", "mixed"])
def setup(request, tmp_path_factory):
    return make_setup(tmp_path_factory.mktemp("rig"), request.param)


@settings(max_examples=12)
@given(st.lists(faults, min_size=1, max_size=4))
def test_no_wire_fault_gives_a_wrong_value_or_a_long_wait_and_all_recover(setup, faults):
    async def run():
        async with connected(setup, faults) as world:
            await world.rig.apply(SetNormalForce(400))
            await world.rig.apply(MoveTo(0.05, 6))
            await world.clock.sleep_until(19)
            await read_until(world.rig, is_whole)
            while world.clock.now() < 55:
                reading = await world.rig.read()
                assert world.clock.now() - reading.time_s < 3
                assert_true_values(reading, world.frame.truth)
                await asyncio.sleep(0.25)
            assert is_whole(reading)

    run_in_virtual_time(run())


@pytest.mark.parametrize("late_s", [0.31, 0.45, 0.61, 0.75, 1.0, 1.5, 2.2])
@pytest.mark.parametrize("duration_s", [0.05, 8])
@in_virtual_time
async def test_a_late_reply_is_not_taken_for_the_next_of_equal_length(tmp_path, late_s, duration_s):
    # The drive's status and alarm registers give replies that look alike; one for the other is an alarm.
    fault = Fault(kind="late_reply", at_s=5, duration_s=duration_s, amount=late_s, target="motor")
    async with connected(make_setup(tmp_path), [fault]) as world:
        await world.clock.sleep_until(5)
        missed = 0
        while world.clock.now() < 20:
            reading = await world.rig.read()
            assert_true_values(reading, world.frame.truth)
            missed += reading.drive_position_mm is None
            await asyncio.sleep(0.05)
        assert missed
        assert is_whole(reading)


@pytest.mark.parametrize("late_s", [0.61, 0.64, 0.77, 1.45, 1.6, 2.76])
@in_virtual_time
async def test_a_gauge_that_stays_one_reply_behind_is_not_accepted(tmp_path, late_s):
    fault = Fault(kind="late_reply", at_s=3, duration_s=10, amount=late_s, target="horizontal")
    async with connected(make_setup(tmp_path), [fault]) as world:
        await world.rig.apply(MoveTo(5, 6))
        await world.clock.sleep_until(3)
        while world.clock.now() < 13:
            assert (await world.rig.read()).horizontal_mm is None
            await asyncio.sleep(0.25)


@pytest.mark.parametrize(
    "reply", ["02 03 02 00 0A", "01 04 02 00 0A", "01 03 04 00 0A 00 0B"], ids=["unit", "function", "length"]
)
def test_a_reply_to_something_else_is_passed_over(reply):
    request = RtuRequest(1, read_operation("holding", 20, 1), echo=False)
    assert request.answer(bytearray(with_crc(h(reply)))) is None
    assert request.answer(bytearray(with_crc(h(reply)) + with_crc(h("01 03 02 00 14")))) == h("03 02 00 14")


def test_what_was_no_reply_is_quoted():
    request = RtuRequest(1, read_operation("holding", 20, 1), echo=False)
    assert str(request.explain(bytearray(h("01 03")))) == r"a garbled or incomplete reply, b'\x01\x03'"


def test_a_write_echo_with_the_wrong_address_is_no_consent():
    request = RtuRequest(1, write_operation(WriteRegister, 5, [1]), echo=False)
    assert request.answer(bytearray(with_crc(h("01 06 00 06 00 01")))) is None


@given(st.integers(0, 71))
def test_any_flipped_bit_in_an_rtu_reply_is_seen(bit):
    reply = bytearray(with_crc(h("01 03 04 12 34 56 78")))
    reply[bit // 8] ^= 1 << bit % 8
    assert RtuRequest(1, read_operation("holding", 0, 2), echo=False).answer(reply) is None


def test_an_rtu_reply_counts_only_once_it_is_whole_and_may_follow_a_corrupt_one():
    request, reply = (
        RtuRequest(1, read_operation("holding", 0, 2), echo=False),
        with_crc(h("01 03 04 1234 5678")),
    )
    for cut in range(len(reply)):
        assert request.answer(bytearray(reply[:cut])) is None
        assert values_in(request.answer(bytearray(reply[:cut] + reply))) == [0x1234, 0x5678]


def test_tcp_matches_the_transaction():
    request = TcpRequest(1, read_operation("holding", 20, 1), iter([0x10007]))
    assert request.begin(bytearray()) == h("0007 0000 0006 01 03 0014 0001")
    old = h("0006 0000 0005 01 03 02 000A")
    assert request.answer(bytearray(old)) is None
    assert request.answer(bytearray(old + h("0007 0000 0005 01 03 02 00"))) is None
    assert request.answer(bytearray(old + h("0007 0000 0005 01 03 02 0014"))) == h("03 02 0014")


@in_virtual_time
async def test_tcp_reconnects_after_a_timeout_and_says_so_once(tmp_path):
    fault = Fault(kind="late_reply", at_s=5, duration_s=0.1)
    async with connected(make_setup(tmp_path, BUILT_IN), [fault]) as world:
        await read_until(world.rig, lambda reading: reading.problems)
        await read_until(world.rig, is_whole)
        assert world.connections == ["network", "network"]
        assert list(map(str, world.rig.take_events())) == [
            "Lost frame on 127.0.0.1:0: no reply in 0.5 s.",
            "frame on 127.0.0.1:0 answers again.",
        ]
        assert world.rig.take_events() == []


@in_virtual_time
async def test_a_dead_sensor_upsets_neither_the_bus_nor_a_stop(tmp_path):
    async with connected(
        make_setup(tmp_path), [Fault(kind="pulled_cable", at_s=5, target="load_cell")]
    ) as world:
        await read_until(world.rig, lambda reading: reading.problems)
        waits_s = []
        for _ in range(300):
            reading = await world.rig.read()
            assert list(reading.problems) == [Channel.SHEAR_FORCE]
            waits_s.append(world.clock.now() - reading.time_s)
            await asyncio.sleep(0.1)
        assert sum(wait_s > 0.05 for wait_s in waits_s) < 30
        for _ in range(100):
            asked_s = world.clock.now()
            await world.rig.apply(StopDrive())
            assert world.clock.now() - asked_s < 0.08  # the time-out is 0.3 s
            await asyncio.sleep(0.11)
        assert world.connections.count("bus") == 1


@in_virtual_time
async def test_another_instrument_on_the_same_port_is_refused(tmp_path):
    fault = Fault(kind="pulled_cable", at_s=5, duration_s=2)
    other = {with_crc(h("02 03 00 01 00 03")): with_crc(h("02 03 06 0000 0000 1234"))}
    async with connected(make_setup(tmp_path), [fault]) as world:
        world.answer = lambda link, request: other.get(request)
        reading = await read_until(world.rig, lambda reading: reading.time_s > 15)
        assert list(reading.problems) == [Channel.SHEAR_FORCE]
        assert "another instrument answers" in str(reading.problems[Channel.SHEAR_FORCE])


@in_virtual_time
async def test_an_actuator_alone_on_its_link_is_watched_too(tmp_path):
    own_link = {"kind": "modbus_tcp", "host": "127.0.0.1", "port": 0}
    setup = make_setup(tmp_path, links__gateway=own_link, instruments__regulator__link="gateway")
    async with connected(setup, [Fault(kind="dropped_reply", at_s=1, target="normal_load")]) as world:
        await world.clock.sleep_until(2)
        assert is_whole(await world.rig.read())
        assert "Lost regulator" in str(world.rig.take_events()[0])


@in_virtual_time
async def test_in_commissioning_an_instrument_may_be_plugged_in_later(tmp_path):
    async with played(
        make_setup(tmp_path), [Fault(kind="pulled_cable", duration_s=5, target="load_cell")]
    ) as world:
        rig = Rig(
            world.played_rig.setup, world.clock, connector=world.played_rig.connector, allow_missing=True
        )
        async with rig:
            assert list((await rig.read()).problems) == [Channel.SHEAR_FORCE]
            assert (await read_until(rig, is_whole)).time_s > 5


@in_virtual_time
async def test_an_adapter_that_echoes(tmp_path):
    async with connected(make_setup(tmp_path, links__bus__echo=True)) as world:
        await world.rig.apply(SetNormalForce(400))
        assert is_whole(await world.rig.read())
        world.answer = lambda link, request: request if request[0] == 3 else None
        with pytest.raises(RigError, match="incomplete"):
            await world.rig.apply(SetNormalForce(500))


@in_virtual_time
async def test_a_cancelled_read_keeps_the_line_until_its_reply_is_in(tmp_path):
    async with connected(make_setup(tmp_path), [Fault(kind="late_reply", at_s=5, amount=0.1)]) as world:
        await world.clock.sleep_until(6)
        world.sent.clear()
        read = asyncio.create_task(world.rig.read())
        await asyncio.sleep(0.01)
        read.cancel()
        await world.rig.apply(StopDrive())
        first_s, second_s = [time_s for time_s, link, _ in world.sent if link == "bus"][:2]
        assert second_s - first_s >= 0.1
        assert_true_values(await world.rig.read(), world.frame.truth)


@in_virtual_time
async def test_endless_bytes_still_time_out(tmp_path):
    async with connected(make_setup(tmp_path)) as world:
        world.answer = lambda link, request: b"" if link == "horizontal" else None
        read = asyncio.create_task(world.rig.read())
        for _ in range(40):
            world.taps["horizontal"].data_received(b"1" * 10_000)
            await asyncio.sleep(0.01)
        assert "garbled" in str(read.result().problems[Channel.HORIZONTAL])


@in_virtual_time
async def test_stray_bytes_before_a_request_are_drained(tmp_path):
    async with played(with_gauge(tmp_path, FIXED_LENGTH)) as world:
        opening = asyncio.create_task(world.rig.__aenter__())
        await asyncio.sleep(0.01)
        for tap in world.taps.values():
            tap.data_received(b"\x00\xff+9.999\r")
        await opening
        world.taps["vertical"].data_received(b"+009.999\r")  # its data button was pressed
        reading = await world.rig.read()
        assert is_whole(reading)
        assert_true_values(reading, world.frame.truth)
        assert frames(world, "horizontal") == [b"R\r", b"R\r"]
        await world.rig.__aexit__()


@in_virtual_time
async def test_a_stream_gives_only_fresh_whole_lines(tmp_path):
    async with connected(
        with_gauge(tmp_path, STREAMING), [Fault(kind="dropped_reply", at_s=20, target="horizontal")]
    ) as world:
        await world.rig.apply(MoveTo(1, 6))
        await asyncio.sleep(15)
        assert (await world.rig.read()).horizontal_mm == pytest.approx(1, abs=0.005)
        await asyncio.sleep(10)
        read = asyncio.create_task(world.rig.read())
        for piece in (b"Hello\r\n12.3", b"45\r\n6."):
            await asyncio.sleep(0.05)
            world.taps["horizontal"].data_received(piece)
        assert (await read).horizontal_mm == 12.345
        assert (await world.rig.read()).horizontal_mm is None
        assert frames(world, "horizontal") == []


@pytest.mark.parametrize("late_s", [0.4, 0.6, 0.7, 1.3])
@in_virtual_time
async def test_on_a_shared_text_line_a_late_reply_is_not_given_to_a_neighbour(tmp_path, late_s):
    volts = {"coefficients": [0, 100]}
    setup = make_setup(
        tmp_path,
        instruments__horizontal={"profile": "adam-4017", "link": "horizontal", "address": 1},
        instruments__vertical={"profile": "adam-4017", "link": "horizontal", "address": 2},
        shear_force={"instrument": "horizontal", "input": "ch0", "calibration": volts},
        normal_force={"instrument": "vertical", "input": "ch0", "calibration": volts},
        horizontal_gauge=None,
        vertical_gauge=None,
    )
    late = [
        Fault(kind="late_reply", at_s=10, duration_s=5, target=name, amount=s)
        for name, s in (("horizontal", late_s), ("vertical", 0.2))
    ]
    async with connected(setup, late) as world:
        await world.rig.apply(SetNormalForce(400))
        await world.clock.sleep_until(9)
        while world.clock.now() < 20:
            force_n = (await world.rig.read()).normal_force_n
            assert force_n == pytest.approx(394, abs=3) or (force_n is None and late_s > 0.5)
            await asyncio.sleep(0.1)
        assert is_whole(await read_until(world.rig, is_whole))
        assert "Lost horizontal" in str(world.rig.take_events()[0])
