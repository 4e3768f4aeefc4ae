"""The service's one file of settings, and the rigs and the address that it names."""

import os
import re
import socket
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from pydantic import Field, SecretStr, ValidationInfo, field_validator, model_validator

from shearpilot.core.errors import InputError
from shearpilot.core.schema import Settings, validate
from shearpilot.core.tomlfile import read_toml
from shearpilot.devices.schema.links import is_loopback
from shearpilot.devices.setup import RigSetup, load_rig
from shearpilot.service.mqtt.settings import MqttSettings

DEMO_RIGS = ("demo-1", "demo-2")
DEMO_SPEED = 12.0  # its test then takes about four minutes
SHORTEST_TOKEN = 16
TOKEN_VARIABLES = {"operate_token": "SHEARPILOT_OPERATE_TOKEN", "view_token": "SHEARPILOT_VIEW_TOKEN"}


class HttpSettings(Settings):
    host: str = Field("127.0.0.1", pattern=r"^[A-Za-z0-9:][A-Za-z0-9.:-]{0,62}$")
    """The address to listen on: "0.0.0.0" for all. Any but loopback needs a token."""
    port: int = Field(8750, ge=0, le=65535)
    """0 takes a free one."""
    operate_token: SecretStr | None = Field(None, validate_default=True)
    """Gives the right to start and steer tests. By default the variable SHEARPILOT_OPERATE_TOKEN."""
    view_token: SecretStr | None = Field(None, validate_default=True)
    """Gives the right to look and to download. By default the variable SHEARPILOT_VIEW_TOKEN."""
    allowed_hosts: tuple[str, ...] = Field((), max_length=100)
    """Names that browsers may reach this PC by, besides its own."""
    cert_file: Path | None = None
    """A PEM certificate, to serve HTTPS."""
    key_file: Path | None = None
    """Its key, unless that is in the same file."""

    @field_validator(*TOKEN_VARIABLES, mode="before")
    @classmethod
    def _is_hard_to_guess(cls, given: object, field: ValidationInfo) -> object:
        variable = TOKEN_VARIABLES[str(field.field_name)]
        token = given if given is not None else os.environ.get(variable, "").strip() or None
        if token is None or (isinstance(token, str) and re.fullmatch(f"[!-~]{{{SHORTEST_TOKEN},}}", token)):
            return token
        raise ValueError(
            f"this key or {variable} should be {SHORTEST_TOKEN} or more letters, digits and signs, "
            'with no spaces. Make one with: python -c "import secrets; print(secrets.token_urlsafe())"'
        )

    @model_validator(mode="after")
    def _is_guarded(self) -> Self:
        if not (is_loopback(self.host) or self.operate_token or self.view_token):
            raise ValueError(
                f"listening on {self.host} needs a token. Set SHEARPILOT_OPERATE_TOKEN, and "
                "SHEARPILOT_VIEW_TOKEN for those who may only look"
            )
        if self.view_token and self.view_token == self.operate_token:
            raise ValueError("view_token is the same as operate_token. Change one")
        if self.key_file and not self.cert_file:
            raise ValueError("key_file needs cert_file. Add it")
        return self


class AlarmSettings(Settings):
    urls: tuple[SecretStr, ...] = Field((), max_length=20)
    """Apprise URLs. Those in the variable SHEARPILOT_ALARM_URLS, parted by spaces, are added."""

    @field_validator("urls", mode="before")
    @classmethod
    def _one_or_many(cls, urls: object) -> object:
        return [urls] if isinstance(urls, str) else urls


class ServiceConfig(Settings):
    """Paths are relative to this file."""

    name: str = Field(default_factory=socket.gethostname, min_length=1, max_length=80)
    """What this PC is called on the page, on the broker and in alarms. By default its host name."""
    rigs: tuple[Path, ...] = Field((), max_length=128)
    """The rig files. Each is read again when a test starts, so a new calibration needs no restart."""
    runs: Path = Path("runs")
    """The folder in which each run gets a folder of its own."""
    plans: Path = Path("plans")
    """A folder of plan files, which the form offers and adds to."""
    saved_rigs: Path = Path("saved-rigs")
    """The folder for rigs that are set up in the page. All of them are served. Your own profiles go in its
    folder "profiles"."""
    http: HttpSettings = Field(default_factory=dict, validate_default=True)
    mqtt: MqttSettings | None = None
    alarms: AlarmSettings = AlarmSettings()

    @field_validator("rigs", mode="before")
    @classmethod
    def _is_a_list(cls, rigs: object) -> object:
        if isinstance(rigs, str | dict) or (
            isinstance(rigs, list) and any(isinstance(r, dict) for r in rigs)
        ):
            raise ValueError('should be file names in brackets, such as ["box-1.toml", "box-2.toml"]')
        return rigs


def load_config(path: Path | None, overrides: Mapping[str, Any]) -> ServiceConfig:
    """`overrides` has the file's own shape. A None in it leaves the file's value as it is."""
    return validate(ServiceConfig, _merged(read_toml(path) if path else {}, overrides), path or "serve")


def _merged(written: dict[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    for key, value in overrides.items():
        if isinstance(value, dict):
            if isinstance(table := written.get(key, {}), dict) and _merged(table, value):
                written[key] = table
        elif value is not None:
            written[key] = value
    return written


@dataclass(frozen=True)
class RigSource:
    name: str
    file: Path | None  # None for a demo's rig, on the built-in simulator
    simulated: bool
    speed: float

    @classmethod
    def of(cls, setup: RigSetup, file: Path) -> Self:
        return cls(setup.name, file, setup.simulated, setup.speed)


def rigs_to_serve(config: ServiceConfig, folder: Path, demo_pace: float | None = None) -> list[RigSource]:
    """A `demo_pace` adds the demo's rigs; 1 is their usual pace."""
    rigs = [
        RigSource.of(load_rig(folder / path, allow_uncalibrated=True), folder / path) for path in config.rigs
    ]
    rigs += [RigSource(name, None, True, DEMO_SPEED * demo_pace) for name in DEMO_RIGS if demo_pace]
    _check_names([rig.name for rig in rigs])
    return rigs


def _check_names(names: list[str]) -> None:
    folded = [name.lower() for name in names]  # they become file names
    if twice := next((name for name in names if folded.count(name.lower()) > 1), None):
        raise InputError(f"Two rigs are called {twice}. Change the name in one rig file.")


def listen(settings: HttpSettings) -> socket.socket:
    family = socket.AF_INET6 if ":" in settings.host else socket.AF_INET
    try:
        listener = socket.create_server((settings.host, settings.port), family=family)
    except OSError as error:
        cause = str(error.strerror).partition(" (while")[0]
        raise InputError(
            f"Cannot listen on {settings.host}, port {settings.port} ({cause}). "
            "Choose another --port or --host."
        ) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # or each answer's body waits 40 ms
    return listener


def address_of(settings: HttpSettings, listener: socket.socket) -> str:
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(settings.host, settings.host)
    place = f"[{host}]" if ":" in host else host
    return f"{'https' if settings.cert_file else 'http'}://{place}:{listener.getsockname()[1]}/"
