"""Turns a block's cells into numbers in mm and kPa, or says what stands in the way."""

from collections.abc import Callable

import numpy as np

from shearpilot.core.errors import InputError
from shearpilot.importers.notes import Notes, excerpt
from shearpilot.importers.options import ReadOptions
from shearpilot.importers.tables.box import BoxFinding
from shearpilot.importers.tables.facts import Fact
from shearpilot.importers.tables.headings import Heading
from shearpilot.importers.tables.numbers import (
    CELLS_THAT_SHOW_A_MARK,
    Cell,
    decimal_mark_shown,
    has_mark,
    is_number,
    parse_column,
)
from shearpilot.importers.tables.rows import Source
from shearpilot.importers.tables.scanner import Block
from shearpilot.importers.tables.units import Kind, Unit, parse_scaled_unit
from shearpilot.messages import Message
from shearpilot.soil.curve import Array

_LOADS = (Kind.STRESS, Kind.FORCE)
# For each --...-unit option: the kinds that it takes.
_KINDS = {
    "displacement": (Kind.LENGTH, Kind.STRAIN),
    "vertical": (Kind.LENGTH,),
    "shear": _LOADS,
    "normal": _LOADS,
}


def given_unit(options: ReadOptions, quantity: str) -> Unit | None:
    text = getattr(options, f"{quantity}_unit")
    if text is None:
        return None
    kinds = _KINDS[quantity]
    unit = parse_scaled_unit(text)
    if unit is None or unit.kind not in kinds:
        raise InputError(
            Message(
                "heading_unknown_unit",
                quantity=quantity,
                unit=excerpt(text),
                is_length=Kind.LENGTH in kinds,
                options=[f"{quantity}_unit"],
            )
        )
    return unit


def check_given_units(options: ReadOptions) -> None:
    for quantity in _KINDS:
        given_unit(options, quantity)


