"""The stages of one of our own runs."""

import os
from contextlib import suppress
from pathlib import Path

import numpy as np

from shearpilot.core.errors import InputError
from shearpilot.importers.notes import Notes
from shearpilot.importers.options import MIN_POINTS, ReadOptions
from shearpilot.importers.stages.curves import Found
from shearpilot.importers.tables.box import FileBox
from shearpilot.importers.tables.rows import Source
from shearpilot.record.folder import RECORD

_SQLITE = b"SQLite format 3\0"


def is_own_run(path: Path) -> bool:
    with suppress(OSError, ValueError):
        if os.path.isdir(path):  # noqa: PTH112 (pathlib raises where a folder may not be entered)
            return True
        if path.is_file():
            with path.open("rb") as file:
                return file.read(len(_SQLITE)) == _SQLITE
    return False


def read_own_run(path: Path, options: ReadOptions, notes: Notes) -> tuple[list[Found], FileBox | None]:
    # Imported here, since the plan's models take longer to load than most files take to read.
    from shearpilot.plan.outcomes import StageOutcome
    from shearpilot.record.reader import RunReader

    if path.is_dir() and not (path / RECORD).exists():
        raise InputError(f"{path}: a folder that holds no run. Name a curve file, or a folder with {RECORD}.")
    with RunReader(path) as run:
        curves = run.curves_by_stage()
        outcomes = [outcome for outcome in run.outcomes() if isinstance(outcome, StageOutcome)]
        peaked = {outcome.stage for outcome in outcomes if outcome.basis == "measured"}
        verdicts = {outcome.stage: outcome.verdict for outcome in outcomes}
        size_mm = run.plan.box.size_mm
        box = FileBox("square" if run.plan.box.shape == "square" else "circular", size_mm, size_mm)
    notes.add("A shearpilot run: the shearing of each stage, with the plan's corrections and normal stress.")
    notes.add("A long stage is thinned, keeping its largest reading.")
    found = []
    for stage, curve in curves.items():
        if len(curve) < MIN_POINTS:
            notes.warn(f"Left out stage {stage}: it has too few readings.")
        elif verdicts.get(stage) == "invalid":
            notes.warn(f"Left out stage {stage}: it is invalid. `shearpilot report` says why.")
        else:
            if verdicts.get(stage) == "doubtful":
                notes.warn(f"Stage {stage} is doubtful. `shearpilot report` says why.")
            found.append(
                Found(curve, Source(path, counts="stage"), np.full(len(curve), stage), stage not in peaked)
            )
    if not found:
        raise InputError(f"{path}: no stage of this run has been sheared. Name another run.")
    return found, box
