"""Where the service listens, and the tokens that it asks for."""

import os
import re
from pathlib import Path
from typing import Self

from pydantic import Field, SecretStr, ValidationInfo, field_validator, model_validator

from shearpilot.core.schema import Settings
from shearpilot.devices.schema.links import is_loopback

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
