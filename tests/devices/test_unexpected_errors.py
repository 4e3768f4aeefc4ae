"""An error that is no RigError is logged once, shows as a problem, and ends no task."""

import asyncio
from contextlib import contextmanager

import pytest

from shearpilot.core.errors import RigError
from shearpilot.core.signals import Channel, MoveTo, SetNormalForce, StopDrive
from shearpilot.devices.drives.modbus import ModbusDrive
from shearpilot.devices.drives.relay import RelayMotor
from shearpilot.devices.instruments.modbus import ModbusInstrument
from shearpilot.devices.links.modbus_frames import TcpRequest
from shearpilot.devices.links.reopening import ReopeningConnection
from shearpilot.simulator.faults import Fault
from shearpilot.simulator.wire.text_device import TextDevice
from tests.devices.rigs import (
    BUILT_IN,
    PLAIN,
    Tap,
    connected,
    in_virtual_time,
    is_whole,
    make_setup,
    played,
    read_until,
)
from tests.devices.test_links import STREAMING, with_gauge


@contextmanager
def broken(owner, method):
    def fail(*arguments, **keywords):
        raise ZeroDivisionError("a bug")

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(owner, method, fail)
        yield


def logged(caplog):
    return [record.exc_info[0] for record in caplog.records if record.name.startswith("shearpilot")]


def is_unexpected(problem):
    return problem is not None and problem.params["problem"].code == "link_unexpected_error"


@pytest.mark.parametrize(
    ("owner", "method", "fault"),
    [
        (Tap, "join", "pulled_cable"),
        (ModbusInstrument, "_identify", "pulled_cable"),
        (TcpRequest, "explain", "partial_reply"),
        (TcpRequest, "begin", None),
        (TcpRequest, "answer", None),
        (ModbusInstrument, "decode", None),
    ],
)
@in_virtual_time
async def test_a_link_goes_on_trying(tmp_path, caplog, owner, method, fault):
    faults = [Fault(kind=fault, at_s=5, duration_s=2)] if fault else []
    async with connected(make_setup(tmp_path, BUILT_IN), faults) as world:
        await world.clock.sleep_until(5)
        with broken(owner, method):
            await read_until(world.rig, lambda each: is_unexpected(each.problems.get(Channel.SHEAR_FORCE)))
            await read_until(world.rig, lambda reading: reading.time_s > 15)
        await read_until(world.rig, is_whole)
    assert logged(caplog) == [ZeroDivisionError]


@in_virtual_time
async def test_at_first_contact_it_is_one_plain_error(tmp_path, caplog):
    with broken(ModbusInstrument, "_set_up"), pytest.raises(RigError, match=r"not ready.*a bug"):
        async with connected(make_setup(tmp_path, BUILT_IN)):
            pass
    assert logged(caplog) == [ZeroDivisionError]


async def test_a_connection_that_cannot_be_reopened_is_lost(caplog):
    class Owner(asyncio.Protocol):
        def connection_lost(self, exc):
            lost.set()

    async def opener(protocol):
        raise ZeroDivisionError("a bug")

    lost = asyncio.Event()
    ReopeningConnection(opener, Owner()).write(b"request")
    await asyncio.wait_for(lost.wait(), 5)
    assert logged(caplog) == [ZeroDivisionError]


@in_virtual_time
async def test_a_stop_stays_owed_until_it_is_sent(tmp_path, caplog):
    async with connected(make_setup(tmp_path, BUILT_IN)) as world:
        await world.rig.apply(MoveTo(5, 1))
        with broken(ModbusDrive, "_send_stop"):
            with pytest.raises(RigError, match=r"did not confirm a stop.*a bug"):
                await world.rig.apply(StopDrive())
            await asyncio.sleep(1)
            assert is_unexpected((await world.rig.read()).problems[Channel.DRIVE_POSITION])
        await read_until(world.rig, is_whole)
        assert world.rig.is_still
        assert not world.frame.moving
    assert logged(caplog) == [ZeroDivisionError]


@in_virtual_time
async def test_a_move_that_cannot_be_sent_again_brings_a_stop(tmp_path, caplog):
    async with connected(make_setup(tmp_path, BUILT_IN)) as world:
        await world.rig.apply(MoveTo(0.2, 1))
        world.frame.stop()  # The drive drops the move.
        with broken(ModbusDrive, "_start"):
            await read_until(world.rig, lambda _: world.rig.is_still)
        assert world.rig.take_events()[0].params["problem"].code == "link_unexpected_error"
    assert logged(caplog) == [ZeroDivisionError]


@in_virtual_time
async def test_a_relay_switched_motor_is_turned_off(tmp_path, caplog):
    async with connected(make_setup(tmp_path, PLAIN)) as world:
        await world.rig.read()
        await world.rig.apply(MoveTo(0.2, 1))
        with broken(RelayMotor, "_keep_on"):
            await asyncio.sleep(0.1)
            assert is_unexpected((await world.rig.read()).problems.get(Channel.DRIVE_POSITION))
            await read_until(world.rig, lambda _: world.rig.is_still)
        assert not world.frame.moving
    assert logged(caplog) == [ZeroDivisionError]


@in_virtual_time
async def test_a_set_point_that_cannot_be_read_back_is_a_problem(tmp_path, caplog):
    async with connected(make_setup(tmp_path)) as world:
        await world.rig.apply(SetNormalForce(400))
        with broken(world.rig.instruments["regulator"], "read"):
            await read_until(world.rig, lambda reading: is_unexpected(reading.set_point_problem))
        await read_until(world.rig, lambda reading: reading.set_point_problem is None)
    assert logged(caplog) == [ZeroDivisionError]


@in_virtual_time
async def test_a_simulated_stream_goes_on(tmp_path):
    errors = []
    asyncio.get_running_loop().set_exception_handler(lambda loop, context: errors.append(context))
    async with played(with_gauge(tmp_path, STREAMING)) as world, world.rig:
        with broken(TextDevice, "answer"):
            await read_until(world.rig, lambda reading: Channel.HORIZONTAL in reading.problems)
        await read_until(world.rig, is_whole)
        assert errors
        assert world.connections.count("horizontal") == 1
