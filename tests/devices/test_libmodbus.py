"""The Modbus driver against libmodbus, as the PLC of the generic-plc profile."""

import asyncio
import struct

import pytest

from shearpilot.core.clock import LoopClock
from shearpilot.core.errors import RigError
from shearpilot.core.shipped import PROFILES_DIR
from shearpilot.core.signals import Channel, MoveTo, SetNormalForce, StopDrive
from shearpilot.devices.rig import Rig
from tests.devices.libmodbus import LibmodbusServer
from tests.devices.rigs import BUILT_IN, is_whole, make_setup, read_until
from tests.support import system_program

PROFILE = (PROFILES_DIR / "generic-plc.toml").read_text(encoding="utf-8")
STATUS, TARGET, COMMAND, SET_POINT, WATCHDOG, PROGRAM = 0, 100, 104, 110, 112, 200
UNIT = 7


@pytest.fixture(params=["tcp", "rtu"])
def plc(request):
    def obey(_):
        if command := server.holding[COMMAND]:
            server.holding[STATUS], server.holding[COMMAND] = command == 1, 0

    with LibmodbusServer(request.param, UNIT) as server:
        server.put(">I", PROGRAM, 0x00010002)
        server.after_request = obey
        yield server


def rig_on(server, folder, profile=PROFILE):
    (folder / "plc.toml").write_text(profile, encoding="utf-8")
    frame = {"profile": "plc.toml", "link": "network", "address": UNIT}
    setup = make_setup(folder, BUILT_IN, simulator=None, links__network=server.link, instruments__frame=frame)
    return Rig(setup, LoopClock())


async def test_it_reads_loads_moves_and_stops(plc, tmp_path):
    plc.put(">ffiii", 2, -12.5, 400.25, -1234, 70_000, -5000)
    async with rig_on(plc, tmp_path) as rig:
        reading = await rig.read()
        assert [getattr(reading, channel) for channel in Channel] == pytest.approx(
            [-12.5, 400.25, -1.234, 70, -0.5]
        )
        assert plc.get(">I", WATCHDOG)[0] > 0
        await rig.apply(SetNormalForce(360.5))
        assert plc.get(">f", SET_POINT) == (360.5,)
        await rig.apply(MoveTo(-0.4, 7))
        await rig.read()
        assert (plc.get(">iI", TARGET), plc.holding[STATUS]) == ((-4000, 70_000), 1)
        await rig.apply(StopDrive())
        assert (plc.holding[STATUS], rig.stop_owed) == (0, False)
    assert (plc.get(">I", WATCHDOG), plc.get(">f", SET_POINT)) == ((0,), (360.5,))


@pytest.mark.parametrize("order", ["ABCD", "CDAB", "BADC", "DCBA"])
async def test_input_registers_in_each_byte_order(plc, tmp_path, order):
    def arranged(layout, value):
        return bytes(struct.pack(layout, value)["ABCD".index(letter)] for letter in order)

    plc.put("4s", PROGRAM, arranged(">I", 0x00010002))
    plc.put("4s", 2, arranged(">f", 1234.567), table="input")
    profile = PROFILE.replace('byte_order = "ABCD"', f'byte_order = "{order}"')
    profile = profile.replace("[inputs.shear_force]", '[inputs.shear_force]\ntable = "input"')
    async with rig_on(plc, tmp_path, profile) as rig:
        assert getattr(await rig.read(), Channel.SHEAR_FORCE) == pytest.approx(1234.567)
    assert 4 in plc.functions


async def test_a_register_that_it_lacks_is_named(plc, tmp_path, monkeypatch):
    plc.link["timeout_s"] = 1  # which is also the pause before its second try
    monkeypatch.setattr("shearpilot.devices.link.FIRST_CONTACT_S", 0)  # It is not a board that is starting.
    with pytest.raises(RigError, match="function 3 at address 300 refused: it has no such register"):
        await rig_on(plc, tmp_path, PROFILE.replace("address = 200", "address = 300")).__aenter__()
    assert set(plc.functions) == {3}


async def test_a_busy_spell_gives_no_values_and_is_ridden_out(plc, tmp_path):
    plc.link["timeout_s"] = 1
    async with rig_on(plc, tmp_path) as rig:
        plc.refuse = lambda request: 6
        reading = await rig.read()
        assert set(reading.raw) == {None}
        assert "it is busy" in str(reading.problems[Channel.SHEAR_FORCE])
        plc.refuse = lambda request: None
        await read_until(rig, is_whole)


async def test_the_servers_coils_and_discrete_inputs_are_what_another_client_sees():
    async def mbpoll(*arguments):
        command = [system_program("mbpoll"), "-0", "-1", "-o", "10", "-p", server.link["port"], *arguments]
        process = await asyncio.create_subprocess_exec(*map(str, command), stdout=asyncio.subprocess.PIPE)
        return (await process.communicate())[0].split()

    with LibmodbusServer() as server:
        server.discrete_inputs[9] = 1
        assert (await mbpoll("-t", 1, "-r", 8, "-c", 2, "127.0.0.1"))[-4:] == [b"[8]:", b"0", b"[9]:", b"1"]
        await mbpoll("-t", 0, "-r", 3, "127.0.0.1", 1)
    assert (server.coils[:5], server.requests[-1]) == ([0, 0, 0, 1, 0], bytes.fromhex("05 0003 ff00"))


@pytest.mark.parametrize(
    ("old", "new", "functions"),
    [
        ("max_gap = 4", "write_multiple = false\nmax_gap = 4", [6] * 5),
        ('value = "target"', 'value = "target", function = 6', [6, 6, 16]),
        ("value = 1, read_back", "value = 1, function = 16, read_back", [16, 16]),
    ],
)
async def test_a_write_goes_by_the_function_that_is_chosen(plc, tmp_path, old, new, functions):
    async with rig_on(plc, tmp_path, PROFILE.replace(old, new)) as rig:
        plc.requests.clear()
        await rig.apply(MoveTo(-0.4, 7))
        assert [function for function in plc.functions if function != 3] == functions
        assert plc.get(">iI", TARGET) == (-4000, 70_000)


async def test_coils_and_discrete_inputs(plc, tmp_path):
    profile = PROFILE.replace("max_gap = 4", "max_gap = 12")
    profile = profile.replace(
        "{ address = 104, value = 2, read_back = false }", '{ address = 9, table = "coil", value = 1 }'
    )
    profile = profile.replace("{ address = 0, mask = 0x0001 }", '{ address = 1, table = "discrete" }')
    profile = profile.replace("address = 0, mask = 0x0004", 'address = 2, table = "discrete"')
    profile = profile.replace("address = 0, mask = 0x0008", 'address = 11, table = "discrete", equals = 0')
    plc.discrete_inputs[11] = 1
    async with rig_on(plc, tmp_path, profile) as rig:
        assert (await rig.read()).drive_alarm is None
        plc.discrete_inputs[11] = 0
        assert str((await rig.read()).drive_alarm) == "emergency stop pressed"
        plc.discrete_inputs[2] = 1
        assert str((await rig.read()).drive_alarm) == "limit switch"
        await rig.apply(StopDrive())
    assert (list(plc.coils[8:11]), {1, 2, 5} <= set(plc.functions)) == ([0, 1, 0], True)
