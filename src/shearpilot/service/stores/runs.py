"""The runs in the service's folder: their summaries, and how one that is not resumed is closed."""

import logging
import os
from collections.abc import Collection
from contextlib import closing
from datetime import datetime
from functools import cached_property
from itertools import count
from pathlib import Path
from typing import ClassVar, NamedTuple

from pydantic import BaseModel, Field

from shearpilot.core.errors import InputError, NotFoundError, message_of
from shearpilot.core.schema import validate
from shearpilot.messages import Message
from shearpilot.plan.outcomes import Event, Verdict
from shearpilot.plan.states import Phase, State
from shearpilot.record.catalogue import MIN_READS_TO_SAVE, Entry, Stamp, catalogue, rig_id_in
from shearpilot.record.folder import UPLOADED
from shearpilot.record.index import Index
from shearpilot.record.reader import RunReader
from shearpilot.record.writer import RunWriter
from shearpilot.results.combined import sample_in_words
from shearpilot.results.model import Results
from shearpilot.runtime.boundary import SERVICE_CRASHED
from shearpilot.service.encoding import code_of, codes_in
from shearpilot.service.views.rig import EnvelopeView, envelope_view

MARGIN_MM = 0.5

log = logging.getLogger(__name__)


class RunSummary(BaseModel):
    id: str = Field(description="The name of its folder")
    rig: str | None = None
    rig_id: str | None = Field(None, description="Its rig's identity, which outlasts a change of name")
    test_name: str = ""
    specimen_name: str = ""
    sample: str = Field("", description="The job and the sample that its plan names")
    simulated: bool = False
    started_at: str | None = None
    state: str = Field(description="The test's state, or unreadable")
    reason: Message | None = None
    resumable: bool = False
    verdict: Verdict | None = Field(
        None, description="Of a run that has ended for good, or that its rig still shows"
    )
    verdict_reasons: tuple[Message, ...] = ()
    envelope: EnvelopeView | None = None

    reason_code: ClassVar = code_of("reason")
    verdict_reason_codes: ClassVar = codes_in("verdict_reasons")


class _Known(NamedTuple):
    stamp: Stamp
    summary: RunSummary


_INDEX = Index("summaries.index", _Known)


class Archive:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._unsaved = 0  # summaries that the index lacks
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", error)
            raise InputError(Message("config_runs_folder_unusable", path=folder, reason=cause)) from None

    def new_folder(self, rig: str) -> Path:
        stem = f"{rig}-{datetime.now():%Y%m%d-%H%M%S}"
        folders = (self.folder / (f"{stem}-{number}" if number > 1 else stem) for number in count(1))
        return next(folder for folder in folders if not os.path.lexists(folder))

    def summaries(self, without: Collection[str] = ()) -> list[RunSummary]:
        """Newest first. A record that was left in a live state counts as interrupted."""
        runs = self._catalogue()
        summaries = [self._summary(run) for run in runs if run.name not in without]
        if self._unsaved >= MIN_READS_TO_SAVE:
            self._unsaved = 0
            _INDEX.save(self.folder, (self._known[run.name] for run in runs if run.name in self._known))
        return summaries

    def latest_of_each_rig(self) -> list[RunSummary]:
        """Newest first. No other run is read, so the service starts as quickly with many runs as with few."""
        runs = self._catalogue()
        latest = {run.rig_id: run for run in reversed(runs)}
        return [self._summary(run) for run in runs if run.rig_id and latest[run.rig_id] is run]

    def summary(self, name: str) -> RunSummary:
        # A client's text is looked up, never made into a path.
        if not (run := next((run for run in self._catalogue() if run.name == name), None)):
            raise NotFoundError(Message("service_no_such_run", name=name))
        return self._summary(run)

    def runs_without_results(self) -> list[Path]:
        """They have ended for good, but the service stopped before their results were stored."""
        return [self.folder / run.name for run in self._catalogue() if run.lacks_results]

    def _catalogue(self) -> list[Entry]:
        return catalogue(self.folder, saves_index=True)

    @cached_property
    def _known(self) -> dict[str, _Known]:
        return {known.summary.id: known for known in _INDEX.load(self.folder)}

    def _summary(self, run: Entry) -> RunSummary:
        if (known := self._known.get(run.name)) and known.stamp == run.stamp:
            return known.summary
        try:
            summary = self._read(run.name)
        except InputError as error:
            return RunSummary(id=run.name, state="unreadable", reason=error.message)
        except Exception as error:  # One record must not hide the others.
            log.exception("%s", Message("system_task_failed", task=run.name))
            return RunSummary(id=run.name, state="unreadable", reason=message_of(error))
        if run.stamp and not summary.resumable:
            self._known[run.name] = _Known(run.stamp, summary)
            self._unsaved += 1
        return summary

    def _read(self, run: str) -> RunSummary:
        with RunReader(self.folder / run) as record:
            state, about, results = record.state, record.about, _stored_results(record)
            # Another PC's rig may have the name of one here, which must not resume its run.
            is_uploaded = (self.folder / run / UPLOADED).exists()
            return RunSummary(
                id=run,
                rig=None if is_uploaded else about.get("rig_name"),
                rig_id=None if is_uploaded else rig_id_in(about),
                test_name=record.plan.name,
                specimen_name=record.plan.specimen.name,
                sample=sample_in_words(record.plan.project, record.plan.sample),
                simulated=bool(about.get("simulated")),
                started_at=about.get("started_utc"),
                state=state if state.has_ended else State.INTERRUPTED,
                reason=record.reason if state.has_ended else SERVICE_CRASHED,
                resumable=state.is_resumable and not about.get("built_in_simulator"),
                verdict=results.verdict if results else None,
                verdict_reasons=results.verdict_reasons if results else (),
                envelope=envelope_view(results.envelope, bool(results.predicted_stages)) if results else None,
            )


