from copy import deepcopy
from functools import partial

import pytest
from argon2 import PasswordHasher
from fastapi.openapi.utils import get_openapi

from tests.service.mosquitto import TIMEOUT_S

# Real seconds that the service gives a broker, a disk or a job. A test of one of them sets it again.
LIMITS = """
devices.lock.GIVES_WAY_WITHIN_S
runtime.loop.SILENT_DISK_S
service.alarms.sending.FLUSH_WITHIN_S
service.rigs.control_link.COMMAND_WITHIN_S
service.rigs.control_link.SILENT_AFTER_S
service.mqtt.broker.ANSWER_WITHIN_S
service.mqtt.channel.FLUSH_WITHIN_S
service.mqtt.connection.HANDED_BACK_WITHIN_S
service.mqtt.peers.SILENT_AFTER_S
service.rig_service.RESULTS_WITHIN_S
runtime.bench.MOVES_ON_ALONE_S
runtime.bench.STAYS_CONNECTED_S
"""
_described = {}


@pytest.fixture(autouse=True)
def _describe_the_routes_once(monkeypatch):
    """Every service has the same, and describing them is most of its start."""

    def describe(**app):
        _described.update(_described or get_openapi(**app))
        return deepcopy(_described)

    monkeypatch.setattr("fastapi.applications.get_openapi", describe)


@pytest.fixture(autouse=True)
def _cheap_password_hashes(monkeypatch):
    """A real one is slow on purpose."""
    cheap = partial(PasswordHasher, time_cost=1, memory_cost=8, parallelism=1)
    monkeypatch.setattr("shearpilot.lab.accounts.PasswordHasher", cheap)


@pytest.fixture(autouse=True)
def _limits_that_a_busy_pc_cannot_reach(monkeypatch):
    for name in LIMITS.split():
        monkeypatch.setattr(f"shearpilot.{name}", TIMEOUT_S / 2)
