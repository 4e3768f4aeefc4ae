from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from shearpilot.cli.curve_options import with_curve_options
from shearpilot.cli.options import (
    FailureLimit,
    Method,
    PlotFile,
    PriorFile,
    Target,
    check_range,
    failure_limit_mm,
)
from shearpilot.cli.output import JsonFlag, note, print_json, print_lines, print_table, warn
from shearpilot.core.errors import InputError
from shearpilot.importers.options import ReadOptions
from shearpilot.messages import Message
from shearpilot.messages.units import FRACTION, MISSING, RATIO, SI

if TYPE_CHECKING:
    from shearpilot.importers.archive import Entry
    from shearpilot.predict.evaluation.closed_loop import Stop, Trial
    from shearpilot.predict.evaluation.complete import CompleteTest
    from shearpilot.predict.evaluation.study import Findings
    from shearpilot.results.validation.model import Validation
    from shearpilot.results.validation.workers import Progress

MIN_PROGRESS_STEP, PROGRESS_LINES = 10, 20
TESTS_WORTH_A_PROCESS = 8
INTERRUPTED = 130  # the exit status

_SCORES = {
    "good": "Good",
    "before_peak": "Before\nthe peak",
    "median_mobilization": "Median\nstop",
    "median_error": "Median\nerror",
    "interval_coverage": "Interval\nholds",
    "median_interval_width": "Median\nwidth",
    "called_reliable": "Called\nreliable",
}
_HYPERBOLA = {"a": "a", "b": "b", "failure_ratio": "Rf", "e50": "E50", "r_squared": "R²"}


