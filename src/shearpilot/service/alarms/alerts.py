"""What is worth an alarm, and a line in the log."""

import asyncio
import logging
from functools import partial

from shearpilot.core.tasks import repeat
from shearpilot.messages import Message
from shearpilot.plan.outcomes import Event
from shearpilot.plan.states import State
from shearpilot.runtime.boundary import SERVICE_CRASHED
from shearpilot.runtime.loop import Update
from shearpilot.service.alarms.sending import Alarms, Severity
from shearpilot.service.rigs.control_link import ControlLink
from shearpilot.service.rigs.station import Station
from shearpilot.service.views.rig import RigView

LOOK_EVERY_S = 1.0

log = logging.getLogger(__name__)


class Alerts:
    def __init__(self, pc: str, alarms: Alarms) -> None:
        self._pc, self._alarms = pc, alarms

    def follow(self, station: Station) -> None:
        station.latest.listeners.append(partial(self._on_update, station))
        station.latest.end_listeners.append(partial(self._on_end, station))

    def on_unfinished_run(self, station: Station) -> None:
        """One that was found as the service started."""
        if run := station.latest.resumable:
            log.warning("%s: %s", station.name, Message("alarm_run_resumable", run=run.id))
            if run.reason and run.reason.code == SERVICE_CRASHED.code:  # nobody could be told at the time
                self._on_end(station)

    def on_control_lost(self) -> None:
        self.send_for_pc(Message("alarm_control_stopped"), [Message("alarm_control_restarting")])

    def watch_for_silence(self, link: ControlLink) -> "asyncio.Task[None]":
        """A control process that hangs closes no connection."""
        silent_looks = 0

        async def look() -> None:
            nonlocal silent_looks
            silent_looks = silent_looks + 1 if link.heartbeat and link.problem else 0
            if silent_looks == 2:  # After one, it may be this process that has been delayed.
                self.send_for_pc(Message("alarm_control_silent"), [Message("alarm_check_the_rigs")])

        return repeat("watch on the control process", LOOK_EVERY_S, look)

    def _on_update(self, station: Station, update: Update) -> None:
        if not isinstance(update, Event):
            return
        level = logging.getLevelNamesMapping()[update.level.upper()]
        log.log(level, "%s: %s", station.name, " ".join(str(update.message).split()))
        severity: Severity = "warning"
        if update.level == "error":
            headline, severity = Message("alarm_fault"), "failure"
        elif update.kind in ("prompt", "instruction"):
            headline = Message("alarm_waiting")
        elif update.kind in ("stop_near", "stop", "stop_missed", "idle"):
            headline = Message("alarm_log", kind=update.kind)
        elif update.kind == "verdict":
            headline = _verdict_headline(update.message)
            severity = "info" if update.level == "info" else "warning"
        elif update.kind == "doubt":
            headline = Message("alarm_doubt")
        else:
            return
        self._send(station.rig(), headline, update.message, severity)

    def _on_end(self, station: Station) -> None:
        rig = station.rig()
        if rig.state == State.FAULTED:  # a fault has raised its own alarm, and sooner
            return
        headline = Message("alarm_test_ended", state=rig.state)
        severity: Severity = "warning"
        if rig.state == State.COMPLETED and rig.verdict in ("doubtful", "invalid"):
            headline = Message("alarm_test_in_doubt", verdict=rig.verdict)
        elif rig.state == State.COMPLETED:
            severity = "success"
        self._send(rig, headline, _ending(rig), severity)

    def _send(self, rig: RigView, headline: Message, detail: Message, severity: Severity) -> None:
        lines = [detail]
        if rig.test_name:
            lines.append(Message("alarm_test_name", name=rig.test_name))
        if rig.specimen_name:
            lines.append(Message("alarm_specimen_name", name=rig.specimen_name))
        if run := rig.run or rig.resumable_run:
            lines.append(Message("alarm_run_name", name=run))
        title = Message("alarm_title", rig=rig.name, pc=rig.pc, simulated=rig.simulated, headline=headline)
        self._alarms.send(title, lines, severity)

    def send_for_pc(self, headline: Message, lines: list[Message], severity: Severity = "failure") -> None:
        level = logging.INFO if severity == "success" else logging.ERROR
        log.log(
            level,
            "%s",
            Message("alarm_sentences", sentences=[Message("text_sentence", message=headline), *lines]),
        )
        self._alarms.send(Message("text_at", place=self._pc, message=headline), lines, severity)


def _verdict_headline(verdict: Message) -> Message:
    stage = verdict.params["stage"]
    if verdict.code == "stage_casts_doubt":
        return Message("alarm_stage_casts_doubt", stage=stage)
    return Message("alarm_stage_verdict", stage=stage, verdict=verdict.params.get("verdict", "sound"))


def _ending(rig: RigView) -> Message:
    sentences = [Message("alarm_verdict_of_test", verdict=rig.verdict)] if rig.verdict else []
    sentences.append(Message("alarm_ending", state=rig.state, reason=rig.reason))
    sentences += [reason for reason in rig.verdict_reasons if reason.code != "verdict_ended_early"]
    if envelope := rig.envelope:
        sentences.append(
            Message(
                "alarm_envelope",
                cohesion_kpa=envelope.cohesion_kpa,
                friction_angle_deg=envelope.friction_angle_deg,
                basis=envelope.basis,
            )
        )
    if rig.resumable_run:
        sentences.append(Message("alarm_not_followed") if rig.follows_a_log else Message("alarm_resumable"))
    return Message("alarm_sentences", sentences=sentences)
