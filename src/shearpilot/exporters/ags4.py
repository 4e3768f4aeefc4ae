"""The tests of one job as an AGS4 file: its transmission, its keys and its codes."""

import datetime
import hashlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from shearpilot.core.errors import NoAnswerError
from shearpilot.core.shipped import VERSION
from shearpilot.exporters import ags4_dictionary as fields
from shearpilot.exporters.ags4_dictionary import LATEST, MISSING_HEADINGS, SAMPLE_TYPES, AgsVersion, Field
from shearpilot.exporters.ags4_results import AgsRows, ags4_rows, sentences
from shearpilot.exporters.ags4_syntax import (
    Cells,
    Group,
    distinct_keys,
    file_text,
    is_transliterated,
    numbered,
    plain_text,
)
from shearpilot.exporters.delivery import AbsentTest, DeliveredTest
from shearpilot.messages import Message
from shearpilot.messages.numbers import fixed
from shearpilot.messages.reader import reading_as
from shearpilot.plan.details import SoilSample
from shearpilot.results.report_data import ReportData

NOT_GIVEN = "Not given"  # where the format forbids an empty field

Spellings = Mapping[str, Mapping[str, str]]  # by heading: the key that is written for each name


class Issue(NamedTuple):
    number: int
    day: datetime.date


def ags4_text(*tests: ReportData, version: AgsVersion = LATEST) -> Iterator[str]:
    """Of runs or curves that are in no lab's records."""
    rows = [ags4_rows(DeliveredTest(data), version) for data in tests if data.results.stages]
    if not rows:
        raise NoAnswerError(Message("export_no_finished_stage"))
    return Ags4File(rows, version).text(Issue(1, datetime.date.today()))


class Ags4File:
    """`samples` are all of the job, oldest first, so that no key depends on which tests are ready."""

    def __init__(
        self,
        tests: Sequence[AgsRows],
        version: AgsVersion,
        absent: Sequence[AbsentTest] = (),
        samples: Sequence[SoilSample] = (),
    ) -> None:
        self._tests, self._version, self._absent = tests, version, absent
        names = [_names(sample) for sample in (*samples, *(test.sample for test in tests))]
        self._spellings = {
            heading: distinct_keys(name for own in names for name in own[heading]) for heading in names[0]
        }
        with reading_as("client"):
            self._groups = self._data_groups()
            self._transmission = self._about_the_file()

    def digest(self) -> str:
        """Of all but its issue's number and date, and this program's version."""
        groups = [*self._groups, Group("TRAN", fields.TRAN, [self._transmission])]
        return hashlib.sha256("".join(file_text(groups)).encode()).hexdigest()

    def text(self, issue: Issue) -> Iterator[str]:
        transmission = self._transmission | {
            "TRAN_ISNO": str(issue.number),
            "TRAN_DATE": issue.day.isoformat(),
            "TRAN_DESC": f"Direct shear test, written by shearpilot {VERSION}",
        }
        project, *others = self._groups
        return file_text([project, Group("TRAN", fields.TRAN, [transmission]), *others])

    def _data_groups(self) -> list[Group]:
        keyed = list(zip(_keys_of_each(self._tests, self._spellings), self._tests, strict=True))
        project = self._tests[0].project
        job = {"PROJ_ID": _required(project.id), "PROJ_NAME": project.name, "PROJ_CLNT": project.client}
        samples = {tuple(keys[field.heading] for field in fields.SAMP): keys for keys, _ in keyed}
        groups = [
            Group("PROJ", fields.PROJ, [job]),
            Group("LOCA", fields.LOCA, list({keys["LOCA_ID"]: keys for keys, _ in keyed}.values())),
            Group("SAMP", fields.SAMP, list(samples.values())),
            Group("SHBG", fields.SHBG, [keys | test.general for keys, test in keyed]),
            Group("SHBT", fields.SHBT, [keys | row for keys, test in keyed for row in test.stages]),
            Group("ABBR", fields.ABBR, _meanings(self._tests, self._spellings["SAMP_TYPE"])),
        ]
        return [group._replace(fields=self._as_written(group.fields)) for group in groups]

    def _as_written(self, standard: Sequence[Field]) -> list[Field]:
        written = [field for field in standard if field.heading not in MISSING_HEADINGS[self._version]]
        depths_m = (test.sample.top_m or 0.0 for test in self._tests)
        if all(round(depth_m, 2) == depth_m for depth_m in depths_m):
            return written
        # The depth is a key, so it is not rounded.
        return [field._replace(type="3DP") if field.heading == "SAMP_TOP" else field for field in written]

    def _about_the_file(self) -> Cells:
        project = self._tests[0].project
        return {
            "TRAN_PROD": _required(project.laboratory),
            "TRAN_STAT": self._status(),
            "TRAN_AGS": self._version,
            "TRAN_RECV": _required(project.client),
            "TRAN_DLIM": "|",
            "TRAN_RCON": "+",
            "TRAN_REM": sentences(self._remarks()),
        }

    def _status(self) -> str:
        if any(test.is_simulated for test in self._tests):
            return "Simulated"
        if all(test.is_issued for test in self._tests) and not any(test.is_owed for test in self._absent):
            return "Final"
        return "Draft"

    def _remarks(self) -> Iterator[Message]:
        if not_done := sum(test.reason is None for test in self._absent):
            yield Message("export_tests_not_done", count=not_done)
        yield from (test.reason for test in self._absent if test.reason)
        used = {
            (heading, name): self._spellings[heading][name]
            for test in self._tests
            for heading, names in _names(test.sample).items()
            for name in names
        }
        cells = (cell for group in self._groups for row in group.rows for cell in row.values())
        specimens = (test.specimen.name for test in self._tests)
        if any(map(is_transliterated, (*(name for _, name in used), *specimens, *cells))):
            yield Message("export_transliterated")
        for (heading, name), key in used.items():
            if key != plain_text(name):
                yield Message("export_key_numbered", heading=heading, key=key, name=_in_code_points(name))


