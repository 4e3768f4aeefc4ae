"""Tables that look like a curve and are not one: other apparatus, and a load that may be the normal one."""

from collections.abc import Sequence

import numpy as np

from shearpilot.core.errors import InputError
from shearpilot.importers.notes import excerpt
from shearpilot.importers.tables import vocabulary
from shearpilot.importers.tables.headings import ColumnRole, Heading
from shearpilot.importers.tables.scanner import Block
from shearpilot.importers.tables.units import Kind
from shearpilot.importers.tables.values import Values
from shearpilot.messages import Message
from shearpilot.soil.curve import Array

MIN_LOAD_STEPS = 4


def other_apparatus(headings: Sequence[Heading]) -> Message | None:
    """Why these are not the headings of a shear box, if they name no movement along the shear."""
    if any(h.role is ColumnRole.DISPLACEMENT and h.plain and h.kind is not Kind.STRAIN for h in headings):
        return None
    if triaxial := next((h for h in headings if vocabulary.TRIAXIAL.among(h.words)), None):
        return Message("curves_triaxial_column", column=triaxial.label)
    if any(_names_shear(h) or h.role is ColumnRole.DISPLACEMENT for h in headings):
        return None
    settlement = next((h for h in headings if h.role is ColumnRole.VERTICAL and h.kind), None)
    is_understood = all(h.role or vocabulary.fits_an_oedometer(h.words) for h in headings if h.text)
    if settlement and is_understood:
        return Message("curves_only_settlement", column=settlement.label)
    return None


def why_unsheared(block: Block, values: Values) -> Message | None:
    """Needs no box size, which would only turn such a table into a curve with a false peak."""
    layout = block.header.layouts[0]
    if values.options.displacement_column or not block.lines:
        return None
    if reason := other_apparatus(block.header.headings):
        return reason
    if layout.x.plain or _names_shear(layout.y):
        return None
    if block.title.other_test:
        return Message("curves_other_test", word=excerpt(block.title.other_test))
    x, y = values.as_written(block, layout.x), values.as_written(block, layout.y)
    if not layout.y.plain and not layout.normal and _doubles(y):
        return Message("curves_load_in_steps", column=layout.y.label)
    if layout.vertical is None:
        return None
    normal = np.abs(values.as_written(block, layout.normal)) if layout.normal else np.zeros(1)
    normal = normal[~np.isnan(normal)]
    is_loaded_in_steps = len(normal) > 0 and normal.max() > 2 * normal.min()
    is_vertical = _in_proportion(x, values.as_written(block, layout.vertical), 0.02)
    if (is_loaded_in_steps and (is_vertical or layout.x.kind is Kind.STRAIN)) or (
        is_vertical and not layout.y.plain and not layout.normal and _is_stepped(y)
    ):
        return Message("curves_settlement_as_displacement", column=layout.x.label)
    return None


def settle_bare_load(block: Block, values: Values) -> None:
    """Of "Load (kN)" beside "Stress (kPa)", either may be the normal one, unless they are one quantity."""
    layout = block.header.layouts[0]
    if not layout.others:
        return
    other = layout.others[0]
    doubt = ambiguity(sorted([layout.y, other], key=lambda heading: heading.column))
    if not _in_proportion(values.as_written(block, layout.y), values.as_written(block, other), 0.25):
        raise InputError(
            Message(
                "heading_loads_differ",
                at=values.source.at(block.line),
                doubt=doubt,
                options=["shear_column", "normal_column"],
            )
        )
    values.notes.warn(Message("heading_loads_alike", doubt=doubt))


def ambiguity(loads: Sequence[Heading]) -> Message:
    return Message("heading_ambiguous_loads", first=loads[0].label, second=loads[1].label)


def _names_shear(heading: Heading) -> bool:
    return vocabulary.SHEAR.among(heading.words)


def _in_proportion(one: Array, other: Array, within: float) -> bool:
    """Whether both change, and by the same fraction of their ranges."""
    known = ~np.isnan(one + other)
    one, other = one[known], other[known]
    if not len(one) or not np.ptp(one) or not np.ptp(other):
        return False
    one, other = ((values - values[0]) / np.ptp(values) for values in (one, other))
    return bool(min(np.quantile(np.abs(one - sign * other), 0.95) for sign in (1, -1)) <= within)


def _doubles(loads: Array) -> bool:
    """Each load is half as much again as the last, or more. No soil's shear strength grows so."""
    loads = loads[loads > 0]
    levels = np.unique(loads[: loads.argmax() + 1]) if len(loads) else loads
    return len(levels) >= MIN_LOAD_STEPS and bool((levels[1:] >= 1.5 * levels[:-1]).all())


def _is_stepped(loads: Array) -> bool:
    """Whether most readings repeat the one before."""
    return bool(np.count_nonzero(np.diff(loads)) < len(loads) / 2)
