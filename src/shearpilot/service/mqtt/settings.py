"""Where the broker is, and how to sign in to it."""

import os
import ssl
from pathlib import Path
from typing import Self
from urllib.parse import unquote, urlsplit

from pydantic import Field, SecretStr, field_validator, model_validator

from shearpilot.core.errors import InputError
from shearpilot.core.schema import Settings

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
            raise ValueError("not a broker's address. Write mqtt://HOST:PORT, or mqtts://HOST:PORT for TLS")
        return url

    @field_validator("password", mode="before")
    @classmethod
    def _is_text(cls, password: object) -> object:
        if not isinstance(password, str | SecretStr | None):  # the usual message would quote it
            raise ValueError("should be text. Put it in quotes")
        return password

    @model_validator(mode="after")
    def _certificates_need_tls(self) -> Self:
        if (self.ca_file or self.cert_file or self.key_file) and not self._uses_tls:
            raise ValueError("certificates are given, but the url has no TLS. Begin it with mqtts://")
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
                f"mqtt: a certificate cannot be read ({error.strerror}). "
                "Check that ca_file, cert_file and key_file name PEM files."
            ) from None
        return context

    @property
    def _uses_tls(self) -> bool:
        return urlsplit(self.url.get_secret_value()).scheme == "mqtts"
