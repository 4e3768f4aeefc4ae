"""Makes the text of a message for its reader, from the Fluent files beside this one."""

import math
import re
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

from babel import Locale
from babel.lists import format_list
from fluent.runtime import FluentBundle, FluentResource, resolver
from fluent.runtime.types import FluentType, fluent_number

from shearpilot.messages.languages import ENGLISH, LANGUAGES, current_language
from shearpilot.messages.numbers import LARGEST_WITHOUT_EXPONENT, fixed, short
from shearpilot.messages.reader import current_reader
from shearpilot.messages.units import MISSING, SI, Quantity, ShownUnit, unit_in_name

FOLDER = Path(__file__).with_name("en")
TRANSLATIONS = Path(__file__).with_name("translations")
MAX_QUOTED_CHARACTERS = 60
MAX_WORDS_IN_A_NAME = 8
FIGURES_WHEN_CONVERTED = 4
SENTENCE_ENDS = (".", "?", "!", "。")
_NO_UNIT = ShownUnit("", 1, None)
# The attributes that follow a message's text, for each audience.
HINTS = {"terminal": ("advice", "terminal"), "page": ("advice", "page"), "client": ()}

# Fluent's limit guards against a hostile catalogue. Here it would only lose a long list of problems.
resolver.MAX_PART_LENGTH = sys.maxsize


@runtime_checkable
class _Message(Protocol):
    """Message itself imports this module."""

    code: str
    field: str | None
    params: Mapping[str, object]


def source_of(topic: str) -> str:
    return (FOLDER / f"{topic}.ftl").read_text(encoding="utf-8")


@cache
def topics() -> frozenset[str]:
    return frozenset(path.stem for path in FOLDER.glob("*.ftl"))


@cache
def bundle_of(topic: str) -> FluentBundle:
    return _bundle(ENGLISH.locale, source_of(topic))


@cache
def translation(language: str) -> FluentBundle:
    """All that a client can get, in one file."""
    source = (
        "" if language == ENGLISH.code else (TRANSLATIONS / f"{language}.ftl").read_text(encoding="utf-8")
    )
    return _bundle(LANGUAGES[language].locale, source)


def _bundle(locale: str, source: str) -> FluentBundle:
    bundle = FluentBundle([locale], functions=_FUNCTIONS, use_isolating=False)
    bundle.add_resource(FluentResource(source))
    return bundle


def text_of(code: str, params: Mapping[str, object]) -> str:
    return _joined(*_text_and_hints(code, params))


def _joined(text: str, hints: list[str]) -> str:
    *sentences, last = text, *hints
    return " ".join([*map(_ended, sentences), last])


def _text_and_hints(code: str, params: Mapping[str, object]) -> tuple[str, list[str]]:
    topic, audience = code.partition("_")[0], current_reader().audience
    bundle = translation(current_language().code)
    if not bundle.has_message(code) and topic in topics():
        bundle = bundle_of(topic)
    if not bundle.has_message(code):
        return f"{code} {dict(params)}", []  # from a later release, such as another PC's
    entry = bundle.get_message(code)
    inner_hints: list[str] = []
    arguments = {name: _argument(name, value, inner_hints) for name, value in params.items()}
    patterns = [entry.value, *(entry.attributes.get(name) for name in HINTS[audience])]
    text, *hints = (
        str(bundle.format_pattern(each, arguments | {"audience": audience})[0]) for each in patterns if each
    )
    if text.endswith(SENTENCE_ENDS):
        inner_hints = list(map(_ended, inner_hints))
    return text, list(dict.fromkeys([*inner_hints, *hints]))


