"""Played Modbus instruments behind pymodbus's TCP server."""

import asyncio
import struct
from collections.abc import Mapping
from typing import Any, cast

from pymodbus.constants import ExcCodes
from pymodbus.server import ModbusTcpServer
from pymodbus.server.requesthandler import ServerRequestHandler
from pymodbus.simulator import SimData, SimDevice

from shearpilot.devices.links.modbus_frames import COIL_ON, READ_FUNCTIONS, WRITE_COIL, WRITE_ONE
from shearpilot.simulator.wire.cable import Cable
from shearpilot.simulator.wire.modbus_device import ModbusDevice

_BIT_FUNCTIONS = (READ_FUNCTIONS["coil"], READ_FUNCTIONS["discrete"], WRITE_COIL)


class _Datastore:
    """The two calls that pymodbus's requests make. Its own store is built for values that stand still."""

    def __init__(self, devices: Mapping[int, ModbusDevice]) -> None:
        self._devices = devices

    async def async_getValues(self, unit: int, function: int, address: int, count: int = 1) -> Any:
        if (device := self._devices.get(unit)) is None:
            return ExcCodes.GATEWAY_NO_RESPONSE
        if function in (WRITE_ONE, WRITE_COIL):  # for the reply, which repeats what was written
            data: bytes | ExcCodes = device.memory.read(
                "holding" if function == WRITE_ONE else "coil", address, count
            )
        else:
            data = device.read(function, address, count)
        if not isinstance(data, bytes):
            return data
        numbers = struct.unpack(f">{count}H", data)
        return list(map(bool, numbers) if function in _BIT_FUNCTIONS else numbers)

    async def async_setValues(self, unit: int, function: int, address: int, values: list[int]) -> Any:
        if (device := self._devices.get(unit)) is None:
            return ExcCodes.GATEWAY_NO_RESPONSE
        values = [COIL_ON * value for value in values] if function == WRITE_COIL else values
        return device.write(function, address, struct.pack(f">{len(values)}H", *values))


class _Connection(ServerRequestHandler):
    def __init__(self, server: ModbusTcpServer, cable: Cable, names: Mapping[int, str]) -> None:
        super().__init__(server, None, None, None)  # type: ignore[no-untyped-call]
        self._cable = cable
        self._names = names
        self._request = b""
        self.low_level_send = self._carry

    def data_received(self, data: bytes) -> None:
        self._request = data
        if self._cable.pulled:
            self.close()
        elif self._cable.reaches(self._instrument(data)):
            super().data_received(data)

    def _carry(self, data: bytes, addr: Any = None) -> None:
        self._cable.carry(self._instrument(data), self._request, data, self._write)

    def _write(self, data: bytes) -> None:
        if self.transport and not self.transport.is_closing():
            self.send(data)

    def _instrument(self, frame: bytes) -> str:
        return self._names.get(frame[6], "") if len(frame) > 6 else ""


class TcpServer(ModbusTcpServer):
    def __init__(self, address: tuple[str, int], cable: Cable, devices: Mapping[int, ModbusDevice]) -> None:
        super().__init__(SimDevice(1, SimData(0)), address=address)
        self.context = cast(Any, _Datastore(devices))
        self._cable = cable
        self._names = {unit: device.name for unit, device in devices.items()}

    def callback_new_connection(self) -> _Connection:
        return _Connection(self, self._cable, self._names)

    async def start(self) -> int:
        """Gives the port. Unlike serve_forever, this lets the reason for a failure through."""
        self.is_listener = True
        self.transport = await self.call_create()
        return int(cast(asyncio.Server, self.transport).sockets[0].getsockname()[1])
