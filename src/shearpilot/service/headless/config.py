"""The service's one file of settings."""

import socket
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import Field, SecretStr, field_validator

from shearpilot.core.schema import Settings, validate
from shearpilot.core.tomlfile import read_toml
from shearpilot.service.http.settings import HttpSettings
from shearpilot.service.mqtt.settings import MqttSettings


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
    """A folder of plan files, which the form offers."""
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
