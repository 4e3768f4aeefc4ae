"""How the PC reaches the instruments."""

import ipaddress
import os
import re
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from shearpilot.core.errors import InputError
from shearpilot.core.schema import Settings
from shearpilot.devices.schema.common import Baud, DataBits, Parity, StopBits
from shearpilot.messages import Message

_SOCKET = re.compile(r"socket://([\w.-]{1,253}):(\d{1,5})", re.ASCII)
_WINDOWS_PORT = re.compile(r"(\\\\\.\\)?COM\d+", re.IGNORECASE)


def _host(host: str) -> str:
    try:
        return str(ipaddress.ip_address(host))
    except ValueError:
        if re.fullmatch(r"([\w-]{1,63}\.)*[\w-]{1,63}", host, re.ASCII):
            return host.lower()
    raise InputError(Message("rig_invalid_host"))


class TcpLink(Settings):
    """A network connection to one Modbus instrument, or to a gateway."""

    kind: Literal["modbus_tcp"]
    """Marks this kind of link."""
    host: Annotated[str, AfterValidator(_host)]
    """IP address or name."""
    port: int = Field(default=502, ge=0, le=65535)
    """TCP port."""
    timeout_s: float = Field(default=0.5, ge=0.02, le=5)
    """How long to wait for a reply."""

    @property
    def socket(self) -> tuple[str, int]:
        return self.host, self.port

    @property
    def place(self) -> str:
        return f"{self.host}:{self.port}"


class SerialLink(Settings):
    """A serial port: a Modbus RTU bus, or a line to any other instrument."""

    kind: Literal["modbus_rtu", "serial", "ascii"]
    """Marks this kind of link. serial and ascii mean the same: anything but Modbus."""
    port: str | None = Field(default=None, min_length=1)
    """COM3, a path (best under /dev/serial/by-id), or socket://HOST:PORT for a serial device server."""
    usb_serial_number: str | None = Field(default=None, min_length=1)
    """Instead of port: finds the USB adapter wherever it is plugged in."""
    baud: Baud | None = None
    """Left out: as in the instruments' profiles."""
    data_bits: DataBits | None = None
    """Left out: as in the instruments' profiles."""
    parity: Parity | None = None
    """Left out: as in the instruments' profiles."""
    stop_bits: StopBits | None = None
    """Left out: as in the instruments' profiles."""
    dtr: bool | None = None
    """Whether the DTR line is on. Left out: as in the instruments' profiles."""
    rts: bool | None = None
    """Whether the RTS line is on. Left out: as in the instruments' profiles."""
    echo: bool = False
    """The RS-485 adapter hands back all that it sends."""
    timeout_s: float = Field(default=0.3, ge=0.02, le=5)
    """How long to wait for a reply, or for the next line of a stream."""

    @model_validator(mode="after")
    def _names_one_port(self) -> Self:
        if (self.port is None) == (self.usb_serial_number is None):
            raise InputError(Message("rig_needs_one_port"))
        if self.port and not self.port.isprintable():
            raise InputError(Message("rig_port_control_character"))
        if self.port and "://" in self.port:
            if self.socket is None or self.socket[1] > 65535:
                raise InputError(Message("rig_invalid_socket"))
            _host(self.socket[0])
        return self

    @property
    def socket(self) -> tuple[str, int] | None:
        match = _SOCKET.fullmatch(self.port or "")
        return (match[1], int(match[2])) if match else None

    @property
    def path(self) -> str | None:
        """The port, if it is a name in the file system."""
        return None if not self.port or self.socket or _WINDOWS_PORT.fullmatch(self.port) else self.port

    @property
    def place(self) -> str:
        return self.port or f"USB adapter {self.usb_serial_number}"


def _has_a_kind(link: object) -> object:
    if isinstance(link, dict) and link.get("kind") not in ("modbus_tcp", "modbus_rtu", "serial", "ascii"):
        raise InputError(Message("rig_invalid_link_kind"))
    return link


LinkSettings = Annotated[TcpLink | SerialLink, Field(discriminator="kind"), BeforeValidator(_has_a_kind)]


def carries_modbus(link: TcpLink | SerialLink) -> bool:
    return link.kind.startswith("modbus")


def endpoint_of(link: TcpLink | SerialLink) -> str:
    """The same for every spelling of one port."""
    if link.socket:
        host, port = link.socket
        return f"{'127.0.0.1' if host == 'localhost' else host}:{port}"
    assert isinstance(link, SerialLink)
    return os.path.realpath(link.path) if link.path else link.place.upper()


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
