"""What `envelope` prints."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

from shearpilot.cli.output import print_table
from shearpilot.messages.numbers import fixed
from shearpilot.messages.units import ANGLE, SI
from shearpilot.soil.envelope import Envelope
from shearpilot.soil.envelope_study import EnvelopeStudy
from shearpilot.soil.strength import StrengthPoint

KPA = SI.stress


def envelope_document(study: EnvelopeStudy) -> dict[str, Any]:
    document = with_points(study.envelope, study.peaks)
    document["curved_envelope"] = study.curved_envelope and asdict(study.curved_envelope)
    if study.residual_envelope:
        document["residual_envelope"] = with_points(study.residual_envelope, study.residuals)
    if study.scatter:
        document["sampling_points"] = [
            {"name": name} | asdict(e) for name, e in study.by_sampling_point.items()
        ]
        document["scatter"] = asdict(study.scatter)
    if study.checks:
        document["checks"] = [asdict(check) for check in study.checks]
    return document


def with_points(envelope: Envelope, points: Sequence[StrengthPoint]) -> dict[str, Any]:
    return asdict(envelope) | {"points": points_document(points)}


def points_document(points: Sequence[StrengthPoint]) -> list[dict[str, Any]]:
    return [
        asdict(point) | {"secant_friction_angle_deg": point.secant_friction_angle_deg} for point in points
    ]


def print_envelope(study: EnvelopeStudy) -> None:
    print_points("Peaks", study.peaks)
    if study.residuals:
        print_points("Residual strengths", study.residuals)
    if scatter := study.scatter:
        rows = [(name, e.cohesion_kpa, e.friction_angle_deg) for name, e in study.by_sampling_point.items()]
        rows += [
            ("Mean", scatter.mean_cohesion_kpa, scatter.mean_friction_angle_deg),
            (
                "Standard deviation",
                scatter.cohesion_standard_deviation_kpa,
                scatter.friction_angle_standard_deviation_deg,
            ),
        ]
        print_table(
            ("Sampling point", "c' (kPa)", "φ' (°)"),
            [(n, KPA.number(c), ANGLE.number(a)) for n, c, a in rows],
        )
    peak = peak_title(study.peaks)
    print_table(
        ("Envelope", "c' (kPa)", "90 % interval", "φ' (°)", "90 % interval", "R²"),
        [_row(name, e) for name, e in ((peak, study.envelope), ("Residual", study.residual_envelope)) if e],
    )
    if curved := study.curved_envelope:
        print(f"Curved form, φ = φ0 − Δφ·log10(σn/101.3 kPa): {curved}")
    for sentence in checks_in_words(study):
        print(sentence)


def peak_title(peaks: Sequence[StrengthPoint]) -> str:
    predicted = sum(point.basis == "predicted" for point in peaks)
    return f"Peak ({predicted} of {len(peaks)} predicted)" if predicted else "Peak"


def checks_in_words(study: EnvelopeStudy) -> Iterator[str]:
    predicted = any(point.basis == "predicted" for point in study.peaks)
    strength = "peak strength, which rests on predicted peaks," if predicted else "peak strength"
    for check in study.checks:
        yield (
            f"At σn = {check.normal_stress_kpa:g} kPa the {strength} is {KPA.text(check.strength_kpa)}: "
            f"τ = {check.shear_stress_kpa:g} kPa {'fails' if check.fails else 'is below it'} "
            f"(factor of safety {check.factor_of_safety:.2f})."
        )


def _row(name: str, envelope: Envelope) -> tuple[str, ...]:
    return (
        name,
        KPA.number(envelope.cohesion_kpa),
        KPA.range(envelope.cohesion_interval_kpa),
        ANGLE.number(envelope.friction_angle_deg),
        ANGLE.range(envelope.friction_angle_interval_deg),
        fixed(envelope.r_squared, 4),
    )


def print_points(title: str, points: Sequence[StrengthPoint]) -> None:
    rows = [
        (
            point.source,
            KPA.number(point.normal_stress_kpa),
            KPA.number(point.shear_stress_kpa),
            f"{point.basis}, 90 %: {KPA.range(point.interval_kpa)}" if point.interval_kpa else point.basis,
            ANGLE.number(point.secant_friction_angle_deg),
        )
        for point in points
    ]
    print_table(("From", "σn (kPa)", "τ (kPa)", "Basis", "Secant φ (°)"), rows, title)
