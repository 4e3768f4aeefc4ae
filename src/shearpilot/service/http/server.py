"""Runs the web server on the web process's loop."""

import asyncio
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import uvicorn
from fastapi import FastAPI

from shearpilot.core.errors import InputError
from shearpilot.core.tasks import start_task
from shearpilot.messages import Message
from shearpilot.service.config import HttpSettings

CLOSE_WITHIN_S = 2


class _Server(uvicorn.Server):
    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        yield  # the service takes them, since the rigs must stop first


class WebServer:
    """Making one loads the certificate, or says why it cannot. It answers only inside `async with`."""

    def __init__(self, app: FastAPI, settings: HttpSettings, folder: Path, listener: socket.socket) -> None:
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
                Message("config_http_certificate_unreadable", "http", reason=error.strerror)
            ) from None
        self._server = _Server(config)
        self._listener = listener

    async def __aenter__(self) -> None:
        self.task = start_task("HTTP server", self._server.serve([self._listener]))

    async def __aexit__(self, *_: object) -> None:
        self._server.should_exit = True
        await asyncio.wait([self.task])
