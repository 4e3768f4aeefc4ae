"""How commands print: one JSON document, or tables for people."""

import json
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from shearpilot.core.text import printable
from shearpilot.messages import Message
from shearpilot.messages.message import codes_of

if TYPE_CHECKING:
    from shearpilot.predict.estimate import Estimate

JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON document on standard output.")]
RigOption = Annotated[Path, typer.Option("--rig", metavar="FILE", help="The rig file.")]
RunFolder = Annotated[Path | None, typer.Option(metavar="DIR", help="By default a new folder in runs/.")]


# The keys that hold messages, and the keys of their codes.
_CODE_KEYS = {
    "warnings": "warning_codes",
    "notes": "note_codes",
    "flags": "flag_codes",
    "no_envelope_reason": "no_envelope_reason_code",
}


def print_json(document: object) -> None:
    print(json.dumps(_with_codes(document), indent=2, allow_nan=False))


def _with_codes(value: object) -> object:
    """Each message as its text, with its code beside it."""
    if isinstance(value, Message):
        return str(value)
    if isinstance(value, list | tuple):
        return [_with_codes(item) for item in value]
    if not isinstance(value, dict):
        return value
    document = {key: _with_codes(item) for key, item in value.items()}
    for key, code_key in _CODE_KEYS.items():
        item = value.get(key)
        if isinstance(item, Message):
            document[code_key] = item.code
        elif isinstance(item, list | tuple) and all(isinstance(each, Message) for each in item):
            document[code_key] = codes_of(item)
    return document


def print_lines(*lines: Message | str) -> None:
    print(printable("\n".join(map(str, lines))))


def note(message: Message | str) -> None:
    """Progress and warnings go to standard error, so that they never mix with a result."""
    print(printable(str(message)), file=sys.stderr, flush=True)


def warn(warnings: Iterable[Message], about: object = None) -> None:
    for warning in warnings:
        placed = Message("text_at", place=about, message=warning) if about else warning
        note(Message("cli_warning", warning=placed))


def curves_document(documents: Sequence[dict[str, Any]]) -> dict[str, Any]:
    """One curve's document stands alone, and several are listed."""
    return documents[0] if len(documents) == 1 else {"curves": documents}


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]], title: str | None = None) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Column, Table

    columns = (Column(printable(heading), overflow="fold") for heading in header)  # so no digit is cut off
    table = Table(*columns, title=title and printable(title), title_justify="left", box=box.SIMPLE_HEAD)
    for row in rows:
        table.add_row(*map(printable, row))
    console = Console(markup=False, highlight=False, emoji=False, width=None if sys.stdout.isatty() else 200)
    if console.measure(table).maximum >= console.width:
        table.padding = (0, 0)
    console.print(table)


def peak_in_words(estimate: "Estimate") -> Message:
    peak_kpa, at_mm = estimate.peak_shear_stress_kpa, estimate.peak_displacement_mm
    if estimate.measured:
        return Message("cli_measured_peak", peak_kpa=peak_kpa, at_mm=at_mm)
    low_kpa, high_kpa = estimate.peak_shear_stress_interval_kpa if estimate.has_interval else (None, None)
    return Message(
        "cli_predicted_peak",
        peak_kpa=peak_kpa,
        low_kpa=low_kpa,
        high_kpa=high_kpa,
        at_mm=at_mm,
        flags=estimate.flags,
    )
