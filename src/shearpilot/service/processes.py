"""`serve`: a small parent that holds the ports, and keeps a control process and a web process running.

Each child has a pipe to the parent. It sends a heartbeat on it, and ends safely when told to or when the
pipe closes, as it does if the parent is killed. This module stays light, since every child imports it.

Windows tells the three of a closed console or a log-off one at a time, and waits for each to end. So
whichever gets it first has the parent end them all.
"""

import asyncio
import gc
import hashlib
import logging
import multiprocessing
import os
import secrets
import socket
import sys
import threading
from collections.abc import AsyncIterator, Callable, Iterator, Sequence
from contextlib import AbstractAsyncContextManager, asynccontextmanager, closing, contextmanager, suppress
from functools import partial
from multiprocessing.connection import wait
from pathlib import Path
from typing import Any, Literal

from shearpilot.core import loops
from shearpilot.core.errors import InputError, ShearpilotError
from shearpilot.core.pc_lock import pc_lock
from shearpilot.core.session_end import SESSION_ENDS
from shearpilot.core.shutdown import accept_ctrl_c, on_signals, starting_children
from shearpilot.messages import Message
from shearpilot.service.config import RigSource, ServiceConfig, address_of, listen
from shearpilot.service.log import keep_journal, logging_to_stderr

BEAT_S = 0.25
HUNG_AFTER_BEATS = 40
STARTS_WITHIN_BEATS = 600
RESTART_AFTER_BEATS = (0, 4, 20, 120)  # by how many starts in a row have failed
ENDS_WITHIN_S = {"control": 50.0, "web": 20.0}
SPARE_AFTER_BEATS = 20  # so that it does not slow the start
FIT_GIVES_WAY_AFTER_S = 0.0002  # the longest that a fit or a commit keeps a poll or a stop waiting

Role = Literal["control", "web"]
# Given a future for the reason to end, it runs the child's work for as long as the context lasts.
Work = Callable[["asyncio.Future[bool]"], AbstractAsyncContextManager[object]]

log = logging.getLogger(__name__)


def serve(config: ServiceConfig, folder: Path, rigs: Sequence[RigSource]) -> None:
    """Until a signal. Raises if the service cannot start."""
    asked_to_end = threading.Event()
    with (
        logging_to_stderr(),
        on_signals(lambda cause: asked_to_end.set()),
        closing(listen(config.http)) as http,
        _only_service_of(folder / config.runs),
        socket.create_server(("127.0.0.1", 0)) as meeting,
    ):
        secret, has_demo = secrets.token_bytes(32), any(rig.file is None for rig in rigs)
        control_work = partial(_control_work, meeting, secret, has_demo, folder / config.runs)
        control = _Child("control", lambda: control_work, asked_to_end)
        web_work = partial(_web_work, config, folder, rigs, http, meeting.getsockname()[1], secret)
        web: _Child = _Child("web", lambda: partial(web_work, web.has_been_ready), asked_to_end)
        try:
            _keep_running([control, web], asked_to_end, lambda: web.is_ready)
            if not asked_to_end.is_set():
                names, address = [rig.name for rig in rigs], address_of(config.http, http)
                log.info("%s", Message("service_serving", rigs=names, address=address))
            _keep_running([control, web], asked_to_end, lambda: False)
        finally:
            control.end()  # first, while the web side can still tell of it
            web.end()


def _keep_running(children: list["_Child"], asked_to_end: threading.Event, until: Callable[[], bool]) -> None:
    while not (asked_to_end.is_set() or until()):
        for child in children:
            child.look_after()
        wait([child.process.sentinel for child in children if child.process], BEAT_S)


@contextmanager
def _only_service_of(runs: Path) -> Iterator[None]:
    lock = pc_lock(f"shearpilot-runs-{hashlib.sha256(os.fsencode(runs.resolve())).hexdigest()[:24]}")
    try:
        is_free = lock.acquire(0)
    except OSError as error:
        raise InputError(Message("service_cannot_lock", path=runs, reason=error)) from None
    if not is_free:
        raise InputError(Message("service_folder_in_use", path=runs))
    try:
        yield
    finally:
        lock.release()


