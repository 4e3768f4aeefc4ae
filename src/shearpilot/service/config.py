"""The service's one file of settings, and the rigs and the address that it names."""

import os
import re
import socket
import ssl
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self
from urllib.parse import unquote, urlsplit

from pydantic import Field, SecretStr, ValidationInfo, field_validator, model_validator

from shearpilot.core.errors import InputError
from shearpilot.core.schema import Settings, validate
from shearpilot.core.tomlfile import read_toml
from shearpilot.devices.calibration_log import log_path
from shearpilot.devices.profiles import is_path
from shearpilot.devices.schema.links import is_loopback
from shearpilot.devices.schema.rig import RigFile
from shearpilot.devices.setup import RigSetup, load_rig
from shearpilot.messages import Message

DEMO_RIGS = ("demo-1", "demo-2")
DEMO_SPEED = 12.0  # its test then takes about four minutes
MIN_TOKEN_LENGTH = 16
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
        if token is None or (isinstance(token, str) and re.fullmatch(f"[!-~]{{{MIN_TOKEN_LENGTH},}}", token)):
            return token
        raise InputError(Message("config_weak_token", variable=variable, length=MIN_TOKEN_LENGTH))

    @model_validator(mode="after")
    def _is_guarded(self) -> Self:
        if not (is_loopback(self.host) or self.operate_token or self.view_token):
            raise InputError(Message("config_token_needed", host=self.host))
        if self.view_token and self.view_token == self.operate_token:
            raise InputError(Message("config_same_tokens"))
        if self.key_file and not self.cert_file:
            raise InputError(Message("config_key_without_certificate"))
        return self


PASSWORD_VARIABLE = "SHEARPILOT_MQTT_PASSWORD"
_USUAL_PORTS = {"mqtt": 1883, "mqtts": 8883}


class MqttSettings(Settings):
    url: SecretStr
    """mqtt://HOST:PORT, or mqtts://HOST:PORT for TLS."""
    username: str | None = None
    """The account on the broker."""
    password: SecretStr | None = None
    """Its password. By default the environment variable SHEARPILOT_MQTT_PASSWORD."""
    ca_file: Path | None = None
    """For TLS: the certificate that signed the broker's. By default those that the PC trusts."""
    cert_file: Path | None = None
    """For TLS: this PC's certificate, if the broker asks for one."""
    key_file: Path | None = None
    """The key of that certificate, unless it is in the same file."""
    commands: bool = False
    """Obey commands from the broker. Whoever may publish there can then operate the rigs."""
    period_s: float = Field(1.0, ge=0.1, le=5)
    """How often the status and the newest reading are published."""

    @field_validator("url")
    @classmethod
    def _names_a_broker(cls, url: SecretStr) -> SecretStr:
        try:
            parts = urlsplit(url.get_secret_value())
            usable = parts.scheme in _USUAL_PORTS and parts.port != 0 and parts.path in ("", "/")
            usable = usable and bool((parts.hostname or "").encode("idna"))
        except ValueError:
            usable = False
        if not usable:
            raise InputError(Message("config_invalid_broker_url"))
        return url

    @field_validator("password", mode="before")
    @classmethod
    def _is_text(cls, password: object) -> object:
        if not isinstance(password, str | SecretStr | None):  # the usual message would quote it
            raise InputError(Message("value_not_text"))
        return password

    @model_validator(mode="after")
    def _certificates_need_tls(self) -> Self:
        if (self.ca_file or self.cert_file or self.key_file) and not self._uses_tls:
            raise InputError(Message("config_certificates_without_tls"))
        return self

    @property
    def address(self) -> tuple[str, int]:
        parts = urlsplit(self.url.get_secret_value())
        return parts.hostname or "", parts.port or _USUAL_PORTS[parts.scheme]

    def credentials(self) -> tuple[str | None, str | None]:
        parts = urlsplit(self.url.get_secret_value())
        given = self.password.get_secret_value() if self.password else unquote(parts.password or "")
        username = self.username or unquote(parts.username or "")
        return username or None, given or os.environ.get(PASSWORD_VARIABLE) or None

    def tls_context(self, folder: Path) -> ssl.SSLContext | None:
        """Certificates are looked for in `folder`, unless their paths are absolute."""
        if not self._uses_tls:
            return None
        try:
            context = ssl.create_default_context(cafile=self.ca_file and folder / self.ca_file)
            if self.cert_file:
                context.load_cert_chain(folder / self.cert_file, self.key_file and folder / self.key_file, "")
        except OSError as error:
            raise InputError(
                Message("config_mqtt_certificate_unreadable", "mqtt", reason=error.strerror)
            ) from None
        return context

    @property
    def _uses_tls(self) -> bool:
        return urlsplit(self.url.get_secret_value()).scheme == "mqtts"


