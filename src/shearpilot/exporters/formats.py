"""The export formats. Each yields its file in pieces, so that a run of any length fits in memory."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from shearpilot.core.errors import InputError
from shearpilot.exporters.ags4 import ags4_text
from shearpilot.exporters.json_file import json_text
from shearpilot.exporters.readings import csv_text
from shearpilot.messages import Message
from shearpilot.results.report_data import ReportData, open_report_data


class ExportFormat(NamedTuple):
    suffix: str
    media_type: str
    text: Callable[[ReportData], Iterator[str]]


FORMATS = {
    "csv": ExportFormat(".csv", "text/csv; charset=utf-8", csv_text),
    "json": ExportFormat(".json", "application/json", json_text),
    "ags4": ExportFormat(".ags", "text/plain; charset=us-ascii", ags4_text),
}


def format_named(name: str) -> ExportFormat:
    try:
        return FORMATS[name.lower()]
    except KeyError:
        raise InputError(Message("export_unknown_format", name=name, known=list(FORMATS))) from None


def export(data: ReportData, format_name: str) -> Iterator[bytes]:
    return map(str.encode, format_named(format_name).text(data))


def export_run(folder: Path, format_name: str) -> Iterator[bytes]:
    """Refuses at the call, before the first byte is asked for. Any thread may then take the pieces."""
    with ExitStack() as opened:
        pieces = export(opened.enter_context(open_report_data(folder)), format_name)
        return _then_close(pieces, opened.pop_all())


def _then_close(pieces: Iterator[bytes], opened: ExitStack) -> Iterator[bytes]:
    with opened:
        yield from pieces