class _Child:
    """Count missed heartbeats, not seconds, so that system sleep causes no restart."""

    def __init__(self, role: Role, work: Callable[[], Work], asked_to_end: threading.Event) -> None:
        self.is_ready = self.has_been_ready = False
        self._role, self._work, self._asked_to_end = role, work, asked_to_end
        self.process: multiprocessing.process.BaseProcess | None = None
        self._spare: tuple[multiprocessing.process.BaseProcess, Any] | None = None
        self._silent_beats = self._failed_starts = self._ready_beats = 0

    def look_after(self) -> None:
        self._silent_beats += 1
        self._ready_beats = self._ready_beats + 1 if self.is_ready else 0
        # Stop needs the web side, whose libraries take seconds to load. So a spare waits with them loaded.
        if self._role == "web" and not self._spare and self._ready_beats > SPARE_AFTER_BEATS:
            self._spare = self._spawn()
        if self.process is None:
            delay = RESTART_AFTER_BEATS[min(self._failed_starts, len(RESTART_AFTER_BEATS) - 1)]
            if self._silent_beats > delay:
                self._start()
            return
        has_ended = bool(wait([self.process.sentinel], 0))
        self._listen()
        max_silent = HUNG_AFTER_BEATS if self.is_ready else STARTS_WITHIN_BEATS
        if self._asked_to_end.is_set():
            return
        if has_ended:
            self.process.join(1)
            self._kill_for_restart(
                Message("service_process_ended", role=self._role, status=self.process.exitcode)
            )
        # Only the web side is killed: a control process that is merely slow may yet save its tests.
        elif self._role == "web" and self._silent_beats > max_silent:
            self._kill_for_restart(Message("service_process_hangs", role=self._role))

    def end(self) -> None:
        if self._spare:
            self._spare[0].kill()
            self._spare[0].join()
        if self.process:
            with suppress(ShearpilotError):  # Why it could not start no longer matters.
                self._listen()
            if not self.has_been_ready:  # It has nothing to save, and may take long to load.
                self.process.kill()
            with suppress(OSError):
                self._pipe.send("end")
            if not wait([self.process.sentinel], ENDS_WITHIN_S[self._role]):
                log.error("%s", Message("service_process_killed", role=self._role))
                self.process.kill()
            self.process.join()

    def _start(self) -> None:
        (self.process, self._pipe), self._spare = self._spare or self._spawn(), None
        with suppress(OSError):  # A spare that has died is found out at the next beat.
            self._pipe.send("begin")
        self._silent_beats = 0
        log.info("%s", Message("service_process_started", role=self._role, id=self.process.pid))

    def _spawn(self) -> tuple[multiprocessing.process.BaseProcess, Any]:
        spawning = multiprocessing.get_context("spawn")
        pipe, far_end = spawning.Pipe()
        process = spawning.Process(
            target=_run_child, args=(self._role, self._work(), far_end), name=self._role
        )
        with starting_children():
            process.start()
        far_end.close()
        return process, pipe

    def _listen(self) -> None:
        with suppress(EOFError, OSError):
            while self._pipe.poll():
                if isinstance(word := self._pipe.recv(), ShearpilotError):
                    if not self.has_been_ready:
                        raise word
                    log.error("%s", Message("service_process_cannot_start", role=self._role, reason=word))
                elif word == "end":
                    self._asked_to_end.set()
                else:
                    self.is_ready = self.has_been_ready = True
                    self._silent_beats = self._failed_starts = 0

    def _kill_for_restart(self, cause: Message) -> None:
        assert self.process
        self.process.kill()
        self.process.join()
        self._pipe.close()
        self._failed_starts += not self.is_ready
        self.process, self.is_ready, self._silent_beats = None, False, 0
        if not self.has_been_ready and self._failed_starts > 1:
            raise ShearpilotError(Message("service_process_never_ready", cause=cause))
        log.error("%s", Message("service_process_restarted", cause=cause))
        if not self._failed_starts:
            self._start()


def _run_child(role: Role, work: Work, pipe: Any) -> None:
    async def main() -> None:
        loop = asyncio.get_running_loop()
        ending: asyncio.Future[bool] = loop.create_future()  # whether it was asked to

        def settle(was_asked: bool) -> None:
            if not ending.done():
                ending.set_result(was_asked)

        def end(was_asked: bool) -> None:
            with suppress(RuntimeError):  # the loop has closed
                loop.call_soon_threadsafe(settle, was_asked)

        def tell_parent(word: str) -> None:
            with suppress(OSError):
                pipe.send(word)

        def on_signal(cause: Message) -> None:
            if cause in SESSION_ENDS:
                loop.call_soon_threadsafe(tell_parent, "end")
            # A terminal signals all three processes, and the web side must be the last to go.
            if role == "control" or cause.params.get("name") == "SIGTERM":
                end(True)

        threading.Thread(target=_await_parent, args=(role, pipe, end), name="parent", daemon=True).start()
        with on_signals(on_signal):
            async with work(ending):
                gc.freeze()  # or each full collection would walk all the libraries, and miss a poll
                while not ending.done():
                    tell_parent("alive")
                    await asyncio.wait([ending], timeout=2 * BEAT_S)

    if role == "control":  # It stops the motors without waiting for the parent.
        accept_ctrl_c()
    with on_signals(lambda cause: None):  # The parent has them too.
        if role == "web":
            import shearpilot.service.web_process  # noqa: F401
        try:
            pipe.recv()
        except (EOFError, OSError):
            return
    sys.setswitchinterval(FIT_GIVES_WAY_AFTER_S if role == "control" else 0.001)
    with logging_to_stderr():
        try:
            loops.run(main())
        except ShearpilotError as error:
            with suppress(OSError):
                pipe.send(error)


def _await_parent(role: Role, pipe: Any, end: Callable[[bool], None]) -> None:
    try:
        pipe.recv()
    except (EOFError, OSError):
        end(False)
    else:
        end(True)
    threading.Event().wait(ENDS_WITHIN_S[role])
    os._exit(1)  # No parent may be left to kill a child that hangs.


@asynccontextmanager
async def _control_work(
    meeting: socket.socket, secret: bytes, has_demo: bool, runs: Path, ending: "asyncio.Future[bool]"
) -> AsyncIterator[None]:
    from shearpilot.messages import catalogue
    from shearpilot.runtime.boundary import SERVICE_CRASHED
    from shearpilot.runtime.supervisor import Supervisor

    keep_journal(runs, "control")
    if has_demo:
        import shearpilot.runtime.simulated  # noqa: F401
    for topic in catalogue.topics():  # or a record's thread would load them while a stop waits
        catalogue.bundle_of(topic)
    supervisor = Supervisor(secret)
    async with supervisor.serving(meeting):
        yield
        if not ending.result():
            await supervisor.stop_tests(SERVICE_CRASHED)


def _web_work(
    config: ServiceConfig,
    folder: Path,
    rigs: Sequence[RigSource],
    http: socket.socket,
    port: int,
    secret: bytes,
    is_restart: bool,
    ending: "asyncio.Future[bool]",
) -> AbstractAsyncContextManager[object]:
    from shearpilot.service.rigs.control_link import ControlLink
    from shearpilot.service.web_process import running_web_side

    def end() -> None:
        if not ending.done():
            ending.set_result(False)

    return running_web_side(config, folder, rigs, http, ControlLink(port, secret), is_restart, end)
