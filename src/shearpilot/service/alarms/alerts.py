"""What is worth an alarm, and a line in the log."""

import asyncio
import logging
from functools import partial

from shearpilot.plan.outcomes import Event
from shearpilot.plan.states import State
from shearpilot.runtime.boundary import CUT_SHORT
from shearpilot.runtime.loop import Update
from shearpilot.service.alarms.sending import Alarms, Severity
from shearpilot.service.rig_service import RigService
from shearpilot.service.rigs.station import Station
from shearpilot.service.views.rig import RigView

LOOK_EVERY_S = 1.0

log = logging.getLogger(__name__)


def raise_alarms(service: RigService) -> None:
    def lose_control() -> None:
        if not service.link.has_said_goodbye:
            _tell_of_control(service, "has stopped", "It is being started again. Nothing moves by itself.")
        for station in service.stations.values():
            station.lose_control()
        service.trial.lose_control()

    service.link.on_lost = lose_control
    service.on_new_station = partial(_follow, alarms=service.alarms)
    for station in service.stations.values():
        service.on_new_station(station)


def tell_of_unfinished_runs(service: RigService) -> None:
    for station in service.stations.values():
        if station.resumable and station.test is None:
            log.warning("%s: run %s can be resumed from the page.", station.name, station.resumable.id)
            if station.resumable.reason == CUT_SHORT:  # nobody could be told at the time
                _tell_of_end(station, service.alarms)


async def watch_for_silence(service: RigService) -> None:
    """A control process that hangs closes no connection."""
    silent_looks = 0
    while True:
        await asyncio.sleep(LOOK_EVERY_S)
        silent_looks = silent_looks + 1 if service.link.greeting and service.link.problem else 0
        if silent_looks == 2:  # After one, it may be this process that has been held up.
            _tell_of_control(service, "does not answer", "Check the rigs, and restart the service.")


def _tell_of_control(service: RigService, what: str, advice: str) -> None:
    log.error("The control process %s. %s", what, advice)
    service.alarms.send(f"{service.name}: the control process {what}", advice, "failure")


def _follow(station: Station, alarms: Alarms) -> None:
    def hear(update: Update) -> None:
        if isinstance(update, Event):
            level = logging.getLevelNamesMapping()[update.level.upper()]
            log.log(level, "%s: %s", station.name, " ".join(update.message.split()))
            if update.level == "error":
                _send(station.rig(), alarms, "fault", update.message, "failure")
            elif update.kind in ("prompt", "instruction"):
                _send(station.rig(), alarms, "waiting for you", update.message, "warning")
            elif update.kind == "verdict":
                severity: Severity = "info" if update.level == "info" else "warning"
                _send(
                    station.rig(),
                    alarms,
                    update.message.partition(":")[0].rstrip("."),
                    update.message,
                    severity,
                )
            elif update.kind == "doubt":
                _send(station.rig(), alarms, "a reading is in doubt", update.message, "warning")

    station.listeners.append(hear)
    station.end_listeners.append(lambda: _tell_of_end(station, alarms))


def _tell_of_end(station: Station, alarms: Alarms) -> None:
    rig = station.rig()
    if rig.state != State.FAULTED:  # a fault has raised its own alarm, and sooner
        is_completed = rig.state == State.COMPLETED
        but = f", but {rig.verdict}" if is_completed and rig.verdict in ("doubtful", "invalid") else ""
        _send(
            rig,
            alarms,
            f"test {rig.state}{but}",
            _ending(rig),
            "success" if is_completed and not but else "warning",
        )


def _send(rig: RigView, alarms: Alarms, headline: str, detail: str, severity: Severity) -> None:
    names = {"Test": rig.test_name, "Specimen": rig.specimen_name, "Run": rig.run or rig.resumable_run}
    lines = [detail, *(f"{label}: {name}" for label, name in names.items() if name)]
    simulated = " (simulated)" if rig.simulated else ""
    alarms.send(f"{rig.name} on {rig.pc}{simulated}: {headline}", "\n".join(lines), severity)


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
