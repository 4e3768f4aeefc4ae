from pathlib import Path
from typing import Annotated

import typer

from shearpilot.cli.curve_options import with_curve_options
from shearpilot.cli.options import FailureLimit, PlotFile, check_range, numbers_in
from shearpilot.cli.output import JsonFlag, print_json, warn
from shearpilot.cli.subject import OneSpecimenOption, StoppedEarlyOption, stated_by
from shearpilot.core.errors import InputError
from shearpilot.importers.options import MAX_STRESS_KPA, ReadOptions
from shearpilot.messages import Message


@with_curve_options
def command(
    files: Annotated[
        list[Path],
        typer.Argument(metavar="FILE...", help="Curves, tables of peaks, AGS files or run folders."),
    ],
    through_origin: Annotated[bool, typer.Option("--through-origin", help="Fit with c' = 0.")] = False,
    residual: Annotated[
        bool, typer.Option("--residual", help="Take the end of each curve as its residual.")
    ] = False,
    check: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NORMAL,SHEAR",
            help="Check these stresses, in kPa, against the peak envelope. Repeatable.",
        ),
    ] = None,
    sample: Annotated[
        str | None,
        typer.Option(
            metavar="WORDS", help="Of AGS files, only the samples so named, such as BH2 or 'BH2, 5.00'."
        ),
    ] = None,
    stopped_early: StoppedEarlyOption = None,
    one_specimen: OneSpecimenOption = None,
    failure_limit: FailureLimit = None,
    plot: PlotFile = None,
    as_json: JsonFlag = False,
    *,
    options: ReadOptions,
) -> None:
    """Fit c' and φ' to curves, tables of peaks, AGS files or runs.

    A table has the columns normal_stress_kpa and peak_shear_stress_kpa. A run brings its predicted peaks.
    The peak of a curve that was stopped early is predicted. Each sample of an AGS file has its own envelope.

    \b
    Example:
      shearpilot envelope a.csv b.csv c.csv --normal-stress 50,100,200 --plot envelope.png
    """
    from shearpilot.cli.envelope_output import envelope_document, print_envelope
    from shearpilot.importers.ags.groups import is_ags
    from shearpilot.importers.strengths import read_strengths
    from shearpilot.soil.envelope_study import study_envelope

    states_kpa = [_stress_state(text) for text in check or ()]
    stated = stated_by(stopped_early, one_specimen, failure_limit)
    if all(map(is_ags, files)):
        if stated:
            raise InputError(Message("import_stops_for_curves"))
        if residual:
            raise InputError(Message("cli_residual_of_ags"))
        _each_sample(files, options, sample, through_origin, states_kpa, plot, as_json)
        return
    if sample is not None:
        raise InputError(Message("cli_sample_needs_ags"))
    strengths = read_strengths(files, options, stated, ends_are_residual=residual)
    study = study_envelope(
        strengths.peaks, strengths.residuals, through_origin=through_origin, stress_states_kpa=states_kpa
    )
    warnings = strengths.warnings + study.warnings
    if plot:
        from shearpilot.report.analysis_plots import envelope_figure
        from shearpilot.report.saving import save_plot

        save_plot(envelope_figure(study), plot, files)
    if as_json:
        print_json(envelope_document(study) | {"warnings": warnings})
    else:
        print_envelope(study)
    warn(warnings)


def _each_sample(
    files: list[Path],
    options: ReadOptions,
    words: str | None,
    through_origin: bool,
    states_kpa: list[tuple[float, float]],
    plot: Path | None,
    as_json: bool,
) -> None:
    from shearpilot.cli.envelope_output import print_samples, samples_document
    from shearpilot.importers.ags.studies import study_files

    studies, warnings = study_files(files, options, words, through_origin, states_kpa)
    if plot:
        from shearpilot.report.analysis_plots import samples_figure
        from shearpilot.report.saving import save_plot

        save_plot(samples_figure(studies), plot, files)
    if as_json:
        print_json(samples_document(studies) | {"warnings": warnings})
    else:
        print_samples(studies)
    warn(warnings)


def _stress_state(text: str) -> tuple[float, float]:
    normal_kpa, shear_kpa = numbers_in("--check", text, "180,102", count=2)
    check_range("--check: the normal stress", normal_kpa, 0, MAX_STRESS_KPA, "kPa")
    check_range("--check: the shear stress", shear_kpa, 0.001, MAX_STRESS_KPA, "kPa")
    return normal_kpa, shear_kpa
