"""Makes the text of a message for its reader, from the Fluent files beside this one."""

import math
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from babel import Locale
from babel.lists import format_list
from fluent.runtime import FluentBundle, FluentResource, resolver
from fluent.runtime.types import FluentType, fluent_number

from shearpilot.messages.numbers import LARGEST_WITHOUT_EXPONENT, fixed, short
from shearpilot.messages.reader import current_reader
from shearpilot.messages.units import MISSING, SI, Quantity, ShownUnit, unit_in_name

FOLDER = Path(__file__).with_name("en")
LOCALE = "en_GB"
MAX_QUOTED_CHARACTERS = 60
FIGURES_WHEN_CONVERTED = 4
_NO_UNIT = ShownUnit("", 1, None)
# The attributes that follow a message's text, for each audience.
HINTS = {"terminal": ("advice", "terminal"), "page": ("advice", "page"), "client": ()}

# Fluent's limit guards against a hostile catalogue. Here it would only lose a long list of problems.
resolver.MAX_PART_LENGTH = sys.maxsize


def source_of(topic: str) -> str:
    return (FOLDER / f"{topic}.ftl").read_text(encoding="utf-8")


@cache
def topics() -> frozenset[str]:
    return frozenset(path.stem for path in FOLDER.glob("*.ftl"))


@cache
def bundle_of(topic: str) -> FluentBundle:
    bundle = FluentBundle([LOCALE], functions=_FUNCTIONS, use_isolating=False)
    bundle.add_resource(FluentResource(source_of(topic)))
    return bundle


def text_of(code: str, params: Mapping[str, object]) -> str:
    topic, audience = code.partition("_")[0], current_reader().audience
    if topic not in topics() or not bundle_of(topic).has_message(code):
        return f"{code} {dict(params)}"  # from a later release, such as another PC's
    bundle = bundle_of(topic)
    entry = bundle.get_message(code)
    arguments = {name: _argument(name, value) for name, value in params.items()} | {"audience": audience}
    patterns = [entry.value, *(entry.attributes.get(name) for name in HINTS[audience])]
    *sentences, last = (str(bundle.format_pattern(each, arguments)[0]) for each in patterns if each)
    return " ".join([*map(_ended, sentences), last])


def _argument(name: str, value: object) -> Any:
    if isinstance(value, Quantity):
        return _amount(value.value, value.unit)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return _amount(value, unit_in_name(name))
    if isinstance(value, tuple):
        return _List(tuple(_argument(name, item) for item in value))
    if value is None:
        return _Text(MISSING, key="none")
    return _Text(str(value))


@dataclass(frozen=True, eq=False)
class _Text(FluentType):
    text: str
    key: str | None = None  # of the variant that it selects, if that is not its text

    def format(self, locale: Locale) -> str:
        return self.text

    def __eq__(self, other: object) -> bool:
        return other == (self.key or self.text)


@dataclass(frozen=True)
class _List(FluentType):
    items: tuple[Any, ...]

    def format(self, locale: Locale) -> str:
        return ", ".join(map(_shown, self.items))


@dataclass(frozen=True)
class _Amount(FluentType):
    value: float
    own: ShownUnit = _NO_UNIT
    shown: ShownUnit = _NO_UNIT

    def format(self, locale: Locale) -> str:
        return _number(self, figures=6 if self.shown == self.own else FIGURES_WHEN_CONVERTED).text


def _amount(value: float, unit: str | None) -> Any:
    if unit is not None:
        return _Amount(value, SI.of(unit), current_reader().units.of(unit))
    if isinstance(value, int) and abs(value) < LARGEST_WITHOUT_EXPONENT:
        return fluent_number(value, useGrouping=False)  # Fluent's own type can select a plural form.
    return _Amount(value)


@cache
def _locale() -> Locale:
    return Locale.parse(LOCALE)


def _shown(argument: Any) -> str:
    return argument.format(_locale()) if isinstance(argument, FluentType) else str(argument)


def _number(
    number: Any,
    *,
    decimals: int | None = None,
    figures: int | None = None,
    round: str = "nearest",
    sign: str = "",
    unit: str = "",
    grouping: str = "",
) -> _Text:
    """`decimals` are those in SI. With neither them nor `figures`, it has the unit table's decimals."""
    if isinstance(number, int):
        number = _Amount(int(number))
    if not isinstance(number, _Amount):
        return _Text(_shown(number))
    own, shown = number.own, number.shown
    value = shown.convert(number.value)
    if figures is not None or not math.isfinite(value):
        text = short(value, int(figures or 1), round)
    elif decimals is not None:
        finer_by = math.ceil(math.log10(shown.size / own.size) - 0.5)
        text = fixed(value, max(0, int(decimals) + finer_by), round)
    elif grouping:
        text = f"{int(fixed(value, 0, round)):,}"
    else:
        text = shown.number(number.value)
    if sign == "always" and not text.startswith("-"):
        text = f"+{text}"
    return _Text(text if unit == "none" else shown.after(text))


def _list(items: _List, *, join: str) -> _Text:
    texts = [_shown(item) for item in items.items]
    if join in ("and", "or"):
        return _Text(format_list(texts, "or" if join == "or" else "standard", LOCALE))
    return _Text(join.join(texts))


def _count(items: _List) -> Any:
    return _amount(len(items.items), None)


def _ended(text: str) -> str:
    return text if text.endswith((".", "?", "!")) else f"{text}."


def _sentence(argument: Any) -> _Text:
    text = _shown(argument)
    return _Text(_ended(text[:1].upper() + text[1:]))


def _clause(argument: Any) -> _Text:
    return _Text(_shown(argument).rstrip("."))


def _quoted(argument: Any) -> _Text:
    """Users' text, shortened, and with its control characters made visible."""
    text = _shown(argument)
    return _Text(repr(text if len(text) <= MAX_QUOTED_CHARACTERS else f"{text[:MAX_QUOTED_CHARACTERS]}…"))


_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "NUMBER": _number,
    "LIST": _list,
    "COUNT": _count,
    "SENTENCE": _sentence,
    "CLAUSE": _clause,
    "QUOTE": _quoted,
}
