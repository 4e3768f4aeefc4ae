"""The shear box tests of AGS files, sample by sample. A bad row or value costs only itself."""

import math
import re
from bisect import bisect
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from shearpilot.core.errors import InputError
from shearpilot.core.text import printable
from shearpilot.importers.ags.groups import AgsGroup, AgsRow, read_groups
from shearpilot.importers.ags.values import AgsValues, UnusableValueError
from shearpilot.importers.options import MAX_STRESS_KPA, NO_OPTIONS, ReadOptions
from shearpilot.importers.tables.text import read_bytes
from shearpilot.messages import Message
from shearpilot.soil.envelope import SAME_STRESS_WITHIN
from shearpilot.soil.samples import LabEnvelope, SampleName, SampleStrengths
from shearpilot.soil.strength import StrengthPoint

MAX_TEST_ROWS, MAX_SAMPLES = 20_000, 5000
MAX_LINES_COMPARED = 50  # of one sample's envelopes, so that the work does not grow with their square
SAMPLE_KEYS = ("LOCA_ID", "SAMP_TOP", "SAMP_REF", "SAMP_TYPE", "SAMP_ID")
_STAGE_KEYS = ("SPEC_REF", "SPEC_DPTH", "SHBT_TESN")
_USABLE_OPTIONS = dict.fromkeys(("normal_unit", "shear_unit", "encoding", "separator", "decimal_mark"))
# The format has no headings for these. exporters/ags4_stages.py says them in words.
_PREDICTED = re.compile(r"(?i)^predicted\b|SHBT_PDIS are predicted")
_INTERVAL = re.compile(r"(?i)predicted; 90 % interval (\d{1,6}\.\d) to (\d{1,6}\.\d) kPa")
_VERDICT = re.compile(r"(?i)\bVerdict: (doubtful|invalid)")


@dataclass
class ShearTests:
    samples: list[SampleStrengths]
    warnings: list[Message]  # of the files; each sample has its own


@dataclass
class _Sample:
    strengths: SampleStrengths
    rows: set[frozenset[tuple[str, str]]] = field(default_factory=set)
    stages: set[tuple[str, ...]] = field(default_factory=set)
    kinds: dict[str, set[str]] = field(default_factory=dict)


def read_shear_tests(paths: Sequence[Path], options: ReadOptions = NO_OPTIONS) -> ShearTests:
    """A sample that is in several files of one job is one sample."""
    if replace(options, **_USABLE_OPTIONS) != NO_OPTIONS:
        raise InputError(Message("ags_options_for_curves", file=paths[0]))
    found: dict[tuple[object, ...], _Sample] = {}
    warnings = [warning for path in paths for warning in _File(path, options, found).read()]
    samples = [sample.strengths for sample in found.values()]
    has_several_jobs = len({sample.name.job for sample in samples}) > 1
    for sample in samples:
        sample.label = f"{sample.name.job}: {sample.name}" if has_several_jobs else str(sample.name)
        for points in (sample.peaks, sample.residuals):
            points[:] = [replace(p, source=sample.label, sampling_point=sample.label) for p in points]
        sample.warnings[:] = dict.fromkeys(sample.warnings)
    return ShearTests(samples, warnings)


