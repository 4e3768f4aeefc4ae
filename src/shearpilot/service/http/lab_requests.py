"""What the lab's routes take from a request: who asks, and why."""

from typing import Annotated

from fastapi import Depends, Path, Query, Request
from pydantic import Field

from shearpilot.core.errors import InputError
from shearpilot.core.schema import Settings
from shearpilot.lab.accounts import BY_TOKEN
from shearpilot.lab.details import Sentences
from shearpilot.lab.history import Author
from shearpilot.service.accounts.access import account_of, sign_ins_of
from shearpilot.service.http.requests import source_of

Id = Annotated[int, Path(ge=1, lt=2**53)]
FILE_BODY = {
    "requestBody": {
        "content": {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}
    }
}


class Versioned(Settings):
    version: int = Field(ge=1)
    """As it was when you looked. A change to anything later is refused."""
    why: Sentences = ""
    """It is kept with the change."""


class Caller:
    def __init__(self, request: Request, by: str) -> None:
        account, typed = account_of(request), " ".join(by.split())
        # With accounts, a name that is only typed must not pass for one of theirs.
        mark = BY_TOKEN if sign_ins_of(request).are_on else ""
        self.name = account.name if account else typed and f"{typed}{mark}"
        self._source = source_of(request)

    def author(self, why: str = "") -> Author:
        return Author(self.name or self._source, why)

    def named(self, why: str = "") -> Author:
        """For what a certificate shows."""
        if not self.name:
            raise InputError("by: give your name, since it goes on the certificate.")
        return Author(self.name, why)


async def _caller(
    request: Request, by: Annotated[str, Query(max_length=80, description="Your name, with no account")] = ""
) -> Caller:
    return Caller(request, by)


TheCaller = Annotated[Caller, Depends(_caller)]
