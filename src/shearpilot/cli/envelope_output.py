"""What `envelope` prints: one envelope, or one for each sample of AGS files, which are never pooled."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, fields
from typing import Any

from shearpilot.cli.output import print_lines, print_table
from shearpilot.messages import Message
from shearpilot.messages.numbers import fixed
from shearpilot.messages.units import ANGLE, SI
from shearpilot.results.procedure import bound_in_words
from shearpilot.soil.envelope import Envelope
from shearpilot.soil.envelope_study import EnvelopeStudy
from shearpilot.soil.samples import SampleStudy
from shearpilot.soil.strength import StrengthPoint

KPA = SI.stress


_NO_ENVELOPE = dict.fromkeys(
    [*(field.name for field in fields(Envelope)), "lower_bound_envelope", "curved_envelope"]
)


def envelope_document(study: EnvelopeStudy) -> dict[str, Any]:
    document = _with_points(study.envelope, study.peaks)
    document["lower_bound_envelope"] = study.lower_bound and asdict(study.lower_bound)
    document["curved_envelope"] = study.curved_envelope and asdict(study.curved_envelope)
    if study.residual_envelope:
        document["residual_envelope"] = _with_points(study.residual_envelope, study.residuals)
    if study.scatter:
        document["sampling_points"] = [
            {"name": name} | asdict(e) for name, e in study.by_sampling_point.items()
        ]
        document["scatter"] = asdict(study.scatter)
    if study.checks:
        document["checks"] = [asdict(check) for check in study.checks]
    return document


def _with_points(envelope: Envelope, points: Sequence[StrengthPoint]) -> dict[str, Any]:
    return asdict(envelope) | {"points": _points_document(points)}


def _points_document(points: Sequence[StrengthPoint]) -> list[dict[str, Any]]:
    return [
        asdict(point) | {"secant_friction_angle_deg": point.secant_friction_angle_deg} for point in points
    ]


def print_envelope(study: EnvelopeStudy) -> None:
    _print_points("Peaks", study.peaks)
    if study.residuals:
        _print_points("Residual strengths", study.residuals)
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
    peak = _peak_title(study.peaks)
    print_table(
        ("Envelope", "c' (kPa)", "90 % interval", "φ' (°)", "90 % interval", "R²"),
        [_row(name, e) for name, e in ((peak, study.envelope), ("Residual", study.residual_envelope)) if e],
    )
    if study.lower_bound:
        print_lines(*bound_in_words(study.lower_bound))
    if curved := study.curved_envelope:
        print(f"Curved form, φ = φ0 − Δφ·log10(σn/101.3 kPa): {curved}")
    for sentence in _checks_in_words(study):
        print_lines(sentence)


def _peak_title(peaks: Sequence[StrengthPoint]) -> str:
    predicted = sum(point.basis == "predicted" for point in peaks)
    return f"Peak ({predicted} of {len(peaks)} predicted)" if predicted else "Peak"


def _checks_in_words(study: EnvelopeStudy) -> Iterator[Message]:
    predicted = any(point.basis == "predicted" for point in study.peaks)
    for check in study.checks:
        yield Message(
            "cli_stress_check",
            normal_kpa=check.normal_stress_kpa,
            shear_kpa=check.shear_stress_kpa,
            strength_kpa=check.strength_kpa,
            predicted=predicted,
            fails=bool(check.fails),
            factor=check.factor_of_safety,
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


def _print_points(title: str, points: Sequence[StrengthPoint]) -> None:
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


def samples_document(studies: Sequence[SampleStudy]) -> dict[str, Any]:
    """The top level has an envelope only if just one sample has."""
    fitted = [each.study for each in studies if each.study]
    document = envelope_document(fitted[0]) if len(fitted) == 1 else _NO_ENVELOPE | {"points": []}
    return document | {
        "sampling_points": [_sample_document(each) for each in studies if each.study],
        "other_samples": [_sample_document(each) for each in studies if not each.study],
    }


def _sample_document(each: SampleStudy) -> dict[str, Any]:
    sample, residual = each.sample, each.residual_envelope
    name = {key: value for key, value in asdict(sample.name).items() if key != "top_as_written"}
    without = {"no_envelope_reason": each.no_envelope_reason, "points": _points_document(sample.peaks)}
    return {
        "name": sample.label,
        "sample": name,
        **(envelope_document(each.study) if each.study else without),
        "residual_envelope": residual and _with_points(residual, sample.residuals),
        "lab_envelopes": list(map(asdict, sample.lab_envelopes)),
        "lab_residual_envelopes": list(map(asdict, sample.lab_residual_envelopes)),
        "warnings": each.warnings,
    }


def print_samples(studies: Sequence[SampleStudy]) -> None:
    if len(studies) == 1 and studies[0].study:
        print_envelope(studies[0].study)
    else:
        if peaks := [point for each in studies for point in each.sample.peaks]:
            _print_points("Peaks", peaks)
        if residuals := [point for each in studies for point in each.sample.residuals]:
            _print_points("Residual strengths", residuals)
    print_table(
        ("Sample", "Envelope", "c' (kPa)", "φ' (°)", "Lab's c'", "Lab's φ'"),
        [row for each in studies for row in _rows(each)],
    )
    for each in studies if len(studies) > 1 else ():
        for sentence in _checks_in_words(each.study) if each.study else ():
            print_lines(Message("text_at", place=each.sample.label, message=sentence))


def _rows(each: SampleStudy) -> Iterator[tuple[str, ...]]:
    sample, label = each.sample, each.sample.label
    for kind, envelope, points, theirs in (
        (
            _peak_title(sample.peaks),
            each.study and each.study.envelope,
            sample.peaks,
            sample.lab_envelopes,
        ),
        ("Residual", each.residual_envelope, sample.residuals, sample.lab_residual_envelopes),
    ):
        if not (points or theirs or (kind == "Residual" and label)):
            continue
        ours = ("none", "none")
        if envelope:
            ours = (SI.stress.number(envelope.cohesion_kpa), ANGLE.number(envelope.friction_angle_deg))
        cohesions = " / ".join(SI.stress.number(lab.cohesion_kpa) for lab in theirs)
        angles = " / ".join(ANGLE.number(lab.friction_angle_deg) for lab in theirs)
        yield (label, kind, *ours, cohesions, angles)
        label = ""
