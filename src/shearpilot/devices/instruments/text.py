"""An instrument that speaks text. A reply counts only if all of it is as the profile says."""

import math
import re
from collections.abc import Mapping, Sequence

from shearpilot.core.errors import RigError
from shearpilot.devices.instruments.base import Instrument, Values
from shearpilot.devices.links.line import Purpose, Request
from shearpilot.devices.links.text_frames import (
    Banners,
    FixedLengthRequest,
    LineRequest,
    NextLine,
    Statement,
)
from shearpilot.devices.schema.ascii import AsciiProfile, TextFlag, TextNumber, TextRelay, on_the_wire
from shearpilot.devices.sensors import Flagged
from shearpilot.messages import Message

SETUP_PAUSE_S = 0.05
COMMAND_PAUSE_S = 0.01
MAX_TIMEOUT_S = 86_400
TextSource = TextNumber | TextFlag

VALUE, ANY = b"{value}", b"{any}"
_FIELD = re.compile(rb"(\{value\}|\{any\}|\{[^{}|]*(?:\|[^{}|]*)+\})")
_IN_A_NUMBER = b"0123456789.+-"


class TextInstrument(Instrument):
    def __init__(
        self, name: str, address: int | None, profile: AsciiProfile, sources: Mapping[str, TextSource]
    ) -> None:
        super().__init__(name, address, sources)
        self._profile, self._sources = profile, sources
        self._unit = address or 0
        self._point = b"," if profile.decimal_comma else b"."
        self._banners = Banners([banner.encode() for banner in profile.banners], self.note_restart)
        self._patterns = {
            key: number_pattern(source, self._unit, self._point)
            for key, source in sources.items()
            if isinstance(source, TextNumber)
        }
        self._decimals: dict[str, int] = {}
        self._ask_by_first_choice()

    def decode(self, answers: Sequence[bytes], values: Values) -> None:
        values.update(self.values_in(answers))

    def values_in(self, answers: Sequence[bytes], holds_decimals: bool = True) -> Values:
        values: Values = {}
        for key, source in self._sources.items():
            answer = answers[self._answer_of[key]]
            if meaning := self._error_in(answer):
                values[key] = Flagged("text", text=meaning)
            elif isinstance(source, TextFlag):
                values[key] = self._says_yes(source, answer)
            else:
                values[key] = self._number(key, source, answer, holds_decimals)
        return values

    async def probe(self) -> None:
        """Before the set-up, which may put the unit right, any decimals will do."""
        values = self.values_in(await self.ask_all(Purpose.RECOVERY), holds_decimals=False)
        fallbacks = {
            key: source.fallback_request
            for key, source in self._sources.items()
            if isinstance(source, TextNumber) and source.fallback_request and isinstance(values[key], Flagged)
        }
        if fallbacks:
            self._ask_by(self._request_texts | fallbacks)
            self.values_in(await self.ask_all(Purpose.RECOVERY), holds_decimals=False)

    async def prepare(self) -> None:
        await super().prepare()
        if any(getattr(source, "steady_decimals", False) for source in self._sources.values()):
            self.values_in(await self.ask_all(Purpose.RECOVERY))

    async def shows(self, flag: TextFlag, purpose: Purpose) -> bool:
        return self._says_yes(flag, await self.ask(self._request_for(flag.request), purpose))

    async def send(self, commands: Sequence[str], purpose: Purpose, **fill: str) -> None:
        accepted = self._profile.accepted
        for command in commands:
            for field, text in fill.items():
                command = command.replace(f"{{{field}}}", text)
            if accepted is None:
                await self.ask(self._statement(command, COMMAND_PAUSE_S), purpose)
                continue
            answer = await self.ask(self._request_for(command), purpose)
            if not reply_pattern(accepted, self._unit).fullmatch(answer):
                raise RigError(
                    Message(
                        "ascii_command_rejected",
                        command=command,
                        reply=self._error_in(answer) or _shown(answer),
                    )
                )

    async def switch(self, relay: TextRelay, is_on: bool, purpose: Purpose, for_s: float) -> None:
        await self.send([relay.on if is_on else relay.off], purpose, **timeout_fields(for_s))
        # A timed one may have dropped again by now.
        if not (is_on and relay.timed) and await self.shows(relay.is_on, purpose) != is_on:
            raise RigError(Message("relay_did_not_switch", is_on=not is_on))

    async def _identify(self) -> dict[str, str]:
        if (identity := self._profile.identity) is None:
            return {}
        # An identity may well start as a banner does.
        banners = self._banners if self._profile.drive and not identity.starts_with else Banners(())
        answer = await self.ask(self._request_for(identity.request, banners), Purpose.RECOVERY)
        if identity.optional and self._error_in(answer):
            return {}
        if self._error_in(answer) or not answer.startswith(on_the_wire(identity.starts_with, self._unit)):
            raise RigError(Message("ascii_wrong_identity", reply=_shown(answer)))
        return {"identity": _shown(answer)}

    async def _set_up(self) -> None:
        for command in self._profile.setup:
            await self.ask(self._statement(command, SETUP_PAUSE_S), Purpose.RECOVERY)
        self._ask_by_first_choice()

    def _ask_by_first_choice(self) -> None:
        self._ask_by({key: source.request or "" for key, source in self._sources.items()})

    def _ask_by(self, requests: Mapping[str, str]) -> None:
        """Values that share a line are asked for once."""
        distinct = list(dict.fromkeys(requests.values()))
        self._request_texts, self._poll = dict(requests), [self._request_for(request) for request in distinct]
        self._answer_of = {key: distinct.index(request) for key, request in requests.items()}

    def _number(self, key: str, source: TextNumber, answer: bytes, holds_decimals: bool) -> float:
        match = self._patterns[key].fullmatch(answer)
        if not match or source.width not in (None, len(match[1])):
            raise RigError(Message("ascii_wrong_format", reply=_shown(answer), expected=source.reply))
        decimals = len(match[2] or b"")
        if holds_decimals and source.steady_decimals and self._decimals.setdefault(key, decimals) != decimals:
            raise RigError(Message("ascii_decimals_changed", reply=_shown(answer)))
        return float(match[1].replace(b" ", b"").replace(self._point, b"."))

    def _says_yes(self, flag: TextFlag, answer: bytes) -> bool:
        for reply, is_yes in ((flag.yes, True), (flag.no, False)):
            if reply_pattern(reply, self._unit).fullmatch(answer):
                return is_yes
        raise RigError(Message("ascii_neither_yes_nor_no", reply=_shown(answer), yes=flag.yes, no=flag.no))

    def _error_in(self, answer: bytes) -> str | None:
        return self._profile.errors.get(answer.decode("ascii", "replace").strip())

    def _statement(self, command: str, pause_s: float) -> Statement:
        return Statement(on_the_wire(command + self._profile.request_end, self._unit), pause_s)

    def _request_for(self, request: str | None, banners: Banners | None = None) -> Request:
        profile, banners = self._profile, banners or self._banners
        request_end, reply_end = profile.request_end.encode(), profile.reply_end.encode()
        if not request:
            return NextLine(reply_end, banners)
        if profile.reply_length:
            return FixedLengthRequest(on_the_wire(request, self._unit) + request_end, profile.reply_length)
        return LineRequest(on_the_wire(request, self._unit), request_end, reply_end, banners)


