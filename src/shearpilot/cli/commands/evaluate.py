from collections.abc import Sequence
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
from shearpilot.messages.units import FRACTION, RATIO, SI

if TYPE_CHECKING:
    from shearpilot.predict.evaluation.closed_loop import Stop, Trial
    from shearpilot.predict.evaluation.study import Findings

PROGRESS_EVERY = 10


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
            "normal_stress_kpa and, if you like, behaviour (ordinary or brittle).",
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
    plot: PlotFile = None,
    as_json: JsonFlag = False,
    *,
    options: ReadOptions,
) -> None:
    """Measure the predictor's accuracy on your own tests that were sheared to failure.

    \b
    Example:
      shearpilot evaluate archive/index.csv --plot accuracy.png --save-prior our-soils.toml
    """
    from shearpilot.importers.archive import read_archive
    from shearpilot.importers.plans import load_prior, save_prior
    from shearpilot.predict.evaluation.calibration import fit_prior
    from shearpilot.predict.evaluation.closed_loop import Trial
    from shearpilot.predict.evaluation.complete import complete_test
    from shearpilot.predict.evaluation.study import study_test
    from shearpilot.predict.methods import check_method
    from shearpilot.predict.prior import Prior

    check_range("--target", target, 0.1, 1)
    if prior_to_save and prior_to_save.exists():
        raise InputError(Message("cli_prior_exists", path=prior_to_save))
    trial = Trial(check_method(method), target, load_prior(prior) if prior else None)
    entries = read_archive(index, options)
    limit_mm = failure_limit_mm(
        failure_limit, [entry.box for entry in entries], [entry.curve for entry in entries]
    )
    tests = [complete_test(entry.curve, entry.series, entry.brittle, limit_mm) for entry in entries]
    for entry, test in zip(entries, tests, strict=True):
        warn([*entry.warnings, *test.warnings], entry.curve.name)
    fitted = fit_prior(tests, trial.prior or Prior()) if prior_to_save else None
    findings = []
    for count, test in enumerate(tests, 1):
        findings.append(study_test(test, tests, trial))
        if count % PROGRESS_EVERY == 0:
            note(Message("cli_tests_done", count=count, total=len(tests)))
    if plot:
        from shearpilot.report.prediction_plots import evaluation_figure
        from shearpilot.report.saving import save_plot

        save_plot(evaluation_figure(findings, trial), plot, [index, *(entry.path for entry in entries)])
    if fitted and prior_to_save:
        save_prior(fitted, prior_to_save)
        note(Message("cli_prior_saved", path=prior_to_save))
    if as_json:
        print_json(_document(findings, trial))
    else:
        _print_evaluation(findings, trial)


def _document(findings: Sequence["Findings"], trial: "Trial") -> dict[str, object]:
    from shearpilot.predict.evaluation.study import closed_loop_scores, fractions_over

    return {
        "method": trial.method,
        "target_mobilization": trial.target_mobilization,
        "failure_limit_mm": findings[0].test.failure_limit_mm,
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
    print_table(
        ["Tests", "Count", *_SCORES.values()],
        (
            [
                group.replace("_", ", "),
                str(scores["curves"]),
                *(FRACTION.text(scores[name]) for name in _SCORES),
            ]
            for group, scores in closed_loop_scores(findings).items()
        ),
        f"Closed loop: the {trial.method} method chose each stop itself",
    )
    print_lines(Message("cli_evaluation_terms", stop_fraction=trial.latest_good_stop))
