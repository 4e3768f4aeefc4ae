"""What is left in doubt, until a result takes it."""

from dataclasses import replace

from shearpilot.core.signals import Channel
from shearpilot.messages import Message
from shearpilot.messages.numbers import fixed
from shearpilot.plan.checkpoint import MonitorState
from shearpilot.plan.outcomes import Event, Finding, Verdict

MAX_FINDINGS = 20  # more would not be read
MAX_SPIKES = 20  # of one sensor in a stage. Among more, small ones will have passed


def as_shown(value: float, decimals: int) -> float:
    """For the figures of a finding. Two findings that differ only beyond these decimals are the same one."""
    return float(fixed(value, decimals))


class Findings:
    def __init__(self, state: MonitorState) -> None:
        self._state, self.time_s = state, 0.0
        self.events: list[Event] = []  # until they are taken

    def add(self, finding: Finding) -> None:
        findings = self._state.findings
        is_worst = finding.verdict != "sound" and all(known.verdict != finding.verdict for known in findings)
        if finding not in findings and (len(findings) < MAX_FINDINGS or is_worst):
            findings.append(finding)
            if finding.verdict != "sound" and finding.source == "sensor":
                message = Message("monitor_doubt", reason=finding.reason)
                self.events.append(Event(self.time_s, "doubt", message, "warning"))

    def doubt(self, reason: Message) -> None:
        """Unless the same has been said of this sensor with other figures."""
        said = ((each.reason.code, each.reason.params.get("sensor")) for each in self._state.findings)
        if (reason.code, reason.params.get("sensor")) not in said:
            self.add(Finding("doubtful", reason))

    def add_fault(self, seen: Message, verdict: Verdict = "doubtful") -> None:
        """The fault has an event of its own, so this only stays with the result."""
        self._state.findings.append(Finding(verdict, Message("monitor_stopped", cause=seen)))

    def add_spike(self, channel: Channel, seen: Message) -> None:
        count = self._state.spikes[channel] = self._state.spikes.get(channel, 0) + 1
        if count <= MAX_SPIKES:
            self.events.append(Event(self.time_s, "spike", Message("monitor_spike", seen=seen), "warning"))

    def take(self) -> tuple[Finding, ...]:
        """Those that affect later results are kept for them too."""
        state = self._state
        for channel, count in state.spikes.items():
            spikes = Message("monitor_spikes_left_out", count=count, sensor=Channel(channel).label)
            self.add(Finding("doubtful" if count > MAX_SPIKES else "sound", spikes))
        findings, state.spikes = state.findings, {}
        kept = (each for each in findings if each.affects != "this")
        state.findings = [replace(each, verdict="doubtful", affects="all") for each in kept]
        return tuple(each for each in findings if each.affects != "later")
