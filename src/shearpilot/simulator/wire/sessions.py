"""The instruments' end of a connection: cut the bytes into requests, and send each one's reply."""

import asyncio
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import cast

from pymodbus.constants import ExcCodes

from shearpilot.devices.links.modbus_frames import WRITE_MANY, tcp_header, with_crc
from shearpilot.simulator.wire.cable import Cable
from shearpilot.simulator.wire.grbl import GrblDevice
from shearpilot.simulator.wire.modbus_device import ModbusDevice
from shearpilot.simulator.wire.text_device import TextDevice
from shearpilot.simulator.wire.tic import TicDevice

LONGEST_REQUEST = 512
SerialDevice = TextDevice | GrblDevice | TicDevice


class WireSession(asyncio.Protocol, ABC):
    def __init__(self, cable: Cable, *, echo: bool = False) -> None:
        self.transport: asyncio.WriteTransport | None = None
        self._cable = cable
        self._echo = echo
        self._heard = b""

    @abstractmethod
    def _request_length(self) -> int:
        """Of the request that `_heard` starts with; 0 while that is not known."""

    @abstractmethod
    def _serve(self, request: bytes) -> None: ...

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self.transport = cast(asyncio.WriteTransport, transport)

    def connection_lost(self, exc: Exception | None) -> None:
        self.transport = None

    def data_received(self, data: bytes) -> None:
        if self.transport and self._cable.pulled:
            return self.transport.close()
        if self._echo:
            self._send(data)
        self._heard += data
        while 0 < (length := self._request_length()) <= len(self._heard):
            request, self._heard = self._heard[:length], self._heard[length:]
            self._serve(request)
        if len(self._heard) > LONGEST_REQUEST:
            self._heard = b""
        return None

    def _send(self, data: bytes) -> None:
        if self.transport and not self.transport.is_closing():
            self.transport.write(data)


class TcpSession(WireSession):
    """Modbus TCP in memory, or with timed relays. Otherwise pymodbus's server does this."""

    def __init__(self, cable: Cable, devices: Mapping[int, ModbusDevice]) -> None:
        super().__init__(cable)
        self._devices = devices

    def _request_length(self) -> int:
        return 6 + int.from_bytes(self._heard[4:6]) if len(self._heard) >= 8 else 0

    def _serve(self, request: bytes) -> None:
        unit = request[6]
        if (device := self._devices.get(unit)) is None:
            self._send(
                request[:2] + tcp_header(unit, 2) + bytes([request[7] | 0x80, ExcCodes.GATEWAY_NO_RESPONSE])
            )
        elif self._cable.reaches(device.name):
            pdu = device.answer(request[7:])
            self._cable.carry(
                device.name, request, request[:2] + tcp_header(unit, len(pdu)) + pdu, self._send
            )


class RtuSession(WireSession):
    def __init__(self, cable: Cable, devices: Mapping[int, ModbusDevice], *, echo: bool) -> None:
        super().__init__(cable, echo=echo)
        self._devices = devices

    def _request_length(self) -> int:
        if len(self._heard) < 8:
            return 0
        return 9 + self._heard[6] if self._heard[1] == WRITE_MANY else 8

    def _serve(self, request: bytes) -> None:
        if with_crc(request[:-2]) != request:
            self._heard = b""
        elif (device := self._devices.get(request[0])) and self._cable.reaches(device.name):
            reply = with_crc(request[:1] + device.answer(request[1:-2]))
            self._cable.carry(device.name, request, reply, self._send)


class SerialSession(WireSession):
    """Anything but Modbus. With a `stream_period_s`, the first device also speaks unasked."""

    def __init__(
        self, cable: Cable, devices: Sequence[SerialDevice], stream_period_s: float | None, *, echo: bool
    ) -> None:
        super().__init__(cable, echo=echo)
        self._devices = devices
        self._stream_period_s = stream_period_s

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        super().connection_made(transport)
        self._stream()

    def _stream(self) -> None:
        if self.transport and self._stream_period_s:
            self._serve(b"")
            asyncio.get_running_loop().call_later(self._stream_period_s, self._stream)

    def _request_length(self) -> int:
        return self._devices[0].request_length(self._heard)

    def _serve(self, request: bytes) -> None:
        for device in self._devices:
            if self._cable.reaches(device.name) and (reply := device.answer(request)):
                self._cable.carry(device.name, request, reply, self._send)
