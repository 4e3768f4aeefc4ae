"""An instrument that speaks text. A reply counts only if all of it is as the profile says."""

import asyncio
import re
from collections.abc import Mapping, Sequence

from shearpilot.core.errors import RigError
from shearpilot.core.signals import Channel, Reading
from shearpilot.devices.instruments.base import Instrument, Values
from shearpilot.devices.links.line import Line, Purpose, Question
from shearpilot.devices.links.text_frames import FixedLengthQuestion, LineQuestion, NextLine
from shearpilot.devices.schema.ascii import AsciiInput, AsciiProfile, on_the_wire

SETUP_PAUSE_S = 0.05


class TextInstrument(Instrument):
    def __init__(
        self, name: str, line: Line, profile: AsciiProfile, address: int, inputs: Mapping[Channel, AsciiInput]
    ) -> None:
        super().__init__(name, line)
        self.channels = list(inputs)
        self._profile = profile
        self._address = address
        self._forms = [(source, _pattern(source, address)) for source in inputs.values()]
        self._decimals: dict[Channel, int] = {}
        self._poll = [self._question(source.request, profile.banners) for source in inputs.values()]

    def decode(self, answers: Sequence[bytes], values: Values, reading: Reading) -> None:
        try:
            values.update(self._values(answers))
        except RigError as error:  # the line may be out of step, so its other answers are in doubt too
            self.distrust(str(error))
            values.update(dict.fromkeys(self.channels, str(error)))

    async def probe(self) -> None:
        """Before the set-up, which may put the unit right, any decimals will do."""
        self._values(await self._ask_all(), holds_decimals=False)

    async def prepare(self) -> None:
        await super().prepare()
        if any(source.steady_decimals for source, _ in self._forms):
            self._values(await self._ask_all())

    async def _ask_all(self) -> list[bytes]:
        return [await self.ask(question, Purpose.RECOVERY) for question in self._poll]

    def _values(self, answers: Sequence[bytes], holds_decimals: bool = True) -> Values:
        values: Values = {}
        for channel, (source, pattern), answer in zip(self.channels, self._forms, answers, strict=True):
            match = pattern.fullmatch(answer)
            if match and source.width in (None, len(match[1])):
                decimals = len(match[1].partition(b".")[2])
                is_steady = holds_decimals and source.steady_decimals
                if is_steady and self._decimals.setdefault(channel, decimals) != decimals:
                    raise RigError(
                        f"it sent {_shown(answer)}, with other decimals than before. Check its unit"
                    )
                values[channel] = float(match[1].replace(b" ", b""))
            elif meaning := self._error_in(answer):
                values[channel] = meaning
            else:
                raise RigError(f"it sent {_shown(answer)}, not {source.reply!r}. Check its unit and format")
        return values

    async def _identify(self) -> dict[str, str]:
        if (identity := self._profile.identity) is None:
            return {}
        answer = await self.ask(self._question(identity.request, ()), Purpose.RECOVERY)
        expected = on_the_wire(identity.starts_with, self._address)
        if self._error_in(answer) or not answer.startswith(expected):
            raise RigError(
                f"it answers {_shown(answer)} when asked who it is. Check the port and the profile"
            )
        return {"identity": _shown(answer)}

    async def _set_up(self) -> None:
        for command in self._profile.setup:
            if self._line.transport:
                self._line.transport.write(on_the_wire(command + self._profile.request_end, self._address))
            await asyncio.sleep(SETUP_PAUSE_S)

    def _error_in(self, answer: bytes) -> str | None:
        return self._profile.errors.get(answer.decode("ascii", "replace").strip())

    def _question(self, request: str | None, banners: Sequence[str]) -> Question:
        profile = self._profile
        request_end, reply_end = profile.request_end.encode(), profile.reply_end.encode()
        skipped = [banner.encode() for banner in banners]
        if not request:
            return NextLine(reply_end, skipped)
        if profile.reply_length:
            return FixedLengthQuestion(
                on_the_wire(request, self._address) + request_end, profile.reply_length
            )
        return LineQuestion(on_the_wire(request, self._address), request_end, reply_end, skipped)


def _pattern(source: AsciiInput, address: int) -> re.Pattern[bytes]:
    before, after = (re.escape(part) for part in on_the_wire(source.reply, address).split(b"{value}"))
    sign = rb"[-+ ]" if source.signed else rb"[-+]?"
    fraction = rb"\.\d{1,12}" if source.decimals else rb"(?:\.\d{1,12})?"
    suffix = b"|".join(re.escape(suffix.encode()) for suffix in source.suffixes)
    return re.compile(rb"%s( {0,20}%s {0,20}\d{1,15}%s)%s(?:%s)? *" % (before, sign, fraction, after, suffix))


def _shown(answer: bytes) -> str:
    return repr(answer[:40])[1:]
