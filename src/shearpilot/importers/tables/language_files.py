"""The files in languages/: what labs call things and units."""

import re
import tomllib
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

UNSPACED = "\u3040-\u30ff\u3400-\u9fff"  # kana and Chinese characters
_PLAIN_LETTERS = str.maketrans("łı", "li")


class Words:
    """Folded words. A * stands for any letters, which also opens compounds and inflections."""

    def __init__(self, words: str) -> None:
        self.listed = words.split()

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        return re.compile("|".join(self.listed).replace("*", ".*"))

    def __contains__(self, word: str) -> bool:
        return self._pattern.fullmatch(word) is not None

    def among(self, words: Iterable[str]) -> bool:
        return any(word in self for word in words)


@dataclass(frozen=True)
class Language:
    words: dict[str, str]  # by meaning
    units: dict[str, str]  # its own spellings


def without_accents(text: str) -> str:
    """In lower case too."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text).casefold().translate(_PLAIN_LETTERS)
    return "".join(c for c in letters if unicodedata.category(c) not in ("Mn", "Cf"))


@cache
def languages() -> list[Language]:
    files = sorted((Path(__file__).parent / "languages").glob("*.toml"))
    return [
        Language(
            {meaning: without_accents(words) for meaning, words in document["words"].items()},
            document.get("units", {}),
        )
        for document in (tomllib.loads(file.read_text(encoding="utf-8")) for file in files)
    ]


def words_for(*meanings: str) -> Words:
    return Words(
        " ".join(language.words.get(meaning, "") for language in languages() for meaning in meanings)
    )


def spaced(text: str) -> str:
    """Folded text with spaces around the words of scripts that have none, and with units in Latin letters."""
    if text.isascii():
        return text
    pattern, units = _to_respell()
    return pattern.sub(lambda word: units.get(word[0], f" {word[0]} "), text)


@cache
def _to_respell() -> tuple[re.Pattern[str], dict[str, str]]:
    is_unspaced = re.compile(f"[{UNSPACED}]+").fullmatch
    units = {own: latin for language in languages() for own, latin in language.units.items()}
    listed = {word for language in languages() for words in language.words.values() for word in words.split()}
    unspaced = sorted(filter(is_unspaced, listed | set(units)), key=lambda word: (-len(word), word))
    whole = "|".join(own for own in units if not is_unspaced(own))
    pattern = re.compile(rf"(?<![^\W\d_])(?:{whole})(?![^\W\d_])|{'|'.join(unspaced)}")
    return pattern, {own: f" {latin}" if is_unspaced(own) else latin for own, latin in units.items()}