class AlarmSettings(Settings):
    urls: tuple[SecretStr, ...] = Field((), max_length=20)
    """Apprise URLs. Those in the variable SHEARPILOT_ALARM_URLS, separated by spaces, are added."""

    @field_validator("urls", mode="before")
    @classmethod
    def _one_or_many(cls, urls: object) -> object:
        return [urls] if isinstance(urls, str) else urls


class BackupSettings(Settings):
    folder: Path | None = None
    """Where the service keeps a backup: a new folder on another disk, or that of an earlier backup."""
    every_h: float = Field(1.0, gt=0, le=168)
    """How often what has changed is copied."""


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
    log_folders: tuple[Path, ...] = Field((Path("logs"),), max_length=20)
    """Where the logs of closed frames may be followed, with the folders inside. Whoever may operate can
    read the tables in them."""
    http: HttpSettings = Field(default_factory=dict, validate_default=True)
    mqtt: MqttSettings | None = None
    alarms: AlarmSettings = AlarmSettings()
    backups: BackupSettings = BackupSettings()

    @field_validator("rigs", mode="before")
    @classmethod
    def _is_a_list(cls, rigs: object) -> object:
        if isinstance(rigs, str | dict) or (
            isinstance(rigs, list) and any(isinstance(r, dict) for r in rigs)
        ):
            raise InputError(Message("config_rigs_not_a_list"))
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


def places_to_back_up(config: ServiceConfig, folder: Path) -> dict[str, Path]:
    """By the names that they have in a backup."""
    places = {
        "runs": folder / config.runs,
        "plans": folder / config.plans,
        "saved-rigs": folder / config.saved_rigs,
    }
    for number, rig in enumerate(config.rigs, 1):
        places |= {f"rigs/{number}/{name}": path for name, path in _files_of_rig(folder / rig).items()}
    return places


def _files_of_rig(rig: Path) -> dict[str, Path]:
    """With its calibrations and its own profiles, by their names beside it."""
    files = {path.name: path for path in (rig, log_path(rig))}
    with suppress(InputError):  # An invalid rig file is still worth keeping.
        for instrument in validate(RigFile, read_toml(rig), rig).instruments.values():
            if is_path(instrument.profile):
                profile = Path(instrument.profile)
                is_below = not profile.anchor and ".." not in profile.parts
                files[profile.as_posix() if is_below else profile.name] = rig.parent / profile
    return files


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
        raise InputError(Message("config_same_rig_name", name=twice))


def listen(settings: HttpSettings) -> socket.socket:
    family = socket.AF_INET6 if ":" in settings.host else socket.AF_INET
    try:
        listener = socket.create_server((settings.host, settings.port), family=family)
    except OSError as error:
        cause = str(error.strerror).partition(" (while")[0]  # the system's words, without Python's
        raise InputError(
            Message("config_cannot_listen", host=settings.host, port=settings.port, reason=cause)
        ) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # or each answer's body waits 40 ms
    return listener


def address_of(settings: HttpSettings, listener: socket.socket) -> str:
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(settings.host, settings.host)
    place = f"[{host}]" if ":" in host else host
    return f"{'https' if settings.cert_file else 'http'}://{place}:{listener.getsockname()[1]}/"
