"""A table with one row for each specimen: its normal stress and its peak."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import filterfalse, zip_longest
from pathlib import Path
from typing import NamedTuple

import numpy as np

from shearpilot.core.errors import InputError
from shearpilot.importers.ags.shear_tests import SAMPLE_KEYS
from shearpilot.importers.ds7 import is_ds7
from shearpilot.importers.notes import Notes, excerpt
from shearpilot.importers.options import MAX_STRESS_KPA, MIN_POINTS, NO_OPTIONS, ReadOptions
from shearpilot.importers.own_runs import is_own_run
from shearpilot.importers.tables import vocabulary
from shearpilot.importers.tables.box import find_box
from shearpilot.importers.tables.columns import Layout, best_for, columns_named, curve_layouts, unclear
from shearpilot.importers.tables.headings import ColumnRole, Heading
from shearpilot.importers.tables.language_files import words_for
from shearpilot.importers.tables.numbers import decimal_mark_shown, is_blank, is_missing, parse_column
from shearpilot.importers.tables.rows import Row, Source
from shearpilot.importers.tables.scanner import Block, Scanner, warn_of_unread_columns
from shearpilot.importers.tables.sheets import sheets_of
from shearpilot.importers.tables.text import read_bytes
from shearpilot.importers.tables.values import Values
from shearpilot.messages import Message
from shearpilot.soil.curve import Array
from shearpilot.soil.envelope import group_by_stress

MAX_PEAKS = 10_000
MAX_ROWS_TURNED = 40
_POINT = words_for("point")
_SAMPLE = words_for("sample")
_BASIS = "basis"  # the heading under which our own tables say "measured" or "predicted"


@dataclass(frozen=True, eq=False)
class PeakTable:
    normal_stresses_kpa: Array
    peaks_kpa: Array
    residuals_kpa: Array | None = None  # NaN where a specimen has none
    points: list[str] | None = None  # the sampling point of each row
    predicted_rows: frozenset[int] = frozenset()
    warnings: tuple[Message, ...] = ()


class _Specimen(NamedTuple):
    """One row. NaN for a stress that it lacks."""

    normal_kpa: float
    peak_kpa: float
    residual_kpa: float
    point: str
    basis: str


def read_peak_table(path: Path, options: ReadOptions = NO_OPTIONS) -> PeakTable | None:
    """None if the file is not a table of peaks. A file that also holds curves counts as curves."""
    if is_own_run(path) or is_ds7(content := read_bytes(path)):
        return None
    notes, scanners = Notes(), []
    for source, rows in sheets_of(content, path, options, notes):
        kept = _unless_curves(rows, source, options)
        if kept is None:
            return None
        scanner = _scan(kept, source, options)
        if not scanner.blocks and len(kept) <= MAX_ROWS_TURNED:  # one specimen to a column
            turned = list(zip_longest(*(cells for _, cells in kept), fillvalue=""))
            source = replace(source, counts="column")
            scanner = _scan(list(enumerate(turned, 1)), source, options)
        scanners.append((source, scanner))
    specimens = [
        specimen
        for source, scanner in scanners
        for block in scanner.blocks
        if (block.lines or block.malformed) and not _is_one_shear(block)
        for specimen in _read_block(block, source, options, notes)
    ]
    if not specimens:
        return None
    if len(specimens) > MAX_PEAKS:
        raise InputError(Message("peaks_too_many", file=path, maximum=MAX_PEAKS))
    if options.normal_stresses_kpa:
        raise InputError(Message("peaks_stress_given", file=path))
    whole = [each for each in specimens if not np.isnan(each.normal_kpa + each.peak_kpa)]
    if len(whole) < len(specimens) and len(group_by_stress([each.normal_kpa for each in whole])) < 2:
        raise InputError(Message("peaks_too_few_left", file=path, warnings=notes.warnings[:3]))
    return _table_of(whole, notes.warnings)


def _table_of(specimens: list[_Specimen], warnings: list[Message]) -> PeakTable:
    normal_kpa, peaks_kpa, residuals_kpa = np.array([each[:3] for each in specimens]).T
    spellings: dict[str, str] = {}
    points = [spellings.setdefault(" ".join(each.point.casefold().split()), each.point) for each in specimens]
    return PeakTable(
        normal_kpa,
        peaks_kpa,
        None if np.isnan(residuals_kpa).all() else residuals_kpa,
        points if any(points) else None,
        frozenset(row for row, each in enumerate(specimens) if each.basis.lower().startswith("predicted")),
        tuple(warnings),
    )


def _unless_curves(rows: Iterable[Row], source: Source, options: ReadOptions) -> list[Row] | None:
    scanner, kept = Scanner(source, partial(curve_layouts, options), Notes()), []
    for row in rows:
        scanner.feed(row)
        if scanner.blocks and len(scanner.blocks[-1].lines) >= MIN_POINTS:
            return None
        kept.append(row)
        if len(kept) > 2 * MAX_PEAKS:
            break
    return kept


def _scan(rows: list[Row], source: Source, options: ReadOptions) -> Scanner:
    scanner = Scanner(source, partial(_peak_layouts, options, len(rows)), Notes())
    scanner.feed_all(rows)
    scanner.finish(strict=True)
    return scanner


def _peak_layouts(options: ReadOptions, rows: int, headings: Sequence[Heading], _: int) -> list[Layout]:
    def pick(role: ColumnRole, given: str | None = None) -> list[Heading]:
        return columns_named(given, headings) if given else best_for(role, headings)

    logged = rows > MAX_ROWS_TURNED or any(
        heading.role is ColumnRole.DISPLACEMENT or vocabulary.TIME.among(heading.words)
        for heading in headings
    )
    normals, peaks = pick(ColumnRole.NORMAL, options.normal_column), pick(ColumnRole.PEAK)
    if options.shear_column or not peaks:
        peaks = pick(ColumnRole.SHEAR, options.shear_column) if peaks or not logged else []
    if not normals or not peaks:
        return []
    residuals = pick(ColumnRole.RESIDUAL)
    for role, found in ((ColumnRole.NORMAL, normals), (ColumnRole.SHEAR, peaks)):
        if len(found) > 1:
            raise unclear(role, found)
    points = [heading for heading in headings if heading.kind is None and _POINT.among(heading.words)]
    points = pick(ColumnRole.STAGE, options.stage_column) if options.stage_column else points
    bases = [heading for heading in headings if _BASIS in heading.words]
    others = [h for h in headings if _is_ags_key(h) or (_SAMPLE.among(h.words) and h not in points[:1])]
    others = [h for h in others if h not in (normals[0], peaks[0], *residuals)]
    labels = (*points[:1], *bases[:1], *others)
    return [
        Layout(
            normals[0],
            peaks[0],
            residual=next(iter(residuals), None),
            labels=labels,
            point=next(iter(points), None),
        )
    ]


def _is_ags_key(heading: Heading) -> bool:
    return any(key in heading.text.upper() for key in ("HOLE_ID", *SAMPLE_KEYS))


def _is_one_shear(block: Block) -> bool:
    """Shear stresses that are not called peaks, under one normal stress, are a curve without its travel."""
    layout = block.header.layouts[0]
    cells = block.cells[layout.x.column]
    stresses = parse_column(cells, decimal_mark_shown(cells) or ".", None)
    stresses = stresses[~np.isnan(stresses)]
    return (
        layout.y.role is not ColumnRole.PEAK
        and len(stresses) >= MIN_POINTS
        and bool(np.ptp(stresses[1:]) < 0.15 * stresses.max())
    )


def _read_block(block: Block, source: Source, options: ReadOptions, notes: Notes) -> list[_Specimen]:
    stresses_kpa = _stresses_kpa(block, source, options, notes)
    warn_of_unread_columns(block, source, notes)
    points, bases = _labels(block, source, stresses_kpa[:, 0])
    return list(map(_Specimen, *stresses_kpa.T.tolist(), points, bases))


def _stresses_kpa(block: Block, source: Source, options: ReadOptions, notes: Notes) -> Array:
    """The normal, peak and residual stress of each row."""
    values = Values(source, options, Notes(), lambda block: find_box(block.title, options))
    layout = block.header.layouts[0]
    if block.malformed:
        raise values.malformed(block.malformed[0])
    values.learn_mark(block)
    needed = list(zip(layout.numeric, ("normal", "shear", "shear"), strict=False))
    values.require_units(block, *needed)
    stresses_kpa = np.full((len(block.lines), 3), np.nan)
    for index, (heading, quantity) in enumerate(needed):
        stresses_kpa[:, index] = values.required(block, heading, quantity)
        for row, stress_kpa in enumerate(stresses_kpa[:, index]):
            line, cell = block.lines[row], block.cells[heading.column][row]
            if stress_kpa < 0 or stress_kpa > MAX_STRESS_KPA:
                raise InputError(
                    Message(
                        "peaks_out_of_range",
                        at=source.at(line),
                        column=heading.label,
                        stress_kpa=stress_kpa,
                        maximum_kpa=MAX_STRESS_KPA,
                        quantity=quantity,
                    )
                )
            if not np.isnan(stress_kpa) or (heading is layout.residual and is_blank(cell)):
                continue
            if not is_missing(cell):
                raise values.not_a_number(block, heading, row)
            notes.warn(
                Message(
                    "peaks_value_missing",
                    is_residual=heading is layout.residual,
                    place=source.place(line),
                    heading=excerpt(heading.text),
                    cell=excerpt(cell) or None,
                )
            )
    return stresses_kpa


def _labels(block: Block, source: Source, normal_kpa: Array) -> tuple[list[str], list[str]]:
    """The sampling point and the basis of each row."""
    layout = block.header.layouts[0]
    points, bases = [""] * len(block.lines), [""] * len(block.lines)
    keys = [block.cells[heading.column] for heading in layout.labels if _is_ags_key(heading)]
    if len(samples := set(zip(*keys, strict=True))) > 1:
        raise InputError(Message("peaks_several_samples", at=source.at(block.line), count=len(samples)))
    for heading in filterfalse(_is_ags_key, layout.labels):
        texts = [cell if isinstance(cell, str) else f"{cell:g}" for cell in block.cells[heading.column]]
        if _BASIS in heading.words:
            bases = texts
            continue
        for row in range(1, len(texts)):
            texts[row] = texts[row] or texts[row - 1]  # merged cells leave blanks
        unit = f" {heading.unit.name}" if heading.unit else ""
        finer = [
            ", ".join(filter(None, (p, text and text + unit))) for p, text in zip(points, texts, strict=True)
        ]
        if heading == layout.point or _parts_samples(points, finer, normal_kpa):
            points = finer
    return points, bases


def _parts_samples(points: list[str], finer: list[str], normal_kpa: Array) -> bool:
    """A column that gives each row a name or depth of its own lists the specimens of one sample."""
    stresses: dict[str, set[float]] = {}
    for name, kpa in zip(finer, normal_kpa.tolist(), strict=True):
        stresses.setdefault(name, set()).update([] if np.isnan(kpa) else [kpa])
    return (
        len(stresses) > len(set(points))
        and sum(len(each) > 1 for each in stresses.values()) > len(stresses) / 2
    )
