"""What is worth an alarm, and a line in the log."""

import logging

from shearpilot.control.outcomes import Event
from shearpilot.control.states import State
from shearpilot.service.alarms import Alarms, Severity
from shearpilot.service.headless.archive import CUT_SHORT
from shearpilot.service.headless.documents import RigView
from shearpilot.service.headless.station import Station
from shearpilot.service.running.dispatcher import Update

log = logging.getLogger(__name__)


def raise_alarms(station: Station, alarms: Alarms) -> None:
    def send(headline: str, detail: str, severity: Severity) -> None:
        rig = station.views.rig()
        names = {"Test": rig.test_name, "Specimen": rig.specimen_name, "Run": rig.run or rig.resumable_run}
        lines = [detail, *(f"{label}: {name}" for label, name in names.items() if name)]
        simulated = " (simulated)" if rig.simulated else ""
        alarms.send(f"{rig.name} on {rig.pc}{simulated}: {headline}", "\n".join(lines), severity)

    def hear(update: Update) -> None:
        if isinstance(update, Event):
            level = logging.getLevelNamesMapping()[update.level.upper()]
            log.log(level, "%s: %s", station.name, " ".join(update.message.split()))
            if update.level == "error":
                send("fault", update.message, "failure")
            elif update.kind == "prompt":
                send("waiting for you", update.message, "warning")
            elif update.kind == "doubt":
                send("a reading is in doubt", update.message, "warning")

    def hear_of_end() -> None:
        rig = station.views.rig()
        if rig.state != State.FAULTED:  # a fault has raised its own alarm, and sooner
            is_troubled = rig.state == State.COMPLETED and rig.verdict in ("doubtful", "invalid")
            headline = f"test {rig.state}" + (f", but {rig.verdict}" if is_troubled else "")
            send(
                headline,
                _ending(rig),
                "success" if rig.state == State.COMPLETED and not is_troubled else "warning",
            )

    station.listeners.append(hear)
    station.end_listeners.append(hear_of_end)
    if station.resumable:
        log.warning("%s: run %s can be resumed from the page.", station.name, station.resumable.id)
        if station.resumable.reason == CUT_SHORT:  # nobody could be told at the time
            hear_of_end()


def _ending(rig: RigView) -> str:
    sentences = [f"The test is {rig.state}" + (f": {rig.reason.rstrip('.')}." if rig.reason else ".")]
    if rig.verdict:
        reasons = (reason for reason in rig.verdict_reasons if reason != sentences[0])
        sentences = [f"Verdict: {rig.verdict.upper()}.", *sentences, *reasons]
    if envelope := rig.envelope:
        basis = "predicted peaks among them" if envelope.basis == "predicted" else "all peaks measured"
        strength = f"c' = {envelope.cohesion_kpa:.1f} kPa, φ' = {envelope.friction_angle_deg:.1f}°"
        sentences.append(f"From its stages, {strength} ({basis}).")
    if rig.resumable_run:
        sentences.append("It can be resumed from the page.")
    return " ".join(sentences)
