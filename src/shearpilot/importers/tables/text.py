"""A file's bytes, and the text that they stand for."""

import codecs
import re
from pathlib import Path

from shearpilot.core.errors import InputError
from shearpilot.core.tomlfile import marked_encoding
from shearpilot.importers.options import MAX_FILE_BYTES

_WESTERN_CODE_PAGES = ("cp1252", "cp850", "mac-roman")
_WESTERN_LETTERS = frozenset("äöüÄÖÜßáàâãçéèêíîñóôõúÁÃÇÉÍÓ²³µ°º×Ø–’\xa0")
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
    if marked := marked_encoding(content):
        return marked
    lines = [line for line in content[:200_000].splitlines() if not line.isascii()]
    sample = b"\n".join(lines)[:20_000]
    as_utf8 = [c for c in sample.decode("utf-8", errors="replace") if not c.isascii()]
    if as_utf8.count("\ufffd") <= len(as_utf8) / 2:
        return "utf-8"
    # Headings are short and in Western languages, where a general detector often errs.
    known = {
        page: sum(c in _WESTERN_LETTERS for c in sample.decode(page, errors="replace"))
        for page in _WESTERN_CODE_PAGES
    }
    best = max(known, key=known.__getitem__)
    if not re.search(rb"[\x80-\xff]{4}", sample):
        return best
    from charset_normalizer import from_bytes

    match = from_bytes(sample, cp_exclusion=["utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp037"]).best()
    return match.encoding if match else best


def decode(content: bytes, encoding: str, path: Path) -> str:
    """A byte that does not decode spoils only its own cell, which is refused if it is needed."""
    try:
        text = plain_line_ends(content.decode(encoding, errors="replace")).rstrip("\0\x1a")
    except UnicodeError:
        raise InputError(f"{path}: not text in {encoding}. Give another --encoding.") from None
    refuse_other_formats(text, path)
    return text


def plain_line_ends(text: str) -> str:
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n")


def refuse_other_formats(text: str, path: Path) -> None:
    head = text[:4000].lstrip()
    if re.match(r"(?i)%PDF|\{\\rtf|<\?xml|<!doctype|<html|<table", head):
        raise InputError(f"{path}: a PDF, RTF, HTML or XML document, not a table. {_SAVE_AS}")
    if len(re.findall("[\0-\x08\x0e-\x19]", head)) > len(head) / 50:
        raise InputError(f"{path}: not a text file or a workbook. {_SAVE_AS} If it is text, give --encoding.")