def timeout_fields(timeout_s: float) -> dict[str, str]:
    timeout_s = min(timeout_s, MAX_TIMEOUT_S)
    return {"timeout_ms": str(math.ceil(1000 * timeout_s)), "timeout_s": str(math.ceil(timeout_s))}


def _shown(answer: bytes) -> str:
    return repr(answer[:40])[1:]


def pieces_of(reply: str, address: int) -> list[bytes]:
    """Its fields, and the text between them."""
    return [piece for piece in _FIELD.split(on_the_wire(reply, address)) if piece]


def choices_of(piece: bytes) -> list[bytes]:
    return piece[1:-1].split(b"|") if b"|" in piece and _FIELD.fullmatch(piece) else [piece]


def reply_pattern(reply: str, address: int) -> re.Pattern[bytes]:
    """No pattern backtracks, so no reply takes long to reject."""
    return re.compile(_pattern(pieces_of(reply, address), b"") + b" *")


def number_pattern(source: TextNumber, address: int, point: bytes) -> re.Pattern[bytes]:
    """Its first group is the whole number, and its second the decimals."""
    sign = rb"[-+ ]" if source.signed else rb"[-+]?"
    # 0123 is no way to write a number, but is what 0.123 looks like once it has lost its point.
    lost_point = rb"(?!0\d++(?!%s))" % re.escape(point) if source.decimals else b""
    digits = rb"%s(?=%s?\d)\d{0,20}(?:%s(\d{0,20}))?" % (lost_point, re.escape(point), re.escape(point))
    number = rb"((?> {0,20}%s {0,20}%s(?:[eE][-+]?\d{1,3})?))" % (sign, digits)
    suffix = b"|".join(re.escape(suffix.encode()) for suffix in source.suffixes)
    return re.compile(rb"%s(?:%s)? *" % (_pattern(pieces_of(source.reply, address), number), suffix))


def _pattern(pieces: list[bytes], number: bytes) -> bytes:
    parts = []
    for before, piece, after in zip([b"", *pieces], pieces, [*pieces[1:], b""], strict=False):
        if piece == VALUE:
            parts.append(number)
        elif piece == ANY:
            # It ends where the next piece starts, and can take no digit from a number beside it.
            ends = b"".join(choice[:1] for choice in choices_of(after)) if after not in (VALUE, ANY) else b""
            ends += _IN_A_NUMBER if VALUE in (before, after) else b""
            parts.append(rb" *+[^%s\r\n]*+" % re.escape(ends))
        else:
            choices = sorted(choices_of(piece), key=len, reverse=True)
            parts.append(rb"(?>%s)" % b"|".join(_literal(choice, after == VALUE) for choice in choices))
    return b"".join(parts)


def _literal(text: bytes, is_before_the_number: bool) -> bytes:
    """Any run of spaces fits one, but for the last before a number, which may be its sign."""
    body = text.rstrip(b" ") if is_before_the_number else text
    return b" +".join(map(re.escape, re.split(b" +", body))) + text[len(body) :]
