"""What a bad cable does to requests and replies."""

import asyncio
from collections import defaultdict, deque
from collections.abc import Callable, Sequence
from typing import get_args

from shearpilot.core.clock import Clock
from shearpilot.devices.setup import RigSetup
from shearpilot.simulator.faults import Fault, WireFault

WIRE_FAULTS = get_args(WireFault)
LATE_BY_TIMEOUTS = 1.5
TCP_HEADER_BYTES = 8  # with the function code
Send = Callable[[bytes], None]


class Cable:
    def __init__(self, link: str, setup: RigSetup, clock: Clock, faults: Sequence[Fault]) -> None:
        self._clock = clock
        self._kind = setup.links[link].kind
        self._usual_delay_s = LATE_BY_TIMEOUTS * setup.timeout_s(link)
        self._speed = setup.speed
        roles = {role.value: settings.instrument for role, settings in setup.file.roles.items()}
        if motor := setup.file.plain_motor:
            roles["shear_drive"] = motor.run.instrument

        def hits(fault: Fault, instrument: str) -> bool:
            has_the_role = roles.get(fault.target or "shear_force") == instrument
            if fault.kind in WIRE_FAULTS:
                return has_the_role or fault.target in (None, instrument)
            return has_the_role and fault.kind == "restart"

        self._faults = {name: [f for f in faults if hits(f, name)] for name in setup.instruments_on(link)}
        self._held: dict[tuple[str, Send], deque[tuple[float, bytes]]] = defaultdict(deque)
        self._corrupted = 0

    def reaches(self, instrument: str) -> bool:
        return self._active(instrument).keys().isdisjoint(("pulled_cable", "restart"))

    @property
    def pulled(self) -> bool:
        """At the PC's end, so that a connection breaks."""
        return not any(map(self.reaches, self._faults))

    def carry(self, instrument: str, request: bytes, reply: bytes, send: Send) -> None:
        active = self._active(instrument)
        if not active and not self._held:
            return send(reply)
        if "echoed_request" in active and request:
            send(request)
        if "dropped_reply" in active or not self.reaches(instrument):
            return None
        if "corrupt_reply" in active:
            reply = self._corrupt(reply)
        if "partial_reply" in active:
            reply = reply[: len(reply) // 2 + 1]
        delay_s = 0.0
        if late := active.get("late_reply"):
            delay_s = self._usual_delay_s if late.amount is None else late.amount / self._speed
        # An instrument answers in order, so a late reply delays those behind it.
        queue = self._held[instrument, send]
        queue.append((asyncio.get_running_loop().time() + delay_s, reply))
        return self._release(instrument, send) if len(queue) == 1 else None

    def _release(self, instrument: str, send: Send) -> None:
        asyncio.get_running_loop().call_at(
            self._held[instrument, send][0][0], self._send_first, instrument, send
        )

    def _send_first(self, instrument: str, send: Send) -> None:
        queue = self._held[instrument, send]
        _, reply = queue.popleft()
        if queue:
            self._release(instrument, send)
        else:
            del self._held[instrument, send]
        send(reply)

    def _active(self, instrument: str) -> dict[str, Fault]:
        if not (faults := self._faults.get(instrument)):
            return {}
        now_s = self._clock.now()
        return {fault.kind: fault for fault in faults if fault.active(now_s)}

    def _corrupt(self, reply: bytes) -> bytes:
        """Only damage that can show: TCP guards its own data, and text has no checksum to expose a digit."""
        self._corrupted += 1
        at = self._corrupted % (TCP_HEADER_BYTES if self._kind == "modbus_tcp" else len(reply))
        damage = 0x80 if self._kind in ("ascii", "serial") else 1 << self._corrupted % 7
        return reply[:at] + bytes([reply[at] ^ damage]) + reply[at + 1 :]
