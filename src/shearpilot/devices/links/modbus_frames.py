"""Modbus requests, and the only replies that may answer them. pymodbus encodes and frames both.

pymodbus's client accepts a late reply, a wrong length or a wrong write echo, and its framers drop a good
reply that follows a corrupt one. So replies are matched here: all of a reply but its data is known
beforehand, and anything else on the line is skipped.
"""

from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from pymodbus.framer import FramerBase, FramerRTU, FramerSocket
from pymodbus.pdu import DecodePDU, ExceptionResponse, ModbusPDU, bit_message, register_message

from shearpilot.core.errors import RigError
from shearpilot.devices.links.line import Request
from shearpilot.devices.schema.modbus import BIT_TABLES, Table
from shearpilot.messages import Message

# The request and the reply with which each table is read.
READS: dict[Table, tuple[type[ModbusPDU], type[ModbusPDU]]] = {
    "coil": (bit_message.ReadCoilsRequest, bit_message.ReadCoilsResponse),
    "discrete": (bit_message.ReadDiscreteInputsRequest, bit_message.ReadDiscreteInputsResponse),
    "holding": (register_message.ReadHoldingRegistersRequest, register_message.ReadHoldingRegistersResponse),
    "input": (register_message.ReadInputRegistersRequest, register_message.ReadInputRegistersResponse),
}
WriteRegister = register_message.WriteSingleRegisterRequest
WriteRegisters = register_message.WriteMultipleRegistersRequest
READ_HEADER_BYTES = 2  # of a reply: the function and the byte count
TCP_HEADER_BYTES = 7  # its last byte is the unit

_DECODER = DecodePDU(is_server=False)
_UNFRAMED, _RTU, _TCP = FramerBase(_DECODER), FramerRTU(_DECODER), FramerSocket(_DECODER)


class WriteCoil(WriteRegister):
    """Function 5 with any value, since a timed relay takes its time there."""

    function_code = bit_message.WriteSingleCoilRequest.function_code


def reply_to_read(table: Table, values: Sequence[int]) -> ModbusPDU:
    reply = READS[table][1]
    return reply(bits=list(map(bool, values))) if table in BIT_TABLES else reply(registers=values)


def reply_to_write(request: ModbusPDU) -> ModbusPDU:
    if isinstance(request, WriteRegisters):
        return register_message.WriteMultipleRegistersResponse(address=request.address, count=request.count)
    return request


def values_in(reply: bytes) -> Sequence[int]:
    """The registers in the PDU that answered a read, or its bits, filled up to a whole byte."""
    decoded = _DECODER.decode(reply)
    return decoded.registers or decoded.bits


class _Expected(NamedTuple):
    """A reply's PDU, whose last `data_bytes` may be anything."""

    pdu: bytes
    data_bytes: int = 0

    @property
    def known_bytes(self) -> int:
        return len(self.pdu) - self.data_bytes


@dataclass(frozen=True, slots=True)
class Operation:
    """A read or a write, before it is framed for a link."""

    request: ModbusPDU
    reply: _Expected
    own_exceptions: Mapping[int, str] = field(default_factory=dict)  # where the maker leaves the standard


def read_operation(table: Table, address: int, count: int) -> Operation:
    reply = _UNFRAMED.buildFrame(reply_to_read(table, [0] * count))
    request = READS[table][0](address=address, count=count)
    return Operation(request, _Expected(reply, len(reply) - READ_HEADER_BYTES))


def write_operation(kind: type[ModbusPDU], address: int, registers: Sequence[int]) -> Operation:
    request = kind(address=address, registers=registers)
    return Operation(request, _Expected(_UNFRAMED.buildFrame(reply_to_write(request))))


class _ModbusRequest(Request):
    """Its answer is the reply's PDU."""

    def __init__(self, unit: int, operation: Operation, reply_unit: int | None) -> None:
        self._unit, self._operation = unit, operation
        self._reply_unit = unit if reply_unit is None else reply_unit
        self._pdu = _UNFRAMED.buildFrame(operation.request)
        exception = ExceptionResponse(operation.request.function_code)
        self._exception = _Expected(_UNFRAMED.buildFrame(exception), data_bytes=1)

    @abstractmethod
    def _find(self, expected: _Expected, unit: int, received: bytearray) -> bytes | None:
        """The PDU of a whole and valid frame from that unit."""

    def answer(self, received: bytearray) -> bytes | None:
        if reply := self._find(self._operation.reply, self._reply_unit, received):
            return reply
        if exception := self._find(self._exception, self._reply_unit, received):
            code, request = _DECODER.decode(exception).exception_code, self._operation.request
            reason = self._operation.own_exceptions.get(code) or Message("modbus_exception", exception=code)
            raise RigError(
                Message(
                    "modbus_rejected", function=request.function_code, address=request.address, reason=reason
                )
            )
        return None

    def explain(self, received: bytearray) -> Message:
        for unit in set(received):
            if self._find(self._operation.reply, unit, received):
                return Message("modbus_other_unit", asked=self._unit, answered=unit)
        return super().explain(received)


class TcpRequest(_ModbusRequest):
    def __init__(
        self, unit: int, operation: Operation, transactions: Iterator[int], reply_unit: int | None = None
    ) -> None:
        super().__init__(unit, operation, reply_unit)
        self._transactions = transactions
        self._transaction = 0

    def begin(self, received: bytearray) -> bytes:
        received.clear()
        self._transaction = next(self._transactions) % 0x10000
        return _TCP.encode(self._pdu, self._unit, self._transaction)

    def _find(self, expected: _Expected, unit: int, received: bytearray) -> bytes | None:
        # It has no checksum. A reply with more bytes after it may be part of one, joined to the next.
        frame = _TCP.encode(expected.pdu, unit, self._transaction)
        start = len(received) - len(frame)
        if start >= 0 and received.startswith(frame[: TCP_HEADER_BYTES + expected.known_bytes], start):
            return bytes(received[start + TCP_HEADER_BYTES :])
        return None


class RtuRequest(_ModbusRequest):
    def __init__(self, unit: int, operation: Operation, *, echo: bool, reply_unit: int | None = None) -> None:
        super().__init__(unit, operation, reply_unit)
        self._frame = _RTU.encode(self._pdu, unit, 0)
        self._echo = self._frame if echo else b""

    def begin(self, received: bytearray) -> bytes:
        received.clear()
        return self._frame

    def _find(self, expected: _Expected, unit: int, received: bytearray) -> bytes | None:
        if (echo_at := received.find(self._echo)) < 0:
            return None
        start = bytes([unit]) + expected.pdu[: expected.known_bytes]
        at = received.find(start, echo_at + len(self._echo))
        while at >= 0:
            pdu = bytes(received[at + 1 : at + 1 + len(expected.pdu)])
            if received.startswith(_RTU.encode(pdu, unit, 0), at):  # with the right CRC
                return pdu
            at = received.find(start, at + 1)
        return None
