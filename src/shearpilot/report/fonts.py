"""Finds a font for each letter: the one that comes with matplotlib, and then those of the PC."""

import unicodedata
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

import matplotlib
from matplotlib.font_manager import FontEntry, fontManager
from matplotlib.ft2font import FT2Font

FAMILY = "DejaVu Sans"
FOLDER = Path(matplotlib.get_data_path(), "fonts", "ttf")
# Japanese and Korean fonts have most Chinese letters too, but in their own forms.
PREFERRED = ("Noto Sans CJK SC", "Microsoft YaHei", "PingFang SC", "Noto Sans", "Segoe UI", "Arial")
REGULAR_WEIGHT = 400


class Font(NamedTuple):
    family: str
    path: str
    face: int  # its place in a file that has several


_found: dict[str, Font] = {}  # by letter. A failure is not kept, so a font that is installed later counts.


def fonts_for(text: str) -> list[Font]:
    """Those that it needs besides FAMILY."""
    return list(dict.fromkeys(font for font in _fallbacks(text).values() if font))


def letters_without_font(text: str) -> list[str]:
    return [letter for letter, font in _fallbacks(text).items() if font is None]


@cache
def for_plots(font: Font) -> str:
    """Its name in matplotlib, whose own list of fonts may be out of date."""
    name = f"{font.family} (fallback)"
    for weight in ("normal", "bold"):
        fontManager.ttflist.append(FontEntry(font.path, font.face, name, weight=weight, size="scalable"))
    return name


def _fallbacks(text: str) -> dict[str, Font | None]:
    letters = [
        letter for letter in dict.fromkeys(text) if ord(letter) not in _own_letters() and _is_drawn(letter)
    ]
    if wanted := {letter for letter in letters if letter not in _found}:
        _search(wanted)
    return {letter: _found.get(letter) for letter in letters}


def _is_drawn(letter: str) -> bool:
    is_selector = "VARIATION SELECTOR" in unicodedata.name(letter, "")
    return unicodedata.category(letter) not in ("Cc", "Cf", "Cs", "Zl", "Zp") and not is_selector


@cache
def _own_letters() -> frozenset[int]:
    regular, bold = (FT2Font(str(FOLDER / f"{name}.ttf")) for name in ("DejaVuSans", "DejaVuSans-Bold"))
    return frozenset(regular.get_charmap()).intersection(bold.get_charmap())


def _search(wanted: set[str]) -> None:
    for font in _candidates():
        try:
            face = FT2Font(font.path, face_index=font.face)
        except (OSError, RuntimeError):
            continue  # damaged, or made of pictures
        for letter in [letter for letter in wanted if face.get_char_index(ord(letter))]:
            _found[letter] = font
            wanted.remove(letter)
        if not wanted:
            return


def _candidates() -> Iterator[Font]:
    """Listing the PC's fonts is slow, so those that are in use are tried first."""
    yield from sorted(set(_found.values()), key=_rank)
    yield from installed_fonts()


def _rank(font: Font) -> tuple[int, bool, str]:
    place = PREFERRED.index(font.family) if font.family in PREFERRED else len(PREFERRED)
    return place, "Sans" not in font.family, font.family


def installed_fonts() -> list[Font]:
    """The regular face of each family, with the best first."""
    import typst

    regular: dict[str, Font] = {}
    faces = typst.Fonts(include_embedded_fonts=False).fonts()
    for face in sorted(faces, key=lambda f: (f.style != "normal", abs(f.weight - REGULAR_WEIGHT))):
        # A font of last resort has a box for every letter.
        if face.path and face.family != FAMILY and "lastresort" not in face.family.replace(" ", "").lower():
            regular.setdefault(face.family, Font(face.family, face.path, face.index))
    return sorted(regular.values(), key=_rank)
