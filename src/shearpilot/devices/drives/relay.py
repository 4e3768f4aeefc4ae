"""Motors with no count of their own: one that relays switch, and one that only the operator can."""

import asyncio
import math
from collections.abc import Mapping
from functools import partial

from shearpilot.core.clock import Clock
from shearpilot.core.errors import RigError
from shearpilot.core.signals import MoveTo, Reading
from shearpilot.devices.drives.base import POSITION, Drive
from shearpilot.devices.instruments.base import Instrument, Values
from shearpilot.devices.instruments.modbus import ModbusInstrument
from shearpilot.devices.links.line import Purpose
from shearpilot.devices.outputs import set_output
from shearpilot.devices.setup import RigSetup
from shearpilot.messages import Message

RUN, REVERSE, RUN_BACKWARDS = (f"plain_motor.{key}" for key in ("run", "reverse", "run_backwards"))
TIMED_MARGIN_S = 0.3  # so that the PC ends a move, and the hardware only if the PC has died


class ManualDrive(Drive):
    """Its position is the gauge's. The controller tells the operator what to do."""

    def __init__(self, setup: RigSetup) -> None:
        super().__init__(setup, [])

    def report(self, values: Values, reading: Reading) -> None:
        values[POSITION] = _gauge_in(reading)

    async def move(self, move: MoveTo, direction: int) -> None:
        raise RigError(Message("drive_is_manual"))

    async def _start(self, move: MoveTo) -> None:
        pass

    async def _halt(self) -> None:
        pass


