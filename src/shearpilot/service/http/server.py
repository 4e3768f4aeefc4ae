"""Runs the web server on the loop that the rigs use."""

import asyncio
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import uvicorn
from fastapi import FastAPI

from shearpilot.core.errors import InputError
from shearpilot.service.http.settings import HttpSettings

CLOSE_WITHIN_S = 2


class _Server(uvicorn.Server):
    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        yield  # the service takes them, since the rigs must stop first


class WebServer:
    """Making one takes the port, or says why it cannot. It answers only inside `async with`."""

    def __init__(self, app: FastAPI, settings: HttpSettings, folder: Path) -> None:
        config = uvicorn.Config(
            app,
            ws="none",
            lifespan="off",
            log_config=None,
            access_log=False,
            server_header=False,
            timeout_graceful_shutdown=CLOSE_WITHIN_S,
            ssl_certfile=settings.cert_file and folder / settings.cert_file,
            ssl_keyfile=settings.key_file and folder / settings.key_file,
        )
        try:
            config.load()
        except OSError as error:
            raise InputError(
                f"http: the certificate cannot be read ({error.strerror}). "
                "Check that cert_file and key_file name PEM files."
            ) from None
        self._server = _Server(config)
        self._listener = _listen(settings)
        host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(settings.host, settings.host)
        place = f"[{host}]" if ":" in host else host
        self.address = f"{'https' if config.ssl else 'http'}://{place}:{self._listener.getsockname()[1]}/"

    async def __aenter__(self) -> None:
        self._task = asyncio.create_task(self._server.serve([self._listener]))

    async def __aexit__(self, *_: object) -> None:
        self._server.should_exit = True
        await self._task


def _listen(settings: HttpSettings) -> socket.socket:
    family = socket.AF_INET6 if ":" in settings.host else socket.AF_INET
    try:
        listener = socket.create_server((settings.host, settings.port), family=family)
    except OSError as error:
        cause = str(error.strerror).partition(" (while")[0]
        raise InputError(
            f"Cannot listen on {settings.host}, port {settings.port} ({cause}). "
            "Choose another --port or --host."
        ) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # or each answer's body waits 40 ms
    return listener
