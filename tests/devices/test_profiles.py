"""Each shipped profile against literal frames, so that driver and simulator cannot share a mistake."""

import asyncio
import struct

import pytest

from shearpilot.core.errors import RigError
from shearpilot.core.signals import Channel, MoveTo, SetNormalForce, StopDrive
from shearpilot.devices.instruments.registers import Codec
from shearpilot.devices.links.line import Purpose
from shearpilot.devices.links.modbus_frames import (
    RtuRequest,
    WriteRegister,
    WriteRegisters,
    read_operation,
    values_in,
    write_operation,
)
from shearpilot.devices.profiles import load_profile, shipped_profiles
from shearpilot.devices.schema.modbus import Register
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

h = bytes.fromhex
VOLTS = {"coefficients": [0, 1]}


def beside_the_frame(folder, profile, kind, address=1, **roles):
    """The built-in rig, with one more instrument that takes over some roles."""
    link = {"host": "127.0.0.1", "port": 1} if kind == "modbus_tcp" else {"port": "bus.pty"}
    instrument = {"profile": profile, "link": "bus", "address": address, "setup": roles.pop("setup", [])}
    roles = {role: {"instrument": "it", **keys} for role, keys in roles.items()}
    return make_setup(
        folder, BUILT_IN, links__bus={"kind": kind, **link}, instruments__it=instrument, **roles
    )


def registers_in(data):
    return list(struct.unpack(f">{len(data) // 2}H", data))


def script(replies):
    return lambda link, request: replies.get(request) if link == "bus" else None


@pytest.mark.parametrize("name", sorted(set(shipped_profiles()) - {"simulated-frame"}))
def test_a_shipped_profile_says_what_is_unconfirmed(name):
    profile = load_profile(name)
    assert profile.unconfirmed
    assert not profile.tried_on_hardware


@pytest.mark.parametrize(
    ("address", "data", "frame"),
    [
        (0x6200, "0001", "01 06 62 00 00 01 57 B2"),
        (0x6201, "0003", "01 06 62 01 00 03 87 B3"),
        (0x6202, "0D40", "01 06 62 02 0D 40 32 D2"),
        (0x6203, "0258", "01 06 62 03 02 58 66 E8"),
        (0x6002, "0010", "01 06 60 02 00 10 37 C6"),
        (
            0x6200,
            "0041 0000 2710 0001 0064 0064 0000 0010",
            "01 10 62 00 00 08 10 00 41 00 00 27 10 00 01 00 64 00 64 00 00 00 10 AA 5F",
        ),
        (
            0x0058,
            "00000000 00000002 00001388 000003E8 000003E8 000003E8 000003E8 00000001",
            "01 10 00 58 00 10 20 00000000 00000002 00001388 000003E8 000003E8 000003E8 000003E8 "
            "00000001 F7 61",
        ),
    ],
)
def test_writes_are_framed_as_in_the_manuals(address, data, frame):
    registers = registers_in(h(data))
    operation = write_operation(WriteRegister if len(registers) == 1 else WriteRegisters, address, registers)
    assert RtuRequest(1, operation, echo=False).begin(bytearray()) == h(frame)


@pytest.mark.parametrize(
    ("block", "frame", "reply"),
    [
        (("holding", 0x0191, 1), "01 03 01 91 00 01 D4 1B", "01 03 02 00 0A 38 43"),
        (("input", 0, 8), "01 04 00 00 00 08 F1 CC", "01 04 10" + " 00" * 16 + " 55 2C"),
    ],
)
def test_reads_are_framed_as_in_the_manuals(block, frame, reply):
    request = RtuRequest(1, read_operation(*block), echo=False)
    assert request.begin(bytearray()) == h(frame)
    assert values_in(request.answer(bytearray(h(reply)))) == registers_in(h(reply)[3:-2])


