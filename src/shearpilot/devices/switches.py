"""The limit switches, the emergency stop and the drive's enable line."""

import math
from collections.abc import Mapping
from functools import partial

from shearpilot.core.errors import RigError
from shearpilot.core.signals import Reading
from shearpilot.devices.instruments.base import Instrument, Values
from shearpilot.devices.links.line import Purpose
from shearpilot.devices.setup import RigSetup
from shearpilot.messages import Message

EMERGENCY_STOP, FORWARD_LIMIT, BACKWARD_LIMIT = (
    f"switches.{key}" for key in ("emergency_stop", "forward_limit", "backward_limit")
)
ENABLE = "shear_drive.enable"
_BLOCKED_DIRECTIONS = {EMERGENCY_STOP: (-1, 0, 1), FORWARD_LIMIT: (1,), BACKWARD_LIMIT: (-1,)}
OF_THE_DRIVE = {key: f"{key}.of_the_drive" for key in _BLOCKED_DIRECTIONS}  # a drive's own inputs


class Switches:
    def __init__(self, setup: RigSetup, instruments: Mapping[str, Instrument]) -> None:
        self.pressed: dict[str, bool | Message] = {}  # or why that is not known
        self._settings = setup.file.fitted_switches
        relay = setup.relays.get(ENABLE)
        self._enable = relay and (instruments[relay.instrument], relay.source)
        self._is_enabled = self._was_seen_enabled = False

    def report(self, values: Values, reading: Reading, direction: int) -> None:
        for key, blocked in _BLOCKED_DIRECTIONS.items():
            own = values.get(OF_THE_DRIVE[key])
            if (closed := values.get(key)) is None and own is None:
                continue
            if isinstance(closed, Message):
                problem = Message("switch_unreadable", switch=_name_of(key), problem=closed)
                self.pressed[key] = reading.switch_problem = problem
                continue
            is_pressed = closed is not None and bool(closed) != self._settings[key].normally_closed
            self.pressed[key] = is_pressed or own is True
            if self.pressed[key] and direction in blocked:
                reading.drive_alarm = reading.drive_alarm or Message("switch_pressed", switch=_name_of(key))
        if self._enable and not isinstance(is_on := values[ENABLE], Message):
            if self._was_seen_enabled and not is_on:
                reading.drive_alarm = Message("drive_enable_dropped")
                self._is_enabled = False
            self._was_seen_enabled = bool(is_on)

    def require_free(self, direction: int) -> None:
        for key, pressed in self.pressed.items():
            if pressed and direction in _BLOCKED_DIRECTIONS[key]:
                if isinstance(pressed, Message):
                    raise RigError(pressed)
                raise RigError(Message("switch_pressed", switch=_name_of(key)))

    async def enable(self) -> None:
        """It is never turned off, since a drive that is not enabled may give way under load."""
        if self._enable and not self._is_enabled:
            instrument, relay = self._enable
            await instrument.command(partial(instrument.switch, relay, True, Purpose.COMMAND, math.inf))
            self._is_enabled = True


def _name_of(key: str) -> Message:
    return Message("switch_name", switch=key.removeprefix("switches."))
