"""The forms that a text instrument's reply may take."""

import asyncio
import struct

import pytest
from hypothesis import given
from hypothesis import strategies as st

from shearpilot.core.errors import InputError, RigError
from shearpilot.core.signals import Channel
from shearpilot.devices.instruments.text import TextInstrument
from shearpilot.devices.links.ports import connect
from shearpilot.devices.profiles import parse_profile
from tests.devices.rigs import GRBL, connected, frames, in_virtual_time, make_setup, needs_terminals, played
from tests.devices.test_profiles import VOLTS, beside_the_frame, script


def value_in(line, profile=None, **keys):
    source = {"request": "R", "unit": "N", "decimals": 3} | keys
    parsed = parse_profile({"name": "x", "protocol": "ascii", "inputs": {"x": source}} | (profile or {}), "x")
    try:
        return TextInstrument("x", 1, parsed, {"x": parsed.placed("x")}).values_in([line])["x"]
    except RigError:
        return None


@pytest.mark.parametrize(
    ("reply", "value"),
    [
        (b"+1.23400000E-01", 0.1234),
        (b"101.234e-3", 0.101234),
        (b"-.234", -0.234),
        (b"12.", 12),
        (b"0", 0),
        (b"1e3", 1000),
        (b"-  12.5  ", -12.5),
        *(
            (reply, None)
            for reply in (b"0123", b".", b"-", b"1,5", b"1.2.3", b"1e", b"nan", b"1 2", b"0x10", b"1_0")
        ),
    ],
)
def test_numbers(reply, value):
    assert value_in(reply) == value


@given(st.floats(-1e9, 1e9), st.sampled_from(["g", ".3f", "+.8E", "12.4f", "+012.3f", ".2e"]))
def test_any_way_of_printing_a_number_reads_back(value, form):
    text = format(value, form)
    assert value_in(text.encode()) == float(text)
    assert value_in(text.replace(".", ",").encode(), {"decimal_comma": True}) == float(text)


@pytest.mark.parametrize(
    ("form", "reply", "value"),
    [
        ("{ST|US},{value} g", b"ST,+00123.45  g", 123.45),
        ("{ST|US},{value} g", b"US,-00000.10  g", -0.1),
        ("{ST|US},{value} g", b"OL,+99999.99  g", None),
        ("{ST|US},{value} g", b"ST,+00123.45 oz", None),
        ("{any},{any},{value}", b"12:00:01, GS ,4.5", 4.5),
        ("{any},{any},{value}", b"12:00:01,4.5", None),
        ("{any}{value}", b"Weight: 14.5", 14.5),
        ("{any}{value}", b"Weight:-14.5", -14.5),
        ("{value}{any}", b"14.5 V DC", 14.5),
        ("{value}{any}", b"14.5#67", None),
        ("{any} {value} {any}", b"  1200   14.5  7", 14.5),
        ("{t}={value}", b"{t}=2", 2),
    ],
)
def test_alternatives_and_ignored_fields(form, reply, value):
    assert value_in(reply, reply=form) == value


SEVERAL = """name = "Three on a line"
protocol = "ascii"
reply = "{any};{force};{travel};{height}"
inputs.force = { unit = "N", decimals = 1 }
inputs.travel = { unit = "mm", decimals = 3 }
inputs.height = { unit = "mm", decimals = 3 }
"""


@pytest.mark.parametrize("request_", ['request = "R"\n', ""], ids=["asked", "streamed"])
@in_virtual_time
async def test_several_values_on_one_line(tmp_path, request_):
    (tmp_path / "three.toml").write_text(request_ + SEVERAL)
    roles = {"shear_force": "force", "horizontal_gauge": "travel", "vertical_gauge": "height"}
    setup = beside_the_frame(
        tmp_path, "three.toml", "serial", **{r: {"input": name} for r, name in roles.items()}
    )
    async with connected(setup) as world:
        world.frame.move_to(0.3, 12)
        await asyncio.sleep(2)
        assert (await world.rig.read()).horizontal_mm == pytest.approx(0.3, abs=0.004)
        if request_:
            world.sent.clear()
            world.answer = script({b"R\r": b"7;12.5;-0.250;1.000\r\n"})
            reading = await world.rig.read()
            assert (reading.shear_force_n, reading.horizontal_mm, reading.vertical_mm) == (12.5, -0.25, 1)
            assert frames(world) == [b"R\r"]


