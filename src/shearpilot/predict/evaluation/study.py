"""All that is measured on an archive: the closed loop, the papers' cuts, and each curve's hyperbola."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from shearpilot.core.errors import NoAnswerError
from shearpilot.predict.buffer import up_to
from shearpilot.predict.evaluation.closed_loop import Stop, Trial, relative_error, run_stage, score_groups
from shearpilot.predict.evaluation.complete import CompleteTest
from shearpilot.predict.methods import fit_curve
from shearpilot.predict.prior import Prior
from shearpilot.predict.setting import FitResult, Setting
from shearpilot.soil.hyperbola import NormalizedHyperbola, fit_normalized_hyperbola
from shearpilot.soil.spikes import despiked

CUTS_PERCENT = tuple(range(50, 91, 5))  # of the true peak displacement
ERRORS_PERCENT = (5, 8, 10, 15)


@dataclass(frozen=True)
class Findings:
    test: CompleteTest
    cold: Stop
    hinted: Stop | None  # None for a test with no other in its series
    errors_at_cuts: dict[int, float]
    hyperbola: NormalizedHyperbola | None


def study_test(test: CompleteTest, hint: float | None, trial: Trial) -> Findings:
    try:
        hyperbola = fit_normalized_hyperbola(despiked(test.curve))
    except NoAnswerError:
        hyperbola = None
    return Findings(
        test,
        run_stage(test, None, trial, every_fit=False),
        None if hint is None else run_stage(test, hint, trial, every_fit=False),
        errors_of_cuts(test, hint, trial),
        hyperbola,
    )


def closed_loop_scores(findings: Sequence[Findings]) -> dict[str, dict[str, float]]:
    hinted = [each.hinted for each in findings if each.hinted]
    return score_groups({"hinted": hinted, "cold": [each.cold for each in findings]})


def errors_at_cuts(findings: Sequence[Findings]) -> dict[int, list[float]]:
    """Brittle tests are left out, unless there are no others."""
    counted = [each for each in findings if not each.test.brittle] or findings
    return {cut: [each.errors_at_cuts[cut] for each in counted] for cut in CUTS_PERCENT}


def fractions_over(findings: Sequence[Findings]) -> dict[int, dict[int, float]]:
    """The papers' table: at each cut, the fraction of tests whose error is over each percentage."""
    return {
        cut: {percent: fmean(abs(error) > percent / 100 for error in errors) for percent in ERRORS_PERCENT}
        for cut, errors in errors_at_cuts(findings).items()
    }


def errors_of_cuts(test: CompleteTest, hint: float | None, trial: Trial) -> dict[int, float]:
    """Each cut is before the peak, so each is fitted. As in a live test, a search starts from the last."""
    setting, fit, errors = Setting(test.failure_limit_mm, hint, trial.prior or Prior()), FitResult(None), {}
    for cut in CUTS_PERCENT:
        curve = up_to(test.curve, cut / 100 * test.peak_mm)
        fit = fit_curve(trial.method, curve, setting, cut, fit.population)
        errors[cut] = relative_error(fit.estimate, test)
    return errors
