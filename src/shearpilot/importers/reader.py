"""The one way in for every command that takes a curve."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

from shearpilot.core.errors import InputError
from shearpilot.importers.ags.groups import is_ags
from shearpilot.importers.ds7 import is_ds7, read_ds7
from shearpilot.importers.notes import Notes
from shearpilot.importers.options import MAX_CURVES, NO_OPTIONS, ReadOptions
from shearpilot.importers.own_runs import is_own_run, read_own_run
from shearpilot.importers.stages.plausibility import check
from shearpilot.importers.table_file import read_table_file
from shearpilot.importers.tables.box import FileBox
from shearpilot.importers.tables.text import read_bytes
from shearpilot.importers.tables.values import check_given_units
from shearpilot.soil.curve import Curve

if TYPE_CHECKING:
    from shearpilot.importers.exported_run import ExportedRun

log = logging.getLogger(__name__)

Warn = Callable[[str], None]


@dataclass(frozen=True)
class ImportedFile:
    curves: list[Curve]
    notes: list[str]  # how the file was read, and each assumption
    box: FileBox | None = None
    warnings: list[str] = field(default_factory=list)  # those of the notes that may change a result
    stopped_early: list[Curve] = field(default_factory=list)  # curves whose largest reading is no peak
    run: "ExportedRun | None" = None  # if the file is a run's own export


def read_file(path: Path, options: ReadOptions = NO_OPTIONS) -> ImportedFile:
    path, notes, run = Path(path), Notes(), None
    check_given_units(options)
    if is_own_run(path):
        found, box = read_own_run(path, options, notes)
    elif is_ags(path):
        raise InputError(f"{path}: an AGS file holds peaks, and no curves. Give it to `shearpilot envelope`.")
    elif is_ds7(content := read_bytes(path)):
        found, box = read_ds7(content, path, options, notes)
    else:
        found, box, run = read_table_file(content, path, options, notes)
    if len(found) > MAX_CURVES:
        raise InputError(
            f"{path}: more than the limit of {MAX_CURVES} curves. Split the file, or give --sheet."
        )
    if (options.curve or 0) > len(found):
        raise InputError(f"{path}: has no curve {options.curve}. Give --curve up to {len(found)}.")
    chosen = [(n, each) for n, each in enumerate(found, 1) if options.curve in (None, n)]
    name = path.name or path.resolve().name
    curves = [
        replace(each.curve, name=name if len(found) == 1 else f"{name}, curve {n}") for n, each in chosen
    ]
    if options.normal_stresses_kpa:
        notes.add("Normal stress: as --normal-stress gives it.")
        curves = _with_stresses(curves, options.normal_stresses_kpa)
    stopped_early = []
    for (number, each), curve in zip(chosen, curves, strict=True):
        check(replace(each, curve=curve), notes)
        notes.add(f"Curve {number}: {each.place}.")
        if each.stopped_early:
            notes.warn(f"Curve {number} was stopped before its peak, so its largest reading is not a peak.")
            stopped_early.append(curve)
    return ImportedFile(curves, notes.lines, box, notes.warnings, stopped_early, run)


def _log_warning(warning: str) -> None:
    log.warning("Warning: %s", warning)


def read_curves(path: Path, options: ReadOptions = NO_OPTIONS, warn: Warn = _log_warning) -> list[Curve]:
    return _read_and_warn(path, options, warn).curves


def _read_and_warn(path: Path, options: ReadOptions, warn: Warn) -> ImportedFile:
    imported = read_file(path, options)
    for warning in imported.warnings:
        warn(f"{path}: {warning}")
    return imported


def read_curve(path: Path, options: ReadOptions = NO_OPTIONS) -> Curve:
    curves = read_curves(path, replace(options, normal_stresses_kpa=None))
    if len(curves) > 1:
        raise InputError(
            f"{path}: holds {len(curves)} curves. Pick one with --curve, from 1 to {len(curves)}."
        )
    return _with_stresses(curves, options.normal_stresses_kpa)[0]


def read_all(
    paths: Sequence[Path], options: ReadOptions, *, need_normal_stress: bool, warn: Warn = _log_warning
) -> tuple[list[Curve], list[ImportedFile]]:
    """The curves of all the files, with the given stresses, and each file as it was read."""
    files = [_read_and_warn(path, replace(options, normal_stresses_kpa=None), warn) for path in paths]
    curves = _with_stresses([curve for file in files for curve in file.curves], options.normal_stresses_kpa)
    missing = [curve.name for curve in curves if curve.normal_stress_kpa is None]
    if need_normal_stress and missing:
        example = ",".join(str(50 * (number + 1)) for number in range(min(len(curves), 8)))
        raise InputError(
            f"{missing[0]}: the normal stress is missing. Give one for each curve in kPa, "
            f"such as --normal-stress {example}."
        )
    return curves, files


def _with_stresses(curves: list[Curve], stresses_kpa: Sequence[float] | None) -> list[Curve]:
    if not stresses_kpa:
        return curves
    if len(stresses_kpa) != len(curves):
        names = "; ".join(curve.name for curve in curves[:6])
        raise InputError(
            f"--normal-stress needs one normal stress for each curve: {len(curves)} ({names}), "
            f"not {len(stresses_kpa)}. Put commas between them and a point in decimals."
        )
    return [replace(c, normal_stress_kpa=s) for c, s in zip(curves, stresses_kpa, strict=True)]
