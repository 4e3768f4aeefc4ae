"""The stages of one of our own runs."""

import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

import numpy as np

from shearpilot.core.errors import InputError
from shearpilot.importers.notes import Notes
from shearpilot.importers.options import MIN_POINTS, ReadOptions
from shearpilot.importers.stages.curves import Found
from shearpilot.importers.tables.box import FileBox
from shearpilot.importers.tables.rows import Source
from shearpilot.messages import Message
from shearpilot.record.folder import RECORD
from shearpilot.soil.curve import Curve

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
        raise InputError(Message("import_no_run", file=path, record=RECORD))
    with RunReader(path) as run:
        curves = run.curves_by_stage()
        outcomes = [outcome for outcome in run.outcomes() if isinstance(outcome, StageOutcome)]
        size_mm = run.plan.box.size_mm
        box = FileBox("square" if run.plan.box.shape == "square" else "circular", size_mm, size_mm)
    notes.add(Message("import_run_found"))
    notes.add(Message("import_run_thinned"))
    return usable_stages(
        path, curves, {each.stage: (each.basis, each.verdict) for each in outcomes}, notes
    ), box


def usable_stages(
    path: Path, curves: Mapping[int, Curve], judged: Mapping[int, tuple[str, str | None]], notes: Notes
) -> list[Found]:
    """`judged` has the basis and the verdict of each finished stage."""
    found = []
    for stage, curve in curves.items():
        basis, verdict = judged.get(stage, (None, None))
        if len(curve) < MIN_POINTS:
            notes.warn(Message("import_short_stage", stage=stage))
        elif verdict == "invalid":
            notes.warn(Message("import_invalid_stage", stage=stage))
        else:
            if verdict == "doubtful":
                notes.warn(Message("import_doubtful_stage", stage=stage))
            lines = np.full(len(curve), stage)
            found.append(Found(curve, Source(path, counts="stage"), lines, basis != "measured"))
    return found
