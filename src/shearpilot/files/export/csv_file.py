"""One row for each reading."""

from collections.abc import Iterator

from shearpilot.core.errors import InputError
from shearpilot.files.export.readings import COLUMNS, reading_pages
from shearpilot.record.reader import RunReader
from shearpilot.record.rows import Row
from shearpilot.results.dossier import Dossier


def csv_text(dossier: Dossier) -> Iterator[str]:
    if dossier.run is None:
        raise InputError("CSV holds the readings of a run. For imported curves, give --format ags4 or json.")
    return _lines(dossier.run)


def _lines(run: RunReader) -> Iterator[str]:
    yield ",".join(COLUMNS) + "\n"
    for page in reading_pages(run):
        yield "".join(map(_line, page))


def _line(row: Row) -> str:
    time_s, utc, stage, step, phase = row[:5]
    measures = ",".join(["" if value is None else f"{value:.10g}" for value in row[5:-1]])
    return f"{time_s:.12g},{utc},{stage},{step},{phase},{measures},{_one_cell(row[-1]) if row[-1] else ''}\n"


def _one_cell(notes: str) -> str:
    """Without anything that a spreadsheet in any locale would take as the start of another cell."""
    return "".join(c if c.isprintable() and c not in ',;"' else " " for c in notes)
