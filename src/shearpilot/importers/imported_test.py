"""Curve files from another machine, gathered as one test."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from shearpilot.core.errors import InputError
from shearpilot.importers.notes import about_file
from shearpilot.importers.options import ReadOptions
from shearpilot.importers.own_export import read_exported_run
from shearpilot.importers.reader import ImportedFile, read_all
from shearpilot.importers.tables.box import FileBox
from shearpilot.messages import Message
from shearpilot.record.rows import storable
from shearpilot.results.combined import combined, completed_together
from shearpilot.results.details import BoxSize
from shearpilot.results.imported import imported_stages, imported_test, prediction_notes
from shearpilot.results.report_data import ReportData
from shearpilot.results.staging import NOTHING_STATED, Stated, staging_of, still_rising, without_a_clear_peak
from shearpilot.results.verdicts import judged


def import_test(
    paths: Sequence[Path],
    options: ReadOptions,
    stated: Stated = NOTHING_STATED,
    details_file: Path | None = None,
) -> ReportData:
    if runs := [run for path in paths if (run := read_exported_run(path, options))]:
        if len(runs) < len(paths):
            raise InputError(Message("import_export_with_files", file=runs[0].file_name))
        if stated != NOTHING_STATED or options.normal_stresses_kpa:
            raise InputError(Message("import_export_with_options", file=runs[0].file_name))
        runs = completed_together(runs, details_file) if details_file else runs
        return combined(runs) if len(runs) > 1 else runs[0]
    data = import_curves(paths, options, stated)
    if details_file:
        data = data.with_details(data.details.completed_from(details_file))
    # Curves from a file can be doubted, but never pass the checks.
    results = judged(data.results)
    return data if results.verdict == "sound" else replace(data, results=results)


def import_curves(
    paths: Sequence[Path], options: ReadOptions, stated: Stated, *, needs_specimens: bool = True
) -> ReportData:
    """An envelope alone says nothing of the specimens, so nobody need be asked about them."""
    curves, files = read_all(paths, options, need_normal_stress=True, warn=lambda _: None)
    box = size_of(files[0].box) if all(file.box == files[0].box for file in files) else None
    stated = replace(stated, box_mm=box.length_mm if box else None)
    flags = (curve in file.stopped_early for file in files for curve in file.curves)
    if known := [number for number, is_early in enumerate(flags, 1) if is_early]:
        stated = replace(stated, stopped_early={*known, *(stated.stopped_early or ())})
    staging = staging_of(curves, stated, needs_specimens=needs_specimens)
    notes = [
        about_file(storable(path.name), warning)
        for path, file in zip(paths, files, strict=True)
        for warning in reading_warnings(file)
    ]
    if stated.stopped_early is None and staging.stopped_early:
        notes.append(Message("result_found_stopped_early", curves=staging.stopped_early))
    notes += prediction_notes(curves, staging, stated)
    name = ", ".join(storable(path.name) for path in paths[:4]) + (" and others" if len(paths) > 4 else "")
    return imported_test(
        curves, imported_stages(curves, staging, stated), staging, name=name, box=box, notes=notes
    )


def with_rising_marked(file: ImportedFile) -> ImportedFile:
    """For whoever takes a curve's largest reading as its peak."""
    if file.source and file.source.counts == "stage":  # A run says itself how each ended.
        return file
    stated = Stated(box_mm=file.box.length_mm if file.box else None)
    rising = [n for n in still_rising(file.curves, stated) if file.curves[n - 1] not in file.stopped_early]
    warnings = [Message("import_still_rising", number=number) for number in rising]
    warnings += [Message("import_no_clear_peak", number=n) for n in without_a_clear_peak(file.curves, stated)]
    return replace(
        file,
        notes=[*file.notes, *warnings],
        warnings=[*file.warnings, *warnings],
        stopped_early=[*file.stopped_early, *(file.curves[number - 1] for number in rising)],
    )


def reading_warnings(file: ImportedFile) -> list[Message]:
    """Without the doubts about a curve, which its stage's verdict gives."""
    return [warning for warning in file.warnings if warning.code != "curves_doubt"]


def size_of(box: FileBox | None) -> BoxSize | None:
    return BoxSize(box.shape == "circular", box.length_mm, box.width_mm, box.area_mm2) if box else None
