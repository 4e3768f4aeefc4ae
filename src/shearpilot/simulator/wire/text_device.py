"""An instrument that speaks text, played from its profile."""

from shearpilot.devices.schema.ascii import AsciiInput, AsciiProfile, on_the_wire
from shearpilot.devices.schema.rig import SENSOR_CHANNELS
from shearpilot.devices.setup import RigSetup
from shearpilot.simulator.wire.timeline import Timeline


class TextDevice:
    def __init__(self, name: str, setup: RigSetup, timeline: Timeline) -> None:
        profile = setup.profiles[name]
        assert isinstance(profile, AsciiProfile)
        self.name = name
        self.profile = profile
        self._address = setup.file.instruments[name].address
        self._timeline = timeline
        self._inputs = {self._bytes(each.request or ""): key for key, each in profile.inputs.items()}
        self._sensors = {
            sensor.input_name: (SENSOR_CHANNELS[role], sensor.scale)
            for role, sensor in setup.sensors.items()
            if sensor.instrument == name
        }

    def answer(self, request: bytes) -> bytes:
        """Nothing for a request that is not its own. An empty request gives the next line of a stream."""
        identity = self.profile.identity
        if request in self._inputs:
            reply = self._reading(self._inputs[request])
        elif identity and request == self._bytes(identity.request):
            reply = self._bytes(identity.starts_with) + b"SIMULATED"
        else:
            return b""
        if length := self.profile.reply_length:
            return reply.ljust(length)[:length]
        return reply + self._bytes(self.profile.reply_end)

    def _reading(self, input_name: str) -> bytes:
        self._timeline.catch_up()
        raw = 0.0
        if input_name in self._sensors:
            channel, scale = self._sensors[input_name]
            raw = scale.inverse(self._timeline.frame.measure(channel))
        source = self.profile.inputs[input_name]
        return self._bytes(source.reply.replace("{value}", _number(raw, source)))

    def _bytes(self, text: str) -> bytes:
        return on_the_wire(text, self._address)


def _number(value: float, source: AsciiInput) -> str:
    return f"{value:{'+' if source.signed else '-'}0{source.width or 1}.{source.decimals}f}"
