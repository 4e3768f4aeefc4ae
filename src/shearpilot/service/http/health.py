"""What a monitoring system asks for: /healthz, /metrics and the state of the backups."""

from collections.abc import Callable, Iterator
from typing import Any

from fastapi import APIRouter, Request, Response
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, Gauge, ProcessCollector, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from shearpilot.messages.message import codes_of
from shearpilot.service.accounts.access import VIEWER, Right, right_of
from shearpilot.service.backups import BackupStatus
from shearpilot.service.encoding import encode
from shearpilot.service.http.requests import TheService, json_response
from shearpilot.service.rig_service import RigService
from shearpilot.service.views.rig import RigView

router = APIRouter(tags=["monitoring"])

_RIG_GAUGES: dict[str, tuple[str, Callable[[RigView], float | None]]] = {
    "rig_healthy": ("0 if readings or writes have stopped", lambda rig: rig.problem is None),
    "reading_age_seconds": ("Since the last reading", lambda rig: rig.reading_age_s),
    "write_age_seconds": ("Since the last write to the record", lambda rig: rig.write_age_s),
    "stage": ("The stage, from 1", lambda rig: rig.stage),
    "displacement_mm": ("In this stage", lambda rig: rig.sample.displacement_mm if rig.sample else None),
    "shear_stress_kpa": ("Measured", lambda rig: rig.sample.shear_stress_kpa if rig.sample else None),
    "normal_stress_kpa": ("As applied", lambda rig: rig.sample.normal_stress_kpa if rig.sample else None),
    "predicted_peak_kpa": (
        "Predicted",
        lambda rig: rig.estimate.peak_shear_stress_kpa if rig.estimate else None,
    ),
}


@router.get("/healthz", responses={503: {"description": "A running test's readings or writes have stopped"}})
async def health(request: Request, service: TheService) -> Response:
    """Needs no token, but names the rigs only to those who may view them."""
    rigs = [station.rig() for station in service.stations.values()]
    is_well = not any(rig.problem for rig in rigs)
    document: dict[str, Any] = {"status": "ok" if is_well else "failing"}
    may_view = right_of(request) is not Right.NONE
    if bridge := service.bridge:  # Never a 503, on which a watchdog would restart the service and its tests.
        problems = bridge.problems()
        document["mqtt"] = {"status": "failing" if problems else "ok"}
        if may_view:
            document["mqtt"] |= {
                "protocol": bridge.broker.protocol,
                "problems": problems,
                "problem_codes": codes_of(problems),
            }
    if may_view:
        document["backups"] = {"status": service.backups.status().state}
        keys = {"name", "state", "reading_age_s", "write_age_s", "problem", "problem_code"}
        document["rigs"] = [rig.model_dump(include=keys) for rig in rigs]
    return json_response(encode(document), 200 if is_well else 503)


@router.get("/api/v1/backups", dependencies=VIEWER)
async def show_backups(service: TheService) -> BackupStatus:
    """Whether the service's own backups are being made."""
    return service.backups.status()


@router.get("/metrics", dependencies=VIEWER, response_class=Response)
async def metrics(service: TheService) -> Response:
    """In Prometheus' text format."""
    registry = CollectorRegistry()
    registry.register(_RigCollector(service))
    made_at = service.backups.status().made_at
    last_backup = Gauge("shearpilot_last_backup_timestamp_seconds", "0 if there is none", registry=registry)
    last_backup.set(made_at.timestamp() if made_at else 0)
    ProcessCollector(registry=registry)
    return Response(generate_latest(registry), media_type=CONTENT_TYPE_LATEST)


class _RigCollector(Collector):
    def __init__(self, service: RigService) -> None:
        self._service = service

    def collect(self) -> Iterator[Metric]:
        service = self._service
        rigs = [station.rig() for station in service.stations.values()]
        for name, (meaning, value_of) in _RIG_GAUGES.items():
            gauge = GaugeMetricFamily(f"shearpilot_{name}", meaning, labels=["rig"])
            for rig in rigs:
                if (value := value_of(rig)) is not None:
                    gauge.add_metric([rig.name], value)
            yield gauge
        state = GaugeMetricFamily("shearpilot_rig_state", "1 for the present state", labels=["rig", "state"])
        polls = CounterMetricFamily("shearpilot_polls", "In the latest test", labels=["rig"])
        missed = CounterMetricFamily("shearpilot_missed_polls", "In the latest test", labels=["rig"])
        for rig, station in zip(rigs, service.stations.values(), strict=True):
            state.add_metric([rig.name, rig.state], 1)
            report = station.test and station.test.report
            polls.add_metric([rig.name], report.polls if report else 0)
            missed.add_metric([rig.name], report.missed_polls if report else 0)
        yield from (state, polls, missed)
        if heartbeat := service.link.heartbeat:
            yield CounterMetricFamily(
                "shearpilot_control_cpu_seconds", "Of the control process", heartbeat.cpu_s
            )
        yield GaugeMetricFamily("shearpilot_streams", "Open event streams", service.streams)
        yield CounterMetricFamily(
            "shearpilot_alarm_failures", "Failed tries to send", service.alarms.failures
        )
        if service.bridge:
            yield GaugeMetricFamily(
                "shearpilot_mqtt_connected", "1 if it is", service.bridge.broker.connected
            )
            yield CounterMetricFamily(
                "shearpilot_mqtt_dropped", "Messages with no room", service.bridge.dropped
            )
            yield CounterMetricFamily(
                "shearpilot_mqtt_refused", "Rejections by the broker", service.bridge.refused
            )
