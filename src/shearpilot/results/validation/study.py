"""A validation from start to end: choose the series, fit the priors, replay, and count."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar

from shearpilot.core.errors import InputError
from shearpilot.core.shipped import VERSION
from shearpilot.messages import Message
from shearpilot.predict.evaluation.calibration import fit_prior
from shearpilot.predict.evaluation.closed_loop import Trial
from shearpilot.predict.evaluation.complete import CompleteTest
from shearpilot.predict.prior import Prior
from shearpilot.results.validation.figures import conclusions, figures_of, scope_of
from shearpilot.results.validation.model import MIN_SERIES, Validation, WholeTest
from shearpilot.results.validation.replay import replay_series, stages_of
from shearpilot.results.validation.workers import Workers

Answer = TypeVar("Answer")
Stages = Sequence[CompleteTest]
FOLDS = 5


def validate_method(
    archive: Sequence[CompleteTest],
    trial: Trial,
    workers: Workers,
    *,
    fits_prior: bool = False,
    left_out: Sequence[Message] = (),
    warnings: Sequence[Message] = (),
) -> Validation:
    """`left_out` and `warnings` are what reading the archive gave."""
    series, unused = _series_of(archive)
    start = trial.prior or Prior()
    fitted = _fitted_priors(archive, series, start, workers) if fits_prior else None
    if isinstance(fitted, Message):
        warnings, fitted = [*warnings, Message("validation_prior_not_fitted", reason=fitted)], None
    prior, priors = fitted or (start, [start] * len(series))
    jobs = [
        partial(_or_why_not, partial(replay_series, stages, replace(trial, prior=own)))
        for stages, own in zip(series, priors, strict=True)
    ]
    answers = workers.run("series", jobs)
    tests = [answer for answer in answers if isinstance(answer, WholeTest)]
    unused += [answer for answer in answers if isinstance(answer, Message)]
    replayed = {test.series for test in tests}
    curves = [curve for stages in series for curve in stages if curve.series in replayed]
    of_all, of_passed = figures_of(tests), figures_of([test for test in tests if test.verdict == "sound"])
    return Validation(
        version=VERSION,
        method=trial.method,
        target_mobilization=trial.target_mobilization,
        prior=prior,
        prior_is_fitted=fitted is not None,
        curve_count=len(archive),
        is_conclusive=len(tests) >= MIN_SERIES,
        conclusions=tuple(conclusions(of_all, of_passed)),
        scope=scope_of(curves, tests) if tests else None,
        of_all=of_all,
        of_checks_passed=of_passed,
        tests=tuple(tests),
        left_out=(*left_out, *unused),
        warnings=tuple(warnings),
    )


def _series_of(archive: Sequence[CompleteTest]) -> tuple[list[Stages], list[Message]]:
    """The stages of each series that can be replayed, and why the others cannot."""
    by_name: dict[str, list[CompleteTest]] = {}
    for test in archive:
        by_name.setdefault(test.series, []).append(test)
    alone = by_name.pop("", [])
    chosen = [_or_why_not(partial(stages_of, tests)) for tests in by_name.values()]
    unused = [Message("validation_no_series", count=len(alone))] if alone else []
    unused += [each for each in chosen if isinstance(each, Message)]
    return [each for each in chosen if not isinstance(each, Message)], unused


def _fitted_priors(
    archive: Sequence[CompleteTest], series: Sequence[Stages], start: Prior, workers: Workers
) -> tuple[Prior, list[Prior]] | Message:
    """The prior of the whole archive, and for each series one that has seen none of its curves."""
    names = [stages[0].series for stages in series]
    folds = [set(names[first::FOLDS]) for first in range(min(FOLDS, len(names)))]
    parts = [archive, *([test for test in archive if test.series not in fold] for fold in folds)]
    jobs = [partial(_or_why_not, partial(fit_prior, part, start)) for part in parts]
    whole, *without = workers.run("prior", jobs)
    if isinstance(whole, Message):
        return whole
    # Where too few tests remain, the fit would have left the prior as it was.
    priors = [prior if isinstance(prior, Prior) else start for prior in without]
    return whole, [priors[place % FOLDS] for place in range(len(series))]


def _or_why_not(job: Callable[[], Answer]) -> Answer | Message:
    try:
        return job()
    except InputError as error:
        return error.message
