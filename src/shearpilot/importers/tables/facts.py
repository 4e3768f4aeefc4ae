"""What the titles around a table state: the normal stress, the box, and which stage follows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import takewhile
from typing import get_args

from shearpilot.importers.options import BoxShape
from shearpilot.importers.tables import vocabulary
from shearpilot.importers.tables.language_files import Words, words_for
from shearpilot.importers.tables.numbers import (
    Cell,
    decimal_mark_shown,
    has_mark,
    is_number,
    parse_column,
    parse_number,
    unit_beside,
)
from shearpilot.importers.tables.rows import Row
from shearpilot.importers.tables.units import Kind, Unit, parse_unit
from shearpilot.importers.tables.vocabulary import Token, tokens_of

MAX_TITLE_ROWS = 300


class Topic(Enum):
    NORMAL = auto()
    AREA = auto()
    DIAMETER = auto()
    SIDE = auto()
    LENGTH = auto()
    WIDTH = auto()
    SIZE = auto()  # a side or a diameter


_SIZES = {
    Topic.DIAMETER: words_for("diameter"),
    Topic.SIDE: words_for("side"),
    Topic.WIDTH: words_for("width"),
    Topic.LENGTH: words_for("box_length"),
    Topic.SIZE: words_for("size"),
}
_OTHER_TEST = words_for("other_test")
_NOT_AT_START, _HEIGHT, _JOINING, _ROOT = map(words_for, ("not_at_start", "height", "joining", "root"))
_SHAPES: dict[BoxShape, Words] = {shape: words_for(shape) for shape in get_args(BoxShape)}


@dataclass(frozen=True)
class Fact:
    topic: Topic
    number: str
    unit: Unit | None
    line: int
    column: int
    exact: bool = False  # from a workbook's number, so with a point for decimals
    in_a_name: bool = False  # as in test_1MPa

    def value(self, mark: str | None) -> float:
        """In the fact's own unit. NaN if its decimal mark is in doubt."""
        mark = "." if self.exact or not has_mark(self.number) else decimal_mark_shown([self.number]) or mark
        return parse_number(self.number, mark) if mark else float("nan")


@dataclass
class Facts:
    stated: list[Fact] = field(default_factory=list)
    shapes: set[BoxShape] = field(default_factory=set)
    stages: list[str] = field(default_factory=list)  # as "stage 2"
    other_test: str | None = None  # the word that names one

    def about(self, topic: Topic) -> list[Fact]:
        found = [fact for fact in self.stated if fact.topic is topic]
        return [fact for fact in found if not fact.in_a_name] or found

    def __add__(self, other: "Facts") -> "Facts":
        return Facts(
            self.stated + other.stated,
            self.shapes | other.shapes,
            self.stages + other.stages,
            self.other_test or other.other_test,
        )


@dataclass
class _Phrase:
    """A label and the numbers after it."""

    column: int
    words: list[str] = field(default_factory=list)
    unit: Unit | None = None
    numbers: list[tuple[str, Unit | None, int, bool]] = field(default_factory=list)
    stage: str | None = None
    closed: bool = False  # by a name after its numbers

    def is_named_by(self, word: str) -> bool:
        """As in "63.5 mm diameter", where the name comes after the number."""
        named = _HEIGHT.among(self.words) or any(
            names.among(self.words) for topic, names in _SIZES.items() if topic is not Topic.SIZE
        )
        unit = self.numbers[-1][1] if self.numbers else None
        if unit is None or named or unit.name == "m":
            return False
        if unit.kind is Kind.LENGTH:
            return any(word in names for names in (_HEIGHT, *_SIZES.values(), *_SHAPES.values()))
        return word == "normal" and not _names_a_quantity(self)

    def give(self, unit: Unit) -> None:
        if not self.numbers:
            self.unit = unit
        self.numbers = [(text, own or unit, at, exact) for text, own, at, exact in self.numbers]


def read_facts(rows: Sequence[Row]) -> Facts:
    facts, names_shear = Facts(), False
    rows = rows if len(rows) <= MAX_TITLE_ROWS else [*rows[: MAX_TITLE_ROWS - 50], *rows[-50:]]
    now_labelled: set[int] = set()  # the columns whose value in the next row has its label in this one
    for index, (line, cells) in enumerate(rows):
        below = rows[index + 1][1] if index + 1 < len(rows) else ()
        phrases = list(_phrases(cells))
        labels_only = not any(phrase.numbers for phrase in phrases)
        labelled, now_labelled = now_labelled, set()
        for phrase in phrases:
            column = phrase.column
            if not phrase.words and phrase.numbers and phrase.numbers[0][2] in labelled:
                continue
            if labels_only and _names_a_quantity(phrase) and column < len(below) and is_number(below[column]):
                now_labelled.add(column)
                if _lists_several(rows[index + 1 :], column):
                    continue
                phrase = list(_phrases([""] * column + [cells[column], below[column]]))[-1]
            _record(phrase, line, cells, facts)
        words = [word for phrase in phrases for word in phrase.words]
        names_shear |= vocabulary.SHEAR.among(words)
        facts.other_test = facts.other_test or next((word for word in words if word in _OTHER_TEST), None)
    if names_shear:
        facts.other_test = None
    return facts


