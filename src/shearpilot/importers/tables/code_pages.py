"""The encoding of unmarked text. Headings are too short for a general detector, but are known."""

import re
from functools import cache

from shearpilot.importers.tables.language_files import Words, languages
from shearpilot.importers.tables.vocabulary import LONGEST_TEXT, words_of

MAX_WORDS = 300
MIN_COMMON_FRACTION = 0.6  # of the letters. Another alphabet, misread, gives about half
_WESTERN_CODE_PAGES = ("cp1252", "cp850", "mac-roman")
_WESTERN_LETTERS = frozenset("äöüÄÖÜßáàâãçéèêíîñóôõúÁÃÇÉÍÓ²³µ°º×Ø–’\xa0")


def likely_encoding(content: bytes) -> str:
    lines = [line for line in content[:200_000].splitlines() if not line.isascii()]
    sample = b"\n".join(lines)[:20_000]
    as_utf8 = [c for c in sample.decode("utf-8", errors="replace") if not c.isascii()]
    if "\ufffd" not in as_utf8[:-1] and as_utf8 != ["\ufffd"]:  # the last may be cut in two
        return "utf-8"
    if by_words := _other_script(sample):
        return by_words
    if as_utf8.count("\ufffd") <= len(as_utf8) / 2:
        return "utf-8"
    if by_letters := _other_alphabet(sample):
        return by_letters
    best = max(_WESTERN_CODE_PAGES, key=lambda page: _western_letters(sample, page))
    if not re.search(rb"[\x80-\xff]{4}", sample):
        return best
    from charset_normalizer import from_bytes

    match = from_bytes(sample, cp_exclusion=["utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp037"]).best()
    return match.encoding if match else best


def _western_letters(sample: bytes, page: str) -> int:
    return sum(c in _WESTERN_LETTERS for c in sample.decode(page, errors="replace"))


def _other_script(sample: bytes) -> str | None:
    """The code page in which most letters belong to known words, unless that is a Western one."""
    scores = {page: _known_letters(sample, page, words) for page, words in _words_by_encoding().items()}
    best = max(scores, key=scores.__getitem__)  # of equals, the first
    return best if scores[best] and best not in _WESTERN_CODE_PAGES else None


def _other_alphabet(sample: bytes) -> str | None:
    """For names and remarks, which hold no known word. A general detector needs whole sentences."""
    for language in (language for language in languages() if language.common_letters):
        shares = {
            page: _common_fraction(sample.decode(page, errors="replace"), language.common_letters)
            for page in language.encodings
        }
        best, usual = max(shares, key=shares.__getitem__), language.encodings[0]
        if shares[best] >= MIN_COMMON_FRACTION:
            return usual if shares[usual] >= 0.7 * shares[best] else best
    return None


def _common_fraction(text: str, common: str) -> float:
    """Of all that is not ASCII: the common letters, in words that are of one alphabet and a usual case."""
    words = [
        word.lower()
        for word in re.findall(r"[^\W\d_]{2,}", text)
        if not re.search("[A-Za-z]", word) and (word[1:].islower() or word.isupper())
    ]
    count = sum(letter in common for word in words for letter in word)
    return count / sum(not c.isascii() and c not in "№«»°–—" for c in text) if count > 2 else 0.0


def _known_letters(sample: bytes, page: str, known: Words) -> int:
    count = 0
    written = dict.fromkeys(re.findall(r"[^\W\d_]+", sample.decode(page, errors="replace")))
    for text in [text[:LONGEST_TEXT] for text in written if not text.isascii()][:MAX_WORDS]:
        # One Chinese character, or two letters, can come about by chance.
        words = [word for word in words_of(text) if len(word.encode()) > 3 - word.isascii() and word in known]
        foreign = sum(not c.isascii() for c in text)
        is_whole = len(text) <= sum(map(len, words)) or not any(word.isascii() for word in words)
        count += min(foreign, sum(map(len, words))) * is_whole
    return count


@cache
def _words_by_encoding() -> dict[str, Words]:
    listed = dict.fromkeys((*_WESTERN_CODE_PAGES, "utf-8"), "")
    for language in languages():
        for page in (*language.encodings, "utf-8"):
            listed[page] = " ".join([listed.get(page, ""), *language.words.values()])
    return {page: Words(words) for page, words in listed.items()}
