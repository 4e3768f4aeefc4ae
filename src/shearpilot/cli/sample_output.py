"""What `envelope` prints for AGS files, whose samples are never pooled."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, fields
from typing import Any

from shearpilot.cli import envelope_output as one
from shearpilot.cli.output import print_table
from shearpilot.messages.units import ANGLE, SI
from shearpilot.soil.envelope import Envelope
from shearpilot.soil.samples import SampleStudy

_NO_ENVELOPE = dict.fromkeys([*(field.name for field in fields(Envelope)), "curved_envelope"])


def samples_document(studies: Sequence[SampleStudy]) -> dict[str, Any]:
    """The top level has an envelope only if just one sample has."""
    fitted = [each.study for each in studies if each.study]
    document = one.envelope_document(fitted[0]) if len(fitted) == 1 else _NO_ENVELOPE | {"points": []}
    return document | {
        "sampling_points": [_sample_document(each) for each in studies if each.study],
        "other_samples": [_sample_document(each) for each in studies if not each.study],
    }


def _sample_document(each: SampleStudy) -> dict[str, Any]:
    sample, residual = each.sample, each.residual_envelope
    name = {key: value for key, value in asdict(sample.name).items() if key != "top_as_written"}
    without = {"no_envelope_reason": each.no_envelope_reason, "points": one.points_document(sample.peaks)}
    return {
        "name": sample.label,
        "sample": name,
        **(one.envelope_document(each.study) if each.study else without),
        "residual_envelope": residual and one.with_points(residual, sample.residuals),
        "lab_envelopes": list(map(asdict, sample.lab_envelopes)),
        "lab_residual_envelopes": list(map(asdict, sample.lab_residual_envelopes)),
        "warnings": each.warnings,
    }


def print_samples(studies: Sequence[SampleStudy]) -> None:
    if len(studies) == 1 and studies[0].study:
        one.print_envelope(studies[0].study)
    else:
        if peaks := [point for each in studies for point in each.sample.peaks]:
            one.print_points("Peaks", peaks)
        if residuals := [point for each in studies for point in each.sample.residuals]:
            one.print_points("Residual strengths", residuals)
    print_table(
        ("Sample", "Envelope", "c' (kPa)", "φ' (°)", "Lab's c'", "Lab's φ'"),
        [row for each in studies for row in _rows(each)],
    )
    for each in studies if len(studies) > 1 else ():
        for sentence in one.checks_in_words(each.study) if each.study else ():
            print(f"{each.sample.label}: {sentence}")


def _rows(each: SampleStudy) -> Iterator[tuple[str, ...]]:
    sample, label = each.sample, each.sample.label
    for kind, envelope, points, theirs in (
        (
            one.peak_title(sample.peaks),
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
