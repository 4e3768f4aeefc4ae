"""The profile of an instrument that speaks text."""

import re
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from shearpilot.core.errors import InputError
from shearpilot.core.schema import Settings
from shearpilot.devices.schema.common import (
    MAX_ENTRIES,
    BaseProfile,
    Counting,
    Motor,
    Name,
    Quantity,
    SpeedUnit,
)
from shearpilot.messages import Message

MAX_TEXT_LENGTH = 200
MAX_FIELDS = 16


def _sendable(text: str) -> str:
    if not text.isascii() or len(text) > MAX_TEXT_LENGTH:
        raise InputError(Message("profile_text_not_ascii", maximum=MAX_TEXT_LENGTH))
    if text.count("{") > MAX_FIELDS:
        raise InputError(Message("profile_too_many_fields", maximum=MAX_FIELDS))
    return text


def _braces_are_closed(text: str) -> str:
    if re.search(r"\{[^{}]*\|[^{}]*(?:\{|$)", text):
        raise InputError(Message("profile_brace_not_closed"))
    return text


Text = Annotated[str, AfterValidator(_sendable)]
Command = Annotated[Text, Field(min_length=1)]
Commands = Annotated[list[Command], Field(max_length=MAX_ENTRIES)]


def on_the_wire(text: str, address: int) -> bytes:
    return text.replace("{address}", f"{address:02X}").encode("ascii")


class TextNumber(Settings):
    """A number in a reply. It may have a sign, a point and an exponent, or lack them."""

    request: Text | None = None
    """What asks for it; {address} becomes two hex digits. Left out: the profile's, or else it is streamed."""
    reply: Annotated[Text, AfterValidator(_braces_are_closed)] = "{value}"
    """The whole reply, such as "{ST|US},{value} N{any}": {value} is the number, {a|b} one of these, and {any}
    a field to pass over. Any other reply is rejected."""
    signed: bool = False
    """The number always starts with +, - or a space."""
    decimals: int = Field(ge=0, le=9)
    """Digits after the point, which give the resolution."""
    steady_decimals: bool = False
    """Reject a reply whose decimals differ from those seen on connecting, as after a change to inches."""
    width: int | None = Field(default=None, ge=1, le=30)
    """The number's exact length with its sign and point, if fixed. This reveals a lost character."""
    suffixes: list[Text] = Field(default=[], max_length=MAX_ENTRIES)
    """Marks that may follow the reply and mean nothing here."""
    fallback_request: Command | None = None
    """Used instead, if on connecting the instrument answers the request with one of its errors."""

    @model_validator(mode="after")
    def _has_one_number(self) -> Self:
        if self.reply.count("{value}") != 1:
            raise InputError(Message("profile_reply_needs_value"))
        return self

    @property
    def step(self) -> float:
        return 10.0**-self.decimals


class AsciiInput(TextNumber, Quantity):
    """A measured value."""


class TextFlag(Settings):
    """A request with the answer yes or no. Any other reply is rejected."""

    request: Command
    """What asks it."""
    yes: Command
    """The whole reply while the condition holds. It may have {a|b} and {any}."""
    no: Command
    """The whole reply while it does not. One that fits both means yes."""
    means: str = "fault"
    """What to tell the operator."""

    @model_validator(mode="after")
    def _answers_differ(self) -> Self:
        if _braces_are_closed(self.yes) == _braces_are_closed(self.no):
            raise InputError(Message("profile_yes_equals_no"))
        return self


class TextRelay(Settings):
    """An output that is on or off."""

    on: Command
    """Turns it on. With {timeout_ms} or {timeout_s} in it, it must drop by itself after that time."""
    off: Command
    """Turns it off."""
    is_on: TextFlag
    """Asked after each switching, and at each reading."""

    @property
    def timed(self) -> bool:
        return _has_a_timeout(self.on)


class TextDriveProfile(Motor):
    """A motor that moves to absolute targets."""

    position: TextNumber
    """Where the motor is, in counts. A target is written with as many decimals."""
    speed_unit: SpeedUnit
    """The unit of speed in a move."""
    speed_decimals: int = Field(default=0, ge=0, le=9)
    """A speed is rounded up to so many."""
    max_speed: float = Field(gt=0)
    """The maximum speed, in that unit."""
    move: Commands = Field(min_length=1)
    """Starts a move to the absolute {target} at {speed}. The last command is the one that starts it."""
    queues_moves: bool = False
    """A new move waits for the running one, and a stop empties the queue. Otherwise it takes over."""
    stop: Commands = Field(min_length=1)
    """Stops the motor and holds it. The first command is the one that stops it."""
    moving_when: TextFlag
    """A stop counts as done only once this says no."""
    zero: Commands = Field(default=[])
    """Makes it count from where it stands, for `jog --set-zero`."""
    alarms: list[TextFlag] = Field(default=[], max_length=MAX_ENTRIES)
    """Conditions that end a test, such as a flag that shows a restart. So does any banner."""
    watchdog: Commands = Field(default=[])
    """Makes it stop by itself after {timeout_ms} or {timeout_s} without a request."""

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if not all("".join(self.move).count(field) == 1 for field in ("{target}", "{speed}")):
            raise InputError(Message("profile_move_needs_fields"))
        if not self.position.request:
            raise InputError(Message("profile_position_needs_request"))
        if self.mm_per_count and self.speed_unit == "rpm":
            raise InputError(Message("profile_rpm_needs_counts"))
        if self.watchdog and not _has_a_timeout("".join(self.watchdog)):
            raise InputError(Message("profile_watchdog_needs_field"))
        return self

    @property
    def counting(self) -> Counting:
        return Counting(self.speed_unit, self.max_speed, 10.0**-self.speed_decimals, step=self.position.step)