class _File:
    def __init__(self, path: Path, options: ReadOptions, samples: dict[tuple[object, ...], _Sample]) -> None:
        self._path, self._samples = path, samples
        groups = read_groups(read_bytes(path), path, ("PROJ", "SHBG", "SHBT"), options.encoding)
        self._general, self._stages = groups["SHBG"], groups["SHBT"]
        self._jobs = [row for row in groups["PROJ"].rows if row["PROJ_ID"]]
        self._check(self._general, self._stages)
        self._values = AgsValues(path, [*self._stages.rows, *self._general.rows], options)
        self._warnings = self._general.warnings + self._stages.warnings

    def _check(self, general: AgsGroup, stages: AgsGroup) -> None:
        if not (general.rows or stages.rows):
            raise InputError(Message("ags_no_shear_tests", file=self._path))
        if len(general.rows) + len(stages.rows) > MAX_TEST_ROWS:
            raise InputError(Message("ags_too_many_rows", file=self._path, maximum=MAX_TEST_ROWS))
        for needed in (("LOCA_ID", "SAMP_ID"), ("SHBT_NORM", "SHBT_PVST"), ("SHBT_PEAK", "SHBT_RES")):
            if stages.rows and stages.headings.isdisjoint(needed):
                raise InputError(
                    Message(
                        "ags_heading_missing", file=self._path, line=stages.rows[0].line, heading=needed[0]
                    )
                )

    def read(self) -> list[Message]:
        """Adds to the samples, and gives the warnings about the file."""
        for group, take in ((self._stages, self._take_stage), (self._general, self._take_general)):
            for row in group.rows:
                problem = row.problem
                if not problem and not any(row[key] for key in SAMPLE_KEYS):
                    problem = Message("ags_row_without_sample")
                if not problem:
                    take(row, self._sample_of(row))
                elif row.values or row.problem:  # a row with nothing in it is no fault
                    warnings = self._sample_of(row).strengths.warnings if row["LOCA_ID"] else self._warnings
                    warnings.append(Message("ags_row_left_out", place=self._place(row), problem=problem))
        names = (row[key] for row in self._stages.rows + self._general.rows for key in SAMPLE_KEYS)
        if (encoding := self._stages.guessed_encoding) and not all(map(str.isascii, names)):
            self._warnings.append(Message("encoding_unread_letters", file=self._path, encoding=encoding))
        return self._warnings

    def _place(self, row: AgsRow) -> Message:
        return Message("ags_line", file=self._path.name, line=row.line)

    def _sample_of(self, row: AgsRow) -> _Sample:
        """Files that were joined end to end hold several jobs."""
        before = bisect(self._jobs, row.line, key=lambda job: job.line)
        job = self._jobs[max(before - 1, 0)]["PROJ_ID"] if self._jobs else self._path.name
        job, location, top, reference, kind, own_id = map(_tidy, (job, *(row[key] for key in SAMPLE_KEYS)))
        top_m = self._values.depth_m(row)
        texts = (job, location, top if top_m is None else "", reference, kind, own_id)
        key = (top_m, *map(str.casefold, texts))
        if key not in self._samples:
            if len(self._samples) >= MAX_SAMPLES:
                raise InputError(Message("ags_too_many_samples", file=self._path, maximum=MAX_SAMPLES))
            name = SampleName(job, location, top_m, reference, kind, own_id, "" if top_m is not None else top)
            self._samples[key] = _Sample(SampleStrengths(name))
        return self._samples[key]

    @contextmanager
    def _leaving_out(self, row: AgsRow, sample: _Sample) -> Iterator[None]:
        try:
            yield
        except UnusableValueError as error:
            sample.strengths.warnings.append(
                Message("ags_value_left_out", place=self._place(row), problem=error)
            )

    def _take_stage(self, row: AgsRow, sample: _Sample) -> None:
        strengths, whole = sample.strengths, frozenset(row.values.items())
        if whole in sample.rows:
            strengths.warnings.append(Message("ags_repeated_rows"))
            return
        stage = (*(row[key] for key in _STAGE_KEYS), row["SHBT_NORM"])
        if stage in sample.stages and row["SHBT_TESN"]:
            strengths.warnings.append(Message("ags_repeated_stage", place=self._place(row)))
        sample.rows.add(whole)
        sample.stages.add(stage)
        with self._leaving_out(row, sample):
            if peak := self._point(row, "SHBT_PEAK", "SHBT_PVST", strengths.warnings):
                strengths.peaks.append(_marked(peak, row))
        with self._leaving_out(row, sample):
            if residual := self._point(row, "SHBT_RES", "SHBT_RVST", strengths.warnings):
                strengths.residuals.append(residual)
        if verdict := _VERDICT.search(row["SHBT_REM"]):
            strengths.warnings.append(
                Message("ags_stage_verdict", name=_tidy(row["SHBT_TESN"]), verdict=verdict[1].lower())
            )
        if "SIMULATED." in row["SHBT_REM"].upper():
            strengths.warnings.append(Message("import_simulated"))

    def _point(
        self, row: AgsRow, heading: str, normal_then: str, warnings: list[Message]
    ) -> StrengthPoint | None:
        """`normal_then` is the heading of the normal stress at that strength, which version 4.1 added."""
        if (shear_kpa := self._values.stress_kpa(row, heading)) is None:
            return None
        if not shear_kpa:
            warnings.append(Message("ags_zero_strength", heading=heading))
            return None
        applied_kpa, then_kpa = self._values.stress_kpa(row, "SHBT_NORM"), None
        with suppress(UnusableValueError):
            then_kpa = self._values.stress_kpa(row, normal_then)
        if (normal_kpa := then_kpa or applied_kpa) is None:
            raise UnusableValueError(Message("ags_no_normal_stress", heading=heading))
        if applied_kpa and not math.isclose(normal_kpa, applied_kpa, rel_tol=SAME_STRESS_WITHIN):
            warnings.append(Message("ags_other_normal_stress", heading=heading, normal_heading=normal_then))
        return StrengthPoint(normal_kpa, shear_kpa)

    def _take_general(self, row: AgsRow, sample: _Sample) -> None:
        strengths = sample.strengths
        for lines, cohesion, angle in (
            (strengths.lab_envelopes, "SHBG_PCOH", "SHBG_PHI"),
            (strengths.lab_residual_envelopes, "SHBG_RCOH", "SHBG_RPHI"),
        ):
            cohesion_kpa = angle_deg = None
            with self._leaving_out(row, sample):
                cohesion_kpa = self._values.stress_kpa(row, cohesion, -MAX_STRESS_KPA)
            with self._leaving_out(row, sample):
                angle_deg = self._values.angle_deg(row, angle)
            line = LabEnvelope(cohesion_kpa, angle_deg)
            if (cohesion_kpa or angle_deg) and line not in lines[:MAX_LINES_COMPARED]:
                lines.append(line)
        for heading in filter(row.__getitem__, ("SHBG_TYPE", "SHBG_COND")):
            (kinds := sample.kinds.setdefault(heading, set())).add(row[heading].casefold())
            if len(kinds) > 1:
                strengths.warnings.append(Message("ags_specimens_differ", heading=heading))
        if verdict := _VERDICT.search(row["SHBG_REM"]):
            strengths.warnings.append(Message("ags_sample_verdict", verdict=verdict[1].lower()))


def _marked(peak: StrengthPoint, row: AgsRow) -> StrengthPoint:
    if not (_PREDICTED.search(row["SHBT_CRIT"]) or _PREDICTED.search(row["SHBT_REM"])):
        return peak
    interval = _INTERVAL.search(row["SHBT_REM"])
    interval_kpa = (float(interval[1]), float(interval[2])) if interval else None
    return replace(peak, basis="predicted", interval_kpa=interval_kpa)


def _tidy(text: str) -> str:
    return " ".join(printable(text[:200]).split())