@pytest.mark.parametrize(
    ("profile", "replies", "expected"),
    [
        (
            "scpi-meter",
            {b"READ?\n": b"-1.23456780E-02\r\n", b"*IDN?\n": b"HEWLETT-PACKARD,34401A,0,1\n"},
            -0.012345678,
        ),
        ("scpi-meter", {b"READ?\n": b"+9.90000000E+37\n"}, "outside its range"),
        ("mitutoyo-digimatic", {b"1\r": b"01A+0012.345\r"}, 12.345),
        ("mitutoyo-digimatic", {b"1\r": b"911\r"}, "no data"),
        (
            "mark-10",
            dict.fromkeys((b"RS\r", b"AOFF0\r", b"?C\r"), b"*10\r\n") | {b"?\r": b"4.285 N\r\n"},
            4.285,
        ),
    ],
    ids=["scpi", "scpi-overload", "digimatic", "digimatic-error", "mark-10-series-4"],
)
@in_virtual_time
async def test_shipped_profiles(tmp_path, profile, replies, expected):
    keys = {"calibration": VOLTS} | ({"input": "ch1"} if "digimatic" in profile else {})
    async with connected(
        beside_the_frame(tmp_path, profile, "serial", shear_force=keys), answer=script(replies)
    ) as world:
        reading = await world.rig.read()
        assert reading.shear_force_n == expected or expected in str(reading.problems[Channel.SHEAR_FORCE])


@in_virtual_time
async def test_an_arduino_that_prints_its_readings(tmp_path):
    async with connected(make_setup(tmp_path, GRBL)) as world:
        for line, force_n in ((b"11250\r\n", 100), (b"-1250\r\n", -25), (b"8388607\r\n", None)):
            reading = asyncio.create_task(world.rig.read())
            await asyncio.sleep(0)
            world.taps["cell"].data_received(line)
            assert (await reading).shear_force_n == force_n


@in_virtual_time
async def test_a_board_that_is_deaf_at_first_is_waited_for_but_not_for_ever(tmp_path):
    for deaf_s in (3, 60):
        async with played(make_setup(tmp_path, GRBL)) as world:
            world.answer = lambda link, request, s=deaf_s, w=world: b"" if w.clock.now() < s else None
            try:
                async with world.rig:
                    assert deaf_s == 3
            except RigError:
                assert (deaf_s, world.clock.now() < 8) == (60, True)


@needs_terminals
@pytest.mark.parametrize(
    ("changes", "lines"), [({}, (True, False)), ({"links__vertical__dtr": False}, (False, False))]
)
async def test_the_control_lines_are_set_as_the_port_opens(tmp_path, monkeypatch, changes, lines):
    import fcntl
    import termios

    levels, ioctl = {}, fcntl.ioctl

    def note(descriptor, request, argument=0, *more):
        if request not in (termios.TIOCMBIS, termios.TIOCMBIC):
            return ioctl(descriptor, request, argument, *more)
        return levels.setdefault(struct.unpack("I", argument)[0], request == termios.TIOCMBIS)

    async with played(make_setup(tmp_path, **changes), in_memory=False) as world:
        monkeypatch.setattr(fcntl, "ioctl", note)
        (await connect(world.played_rig.setup, "vertical", asyncio.Protocol())).abort()
    assert (levels[termios.TIOCM_DTR], levels[termios.TIOCM_RTS]) == lines


@pytest.mark.parametrize(
    ("profile", "keys", "message"),
    [
        ({}, {"reply": "{ST|US,{value}"}, "has a { with no }"),
        ({"request": "R", "reply": "{x}{x2}"}, {}, "{x2}, which is no input"),
        ({"switches": {"s": {"request": "S", "yes": "1", "no": "1"}}}, {}, "yes and no are the same"),
    ],
)
def test_a_form_that_no_reply_could_fit_is_refused(profile, keys, message):
    with pytest.raises(InputError, match=message):
        value_in(b"1", profile, **keys)
