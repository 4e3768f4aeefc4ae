"""The lines of one group as lists of fields, despite stray quotes and line breaks within a row."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

MAX_LINES_JOINED, MAX_LINE_CHARACTERS = 40, 30_000
MAX_JOINS_TRIED = 20_000  # in a file. A longer row counts as several
_SEPARATOR = re.compile(r"""[\w"] *([,;\t|])""")
_STRAIGHT_QUOTES = str.maketrans("“”„", '"""')
_IN_ONE_CELL = re.compile(r'"((?:[^"]|"")*+)";*')
_OLD_START = re.compile(r'(?i)[ \t]*"?(?:<UNITS?>|<CONT>|\*\??\w+_\w+)')
_NEW_START = re.compile(r'(?i)[ \t]*"?(?:HEADING|UNITS?|TYPE|DATA) *"? *(?:[,;\t|]|$)')

Line = tuple[int, str]


@dataclass(frozen=True)
class Record:
    line: int
    fields: list[str]
    is_cut: bool  # it ends within quotes


class Records:
    """`width` is how many fields a row should have. The caller sets it as it meets the headings."""

    def __init__(self, lines: Sequence[Line], is_old: bool, joins_left: int) -> None:
        self.joins_left = joins_left  # after which a broken row stays broken
        self._lines = [(number, _with_plain_quotes(text)) for number, text in lines]
        self._start = _OLD_START if is_old else _NEW_START
        found = (_SEPARATOR.search(text) for _, text in self._lines if self._start.match(text))
        self._separator = next((match[1] for match in found if match), ",")
        self._between = re.compile(rf'" *{re.escape(self._separator)} *"')
        self.width = 0

    def __iter__(self) -> Iterator[Record]:
        place = 0
        while place < len(self._lines):
            record = self._record(*self._lines[place])
            is_open = record.is_cut or self._lines[place][1].endswith(f'"{self._separator}')
            if is_open or len(record.fields) < self.width:
                place, record = self._completed(place) or (place, record)
            place += 1
            if any(field.strip() for field in record.fields):
                yield record

    def _completed(self, first: int) -> tuple[int, Record] | None:
        """The last of the lines that make a whole row with this one, and that row."""
        number, text = self._lines[first]
        for place in range(first + 1, min(first + MAX_LINES_JOINED, len(self._lines))):
            more = self._lines[place][1]
            if self._start.match(more) or self.joins_left <= 0 or len(text) > MAX_LINE_CHARACTERS:
                break
            self.joins_left -= 1 + (len(text) + len(more)) // 1000
            if text.endswith('"') and more.startswith('"') and not text.count('"') % 2:
                text += self._separator + more
            else:
                text += more if text.endswith(self._separator) and not text.count('"') % 2 else f" {more}"
            record = self._record(number, text)
            if len(record.fields) > self.width:
                break
            is_open = record.is_cut or (text.endswith(self._separator) and '"' in more)
            if len(record.fields) == self.width and not is_open:
                return place, record
        return None

    def _record(self, number: int, text: str) -> Record:
        if text.startswith('"') and text.rstrip(f"{self._separator} ").endswith('"'):
            bare = text.rstrip(f"{self._separator} ")
            if len(fields := self._by_the_rules(bare)) == self.width:
                return Record(
                    number, fields, bool(bare.count('"') % 2) and bare.endswith(f'{self._separator}"')
                )
            if len(by_quotes := self._between.split(bare[1:-1])) == self.width:  # one holds a lone quote
                return Record(number, [field.replace('""', '"') for field in by_quotes], False)
            if len(self._by_the_rules(text)) != self.width:
                text = bare
        is_cut = bool(text.count('"') % 2) and not text.endswith('"')
        return Record(number, self._by_the_rules(text), is_cut)

    def _by_the_rules(self, text: str) -> list[str]:
        return next(csv.reader([text], delimiter=self._separator, skipinitialspace=True))


def _with_plain_quotes(text: str) -> str:
    """A word processor curls them all. A spreadsheet that expects semicolons makes the line one cell."""
    text = text.strip(" \xa0")
    if (cell := _IN_ONE_CELL.fullmatch(text)) and ',""' in cell[1]:
        return cell[1].replace('""', '"')
    return text.translate(_STRAIGHT_QUOTES) if text.startswith(("“", "”", "„")) else text
