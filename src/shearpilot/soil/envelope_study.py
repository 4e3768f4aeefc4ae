"""All that can be said of a set of peak and residual strengths."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from shearpilot.core.errors import NoAnswerError
from shearpilot.messages import Message
from shearpilot.soil.envelope import MIN_COHESION_KPA, SAME_STRESS_WITHIN, Envelope, LowerBound
from shearpilot.soil.strength import (
    CurvedEnvelope,
    Scatter,
    StrengthPoint,
    StressCheck,
    check_stress,
    envelope_of,
    fit_curved_envelope,
    lower_bound_of,
    scatter_of,
)


@dataclass(frozen=True)
class EnvelopeStudy:
    peaks: Sequence[StrengthPoint]
    residuals: Sequence[StrengthPoint]
    envelope: Envelope  # through all the peaks together
    lower_bound: LowerBound | None
    residual_envelope: Envelope | None
    curved_envelope: CurvedEnvelope | None
    by_sampling_point: dict[str, Envelope]  # empty unless there are several
    scatter: Scatter | None
    checks: list[StressCheck]
    warnings: list[Message]


def study_envelope(
    peaks: Sequence[StrengthPoint],
    residuals: Sequence[StrengthPoint] = (),
    *,
    through_origin: bool = False,
    stress_states_kpa: Sequence[tuple[float, float]] = (),
) -> EnvelopeStudy:
    envelope = envelope_of(peaks, through_origin)
    warnings = list(envelope.warnings)
    curved_envelope = scatter = None
    residual_envelope = residual_envelope_of(residuals, through_origin, warnings)
    by_sampling_point = _by_sampling_point(peaks, through_origin, warnings)
    with suppress(NoAnswerError):
        curved_envelope = fit_curved_envelope(peaks)
    with suppress(NoAnswerError):
        scatter = scatter_of(by_sampling_point)

    tested_kpa = [point.normal_stress_kpa for point in peaks]
    low_kpa, high_kpa = min(tested_kpa), max(tested_kpa)
    warnings += [
        Message("envelope_check_extrapolated", normal_kpa=normal_kpa, low_kpa=low_kpa, high_kpa=high_kpa)
        for normal_kpa, _ in stress_states_kpa
        if not (1 - SAME_STRESS_WITHIN) * low_kpa <= normal_kpa <= (1 + SAME_STRESS_WITHIN) * high_kpa
    ]
    checks = [check_stress(envelope, *state) for state in stress_states_kpa]
    return EnvelopeStudy(
        peaks,
        residuals,
        envelope,
        lower_bound_of(peaks, through_origin),
        residual_envelope,
        curved_envelope,
        by_sampling_point,
        scatter,
        checks,
        warnings,
    )


def residual_envelope_of(
    residuals: Sequence[StrengthPoint], through_origin: bool, warnings: list[Message]
) -> Envelope | None:
    if not residuals:
        return None
    try:
        envelope = envelope_of(residuals, through_origin)
    except NoAnswerError as error:
        warnings.append(Message("envelope_no_residual", reason=error))
        return None
    warnings += [Message("envelope_residual_warning", warning=warning) for warning in envelope.warnings]
    return envelope


def _by_sampling_point(
    peaks: Sequence[StrengthPoint], through_origin: bool, warnings: list[Message]
) -> dict[str, Envelope]:
    groups = defaultdict(list)
    for point in peaks:
        if point.sampling_point:
            groups[point.sampling_point].append(point)
    envelopes = {}
    for name, points in groups.items():
        with suppress(NoAnswerError):
            envelopes[name] = envelope_of(points, through_origin)
    if len(envelopes) < 2:
        return {}
    if left_out := [name for name in groups if name not in envelopes]:
        warnings.append(Message("envelope_left_out_of_scatter", names=left_out))
    if negative := [name for name, line in envelopes.items() if line.cohesion_kpa < MIN_COHESION_KPA]:
        warnings.append(Message("envelope_negative_cohesion_at", names=negative))
    return envelopes
