"""The checksum of each row, and the seal of a closed record. Both find accidents, not forgery."""

import sqlite3
import zlib
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from shearpilot.record.schema import TEXT_COLUMNS, Row
from shearpilot.soil.curve import Array

_PART_BYTES = 1 << 20
_HEADER_BYTES = 100


def doubles(numbers: ArrayLike) -> Array:
    """As SQLite gives them back, and the same on every PC: NULL and each NaN are one NaN, and -0 is 0."""
    values = np.array(numbers, "<f8", order="C")
    values[np.isnan(values)] = np.nan
    values[values == 0] = 0
    return values


def checksums(rows: Sequence[Row], columns: Sequence[str]) -> list[int]:
    """The CRC-32 of each row's texts and then its numbers. Cells beyond `columns` are not counted."""
    if not rows:
        return []
    cells = list(zip(columns, zip(*rows, strict=True), strict=False))
    texts = list(zip(*(column for name, column in cells if name in TEXT_COLUMNS), strict=True))
    of_text = {text: zlib.crc32("\0".join(cell or "" for cell in text).encode()) for text in set(texts)}
    numbers = doubles(
        np.transpose([np.fromiter(c, float, len(c)) for n, c in cells if n not in TEXT_COLUMNS])
    )
    data = numbers.view(f"V{numbers[0].nbytes}").ravel().tolist() if numbers.size else [b""] * len(rows)
    return list(map(zlib.crc32, data, map(of_text.__getitem__, texts)))


def with_checksums(rows: Sequence[Row], columns: Sequence[str]) -> list[Row]:
    return [(*row, checksum) for row, checksum in zip(rows, checksums(rows, columns), strict=True)]


def whole_rows(rows: list[Row], columns: Sequence[str]) -> list[Row]:
    """Those that match the checksum with which they end."""
    try:
        expected = checksums(rows, columns)
    except (TypeError, ValueError):  # A cell has changed its type.
        return [row for row in rows if whole_rows([row], columns)] if len(rows) > 1 else []
    return [row for row, checksum in zip(rows, expected, strict=True) if row[-1] == checksum]


def write_seal(connection: sqlite3.Connection, file: Path, readings_digest: str) -> None:
    """For a record that was just found whole. While its bytes stay the same, no row needs checking."""
    connection.execute(
        "INSERT INTO seal VALUES (?, ?)", (readings_digest, _of_file(connection, file, readings_digest))
    )


def sealed_digest(connection: sqlite3.Connection, file: Path) -> str | None:
    """The digest of the readings, if the record is as it was sealed."""
    # Only a sealed file is opened directly: on POSIX, closing it drops the locks of this process's writer.
    for digest, checksum in connection.execute("SELECT readings_digest, checksum FROM seal").fetchall():
        is_in_one_file = connection.execute("PRAGMA journal_mode").fetchone() != ("wal",)
        if isinstance(digest, str) and is_in_one_file and checksum == _of_file(connection, file, digest):
            return digest
    return None


def _of_file(connection: sqlite3.Connection, file: Path, readings_digest: str) -> int:
    """Without the seal's own page, and without the counters in the header, which a backup changes."""
    (size,) = connection.execute("PRAGMA page_size").fetchone()
    (own_page,) = connection.execute("SELECT rootpage FROM sqlite_master WHERE name = 'seal'").fetchone()
    with file.open("rb") as stream:
        header = stream.read(_HEADER_BYTES)
        checksum = zlib.crc32(readings_digest.encode() + header[16:24] + header[28:32])
        while part := stream.read(min(_PART_BYTES, max(0, (own_page - 1) * size - stream.tell()))):
            checksum = zlib.crc32(part, checksum)
        stream.seek(own_page * size)
        while part := stream.read(_PART_BYTES):
            checksum = zlib.crc32(part, checksum)
    return checksum
