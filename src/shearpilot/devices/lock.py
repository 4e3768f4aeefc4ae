"""One process for each rig."""

import hashlib
import os
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from shearpilot.core.errors import InputError
from shearpilot.devices.schema.links import TcpLink
from shearpilot.devices.setup import RigSetup


@contextmanager
def hold_rig(setup: RigSetup) -> Iterator[None]:
    """Locks the ports, not the rig's name, which a copy of the file may change. A crash frees them."""
    with ExitStack() as held:
        for endpoint in _endpoints(setup):
            digest = hashlib.sha256(os.fsencode(endpoint)).hexdigest()[:24]
            path = Path(tempfile.gettempdir()) / f"shearpilot-{digest}.lock"
            try:
                held.enter_context(FileLock(path, timeout=0, mode=0o666, thread_local=False))
            except Timeout:
                raise InputError(
                    f"Rig {setup.name} is in use: another shearpilot holds {endpoint}. End that one first."
                ) from None
            except OSError as error:
                raise InputError(
                    f"Rig {setup.name} cannot be locked: {path}: {error.strerror}. "
                    "If nobody else is using the rig, remove that file."
                ) from None
        yield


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
