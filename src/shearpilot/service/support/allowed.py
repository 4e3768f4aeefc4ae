"""What may leave the lab: numbers, and the program's own words. Any other text gets a stand-in."""

import datetime
import re
import tomllib
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

from shearpilot.core.shipped import PROFILES_DIR
from shearpilot.core.signals import Channel
from shearpilot.devices.calibration_log import LoggedCalibration, LoggedFrameCheck
from shearpilot.devices.profiles import PROTOCOLS, shipped_profiles
from shearpilot.devices.schema.rig import RigFile
from shearpilot.messages import Message
from shearpilot.messages.catalogue import source_of, topics
from shearpilot.messages.units import Quantity
from shearpilot.plan.model import Plan
from shearpilot.plan.states import Phase, State

HIDDEN = "hidden"
_PLAIN_PORT = re.compile(r"COM\d{1,3}|/dev/tty(USB|ACM|S|AMA)\d{1,3}")
_PATTERN_KEYS = ("request", "reply", "request_end", "reply_end", "accepted")  # of a lab's own profile
_PLACEHOLDERS = ("value", "address", "position", "speed")
_GRBL_WORDS = (
    "Grbl",
    "Idle",
    "Hold",
    "Alarm",
    "ALARM",
    "Door",
    "Check",
    "Home",
    "Sleep",
    "MPos",
    "WPos",
    "error",
)


class AllowList:
    """The same text always gets the same stand-in, so that a bundle's parts still refer to each other."""

    def __init__(self) -> None:
        self._stand_ins: dict[str, str] = {}

    def text(self, text: str) -> str:
        if text in _own_words() or _PLAIN_PORT.fullmatch(text):
            return str(text)
        return self._stand_ins.setdefault(text, f"text-{len(self._stand_ins) + 1}")

    def settings(self, table: Mapping[str, Any]) -> dict[str, Any]:
        """Of a rig file, a profile or a log of calibrations, even one that is not valid."""
        return {self.text(key): self._setting(key, value) for key, value in table.items()}

    def message(self, message: Message) -> dict[str, str]:
        safe = self._param(message)
        return {"code": safe.code, "text": str(safe)}

    def _setting(self, key: str, value: Any) -> Any:
        if isinstance(value, Mapping):
            return self.settings(value)
        if key == "setup" or key not in _own_words():  # A PIN is a number too.
            return HIDDEN
        if isinstance(value, list):
            return [self._setting(key, item) for item in value]
        if isinstance(value, str):
            if key in _PATTERN_KEYS:
                return without_words(value)
            if key == "sensor":  # an instrument, its profile and its input
                return ", ".join(map(self.text, value.split(", ")))
            return self.text(value)
        return str(value) if isinstance(value, datetime.date | datetime.time) else value

    def _param(self, value: Any) -> Any:
        if isinstance(value, Message):
            steps = re.findall(r"([^.\[]+)(\[\d{1,3}\])?", value.field or "")
            field = ".".join(self.text(key) + index for key, index in steps)
            params = {self.text(name): self._param(each) for name, each in value.params.items()}
            return Message.from_data(
                {"code": self.text(value.code), "field": field or None, "params": params}
            )
        if isinstance(value, Quantity):
            return Quantity(value.value, self.text(value.unit))
        if isinstance(value, tuple):
            return tuple(map(self._param, value))
        return self.text(value) if isinstance(value, str) else value


def without_words(line: str) -> str:
    """Of what is said to or by an instrument. Numbers, signs and commands of up to three letters stay."""
    # Grbl gives the machine's name, and FluidNC its network, in square brackets.
    line = re.sub(r"(?m)^\[(?!VER:[\d.]+)[^\r\n]*", "[hidden]", line)
    line = re.sub(r"(?m)^(\[VER:[\d.]+)[^\r\n]*", r"\1]", line)
    return re.sub(
        r"[^\W\d_]{4,}", lambda word: word[0] if word[0] in _own_words() else "*" * len(word[0]), line
    )


@cache
def _own_words() -> frozenset[str]:
    """The keys and choices of our settings, all that the shipped profiles say, and the catalogue's names."""
    words = {
        "",
        HIDDEN,
        "calibrations",
        *_PLACEHOLDERS,
        *_GRBL_WORDS,
        *Channel,
        *State,
        *Phase,
        *shipped_profiles(),
    }
    for model in (RigFile, LoggedCalibration, LoggedFrameCheck, Plan, *PROTOCOLS.values()):
        words.update(_keys_and_choices(model.model_json_schema()))
    for path in PROFILES_DIR.glob("*.toml"):
        words.update(_texts(tomllib.loads(path.read_text(encoding="utf-8"))))
    for topic in topics():
        words.update(re.findall(r"(?m)(?:^|\$|\[)([a-z][a-z0-9_]*)", source_of(topic)))
    return frozenset(words | {"N", "kN", "mm", "kPa", "mm/min", "°", "°C", "V", "mV", "mA"})


def _keys_and_choices(schema: Any) -> Iterator[str]:
    if isinstance(schema, dict):
        yield from schema.get("properties", ())
        yield from (each for each in (*schema.get("enum", ()), schema.get("const")) if isinstance(each, str))
    for inner in schema.values() if isinstance(schema, dict) else schema if isinstance(schema, list) else ():
        yield from _keys_and_choices(inner)


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for inner in (*value, *(value.values() if isinstance(value, dict) else ())):
            yield from _texts(inner)