def _names(sample: SoilSample) -> dict[str, list[str]]:
    """The texts in its key, by heading. A type may be several codes."""
    return {
        "LOCA_ID": [sample.location.strip() or NOT_GIVEN],
        "SAMP_REF": [sample.reference],
        "SAMP_TYPE": list(dict.fromkeys(filter(None, map(str.strip, sample.type.split("+"))))),
        "SAMP_ID": [sample.id],
    }


def _keys_of_each(tests: Sequence[AgsRows], spellings: Spellings) -> Iterator[Cells]:
    """Two tests of one sample are told apart by their specimen's reference."""
    taken: set[tuple[object, ...]] = set()
    for test in tests:
        keys: Cells = {
            heading: "+".join(spellings[heading][name] for name in names)
            for heading, names in _names(test.sample).items()
        }
        keys["SAMP_TOP"] = None if test.sample.top_m is None else float(fixed(test.sample.top_m, 3))
        # A repeat must not take over the key of a test that is cancelled or not yet done.
        names = numbered(test.specimen.name, 1 if test.specimen.name else test.place_in_sample)
        name = next(name for name in names if (*keys.values(), name) not in taken)
        taken.add((*keys.values(), name))
        yield keys | {"SPEC_REF": name, "SPEC_DPTH": test.specimen.depth_m}


def _meanings(tests: Iterable[AgsRows], spellings: Mapping[str, str]) -> list[Cells]:
    codes = dict(fields.CODES)
    for test in tests:
        own = "+".join(spellings[name] for name in _names(test.sample)["SAMP_TYPE"]).split("+")
        given = test.sample_type_meaning if len(own) == 1 and plain_text(test.sample_type_meaning) else ""
        for code in filter(None, own):
            codes.setdefault(
                ("SAMP_TYPE", code), given or SAMPLE_TYPES.get(code, "The laboratory's own code")
            )
    return [{"ABBR_HDNG": of, "ABBR_CODE": code, "ABBR_DESC": text} for (of, code), text in codes.items()]


def _required(text: str) -> str:
    return text if plain_text(text) else NOT_GIVEN


def _in_code_points(name: str) -> str:
    return " ".join(
        letter if letter.isascii() and letter.isalnum() else f"U+{ord(letter):04X}" for letter in name
    )