def _lists_several(rows: Sequence[Row], column: int) -> bool:
    """As a summary of several tests does. Its first row need not be the test whose readings follow."""
    cells = list(takewhile(is_number, (cells[column] if column < len(cells) else "" for _, cells in rows)))
    values = parse_column(cells, decimal_mark_shown(cells) or ".", None)
    return bool((abs(values - values[0]) > 0.1 * abs(values[0])).any())


def _names_a_quantity(phrase: _Phrase) -> bool:
    kinds = (vocabulary.STRESS, vocabulary.FORCE, vocabulary.OTHER_QUANTITY, *_SIZES.values())
    return phrase.unit is not None or any(names.among(phrase.words) for names in kinds)


def _record(phrase: _Phrase, line: int, cells: Sequence[Cell], facts: Facts) -> None:
    if not _ROOT.among(phrase.words):
        facts.shapes |= {shape for shape, names in _SHAPES.items() if names.among(phrase.words)}
    if phrase.stage:
        facts.stages.append(phrase.stage)
    for number, own_unit, column, exact in phrase.numbers:
        unit = own_unit or phrase.unit
        topic = _topic(phrase.words, unit)
        if topic is Topic.SIZE and len(phrase.numbers) == 1 and vocabulary.AREA.among(phrase.words):
            continue  # an area that has lost the ² of its unit
        if topic:
            in_a_name = f"_{number}" in "".join(map(str, cells[column : column + 1]))
            facts.stated.append(Fact(topic, number, unit, line, column, exact, in_a_name))


def _tokens(cell: Cell) -> tuple[Token, ...]:
    if not isinstance(cell, str):
        return (Token(f"{abs(cell):.9f}"),) if abs(cell) < 1e12 else ()
    if cell[:1].isdigit() and is_number(cell) and not unit_beside(cell):
        return (Token(cell),)
    return (Token(cell, unit=unit),) if len(cell) < 20 and (unit := parse_unit(cell)) else tokens_of(cell)


def _is_numerator(tokens: Sequence[Token], index: int) -> bool:
    """A force over something that is not understood, such as kN/m² in the wrong encoding, is no force."""
    unit, following = tokens[index].unit, tokens[index + 1 : index + 3]
    is_divided = len(following) == 2 and following[0].text == "/" and not following[1].is_number
    return unit is not None and unit.kind is Kind.FORCE and is_divided


def _phrases(cells: Sequence[Cell]) -> Iterator[_Phrase]:
    phrase, previous = _Phrase(0), ""
    for column, cell in enumerate(cells):
        tokens = _tokens(cell)
        for index, token in enumerate(tokens):
            counts = previous in vocabulary.STAGE and token.text.isdigit() and len(token.text) < 3
            if token.unit:
                if not _is_numerator(tokens, index):
                    phrase.give(token.unit)
            elif counts and not (index + 1 < len(tokens) and tokens[index + 1].unit):
                phrase.stage = f"{previous} {token.text}"
            elif token.is_number:
                if phrase.closed:
                    yield phrase
                    phrase = _Phrase(column)
                phrase.numbers.append((token.text, None, column, not isinstance(cell, str)))
            elif index and tokens[index - 1].unit and phrase.is_named_by(token.text):
                phrase.words.append(token.text)
                phrase.closed = True
            elif token.is_word and not (phrase.numbers and token.text in _JOINING):
                is_symbol = token.text == "sigma" or len(token.text) == 1
                if phrase.numbers or (index == 0 and not is_symbol):
                    yield phrase
                    phrase = _Phrase(column)
                phrase.words.append(token.text)
            previous = token.text
    yield phrase


def _topic(words: list[str], unit: Unit | None) -> Topic | None:
    kind = unit.kind if unit else None
    if _NOT_AT_START.among(words):
        return None
    loads = vocabulary.STRESS.among(words) or vocabulary.FORCE.among(words)
    if kind in (Kind.STRESS, Kind.FORCE) or (kind is None and loads):
        named = vocabulary.VERTICAL.among(words) or {"sn", "sv"} & set(words) or "applied" in words
        bare = kind is Kind.STRESS and all(
            word in vocabulary.STAGE or (len(word) == 1 and word.isascii()) for word in words
        )
        sheared = "c" in words or (
            vocabulary.SHEAR.among(words[-2:]) and not vocabulary.names_the_normal_load(words)
        )
        return Topic.NORMAL if (named or bare) and not sheared else None
    if kind is Kind.AREA:
        is_the_box = vocabulary.AREA.among(words) or words[:1] == ["a"] or _SIZES[Topic.SIZE].among(words)
        return Topic.AREA if is_the_box else None
    if kind is not Kind.LENGTH or _HEIGHT.among(words):
        return None
    shaped = any(names.among(words) for names in _SHAPES.values())
    named_size = next((topic for topic, names in _SIZES.items() if names.among(words)), None)
    return named_size or (Topic.SIZE if shaped or vocabulary.AREA.among(words) else None)
