"""One exchange at a time on a cable. A request that was sent keeps the line even if its caller gives up."""

import asyncio
import logging
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Protocol

from shearpilot.core.errors import RigError
from shearpilot.messages import Message

MAX_BYTES_HELD = 4096
# A time-out is counted in slices, so that a pause of this PC is not blamed on the instrument.
TIMEOUT_SLICES = 10
TIMEOUTS_UNTIL_GONE = 10

log = logging.getLogger(__name__)


class Request(ABC):
    pause_s: float | None = None  # set where no reply is waited for: the silence to keep instead

    @abstractmethod
    def begin(self, received: bytearray) -> bytes:
        """Discard what cannot belong to the answer, and give the bytes to send."""

    @abstractmethod
    def answer(self, received: bytearray) -> bytes | None:
        """The answer's content once it is all there. Raises RigError for an error reply."""

    def has_one_reply(self, received: bytearray) -> bool:
        """False if more came than the answer, and nothing shows which part is the answer."""
        return True

    def explain(self, received: bytearray) -> Message:
        """What came by the time-out, and was no answer."""
        return Message("link_garbled_reply", received=repr(bytes(received[:24])))


class Purpose(Enum):
    POLL = auto()  # fails at once while its instrument is in trouble
    COMMAND = auto()
    MOVE = auto()  # is dropped when a stop for its instrument overtakes it
    STOP = auto()  # goes first
    RECOVERY = auto()  # gives way to a stop if it meets silence


@dataclass(eq=False)
class Health:
    instrument: str
    problem: Message | None = field(default_factory=lambda: Message("link_not_connected"))
    slowest_reply_s: float = 0.0
    _last_logged: Message | None = None

    def problem_from(self, error: Exception) -> Message:
        """An unexpected error is logged, but not again at each retry."""
        if isinstance(error, RigError):
            return error.message
        problem = Message("link_unexpected_error", error=repr(error))
        if problem != self._last_logged:
            self._last_logged = problem
            log.error("Unexpected error with the instrument %s", self.instrument, exc_info=error)
        return problem


Outcome = bytes | RigError


class Receiver(Protocol):
    """A future, or something that acts at once. It must not ask this line for more from within the call."""

    def done(self) -> bool: ...

    def set_result(self, outcome: Outcome, /) -> None: ...


@dataclass(slots=True)
class _Exchange:
    health: Health
    request: Request
    purpose: Purpose
    receiver: Receiver
    slices_left: int = TIMEOUT_SLICES
    sent_s: float = 0.0
    is_answered: bool = False  # but a second reply may yet show that the first was another's