class Values:
    """The numbers of one sheet. The decimal mark, once shown, holds for the cells that do not show one."""

    def __init__(
        self, source: Source, options: ReadOptions, notes: Notes, box_for: Callable[[Block], BoxFinding]
    ) -> None:
        self.source, self.options, self.notes = source, options, notes
        self.mark = options.decimal_mark
        self._box_for = box_for

    def unit(self, heading: Heading, quantity: str) -> Unit | None:
        unit = given_unit(self.options, quantity) or heading.unit
        return unit if unit and unit.kind in _KINDS[quantity] else None

    def require_units(self, block: Block, *needed: tuple[Heading, str]) -> None:
        missing = [(heading, quantity) for heading, quantity in needed if not self.unit(heading, quantity)]
        if not missing:
            return
        remedies = [
            Message("heading_unit_option", quantity=name, is_length=Kind.LENGTH in _KINDS[name])
            for _, name in missing
        ]
        raise InputError(
            Message(
                "heading_units_missing",
                at=self.source.at(block.line),
                columns=[heading.label for heading, _ in missing],
                remedies=remedies,
                hint=self.source.encoding_hint,
                options=[f"{name}_unit" for _, name in missing],
            )
        )

    def factor(self, block: Block, heading: Heading, quantity: str) -> float | None:
        """From the column's unit to kPa or mm."""
        unit = self.unit(heading, quantity)
        return self._factor(unit, block) if unit else None

    def converted(self, block: Block, heading: Heading, quantity: str) -> Array | None:
        """NaN where a cell holds no number. None if the unit, or the box that it needs, is not known."""
        unit, factor = self.unit(heading, quantity), self.factor(block, heading, quantity)
        if unit is None or factor is None:
            return None
        is_given = given_unit(self.options, quantity) is not None
        self.notes.add(
            Message(
                "heading_read_as",
                quantity=quantity,
                column=heading.label,
                unit=unit.name,
                kind=unit.kind,
                is_given=is_given,
            )
        )
        values = self.as_written(block, heading)
        values *= factor
        return values

    def as_written(self, block: Block, heading: Heading) -> Array:
        return parse_column(block.cells[heading.column], self._mark_of(block, heading), heading.unit)

    def required(self, block: Block, heading: Heading, quantity: str) -> Array:
        values = self.converted(block, heading, quantity)
        if values is None:
            raise InputError(
                Message(
                    "heading_needs_box",
                    at=self.source.at(block.line),
                    column=heading.label,
                    quantity=quantity,
                    reason=self._box_for(block).account,
                    hint=self.source.encoding_hint,
                    options=["box_size", "box_shape"],
                )
            )
        return values

    def stated_stress_kpa(self, fact: Fact, block: Block) -> float | None:
        unit = fact.unit if fact.unit and fact.unit.name != "kg" else None  # a mass may hang on a lever
        unit = given_unit(self.options, "normal") or unit
        factor = unit and self._factor(unit, block)
        mark = self.mark or ("." if self.source.separator == "," else None)
        stress_kpa = fact.value(mark) * factor if factor else np.nan
        place = self.source.place(fact.line)
        if unit is None or not stress_kpa > 0:
            self.notes.add(Message("table_stress_in_doubt", place=place, hint=self.source.encoding_hint))
            return None
        self.notes.add(Message("table_stress_stated", stress_kpa=stress_kpa, place=place, unit=unit.name))
        return stress_kpa

    def not_a_number(
        self, block: Block, heading: Heading, index: int, optional: str | None = None
    ) -> InputError:
        """`optional` names the column's quantity, if a curve can do without it."""
        cell = block.cells[heading.column][index]
        is_mark_in_doubt = has_mark(cell) and not any(character.isalpha() for character in str(cell))
        options = [f"{optional}_column"] if optional else []
        if is_mark_in_doubt:
            options.append("decimal_mark")
        return InputError(
            Message(
                "table_not_a_number",
                at=self.source.at(block.lines[index]),
                column=heading.label,
                cell=excerpt(cell) or None,
                optional=optional,
                has_mark=is_mark_in_doubt,
                hint=self.source.encoding_hint,
                options=options,
            )
        )

    def malformed(self, line: int) -> InputError:
        return InputError(
            Message(
                "table_misshapen_row",
                at=self.source.at(line),
                options=["separator", "displacement_column", "shear_column"],
            )
        )

    def _factor(self, unit: Unit, block: Block) -> float | None:
        if unit.kind not in (Kind.FORCE, Kind.STRAIN):
            return unit.factor
        box = self._box_for(block).box
        self.notes.uses_box |= box is not None
        return unit.factor * box.factor_for(unit.kind) if box else None

    def learn_mark(self, block: Block) -> None:
        shown = (decimal_mark_shown(cells[:CELLS_THAT_SHOW_A_MARK]) for cells in block.numeric_cells())
        self.mark = self.mark or next(filter(None, shown), None)

    def _all_in_thousands(self, cells: list[Cell], heading: Heading) -> bool:
        """Whether the other columns' mark would put every cell above 1000 kPa or mm: too odd to assume."""
        unit, thousands = heading.unit, "," if self.mark == "." else "."
        large = unit is not None and unit.kind in (Kind.STRESS, Kind.LENGTH) and unit.factor >= 1
        return large and all(isinstance(cell, str) and thousands in cell for cell in cells if cell != "")

    def _mark_of(self, block: Block, heading: Heading) -> str:
        cells = block.cells[heading.column]
        mark = self.options.decimal_mark or decimal_mark_shown(cells[:CELLS_THAT_SHOW_A_MARK])
        if mark is None and (not self._all_in_thousands(cells, heading) or _shows_both_marks(block)):
            mark = self.mark
        if mark is None and (doubtful := next(filter(has_mark, cells), None)):
            mark = decimal_mark_shown(cells)
            if mark is None and (self.source.separator != "," or "," in str(doubtful)):
                line = block.lines[cells.index(doubtful)]
                raise InputError(
                    Message(
                        "table_unclear_decimal_mark",
                        at=self.source.at(line),
                        cell=excerpt(doubtful),
                        options=["decimal_mark"],
                    )
                )
        if mark == ",":
            self.notes.add(Message("table_decimal_comma"))
        return mark or "."


def _shows_both_marks(block: Block) -> bool:
    """A cell such as 1,250.00 shows that the file groups its thousands."""
    cells = (str(cell) for column in block.numeric_cells() for cell in column[:CELLS_THAT_SHOW_A_MARK])
    return any("." in cell and "," in cell and is_number(cell) for cell in cells)
