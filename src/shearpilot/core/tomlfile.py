"""Read and write plans, rigs, profiles and other settings as people save them, Windows Notepad included."""

import os
import re
import tomllib
from collections.abc import Mapping, MutableMapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from shearpilot.core.errors import InputError
from shearpilot.core.schema import Model, validate
from shearpilot.core.text import decode
from shearpilot.messages import Message

MAX_BYTES = 250_000
# tomllib's time and memory grow with the parts of the longest dotted key, times the parts of all keys.
MAX_KEY_WORK = 4_000_000


def load_settings(model: type[Model], path: Path) -> Model:
    return validate(model, read_toml(path), path)


def read_toml(path: Path) -> dict[str, Any]:
    return parse_toml(read_settings_text(path), path)


def read_settings_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(Message("toml_unreadable", file=path, reason=error.strerror)) from None
    if len(content) > MAX_BYTES:
        raise InputError(Message("toml_too_large", file=path, kilobytes=MAX_BYTES // 1000))
    text = decode(content)[0].replace("\r\n", "\n").replace("\r", "\n")
    if unreadable := re.search("[\0\ufffd]", text):
        line = text.count("\n", 0, unreadable.start()) + 1
        raise InputError(Message("toml_not_text", file=path, line=line))
    return text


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
        raise InputError(Message("toml_unwritable", file=path, reason=error.strerror)) from None


def save_settings(path: Path, keys: Mapping[str, Any]) -> None:
    """A file that is there already keeps its comments and its order."""
    import tomlkit

    document = tomlkit.document()
    with suppress(InputError, RecursionError, tomlkit.exceptions.TOMLKitError):
        parse_toml(text := read_settings_text(path), path)  # for its limits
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
    dots = [line.count(".") for line in text.split("\n")]
    if max(dots) * (sum(dots) + len(dots)) > MAX_KEY_WORK:
        raise InputError(Message("toml_too_many_dots", file=source, line=dots.index(max(dots)) + 1))
    try:
        document = tomllib.loads(text.rstrip("\x1a"))
        repr(document)  # An endless integer or nesting must fail here, and not in a later message.
    except RecursionError:
        raise InputError(Message("toml_too_deep", file=source)) from None
    except ValueError as error:
        if "\xa0" in text:  # no-break spaces, as pasted from a web page
            return parse_toml(text.replace("\xa0", " "), source)
        raise InputError(Message("toml_invalid", file=source, reason=error)) from None
    return document
