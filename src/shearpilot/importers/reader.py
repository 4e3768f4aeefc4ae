"""The one way in for every command that takes a curve."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

from shearpilot.core.errors import InputError
from shearpilot.importers.ags.groups import is_ags
from shearpilot.importers.ds7 import is_ds7, read_ds7
from shearpilot.importers.growing import LogSheet
from shearpilot.importers.notes import Notes, about_file
from shearpilot.importers.options import MAX_CURVES, NO_OPTIONS, ReadOptions
from shearpilot.importers.own_runs import is_own_run, read_own_run
from shearpilot.importers.stages.curves import check
from shearpilot.importers.table_file import read_table_file
from shearpilot.importers.tables.box import FileBox
from shearpilot.importers.tables.rows import Source
from shearpilot.importers.tables.text import read_bytes
from shearpilot.importers.tables.values import check_given_units
from shearpilot.messages import Message
from shearpilot.soil.curve import Curve
from shearpilot.soil.curve_checks import curve_doubts

if TYPE_CHECKING:
    from shearpilot.results.report_data import ReportData

log = logging.getLogger(__name__)

Warn = Callable[[Message], None]


@dataclass(frozen=True)
class ImportedFile:
    curves: list[Curve]
    notes: list[Message]  # how the file was read, and each assumption
    box: FileBox | None = None
    warnings: list[Message] = field(default_factory=list)  # those of the notes that may change a result
    stopped_early: list[Curve] = field(default_factory=list)  # curves whose largest reading is no peak
    run: "ReportData | None" = None  # the result that a run's own export carries
    source: Source | None = None  # of its first curve
    uses_box: bool = False  # to turn its forces into stresses, or its strains into displacements


def read_file(path: Path, options: ReadOptions = NO_OPTIONS, *, count: int = 0) -> ImportedFile:
    """`count` is of the curves that the user says it has, if the options do not tell that."""
    path, notes, run = Path(path), Notes(), None
    check_given_units(options)
    if is_own_run(path):
        found, box = read_own_run(path, options, notes)
    elif is_ags(path):
        raise InputError(Message("import_ags_has_no_curves", file=path))
    elif is_ds7(content := read_bytes(path)):
        found, box = read_ds7(content, path, options, notes)
    else:
        found, box, run = read_table_file(content, path, options, notes)
        count = count or len(options.normal_stresses_kpa or ())
        if 0 < len(found) < count:  # Only the unloading may tell its stages apart, as in a followed log.
            stages, *_ = read_table_file(content, path, options, notes_as_log := Notes(), LogSheet)
            if len(stages) == count:
                found, notes = stages, notes_as_log
    if not found:
        raise InputError(Message("import_run_not_sheared", file=path))
    if len(found) > MAX_CURVES:
        raise InputError(Message("curves_too_many", file=path, maximum=MAX_CURVES, options=["sheet"]))
    if (options.curve or 0) > len(found):
        raise InputError(Message("curves_no_such_curve", file=path, number=options.curve, count=len(found)))
    chosen = [(n, each) for n, each in enumerate(found, 1) if options.curve in (None, n)]
    name = path.name or path.resolve().name
    curves = [
        replace(each.curve, name=name if len(found) == 1 else f"{name}, curve {n}") for n, each in chosen
    ]
    if options.normal_stresses_kpa:
        notes.add(Message("curves_stress_given"))
        curves = _with_stresses(curves, options.normal_stresses_kpa)
    stopped_early = []
    for (number, each), curve in zip(chosen, curves, strict=True):
        check(replace(each, curve=curve), notes)
        # A curve that follows an unfinished one may be a later stage of its specimen.
        is_fresh = number == 1 or not found[number - 2].curve.ends_at_its_largest
        for doubt in curve_doubts(curve, is_fresh=is_fresh):
            notes.warn(Message("curves_doubt", number=number, place=each.place, doubt=doubt))
        notes.add(Message("curves_place", number=number, place=each.place))
        if each.stopped_early:
            notes.warn(Message("curves_stopped_early", number=number))
            stopped_early.append(curve)
    return ImportedFile(
        curves, notes.lines, box, notes.warnings, stopped_early, run, found[0].source, notes.uses_box
    )


def log_warning(warning: Message) -> None:
    log.warning("Warning: %s", warning)


def read_curves(path: Path, options: ReadOptions = NO_OPTIONS, warn: Warn = log_warning) -> list[Curve]:
    return _read_and_warn(path, options, warn).curves


def _read_and_warn(path: Path, options: ReadOptions, warn: Warn, count: int = 0) -> ImportedFile:
    imported = read_file(path, options, count=count)
    for warning in imported.warnings:
        warn(about_file(path, warning))
    return imported


def read_curve(path: Path, options: ReadOptions = NO_OPTIONS) -> Curve:
    curves = read_curves(path, replace(options, normal_stresses_kpa=None))
    if len(curves) > 1:
        raise InputError(Message("curves_several", file=path, count=len(curves)))
    return _with_stresses(curves, options.normal_stresses_kpa)[0]


def read_all(
    paths: Sequence[Path], options: ReadOptions, *, need_normal_stress: bool, warn: Warn = log_warning
) -> tuple[list[Curve], list[ImportedFile]]:
    """The curves of all the files, with the given stresses, and each file as it was read."""
    count = len(options.normal_stresses_kpa or ()) if len(paths) == 1 else 0
    files = [_read_and_warn(path, replace(options, normal_stresses_kpa=None), warn, count) for path in paths]
    curves = _with_stresses([curve for file in files for curve in file.curves], options.normal_stresses_kpa)
    missing = [curve.name for curve in curves if curve.normal_stress_kpa is None]
    if need_normal_stress and missing:
        example = [50 * (number + 1) for number in range(min(len(curves), 8))]
        guessed = (file.source for file in files if file.source and file.source.guessed_encoding)
        hint = next(guessed, Source(paths[0])).encoding_hint
        raise InputError(
            Message(
                "curves_stress_missing",
                file=missing[0],
                example=example,
                hint=hint,
                options=["normal_stress"],
            )
        )
    return curves, files


def _with_stresses(curves: list[Curve], stresses_kpa: Sequence[float] | None) -> list[Curve]:
    if not stresses_kpa:
        return curves
    if len(stresses_kpa) != len(curves):
        names = [curve.name for curve in curves[:6]]
        raise InputError(
            Message(
                "curves_stress_count",
                curves=len(curves),
                names=names,
                given=len(stresses_kpa),
                options=["normal_stress"],
            )
        )
    return [replace(c, normal_stress_kpa=s) for c, s in zip(curves, stresses_kpa, strict=True)]
