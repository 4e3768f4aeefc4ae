"""The results of curves that another machine recorded."""

from collections.abc import Collection, Sequence

from shearpilot.core.errors import InputError
from shearpilot.messages import Message
from shearpilot.plan.outcomes import Finding
from shearpilot.predict.estimate import Estimate
from shearpilot.predict.revise import revise_stages
from shearpilot.results.envelopes import peak_envelopes
from shearpilot.results.model import Results, StageResult
from shearpilot.results.stages import StagePoint, stage_result
from shearpilot.results.verdicts import NO_PEAK, with_warnings
from shearpilot.soil.curve import Curve, ending_of

IMPORTED = "imported"  # the stop reason of a curve whose stop was another machine's


def results_from_curves(
    curves: Sequence[Curve],
    *,
    name: str = "",
    stopped_early: Collection[int] = (),
    failure_limit_mm: float | None = None,
) -> Results:
    """A curve's peak is its largest reading up to the failure limit; or predicted, if it `stopped_early`.

    One that had failed by its stop is measured. Curves count from 1, and each needs its normal stress.
    """
    numbered = {n: _within(curve, failure_limit_mm) for n, curve in enumerate(curves, 1)}
    at_the_limit = {n for n, curve in numbered.items() if len(curve) < len(curves[n - 1])}
    estimates = _predict(numbered, sorted(set(stopped_early) - at_the_limit), failure_limit_mm)
    stages = tuple(
        _result(n, curve, float(curves[n - 1].displacement_mm.max()), n in estimates, estimates.get(n))
        for n, curve in numbered.items()
    )
    results = Results(name=name, stages=stages, reading_count=sum(map(len, curves)), **peak_envelopes(stages))
    return with_warnings(results)


def _within(curve: Curve, limit_mm: float | None) -> Curve:
    if limit_mm is None:
        return curve
    kept = curve.displacement_mm <= limit_mm
    if kept.sum() < 2:
        raise InputError(Message("result_no_curve_within_limit", name=curve.name, limit_mm=limit_mm))
    vertical_mm = None if curve.vertical_mm is None else curve.vertical_mm[kept]
    return Curve(
        curve.displacement_mm[kept],
        curve.shear_stress_kpa[kept],
        vertical_mm,
        curve.normal_stress_kpa,
        curve.name,
    )


def _predict(
    curves: dict[int, Curve], early: list[int], limit_mm: float | None
) -> dict[int, Estimate | None]:
    if not early:
        return {}
    if not set(early) <= set(curves):
        raise InputError(Message("result_no_such_curve", count=len(curves)))
    if limit_mm is None:
        raise InputError(Message("result_needs_failure_limit"))
    measured = [curve for number, curve in curves.items() if number not in early]
    estimates = revise_stages([curves[number] for number in early], measured, failure_limit_mm=limit_mm)
    return {
        number: estimate
        for number, estimate in zip(early, estimates, strict=True)
        if not (estimate and estimate.measured)
    }


def _result(
    number: int, curve: Curve, stop_mm: float, is_early: bool, estimate: Estimate | None
) -> StageResult:
    assert curve.normal_stress_kpa is not None
    is_rising = not is_early and ending_of(curve).rising
    return stage_result(
        stage=number,
        normal_stress_kpa=curve.normal_stress_kpa,
        stop_displacement_mm=stop_mm,
        stop_reason=IMPORTED,
        basis="predicted" if is_early else "measured",
        largest=StagePoint.largest_of(curve, curve.normal_stress_kpa),
        revised=estimate,
        findings=[Finding("sound", NO_PEAK, "procedure")] if is_rising else [],
    )