def translated_word(english: str) -> str:
    """Of a choice, a name or a date that is stored in English. What has no translation stays as it is.

    "constant load" is the entry word-constant-load. word-due-x stands for all that begin with "due".
    """
    language = current_language()
    if re.fullmatch(r"\d{4}-\d\d-\d\d", english):
        with suppress(ValueError):
            return language.day(date.fromisoformat(english))
    if number := re.fullmatch(r"([\d.]+)( \S+)", english):
        return language.number(number[1]) + number[2]
    bundle, words = translation(language.code), english.split(" ", MAX_WORDS_IN_A_NAME)
    for count in range(len(words), 0, -1):
        name = "-".join(["word", *re.findall(r"\w+", " ".join(words[:count]).lower())])
        if rest := " ".join(words[count:]):
            name += "-x"
        if bundle.has_message(name) and (pattern := bundle.get_message(name).value):
            return str(bundle.format_pattern(pattern, {"x": rest})[0])
    return english


def _argument(name: str, value: object, waiting_hints: list[str]) -> Any:
    if isinstance(value, Quantity):
        return _amount(value.value, value.unit)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return _amount(value, unit_in_name(name))
    if isinstance(value, tuple):
        return _List(tuple(_argument(name, item, waiting_hints) for item in value))
    if value is None:
        return _Text(MISSING, key="none")
    if isinstance(value, _Message) and name != "problems":  # Each of those has a line to itself.
        return _Inner(value, waiting_hints)
    return _Text(str(value))


@dataclass(frozen=True, eq=False)
class _Text(FluentType):
    text: str
    key: str | None = None  # of the variant that it selects, if that is not its text

    def format(self, locale: Locale) -> str:
        return self.text

    def __eq__(self, other: object) -> bool:
        return other == (self.key or self.text)


@dataclass(frozen=True, eq=False)
class _Inner(FluentType):
    """A message within another. The hints of a clause wait until the outer sentence has ended."""

    message: _Message
    waiting_hints: list[str]

    def format(self, locale: Locale) -> str:
        text, hints = self._parts()
        if text.endswith(SENTENCE_ENDS):
            return _joined(text, hints)
        self.waiting_hints.extend(hints)
        return text

    def as_clause(self) -> str:
        text, hints = self._parts()
        self.waiting_hints.extend(hints)
        return text

    def _parts(self) -> tuple[str, list[str]]:
        text, hints = _text_and_hints(self.message.code, self.message.params)
        return f"{self.message.field}: {text}" if self.message.field else text, hints


@dataclass(frozen=True)
class _List(FluentType):
    items: tuple[Any, ...]

    def format(self, locale: Locale) -> str:
        has_decimal_commas = current_language().decimal_mark == "," and any(
            isinstance(item, _Amount) for item in self.items
        )
        return ("; " if has_decimal_commas else ", ").join(map(_shown, self.items))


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
    return Locale.parse(ENGLISH.locale)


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
    value, local = shown.convert(number.value), current_language().number
    if figures is not None or not math.isfinite(value):
        text = local(short(value, int(figures or 1), round))
    elif decimals is not None:
        finer_by = math.ceil(math.log10(shown.size / own.size) - 0.5)
        text = local(fixed(value, max(0, int(decimals) + finer_by), round))
    elif grouping:
        text = local(f"{int(fixed(value, 0, round)):,}")
    else:
        text = shown.number(number.value)
    if sign == "always" and not text.startswith("-"):
        text = f"+{text}"
    return _Text(text if unit == "none" else shown.after(text))


def _list(items: _List, *, join: str) -> _Text:
    texts = [_shown(item) for item in items.items]
    if join in ("and", "or"):
        return _Text(format_list(texts, "or" if join == "or" else "standard", current_language().locale))
    return _Text(join.join(texts))


def _count(items: _List) -> Any:
    return _amount(len(items.items), None)


def _ended(text: str) -> str:
    return text if text.endswith(SENTENCE_ENDS) else text + current_language().full_stop


def _sentence(argument: Any) -> _Text:
    text = _shown(argument)
    return _Text(_ended(text[:1].upper() + text[1:]))


def _clause(argument: Any) -> _Text:
    text = argument.as_clause() if isinstance(argument, _Inner) else _shown(argument)
    return _Text(text.rstrip(".。"))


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
    "WORD": lambda argument: _Text(translated_word(_shown(argument))),
}
