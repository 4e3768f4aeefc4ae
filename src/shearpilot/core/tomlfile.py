"""Read and write plans, rigs, profiles and other settings as people save them, Windows Notepad included."""

import codecs
import os
import re
import tomllib
from collections.abc import Mapping, MutableMapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from shearpilot.core.errors import InputError
from shearpilot.core.schema import Model, validate

MAX_BYTES = 1_000_000
MAX_NESTING = 16
MAX_KEYS = 50_000  # each part of a dotted key counts
MAX_WORD_CHARACTERS = 1000  # of a number, or a key without quotes

# An unclosed text matches as far as it goes, so that nothing is searched twice.
_TEXT_OR_COMMENT = re.compile(
    r'"""(?:[^"\\]|\\.|"(?!""))*+(?:"{3,5})?|"(?:[^"\\\n]|\\.)*+"?'
    r"|'''(?:[^']|'(?!''))*+(?:'{3,5})?|'[^'\n]*+'?|#[^\n]*+",
    re.DOTALL,
)
_PHRASE_AND_MARK = re.compile(r"([^=,\[\]{}\n]*+)(.?)", re.DOTALL)

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def load_settings(model: type[Model], path: Path) -> Model:
    return validate(model, read_toml(path), path)


def read_toml(path: Path) -> dict[str, Any]:
    return parse_toml(read_settings_text(path), path)


def read_settings_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None
    if len(content) > MAX_BYTES:
        raise InputError(f"{path}: larger than the 1 MB limit for settings. Check that it is the right file.")
    try:
        return content.decode(_encoding_of(content)).replace("\r\n", "\n").replace("\r", "\n")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}: line {line} is not readable text. Save the file as UTF-8.") from None


def write_settings_text(path: Path, text: str) -> None:
    """All or nothing, so that a crash or a full disk leaves the old file."""
    draft = path.with_suffix(".new")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("w", encoding="utf-8") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror}). Check the folder.") from None


def save_settings(path: Path, keys: Mapping[str, Any]) -> None:
    """A file that is there already keeps its comments and its order."""
    import tomlkit

    document = tomlkit.document()
    with suppress(InputError, tomlkit.exceptions.TOMLKitError):
        _check_expansion(text := read_settings_text(path), path)
        document = tomlkit.parse(text)
    _make_equal(document, keys)
    write_settings_text(path, tomlkit.dumps(document))


def _make_equal(table: MutableMapping[str, Any], keys: Mapping[str, Any]) -> None:
    for key in [key for key in table if key not in keys]:
        del table[key]
    for key, value in keys.items():
        if isinstance(value, dict) and isinstance(table.get(key), MutableMapping):
            _make_equal(table[key], value)
        elif table.get(key) != value:
            table[key] = value


def parse_toml(text: str, source: object) -> dict[str, Any]:
    _check_expansion(text, source)
    try:
        return tomllib.loads(text.rstrip("\x1a"))
    except ValueError as error:
        if "\xa0" in text:  # no-break spaces, as pasted from a web page
            return parse_toml(text.replace("\xa0", " "), source)
        raise InputError(
            f'{source}: not valid TOML: {error}. Write key = value, with text in straight "quotes", '
            "a point in decimals, and / in paths."
        ) from None


def _check_expansion(text: str, source: object) -> None:
    """Before parsing, which takes a kilobyte for each table, and the square of a dotted key's length."""
    bare = _TEXT_OR_COMMENT.sub(lambda found: "x" + "\n" * found[0].count("\n"), text)
    line, depth, keys, is_value = 1, 0, 0, False
    for found in _PHRASE_AND_MARK.finditer(bare):
        phrase, mark = found.groups()
        parts = phrase.count(".") + 1
        if mark == "=" or (mark == "]" and not is_value and phrase):
            keys += parts
        depth += (mark in ("[", "{")) - (mark in ("]", "}"))
        if max(depth, parts) > MAX_NESTING:
            problem = f"is nested too deeply, past the limit of {MAX_NESTING} levels"
        elif keys > MAX_KEYS:
            problem = f"passes the limit of {MAX_KEYS:,} keys"
        elif len(phrase.strip()) > MAX_WORD_CHARACTERS:
            problem = f"has a key or a number of over {MAX_WORD_CHARACTERS} characters"
        else:
            is_value = mark == "=" or (is_value and (mark != "\n" or depth > 0))
            line += mark == "\n"
            continue
        raise InputError(f"{source}: line {line} {problem}. Check that it is the right file.")


def marked_encoding(content: bytes) -> str | None:
    """The encoding that a byte-order mark declares, or that the zero bytes of UTF-16 give away."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:400]
    if head[1::2].count(0) > len(head) / 4:
        return "utf-16-le"
    if head[0::2].count(0) > len(head) / 4:
        return "utf-16-be"
    return None


def _encoding_of(content: bytes) -> str:
    if marked := marked_encoding(content):
        return marked
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        # Notepad's "ANSI", unless part of it is UTF-8, or whole words show another alphabet.
        if content.decode("utf-8", errors="ignore").isascii() and not re.search(rb"[\x80-\xff]{4}", content):
            return "cp1252"
    return "utf-8"