@pytest.mark.parametrize(
    ("order", "registers"),
    [("DCBA", "DA77 FB41"), ("ABCD", "41FB 77DA"), ("CDAB", "77DA 41FB"), ("BADC", "FB41 DA77")],
)
def test_all_four_byte_orders(order, registers):
    value = Codec(order).decode("float32", registers_in(h(registers)))
    assert value == pytest.approx(31.4335, abs=1e-4)
    assert Codec(order).encode("float32", value) == registers_in(h(registers))


@in_virtual_time
async def test_leadshine(tmp_path):
    setup = beside_the_frame(
        tmp_path, "leadshine-icl-rs", "modbus_rtu", shear_drive={"mm_per_revolution": 0.02}
    )
    replies = {
        h("01 03 10 03 00 01 70 CA"): h("01 03 02 00 32 39 91"),
        with_crc(h("01 03 60 2C 00 02")): with_crc(h("01 03 04 FF FF D8 F0")),
    }
    async with connected(setup, answer=script(replies)) as world:
        reading = await world.rig.read()
        assert (reading.drive_position_mm, reading.drive_alarm) == (pytest.approx(-0.02), None)

        await world.rig.apply(MoveTo(0.02, 0.005))  # a quarter of an rpm is rounded up to one
        move = with_crc(h("01 10 62 00 00 08 10 00 11 00 00 27 10 00 01 00 64 00 64 00 00 00 10"))
        assert frames(world)[-2:] == [move, with_crc(h("01 03 62 00 00 07"))]
        world.sent.clear()
        replies[with_crc(h("01 03 60 2A 00 02"))] = with_crc(h("01 03 04 00 00 00 07"))
        await world.rig.apply(StopDrive())
        assert frames(world)[:2] == [h("01 06 60 02 00 40 37 FA"), h("01 03 10 03 00 01 70 CA")]
        # Where it stopped becomes its target, or it would run on at its next enable.
        assert frames(world)[3] == with_crc(h("01 10 62 00 00 08 10 0011 00000007 0001 0064 0064 0000 0010"))
        await world.rig.set_zero()
        assert frames(world)[-1] == with_crc(h("01 06 60 02 00 21"))

        replies[with_crc(h("01 03 22 03 00 01"))] = with_crc(h("01 03 02 00 80"))
        assert str((await world.rig.read()).drive_alarm) == "shaft locked"
        replies[h("01 03 10 03 00 01 70 CA")] = h("01 83 08 40 F6")
        assert "damaged request" in str((await world.rig.read()).problems[Channel.DRIVE_POSITION])
        replies.clear()


def test_exception_8_has_its_standard_meaning_unless_the_profile_gives_another():
    request = RtuRequest(1, read_operation("holding", 0x1003, 1), echo=False)
    with pytest.raises(RigError, match="memory parity error"):
        request.answer(bytearray(h("01 83 08 40 F6")))


@in_virtual_time
async def test_oriental_motor(tmp_path):
    setup = beside_the_frame(
        tmp_path, "oriental-motor-az", "modbus_rtu", shear_drive={"mm_per_revolution": 0.02}
    )
    position = {h("01 03 00 CC 00 02 04 34"): with_crc(h("01 03 04 00 00 03 E8"))}
    async with connected(setup, answer=script(position)) as world:
        assert with_crc(h("01 10 13 8A 00 02 04 00 00 0B B8")) in frames(world)  # a watchdog of 3000 ms
        assert (await world.rig.read()).drive_position_mm == pytest.approx(0.02)
        await world.rig.apply(MoveTo(0.1, 1.2))
        move = "01 10 00 58 00 10 20 00000000 00000001 00001388 000003E8 000186A0 000186A0 000003E8 00000001"
        assert with_crc(h(move)) in frames(world)
        await world.rig.apply(StopDrive())
        assert frames(world)[-3:-1] == [h("01 06 00 7D 00 20 18 0A"), with_crc(h("01 06 00 7D 00 00"))]