@with_curve_options
def command(
    index: Annotated[
        Path,
        typer.Argument(
            metavar="INDEX",
            help="A table with a row for each complete test, and the columns file, series (one soil), "
            "normal_stress_kpa and, if you like, soil, box_mm and behaviour (ordinary or brittle).",
        ),
    ],
    failure_limit: FailureLimit = None,
    target: Target = 0.6,
    method: Method = "robust",
    prior: PriorFile = None,
    prior_to_save: Annotated[
        Path | None,
        typer.Option("--save-prior", metavar="FILE", help="Fit a prior to these tests, for a plan to name."),
    ] = None,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE.pdf", help="Write the validation report, to be signed.")
    ] = None,
    plot: PlotFile = None,
    as_json: JsonFlag = False,
    *,
    options: ReadOptions,
) -> None:
    """Validate the method on your own tests that were sheared to failure.

    \b
    Example:
      shearpilot evaluate archive/index.csv --report validation.pdf --save-prior our-soils.toml
    """
    from shearpilot.importers.archive import read_archive
    from shearpilot.importers.plans import load_prior, save_prior
    from shearpilot.predict.evaluation.calibration import require_enough_for_a_prior
    from shearpilot.predict.evaluation.closed_loop import Trial
    from shearpilot.predict.evaluation.complete import hint_mm
    from shearpilot.predict.evaluation.study import study_test
    from shearpilot.predict.methods import check_method
    from shearpilot.results.validation.study import validate_method
    from shearpilot.results.validation.workers import Workers, usable_cores

    check_range("--target", target, 0.1, 1)
    _check_outputs(prior_to_save, report)
    trial = Trial(check_method(method), target, load_prior(prior) if prior else None)
    entries, bad_rows = read_archive(index, options)
    tests, left_out, warnings = _complete_tests(entries, bad_rows, failure_limit)
    if prior_to_save and not report:
        require_enough_for_a_prior(tests)
    try:
        with Workers(min(usable_cores(), len(tests) // TESTS_WORTH_A_PROCESS), _show_progress) as workers:
            findings = workers.run(
                "stages", [partial(study_test, t, hint_mm(t, tests), trial) for t in tests]
            )
            validation = validate_method(
                tests, trial, workers, fits_prior=bool(prior_to_save), left_out=left_out, warnings=warnings
            )
    except KeyboardInterrupt:
        note(Message("evaluation_stopped"))
        raise typer.Exit(INTERRUPTED) from None
    warn([*validation.left_out[len(left_out) :], *validation.warnings[len(warnings) :]])
    if as_json:
        print_json(_document(findings, trial) | {"validation": validation.model_dump(mode="json")})
    else:
        _print_evaluation(findings, trial)
        _print_validation(validation)
    if prior_to_save and validation.prior_is_fitted:
        save_prior(validation.prior, prior_to_save)
        note(Message("evaluation_prior_saved", path=prior_to_save))
    if report:
        _save_report(validation, index, report)
    if plot:
        from shearpilot.report.prediction_plots import evaluation_figure
        from shearpilot.report.saving import save_plot

        save_plot(evaluation_figure(findings, trial), plot, [index, *(entry.path for entry in entries)])


def _check_outputs(prior_to_save: Path | None, report: Path | None) -> None:
    """Before the long work."""
    if prior_to_save and prior_to_save.exists():
        raise InputError(Message("cli_prior_exists", path=prior_to_save))
    if report:
        from shearpilot.report.write import refuse_to_replace_another_pdf

        if report.suffix.lower() != ".pdf":
            raise InputError(Message("evaluation_report_not_pdf", path=report))
        refuse_to_replace_another_pdf(report)


def _complete_tests(
    entries: Sequence["Entry"], bad_rows: Sequence[Message], given_mm: float | None
) -> tuple[list["CompleteTest"], list[Message], list[Message]]:
    """Those that can be used, why the others cannot, and the warnings. Both are also printed."""
    from shearpilot.predict.evaluation.complete import complete_test
    from shearpilot.results.validation.replay import failure_limit_of, require_failed

    # A test that states no box is taken to be like the others, if those are all alike.
    sizes_mm = {round(entry.box_mm, 1) for entry in entries if entry.box_mm}
    common_mm = sizes_mm.pop() if len(sizes_mm) == 1 else None
    if given_mm is not None or not (common_mm or all(entry.box_mm for entry in entries)):
        failure_limit_mm(given_mm, (), ())  # checks the option, or says which box is assumed
    tests, problems, warnings = [], list(bad_rows), []
    for entry in entries:
        curve = entry.curve
        try:
            limit_mm = given_mm or failure_limit_of(curve, entry.box_mm or common_mm)
            test = complete_test(curve, entry.series, entry.brittle, limit_mm, entry.soil, entry.box_mm)
            require_failed(curve, limit_mm)
        except InputError as error:
            problems.append(error.message)
            continue
        tests.append(test)
        warnings += [Message("text_at", place=curve.name, message=w) for w in entry.warnings + test.warnings]
    if not tests:
        warn(problems[1:])
        raise InputError(problems[0])
    warn([*(Message("evaluation_left_out", problem=problem) for problem in problems), *warnings])
    return tests, problems, warnings


def _show_progress(progress: "Progress") -> None:
    every = 1 if progress.step == "prior" else max(MIN_PROGRESS_STEP, progress.total // PROGRESS_LINES)
    if progress.done % every == 0 or progress.done == progress.total:
        note(progress.message)


def _save_report(validation: "Validation", index: Path, path: Path) -> None:
    from shearpilot.report.pdf_file import pdf_bytes
    from shearpilot.report.saving import replace_file
    from shearpilot.report.validation import validation_report

    replace_file(path, pdf_bytes(validation_report(validation, f"Archive {index}", SI)))
    note(Message("evaluation_report_saved", path=path))


def _document(findings: Sequence["Findings"], trial: "Trial") -> dict[str, object]:
    from shearpilot.predict.evaluation.study import closed_loop_scores, fractions_over

    limits_mm = {each.test.failure_limit_mm for each in findings}
    return {
        "method": trial.method,
        "target_mobilization": trial.target_mobilization,
        "failure_limit_mm": limits_mm.pop() if len(limits_mm) == 1 else None,
        "closed_loop": closed_loop_scores(findings),
        "cuts": [
            {"cut_percent": cut}
            | {f"share_over_{percent}_percent": fraction for percent, fraction in fractions.items()}
            for cut, fractions in fractions_over(findings).items()
        ],
        "curves": [_curve_document(each) for each in findings],
    }


def _curve_document(findings: "Findings") -> dict[str, object]:
    test = findings.test
    return {
        "file": test.curve.name,
        "series": test.series,
        "normal_stress_kpa": test.normal_stress_kpa,
        "failure_limit_mm": test.failure_limit_mm,
        "brittle": test.brittle,
        "peak_shear_stress_kpa": test.peak_kpa,
        "peak_displacement_mm": test.peak_mm,
        **{name: getattr(findings.hyperbola, name, None) for name in _HYPERBOLA},
        "cold": _stop_document(findings.cold),
        "hinted": findings.hinted and _stop_document(findings.hinted),
    }


def _stop_document(stop: "Stop") -> dict[str, object]:
    return {
        "stop_displacement_mm": stop.displacement_mm,
        "mobilization": stop.mobilization,
        "predicted_peak_shear_stress_kpa": stop.estimate and stop.estimate.peak_shear_stress_kpa,
        "error": stop.error,
        "good": stop.good,
        "reliable": stop.is_called_reliable,
        "flags": stop.estimate.flags if stop.estimate else (),
    }


def _print_evaluation(findings: Sequence["Findings"], trial: "Trial") -> None:
    from shearpilot.predict.evaluation.study import ERRORS_PERCENT, closed_loop_scores, fractions_over

    print_table(
        ["File", "Peak\nkPa", "at\nmm", *_HYPERBOLA.values()],
        (
            [each.test.curve.name, SI.stress.number(each.test.peak_kpa), SI.length.number(each.test.peak_mm)]
            + [RATIO.number(getattr(each.hyperbola, name, None)) for name in _HYPERBOLA]
            for each in findings
        ),
        "Each measured peak, and the normalized hyperbola up to it",
    )
    print_table(
        ["Cut at", *(f"Error over {percent} %" for percent in ERRORS_PERCENT)],
        (
            [f"{cut} %", *map(FRACTION.text, fractions.values())]
            for cut, fractions in fractions_over(findings).items()
        ),
        "Fraction of tests, cut at a fraction of their true peak displacement",
    )
    unknown = ("interval_coverage", "median_interval_width") if trial.method == "published" else ()
    print_table(
        ["Tests", "Count", *_SCORES.values()],
        (
            [
                group.replace("_", ", "),
                str(scores["curves"]),
                *(MISSING if name in unknown else FRACTION.text(scores[name]) for name in _SCORES),
            ]
            for group, scores in closed_loop_scores(findings).items()
        ),
        f"Closed loop: the {trial.method} method chose each stop itself",
    )
    print_lines(Message("cli_evaluation_terms", stop_fraction=trial.latest_good_stop))


def _print_validation(validation: "Validation") -> None:
    from shearpilot.results.validation.tables import error_rows, rate_rows

    if validation.tests:
        header, *rows = error_rows(validation, SI)
        print_table(header, rows, "Whole tests: each series as one multistage test, against its whole curves")
        header, *rows = rate_rows(validation)
        print_table(header, rows)
    print_lines(*validation.conclusions)
