"""The words of headings and titles, and what they mean. The languages are in languages/."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import takewhile

from shearpilot.importers.tables.language_files import UNSPACED, words_for
from shearpilot.importers.tables.units import AREA_PATTERN, STRESS_PATTERN, Unit, fold, parse_unit

LONGEST_TEXT = 300


SHEAR = words_for("shear")
HORIZONTAL = words_for("horizontal")
VERTICAL = words_for("vertical", "normal")
NORMAL = words_for("normal")
APPLIED = words_for("applied")
COMPRESSION = words_for("compression")
DILATION = words_for("dilation", "thickness")
THICKNESS = words_for("thickness")
LENGTH = words_for("length")
STRAIN = words_for("strain")
STRESS = words_for("stress", "strength")
STRENGTH = words_for("strength")
FORCE = words_for("force")
AREA = words_for("area")
PEAK = words_for("peak")
RESIDUAL = words_for("residual")
CORRECTED = words_for("corrected")
TIME = words_for("time")
OTHER_QUANTITY = words_for("other_quantity")
TRIAXIAL = words_for("triaxial")
INDIRECT = words_for("indirect")
STAGE = words_for("stage")
STATE = words_for("state")
NOT_SHEARING = words_for("not_shearing")
PAUSED = words_for("paused")
SUMMARY = words_for("summary")


@dataclass(frozen=True)
class Token:
    text: str
    bracket: int = 0  # which pair of brackets holds it, counted from 1
    unit: Unit | None = None

    @property
    def is_number(self) -> bool:
        return self.text[0].isdigit()

    @property
    def is_word(self) -> bool:
        return self.unit is None and self.text[0].isalpha()


_TOKEN = re.compile(
    rf"""{STRESS_PATTERN}|{AREA_PATTERN}|\d+(?:[.,']\d+)*|[{UNSPACED}]+|[^\W\d_{UNSPACED}]+|[%"/()\[\]{{}}]"""
)
# In the wrong encoding the µ of µm can become a sign or a kana, and what is left must not pass for metres.
_CORRUPT_MICRO = re.compile(r"(?:[^\w\s\0-\x7f（［【／，]|[?\uff66-\uff9f])m(?![^\W\d_])")
_ALSO_WORDS = ("n", "m", "in", '"', "mil", "pol", "bar", "tf", "um")


@lru_cache(maxsize=4096)
def tokens_of(text: str) -> tuple[Token, ...]:
    parts = _TOKEN.findall(_with_plain_scales(fold(_CORRUPT_MICRO.sub("xm", text[:LONGEST_TEXT]))))
    tokens: list[Token] = []
    opened, bracket = 0, 0
    for index, part in enumerate(parts):
        if part in "([{":
            opened += 1
            bracket = opened
        elif part in ")]}":
            bracket = 0
        else:
            before, after = "".join(parts[index - 1 : index]), "".join(parts[index + 1 : index + 2])
            ends = after in ("", ")", "]", "}", "x", "/") or before[:1].isdigit()
            is_word = part in _ALSO_WORDS and (not ends or before in ("", "sigma", "tau", "delta"))
            tokens.append(Token(part, bracket, None if is_word else parse_unit(part)))
    return tuple(tokens)


def fits_an_oedometer(words: Iterable[str]) -> bool:
    return any(names.among(words) for names in (TIME, OTHER_QUANTITY, VERTICAL, STRAIN))


def names_the_normal_load(words: Sequence[str]) -> bool:
    """As "Normal stress during shear" does, though it speaks of shear."""
    before = list(takewhile(lambda word: word not in SHEAR, words))
    return NORMAL.among(before) and (STRESS.among(before) or FORCE.among(before))


def words_of(text: str) -> list[str]:
    return [token.text for token in tokens_of(text) if token.is_word]


def _with_plain_scales(text: str) -> str:
    """1/100, 10^-2 and 1e-2 all become x 0.01, and a prefix is joined to its unit."""
    text = re.sub(r"(?<![a-z])(?:([kmh])[ _.-](?=pa\b)|(k)[ _.-](?=n(?![a-z])))", r"\1\2", text)
    text = re.sub(r"\b1/(10{1,4})\b", lambda match: f" x {1 / int(match[1]):f}", text)
    power = r"(?<![\d.,])(?:10 ?(?:\^|\*\*)|10(?=-)|10?e(?=-)) ?(-?\d)(?!\d)"
    text = re.sub(power, lambda match: f" x {10.0 ** int(match[1]):f}", text)
    return re.sub(r"(?<![\w.,])[.,](?=\d)", "0.", text.replace("*", " x "))
