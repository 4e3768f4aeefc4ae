"""Modbus requests, and the only replies that may answer them.

pymodbus's client accepts a late reply, a wrong length or a wrong write echo, so replies are matched here:
all of a reply but its data is known beforehand, and anything else on the line is passed over.
"""

import struct
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from shearpilot.core.errors import RigError
from shearpilot.devices.links.line import Question
from shearpilot.devices.schema.modbus import BIT_TABLES, Table

READ_FUNCTIONS: dict[Table, int] = {"coil": 1, "discrete": 2, "holding": 3, "input": 4}
WRITE_COIL, WRITE_ONE, WRITE_MANY = 5, 6, 16
COIL_ON = 0xFF00
CRC_POLYNOMIAL = 0xA001
_REFUSALS = {
    1: "it does not have that function",
    2: "it has no such register",
    3: "it does not take that value",
    4: "it has failed",
    6: "it is busy",
    8: "it has a memory parity error",
    10: "the gateway has no path to it",
    11: "it does not answer the gateway",
}


@dataclass(frozen=True, slots=True)
class Request:
    pdu: bytes
    reply_start: bytes
    data_length: int = 0
    own_exceptions: Mapping[int, str] = field(default_factory=dict)  # where the maker leaves the standard

    def refused(self, code: int) -> RigError:
        reason = self.own_exceptions.get(code) or _REFUSALS.get(code, f"Modbus exception {code}")
        return RigError(
            f"function {self.pdu[0]} at address {int.from_bytes(self.pdu[1:3])} refused: {reason}"
        )


def read_request(table: Table, address: int, count: int) -> Request:
    function, length = READ_FUNCTIONS[table], (count + 7) // 8 if table in BIT_TABLES else 2 * count
    return Request(struct.pack(">BHH", function, address, count), bytes([function, length]), length)


def coil_request(address: int, value: int) -> Request:
    pdu = struct.pack(">BHH", WRITE_COIL, address, value)
    return Request(pdu, pdu)


def write_request(address: int, data: bytes, *, write_single: bool) -> Request:
    if write_single and len(data) == 2:
        pdu = struct.pack(">BH", WRITE_ONE, address) + data
    else:
        pdu = struct.pack(">BHHB", WRITE_MANY, address, len(data) // 2, len(data)) + data
    return Request(pdu, pdu[:5])


def _crc_of_byte(crc: int) -> int:
    for _ in range(8):
        crc = crc >> 1 ^ CRC_POLYNOMIAL * (crc & 1)
    return crc


_CRCS = [_crc_of_byte(byte) for byte in range(256)]


def with_crc(frame: bytes) -> bytes:
    crc = 0xFFFF
    for byte in frame:
        crc = crc >> 8 ^ _CRCS[(crc ^ byte) & 0xFF]
    return frame + crc.to_bytes(2, "little")


def tcp_header(unit: int, pdu_length: int) -> bytes:
    """What follows the transaction number."""
    return struct.pack(">HHB", 0, pdu_length + 1, unit)


def _other_unit(asked: int, heard: int) -> str:
    return (
        f"unit {heard} answered a request to unit {asked}. "
        f"If a gateway changes the number, set reply_address = {heard} on the instrument"
    )


class TcpQuestion(Question):
    def __init__(
        self, unit: int, request: Request, transactions: Iterator[int], reply_unit: int | None = None
    ) -> None:
        self._request = request
        self._transactions = transactions
        self._transaction = b""
        self._frame = tcp_header(unit, len(request.pdu)) + request.pdu
        self._unit, unit = unit, unit if reply_unit is None else reply_unit
        self._reply = tcp_header(unit, len(request.reply_start) + request.data_length) + request.reply_start
        self._refusal = tcp_header(unit, 2) + bytes([request.pdu[0] | 0x80])

    def begin(self, received: bytearray) -> bytes:
        received.clear()
        self._transaction = (next(self._transactions) % 0x10000).to_bytes(2)
        return self._transaction + self._frame

    def answer(self, received: bytearray) -> bytes | None:
        end = len(received) - self._request.data_length
        if end > 0 and received.endswith(self._transaction + self._reply, 0, end):
            return bytes(received[end:])
        if received.endswith(self._transaction + self._refusal, 0, -1):
            raise self._request.refused(received[-1])
        return None

    def explain(self, received: bytearray) -> str:
        start, rest = self._transaction + self._reply[:4], self._reply[5:]
        heard = received.partition(start)[2]
        is_other = heard[1:].startswith(rest) and heard[0] != self._reply[4]
        return _other_unit(self._unit, heard[0]) if is_other else super().explain(received)


class RtuQuestion(Question):
    def __init__(self, unit: int, request: Request, *, echo: bool, reply_unit: int | None = None) -> None:
        self._request = request
        self._frame = with_crc(bytes([unit]) + request.pdu)
        self._echo = self._frame if echo else b""
        unit = unit if reply_unit is None else reply_unit
        self._reply = bytes([unit]) + request.reply_start
        self._refusal = bytes([unit, request.pdu[0] | 0x80])

    def begin(self, received: bytearray) -> bytes:
        received.clear()
        return self._frame

    def answer(self, received: bytearray) -> bytes | None:
        if (echo_at := received.find(self._echo)) < 0:
            return None
        heard = bytes(received[echo_at + len(self._echo) :])
        if (data := _data_after(self._reply, self._request.data_length, heard)) is not None:
            return data
        if code := _data_after(self._refusal, 1, heard):
            raise self._request.refused(code[0])
        return None

    def explain(self, received: bytearray) -> str:
        heard = bytes(received).removeprefix(self._echo)
        if heard and _data_after(heard[:1] + self._reply[1:], self._request.data_length, heard) is not None:
            return _other_unit(self._frame[0], heard[0])
        return super().explain(received)


def _data_after(start: bytes, length: int, heard: bytes) -> bytes | None:
    size = len(start) + length + 2
    at = heard.find(start)
    while at >= 0 and at + size <= len(heard):
        frame = heard[at : at + size]
        if with_crc(frame[:-2]) == frame:
            return frame[len(start) : -2]
        at = heard.find(start, at + 1)
    return None
