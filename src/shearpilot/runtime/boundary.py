"""All that passes between the control process and the web process: commands in, status and events out.

They meet on a loopback socket. The web side first sends a secret that only the two were given, and after
that each message is a length and a pickle.
"""

import asyncio
import hmac
import pickle
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from shearpilot.control.status import Status
from shearpilot.core.errors import ShearpilotError
from shearpilot.messages import Message
from shearpilot.plan.commands import OperatorCommand
from shearpilot.plan.model import Plan
from shearpilot.plan.outcomes import Event, Outcome, Sample
from shearpilot.predict.estimate import Estimate
from shearpilot.runtime.bench_commands import BenchCommand, BenchReport
from shearpilot.runtime.watch.start import LogStart

MAX_MESSAGE_BYTES = 16_000_000
SECRET_WITHIN_S = 5.0
DEMO_SCENARIO = "dense-sand"
TRIAL = "the rig being set up"
SERVICE_CRASHED = Message("owner_service_crashed")


@dataclass(frozen=True)
class DemoStart:
    """A test on the built-in simulator, with a fresh specimen cut to the plan's box."""

    plan: Plan
    folder: Path
    about: dict[str, Any]
    speed: float


Start = bytes | DemoStart | LogStart  # The bytes are a pickled RunStart, which the web side need not open.


@dataclass(frozen=True)
class StartTest:
    rig: str
    start: Start


@dataclass(frozen=True)
class SendCommand:
    rig: str
    command: OperatorCommand
    source: Message


@dataclass(frozen=True)
class UseBench:
    rig: str
    command: BenchCommand
    setup: bytes | None = None  # a pickled RigSetup; None for a demo's rig
    normal_force_n: float | None = None  # what its last test left on
    needs_company: bool = False  # a move that ends when nobody is connected


@dataclass(frozen=True)
class AskForSettlements:
    rig: str


@dataclass(frozen=True)
class StopRigs:
    """Answered with each rig's name, and None or why its drive did not confirm."""

    rigs: tuple[str, ...]
    source: Message


Order = StartTest | SendCommand | UseBench | AskForSettlements | StopRigs


def is_a_stop(order: Order) -> bool:
    """Such an order is never limited, queued or too late."""
    return order.command.is_a_stop if isinstance(order, SendCommand) else isinstance(order, StopRigs)


@dataclass(frozen=True)
class ControlRequest:
    number: int
    expires_s: float  # by time.monotonic, which all the processes of a PC share
    body: Order


@dataclass(frozen=True)
class Acknowledgement:
    """The web side has dealt with every report up to this number."""

    number: int


@dataclass(frozen=True)
class KnowRig:
    """How to reach a served rig's drive. It is sent at each connection, and when the rig's file changes."""

    rig: str
    setup: bytes  # a pickled RigSetup


class Visitor:
    """Somebody is looking at the rigs."""


@dataclass(frozen=True)
class KeeperReport:
    """Of a rig that this service does not own just now."""

    rig: str
    is_held_elsewhere: bool = False
    why_unreachable: Message | None = None


@dataclass(frozen=True)
class Reply:
    number: int  # the request's
    error: ShearpilotError | None
    answer: Any = None


@dataclass(frozen=True)
class TestOnRig:
    """What stays the same through a test."""

    key: str  # new for each start and each resume
    rig: str
    folder: Path
    plan: Plan
    poll_period_s: float
    speed: float
    simulated: bool
    outcomes: tuple[Outcome, ...]  # those from before the reports that follow
    auxiliary_units: dict[str, str] = field(default_factory=dict)
    follows_a_log: bool = False


@dataclass(frozen=True)
class TestReport:
    """How a test stands, and what has happened since the last report."""

    number: int
    key: str
    rig: str
    status: Status
    updates: list[Sample | Estimate | Event | Outcome]
    polls: int
    missed_polls: int
    reading_age_s: float
    write_age_s: float
    is_closed: bool  # the rig is free again
    problem: Message | None  # in making the status, or in closing the record
    plan: Plan | None = None  # if it has been changed since the last report


@dataclass(frozen=True)
class Heartbeat:
    """The first message, and then one a second to show that the control process is alive."""

    cpu_s: float
    live_rigs: tuple[str, ...]


class Goodbye:
    """The control process is ending, as it was asked to."""


ToControl = ControlRequest | Acknowledgement | KnowRig | Visitor
FromControl = Reply | TestOnRig | TestReport | BenchReport | KeeperReport | Heartbeat | Goodbye


def send(writer: asyncio.StreamWriter, message: ToControl | FromControl) -> None:
    """Never waits. A side that has left this much unread is cut off, and catches up when it reconnects."""
    content = pickle.dumps(message)
    if writer.transport.get_write_buffer_size() + len(content) > MAX_MESSAGE_BYTES:
        writer.transport.abort()
    elif not writer.is_closing():
        writer.write(len(content).to_bytes(4) + content)


async def receive(reader: asyncio.StreamReader) -> Any:
    """None once the other side has gone."""
    try:
        return pickle.loads(await reader.readexactly(int.from_bytes(await reader.readexactly(4))))
    except (asyncio.IncompleteReadError, OSError):
        return None


async def knows_secret(reader: asyncio.StreamReader, secret: bytes) -> bool:
    try:
        async with asyncio.timeout(SECRET_WITHIN_S):
            return hmac.compare_digest(await reader.readexactly(len(secret)), secret)
    except (asyncio.IncompleteReadError, OSError):
        return False