class Line:
    def __init__(self) -> None:
        self.timeout_s = 0.0
        self.gap_s = 0.0  # silence between any two exchanges
        self.quiet_s = 0.0  # silence after a failed one
        self.overdue: dict[Health, float] = {}  # since when each has owed a reply that has no sender's name
        self.is_shared = False  # by several rigs
        self.transport: asyncio.Transport | None = None
        self.on_failure: Callable[[Health, Message], None] = lambda health, problem: None
        self.on_time_out: Callable[[Health, Message], None] = lambda health, problem: None
        self.on_bytes: Callable[[bool, bytes], None] | None = None  # told whether they are sent
        self._loop = asyncio.get_running_loop()
        self._received = bytearray()
        self._waiting: deque[_Exchange] = deque()
        self._current: _Exchange | None = None
        self._timer: asyncio.TimerHandle | None = None  # the current time-out, or else the silence

    @property
    def busy(self) -> bool:
        return self._current is not None or bool(self._waiting)

    def ask(self, health: Health, request: Request, purpose: Purpose, receiver: Receiver) -> None:
        """A failure is a result too, and no exception, so that nobody has to collect it."""
        exchange = _Exchange(health, request, purpose, receiver)
        if purpose is Purpose.STOP:
            for overtaken in self._waiting:
                if overtaken.purpose is Purpose.MOVE and overtaken.health is health:
                    _settle(overtaken, RigError(Message("drive_stop_came_first")))
            self._waiting.appendleft(exchange)
        elif purpose is Purpose.POLL and health.problem:
            _settle(exchange, RigError(health.problem))
        else:
            self._waiting.append(exchange)
        if self._timer is None:
            self._start_next()

    def receive(self, data: bytes) -> None:
        if self.on_bytes:
            self.on_bytes(False, data)
        self._received += data
        if len(self._received) > MAX_BYTES_HELD:
            del self._received[:-MAX_BYTES_HELD]
        if self._current is not None and not self._current.is_answered:
            self._look_for_answer(self._current)

    def drop(self) -> None:
        """Let go of the port at once: while it is held, a replugged adapter gets another name."""
        transport, self.transport = self.transport, None
        if transport is not None and not transport.is_closing():
            transport.abort()
        self._received.clear()
        if self._current is not None:
            self._finish(self._current, RigError(Message("link_connection_lost")))

    def _start_next(self) -> None:
        self._timer = None
        while self._waiting:
            exchange = self._waiting.popleft()
            if exchange.receiver.done():
                continue
            if self.transport is None or (exchange.purpose is Purpose.POLL and exchange.health.problem):
                _settle(exchange, RigError(exchange.health.problem or Message("link_not_connected")))
                continue
            self._current, exchange.sent_s = exchange, self._loop.time()
            self._timer = self._loop.call_later(self.timeout_s / TIMEOUT_SLICES, self._count_down, exchange)
            try:
                if sent := exchange.request.begin(self._received):
                    self.transport.write(sent)
                    if self.on_bytes:
                        self.on_bytes(True, sent)
            except Exception as error:
                self._finish(exchange, RigError(exchange.health.problem_from(error)))
                return
            if exchange.request.pause_s is not None:
                self._finish(exchange, b"")
            return

    def _look_for_answer(self, exchange: _Exchange) -> None:
        outcome: Outcome | None
        try:
            outcome = exchange.request.answer(self._received)
        except Exception as error:
            outcome = RigError(exchange.health.problem_from(error))
        if outcome is None:
            return
        if self.quiet_s and isinstance(outcome, bytes):
            self._confirm_sender(exchange, outcome)
        else:
            self._finish(exchange, outcome)

    def _confirm_sender(self, exchange: _Exchange, answer: bytes) -> None:
        """If this is another instrument's late reply, the true one follows it."""
        health, now_s = exchange.health, self._loop.time()
        health.slowest_reply_s = max(health.slowest_reply_s, now_s - exchange.sent_s)
        self.overdue = {each: since_s for each, since_s in self.overdue.items() if each.problem}
        owed_s = [now_s - since_s for each, since_s in self.overdue.items() if each is not health]
        if not owed_s:
            self._finish(exchange, answer)
            return
        assert self._timer is not None
        self._timer.cancel()
        exchange.is_answered = True
        listen_s = self.timeout_s
        if (
            min(owed_s) > TIMEOUTS_UNTIL_GONE * self.timeout_s
        ):  # A dead module must not slow the rest for ever.
            listen_s = min(listen_s, 2 * health.slowest_reply_s + self.timeout_s / TIMEOUT_SLICES)
        self._timer = self._loop.call_later(listen_s, self._accept_if_alone, exchange, answer)

    def _accept_if_alone(self, exchange: _Exchange, answer: bytes) -> None:
        is_alone = exchange.request.has_one_reply(self._received)
        self._finish(exchange, answer if is_alone else RigError(Message("link_two_replies")))

    def _count_down(self, exchange: _Exchange) -> None:
        exchange.slices_left -= 1
        stop_waits = bool(self._waiting) and self._waiting[0].purpose is Purpose.STOP
        gives_way = stop_waits and exchange.purpose is Purpose.RECOVERY and not self._received
        if exchange.slices_left and not gives_way:
            self._timer = self._loop.call_later(self.timeout_s / TIMEOUT_SLICES, self._count_down, exchange)
            return
        problem = self._explain_time_out(exchange)
        if self.quiet_s:
            self.overdue.setdefault(exchange.health, self._loop.time())
        self.on_time_out(exchange.health, problem)
        self._finish(exchange, RigError(problem))

    def _explain_time_out(self, exchange: _Exchange) -> Message:
        if not self._received:
            return Message("link_no_reply", timeout_s=self.timeout_s)
        try:
            return exchange.request.explain(self._received)
        except Exception as error:
            return exchange.health.problem_from(error)

    def _finish(self, exchange: _Exchange, outcome: Outcome) -> None:
        assert self._timer is not None
        self._timer.cancel()
        self._current = None
        silence_s = exchange.request.pause_s or self.gap_s
        if isinstance(outcome, RigError):
            silence_s = max(silence_s, self.quiet_s)
            self.on_failure(exchange.health, outcome.message)
        _settle(exchange, outcome)
        if silence_s:
            self._timer = self._loop.call_later(silence_s, self._start_next)
        else:
            self._start_next()


def _settle(exchange: _Exchange, outcome: Outcome) -> None:
    if not exchange.receiver.done():
        exchange.receiver.set_result(outcome)
