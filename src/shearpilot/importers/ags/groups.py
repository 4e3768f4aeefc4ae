"""The groups of an AGS file as text, despite stray quotes and line breaks within a row.

Groups that are not asked for are not looked into.
"""

import csv
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from shearpilot.core.errors import InputError
from shearpilot.core.text import decode
from shearpilot.importers.tables.text import file_text
from shearpilot.messages import Message

MAX_LINES_JOINED, MAX_LINE_CHARACTERS = 40, 30_000
MAX_JOINS_TRIED = 20_000  # in a file. A longer row counts as several
_SEPARATOR = re.compile(r"""[\w"] *([,;\t|])""")
_STRAIGHT_QUOTES = str.maketrans("“”„", '"""')
_IN_ONE_CELL = re.compile(r'"((?:[^"]|"")*+)";*')
_OLD_START = re.compile(r'(?i)[ \t]*"?(?:<UNITS?>|<CONT>|\*\??\w+_\w+)')
_NEW_START = re.compile(r'(?i)[ \t]*"?(?:HEADING|UNITS?|TYPE|DATA) *"? *(?:[,;\t|]|$)')

Line = tuple[int, str]
MAX_LINES, MAX_FIELDS = 100_000, 3_000_000  # in the groups asked for
MAX_GROUPS = 100_000
_OLD_HEADINGS = {"HOLE_ID": "LOCA_ID"}
_GAP = r'[ \t\xa0"“”„]*+'
_GROUP = re.compile(
    rf'(?im)^{_GAP}(?:(?P<old>\*\*)|GROUP[ "“”]*+[,;|\t]{_GAP})\??(?P<name>\w*+)'
    r'[ \t\xa0"“”„,;|]*+(?P<more>.*)'
)
_NUMBER = re.compile(r" *[-\d.,]+ *")
_HEADINGS = re.compile(rf"(?im)^{_GAP}(?:HEADING\W{{1,5}}|\*\??)[A-Z0-9]{{3,4}}_\w")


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


@dataclass(frozen=True)
class AgsRow:
    line: int
    values: Mapping[str, str]  # by heading, as version 4 names it
    units: Mapping[str, str]  # a group that comes twice may change them
    problem: Message | None = None  # why its values cannot be trusted to stand under their headings
    is_padded: bool = False  # that is only for empty fields past the last heading

    def __getitem__(self, heading: str) -> str:
        return self.values.get(heading, "")


@dataclass
class AgsGroup:
    rows: list[AgsRow] = field(default_factory=list)
    headings: set[str] = field(default_factory=set)
    warnings: list[Message] = field(default_factory=list)
    guessed_encoding: str | None = None


def is_ags(path: Path) -> bool:
    """By its name, or by how it begins."""
    if not path.is_file():
        return False
    try:
        with path.open("rb") as file:
            head = file.read(20_000)
    except OSError:
        return False
    text = decode(head)[0].replace("\r", "\n")
    return path.suffix.lower() == ".ags" or bool(_GROUP.search(text) and _HEADINGS.search(text))


def read_groups(
    content: bytes, path: Path, wanted: Collection[str], encoding: str | None = None
) -> dict[str, AgsGroup]:
    """One for each name in `wanted`. It is empty if the file lacks it."""
    file = file_text(content, encoding, path)
    guessed = file.encoding if file.is_guessed else None
    groups = {name: AgsGroup(guessed_encoding=guessed) for name in wanted}
    lines_left, fields_left, joins_left = MAX_LINES, MAX_FIELDS, MAX_JOINS_TRIED
    for name, is_old, number, body in _sections(file.text, path):
        if name not in groups:
            continue
        lines = list(islice(_lines(body, number, path), lines_left + 1))
        lines_left, fields_left = lines_left - len(lines), fields_left - sum(map(body.count, ",;\t|"))
        if min(lines_left, fields_left) < 0:
            raise InputError(
                Message(
                    "ags_group_too_large",
                    file=path,
                    line=number,
                    group=name,
                    lines=MAX_LINES,
                    fields=MAX_FIELDS,
                )
            )
        records = Records(lines, is_old, joins_left)
        _Section(path, name, groups[name], records).read(is_old)
        joins_left = records.joins_left
    return groups


def _sections(text: str, path: Path) -> Iterator[tuple[str, bool, int, str]]:
    """Of each group: its name, whether it is of version 3, the number of its first line, and the rest."""
    starts: list[re.Match[str]] = []
    for start in _GROUP.finditer(text):
        if _begins_a_group(start, starts[-1] if starts else None):
            starts.append(start)
        if len(starts) > MAX_GROUPS:
            raise InputError(Message("ags_too_many_groups", file=path, maximum=MAX_GROUPS))
    if not starts:
        raise InputError(Message("ags_no_groups", file=path))
    number, counted = 1, 0
    for start, following in zip(starts, [*starts[1:], None], strict=True):
        number, counted = number + text.count("\n", counted, start.start()), start.start()
        body = text[start.end() : following.start() if following else None]
        yield start["name"].upper(), bool(start["old"]), number, body


def _begins_a_group(start: re.Match[str], last: re.Match[str] | None) -> bool:
    """A row of version 3's DICT may start with GROUP, and the second line of a remark with anything."""
    is_quoted, is_bare = '"' in start[0][:3], bool(start["name"]) and not start["more"]
    if last and not is_quoted and '"' in last[0] and not re.fullmatch("[A-Z]{4}", start["name"]):
        return False
    if last is None or last["old"] == start["old"]:
        return is_quoted or is_bare
    return is_bare and not (last["old"] and last["name"].upper() == "DICT")


