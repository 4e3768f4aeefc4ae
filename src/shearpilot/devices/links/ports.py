"""Open a link's socket or serial port."""

import asyncio
import errno
import logging
import os
import re
import selectors
import sys
from collections.abc import Awaitable, Callable
from typing import cast

import serial
from serial.tools import list_ports
from serial_asyncio_fast import SerialTransport

from shearpilot.core.errors import RigError
from shearpilot.devices.links.line import MAX_BYTES_HELD
from shearpilot.devices.schema.common import SerialFormat
from shearpilot.devices.schema.links import SerialLink
from shearpilot.devices.setup import RigSetup
from shearpilot.messages import Message

# Joins a protocol to the link of that name, or raises OSError or RigError.
Connector = Callable[[str, asyncio.Protocol], Awaitable[asyncio.Transport]]

CONNECT_TIMEOUT_S = 5.0
_PSEUDO_TERMINAL = re.compile(r"/dev/(pts/|ttys)\d+")

log = logging.getLogger(__name__)


class _QuietSerialTransport(SerialTransport):
    def write(self, data: bytes | bytearray | memoryview) -> None:
        # pyserial spins for ever on a port that takes no more bytes, and would freeze every rig with it.
        if sys.platform != "win32" and self.serial and not self.is_closing():
            with selectors.PollSelector() as port:
                port.register(self.serial, selectors.EVENT_WRITE)
                if not port.select(0):
                    self._abort(OSError("the port takes no more bytes"))
        super().write(data)

    def _fatal_error(self, exc: BaseException, message: str = "") -> None:
        if not isinstance(exc, OSError):  # An unplugged adapter needs no traceback.
            log.error("Unexpected error on a serial port", exc_info=exc)
        self._abort(exc)


async def connect(setup: RigSetup, name: str, protocol: asyncio.Protocol) -> asyncio.Transport:
    loop, link = asyncio.get_running_loop(), setup.links[name]
    if link.socket:
        async with asyncio.timeout(CONNECT_TIMEOUT_S):
            transport, _ = await loop.create_connection(lambda: protocol, *link.socket)
        transport.max_size = MAX_BYTES_HELD  # type: ignore[attr-defined]  # or each reply allocates 256 kB
        return transport
    assert isinstance(link, SerialLink)
    # In a thread, since a faulty USB adapter can block for seconds.
    port = await asyncio.to_thread(_open_serial, link, setup.serial_formats[name], setup.simulated)
    return cast(asyncio.Transport, _QuietSerialTransport(loop, protocol, port))


def serial_ports() -> list[dict[str, str]]:
    return [
        {"port": port.device, "usb_serial_number": port.serial_number or "", "description": port.description}
        for port in sorted(list_ports.comports(), key=lambda port: port.device)
    ]


def is_pseudo_terminal(path: str) -> bool:
    """As the ports that `simulate` makes are."""
    return sys.platform != "win32" and bool(_PSEUDO_TERMINAL.fullmatch(os.path.realpath(path)))


def explain(error: OSError) -> Message:
    if isinstance(error, TimeoutError):
        return Message("link_no_answer")
    # On Windows pyserial keeps no error number, only the cause's repr.
    if error.errno in (errno.EBUSY, errno.EAGAIN) or "PermissionError(" in str(error):
        return Message("link_port_busy")
    if error.errno == errno.EACCES:
        return Message("link_permission_denied")
    if error.errno == errno.ENOENT:
        return Message("link_no_such_port")
    if isinstance(error, ConnectionRefusedError):
        return Message("link_connection_refused")
    return Message("text", text=error.strerror or error)


def _open_serial(link: SerialLink, form: SerialFormat, simulated: bool) -> serial.Serial:
    device = link.port or _find_adapter(link.usb_serial_number)
    if sys.platform != "win32":
        device = os.path.realpath(device, strict=True)
    if is_pseudo_terminal(device):
        form = SerialFormat(dtr=form.dtr, rts=form.rts)  # it has no wire, and refuses parity
    elif simulated:
        raise RigError(Message("link_not_a_simulator", device=device))
    try:
        port = serial.Serial(
            None, form.baud, form.data_bits, form.parity[0].upper(), form.stop_bits, exclusive=True
        )
        port.port, port.dtr, port.rts = device, form.dtr, form.rts  # before it opens, or they would pulse
        port.open()
        return port
    except OSError:
        raise
    except Exception as error:  # termios.error and ValueError, from a port that refuses its settings
        raise RigError(Message("link_settings_rejected", error=error)) from None


def _find_adapter(serial_number: str | None) -> str:
    found = [port["port"] for port in serial_ports() if port["usb_serial_number"] == serial_number]
    if len(found) > 1:
        raise RigError(Message("link_serial_number_ambiguous", ports=found))
    if not found:
        raise RigError(Message("link_adapter_missing"))
    return found[0]
