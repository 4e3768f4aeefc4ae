"""Which findings count as the same one."""

from shearpilot.core.signals import Channel
from shearpilot.plan.outcomes import Finding
from tests.control.harness import Harness


def test_a_jump_is_the_same_finding_only_if_its_figures_read_the_same():
    monitor = Harness().poll(3).controller.monitor
    watch = monitor.watches[Channel.NORMAL_FORCE]
    for force_n in (400.1, 400.3, 402.0):
        monitor.add(Finding("doubtful", watch.describe(force_n)))
    assert len(monitor.state.findings) == 2


def test_a_sensor_that_freezes_is_reported_once_for_each_sensor():
    test = Harness().shear_to(0.3)
    for name in ("shear_force_n", "shear_force_n", "horizontal_mm"):
        test.tamper = None
        value = getattr(test.poll(25).read(), name)
        test.tamper = lambda reading, name=name, value=value: setattr(reading, name, value)
        test.poll(14)
    froze = [f.reason for f in test.controller.monitor.state.findings if f.code == "monitor_froze"]
    assert [reason.params["sensor"] for reason in froze] == [
        Channel.SHEAR_FORCE.label,
        Channel.HORIZONTAL.label,
    ]
