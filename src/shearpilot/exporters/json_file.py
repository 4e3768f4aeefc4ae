"""The whole run as one JSON document: the results at its top level, and then all that was recorded."""

import json
from collections.abc import Iterable, Iterator
from typing import Any

from shearpilot.exporters.readings import json_of_readings, strict_json
from shearpilot.record.reader import RunReader
from shearpilot.record.schema import JSON_COLUMNS, TABLES
from shearpilot.results.report_data import ReportData


def json_text(data: ReportData) -> Iterator[str]:
    details, run = data.details, data.run
    head = data.results.document() | {
        "project": details.project.model_dump(),
        "sample": details.sample.model_dump(),
    }
    if run:
        about = {"about": run.about, "plan": run.plan.document(), "rig": run.rig_document}
        head |= {"format_version": run.format_version} | about
    yield "{\n" + ",\n".join(f'"{key}": {strict_json(value)}' for key, value in head.items())
    if run:
        for table in ("events", "commands", "estimates"):
            yield from _array(table, (",\n".join(map(strict_json, page)) for page in _decoded(run, table)))
        yield from _array("readings", json_of_readings(run))
    yield "\n}\n"


def _decoded(run: RunReader, table: str) -> Iterator[list[dict[str, Any]]]:
    for page in run.pages(table):
        rows = (zip(TABLES[table], row, strict=True) for row in page)
        yield [{key: json.loads(cell) if key in JSON_COLUMNS else cell for key, cell in row} for row in rows]


def _array(key: str, pages: Iterable[str]) -> Iterator[str]:
    yield f',\n"{key}": ['
    for number, page in enumerate(pages):
        yield ("," if number else "") + "\n" + page
    yield "\n]"
