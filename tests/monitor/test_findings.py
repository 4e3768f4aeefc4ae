"""Which findings count as the same one."""

from shearpilot.core.signals import Channel
from shearpilot.messages import Message
from shearpilot.plan.outcomes import Finding
from tests.control.harness import Harness


def test_a_jump_is_the_same_finding_only_if_its_figures_read_the_same():
    monitor = Harness().poll(3).controller.monitor
    watch = monitor.watches[Channel.NORMAL_FORCE]
    for force_n in (400.1, 400.3, 402.0):
        monitor.findings.add(Finding("doubtful", watch.describe(force_n)))
    assert len(monitor.state.findings) == 2


def test_a_lasting_doubt_is_kept_once_for_each_sensor_whatever_its_figures():
    monitor = Harness().controller.monitor
    doubts = [
        Message("monitor_froze", sensor=Channel.SHEAR_FORCE.label),
        Message("monitor_froze", sensor=Channel.HORIZONTAL.label),
        Message("monitor_count_leapt", by_mm=0.1),
    ]
    for doubt in (*doubts, doubts[0], Message("monitor_count_leapt", by_mm=0.7)):
        monitor.findings.doubt(doubt)
    assert [finding.reason for finding in monitor.state.findings] == doubts
