"""Sets a document as PDF/A. Its text goes to Typst as JSON data, and never as code."""

import json
import pickle
import re
import subprocess
import sys
import unicodedata
from collections.abc import Iterator, Mapping
from typing import Any

from shearpilot.core.errors import InputError, ShearpilotError
from shearpilot.messages import Message
from shearpilot.messages.labels import label
from shearpilot.messages.languages import current_language
from shearpilot.report import compiler, fonts
from shearpilot.report.compiler import Job, compile_pdf
from shearpilot.report.templates import TEMPLATE, shipped

MAX_TEMPLATE_S = 10
MAX_TEMPLATE_PAGES = 20
# On the template's first line, so that its lines keep their numbers. It hides all that runs a text as code.
_PRELUDE = (
    '#import "common.typ": data as certificate, fonts, warnings; '
    "#let (std, eval, bibliography, plugin) = (none,) * 4;"
)
_LOADS_CODE = re.compile(r"(?<![A-Za-z])(import|include)(?![A-Za-z])")
# Control characters, and those that would turn the text after them around.
_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ufeff]")
_NOT_CHARACTERS = re.compile("[\ud800-\udfff\ufffe\uffff]")


def typeset(
    main: str, data: Mapping[str, Any], pictures: Mapping[str, bytes], template: bytes | None = None
) -> bytes:
    """`main` is a file in templates/. `template` is a laboratory's own, in place of the certificate's."""
    source = _checked_source(template) if template else shipped(TEMPLATE).decode()
    page = label("page", page="{page}", pages="{pages}")
    document = _printable({**data, "page": page, "language": current_language().code})
    families = _families([*_texts(document), ("Template", source)])
    sources = {
        "main.typ": shipped(main),
        "common.typ": shipped("common.typ"),
        TEMPLATE: (_PRELUDE + source).encode(),
        "data.json": json.dumps(document | {"fonts": families}).encode(),
    }
    job = Job(sources | dict(pictures), str(fonts.FOLDER), bool(template or families[1:]))
    if template:
        return _with_own_template(job)
    if not isinstance(pdf := compile_pdf(job), bytes):
        raise ShearpilotError(Message("typeset_failed", reason=pdf[0]))
    return pdf


def _printable(node: Any) -> Any:
    if isinstance(node, dict):
        return {key: _printable(value) for key, value in node.items()}
    if isinstance(node, list | tuple):
        return [_printable(item) for item in node]
    if not isinstance(node, str):
        return node
    text = _NOT_CHARACTERS.sub("\ufffd", _UNPRINTABLE.sub(" ", node.replace("\r\n", "\n")))
    text = unicodedata.normalize("NFC", text).replace(" %", "\u00a0%")
    return "\n".join(map(_with_own_direction, text.split("\n")))


def _with_own_direction(line: str) -> str:
    """A line that begins in Arabic or Hebrew runs from the right, with any numbers and Latin words in it."""
    first = next((kind for kind in map(unicodedata.bidirectional, line) if kind in ("L", "R", "AL")), "L")
    return line if first == "L" else f"\u2067{line}\u2069"


def _texts(node: Any, place: str = "") -> Iterator[tuple[str, str]]:
    """Each with the nearest label or key above it."""
    if isinstance(node, dict):
        for key, value in node.items():
            yield from _texts(value, node.get("label") or place or key.capitalize())
    elif isinstance(node, list):
        for item in node:
            yield from _texts(item, place)
    elif isinstance(node, str):
        yield place, node


def _families(texts: list[tuple[str, str]]) -> list[str]:
    whole = "".join(text for _, text in texts)
    for letter in fonts.letters_without_font(whole):
        place, text = next((place, text) for place, text in texts if letter in text)
        around = text[max(0, text.index(letter) - 20) :].strip("\u2067\u2069")
        number = f"U+{ord(letter):04X}"
        raise InputError(Message("typeset_no_font", place=place, letter=letter, number=number, text=around))
    return [fonts.FAMILY, *(font.family for font in fonts.fonts_for(whole))]


def _checked_source(template: bytes) -> str:
    try:
        source = template.decode("utf-8-sig")
    except UnicodeDecodeError:
        raise InputError(Message("typeset_template_not_text")) from None
    if found := _LOADS_CODE.search(source):
        line = source.count("\n", 0, found.start()) + 1
        raise InputError(Message("typeset_template_imports", line=line, word=found[0]))
    return source


def _with_own_template(job: Job) -> bytes:
    """In a process of its own, which can be ended."""
    command = [sys.executable, "-P", compiler.__file__]
    try:
        done = subprocess.run(
            command, input=pickle.dumps(tuple(job)), capture_output=True, timeout=MAX_TEMPLATE_S, check=True
        )
    except subprocess.SubprocessError:
        raise InputError(Message("typeset_template_too_slow", limit_s=MAX_TEMPLATE_S)) from None
    pdf: bytes | tuple[str, str] = pickle.loads(done.stdout)
    if not isinstance(pdf, bytes):
        reason, place = pdf
        line = re.search(rf"{TEMPLATE}:(\d+)", place)
        reason = re.sub(r" \(searched at .*\)", "", reason)
        raise InputError(Message("typeset_template_failed", line=line and int(line[1]), reason=reason))
    if (pages := re.search(rb"<xmpTPg:NPages>(\d+)", pdf)) and int(pages[1]) > MAX_TEMPLATE_PAGES:
        raise InputError(Message("typeset_template_too_long", limit=MAX_TEMPLATE_PAGES))
    return pdf
