"""Turns what is new in a log into stages and notices. It waits for nothing."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

import numpy as np

from shearpilot.core.errors import InputError
from shearpilot.importers.growing import FileReplacedError, GrowingLog, Growth
from shearpilot.importers.notes import Notes
from shearpilot.importers.options import MIN_POINTS, ReadOptions
from shearpilot.importers.stages.curves import FALSE_START_MM
from shearpilot.importers.stages.readings import NORMAL
from shearpilot.importers.stages.splitter import STEP_FRACTION
from shearpilot.importers.tables.values import check_given_units
from shearpilot.messages import Message
from shearpilot.plan.model import FAILURE_LIMIT_OF_BOX, USUAL_BOX_MM
from shearpilot.runtime.watch.stage import AdviceSettings, WatchedStage

MAX_BAD_ROWS_TOLD = 20


@dataclass(frozen=True)
class WatchNotice:
    kind: Literal["note", "warning", "stage", "stop", "stop_missed", "idle", "fault"]
    message: Message
    stage: WatchedStage | None = None


class Watcher:
    def __init__(self, path: Path, options: ReadOptions, settings: AdviceSettings) -> None:
        check_given_units(options)
        settings.predictor(1.0, 1.0, ())  # refuses bad settings now, not when the shear begins
        self.stages: list[WatchedStage] = []
        self.grew = False
        self._path, self._options, self._settings = path, options, settings
        self._notices: list[WatchNotice] = []
        self._away = False
        self._in_file: list[WatchedStage] = []
        self._start_reading()

    @property
    def behind(self) -> bool:
        return self._log.behind

    def look(self) -> list[WatchNotice]:
        """While it is `behind`, notices are held: a stop is only urgent if no later stage has begun."""
        for growth in self._growth():
            stage = next((s for s in reversed(self._in_file) if s.current is growth.current), None)
            readings = growth.readings
            if stage is None:
                stage = self._seen_before(growth) or self._begin(growth)
                self._in_file.append(stage)
                readings = readings[stage.count :]
            had_stopped = stage.stop is not None
            stage.take(readings)
            if stage.stop and not had_stopped:
                self._notices.append(WatchNotice("stop", stage.stop_in_words(stage.stop), stage))
        self._pass_on_notes()
        if self.behind:
            return []
        notices, self._notices = self._notices, []
        return [
            replace(notice, kind="stop_missed")
            if notice.kind == "stop" and notice.stage is not self.stages[-1]
            else notice
            for notice in notices
        ]

    def _start_reading(self) -> None:
        self._notes, self._notes_told, self._bad_rows = Notes(), 0, 0
        self._log = GrowingLog(self._path, self._options, self._notes, self._skip_row)
        self._in_old_file, self._in_file = self._in_file or self.stages[-1:], []

    def _growth(self) -> list[Growth]:
        before = self._log.bytes_read
        self.grew = False
        try:
            growth = self._log.look()
        except FileReplacedError:
            self._notices.append(WatchNotice("note", Message("watch_file_replaced")))
            self._start_reading()
            return self._growth()
        except OSError as error:
            if not self._away:
                self._notices.append(
                    WatchNotice(
                        "warning", Message("watch_file_unreadable", path=self._path, cause=error.strerror)
                    )
                )
            self._away, self._log.behind = True, False
            return []
        self._away, self.grew = False, self._log.bytes_read > before
        self._pass_on_notes()
        return growth

    def _skip_row(self, problem: InputError) -> None:
        self._bad_rows += 1
        if self._bad_rows >= MAX_BAD_ROWS_TOLD and not self._log.has_readings:
            raise problem
        if self._bad_rows <= MAX_BAD_ROWS_TOLD or self._bad_rows % 1000 == 0:
            message = Message("watch_bad_row", count=self._bad_rows, problem=problem)
            self._notices.append(WatchNotice("warning", message))

    def _pass_on_notes(self) -> None:
        for line in self._notes.lines[self._notes_told :]:
            if line.code != "table_not_shearing":
                self._notices.append(WatchNotice("warning" if line in self._notes.warnings else "note", line))
        self._notes_told = len(self._notes.lines)

    def _seen_before(self, growth: Growth) -> WatchedStage | None:
        """A file that was saved again, with another title, holds the same stages."""
        for stage in self._in_old_file:
            old, new = stage.current.readings()[:, 1:3], growth.readings[:, 1:3]
            if np.array_equal(old, new[: len(old)]):
                stage.current = growth.current
                return stage
        return None

    def _begin(self, growth: Growth) -> WatchedStage:
        measured = growth.readings[growth.readings[:, NORMAL] > 0, NORMAL][: 10 * MIN_POINTS]
        logged_kpa = float(np.median(measured)) if len(measured) else None
        origin = growth.current.origin
        if logged_kpa is None and (
            growth.before is None or growth.before.origin.stated_at != origin.stated_at
        ):
            logged_kpa = origin.stated_kpa
        if is_restart := self._is_restart(growth, logged_kpa):
            logged_kpa = self.stages.pop().normal_stress_kpa
        number = len(self.stages) + 1
        stress_kpa = self._normal_stress(number, logged_kpa)
        box = self._log.box()
        earlier = [stage.curve() for stage in self._in_file[-5:] if stage in self.stages]
        limit_mm = FAILURE_LIMIT_OF_BOX * (box.length_mm if box else USUAL_BOX_MM)
        predictor = self._settings.predictor(stress_kpa, limit_mm, earlier)
        to_failure = number >= (self._settings.last_stage or number + 1)
        stage = WatchedStage(
            number, stress_kpa, predictor, growth.current, growth.before, to_failure=to_failure
        )
        self.stages.append(stage)
        began = Message(
            "watch_stage_began",
            stage=number,
            again=is_restart,
            normal_stress_kpa=stress_kpa,
            limit_mm=self._settings.failure_limit_mm or limit_mm,
        )
        self._notices.append(WatchNotice("stage", began, stage))
        return stage

    def _is_restart(self, growth: Growth, logged_kpa: float | None) -> bool:
        if not self.stages or self.stages[-1].stop:
            return False
        last = self.stages[-1]
        if logged_kpa:
            return abs(logged_kpa / last.normal_stress_kpa - 1) < STEP_FRACTION
        return last.current.origin.same_stage(growth.current.origin) and last.displacement_mm < FALSE_START_MM

    def _normal_stress(self, number: int, logged_kpa: float | None) -> float:
        given = self._options.normal_stresses_kpa or ()
        if stress_kpa := given[number - 1] if number <= len(given) else logged_kpa:
            return stress_kpa
        if not self.stages:
            raise InputError(Message("watch_normal_stress_missing", path=self._path))
        message = Message("watch_normal_stress_assumed", stage=number)
        self._notices.append(WatchNotice("warning", message))
        return self.stages[-1].normal_stress_kpa
