import pytest

from benchmarks.fault_campaign import run_one, wrong_values
from shearpilot.core.signals import Channel, Reading
from shearpilot.simulator.bench import builtin_rig


@pytest.mark.parametrize("seed", range(12))
def test_a_run_with_random_faults_completes_or_stops_safely(seed):
    assert run_one(seed).violations == []


def test_the_campaign_would_notice_a_wrong_value():
    served = {channel: [(0.0, 5.0), (100.0, 7.0)] for channel in Channel}
    readings = [Reading(0, 0, shear_force_n=5.0), Reading(1, 0, shear_force_n=7.0)]
    assert wrong_values(readings, served, builtin_rig()) == [(1, Channel.SHEAR_FORCE, 7.0)]
