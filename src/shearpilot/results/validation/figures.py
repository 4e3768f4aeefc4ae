"""The statistics of replayed tests, and what may be concluded from them."""

from collections.abc import Iterable, Iterator, Sequence
from statistics import fmean, median, stdev

from scipy.special import betaincinv, stdtrit

from shearpilot.messages import Message
from shearpilot.predict.evaluation.complete import CompleteTest
from shearpilot.results.validation.model import (
    INTERVAL_CLAIM,
    LOWER_BOUND_CLAIM,
    MIN_SERIES,
    Errors,
    Figures,
    Range,
    Rate,
    Scope,
    WholeTest,
)

TAIL = 0.05  # of a two-sided 90 % interval


def figures_of(tests: Sequence[WholeTest]) -> Figures | None:
    if not tests:
        return None
    by_stage = zip(*(test.strength_errors for test in tests if test.strength_errors), strict=True)
    angles = [test.friction_angle_interval_deg for test in tests if test.friction_angle_interval_deg]
    margins = [-test.lower_bound_errors[1] for test in tests if test.lower_bound_errors]
    return Figures(
        strength=tuple(filter(None, map(_errors, by_stage))),
        cohesion_kpa=_errors(test.cohesion_error_kpa for test in tests),
        friction_angle_deg=_errors(test.friction_angle_error_deg for test in tests),
        checks_passed=_rate([test.verdict == "sound" for test in tests]),
        right=_rate([test.is_right for test in tests]),
        passed_a_peak=_rate([test.passed_a_peak for test in tests]),
        cohesion_interval_held=_rate([test.cohesion_held for test in tests]),
        friction_angle_interval_held=_rate([test.friction_angle_held for test in tests]),
        lower_bound_held=_rate([test.lower_bound_held for test in tests]),
        median_friction_angle_width_deg=median(high - low for low, high in angles) if angles else None,
        median_lower_bound_margin=median(margins) if margins else None,
    )


def scope_of(curves: Sequence[CompleteTest], tests: Sequence[WholeTest]) -> Scope:
    boxes_mm = [curve.box_mm for curve in curves if curve.box_mm]
    return Scope(
        soils=tuple(sorted({curve.soil for curve in curves if curve.soil})),
        normal_stress_kpa=_range([curve.normal_stress_kpa for curve in curves]),
        friction_angle_deg=_range([test.reference_friction_angle_deg for test in tests]),
        box_mm=_range(boxes_mm) if boxes_mm else None,
        failure_limit_mm=_range([curve.failure_limit_mm for curve in curves]),
    )


def conclusions(of_all: Figures | None, of_passed: Figures | None) -> Iterator[Message]:
    """Whether the method is fit for use is the laboratory's decision. These say what the tests show."""
    count = of_all.right.total if of_all else 0
    if of_all is None or count < MIN_SERIES:
        yield Message("validation_too_small", count=count, minimum=MIN_SERIES)
        return
    if of_passed is None:
        yield Message("validation_none_passed", total=count)
    else:
        right = of_passed.right
        yield Message("validation_summary", total=count, passed=right.total, right=right.count)
        yield from _shortfall("bound", of_passed.lower_bound_held, LOWER_BOUND_CLAIM)
        for stage, errors in enumerate(of_passed.strength, 1):
            if errors.bias_interval and errors.bias_interval[0] > 0:
                yield Message("validation_overstated", stage=stage, by_percent=100 * errors.bias)
    yield from _shortfall("cohesion", of_all.cohesion_interval_held, INTERVAL_CLAIM)
    yield from _shortfall("angle", of_all.friction_angle_interval_held, INTERVAL_CLAIM)


def _shortfall(what: str, rate: Rate, claim: float) -> Iterator[Message]:
    """Only one that chance does not explain."""
    if rate.interval[1] < claim:
        yield Message(
            "validation_held_too_seldom", what=what, count=rate.count, total=rate.total, claim_fraction=claim
        )


def _errors(values: Iterable[float | None]) -> Errors | None:
    known = [value for value in values if value is not None]
    if not known:
        return None
    bias, scatter, interval = fmean(known), None, None
    if len(known) > 1:
        scatter = stdev(known)
        reach = float(stdtrit(len(known) - 1, 1 - TAIL)) * scatter / len(known) ** 0.5
        interval = (bias - reach, bias + reach)
    return Errors(bias=bias, bias_interval=interval, scatter=scatter, extremes=_range(known))


def _rate(outcomes: Sequence[bool]) -> Rate:
    """With Clopper and Pearson's interval."""
    count, misses = sum(outcomes), len(outcomes) - sum(outcomes)
    low = float(betaincinv(count, misses + 1, TAIL)) if count else 0.0
    high = float(betaincinv(count + 1, misses, 1 - TAIL)) if misses else 1.0
    return Rate(count=count, total=len(outcomes), interval=(low, high))


def _range(values: Sequence[float]) -> Range:
    return min(values), max(values)
