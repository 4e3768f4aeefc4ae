"""What a report is made of. The HTML and the PDF are both drawn from this, so they cannot disagree."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from shearpilot.messages import Message
from shearpilot.messages.units import MISSING

Item = TypeVar("Item")
Columns = dict[str, tuple[float, Callable[[Item], str]]]  # by heading: the relative width, and the cell


@dataclass(frozen=True)
class Text:
    text: str


@dataclass(frozen=True)
class Notice:
    """Something that no reader may miss."""

    text: str
    is_alarming: bool = True


@dataclass(frozen=True)
class Points:
    items: Sequence[str]


@dataclass(frozen=True)
class FactList:
    pairs: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Table:
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    widths: Sequence[float]  # relative
    strong_columns: Sequence[int] = ()


@dataclass(frozen=True)
class Picture:
    png: bytes
    caption: str


@dataclass(frozen=True)
class Signatures:
    people: Sequence[tuple[str, str]]  # the role, and the name if it is known


Block = Text | Points | FactList | Table | Picture | Signatures


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Report:
    title: str
    subject: str
    laboratory: str
    notices: Sequence[Notice]
    sections: Sequence[Section]
    footer: str
    is_simulated: bool
    is_letter_size: bool
    language: str = "en"


def text(*sentences: Message | None) -> Text:
    return Text(" ".join(str(sentence) for sentence in sentences if sentence))


def points(messages: Iterable[Message]) -> Points:
    return Points([str(message) for message in messages])


def facts(*pairs: tuple[str, str | None]) -> FactList:
    """Only those that are known."""
    return FactList([(label, value) for label, value in pairs if value])


def table_of(items: Sequence[Item], columns: Columns[Item], strong: Sequence[str] = ()) -> Table:
    """One row for each item, without the columns that no item fills."""
    cells = {heading: [cell(item) for item in items] for heading, (_, cell) in columns.items()}
    header = [heading for heading in columns if set(cells[heading]) != {MISSING}]
    return Table(
        header,
        list(zip(*(cells[heading] for heading in header), strict=True)),
        [columns[heading][0] for heading in header],
        [place for place, heading in enumerate(header) if heading in strong],
    )
