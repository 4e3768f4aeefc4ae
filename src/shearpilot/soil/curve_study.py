"""Every model of one curve, with the reason for each that the curve cannot support."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

from shearpilot.core.errors import InputError, NoAnswerError
from shearpilot.messages import Message
from shearpilot.soil.curve import Curve, MeanCurve, ending_of, forward_only, mean_curve
from shearpilot.soil.curve_forms import FORMS, FormFit, fit_form
from shearpilot.soil.envelope import group_by_stress
from shearpilot.soil.hyperbola import NormalizedHyperbola, fit_normalized_hyperbola
from shearpilot.soil.softening import Softening, fit_softening

SURE_FRACTION_SEEN = 0.85
PEAK_AGREES_WITHIN = 0.05  # a form can swing between sparse readings, or miss a brittle peak
Fit = TypeVar("Fit")


@dataclass(frozen=True)
class CurveStudy:
    curve: Curve
    hyperbola: NormalizedHyperbola | None
    softening: Softening | None
    forms: list[FormFit]  # the lowest RMSE first
    warnings: list[Message]
    mean: MeanCurve | None = None  # where the curve is the mean of several


def study_curve(curve: Curve, mean: MeanCurve | None = None) -> CurveStudy:
    forward = forward_only(curve)
    warnings = []

    def attempt(label: str, fit: Callable[[Curve], Fit]) -> Fit | None:
        try:
            return fit(forward)
        except NoAnswerError as error:
            warnings.append(Message("curve_not_fitted", model=label, reason=error))
            return None

    if ending_of(forward).rising:
        warnings.append(Message("curve_still_rising"))
    hyperbola = attempt("Hyperbola", fit_normalized_hyperbola)
    softening = attempt("Post-peak model", fit_softening)
    if softening:
        seen = softening.fraction_of_loss_by(float(forward.displacement_mm[-1]))
        if seen < SURE_FRACTION_SEEN:
            warnings.append(Message("curve_loss_extrapolated", seen_fraction=seen))
    fits = [attempt(form.label, partial(fit_form, form)) for form in FORMS]
    forms = sorted((fit for fit in fits if fit), key=lambda fit: fit.rmse_kpa)
    warnings += [
        Message("curve_peak_disagrees", model=fit.form.label, peak_kpa=fit.peak_shear_stress_kpa)
        for fit in forms
        if abs(fit.peak_shear_stress_kpa / forward.peak_shear_stress_kpa - 1) > PEAK_AGREES_WITHIN
    ]
    return CurveStudy(curve, hyperbola, softening, forms, warnings, mean)


def study_mean_curves(curves: Sequence[Curve]) -> list[CurveStudy]:
    """One mean curve for each normal stress. A test that is alone at its stress is taken as it is."""
    stresses_kpa = [curve.normal_stress_kpa or 0.0 for curve in curves]
    if any(stresses_kpa) and not all(stresses_kpa):
        raise InputError(Message("curve_normal_stress_missing"))
    groups = [[curves[index] for index in group] for group in group_by_stress(stresses_kpa)]
    if len(groups) == len(curves):
        raise NoAnswerError(Message("curve_mean_needs_two"))
    means = [mean_curve(group) if len(group) > 1 else None for group in groups]
    return [
        study_curve(mean.curve if mean else group[0], mean) for group, mean in zip(groups, means, strict=True)
    ]
