"""One pass over a whole record, which names its damage and gives the digest of its readings."""

import hashlib
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from shearpilot.core.errors import InputError
from shearpilot.messages import Message
from shearpilot.record.checksums import doubles
from shearpilot.record.schema import DIGEST_COLUMNS, TABLES, auxiliary_columns
from shearpilot.record.source import RecordSource

MAX_NAMED_GAPS = 10


class Survey(NamedTuple):
    readings_digest: str
    damage: tuple[Message, ...]


class _Edge(NamedTuple):
    """The whole reading on one side of a gap. The start and the end of the record have no time."""

    id: int
    time_s: float | None = None
    stage: int | None = None


def survey(source: RecordSource) -> Survey:
    if digest := source.sealed_digest:
        return Survey(digest, ())
    counts = source.counts()
    digest, gaps = _survey_readings(source, counts["readings"])
    return Survey(digest, (*_named(gaps), *_other_damage(source, counts)))


def _survey_readings(source: RecordSource, count: int) -> tuple[str, list[tuple[_Edge, _Edge]]]:
    digest, gaps, last = hashlib.sha256(), [], _Edge(0)
    columns = ("id", *DIGEST_COLUMNS, *auxiliary_columns(source.auxiliary_names))
    for page in source.pages("readings", columns, 1, count):
        with source.explaining_damage():
            numbers = doubles(page)
        digest.update(numbers[:, 1:].tobytes())
        for at in np.flatnonzero(np.diff(numbers[:, 0], prepend=last.id) > 1):
            gaps.append((_Edge(*page[at - 1][:3]) if at else last, _Edge(*page[at][:3])))
        last = _Edge(*page[-1][:3])
    if last.id < count:
        gaps.append((last, _Edge(count + 1)))
    return digest.hexdigest(), gaps


def _named(gaps: list[tuple[_Edge, _Edge]]) -> Iterator[Message]:
    for gap in gaps[:MAX_NAMED_GAPS]:
        before, after = gap
        count, first, last = _count(gap), before.id + 1, after.id - 1
        yield Message("record_readings_damaged", count=count, first=first, last=last, when=_when(*gap))
    if more := gaps[MAX_NAMED_GAPS:]:
        when = _when(more[0][0], more[-1][1])
        yield Message("record_more_readings_damaged", count=sum(map(_count, more)), when=when)


def _count(gap: tuple[_Edge, _Edge]) -> int:
    return gap[1].id - gap[0].id - 1


def _when(before: _Edge, after: _Edge) -> Message:
    if after.time_s is None:
        if before.time_s is None:
            return Message("record_at_any_time")
        return Message("record_after", from_s=before.time_s, stage=before.stage)
    return Message(
        "record_between", from_s=before.time_s or 0.0, to_s=after.time_s, stage=before.stage or after.stage
    )


def _other_damage(source: RecordSource, counts: dict[str, int]) -> Iterator[Message]:
    for table in TABLES:
        if table not in ("readings", "spans"):  # The spans can be found again from the readings.
            whole = sum(map(len, source.pages(table, ("id",), 1, counts[table])))
            if whole < counts[table]:
                yield Message("record_rows_damaged", table=table, count=counts[table] - whole)
    try:
        source.documents("*")
    except InputError:
        yield Message("record_documents_damaged")
