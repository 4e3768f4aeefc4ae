"""The rules of an AGS4 file: ASCII, quoted fields and typed numbers."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count
from typing import NamedTuple

from anyascii import anyascii

from shearpilot.exporters.ags4_dictionary import TYPES, UNITS, Field
from shearpilot.messages.numbers import fixed, significant

Value = str | float | None
Cells = dict[str, Value]

_SYMBOLS = str.maketrans({"°": " deg", "µ": "u", "′": "'", "″": '"', "«": '"', "»": '"'})
_GREEK_SYMBOL = re.compile(r"(?<![Ͱ-Ͽἀ-῿])[α-ω](?![Ͱ-Ͽἀ-῿])")  # such as φ, and not part of a word


class Group(NamedTuple):
    name: str
    fields: Sequence[Field]
    rows: Sequence[Mapping[str, Value]]  # by heading; one that is left out stays empty


def file_text(groups: Sequence[Group]) -> Iterator[str]:
    """The groups, and then UNIT and TYPE for them."""
    fields = [field for group in groups for field in group.fields]
    units = sorted({field.unit for field in fields} - {""})
    types = sorted({field.type for field in fields})
    for group in (*groups, _listing("UNIT", units, UNITS), _listing("TYPE", types, TYPES)):
        lines = [
            ["GROUP", group.name],
            ["HEADING", *(field.heading for field in group.fields)],
            ["UNIT", *(field.unit for field in group.fields)],
            ["TYPE", *(field.type for field in group.fields)],
            *(["DATA", *(_cell(row.get(f.heading), f.type) for f in group.fields)] for row in group.rows),
        ]
        yield "".join('"' + '","'.join(line) + '"\r\n' for line in lines) + "\r\n"


def plain_text(text: str) -> str:
    """ASCII on one line, which a spreadsheet would not take for a formula."""
    letters = text if text.isascii() else anyascii(_with_symbols_named(text))
    # The format allows doubled quotes and any comma, but readers split a line wrongly where the two meet.
    unquoted = re.sub(r"[^ -~]", " ", letters).replace('"', "'").replace(",|", ", |")
    plain = " ".join(unquoted.split()).strip(", ")
    return f"'{plain}" if re.match("[-=+@].", plain) else plain


def is_transliterated(value: Value) -> bool:
    if not isinstance(value, str) or value.isascii():
        return False
    return any(letter.isalpha() and not letter.isascii() for letter in _with_symbols_named(value))


def distinct_keys(names: Iterable[str]) -> dict[str, str]:
    """The plain text of each. Of those that would become the same, the later ones get a number.

    A name that is plain already is never changed, since the client may have it as a key."""
    plain = {name: plain_text(name) for name in names}
    keys = {name: key for name, key in plain.items() if key == " ".join(name.split())}
    taken = {key.casefold() for key in keys.values()} | {""}
    for name, key in plain.items():
        if name not in keys:
            keys[name] = next(each for each in numbered(key) if each.casefold() not in taken)
            taken.add(keys[name].casefold())
    return keys


def numbered(name: str, first: int = 1) -> Iterator[str]:
    """The name, and then "name (2)" and so on."""
    for number in count(first):
        yield plain_text(f"{name} ({number})" if number > 1 else name)


def _with_symbols_named(text: str) -> str:
    def name(symbol: re.Match[str]) -> str:
        return unicodedata.name(symbol[0]).split()[-1].lower()

    return _GREEK_SYMBOL.sub(name, unicodedata.normalize("NFC", text.translate(_SYMBOLS)))


def _cell(value: Value, data_type: str) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        return plain_text(value)
    digits = int(data_type[0])
    return significant(value, digits) if data_type.endswith("SF") else fixed(value, digits)


def _listing(name: str, used: Sequence[str], meanings: Mapping[str, str]) -> Group:
    code, meaning = f"{name}_{name}", f"{name}_DESC"
    return Group(
        name, [Field(code), Field(meaning)], [{code: each, meaning: meanings[each]} for each in used]
    )
