"""The rules of an AGS4 file: ASCII, quoted fields, typed numbers, and the headings of each group."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from shearpilot.messages.numbers import fixed, significant

Value = str | float | None

_UNITS = {
    "%": "percent",
    "deg": "degree",
    "kPa": "kilopascal",
    "m": "metre",
    "Mg/m3": "megagrams per cubic metre",
    "mm": "millimetre",
    "mm/min": "millimetres per minute",
    "yyyy-mm-dd": "year, month and day",
}
_TYPES = {
    "DT": "Date and time",
    "ID": "Unique identifier",
    "PA": "Text listed in the ABBR group",
    "X": "Text",
    "XN": "Text or number",
    "2SF": "Value to 2 significant figures",
} | {f"{places}DP": f"Value to {places} decimal places" for places in range(4)}
_SPELLINGS = str.maketrans(
    {"ß": "ss", "æ": "ae", "Æ": "AE", "œ": "oe", "Œ": "OE", "°": " deg", "µ": "u", "×": "x", "⁄": "/"}
    | dict.fromkeys("‘’′", "'")
    | dict.fromkeys("“”„«»″", '"')
    | dict.fromkeys("‐–—−", "-")
)


class Field(NamedTuple):
    heading: str
    type: str = "X"
    unit: str = ""


class Group(NamedTuple):
    name: str
    fields: Sequence[Field]
    rows: Sequence[Mapping[str, Value]]  # by heading; one that is left out stays empty


def file_text(groups: Sequence[Group]) -> Iterator[str]:
    """The groups, and then UNIT and TYPE for them."""
    fields = [field for group in groups for field in group.fields]
    units = sorted({field.unit for field in fields} - {""})
    types = sorted({field.type for field in fields})
    for group in (*groups, _listing("UNIT", units, _UNITS), _listing("TYPE", types, _TYPES)):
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
    letters = unicodedata.normalize("NFKD", text.translate(_SPELLINGS)).translate(_SPELLINGS)
    # The format allows doubled quotes and any comma, but readers split a line wrongly where the two meet.
    unquoted = "".join(map(_in_ascii, letters)).replace('"', "'").replace(",|", ", |")
    plain = " ".join(unquoted.split()).strip(", ")
    return f"'{plain}" if re.match("[-=+@].", plain) else plain


def _in_ascii(letter: str) -> str:
    if unicodedata.combining(letter):
        return ""
    if not letter.isprintable():
        return " "
    if letter.isascii():
        return letter
    named = re.match(
        r"(?:LATIN|GREEK) (SMALL|CAPITAL) LETTER (?:DOTLESS |FINAL )?(\w+)", unicodedata.name(letter, "")
    )
    if named:
        return named[2].lower() if named[1] == "SMALL" else named[2].capitalize()
    return f"<U{ord(letter):04X}>"  # keeps two names apart, where a question mark would join them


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


# The headings that are written, in the order of this version's dictionary.
VERSION = "4.1.1"

PROJ = [Field("PROJ_ID", "ID"), Field("PROJ_NAME"), Field("PROJ_CLNT")]
TRAN = [
    Field("TRAN_ISNO"),
    Field("TRAN_DATE", "DT", "yyyy-mm-dd"),
    *map(Field, ("TRAN_PROD", "TRAN_STAT", "TRAN_DESC", "TRAN_AGS", "TRAN_RECV", "TRAN_DLIM", "TRAN_RCON")),
]
ABBR = [Field("ABBR_HDNG"), Field("ABBR_CODE"), Field("ABBR_DESC")]
LOCA = [Field("LOCA_ID", "ID")]
SAMP = [
    *LOCA,
    Field("SAMP_TOP", "2DP", "m"),
    Field("SAMP_REF"),
    Field("SAMP_TYPE", "PA"),
    Field("SAMP_ID", "ID"),
]
_SPECIMEN = [*SAMP, Field("SPEC_REF"), Field("SPEC_DPTH", "2DP", "m")]
SHBG = [
    *_SPECIMEN,
    Field("SPEC_DESC"),
    Field("SPEC_PREP"),
    Field("SHBG_TYPE", "PA"),
    Field("SHBG_COND", "PA"),
    Field("SHBG_CONS"),
    Field("SHBG_PCOH", "2SF", "kPa"),
    Field("SHBG_PHI", "1DP", "deg"),
    Field("SHBG_RCOH", "2SF", "kPa"),
    Field("SHBG_RPHI", "1DP", "deg"),
    *map(Field, ("SHBG_REM", "SHBG_METH", "SHBG_LAB", "TEST_STAT", "SHBG_DEV")),
]
SHBT = [
    *_SPECIMEN,
    Field("SHBT_TESN"),
    Field("SHBT_BDEN", "2DP", "Mg/m3"),
    Field("SHBT_DDEN", "2DP", "Mg/m3"),
    Field("SHBT_NORM", "0DP", "kPa"),
    Field("SHBT_DISP", "2SF", "mm/min"),
    Field("SHBT_DISR", "2SF", "mm/min"),
    Field("SHBT_REVS", "0DP"),
    Field("SHBT_PEAK", "1DP", "kPa"),
    Field("SHBT_RES", "1DP", "kPa"),
    Field("SHBT_PDIS", "2DP", "mm"),
    Field("SHBT_RDIS", "2DP", "mm"),
    Field("SHBT_PDIN", "2DP", "mm"),
    Field("SHBT_RDIN", "2DP", "mm"),
    Field("SHBT_PDEN", "XN", "Mg/m3"),
    Field("SHBT_IVR", "3DP"),
    Field("SHBT_MCI", "X", "%"),
    Field("SHBT_MCF", "X", "%"),
    Field("SHBT_HGT", "2DP", "mm"),
    Field("SHBT_CRIT"),
    Field("SHBT_REM"),
    Field("SHBT_PVST", "1DP", "kPa"),  # finer than the dictionary's, which can move φ' by 0.2°
    Field("SHBT_RVST", "1DP", "kPa"),
]
