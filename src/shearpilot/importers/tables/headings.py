"""What a column's heading says: the quantity, its unit, and how plainly it says so."""

import re
from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache

from shearpilot.importers.notes import excerpt
from shearpilot.importers.tables import vocabulary
from shearpilot.importers.tables.units import Kind, Unit
from shearpilot.importers.tables.vocabulary import Token, tokens_of
from shearpilot.messages import Message

OWN_NAMES = ("displacement_mm", "shear_stress_kpa", "vertical_mm", "normal_stress_kpa")
_DISPLACEMENT_SYMBOLS = (("s",), ("u",), ("d",), ("dl",))


class ColumnRole(StrEnum):
    DISPLACEMENT = "displacement"
    SHEAR = "shear"
    VERTICAL = "vertical"
    NORMAL = "normal"
    PEAK = "peak"
    RESIDUAL = "residual"
    STAGE = "stage"


@dataclass(frozen=True)
class Heading:
    column: int  # from 0
    text: str
    words: tuple[str, ...]
    unit: Unit | None
    role: ColumnRole | None
    plain: bool  # it says which axis it is on
    kind: Kind | None
    normal_stress: tuple[str, Unit] | None  # as in "Shear stress at 100 kPa"

    @property
    def label(self) -> Message:
        return Message("heading_column", number=self.column + 1, text=excerpt(self.text) or None)

    @property
    def rank(self) -> tuple[bool, ...]:
        """Of several columns for one role, the highest is the one to read."""
        direct = not vocabulary.INDIRECT.among(self.words)
        needs_box = self.kind in (Kind.FORCE, Kind.STRAIN)
        strength = vocabulary.STRENGTH.among(self.words)
        own = self.text.lower().startswith(OWN_NAMES)
        return (
            own,
            direct,
            self.plain and self.kind is not Kind.STRAIN,
            self.unit is not None,
            not needs_box,
            not strength,
        )


@lru_cache(maxsize=4096)
def read_heading(column: int, text: str) -> Heading:
    tokens = tokens_of(text)
    words = tuple(token.text for token in tokens if token.is_word)
    unit, normal_stress = _unit_of(tokens)
    kind = _kind_named(words)
    if unit and kind is Kind.STRESS and unit.kind is not Kind.STRESS:
        unit = None  # one of the two is wrong
    kind = unit.kind if unit else kind
    role, plain = _role_of(words, kind)
    if _is_quotient(tokens):
        unit, role = None, None if kind is not Kind.FORCE else role
    elif normal_stress and (role is ColumnRole.NORMAL or all(word in vocabulary.STAGE for word in words)):
        role, plain = ColumnRole.SHEAR, True
    return Heading(column, text, words, unit, role, plain, kind, normal_stress)


def _unit_of(tokens: tuple[Token, ...]) -> tuple[Unit | None, tuple[str, Unit] | None]:
    unit, normal_stress, scale = None, None, 1.0
    for index, token in enumerate(tokens):
        before = tokens[index - 1] if index else Token("?")
        after = tokens[index + 1] if index + 1 < len(tokens) else Token("?")
        beside = after.unit if after.bracket == token.bracket else None
        if token.unit and not (normal_stress and before.is_number and before.bracket == token.bracket):
            unit = token.unit
        elif not token.is_number:
            continue
        elif beside and beside.kind is Kind.STRESS and before.text != "x":
            if token.bracket or len(token.text) > 1 or "kg" in beside.name:
                normal_stress = token.text, beside
        elif re.fullmatch(r"0[.,]0*[1-9]\d*", token.text):
            scale *= float(token.text.replace(",", "."))
        elif re.match("10+", token.text) and (before.text in "x/" or beside or token.bracket):
            return None, normal_stress  # "mm x 100" is written for either way round
    return unit.times(scale) if unit and scale != 1 else unit, normal_stress


def _is_quotient(tokens: tuple[Token, ...]) -> bool:
    """As mm/min, kN/m or τ/σ; but not s/mm, which is a way to write a unit."""
    for before, token, after in zip(tokens, tokens[1:], tokens[2:], strict=False):
        if token.text in ("/", "per") and before.unit and not after.is_number:
            return True
        if token.text == "/" and after.text in ("sigma", "normal"):
            return True
    return any(a.unit and b.text in ("min", "s", "h") for a, b in zip(tokens[-2:], tokens[-1:], strict=False))


def _kind_named(words: tuple[str, ...]) -> Kind | None:
    for kind, names in (
        (Kind.STRESS, vocabulary.STRESS),
        (Kind.FORCE, vocabulary.FORCE),
        (Kind.STRAIN, vocabulary.STRAIN),
        (Kind.LENGTH, vocabulary.LENGTH),
    ):
        if names.among(words):
            return kind
    return None


def _role_of(words: tuple[str, ...], kind: Kind | None) -> tuple[ColumnRole | None, bool]:
    corrected = vocabulary.CORRECTED.among(words)
    others = [word for word in words if not (corrected and word in vocabulary.AREA)]
    if vocabulary.OTHER_QUANTITY.among(others) or (kind is None and vocabulary.TIME.among(words)):
        return None, False
    along = vocabulary.SHEAR.among(words) or vocabulary.HORIZONTAL.among(words)
    across = vocabulary.VERTICAL.among(words)
    if kind in (Kind.STRESS, Kind.FORCE):
        return _role_of_load(words, along, across)
    if kind is None and (vocabulary.STAGE.among(words) or vocabulary.STATE.among(words)):
        return ColumnRole.STAGE, False
    if kind is None and vocabulary.PEAK.among(words):
        return ColumnRole.PEAK, True
    if kind is None and vocabulary.RESIDUAL.among(words):
        return ColumnRole.RESIDUAL, True
    if kind is Kind.AREA or vocabulary.PEAK.among(words):
        return None, False
    if vocabulary.COMPRESSION.among(words) or vocabulary.DILATION.among(words):
        return ColumnRole.VERTICAL, not vocabulary.THICKNESS.among(words)
    if kind is None:
        if vocabulary.SHEAR.among(words):
            return ColumnRole.SHEAR, False
        if len(words) == 1 and len(words[0]) > 2 and (across or along):
            if vocabulary.NORMAL.among(words):
                return ColumnRole.NORMAL, False
            return ColumnRole.VERTICAL if across else ColumnRole.DISPLACEMENT, False
        return None, False
    if across:
        return ColumnRole.VERTICAL, True
    if words in (("h",), ("delta", "h"), ("dh",)):
        return ColumnRole.DISPLACEMENT, False  # horizontal, or the change of height
    named = vocabulary.LENGTH.among(words) or vocabulary.STRAIN.among(words) or words in _DISPLACEMENT_SYMBOLS
    return ColumnRole.DISPLACEMENT if along or named else None, along


def _role_of_load(words: tuple[str, ...], along: bool, across: bool) -> tuple[ColumnRole | None, bool]:
    if (across and not vocabulary.SHEAR.among(words)) or vocabulary.names_the_normal_load(words):
        return ColumnRole.NORMAL, True
    if vocabulary.RESIDUAL.among(words) or words == ("tau", "r"):
        return ColumnRole.RESIDUAL, True
    if vocabulary.PEAK.among(words) or words in (("tau", "f"), ("tau", "p")):
        return ColumnRole.PEAK, True
    if along:
        return ColumnRole.SHEAR, True
    if vocabulary.APPLIED.among(words):
        return ColumnRole.NORMAL, False
    named = vocabulary.STRESS.among(words) or vocabulary.FORCE.among(words) or words in (("t",), ("f",))
    return ColumnRole.SHEAR if named else None, False
