"""A file's bytes, and the text that they stand for."""

import re
from pathlib import Path
from typing import NamedTuple

from shearpilot.core.errors import InputError
from shearpilot.core.text import decode
from shearpilot.importers.options import MAX_FILE_BYTES
from shearpilot.messages import Message


class FileText(NamedTuple):
    text: str  # with plain line ends
    encoding: str
    is_guessed: bool  # it is a code page that the detector chose, so its letters may be wrong


def read_bytes(path: Path) -> bytes:
    try:
        if path.exists() and not path.is_file():
            raise InputError(Message("import_not_a_file", file=path))
        if path.stat().st_size > MAX_FILE_BYTES:
            raise InputError(Message("import_too_large", file=path, megabytes=MAX_FILE_BYTES // 10**6))
        content = path.read_bytes()
    except OSError as error:
        raise InputError(Message("import_unreadable", file=path, reason=error.strerror)) from None
    if not content:
        raise InputError(Message("import_empty", file=path))
    return content


def file_text(content: bytes, given_encoding: str | None, path: Path) -> FileText:
    """A byte that does not decode makes only its own cell invalid, which is an error if that is needed."""
    try:
        text, encoding = decode(content, given_encoding)
    except UnicodeError:
        raise InputError(
            Message("encoding_failed", file=path, encoding=given_encoding, options=["encoding"])
        ) from None
    except (LookupError, ValueError):
        raise InputError(Message("encoding_unknown", name=given_encoding, options=["encoding"])) from None
    text = text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\0\x1a")
    if "\0" in text:  # After a power cut, a logger may go on behind a run of zero bytes.
        text = re.sub("(?m)^\0{8,}", "", text)
    head = text[:4000].lstrip()
    if re.match(r"(?i)%PDF|\{\\rtf|<\?xml|<!doctype|<html|<table", head):
        raise InputError(Message("table_document", file=path))
    if len(re.findall("[\0-\x08\x0e-\x19]", head)) > len(head) / 50:
        raise InputError(Message("encoding_not_text", file=path, options=["encoding"]))
    return FileText(text, encoding, not given_encoding and not encoding.startswith("utf"))
