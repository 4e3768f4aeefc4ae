"""Brings a checkpoint of formats 1 to 3 up to date, from the rest of its record."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from math import inf
from typing import Any

from shearpilot.plan.outcomes import Sample
from shearpilot.record.rows import MOVE_COMMAND, RecordedCommand

OLD_RATE_KEY = "fastest_mm_per_min"  # all that a stage under way kept of its rates


def with_rate_steps(
    notes: dict[str, Any], samples: Iterable[Sample], commands: Sequence[RecordedCommand]
) -> dict[str, Any]:
    """The stage gains the rates that it ran at, and keeps the last. `samples` are those of its shearing."""
    path = [
        (sample.time_s, sample.displacement_mm) for sample in samples if sample.displacement_mm is not None
    ]
    own = [command for command in commands if path and command.time_s >= path[0][0]]
    moves = [(move.time_s, move.details["rate_mm_per_min"]) for move in own if move.name == MOVE_COMMAND]
    changes_s = [command.time_s for command in own if command.source != "controller"]
    steps: list[tuple[float, float]] = []
    for from_s, to_s in pairwise([-inf, *changes_s, inf]):
        # Only a person changed the rate. A slower move was one that followed a stress or a height.
        rate = max((rate for time_s, rate in moves if from_s < time_s <= to_s), default=0.0)
        if rate and (not steps or rate != steps[-1][1]):
            steps.append((next((mm for time_s, mm in reversed(path) if time_s <= from_s), 0.0), rate))
    if len(steps) < 2 and notes[OLD_RATE_KEY]:  # A motor that is run by hand has no moves.
        steps = [(0.0, notes[OLD_RATE_KEY])]
    if not steps:
        return notes
    return notes | {"rate_steps": steps, "automatic_mm_per_min": steps[-1][1], "rate_may_rise": False}
