"""One process for each port. A service that is only showing a rig's readings gives way to any other use."""

import hashlib
import os
import threading
from collections.abc import Callable, Collection, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass

from shearpilot.core.errors import InputError
from shearpilot.core.pc_lock import PcLock, pc_lock
from shearpilot.devices.setup import RigSetup
from shearpilot.devices.sharing import Claim, claims_by_endpoint, first_of
from shearpilot.messages import Message

GIVES_WAY_WITHIN_S = 5.0
LOOKED_AT_FOR_S = 0.2  # another program takes a lock for a moment, to see whether it is free


class RigInUseError(InputError):
    pass


@dataclass(eq=False)
class _Holder:
    rig: str
    claims: set[Claim]
    is_idle: bool


class _Port:
    """The lock itself, one that shows that its holders will give way, and one to ask for that."""

    def __init__(self, endpoint: str) -> None:
        self.endpoint = endpoint
        self.holders: list[_Holder] = []
        stem = f"shearpilot-{hashlib.sha256(os.fsencode(endpoint)).hexdigest()[:24]}"
        self.held, self.idle, self.wanted = (pc_lock(stem + kind) for kind in ("", "-idle", "-wanted"))
        self._shows_idle = False

    def admits(self, holder: _Holder) -> bool:
        return all(holder.claims.isdisjoint(other.claims) for other in self.holders)

    def show_whether_idle(self) -> None:
        is_idle = bool(self.holders) and all(holder.is_idle for holder in self.holders)
        if is_idle and not self._shows_idle:
            self._shows_idle = self.idle.acquire(LOOKED_AT_FOR_S)
        elif self._shows_idle and not is_idle:
            self._shows_idle = False
            self.idle.release()


_held_here: dict[str, _Port] = {}  # by this process, whose rigs may share them
_changing = threading.Lock()


@contextmanager
def hold_rig(setup: RigSetup) -> Iterator[None]:
    """Locks the ports, not the rig's name, which a copy of the file may change. A crash frees them."""
    with _holding_all(setup, setup.file.instruments_in_use, is_idle=False):
        yield


@contextmanager
def hold_idle_rig(setup: RigSetup, instruments: Collection[str]) -> Iterator[Callable[[], None]]:
    """Never waits. It gives a check to call now and then, which raises once another program wants the rig."""
    wanted = [_Port(endpoint).wanted for endpoint in claims_by_endpoint(setup, instruments)]

    def check_not_wanted() -> None:
        if any(map(_is_taken, wanted)):
            raise RigInUseError(Message("rig_wanted_elsewhere", rig=setup.name))

    with _holding_all(setup, instruments, is_idle=True):
        yield check_not_wanted


@contextmanager
def _holding_all(setup: RigSetup, instruments: Collection[str], is_idle: bool) -> Iterator[None]:
    with ExitStack() as held:
        for endpoint, claims in claims_by_endpoint(setup, instruments).items():
            holder = _Holder(setup.name, claims, is_idle)
            try:
                port = _join(endpoint, holder) or _take(endpoint, holder)
            except OSError as error:
                raise InputError(Message("rig_lock_failed", rig=setup.name, error=error)) from None
            held.callback(_leave, port, holder)
        yield


def _join(endpoint: str, holder: _Holder, taken: _Port | None = None) -> _Port | None:
    with _changing:
        if (port := taken or _held_here.get(endpoint)) is None or not port.admits(holder):
            return None
        _held_here[endpoint] = port
        port.holders.append(holder)
        port.show_whether_idle()
        return port


def _take(endpoint: str, holder: _Holder) -> _Port:
    port, timeout_s = _Port(endpoint), 0.0 if holder.is_idle else GIVES_WAY_WITHIN_S
    if port.wanted.acquire(timeout_s):
        try:
            if joined := _join(endpoint, holder):  # A neighbour has taken it meanwhile.
                return joined
            if port.held.acquire(timeout_s * _is_taken(port.idle)):
                _join(endpoint, holder, port)
                return port
        finally:
            port.wanted.release()
    for other in list(_held_here.get(endpoint, port).holders):
        if other.rig != holder.rig and (both := other.claims & holder.claims):
            raise RigInUseError(
                Message(
                    "rig_part_in_use",
                    rig=holder.rig,
                    other=other.rig,
                    part=first_of(both),
                    endpoint=endpoint,
                )
            )
    raise RigInUseError(Message("rig_port_in_use", rig=holder.rig, endpoint=endpoint))


def _leave(port: _Port, holder: _Holder) -> None:
    with _changing:
        port.holders.remove(holder)
        if not port.holders:
            del _held_here[port.endpoint]
            port.held.release()
        port.show_whether_idle()


def _is_taken(lock: PcLock) -> bool:
    if is_free := lock.acquire(0):
        lock.release()
    return not is_free
