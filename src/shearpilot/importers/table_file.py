"""The curves of a text file or a workbook."""

from dataclasses import replace
from itertools import chain, islice
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

import numpy as np

from shearpilot.core.errors import InputError
from shearpilot.importers.notes import Notes, excerpt
from shearpilot.importers.options import MIN_POINTS, ReadOptions
from shearpilot.importers.own_export import ROWS_SEARCHED, carries_a_result, read_own_export
from shearpilot.importers.stages.curves import Found, check_gaps, curves_of
from shearpilot.importers.stages.readings import LINE
from shearpilot.importers.stages.sheet import SheetReader
from shearpilot.importers.stages.splitter import MOVING_MM
from shearpilot.importers.tables.box import FileBox
from shearpilot.importers.tables.facts import Fact, Facts, Topic
from shearpilot.importers.tables.sheets import sheets_of
from shearpilot.messages import Message

if TYPE_CHECKING:
    from shearpilot.results.report_data import ReportData


def read_table_file(
    content: bytes, path: Path, options: ReadOptions, notes: Notes, reader: type[SheetReader] = SheetReader
) -> tuple[list[Found], FileBox | None, "ReportData | None"]:
    """The last is the result that a run's own export carries."""
    sheets = []
    for source, later in sheets_of(content, path, options, notes):
        rows = chain(first_rows := list(islice(later, ROWS_SEARCHED)), later)
        if carries_a_result(first_rows, options):
            stages, run = read_own_export(source, rows, options, notes)
            return stages, _box_of(run), run
        sheets.append(sheet := reader(source, options, notes))
        sheet.scanner.feed_all(rows)
        sheet.end_scan()
    if not sheets:
        raise InputError(Message("workbook_no_visible_sheet", file=path, options=["sheet"]))
    unsheared = [error for sheet in sheets if (error := sheet.drop_unsheared())]
    sizes = {sheet: sum(len(b.lines) + len(b.malformed) for b in sheet.scanner.blocks) for sheet in sheets}
    enough = min(MIN_POINTS, max(1, *sizes.values()))
    with_curves = [sheet for sheet in sheets if sizes[sheet] >= enough]
    if unsheared and max(sizes.values()) < MIN_POINTS:
        raise unsheared[0]
    if not with_curves:
        raise max(sheets, key=lambda sheet: sheet.scanner.saw_numbers).no_table()
    covers = Facts()
    for sheet in sheets:
        if sheet not in with_curves:
            covers += sheet.elsewhere
            tell = notes.warn if sheet.scanner.rows_skipped >= MIN_POINTS else notes.add
            tell(Message("workbook_sheet_without_curve", sheet=excerpt(sheet.source.sheet)))
    found: list[Found] = []
    for sheet in with_curves:
        sheet.elsewhere += covers
        found += _with_listed_stresses(_curves_of_sheet(sheet, notes), sheet.unplaced, sheet, notes)
    first = with_curves[0]
    if not found:
        _refuse_for_no_shear(first)
    boxes = {sheet.box_for(block).box for sheet in with_curves for block in sheet.scanner.blocks[:50]}
    box = boxes.pop() if len(boxes) == 1 else None
    return _with_listed_stresses(found, covers.about(Topic.NORMAL), first, notes), box, None


def _box_of(run: "ReportData") -> FileBox | None:
    box = run.details.box
    return FileBox("circular" if box.is_round else "square", box.length_mm, box.width_mm) if box else None


def _curves_of_sheet(sheet: SheetReader, notes: Notes) -> list[Found]:
    sheet.convert()
    found = []
    for track in sheet.tracks:
        track.finish()
        curves = curves_of(track, notes, alone=len(sheet.tracks) == 1)
        if track.count and not curves:
            notes.warn(Message("curves_box_still", count=track.count, file=sheet.source.label))
        found += curves
    return found


def _with_listed_stresses(
    found: list[Found], listed: list[Fact], sheet: SheetReader, notes: Notes
) -> list[Found]:
    """A title or a cover sheet may list the stresses of all the curves."""
    if not listed or any(each.curve.normal_stress_kpa for each in found):
        return found
    if len(listed) != len(found):
        notes.add(Message("table_stresses_unmatched", stresses=len(listed), curves=len(found)))
        return found
    stresses = [sheet.values.stated_stress_kpa(fact, sheet.scanner.blocks[0]) for fact in listed]
    return [
        replace(each, curve=replace(each.curve, normal_stress_kpa=stress_kpa))
        for each, stress_kpa in zip(found, stresses, strict=True)
    ]


def _refuse_for_no_shear(sheet: SheetReader) -> NoReturn:
    count = sum(track.count for track in sheet.tracks)
    gaps = np.concatenate([[], *(track.missing()[:, LINE] for track in sheet.tracks)])
    check_gaps(sheet.source, np.unique(gaps), count)
    if count < MIN_POINTS:
        raise InputError(
            Message("curves_too_little_shearing", file=sheet.source.label, count=count, minimum=MIN_POINTS)
        )
    raise InputError(
        Message(
            "curves_no_movement",
            file=sheet.source.label,
            minimum_mm=MOVING_MM,
            options=["displacement_column", "displacement_unit", "stage_column"],
        )
    )
