"""The groups of an AGS file as text. Those that are not asked for are not looked into."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from shearpilot.core.errors import InputError
from shearpilot.core.tomlfile import marked_encoding
from shearpilot.importers.ags.records import MAX_JOINS_TRIED, MAX_LINE_CHARACTERS, Line, Record, Records
from shearpilot.importers.tables.text import choose_encoding, decode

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
class AgsRow:
    line: int
    values: Mapping[str, str]  # by heading, as version 4 names it
    units: Mapping[str, str]  # a group that comes twice may change them
    problem: str | None = None  # why its values cannot be trusted to stand under their headings
    is_padded: bool = False  # that is only for empty fields past the last heading

    def __getitem__(self, heading: str) -> str:
        return self.values.get(heading, "")


@dataclass
class AgsGroup:
    rows: list[AgsRow] = field(default_factory=list)
    headings: set[str] = field(default_factory=set)
    warnings: list[str] = field(default_factory=list)


def is_ags(path: Path) -> bool:
    """By its name, or by how it begins."""
    if not path.is_file():
        return False
    try:
        with path.open("rb") as file:
            head = file.read(20_000)
    except OSError:
        return False
    text = head.decode(marked_encoding(head) or "utf-8", errors="replace").replace("\r", "\n")
    return path.suffix.lower() == ".ags" or bool(_GROUP.search(text) and _HEADINGS.search(text))


def read_groups(
    content: bytes, path: Path, wanted: Collection[str], encoding: str | None = None
) -> dict[str, AgsGroup]:
    """One for each name in `wanted`. It is empty if the file lacks it."""
    text = decode(content, choose_encoding(_telling_part(content), encoding), path)
    groups = {name: AgsGroup() for name in wanted}
    lines_left, fields_left, joins_left = MAX_LINES, MAX_FIELDS, MAX_JOINS_TRIED
    for name, is_old, number, body in _sections(text, path):
        if name not in groups:
            continue
        lines = list(islice(_lines(body, number, path), lines_left + 1))
        lines_left, fields_left = lines_left - len(lines), fields_left - sum(map(body.count, ",;\t|"))
        if min(lines_left, fields_left) < 0:
            raise InputError(
                f"{path}, line {number}: {name} passes the limit of {MAX_LINES:,} lines or "
                f"{MAX_FIELDS:,} fields. Split the file."
            )
        records = Records(lines, is_old, joins_left)
        _Section(name, groups[name], records).read(is_old)
        joins_left = records.joins_left
    return groups


def _telling_part(content: bytes) -> bytes:
    """For the choice of an encoding. The first letter that is not ASCII may come megabytes in."""
    first = None if marked_encoding(content) else re.search(rb"[\x80-\xff]", content)
    return content[max(first.start() - 40, 0) :][:200_000] if first else content[:400]


def _sections(text: str, path: Path) -> Iterator[tuple[str, bool, int, str]]:
    """Of each group: its name, whether it is of version 3, the number of its first line, and the rest."""
    starts: list[re.Match[str]] = []
    for start in _GROUP.finditer(text):
        if _begins_a_group(start, starts[-1] if starts else None):
            starts.append(start)
        if len(starts) > MAX_GROUPS:
            raise InputError(f"{path}: has over {MAX_GROUPS:,} groups. Split the file.")
    if not starts:
        raise InputError(
            f'{path}: not an AGS file, since no line starts with "GROUP" or "**". Check the file.'
        )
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
                f"{path}, line {number}: has over {MAX_LINE_CHARACTERS:,} characters. Check its line ends."
            )
        yield number, line[0]


class _Section:
    """What follows one line that names a group."""

    def __init__(self, name: str, group: AgsGroup, records: Records) -> None:
        self._name, self._group, self._records = name, group, records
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
            problem = 'should start with "DATA"'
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
                f"line {self._rows[0][0].line}: the rows of {self._name} have fewer fields than headings. "
                "The last fields are taken to be empty."
            )
        for fields, length, records in rows:
            last, problem, is_padded = records[-1], None, False
            if len(shape := _shape(fields)) > width:
                problem = f"has {len(fields)} fields for {width} headings"
            elif last.is_cut and (length < width or _NUMBER.fullmatch(last.fields[-1])):
                problem = "is cut off"
            elif shape not in shapes and not (are_short if length < width else are_long):
                problem, is_padded = f"has {length} fields for {width} headings", length > width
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