def _has_a_timeout(command: str) -> bool:
    return "{timeout_ms}" in command or "{timeout_s}" in command


class AsciiIdentity(Settings):
    """A request that tells which instrument this is. The answer must be the same after a reconnection."""

    request: Command
    """What to send."""
    starts_with: Text = ""
    """Reject the instrument unless its answer starts so."""
    optional: bool = False
    """Accept one of the profile's errors, from a model that does not know the request."""


class AsciiProfile(BaseProfile):
    """An instrument that answers in lines of text, or streams them."""

    protocol: Literal["ascii"]
    """Marks this kind of profile."""
    request_end: Text = "\r"
    """Sent after each request."""
    reply_end: Text = "\r\n"
    """Ends each reply. A reply without it is rejected."""
    reply_length: int | None = Field(default=None, ge=1, le=MAX_TEXT_LENGTH)
    """For replies of fixed length with no ending; set reply_end to ""."""
    decimal_comma: bool = False
    """Its numbers have a comma for the point."""
    banners: Commands = Field(default=[])
    """How lines start that it sends unasked, as at power-on. They are skipped."""
    errors: dict[Text, str] = Field(default={}, max_length=MAX_ENTRIES)
    """Its error replies, and what each means."""
    identity: AsciiIdentity | None = None
    """Asked on every connection."""
    setup: list[Text] = Field(default=[], max_length=MAX_ENTRIES)
    """Commands sent on connecting, whose answers are not read. Must not move anything."""
    accepted: Command | None = None
    """The reply to each command of a drive or a relay, such as "OK". Left out: they get none."""
    request: Text | None = None
    """What asks for a line with several values. Left out: it is streamed."""
    reply: Text | None = None
    """That line, with each input's name in braces where its number is, such as "{force},{travel}"."""
    inputs: dict[Name, AsciiInput] = Field(default={}, max_length=MAX_ENTRIES)
    """What it measures, by name."""
    relays: dict[Name, TextRelay] = Field(default={}, max_length=MAX_ENTRIES)
    """Outputs that can switch a relay-switched motor or an enable line, by name."""
    switches: dict[Name, TextFlag] = Field(default={}, max_length=MAX_ENTRIES)
    """Inputs for limit switches and an emergency stop, by name. Each says yes while its contact is closed."""
    drive: TextDriveProfile | None = None
    """For a motor."""

    def placed(self, name: str) -> AsciiInput:
        """An input with its own request and reply, even if it is one of several on a line."""
        source = self.inputs[name]
        if f"{{{name}}}" not in (reply := self.reply or ""):
            return source
        for other in self.inputs:
            reply = reply.replace(f"{{{other}}}", "{\0}" if other == name else "{any}")
        return source.model_copy(update={"request": self.request, "reply": reply.replace("\0", "value")})

    @property
    def streams(self) -> bool:
        return any(not self.placed(name).request for name in self.inputs)

    @model_validator(mode="after")
    def _replies_can_be_told_apart(self) -> Self:
        if not (self.inputs or self.relays or self.switches or self.drive):
            raise InputError(Message("profile_empty", "inputs"))
        if bool(self.reply_end) == bool(self.reply_length):
            raise InputError(Message("profile_reply_end_or_length"))
        counts = [(self.reply or "").count(f"{{{name}}}") for name in self.inputs]
        if (self.reply or self.request) and max(counts, default=0) != 1:
            raise InputError(Message("profile_reply_needs_inputs"))
        if unknown := set(re.findall(r"\{(\w+)\}", self.reply or "")) - {*self.inputs, "any", "address"}:
            raise InputError(Message("profile_reply_unknown_input", name=min(unknown)))
        numbers = [f"{{{name}}}" for name in self.inputs]
        if any(one + other in (self.reply or "") for one in numbers for other in numbers):
            raise InputError(Message("profile_numbers_not_separated"))
        is_one_line = len(self.inputs) == 1 or all(counts)
        is_asked = self.identity or self.relays or self.switches or self.drive
        if self.streams and (not is_one_line or is_asked or self.reply_length):
            raise InputError(Message("profile_stream_invalid"))
        return self
