"""The profile of an instrument that sends its readings as text."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from shearpilot.core.schema import Settings
from shearpilot.devices.schema.common import MOST_ENTRIES, BaseProfile, Name, Quantity

LONGEST_TEXT = 200


def _sendable(text: str) -> str:
    if not text.isascii() or len(text) > LONGEST_TEXT:
        raise ValueError(f"should be at most {LONGEST_TEXT} plain ASCII characters")
    return text


Text = Annotated[str, AfterValidator(_sendable)]


def on_the_wire(text: str, address: int) -> bytes:
    return text.replace("{address}", f"{address:02X}").encode("ascii")


class AsciiInput(Quantity):
    """A measured value."""

    request: Text | None = None
    """What asks for it; {address} becomes two hex digits. Left out: the instrument streams."""
    reply: Text = "{value}"
    """The whole reply, with {value} for the number, such as "{value} N". Any other reply is refused."""
    signed: bool = False
    """The number always starts with +, - or a space."""
    decimals: int = Field(ge=0, le=9)
    """Digits after the point, which give the resolution."""
    steady_decimals: bool = False
    """Refuse a reply whose decimals differ from those seen on connecting, as after a change to inches."""
    width: int | None = Field(default=None, ge=1, le=30)
    """The number's exact length with its sign and point, if fixed. This reveals a lost character."""
    suffixes: list[Text] = Field(default=[], max_length=MOST_ENTRIES)
    """Marks that may follow the reply and mean nothing here."""

    @model_validator(mode="after")
    def _has_one_number(self) -> Self:
        if self.reply.count("{value}") != 1:
            raise ValueError("reply must hold {value} exactly once")
        return self

    @property
    def step(self) -> float:
        return 10.0**-self.decimals


class AsciiIdentity(Settings):
    """A question that tells which instrument this is. The answer must be the same after a reconnection."""

    request: Text = Field(min_length=1)
    """What to send."""
    starts_with: Text = ""
    """Refuse the instrument unless its answer starts so."""


class AsciiProfile(BaseProfile):
    """An instrument that answers in lines of text, or streams them."""

    protocol: Literal["ascii"]
    """Marks this kind of profile."""
    request_end: Text = "\r"
    """Sent after each request."""
    reply_end: Text = "\r\n"
    """Ends each reply. A reply without it is refused."""
    reply_length: int | None = Field(default=None, ge=1, le=LONGEST_TEXT)
    """For replies of fixed length with no ending; set reply_end to ""."""
    banners: list[Annotated[Text, Field(min_length=1)]] = Field(default=[], max_length=MOST_ENTRIES)
    """How lines start that it sends unasked, as at power-on. They are skipped."""
    errors: dict[Text, str] = Field(default={}, max_length=MOST_ENTRIES)
    """Its error replies, and what each means."""
    identity: AsciiIdentity | None = None
    """Asked on every connection."""
    setup: list[Text] = Field(default=[], max_length=MOST_ENTRIES)
    """Commands sent on connecting, which get no answer."""
    inputs: dict[Name, AsciiInput] = Field(min_length=1, max_length=MOST_ENTRIES)
    """What it measures, by name."""

    @property
    def streams(self) -> bool:
        return any(not source.request for source in self.inputs.values())

    @model_validator(mode="after")
    def _replies_can_be_told_apart(self) -> Self:
        if bool(self.reply_end) == bool(self.reply_length):
            raise ValueError('give either reply_end, or reply_length with reply_end = ""')
        if self.streams and (len(self.inputs) > 1 or self.identity or self.reply_length):
            raise ValueError(
                "an input without a request is streamed, which needs reply_end, one input and no identity"
            )
        return self
