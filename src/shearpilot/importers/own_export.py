"""A run's own CSV export. It carries the run's result and names each reading's stage and phase."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from shearpilot.core.errors import InputError
from shearpilot.importers.notes import Notes
from shearpilot.importers.options import MAX_CURVES, NO_OPTIONS, ReadOptions
from shearpilot.importers.own_runs import is_own_run, usable_stages
from shearpilot.importers.stages.curves import Found
from shearpilot.importers.tables.numbers import Cell, decimal_mark_shown, parse_column
from shearpilot.importers.tables.rows import Row, Source
from shearpilot.importers.tables.sheets import sheets_of
from shearpilot.importers.tables.text import read_bytes
from shearpilot.messages import Message
from shearpilot.record.trace import Trace
from shearpilot.soil.curve import Curve

if TYPE_CHECKING:
    from shearpilot.results.report_data import ReportData

ROWS_SEARCHED = 50  # for the header
RESULT = "run_result"
_NUMBERS = ("stage", "displacement_mm", "shear_stress_kpa", "vertical_mm")
_HEADINGS = {*_NUMBERS, "time_s", "step", "phase", "normal_stress_kpa"}


def is_own_export(path: Path, options: ReadOptions) -> bool:
    """Of any release, by its first rows alone."""
    if not path.is_file() or is_own_run(path):
        return False
    _, rows = next(sheets_of(read_bytes(path), path, options, Notes()), (None, ()))
    return any(set(_names(cells)) >= _HEADINGS for _, cells in islice(rows, ROWS_SEARCHED))


def read_exported_run(path: Path, options: ReadOptions) -> "ReportData | None":
    """None unless the file is an export that carries its result, and the options choose nothing in it."""
    if options.curve or not path.is_file() or is_own_run(path):
        return None
    for source, later in sheets_of(read_bytes(path), path, options, Notes()):
        if carries_a_result(first_rows := list(islice(later, ROWS_SEARCHED)), options):
            return read_own_export(source, chain(first_rows, later), options, Notes())[1]
    return None


def carries_a_result(first_rows: Sequence[Row], options: ReadOptions) -> bool:
    """False too if the options choose columns or units, since the result is not that of other readings."""
    harmless = ("sheet", "encoding", "separator", "decimal_mark", "box_size_mm", "box_shape")
    if replace(options, normal_stresses_kpa=None, curve=None, **dict.fromkeys(harmless)) != NO_OPTIONS:
        return False
    for index, (_, cells) in enumerate(first_rows):
        if set(names := _names(cells)) >= {*_HEADINGS, RESULT}:
            place = names.index(RESULT)
            return any(any(below[place : place + 1]) for _, below in first_rows[index + 1 :])
    return False


def read_own_export(
    source: Source, rows: Iterator[Row], options: ReadOptions, notes: Notes
) -> tuple[list[Found], "ReportData"]:
    # Imported here, since a run's models take longer to load than most files take to read.
    from shearpilot.record.rows import storable
    from shearpilot.results.carried import CarriedResult

    shearing, result_cells = _cells(rows)
    if (carried := CarriedResult.from_cells(result_cells)) is None:
        raise InputError(Message("import_export_result_damaged", file=source.path, column=RESULT))
    results = carried.results
    stresses_kpa = {s.stage: s.normal_stress_kpa for s in (*results.stages, results.unfinished_stage) if s}
    curves = _curves(shearing, stresses_kpa, options.decimal_mark)
    if stage := carried.changed_stage(curves):
        raise InputError(Message("import_export_changed", file=source.path, stage=stage, column=RESULT))
    notes.add(Message("import_export_found"))
    if results.simulated:
        notes.warn(Message("import_simulated"))
    planned = max((number for specimen in carried.specimens for number in specimen.stages), default=0)
    unsheared = Curve(np.empty(0), np.empty(0))
    in_order = [curves.get(number, unsheared) for number in range(1, min(planned, MAX_CURVES) + 1)]
    data = carried.as_report_data(in_order, [Message("import_export_result")])
    found = usable_stages(source.path, curves, {s.stage: (s.basis, s.verdict) for s in results.stages}, notes)
    return found, replace(data, file_name=storable(source.path.name))


def _names(cells: Sequence[Cell]) -> list[str]:
    return ["_".join(re.findall("[a-z0-9]+", str(cell)[:100].lower())) for cell in cells]


def _cells(rows: Iterator[Row]) -> tuple[dict[str, list[Cell]], list[str]]:
    """The columns of the readings that were taken while shearing, and the cells of the result."""
    names = next(names for _, cells in rows if set(names := _names(cells)) >= {*_HEADINGS, RESULT})
    places = {name: names.index(name) for name in _NUMBERS}
    phase_at, result_at = names.index("phase"), names.index(RESULT)
    needed = max(phase_at, *places.values())
    shearing: dict[str, list[Cell]] = defaultdict(list)
    result_cells = []
    for _, cells in rows:
        if len(cells) > result_at and cells[result_at]:
            result_cells.append(str(cells[result_at]))
        if len(cells) > needed and str(cells[phase_at]).lower() == "shearing":
            for name, place in places.items():
                shearing[name].append(cells[place])
    return shearing, result_cells


def _curves(
    shearing: dict[str, list[Cell]], stresses_kpa: dict[int, float], mark: str | None
) -> dict[int, Curve]:
    mark = mark or decimal_mark_shown(shearing["shear_stress_kpa"]) or "."
    stages, at_mm, shear_kpa, settlement_mm = (parse_column(shearing[name], mark, None) for name in _NUMBERS)
    curves = {}
    for stage, normal_kpa in stresses_kpa.items():
        own = stages == stage
        order = np.arange(own.sum(), dtype=float)
        trace = Trace(order, at_mm[own], shear_kpa[own], np.full(len(order), normal_kpa), settlement_mm[own])
        if len(curve := trace.curve(normal_kpa, f"Stage {stage}")):
            curves[stage] = curve
    return curves
