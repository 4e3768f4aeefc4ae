"""An instrument that speaks text. A reply counts only if all of it is as the profile says."""

import math
from collections.abc import Mapping, Sequence

from shearpilot.core.errors import RigError
from shearpilot.devices.instruments.base import Instrument
from shearpilot.devices.instruments.text_forms import number_pattern, reply_pattern
from shearpilot.devices.links.line import Purpose, Question
from shearpilot.devices.links.text_frames import (
    Banners,
    FixedLengthQuestion,
    LineQuestion,
    NextLine,
    Statement,
)
from shearpilot.devices.schema.ascii import AsciiProfile, TextFlag, TextNumber, TextRelay, on_the_wire
from shearpilot.devices.values import Flagged, Values

SETUP_PAUSE_S = 0.05
COMMAND_PAUSE_S = 0.01
LONGEST_TIMEOUT_S = 86_400
TextSource = TextNumber | TextFlag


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
        try:
            values.update(self.values_in(answers))
        except RigError as error:  # the line may be out of step, so its other answers are in doubt too
            self.distrust(str(error))
            values.update(dict.fromkeys(self.keys, str(error)))

    def values_in(self, answers: Sequence[bytes], holds_decimals: bool = True) -> Values:
        values: Values = {}
        for key, source in self._sources.items():
            answer = answers[self._answer_of[key]]
            if meaning := self._error_in(answer):
                values[key] = Flagged(meaning)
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
            self._ask_by(self._requests | fallbacks)
            self.values_in(await self.ask_all(Purpose.RECOVERY), holds_decimals=False)

    async def prepare(self) -> None:
        await super().prepare()
        if any(getattr(source, "steady_decimals", False) for source in self._sources.values()):
            self.values_in(await self.ask_all(Purpose.RECOVERY))

    async def shows(self, flag: TextFlag, purpose: Purpose) -> bool:
        return self._says_yes(flag, await self.ask(self._question(flag.request), purpose))

    async def send(self, commands: Sequence[str], purpose: Purpose, **fill: str) -> None:
        accepted = self._profile.accepted
        for command in commands:
            for field, text in fill.items():
                command = command.replace(f"{{{field}}}", text)
            if accepted is None:
                await self.ask(self._statement(command, COMMAND_PAUSE_S), purpose)
                continue
            answer = await self.ask(self._question(command), purpose)
            if not reply_pattern(accepted, self._unit).fullmatch(answer):
                raise RigError(f"it answered {command!r} with {self._error_in(answer) or _shown(answer)}")

    async def switch(self, relay: TextRelay, is_on: bool, purpose: Purpose, for_s: float) -> None:
        await self.send([relay.on if is_on else relay.off], purpose, **timeout_fields(for_s))
        # A timed one may have dropped again by now.
        if not (is_on and relay.timed) and await self.shows(relay.is_on, purpose) != is_on:
            raise RigError(f"its relay is still {'off' if is_on else 'on'}")

    async def _identify(self) -> dict[str, str]:
        if (identity := self._profile.identity) is None:
            return {}
        # An identity may well start as a banner does.
        banners = self._banners if self._profile.drive and not identity.starts_with else Banners(())
        answer = await self.ask(self._question(identity.request, banners), Purpose.RECOVERY)
        if identity.optional and self._error_in(answer):
            return {}
        if self._error_in(answer) or not answer.startswith(on_the_wire(identity.starts_with, self._unit)):
            raise RigError(
                f"it answers {_shown(answer)} when asked who it is. Check the port and the profile"
            )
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
        self._requests, self._poll = dict(requests), [self._question(request) for request in distinct]
        self._answer_of = {key: distinct.index(request) for key, request in requests.items()}

    def _number(self, key: str, source: TextNumber, answer: bytes, holds_decimals: bool) -> float:
        match = self._patterns[key].fullmatch(answer)
        if not match or source.width not in (None, len(match[1])):
            raise RigError(f"it sent {_shown(answer)}, not {source.reply!r}. Check its unit and format")
        decimals = len(match[2] or b"")
        if holds_decimals and source.steady_decimals and self._decimals.setdefault(key, decimals) != decimals:
            raise RigError(f"it sent {_shown(answer)}, with other decimals than before. Check its unit")
        return float(match[1].replace(b" ", b"").replace(self._point, b"."))

    def _says_yes(self, flag: TextFlag, answer: bytes) -> bool:
        for reply, is_yes in ((flag.yes, True), (flag.no, False)):
            if reply_pattern(reply, self._unit).fullmatch(answer):
                return is_yes
        raise RigError(f"it sent {_shown(answer)}, not {flag.yes!r} or {flag.no!r}. Check the profile")

    def _error_in(self, answer: bytes) -> str | None:
        return self._profile.errors.get(answer.decode("ascii", "replace").strip())

    def _statement(self, command: str, pause_s: float) -> Statement:
        return Statement(on_the_wire(command + self._profile.request_end, self._unit), pause_s)

    def _question(self, request: str | None, banners: Banners | None = None) -> Question:
        profile, banners = self._profile, banners or self._banners
        request_end, reply_end = profile.request_end.encode(), profile.reply_end.encode()
        if not request:
            return NextLine(reply_end, banners)
        if profile.reply_length:
            return FixedLengthQuestion(on_the_wire(request, self._unit) + request_end, profile.reply_length)
        return LineQuestion(on_the_wire(request, self._unit), request_end, reply_end, banners)


def timeout_fields(timeout_s: float) -> dict[str, str]:
    timeout_s = min(timeout_s, LONGEST_TIMEOUT_S)
    return {"timeout_ms": str(math.ceil(1000 * timeout_s)), "timeout_s": str(math.ceil(timeout_s))}


def _shown(answer: bytes) -> str:
    return repr(answer[:40])[1:]
