"""The envelopes of the samples in AGS files."""

import re
from collections.abc import Sequence
from pathlib import Path

from shearpilot.core.errors import InputError, NoAnswerError
from shearpilot.importers.ags.shear_tests import read_shear_tests
from shearpilot.importers.notes import excerpt
from shearpilot.importers.options import NO_OPTIONS, ReadOptions
from shearpilot.messages import Message
from shearpilot.soil.samples import SampleStrengths, SampleStudy, study_sample

MAX_NAMED = 4  # in an error


def study_files(
    paths: Sequence[Path],
    options: ReadOptions = NO_OPTIONS,
    words: str | None = None,
    through_origin: bool = False,
    stress_states_kpa: Sequence[tuple[float, float]] = (),
) -> tuple[list[SampleStudy], list[Message]]:
    """Each sample that has all the `words` in its name, and every warning."""
    tests = read_shear_tests(paths, options)
    samples = [sample for sample in tests.samples if _words(words or "") <= _words(sample.label)]
    if tests.samples and not samples:
        known = [sample.label[:400] for sample in tests.samples[:MAX_NAMED]]
        more = len(tests.samples) - len(known)
        raise InputError(Message("ags_no_such_sample", words=excerpt(words), known=known, more=more))
    studies = [
        study_sample(sample, through_origin=through_origin, stress_states_kpa=stress_states_kpa)
        for sample in samples
    ]
    warnings = tests.warnings + [
        Message("text_at", place=each.sample.label, message=one) for each in studies for one in each.warnings
    ]
    has_envelope = any(each.study or each.residual_envelope for each in studies)
    if not has_envelope and (tests.warnings or not _has_only_lab_values(samples)):
        named = warnings[:MAX_NAMED]
        raise NoAnswerError(
            Message("ags_no_envelope", file=paths[0], warnings=named, more=len(warnings) - len(named))
        )
    return studies, warnings


def _has_only_lab_values(samples: Sequence[SampleStrengths]) -> bool:
    """Some labs deliver no stages. But stages that could not be read must not pass for none."""
    has_values = any(sample.lab_envelopes or sample.lab_residual_envelopes for sample in samples)
    return has_values and not any(sample.warnings for sample in samples)


def _words(text: str) -> set[str]:
    """5, 5.0 and 5.00 are one word."""
    words = re.findall(r"[^\s,:]+", text.casefold())
    return {word.rstrip("0").rstrip(".") if re.fullmatch(r"\d+\.\d*", word) else word for word in words}
