"""The points of an envelope, from any mix of curves, tables of peaks, runs and AGS files of one sample."""

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

from shearpilot.core.errors import InputError
from shearpilot.importers.ags.groups import is_ags
from shearpilot.importers.ags.shear_tests import read_shear_tests
from shearpilot.importers.notes import about_file
from shearpilot.importers.options import ReadOptions
from shearpilot.importers.own_export import read_exported_run
from shearpilot.importers.own_runs import is_own_run
from shearpilot.importers.peaks import PeakTable, read_peak_table
from shearpilot.messages import Message
from shearpilot.plan.states import State
from shearpilot.record.folder import record_path
from shearpilot.soil.curve import ending_of
from shearpilot.soil.strength import StrengthPoint

if TYPE_CHECKING:
    from shearpilot.results.report_data import ReportData
    from shearpilot.results.staging import Stated


@dataclass
class Strengths:
    peaks: list[StrengthPoint] = field(default_factory=list)
    residuals: list[StrengthPoint] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)


def read_strengths(
    paths: Sequence[Path],
    options: ReadOptions,
    stated: "Stated | None" = None,
    *,
    ends_are_residual: bool = False,
) -> Strengths:
    """The normal stresses and what is `stated` count the curves alone: tables and runs state their own."""
    _refuse_repeats(paths)
    strengths, curve_paths, has_export = Strengths(), [], False
    for path in paths:
        if is_own_run(path):
            _add_run(strengths, path)
        elif is_ags(path):
            _add_sample(strengths, path)
        elif data := read_exported_run(path, options):
            _add_results(strengths, data, path)
            has_export = True
        elif table := read_peak_table(path, replace(options, normal_stresses_kpa=None)):
            _add_table(strengths, table, path)
        else:
            curve_paths.append(path)
    if curve_paths:
        _add_curves(strengths, curve_paths, options, stated, ends_are_residual)
    elif stated:
        raise InputError(Message("import_stops_for_curves"))
    elif ends_are_residual and has_export:
        strengths.warnings.append(Message("import_residual_unused"))
    elif options.normal_stresses_kpa or ends_are_residual:
        raise InputError(Message("import_option_for_curves", is_residual=not options.normal_stresses_kpa))
    return strengths


def _refuse_repeats(paths: Sequence[Path]) -> None:
    seen = set()
    for path in paths:
        if (real := os.path.realpath(record_path(path) if is_own_run(path) else path)) in seen:
            raise InputError(Message("import_given_twice", file=path))
        seen.add(real)


def _add_curves(
    strengths: Strengths,
    paths: Sequence[Path],
    options: ReadOptions,
    stated: "Stated | None",
    ends_are_residual: bool,
) -> None:
    # Imported here, since the predictor takes longer to load than a table of peaks takes to read.
    from shearpilot.importers.imported_test import import_curves
    from shearpilot.results.staging import NOTHING_STATED
    from shearpilot.results.verdicts import NO_PEAK

    data = import_curves(paths, options, stated or NOTHING_STATED, needs_specimens=False)
    strengths.warnings += data.import_notes
    for stage, curve in zip(data.results.stages, data.imported, strict=True):
        normal_kpa, peak_kpa = stage.normal_stress_kpa, stage.peak_shear_stress_kpa
        for reason in stage.verdict_reasons:
            strengths.warnings.append(Message("import_curve_doubt", file=curve.name, doubt=reason))
        if peak_kpa is not None:
            peak = StrengthPoint(normal_kpa, peak_kpa, curve.name)
            interval_kpa = stage.peak_shear_stress_interval_kpa
            strengths.peaks.append(replace(peak, basis=stage.basis, interval_kpa=interval_kpa))
        if stage.has_finding(NO_PEAK):
            end_mm = stage.largest_at_mm
            strengths.warnings.append(Message("curves_still_rising", file=curve.name, end_mm=end_mm))
        if ends_are_residual and stage.basis == "predicted":
            strengths.warnings.append(Message("curves_no_residual", file=curve.name))
        elif ends_are_residual:
            ending = ending_of(curve)
            strengths.residuals.append(StrengthPoint(normal_kpa, ending.shear_stress_kpa, curve.name))
            if not ending.level:
                strengths.warnings.append(Message("curves_end_not_level", file=curve.name))


def _add_table(strengths: Strengths, table: PeakTable, path: Path) -> None:
    strengths.warnings += [about_file(path, warning) for warning in table.warnings]
    for row, normal_kpa in enumerate(table.normal_stresses_kpa.tolist()):
        place = table.points[row] if table.points else str(path)
        source = f"{path.name}, {place}" if table.points and place else path.name
        peak = StrengthPoint(normal_kpa, float(table.peaks_kpa[row]), source, place)
        strengths.peaks.append(replace(peak, basis="predicted") if row in table.predicted_rows else peak)
        if table.residuals_kpa is not None and not math.isnan(table.residuals_kpa[row]):
            strengths.residuals.append(replace(peak, shear_stress_kpa=float(table.residuals_kpa[row])))


def _add_sample(strengths: Strengths, path: Path) -> None:
    tests = read_shear_tests([path])
    if len(tests.samples) != 1:
        raise InputError(Message("import_several_samples", file=path, count=len(tests.samples)))
    (sample,) = tests.samples
    strengths.peaks += sample.peaks
    strengths.residuals += sample.residuals
    strengths.warnings += tests.warnings + [
        Message("text_at", place=sample.label, message=warning) for warning in sample.warnings
    ]


def _add_run(strengths: Strengths, path: Path) -> None:
    # Imported here, since a run's models take longer to load than most files take to read.
    from shearpilot.results.report_data import open_report_data

    with open_report_data(path) as data:
        _add_results(strengths, data, path)


def _repeats_any(warning: Message, others: Sequence[Message]) -> bool:
    """As it is, or as a parameter."""
    return warning in others or any(value in others for value in warning.params.values())


def _add_results(strengths: Strengths, data: "ReportData", path: Path) -> None:
    results, place = data.results, data.details.sample.location or str(path)
    strengths.peaks += [
        StrengthPoint(
            max(stage.normal_stress_at_peak_kpa, 0.0),
            stage.peak_shear_stress_kpa,
            f"{path}, stage {stage.stage}",
            place,
            stage.basis,
            stage.peak_shear_stress_interval_kpa,
        )
        for stage in results.usable_stages
        if stage.peak_shear_stress_kpa is not None
    ]
    strengths.residuals += [
        StrengthPoint(residual.normal_stress_kpa, residual.shear_stress_kpa, str(path), place)
        for residual in results.residuals
    ]
    # What was wrong with the run's own envelopes need not be wrong with the combined ones.
    superseded = tuple(w for e in (results.envelope, results.residual_envelope) if e for w in e.warnings)
    warnings = [warning for warning in results.warnings if not _repeats_any(warning, superseded)]
    if results.state is not State.COMPLETED:
        warnings.append(Message("import_run_not_completed", state=results.state))
    if results.verdict not in (None, "sound"):
        warnings.append(
            Message("import_run_verdict", verdict=results.verdict, reasons=results.verdict_reasons)
        )
    if results.simulated:
        warnings.append(Message("import_simulated"))
    strengths.warnings += [about_file(path, warning) for warning in (*warnings, *data.import_notes)]
