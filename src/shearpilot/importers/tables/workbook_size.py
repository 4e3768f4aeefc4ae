"""What a workbook will take in memory, found out before it is loaded.

A sheet is loaded as a full rectangle, with a copy of each text in every cell that refers to it. So one
far-off cell, or one long text, in a tiny file could fill the memory.
"""

import io
import zipfile
from pathlib import Path
from xml.parsers import expat

from shearpilot.core.errors import InputError
from shearpilot.importers.options import MAX_SHEET_CELLS, MAX_UNZIPPED_BYTES, MAX_ZIP_MEMBERS

CELL_BYTES = 32
ALWAYS_ALLOWED_BYTES = 100_000_000
MAX_EXPANSION = 100  # times the file's size, beyond that. Real workbooks stay under 30
CHUNK_BYTES = 1_000_000
_REMEDY = "Copy the readings alone to a new workbook, or save them as CSV."


class Allowance:
    """The memory that one file may still take."""

    def __init__(self, file_bytes: int, path: Path) -> None:
        self._path = path
        self.limit = self._left = min(
            ALWAYS_ALLOWED_BYTES + MAX_EXPANSION * file_bytes, CELL_BYTES * MAX_SHEET_CELLS
        )

    def take(self, count: int, what: str) -> None:
        self._left -= count
        if self._left < 0:
            raise InputError(
                f"{self._path}: its {what} more than the limit of {self.limit // 10**6} MB for a workbook of "
                f"its size. {_REMEDY}"
            )

    def take_cells(self, count: int) -> None:
        self.take(CELL_BYTES * count, "sheets span")

    def take_text(self, count: int) -> None:
        self.take(count, "texts expand to")


def check_xlsx(content: bytes, path: Path) -> None:
    allowance = Allowance(len(content), path)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members, max_bytes = archive.infolist(), min(MAX_UNZIPPED_BYTES, allowance.limit // 2)
        if len(members) > MAX_ZIP_MEMBERS or sum(member.file_size for member in members) > max_bytes:
            raise InputError(
                f"{path}: unzips to more than the limit of {max_bytes // 10**6} MB for a workbook of its "
                f"size, or {MAX_ZIP_MEMBERS:,} parts. {_REMEDY}"
            )
        names = set(map(str.lower, archive.namelist()))
        if "xl/workbook.xml" not in names or names & {"content.xml", "xl/workbook.bin"}:
            raise InputError(f"{path}: a zip file, but not an xlsx workbook. Save it as xlsx or CSV.")
        roles = {member: _role(archive, member) for member in members}
        lengths: list[int] = []
        for role in (b"sst", b"sheetData"):  # the texts first, since the cells refer to them
            for member in (member for member in members if roles[member] == role):
                with archive.open(member) as part:
                    _Part(allowance, lengths).parser.ParseFile(part)


def _role(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes | None:
    """By what it holds, since a part may have any name."""
    tail, role = b"", None
    with archive.open(member) as part:
        while chunk := part.read(CHUNK_BYTES):
            text, tail = tail + chunk, chunk[-20:]
            if b"<sheetData" in text or b":sheetData" in text:
                return b"sheetData"
            if b"<sst" in text or b":sst" in text or member.filename.lower().endswith("sharedstrings.xml"):
                role = b"sst"
    return role if member.filename.lower().endswith(".xml") else None


class _Part:
    """Charges the allowance for the texts or the cells of one part, as they are parsed."""

    def __init__(self, allowance: Allowance, lengths: list[int]) -> None:
        self._allowance, self._lengths = allowance, lengths
        self._row = self._column = self._rows = self._columns = 0
        self._column_numbers: dict[str, int] = {}
        self._is_shared = False
        self._index = ""
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler, self.parser.StartDoctypeDeclHandler = self._start, self._refuse
        self.parser.buffer_text = True

    def _refuse(self, *_: object) -> None:
        raise ValueError("a workbook has no document type, whose entities could expand")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        name = tag if ":" not in tag else tag.rpartition(":")[2]
        if name == "c":
            self._is_shared, self._column = attributes.get("t") == "s", self._column + 1
            if place := attributes.get("r"):
                self._go_to(place)
        elif name in ("v", "is"):  # A cell that only has a format is not loaded.
            if self._row > self._rows or self._column > self._columns:
                rows, columns = max(self._row, self._rows, 1), max(self._column, self._columns)
                self._allowance.take_cells(rows * columns - self._rows * self._columns)
                self._rows, self._columns = rows, columns
            if self._is_shared:
                self._index = ""
                self.parser.CharacterDataHandler, self.parser.EndElementHandler = (
                    self._add_digits,
                    self._refer,
                )
        elif name == "row":
            self._row, self._column = int(attributes.get("r") or self._row + 1), 0
        elif name == "si":
            self._lengths.append(0)
            self._allowance.take_text(CELL_BYTES)
            self.parser.CharacterDataHandler = self._add_text
        elif name == "sst":
            self._allowance.take_text(CELL_BYTES * max(0, int(attributes.get("uniqueCount") or 0)))

    def _go_to(self, place: str) -> None:
        letters = place.rstrip("0123456789")
        if letters not in self._column_numbers:
            codes = letters.upper().encode()[::-1]
            self._column_numbers[letters] = sum(
                (code - 64) * 26**power for power, code in enumerate(codes[:8])
            )
        self._column, self._row = self._column_numbers[letters], int(place[len(letters) :] or self._row)

    def _add_text(self, text: str) -> None:
        self._lengths[-1] += len(text.encode())

    def _add_digits(self, text: str) -> None:
        self._index += text

    def _refer(self, _: str) -> None:
        self.parser.CharacterDataHandler = self.parser.EndElementHandler = None
        index = int(self._index) if self._index.isdecimal() else 0  # as the reader takes it
        self._allowance.take_text(self._lengths[index] if index < len(self._lengths) else 0)
