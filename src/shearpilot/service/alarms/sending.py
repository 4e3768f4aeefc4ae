"""Alarms by e-mail, chat or webhook, through Apprise. A failing service delays nothing but its own alarms."""

import asyncio
import logging
import os
import threading
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from queue import Full, Queue
from typing import Literal, Self

from shearpilot.core.errors import InputError
from shearpilot.messages import Message
from shearpilot.messages.reader import reading_as

URLS_VARIABLE = "SHEARPILOT_ALARM_URLS"
RETRY_AFTER_S = (5.0, 30.0, 120.0, 600.0)
MAX_WAITING = 100
FLUSH_WITHIN_S = 10.0

Severity = Literal["info", "success", "warning", "failure"]

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class _Alarm:
    title: str
    body: str
    severity: Severity


class Alarms:
    """`async with Alarms(urls) as alarms: alarms.send(title, body)`. A bad URL is an InputError at once."""

    def __init__(self, urls: Sequence[str] = (), retry_after_s: Sequence[float] = RETRY_AFTER_S) -> None:
        every_url = [*urls, *os.environ.get(URLS_VARIABLE, "").split()]
        self._destinations = [_Destination(url, n, retry_after_s) for n, url in enumerate(every_url, 1)]

    async def __aenter__(self) -> Self:
        for destination in self._destinations:
            destination.start()
        return self

    async def __aexit__(self, *_: object) -> None:
        """Gives what is still waiting one more try, for a few seconds."""
        for destination in self._destinations:
            destination.close()
        await asyncio.gather(*(asyncio.to_thread(d.join, FLUSH_WITHIN_S) for d in self._destinations))

    def __len__(self) -> int:
        return len(self._destinations)

    @property
    def failures(self) -> int:
        """How many tries have failed, and how many alarms found no room."""
        return sum(destination.failures for destination in self._destinations)

    def send(self, title: Message, body: Sequence[Message], severity: Severity = "warning") -> None:
        """Never waits. Each message of the body gets a line."""
        with reading_as("terminal"):
            one_line = " ".join(str(title).split())  # it becomes a mail header
            alarm = _Alarm(one_line, "\n".join(map(str, body)), severity)
        for destination in self._destinations:
            destination.put(alarm)


class _Destination(threading.Thread):
    def __init__(self, url: str, number: int, retry_after_s: Sequence[float]) -> None:
        import apprise

        super().__init__(name=f"alarm address {number}", daemon=True)
        logging.getLogger("apprise").propagate = False  # its messages quote URLs, which hold passwords
        self.failures, self._number = 0, number
        self._service = apprise.Apprise()
        if not self._service.add(url):
            raise InputError(Message("alarm_invalid_address", number=number))
        self._retry_after_s = retry_after_s
        self._waiting: Queue[_Alarm | None] = Queue(MAX_WAITING)
        self._closing = threading.Event()

    def put(self, alarm: _Alarm) -> None:
        try:
            self._waiting.put_nowait(alarm)
        except Full:
            self._failed(alarm, Message("alarm_queue_full"))

    def close(self) -> None:
        self._closing.set()
        with suppress(Full):
            self._waiting.put_nowait(None)

    def run(self) -> None:
        while alarm := self._waiting.get():
            for wait_s in (*self._retry_after_s, None):
                if self._notify(alarm):
                    break
                if wait_s is None or self._closing.is_set():
                    self._failed(alarm, Message("alarm_given_up"))
                    break
                self._failed(alarm, Message("alarm_retrying", in_s=wait_s))
                self._closing.wait(wait_s)

    def _notify(self, alarm: _Alarm) -> bool:
        try:
            return bool(self._service.notify(alarm.body, alarm.title, alarm.severity, body_format="text"))
        except Exception as error:  # Its text may quote the URL, so only its kind is logged.
            log.error("%s: %s", self.name, type(error).__name__)
            return False

    def _failed(self, alarm: _Alarm, remedy: Message) -> None:
        self.failures += 1
        log.warning(
            "%s", Message("alarm_not_delivered", title=alarm.title, number=self._number, remedy=remedy)
        )
