"""The instruments' end of a connection: cut the bytes into requests, and send each one's reply."""

import asyncio
import logging
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import cast

from pymodbus.constants import ExcCodes
from pymodbus.framer import FramerBase, FramerSocket
from pymodbus.pdu import ExceptionResponse, ModbusPDU

from shearpilot.simulator.wire.cable import Cable
from shearpilot.simulator.wire.grbl import GrblDevice
from shearpilot.simulator.wire.modbus_device import REQUEST_DECODER, ModbusDevice
from shearpilot.simulator.wire.text_device import TextDevice
from shearpilot.simulator.wire.tic import TicDevice

MAX_REQUEST_BYTES = 512
SerialDevice = TextDevice | GrblDevice | TicDevice

log = logging.getLogger(__name__)
# Its framers report a corrupt frame as an error, which would reach the terminal.
logging.getLogger("pymodbus").setLevel(logging.CRITICAL)


class WireSession(asyncio.Protocol, ABC):
    def __init__(self, cable: Cable, *, echo: bool = False) -> None:
        self.transport: asyncio.WriteTransport | None = None
        self._cable = cable
        self._echo = echo
        self._received = b""

    @abstractmethod
    def _serve_first(self, received: bytes) -> int:
        """Serve the first request. Gives the bytes used, or 0 until it has all come."""

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self.transport = cast(asyncio.WriteTransport, transport)

    def connection_lost(self, exc: Exception | None) -> None:
        self.transport = None

    def data_received(self, data: bytes) -> None:
        if self.transport and self._cable.pulled:
            return self.transport.close()
        if self._echo:
            self._send(data)
        self._received += data
        try:
            while self._received and (used := self._serve_first(self._received)):
                self._received = self._received[used:]
        except Exception:
            log.exception("A simulated instrument failed, and sent no reply")
            self._received = b""
        if len(self._received) > MAX_REQUEST_BYTES:
            self._received = b""
        return None

    def _send(self, data: bytes) -> None:
        if self.transport and not self.transport.is_closing():
            self.transport.write(data)


class ModbusSession(WireSession):
    def __init__(
        self,
        cable: Cable,
        devices: Mapping[int, ModbusDevice],
        framer: type[FramerBase],
        *,
        echo: bool = False,
    ) -> None:
        super().__init__(cable, echo=echo)
        self._devices = devices
        self._framer = framer(REQUEST_DECODER)

    def _serve_first(self, received: bytes) -> int:
        used, unit, transaction, pdu = self._framer.decode(received)
        if not pdu:
            return used
        device = self._devices.get(unit)
        if device and self._cable.reaches(device.name):
            reply = self._frame(device.answer(pdu), unit, transaction)
            self._cable.carry(device.name, received[:used], reply, self._send)
        elif device is None and isinstance(self._framer, FramerSocket):  # as a gateway answers
            self._send(
                self._frame(ExceptionResponse(pdu[0], ExcCodes.GATEWAY_NO_RESPONSE), unit, transaction)
            )
        return used

    def _frame(self, reply: ModbusPDU, unit: int, transaction: int) -> bytes:
        reply.dev_id, reply.transaction_id = unit, transaction
        return self._framer.buildFrame(reply)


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
            asyncio.get_running_loop().call_later(
                self._stream_period_s, self._stream
            )  # even if this one fails
            self._serve(b"")

    def _serve_first(self, received: bytes) -> int:
        length = self._devices[0].request_length(received)
        if not 0 < length <= len(received):
            return 0
        self._serve(received[:length])
        return length

    def _serve(self, request: bytes) -> None:
        for device in self._devices:
            if self._cable.reaches(device.name) and (reply := device.answer(request)):
                self._cable.carry(device.name, request, reply, self._send)