@in_virtual_time
async def test_laumas_takes_its_sign_from_the_status(tmp_path):
    gross, net = ({"input": name, "calibration": VOLTS} for name in ("gross", "net"))
    setup = beside_the_frame(tmp_path, "laumas-tlb", "modbus_rtu", shear_force=gross, normal_force=net)
    request = h("01 03 00 06 00 05 65 C8")
    replies = {request: h("01 03 0A 09 80 00 00 0F A0 00 00 0B B8 12 FB")}
    async with connected(setup, answer=script(replies)) as world:
        reading = await world.rig.read()
        assert (reading.shear_force_n, reading.normal_force_n) == (-4000, -3000)
        for bit in range(6):
            replies[request] = with_crc(h(f"01 03 0A 00 {1 << bit:02X} 00 00 0F A0 00 00 0B B8"))
            reading = await world.rig.read()
            assert reading.shear_force_n is None
            assert "no reply" not in str(reading.problems[Channel.SHEAR_FORCE])


@in_virtual_time
async def test_waveshare_input(tmp_path):
    first, last = ({"input": name, "calibration": VOLTS} for name in ("ch1", "ch8"))
    setup = beside_the_frame(
        tmp_path,
        "waveshare-analog-input",
        "modbus_rtu",
        shear_force=first,
        normal_force=last,
        setup=[{"address": 0x1000, "value": 3}],
    )
    replies = {h("01 04 00 00 00 08 F1 CC"): with_crc(h("01 04 10 0F A0" + " 00" * 12 + " 4E 20"))}
    async with played(setup, answer=script(replies)) as world:
        for _ in range(2):
            async with world.rig:
                reading = await world.rig.read()
        assert (reading.shear_force_n, reading.normal_force_n) == (4000, 20000)
        assert frames(world).count(h("01 06 10 00 00 03 CD 0B")) == 1  # not again, once it is so


@pytest.mark.parametrize(
    ("output", "force_n", "frame"),
    [("ch1", 1000, "01 06 00 00 03 E8 89 74"), ("ch2", 5000, "01 06 00 01 13 88 D5 5C")],
)
@in_virtual_time
async def test_waveshare_output(tmp_path, output, force_n, frame):
    load = {"output": output, "calibration": VOLTS}
    async with connected(
        beside_the_frame(tmp_path, "waveshare-analog-output", "modbus_rtu", normal_load=load)
    ) as world:
        await world.rig.apply(SetNormalForce(force_n))
        assert frames(world)[-2] == h(frame)


@in_virtual_time
async def test_labjack(tmp_path):
    setup = beside_the_frame(
        tmp_path,
        "labjack-t7",
        "modbus_tcp",
        shear_force={"input": "ain3", "calibration": {"coefficients": [0, 100]}},
        normal_load={"output": "dac1", "calibration": {"coefficients": [0, 2000]}},
    )
    data = {h("03 00 06 00 02"): "40200000", h("03 D7 3C 00 02"): "00112233", h("03 EA 60 00 02"): "40E00000"}

    def answer(link, request):
        if link == "bus" and request[7:] in data:
            return request[:2] + h("0000 0007 01 03 04" + data[request[7:]])
        return None

    async with played(setup, answer=answer) as world:
        async with world.rig:
            assert (await world.rig.read()).shear_force_n == 250
            await world.rig.apply(SetNormalForce(3000))
            assert frames(world)[-2][2:] == h("0000 000B 01 10 03 EA 00 02 04 3FC00000")
            data[h("03 00 06 00 02")] = "7FC00000"
            assert "nan is outside" in str((await world.rig.read()).problems[Channel.SHEAR_FORCE])
        data[h("03 D7 3C 00 02")] = "22330011"
        with pytest.raises(RigError, match=r"test pattern.*byte_order"):
            await world.rig.__aenter__()