def _lines(body: str, number: int, path: Path) -> Iterator[Line]:
    counted = 0
    for line in re.finditer(r"[^\n]+", body):
        number, counted = number + body.count("\n", counted, line.start()), line.start()
        if len(line[0]) > MAX_LINE_CHARACTERS:
            raise InputError(
                Message("ags_line_too_long", file=path, line=number, maximum=MAX_LINE_CHARACTERS)
            )
        yield number, line[0]


class _Section:
    """What follows one line that names a group."""

    def __init__(self, path: Path, name: str, group: AgsGroup, records: Records) -> None:
        self._path, self._name, self._group, self._records = path, name, group, records
        self._headings: list[str] = []
        self._units: dict[str, str] = {}
        self._rows: list[list[Record]] = []  # each with its <CONT> rows

    def read(self, is_old: bool) -> None:
        for record in self._records:
            (self._take_old if is_old else self._take_new)(record, record.fields[0].strip().upper())
        self._add_rows()

    def _take_new(self, record: Record, kind: str) -> None:
        rest = Record(record.line, record.fields[1:], record.is_cut)
        if kind == "HEADING":
            self._add_rows()
            self._headings = _headings(rest.fields)
            self._records.width = 1 + len(self._headings)
        elif kind in ("UNIT", "UNITS"):
            self._units = _by_heading(self._headings, rest.fields)
        elif kind == "DATA":
            self._rows.append([rest])
        elif kind == "<CONT>" and self._rows:
            self._rows[-1].append(rest)
        elif kind != "TYPE":
            problem = Message("ags_row_not_data")
            self._group.rows.append(AgsRow(record.line, {}, {}, problem))

    def _take_old(self, record: Record, kind: str) -> None:
        rest = Record(record.line, ["", *record.fields[1:]], record.is_cut)
        if re.fullmatch(r"[*?]{1,2}\w+_\w+", kind) or (not self._headings and re.fullmatch(r"\w+_\w+", kind)):
            if self._rows or self._units:
                self._add_rows()
            self._headings += _headings(record.fields)
            self._records.width = len(self._headings)
        elif kind in ("<UNITS>", "<UNIT>") or (kind == "<CONT>" and not self._rows):
            self._units.update(_by_heading(self._headings, rest.fields))
        elif kind == "<CONT>":
            self._rows[-1].append(rest)
        else:
            self._rows.append([record])

    def _add_rows(self) -> None:
        """A row of another length may have slipped sideways, unless most are so, or one like it is whole."""
        width = len(self._headings)
        rows = [(_continued(records), len(records[0].fields), records) for records in self._rows]
        are_short = 2 * sum(length < width for _, length, _ in rows) > len(rows)
        are_long = 2 * sum(length > width for _, length, _ in rows) > len(rows)
        shapes = {_shape(fields) for fields, length, _ in rows if length == width}
        if are_short:
            self._group.warnings.append(
                Message("ags_short_rows", file=self._path, line=self._rows[0][0].line, group=self._name)
            )
        for fields, length, records in rows:
            last, problem, is_padded = records[-1], None, False
            if len(shape := _shape(fields)) > width:
                problem = Message("ags_row_wrong_length", fields=len(fields), headings=width)
            elif last.is_cut and (length < width or _NUMBER.fullmatch(last.fields[-1])):
                problem = Message("ags_row_cut_off")
            elif shape not in shapes and not (are_short if length < width else are_long):
                problem = Message("ags_row_wrong_length", fields=length, headings=width)
                is_padded = length > width
            values = _by_heading(self._headings, fields)
            self._group.rows.append(AgsRow(records[0].line, values, self._units, problem, is_padded))
        self._group.headings.update(self._headings)
        self._headings, self._units, self._rows = [], {}, []


def _headings(fields: list[str]) -> list[str]:
    names = [field.strip().strip('"').lstrip("*?").upper() for field in fields]
    while names and not names[-1]:
        names.pop()
    return [_OLD_HEADINGS.get(name, name) for name in names]


def _shape(fields: list[str]) -> str:
    """Which fields hold a number and which text, up to the last that holds anything."""
    return "".join(
        "0" if _NUMBER.fullmatch(text) else "a" if text.strip() else " " for text in fields
    ).rstrip()


def _continued(records: list[Record]) -> list[str]:
    parts: dict[int, list[str]] = {}
    for record in records:
        for place, part in enumerate(record.fields):
            parts.setdefault(place, []).append(part)
    return list(map(_joined, parts.values()))


def _joined(parts: list[str]) -> str:
    """Only text runs on. A number that comes again counts once, and two numbers are none."""
    filled = [part for part in parts if part.strip()]
    if len(filled) > 1 and all(re.fullmatch(r" *-?[\d.]+ *", part) for part in filled):
        return " / ".join(dict.fromkeys(filled))
    return "".join(parts)


def _by_heading(headings: list[str], fields: list[str]) -> dict[str, str]:
    """Empty fields are left out. A heading that comes twice with two values has both, and so is no number."""
    values: dict[str, str] = {}
    for heading, text in zip(headings, map(str.strip, fields), strict=False):
        if text and values.setdefault(heading, text) != text:
            values[heading] = f"{values[heading][:1000]} / {text}"
    return values
