"""What `evaluate` prints."""

from collections.abc import Sequence

from shearpilot.cli.output import print_table
from shearpilot.predict.evaluation.closed_loop import Stop, Trial
from shearpilot.predict.evaluation.study import ERRORS_PERCENT, Findings, closed_loop_scores, fractions_over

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


def evaluation_document(findings: Sequence[Findings], trial: Trial) -> dict[str, object]:
    return {
        "method": trial.method,
        "target_mobilization": trial.target_mobilization,
        "failure_limit_mm": findings[0].test.failure_limit_mm,
        "closed_loop": closed_loop_scores(findings),
        "cuts": [
            {"cut_percent": cut}
            | {f"share_over_{percent}_percent": share for percent, share in shares.items()}
            for cut, shares in fractions_over(findings).items()
        ],
        "curves": [_curve_document(each) for each in findings],
    }


def _curve_document(findings: Findings) -> dict[str, object]:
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


def _stop_document(stop: Stop) -> dict[str, object]:
    return {
        "stop_displacement_mm": stop.displacement_mm,
        "mobilization": stop.mobilization,
        "predicted_peak_shear_stress_kpa": stop.estimate and stop.estimate.peak_shear_stress_kpa,
        "error": stop.error,
        "good": stop.good,
        "reliable": stop.is_called_reliable,
        "flags": stop.estimate.flags if stop.estimate else (),
    }


def print_evaluation(findings: Sequence[Findings], trial: Trial) -> None:
    print_table(
        ["File", "Peak\nkPa", "at\nmm", *_HYPERBOLA.values()],
        (
            [each.test.curve.name, f"{each.test.peak_kpa:.1f}", f"{each.test.peak_mm:.2f}"]
            + [f"{getattr(each.hyperbola, name):.3f}" if each.hyperbola else "-" for name in _HYPERBOLA]
            for each in findings
        ),
        "Each measured peak, and the normalized hyperbola up to it",
    )
    print_table(
        ["Cut at", *(f"Error over {percent} %" for percent in ERRORS_PERCENT)],
        ([f"{cut} %", *map(_percent, shares.values())] for cut, shares in fractions_over(findings).items()),
        "Share of tests, cut at a share of their true peak displacement",
    )
    print_table(
        ["Tests", "Count", *_SCORES.values()],
        (
            [group.replace("_", ", "), str(scores["curves"]), *(_percent(scores[name]) for name in _SCORES)]
            for group, scores in closed_loop_scores(findings).items()
        ),
        f"Closed loop: the {trial.method} method chose each stop itself",
    )
    print(
        f"Good: stopped by {_percent(trial.latest_good_stop)} of the true peak displacement, "
        "with the predicted peak within 10 %.\n"
        "Hinted: told the median peak displacement of the other tests in its series. Cold: not told.\n"
        "Peaked: those that soften after their peak. Brittle tests are counted apart."
    )


def _percent(share: float) -> str:
    return f"{100 * share:.0f} %"