def _stored_results(record: RunReader) -> Results | None:
    document = record.stored_results()
    return validate(Results, document, record.path) if document else None


class LeftOnRig(NamedTuple):
    start_mm: float  # where the drive stood when the specimen was mounted
    last_mm: float
    normal_force_n: float | None

    def is_still_there(self, drive_mm: float) -> bool:
        """Else the drive has been set up again since."""
        low_mm, high_mm = sorted((self.start_mm, self.last_mm))
        return low_mm - MARGIN_MM <= drive_mm <= high_mm + MARGIN_MM


def left_on_rig(folder: Path) -> LeftOnRig | None:
    with RunReader(folder) as record:
        spans, checkpoint = record.spans(), record.checkpoint() or {}
        first = record.plan.first_stage_of_specimen(spans[-1].stage) if spans else 1
        own = [span for span in spans if span.stage >= first and span.phase is not Phase.PREPARING]
        if not own:
            return None
        start_mm, last_mm = (
            record.drive_position_mm(own[0].first_id, own[-1].last_id, last) for last in (False, True)
        )
        if start_mm is None or last_mm is None:
            return None
        start_mm += checkpoint.get("datum", {}).get("drive_shift_mm", 0.0)
        return LeftOnRig(start_mm, last_mm, checkpoint.get("load", {}).get("target_n"))


def close_interrupted(folder: Path, reason: Message) -> None:
    """A record whose writer was killed still says that it runs, and the lab would wait for it for ever."""
    with closing(RunWriter.reopen(folder)) as writer:
        writer.set_state(State.INTERRUPTED, reason)


def give_up(folder: Path, source: Message) -> Message:
    """Ends a run that could have been resumed, and gives the reason as it now stands."""
    with RunReader(folder) as record:
        last, reason = record.last_reading(), record.reason if record.state.has_ended else SERVICE_CRASHED
    time_s = last[0].time_s if last else 0.0
    reason = Message("station_then_unloaded", reason=reason)
    with closing(RunWriter.reopen(folder)) as writer:
        writer.add_command(time_s, "unload", {}, source)
        writer.add_event(Event(time_s, "operator", Message("station_unload", source=source), "warning"))
        writer.set_state(State.ABORTED, reason)
    return reason
