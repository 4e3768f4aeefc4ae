"""Curve files from another machine, gathered as one test."""

from collections.abc import Sequence
from pathlib import Path

from shearpilot.importers.options import ReadOptions
from shearpilot.importers.reader import read_all
from shearpilot.record.rows import storable
from shearpilot.results.imported import results_from_curves
from shearpilot.results.particulars import BoxSize
from shearpilot.results.report_data import ReportData


def import_test(
    paths: Sequence[Path],
    options: ReadOptions,
    stopped_early: Sequence[int],
    failure_limit_mm: float | None,
    particulars_file: Path | None,
) -> ReportData:
    curves, files = read_all(paths, options, need_normal_stress=True)
    notes = [
        f"{path.name}: {warning}"
        for path, file in zip(paths, files, strict=True)
        for warning in file.warnings
    ]
    first = files[0].box
    box = None
    if first and all(file.box == first for file in files):
        box = BoxSize(first.shape == "circular", first.length_mm, first.width_mm, first.area_mm2)
    results = results_from_curves(
        curves,
        name=", ".join(storable(path.name) for path in paths[:4]) + (" and others" if len(paths) > 4 else ""),
        stopped_early=stopped_early,
        failure_limit_mm=failure_limit_mm,
    )
    return ReportData.of_curves(curves, results, box, notes, particulars_file, stopped_early)
