"""Steps that a sound frame makes must not be taken for a sensor's."""

import pytest

from shearpilot.monitor.curve_steps import Stretches
from shearpilot.plan.outcomes import Sample
from shearpilot.plan.states import Phase


@pytest.mark.parametrize(("start_kpa", "is_doubted"), [([-13, -2.3], False), ([-13, 9], True)])
def test_a_box_may_shed_the_load_of_its_return_at_once(start_kpa, is_doubted):
    stretches = Stretches(1.0, 0.001)
    stresses_kpa = start_kpa + [start_kpa[-1] + 3 * place for place in range(1, 20)]
    for place, kpa in enumerate(stresses_kpa):
        sample = Sample(place / 2, 2, 5, Phase.SHEARING, 0.02 * place, kpa, 100.0, 0.0)
        stretches.add(sample, 0.02 * place)
    assert bool(stretches.end(100.0, 0.1)) == is_doubted
