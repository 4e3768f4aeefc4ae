"""One process for each rig. A service that is only showing a rig's readings gives way to any other use."""

import hashlib
import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from shearpilot.core.errors import InputError
from shearpilot.devices.schema.links import TcpLink
from shearpilot.devices.setup import RigSetup

GIVES_WAY_WITHIN_S = 5.0


class RigInUseError(InputError):
    pass


class _Port:
    """The lock itself, one that its holder takes to show that it will give way, and one to ask for that."""

    def __init__(self, rig: str, endpoint: str) -> None:
        self._rig, self._endpoint = rig, endpoint
        stem = (
            Path(tempfile.gettempdir())
            / f"shearpilot-{hashlib.sha256(os.fsencode(endpoint)).hexdigest()[:24]}"
        )
        self.held, self.idle, self.wanted = (
            FileLock(f"{stem}{kind}.lock", mode=0o666, thread_local=False)
            for kind in ("", "-idle", "-wanted")
        )

    @contextmanager
    def taking(self, lock: FileLock, within_s: float = 0) -> Iterator[None]:
        try:
            lock.acquire(timeout=within_s)
        except Timeout:
            raise RigInUseError(
                f"Rig {self._rig} is in use: another shearpilot holds {self._endpoint}. End that one first."
            ) from None
        except OSError as error:
            raise InputError(
                f"Rig {self._rig} cannot be locked: {lock.lock_file}: {error.strerror}. "
                "If nobody else is using the rig, remove that file."
            ) from None
        try:
            yield
        finally:
            lock.release()

    def is_taken(self, lock: FileLock) -> bool:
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
