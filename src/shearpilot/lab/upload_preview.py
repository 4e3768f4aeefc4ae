"""What an upload would be read as, and the start of its table, for the user to pick columns from."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np
from pydantic import BaseModel, Field, computed_field

from shearpilot.core.errors import InputError
from shearpilot.core.text import printable
from shearpilot.importers.ds7 import is_ds7
from shearpilot.importers.notes import Notes
from shearpilot.importers.options import ReadOptions
from shearpilot.importers.reader import ImportedFile
from shearpilot.importers.tables.numbers import Cell, is_number
from shearpilot.importers.tables.rows import Row
from shearpilot.importers.tables.sheets import sheets_of
from shearpilot.importers.tables.text import read_bytes
from shearpilot.lab.uploads import (
    MAX_CURVES,
    UploadedCurves,
    UploadOptions,
    kept_curves,
    largest_within,
    read_uploaded_file,
    with_own_name,
)
from shearpilot.messages import Message
from shearpilot.messages.message import codes_of
from shearpilot.messages.numbers import short
from shearpilot.plan.model import UsedValidation
from shearpilot.results.staging import Stated, still_rising, without_a_clear_peak
from shearpilot.soil.curve import Curve
from shearpilot.soil.thinning import thin

ROWS_SEARCHED, ROWS_SHOWN, HEADING_ROWS, MAX_COLUMNS, MAX_SHEETS = 500, 4, 2, 60, 50
SKETCH_POINTS = 120


class CurvePreview(BaseModel):
    readings: int
    normal_stress_kpa: float | None
    largest_shear_stress_kpa: float = Field(description="Up to the failure limit")
    largest_at_mm: float
    sketch: list[tuple[float, float]] = Field(description="A few readings, as [mm, kPa]")
    still_rising: bool = Field(description="It ends well short of the failure limit, with no peak")
    has_no_clear_peak: bool = Field(description="It ends early, and nobody has said whether it had failed")
    predicted_peak_kpa: float | None = None
    specimen: int | None = Field(None, description="Counted from 1. Null while there is a problem")


class UploadPreview(BaseModel):
    sheets: list[str] = []
    headings: list[str] = Field([], description="Of the first table. An option counts its columns from 1")
    rows: list[list[str]] = []
    curves: list[CurvePreview] = []
    notes: list[Message] = Field([], description="How it was read")
    warnings: list[Message] = []
    problem: Message | None = Field(None, description="Why an upload with these options would be refused")
    in_doubt: list[str] = Field([], description="The keys of the options that may settle that")

    @computed_field  # type: ignore[prop-decorator]
    @property
    def note_codes(self) -> tuple[str, ...]:
        return codes_of(self.notes)

    @computed_field  # type: ignore[prop-decorator]
    @property
    def warning_codes(self) -> tuple[str, ...]:
        return codes_of(self.warnings)

    @computed_field  # type: ignore[prop-decorator]
    @property
    def problem_code(self) -> str | None:
        return self.problem.code if self.problem else None


def preview_upload(
    path: Path, options: UploadOptions, validation: UsedValidation | None = None
) -> UploadPreview:
    preview = UploadPreview()
    try:
        curves, file = read_uploaded_file(path, options)
        _add_curves(preview, curves, file, path, options)
        _add_stages(preview, kept_curves(curves, file, path, options, validation))
    except InputError as error:
        preview.problem = with_own_name(error.message, path, options.name)
        named = dict.fromkeys(_options_in(error.message))
        preview.in_doubt = [key for key in named if key in UploadOptions.model_fields]
        if not (named or preview.curves):
            return preview  # No option would help, and it may be too large to look into.
    with suppress(InputError):
        _add_table(preview, path, options.for_reading())
    return preview


def _add_curves(
    preview: UploadPreview, curves: Sequence[Curve], file: ImportedFile, path: Path, options: UploadOptions
) -> None:
    stated = Stated(failure_limit_mm=options.failure_limit, box_mm=file.box.length_mm if file.box else None)
    rising = still_rising(curves[:MAX_CURVES], stated)
    unclear = without_a_clear_peak(curves[:MAX_CURVES], stated) if options.stopped_early is None else []
    for number, curve in enumerate(curves[:MAX_CURVES], 1):
        mm, kpa = curve.displacement_mm, curve.shear_stress_kpa
        largest = largest_within(curve, options.failure_limit)
        shown = np.union1d(thin([mm], SKETCH_POINTS, largest_of=kpa), [largest])
        preview.curves.append(
            CurvePreview(
                readings=len(curve),
                normal_stress_kpa=curve.normal_stress_kpa,
                largest_shear_stress_kpa=kpa[largest],
                largest_at_mm=mm[largest],
                sketch=list(zip(mm[shown].tolist(), kpa[shown].tolist(), strict=True)),
                still_rising=number in rising,
                has_no_clear_peak=number in unclear,
            )
        )
    for note in file.notes:
        listed = preview.warnings if note in file.warnings else preview.notes
        listed.append(with_own_name(note, path, options.name))


def _add_stages(preview: UploadPreview, uploaded: UploadedCurves) -> None:
    results = uploaded.as_report_data().results
    # The stages' own doubts replace the reader's, which did not know the specimens.
    preview.warnings = [warning for warning in preview.warnings if warning.code != "curves_doubt"]
    for number, specimen in enumerate(results.specimens, 1):
        for stage in (results.stages[each - 1] for each in specimen.stages):
            shown = preview.curves[stage.stage - 1]
            shown.specimen = number
            if stage.basis == "predicted":
                shown.predicted_peak_kpa = stage.peak_shear_stress_kpa
            preview.warnings += [
                Message("upload_curve_doubt", number=stage.stage, doubt=doubt)
                for doubt in stage.verdict_reasons
            ]


def _options_in(message: Message) -> Iterator[str]:
    """Those that may settle a problem. A message lists their keys in its parameter `options`."""
    for name, value in message.params.items():
        for item in value if isinstance(value, tuple) else (value,):
            if isinstance(item, Message):
                yield from _options_in(item)
            elif name == "options" and isinstance(item, str):
                yield item


def _add_table(preview: UploadPreview, path: Path, options: ReadOptions) -> None:
    if is_ds7(content := read_bytes(path)):
        return
    sheets = sheets_of(content, path, replace(options, sheet=None), Notes())
    chosen = (options.sheet or "").casefold()
    for number, (source, rows) in enumerate(islice(sheets, MAX_SHEETS), 1):
        preview.sheets += [source.sheet] if source.sheet else []
        is_wanted = source.sheet is None or chosen in ("", source.sheet.strip().casefold(), str(number))
        if is_wanted and not preview.rows:
            preview.headings, preview.rows = _first_table(rows)


def _first_table(rows: Iterable[Row]) -> tuple[list[str], list[list[str]]]:
    """The first run of rows with two numbers each, under the text that stands over its columns."""
    filled = [cells for _, cells in islice(rows, ROWS_SEARCHED) if any(cell != "" for cell in cells)]
    has_numbers = [sum(map(is_number, cells[:MAX_COLUMNS])) >= 2 for cells in filled]
    starts = (n for n in range(len(filled)) if has_numbers[n : n + ROWS_SHOWN] == [True] * ROWS_SHOWN)
    if (first := next(starts, None)) is None:
        return [], []
    body = filled[first : first + ROWS_SHOWN]
    width = max(place for cells in body for place, cell in enumerate(cells[:MAX_COLUMNS], 1) if cell != "")
    above = [_texts(cells, width) for cells in filled[max(first - HEADING_ROWS, 0) : first]]
    headings = [texts for texts in above if 2 * sum(map(bool, texts)) > width]  # a title fills few columns
    joined = [" ".join(texts[place] for texts in headings).strip() for place in range(width)]
    return joined, [_texts(cells, width) for cells in body]


def _texts(cells: Sequence[Cell], width: int) -> list[str]:
    texts = [printable(cell[:60]) if isinstance(cell, str) else short(cell) for cell in cells[:width]]
    return texts + [""] * (width - len(texts))
