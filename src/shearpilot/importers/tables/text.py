"""A file's bytes, and the text that they stand for."""

import codecs
import io
import re
from collections.abc import Iterator
from pathlib import Path

from shearpilot.core.errors import InputError
from shearpilot.core.tomlfile import marked_encoding
from shearpilot.importers.options import MAX_FILE_BYTES
from shearpilot.importers.tables.code_pages import likely_encoding

PART_CHARACTERS = 400_000
_SAVE_AS = "Save the readings as CSV or xlsx."


def read_bytes(path: Path) -> bytes:
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path}: not a file. Name a curve file, a workbook or a run's folder.")
        if path.stat().st_size > MAX_FILE_BYTES:
            raise InputError(
                f"{path}: larger than the limit of {MAX_FILE_BYTES // 10**6} MB. Export fewer readings."
            )
        content = path.read_bytes()
    except OSError as error:
        raise InputError(
            f"{path}: cannot be read ({error.strerror}). Check the path, and close it in other programs."
        ) from None
    if not content:
        raise InputError(f"{path}: the file is empty. Export it again.")
    return content


def choose_encoding(content: bytes, given: str | None) -> str:
    if given:
        try:
            b"\0\0\0\0".decode(given, errors="replace")
            return codecs.lookup(given).name
        except (LookupError, ValueError):
            raise InputError(
                f"--encoding {given!r} is not known. Give one such as utf-8 or cp1252."
            ) from None
    return marked_encoding(content) or likely_encoding(content)


def decode(content: bytes, encoding: str, path: Path) -> str:
    """A byte that does not decode spoils only its own cell, which is refused if it is needed."""
    try:
        text = plain_line_ends(content.decode(encoding, errors="replace")).rstrip("\0\x1a")
    except UnicodeError:
        raise _not_text(path, encoding) from None
    refuse_other_formats(text, path)
    return text


def decoded_parts(content: bytes, encoding: str, path: Path) -> Iterator[str]:
    """As `decode`, but some whole lines at a time. The line end between two parts is in neither."""
    if len(content) <= PART_CHARACTERS:
        yield decode(content, encoding, path)
        return
    file = io.TextIOWrapper(io.BytesIO(content), encoding, errors="replace")
    try:
        part = file.read(PART_CHARACTERS) + file.readline()
        refuse_other_formats(part, path)
        while more := file.read(PART_CHARACTERS) + file.readline():
            # A quoted cell may run on over a few lines.
            if part.count('"') % 2 and (quote := more.find('"', 0, 2000)) >= 0:
                rest, line_end, after = more[quote:].partition("\n")
                part, more = part + more[:quote] + rest + line_end, after
            yield part.replace("\ufeff", "").removesuffix("\n")
            part = more
    except UnicodeError:
        raise _not_text(path, encoding) from None
    yield part.replace("\ufeff", "").rstrip("\0\x1a")


def _not_text(path: Path, encoding: str) -> InputError:
    return InputError(f"{path}: not text in {encoding}. Give another --encoding.")


def plain_line_ends(text: str) -> str:
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n")


def refuse_other_formats(text: str, path: Path) -> None:
    head = text[:4000].lstrip()
    if re.match(r"(?i)%PDF|\{\\rtf|<\?xml|<!doctype|<html|<table", head):
        raise InputError(f"{path}: a PDF, RTF, HTML or XML document, not a table. {_SAVE_AS}")
    if len(re.findall("[\0-\x08\x0e-\x19]", head)) > len(head) / 50:
        raise InputError(f"{path}: not a text file or a workbook. {_SAVE_AS} If it is text, give --encoding.")
