"""Packed readings as arrays. The `readings` view gives the same numbers, but takes several times as long."""

from collections.abc import Sequence

import numpy as np

from shearpilot.record.layout import PACKED, PACKINGS, Layout
from shearpilot.record.packing import Constants
from shearpilot.record.source import RecordSource
from shearpilot.soil.curve import Array


def reading_numbers(source: RecordSource, columns: Sequence[str], first_id: int, last_id: int) -> Array:
    """As `RecordSource.numbers` gives them, whether or not the record is packed."""
    layout = source.layout
    if not layout.is_packed:
        return source.numbers("readings", columns, first_id, last_id)
    needed = _with_sources(layout, columns)
    stored = source.numbers(
        PACKED, ("packing", "unpacked", *map(layout.stored_name, needed)), first_id, last_id
    )
    values = dict(zip(needed, stored.T[2:].copy(), strict=True))
    ids, packing_of_row = np.unique(stored[:, 0], return_inverse=True)
    select = f"SELECT id, {', '.join(layout.constants)} FROM {PACKINGS} WHERE id BETWEEN ? AND ?"
    found = {row[0]: row[1:] for row in source.query(select, (ids[0], ids[-1]))}
    with source.explaining_damage(), np.errstate(all="ignore"):  # a number left as it is may overflow
        if not found.keys() >= set(ids):
            raise ValueError(f"rows are missing from {PACKINGS}")
        constants = np.array([found[each] for each in ids], float).T.reshape(
            -1, len(Constants._fields), len(ids)
        )
        unpacked = stored[:, 1].astype(np.int64)
        for bit, (number, sources) in enumerate(layout.sources.items()):
            if number in values:
                x = np.zeros(len(stored))
                for name in reversed(sources):
                    x = np.where(np.isnan(values[name]), x, values[name])
                curve, slope, offset, step, divisor = constants[bit].take(packing_of_row, axis=1)
                value = (curve * x + slope) * x + offset + values[number] * step / divisor
                values[number] = np.where(unpacked >> bit & 1, values[number], value)
    return np.column_stack([values[column] for column in columns])


def _with_sources(layout: Layout, columns: Sequence[str]) -> list[str]:
    needed = dict.fromkeys(columns)
    for number, sources in reversed(layout.sources.items()):
        if number in needed:
            needed |= dict.fromkeys(sources)
    return list(needed)
