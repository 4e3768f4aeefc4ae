"""Who is reading. An edge, such as a request or a report, sets it for all the text that it makes."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal, NamedTuple

from shearpilot.messages.languages import LANGUAGE, LANGUAGES
from shearpilot.messages.units import SI, Units

# Scripts, logs and the broker get the terminal's text. A client gets no advice on how to run a test.
Audience = Literal["terminal", "page", "client"]


class Reader(NamedTuple):
    audience: Audience = "terminal"
    units: Units = SI


_DEFAULT = Reader()
_reader = ContextVar("reader", default=_DEFAULT)


def current_reader() -> Reader:
    return _reader.get()


@contextmanager
def reading_as(audience: Audience, units: Units = SI, language: str = "en") -> Iterator[None]:
    """Only what a client gets is translated."""
    language_token = LANGUAGE.set(LANGUAGES[language])
    token = _reader.set(Reader(audience, units))
    try:
        yield
    finally:
        _reader.reset(token)
        LANGUAGE.reset(language_token)