@in_virtual_time
async def test_generic_plc(tmp_path):
    async with connected(make_setup(tmp_path, BUILT_IN, instruments__frame__profile="generic-plc")) as world:
        await world.rig.apply(MoveTo(0.1, 0.5))
        assert frames(world, "network")[-2][6:] == h("01 10 0064 0005 0A 000003E8 00001388 0001")
        assert is_whole(await world.rig.read())
        assert frames(world, "network")[-1][6:] == h("01 03 0000 000C")
        with pytest.raises(RigError, match="no such register"):
            await world.rig.instruments["frame"].read([Register(address=5000)], Purpose.COMMAND)


TEXT = {
    "mark-10": (b"?C\r", b"1.0 N\r\n", {}),
    "sylvac": (b"?\r", b"+001.000\r", {}),
    "adam-4017": (b"#120\r", b">+1.0000\r", {"input": "ch0"}),
}


@pytest.mark.parametrize(
    ("profile", "reply", "expected"),
    [
        ("mark-10", b"4.285 N\r\n", 4.285),
        ("mark-10", b"-18.78 N\r\n", -18.78),
        ("mark-10", b"-18.78 lbF\r\n", "Check its unit"),
        ("mark-10", b"4.285\r\n", "Check its unit"),
        ("mark-10", b"*10\r\n", "illegal command"),
        ("mark-10", b"*22\r\n", "too large"),
        ("sylvac", b"+012.345\r", 12.345),
        ("sylvac", b" 012.345\r", 12.345),
        ("sylvac", b"-000.120<\r", -0.12),
        ("sylvac", b"?\r+012.345\r", 12.345),
        ("sylvac", b"SY233.1.2\r+012.345\r", 12.345),
        ("sylvac", b"ERR3\r", "out of range"),
        ("sylvac", b"+012.3", "incomplete"),
        ("sylvac", b"12.345\r", "Check its unit"),
        ("sylvac", b"+0.48600\r", "other decimals"),
        ("adam-4017", b">+1.4567\r", 1.4567),
        ("adam-4017", b">+1.467\r", "Check its unit"),
        ("adam-4017", b"", "no reply"),
    ],
)
@in_virtual_time
async def test_text_replies(tmp_path, profile, reply, expected):
    request, good, keys = TEXT[profile]
    setup = beside_the_frame(tmp_path, profile, "ascii", 0x12, shear_force={"calibration": VOLTS, **keys})
    replies = {request: good}
    async with connected(setup, answer=script(replies)) as world:
        replies[request] = reply
        reading = await world.rig.read()
        if isinstance(expected, str):
            assert reading.shear_force_n is None
            assert expected in str(reading.problems[Channel.SHEAR_FORCE])
        else:
            assert reading.shear_force_n == expected
        replies[request] = good
        assert (await read_until(world.rig, is_whole)).shear_force_n == 1


@in_virtual_time
async def test_text_instruments_are_identified_and_set_up(tmp_path):
    adam = beside_the_frame(
        tmp_path, "adam-4017", "ascii", 0x45, shear_force={"input": "ch0", "calibration": VOLTS}
    )
    async with connected(adam, answer=script({b"$452\r": b"!45050600\r"})) as world:
        assert world.rig.instruments["it"].identity == {"identity": "'!45050600'"}
    mark = beside_the_frame(tmp_path, "mark-10", "ascii", shear_force={})
    async with connected(mark) as world:
        assert frames(world) == [b"RS\r", b"AOFF0\r", b"?C\r"]
    with pytest.raises(RigError, match="lbF"):
        async with connected(mark, answer=script({b"?C\r": b"-18.78 lbF\r\n"})):
            pass


@in_virtual_time
async def test_a_gauge_stays_refused_until_its_decimals_are_as_before(tmp_path):
    request, good, keys = TEXT["sylvac"]
    setup = beside_the_frame(tmp_path, "sylvac", "ascii", 1, shear_force={"calibration": VOLTS, **keys})
    replies = {request: good}
    async with connected(setup, answer=script(replies)) as world:
        replies[request] = b"+0.48600\r"
        for _ in range(100):
            assert (await world.rig.read()).shear_force_n is None
            await asyncio.sleep(0.3)
        replies[request] = good
        await read_until(world.rig, is_whole)
