"""A station's documents. Each is built a few times a second at most, and shared by all who ask."""

import time
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

from shearpilot.control.states import TRANSITIONS, State, Trigger
from shearpilot.service.headless.documents import LiveView, RigView
from shearpilot.service.headless.followed import FollowedTest
from shearpilot.service.mqtt.messages import encode, estimate_document

if TYPE_CHECKING:
    from shearpilot.service.headless.station import Station

FRESH_FOR_S = 0.45  # just under the period of a page or a stream
STALE_AFTER_POLLS = 3
STALE_READING_S = 5.0
STALE_WRITE_S = 10.0

Built = TypeVar("Built")
_ACTIONS = (Trigger.PAUSE, Trigger.CONTINUE, Trigger.CONFIRM, Trigger.ABORT, Trigger.EMERGENCY_STOP)


class Views:
    def __init__(self, station: "Station") -> None:
        self._station = station
        self._built: dict[str, Any] = {}
        self._built_at = 0.0

    def forget(self) -> None:
        self._built = {}

    def rig(self) -> RigView:
        return self._fresh("rig", self._describe)

    def rig_json(self) -> bytes:
        return self._fresh("rig_json", lambda: encode(self.rig()))

    def live_json(self) -> bytes:
        return self._fresh("live_json", lambda: encode(self._live()))

    def _fresh(self, key: str, build: Callable[[], Built]) -> Built:
        if time.monotonic() - self._built_at > FRESH_FOR_S:
            self._built, self._built_at = {}, time.monotonic()
        if key not in self._built:
            self._built[key] = build()
        built: Built = self._built[key]
        return built

    def _describe(self) -> RigView:
        station, resumable = self._station, self._station.resumable
        bench = station.bench
        keys: dict[str, Any] = {
            "name": bench.name,
            "pc": station.pc,
            "simulated": bench.simulated,
            "speed": bench.speed,
        }
        if station.is_starting:
            return RigView(**keys, state="starting", actions=("emergency_stop",))
        if station.test:
            keys |= _test_keys(station.test)
        elif resumable:
            keys |= resumable.model_dump(include={"state", "reason", "test_name", "specimen_name"})
        if not station.task:
            keys["actions"] = ("start", "resume") if resumable else ("start",)
        return RigView(**keys, resumable_run=resumable.id if resumable else None)

    def _live(self) -> LiveView:
        rig, test = self.rig(), self._station.test
        if test is None or rig.stage is None:
            return LiveView(rig=rig)
        return LiveView(
            rig=rig,
            stage_end=test.runner.plan.full_stages[rig.stage - 1].end,
            stages=test.stages,
            curves=test.curves.curves(),
            settlement=test.curves.settlement(),
            events=list(test.events),
        )


def _test_keys(test: FollowedTest) -> dict[str, Any]:
    runner = test.runner
    status = runner.status()
    keys = vars(status) | {
        "run": runner.folder.name,
        "test_name": runner.plan.name,
        "specimen_name": runner.plan.specimen_of(status.stage).name,
        "reason": runner.problem or status.reason,
        "estimate": status.estimate and estimate_document(status.estimate),
        "envelope": test.envelope,
        "outline": test.curves.outline(),
        "stage_verdicts": {stage.stage: stage.verdict for stage in test.stages if stage.verdict},
    }
    if test.results:
        keys |= test.results.model_dump(include={"verdict", "verdict_reasons", "unchecked"})
    if status.state.has_ended:
        return keys | {"estimate": None, "planned_stop_mm": None}
    allowed = [trigger.replace(" ", "_") for trigger in _ACTIONS if trigger in TRANSITIONS[status.state]]
    return keys | {
        "actions": (*allowed, "end_stage", "set_rate", "set_target"),
        "reading_age_s": round(runner.reading_age_s, 3),
        "write_age_s": round(runner.write_age_s, 3),
        "problem": _staleness(test, status.state),
    }


def _staleness(test: FollowedTest, state: State) -> str | None:
    runner = test.runner
    polls_s = STALE_AFTER_POLLS * runner.setup.poll_period_s / runner.setup.speed
    # An operator who is changing the specimen may have the gauges off it.
    if runner.reading_age_s > max(STALE_READING_S, polls_s) and state is not State.WAITING:
        return f"No whole reading for {runner.reading_age_s:.0f} s."
    if runner.write_age_s > max(STALE_WRITE_S, polls_s):
        return f"Nothing has been written to the record for {runner.write_age_s:.0f} s."
    return None
