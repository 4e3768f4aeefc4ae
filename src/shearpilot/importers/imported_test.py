"""Curve files from another machine, gathered as one test."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from shearpilot.importers.notes import about_file
from shearpilot.importers.options import ReadOptions
from shearpilot.importers.own_export import is_own_export, takes_it_as_it_stands
from shearpilot.importers.reader import read_all, read_file
from shearpilot.importers.tables.box import FileBox
from shearpilot.messages import Message
from shearpilot.record.rows import storable
from shearpilot.results.details import BoxSize
from shearpilot.results.imported import results_from_curves
from shearpilot.results.report_data import ReportData


def import_test(
    paths: Sequence[Path],
    options: ReadOptions,
    stopped_early: Sequence[int],
    failure_limit_mm: float | None,
    details_file: Path | None,
) -> ReportData:
    is_alone = len(paths) == 1 and not stopped_early
    if is_alone and (data := import_exported_run(paths[0], options, failure_limit_mm, details_file)):
        return data
    curves, files = read_all(paths, options, need_normal_stress=True)
    if not stopped_early and (runs := [file.run for file in files if file.run]):
        flags = [curve in file.stopped_early for file in files for curve in file.curves]
        stopped_early = [number for number, is_early in enumerate(flags, 1) if is_early]
        failure_limit_mm = failure_limit_mm or (max(run.limit_mm for run in runs) if stopped_early else None)
    notes = [
        about_file(path.name, warning)
        for path, file in zip(paths, files, strict=True)
        for warning in file.warnings
    ]
    box = _size_of(files[0].box) if all(file.box == files[0].box for file in files) else None
    results = results_from_curves(
        curves,
        name=", ".join(storable(path.name) for path in paths[:4]) + (" and others" if len(paths) > 4 else ""),
        stopped_early=stopped_early,
        failure_limit_mm=failure_limit_mm,
    )
    return ReportData.of_curves(curves, results, box, notes, details_file, stopped_early)


def import_exported_run(
    path: Path,
    options: ReadOptions,
    failure_limit_mm: float | None = None,
    details_file: Path | None = None,
) -> ReportData | None:
    """None unless the file is a run's own export, and the options change nothing in it."""
    if not takes_it_as_it_stands(options) or not is_own_export(path, options):
        return None
    file = read_file(path, options)
    if file.run is None or not all(curve.normal_stress_kpa for curve in file.curves):
        return None
    run = replace(file.run, given_limit_mm=failure_limit_mm) if failure_limit_mm else file.run
    results = run.results(storable(path.name))
    if not results.stages:
        return None
    notes = [Message("import_export_incomplete")]
    notes += [warning for warning in file.warnings if warning.code != "curves_stopped_early"]
    early = [stage.stage for stage in results.stages if stage.basis == "predicted"]
    curves = file.curves[: len(results.stages)]
    return ReportData.of_curves(curves, results, _size_of(file.box), notes, details_file, early)


def _size_of(box: FileBox | None) -> BoxSize | None:
    return BoxSize(box.shape == "circular", box.length_mm, box.width_mm, box.area_mm2) if box else None
