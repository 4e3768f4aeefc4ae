"""One process for each rig. A service that is only showing a rig's readings gives way to any other use."""

import hashlib
import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from shearpilot.core.errors import InputError
from shearpilot.core.pc_lock import PcLock, pc_lock
from shearpilot.devices.schema.links import TcpLink
from shearpilot.devices.setup import RigSetup

GIVES_WAY_WITHIN_S = 5.0


class RigInUseError(InputError):
    pass


class _Port:
    """The lock itself, one that its holder takes to show that it will give way, and one to ask for that."""

    def __init__(self, rig: str, endpoint: str) -> None:
        self._rig, self._endpoint = rig, endpoint
        stem = f"shearpilot-{hashlib.sha256(os.fsencode(endpoint)).hexdigest()[:24]}"
        self.held, self.idle, self.wanted = (pc_lock(stem + kind) for kind in ("", "-idle", "-wanted"))

    @contextmanager
    def taking(self, lock: PcLock, within_s: float = 0) -> Iterator[None]:
        try:
            is_ours = lock.acquire(within_s)
        except OSError as error:
            raise InputError(f"Rig {self._rig} cannot be locked: {error}") from None
        if not is_ours:
            raise RigInUseError(
                f"Rig {self._rig} is in use: another shearpilot holds {self._endpoint}. End that one first."
            )
        try:
            yield
        finally:
            lock.release()

    def is_taken(self, lock: PcLock) -> bool:
        try:
            with self.taking(lock):
                return False
        except RigInUseError:
            return True


@contextmanager
def hold_rig(setup: RigSetup) -> Iterator[None]:
    """Locks the ports, not the rig's name, which a copy of the file may change. A crash frees them."""
    with ExitStack() as held:
        for port in _ports(setup):
            with port.taking(port.wanted, GIVES_WAY_WITHIN_S):
                held.enter_context(port.taking(port.held, GIVES_WAY_WITHIN_S * port.is_taken(port.idle)))
        yield


@contextmanager
def hold_idle_rig(setup: RigSetup) -> Iterator[Callable[[], None]]:
    """Never waits. It gives a check to call now and then, which raises once another program wants the rig."""
    ports = _ports(setup)

    def check_not_wanted() -> None:
        if any(port.is_taken(port.wanted) for port in ports):
            raise RigInUseError(f"Rig {setup.name} is in use by another program.")

    with ExitStack() as held:
        for port in ports:
            with port.taking(port.wanted):
                held.enter_context(port.taking(port.idle))
                held.enter_context(port.taking(port.held))
        yield check_not_wanted


def _ports(setup: RigSetup) -> list[_Port]:
    return [_Port(setup.name, endpoint) for endpoint in _endpoints(setup)]


def _endpoints(setup: RigSetup) -> list[str]:
    endpoints = set()
    for name, link in setup.links.items():
        if link.socket is None:
            assert not isinstance(link, TcpLink)
            endpoints.add(os.path.realpath(link.path) if link.path else link.place.upper())
            continue
        host, port = link.socket
        if port == 0:  # the simulator will choose a free one
            continue
        place = f"{'127.0.0.1' if host == 'localhost' else host}:{port}"
        if isinstance(link, TcpLink):  # rigs may share a gateway
            units = (setup.file.instruments[each].address for each in setup.instruments_on(name))
            endpoints.update(f"{place} unit {unit}" for unit in units)
        else:
            endpoints.add(place)
    return sorted(endpoints)
