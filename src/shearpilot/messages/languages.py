"""The languages of a client's documents, and how each writes numbers and dates."""

from contextvars import ContextVar
from dataclasses import dataclass
from datetime import date
from typing import Literal

LanguageCode = Literal["en", "de", "es", "pt", "zh"]


@dataclass(frozen=True)
class Language:
    code: str
    locale: str
    decimal_mark: str
    thousands_mark: str
    to: str  # between the ends of a range
    date_form: str
    full_stop: str = "."

    def number(self, text: str) -> str:
        """From its English form."""
        return text.translate({ord("."): self.decimal_mark, ord(","): self.thousands_mark})

    def day(self, day: date) -> str:
        return self.date_form.format(day)


ENGLISH = Language("en", "en_GB", ".", ",", " to ", "{0:%Y-%m-%d}")  # which no country reads otherwise
LANGUAGES = {
    language.code: language
    for language in (
        ENGLISH,
        Language("de", "de_DE", ",", ".", " bis ", "{0:%d.%m.%Y}"),
        Language("es", "es_ES", ",", "\u00a0", " a ", "{0:%d/%m/%Y}"),
        Language("pt", "pt_BR", ",", ".", " a ", "{0:%d/%m/%Y}"),
        Language("zh", "zh_CN", ".", ",", "～", "{0.year}年{0.month}月{0.day}日", "。"),
    )
}

LANGUAGE = ContextVar("language", default=ENGLISH)  # `reading_as` sets it


def current_language() -> Language:
    return LANGUAGE.get()
