"""A run's own CSV export. It says which stage and phase each reading is of, so nothing need be guessed."""

from dataclasses import dataclass, replace
from itertools import islice, pairwise
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from shearpilot.importers.notes import Notes
from shearpilot.importers.options import MAX_CURVES, MIN_POINTS, NO_OPTIONS, ReadOptions
from shearpilot.importers.own_runs import is_own_run
from shearpilot.importers.stages.sheet import SheetReader
from shearpilot.importers.stages.splitter import MOVING_MM
from shearpilot.importers.tables.box import FileBox, box_of_area
from shearpilot.importers.tables.numbers import gaps_in, parse_column
from shearpilot.importers.tables.sheets import sheets_of
from shearpilot.importers.tables.text import read_bytes
from shearpilot.messages import Message
from shearpilot.soil.curve import Array, Curve
from shearpilot.soil.envelope import SAME_STRESS_WITHIN

_NEEDED = {"time_s", "step", "displacement_mm", "shear_stress_kpa", "normal_stress_kpa", "vertical_mm"}


@dataclass(frozen=True)
class ExportedReadings:
    columns: dict[str, Array]  # by heading. NaN where a cell is empty
    phases: NDArray[np.object_]
    lines: Array

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, name: str) -> Array:
        return self.columns.get(name, np.broadcast_to(np.nan, len(self)))

    def rows(self, chosen: slice | NDArray[np.bool_]) -> "ExportedReadings":
        columns = {name: values[chosen] for name, values in self.columns.items()}
        return ExportedReadings(columns, self.phases[chosen], self.lines[chosen])

    def split(self, by: NDArray[np.generic]) -> list["ExportedReadings"]:
        edges = [0, *(np.flatnonzero(by[1:] != by[:-1]) + 1).tolist(), len(self)]
        return [self.rows(slice(*span)) for span in pairwise(edges)]

    def whole(self, phase: str) -> "ExportedReadings":
        """Those of one phase that have both a displacement and a shear stress."""
        return self.rows(
            (self.phases == phase) & ~np.isnan(self["displacement_mm"] + self["shear_stress_kpa"])
        )

    def normal_stress_kpa(self) -> float | None:
        """Where they begin, before any area correction or stiff boundary has changed it."""
        stresses_kpa = self["normal_stress_kpa"][self["normal_stress_kpa"] > 0]
        if not len(stresses_kpa):
            return None
        first_kpa = stresses_kpa[: max(MIN_POINTS, len(stresses_kpa) // 50)]
        return float(np.median(stresses_kpa if is_steady(stresses_kpa) else first_kpa))

    def areas_mm2(self) -> Array:
        """Each force over its stress. The normal one is the better, since no friction is taken off it."""
        kind = "shear" if np.isnan(self["normal_force_n"]).all() else "normal"
        stresses_kpa = self[f"{kind}_stress_kpa"]
        return 1000 * self[f"{kind}_force_n"] / np.where(stresses_kpa > 1, stresses_kpa, np.nan)


@dataclass(frozen=True)
class ExportedStage:
    number: int
    readings: ExportedReadings  # of all its phases
    shearing: ExportedReadings
    curve: Curve


def is_steady(stresses_kpa: Array) -> bool:
    return bool(np.ptp(stresses_kpa) < SAME_STRESS_WITHIN * stresses_kpa[0])


def is_own_export(path: Path, options: ReadOptions) -> bool:
    """By its first rows alone."""
    if not path.is_file() or is_own_run(path):
        return False
    _, rows = next(sheets_of(read_bytes(path), path, options, Notes()), (None, ()))
    return any({str(cell).lower() for cell in cells} >= _NEEDED | {"phase"} for _, cells in islice(rows, 50))


def exported_stages(sheet: SheetReader, options: ReadOptions, notes: Notes) -> list[ExportedStage] | None:
    """None unless the sheet is one run's export, to be read as it stands."""
    block, *others = sheet.scanner.blocks
    layout, *beside = block.header.layouts
    kept = {heading.text.lower(): heading for heading in layout.kept}
    if others or beside or not layout.own_export or not kept.keys() >= _NEEDED or block.misshapen:
        return None
    if not takes_it_as_it_stands(replace(options, normal_stresses_kpa=None, curve=None)):
        return None
    columns = {name: sheet.values.as_written(block, heading) for name, heading in kept.items()}
    for name, heading in kept.items():
        if (corrupt := gaps_in(block.cells[heading.column], np.isnan(columns[name]))[1]).any():
            raise sheet.values.not_a_number(block, heading, int(corrupt.argmax()))
    stages, phases = (block.cells[heading.column] for heading in layout.labels)
    known = list(set(stages))
    numbers = dict(zip(known, parse_column(known, sheet.values.mark or ".", None).tolist(), strict=True))
    columns["stage"] = np.fromiter(map(numbers.__getitem__, stages), float, len(stages))
    if len(known) > MAX_CURVES or not (np.diff(columns["stage"], prepend=1) >= 0).all():
        return None
    names = {phase: str(phase).lower() for phase in set(phases)}
    readings = ExportedReadings(
        columns, np.array([names[phase] for phase in phases], object), np.array(block.lines, float)
    )
    found = [stage for part in readings.split(columns["stage"]) if (stage := _stage(part, notes))]
    if found:
        notes.add(Message("import_export_found"))
    return found or None


def takes_it_as_it_stands(options: ReadOptions) -> bool:
    """Whether the options say no more than how the file was saved, and the box."""
    dialect = ("sheet", "encoding", "separator", "decimal_mark", "box_size_mm", "box_shape")
    return replace(options, **dict.fromkeys(dialect)) == NO_OPTIONS


def _stage(readings: ExportedReadings, notes: Notes) -> ExportedStage | None:
    number, shearing = int(readings["stage"][0]), readings.whole("shearing")
    if len(shearing) < MIN_POINTS or shearing["displacement_mm"].max() < MOVING_MM:
        if len(shearing):
            notes.warn(Message("import_short_stage", stage=number))
        return None
    vertical_mm, gauged = None, ~np.isnan(shearing["vertical_mm"])
    if gauged.any():
        settlement_mm = shearing["vertical_mm"][gauged]
        vertical_mm = np.interp(shearing.lines, shearing.lines[gauged], settlement_mm - settlement_mm[0])
    curve = Curve(
        shearing["displacement_mm"],
        shearing["shear_stress_kpa"],
        vertical_mm,
        shearing.normal_stress_kpa(),
        f"Stage {number}",
    )
    return ExportedStage(number, readings, shearing, curve)


def box_of(stages: list[ExportedStage], options: ReadOptions) -> FileBox | None:
    areas_mm2 = stages[0].shearing.areas_mm2()
    areas_mm2 = areas_mm2[(areas_mm2 > 100) & (areas_mm2 < 4e6)]
    return (
        box_of_area(float(np.median(areas_mm2[:MIN_POINTS])), options.box_shape) if len(areas_mm2) else None
    )
