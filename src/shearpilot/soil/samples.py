"""The envelopes of several samples, each on its own, beside those that their laboratory gave."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from statistics import fmean

from shearpilot.core.errors import NoAnswerError
from shearpilot.messages import Message
from shearpilot.soil.envelope import Envelope
from shearpilot.soil.envelope_study import EnvelopeStudy, residual_envelope_of, study_envelope
from shearpilot.soil.strength import StrengthPoint

LAB_AGREES_WITHIN = 0.15  # of the strength; labs round, and often draw the line through the origin


@dataclass(frozen=True)
class SampleName:
    job: str
    location: str
    top_m: float | None
    reference: str
    type: str
    id: str
    top_as_written: str = ""  # where it is no number

    def __str__(self) -> str:
        depth = self.top_as_written
        if self.top_m is not None:
            depth = f"{self.top_m:.2f} m" if round(self.top_m, 2) == self.top_m else f"{self.top_m} m"
        return ", ".join(filter(None, (self.location, depth, self.reference, self.type, self.id)))


@dataclass(frozen=True)
class LabEnvelope:
    cohesion_kpa: float | None
    friction_angle_deg: float | None


@dataclass
class SampleStrengths:
    name: SampleName
    label: str = ""
    peaks: list[StrengthPoint] = field(default_factory=list)
    residuals: list[StrengthPoint] = field(default_factory=list)
    lab_envelopes: list[LabEnvelope] = field(default_factory=list)  # several if its specimens differ
    lab_residual_envelopes: list[LabEnvelope] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)


@dataclass(frozen=True)
class SampleStudy:
    sample: SampleStrengths
    study: EnvelopeStudy | None  # None if there is no peak envelope
    no_envelope_reason: Message | None
    residual_envelope: Envelope | None
    warnings: list[Message]


def study_sample(
    sample: SampleStrengths,
    *,
    through_origin: bool = False,
    stress_states_kpa: Sequence[tuple[float, float]] = (),
) -> SampleStudy:
    warnings, reason = list(sample.warnings), None
    try:
        study = study_envelope(
            sample.peaks, sample.residuals, through_origin=through_origin, stress_states_kpa=stress_states_kpa
        )
        residual_envelope = study.residual_envelope
        warnings += study.warnings
    except NoAnswerError:
        study, reason = None, _why_no_envelope(sample)
        warnings.append(Message("envelope_no_peak", reason=reason))
        residual_envelope = residual_envelope_of(sample.residuals, through_origin, warnings)
    warnings += _differences(study.envelope if study else None, sample.peaks, sample.lab_envelopes, False)
    warnings += _differences(residual_envelope, sample.residuals, sample.lab_residual_envelopes, True)
    return SampleStudy(sample, study, reason, residual_envelope, warnings)


def _why_no_envelope(sample: SampleStrengths) -> Message:
    if sample.peaks:
        return Message("envelope_sample_at_one_stress", count=len(sample.peaks))
    if sample.residuals:
        return Message("envelope_sample_only_residual")
    return Message("envelope_sample_without_strength")


def _differences(
    ours: Envelope | None, points: Sequence[StrengthPoint], theirs: Sequence[LabEnvelope], is_residual: bool
) -> Iterator[Message]:
    if ours is None or not theirs:
        return
    if len(theirs) > 1:
        yield Message("envelope_lab_gives_several", count=len(theirs), residual=is_residual)
    elif (angle_deg := theirs[0].friction_angle_deg) is not None:
        normal_kpa = fmean(point.normal_stress_kpa for point in points)
        lab_kpa = (theirs[0].cohesion_kpa or 0.0) + normal_kpa * math.tan(math.radians(angle_deg))
        if not math.isclose(lab_kpa, our_kpa := ours.strength_kpa(normal_kpa), rel_tol=LAB_AGREES_WITHIN):
            yield Message(
                "envelope_lab_differs",
                residual=is_residual,
                normal_kpa=normal_kpa,
                lab_kpa=lab_kpa,
                our_kpa=our_kpa,
            )