class RelayMotor(Drive):
    """Its position is estimated from its rate and the time that it ran, so that the gauge can be checked.

    The gauge gives the first position, and the travel over any time in which the relays were not known.
    """

    def __init__(self, setup: RigSetup, instruments: Mapping[str, Instrument], clock: Clock) -> None:
        self._relays = {key: (instruments[r.instrument], r.source) for key, r in setup.relays.items()}
        self._runs = [key for key in (RUN, RUN_BACKWARDS) if key in self._relays]
        used = dict.fromkeys(instrument for instrument, _ in self._relays.values())
        super().__init__(setup, list(used))
        assert setup.file.plain_motor
        self._settings, self._clock, self._all_instruments = setup.file.plain_motor, clock, instruments
        self._from_mm, self._since_s, self._mm_per_s = math.nan, 0.0, 0.0
        self._target_mm = self._rate_set = 0.0
        self._last_direction, self._off_since_s = 0, -math.inf
        self._switched_s = -math.inf  # a poll that began before this says nothing of the relays
        self._last_known: tuple[float, float] | None = None  # the position and the gauge
        self._is_unsure = False
        self._running: asyncio.Task[None] | None = None
        for instrument in (self._relays[key][0] for key in self._runs):
            profile = setup.profiles[instrument.name]
            if (watchdog := getattr(profile, "relay_watchdog", None)) and isinstance(
                instrument, ModbusInstrument
            ):
                # It is never disarmed, since other rigs may rely on it.
                instrument.after_setting_up = partial(instrument.arm, watchdog, setup.watchdog_s)

    def report(self, values: Values, reading: Reading) -> None:
        states = {key: values[key] for key in self._relays}
        if problem := next((state for state in states.values() if isinstance(state, Message)), None):
            self._is_unsure, values[POSITION] = True, problem
            return
        if reading.time_s > self._switched_s:
            reading.drive_alarm = self._check_relays({key for key, state in states.items() if state})
        gauge_mm = _gauge_in(reading)
        if self._is_unsure or self._last_known is None:
            if isinstance(gauge_mm, Message):
                values[POSITION] = gauge_mm
                return
            self._take_from_gauge(gauge_mm)
        values[POSITION] = position_mm = self._position_mm()
        if not isinstance(gauge_mm, Message):
            self._last_known = (position_mm, gauge_mm)

    async def _start(self, move: MoveTo) -> None:
        if self._last_known is None:
            raise RigError(Message("relay_no_gauge_yet"))
        to_go_mm = move.position_mm - self._position_mm()
        direction = 1 if to_go_mm > 0 else -1
        if abs(to_go_mm) < self._resolution_mm / 2 or direction * self._mm_per_s < 0:
            await self._halt()  # One that has just passed its target must not be turned round for that.
            if abs(to_go_mm) < 10 * self._resolution_mm:
                return
        if direction < 0 and not self._setup.drive_abilities.reverses:
            raise RigError(Message("relay_forwards_only"))
        self._target_mm = move.position_mm
        try:
            rate = await self._set_rate(move.rate_mm_per_min)
            if self._mm_per_s:
                self._estimate_from_now(direction * rate / 60)
            else:
                await self._set_direction(direction)
                await self._switch_on(direction, rate)
        except Exception:
            self._is_unsure = True
            raise
        if self._running:
            self._running.cancel()
        if self._mm_per_s and not self.stop_owed:
            self._running = asyncio.create_task(self._run_to_target(direction))

    async def _halt(self) -> None:
        if self._running and self._running is not asyncio.current_task():
            self._running.cancel()
        self._switched_s = math.inf
        try:
            for key in sorted(self._runs, key=lambda key: key != self._run_relay(self._last_direction)):
                instrument, relay = self._relays[key]
                await instrument.switch(relay, False, Purpose.STOP, 0.0)
                self._note_off()
        except Exception:
            self._is_unsure = True
            raise
        self._switched_s = self._clock.now()

    async def _set_rate(self, rate_mm_per_min: float) -> float:
        """Gives the rate that it will have."""
        if (output := self._setup.rate_output) is None:
            return rate_mm_per_min
        rate = max(rate_mm_per_min, self._setup.drive_abilities.min_rate_mm_per_min)
        if rate != self._rate_set or not self._mm_per_s:
            instrument = self._all_instruments[output.instrument]
            assert isinstance(instrument, ModbusInstrument)
            await set_output(instrument, output, rate)
            self._rate_set = rate
        return output.reached_for(rate) or rate

    async def _set_direction(self, direction: int) -> None:
        if direction != self._last_direction:
            await self._clock.sleep_until(self._off_since_s + self._settings.reversing_pause_s)
        if REVERSE in self._relays:
            instrument, relay = self._relays[REVERSE]
            await instrument.command(partial(instrument.switch, relay, direction < 0, Purpose.MOVE, math.inf))

    async def _switch_on(self, direction: int, rate_mm_per_min: float) -> None:
        instrument, _ = self._relays[self._run_relay(direction)]
        if not instrument.may_move:
            raise RigError(Message("drive_stop_came_first"))
        # It counts as running from when it is told, since a reply may be lost.
        self._last_direction, self._switched_s = direction, math.inf
        self._estimate_from_now(direction * rate_mm_per_min / 60)
        await instrument.command(partial(self._keep_on, direction))
        self._switched_s = self._clock.now()

    async def _keep_on(self, direction: int) -> None:
        instrument, relay = self._relays[self._run_relay(direction)]
        for_s = min(self._setup.watchdog_s, self._left_s() / self._setup.speed + TIMED_MARGIN_S)
        await instrument.switch(relay, True, Purpose.MOVE, for_s)

    async def _run_to_target(self, direction: int) -> None:
        clock, renew_s = self._clock, self._setup.watchdog_s * self._setup.speed / 3
        try:
            while (left_s := self._left_s()) > 1e-6:
                if self._relays[self._run_relay(direction)][1].timed:
                    await self._keep_on(direction)
                await clock.sleep_until(clock.now() + min(self._left_s(), left_s, renew_s))
            async with self._moving_off:  # or a new move could take the motor for running
                await self._halt()
        except Exception as error:  # The link sends the owed stop as it recovers.
            self.stop_owed = self._is_unsure = True
            self._instruments[0].report_failure(error)

    def _check_relays(self, closed: set[str]) -> Message | None:
        running = {self._run_relay(self._last_direction)} if self._mm_per_s else set()
        if closed.intersection(self._runs) - running:
            return Message("relay_stuck_on")
        if running and not running <= closed:  # It has timed out, or its module has restarted.
            self._is_unsure = True
            self._note_off()
            if self._running:
                self._running.cancel()
        elif running and REVERSE in self._relays and (REVERSE in closed) != (self._last_direction < 0):
            return Message("relay_direction_changed")
        return None

    def _take_from_gauge(self, gauge_mm: float) -> None:
        position_mm = gauge_mm
        if self._last_known:  # It cannot have gone further than if it had run all along, or gone back.
            known_mm, known_gauge_mm = self._last_known
            low_mm, high_mm = sorted((known_mm, self._position_mm()))
            position_mm = min(max(known_mm + gauge_mm - known_gauge_mm, low_mm), high_mm)
        self._from_mm, self._since_s, self._is_unsure = position_mm, self._clock.now(), False

    def _note_off(self) -> None:
        if self._mm_per_s:
            self._estimate_from_now(0.0)
            self._off_since_s = self._clock.now()

    def _estimate_from_now(self, mm_per_s: float) -> None:
        self._from_mm, self._since_s, self._mm_per_s = self._position_mm(), self._clock.now(), mm_per_s

    def _position_mm(self) -> float:
        return self._from_mm + self._mm_per_s * (self._clock.now() - self._since_s)

    def _left_s(self) -> float:
        return max(0.0, (self._target_mm - self._position_mm()) / self._mm_per_s) if self._mm_per_s else 0.0

    def _run_relay(self, direction: int) -> str:
        return RUN_BACKWARDS if direction < 0 and RUN_BACKWARDS in self._relays else RUN


def _gauge_in(reading: Reading) -> float | Message:
    if reading.horizontal_mm is None:
        return Message("drive_no_gauge")
    return reading.horizontal_mm
