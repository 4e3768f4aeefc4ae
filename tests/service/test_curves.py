import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from shearpilot.plan.model import Plan
from shearpilot.plan.outcomes import Sample
from shearpilot.plan.states import Phase
from shearpilot.service.views.curves import MAX_POINTS, LiveCurves
from tests.service.served import plan


def followed(phase, displacements_mm):
    curves = LiveCurves(Plan(**plan()))
    for time_s, mm in enumerate(displacements_mm):
        curves.add(Sample(time_s, 1, 3, phase, mm, mm and 10 * mm, 100, mm and 1 + mm / 10))
    return curves


@settings(max_examples=15)
@given(st.floats(0.5, 100), st.integers(1000, 5000), st.integers(0, 20_000))
def test_a_curve_stays_bounded_and_evenly_drawn_however_long_a_pause_is(length_mm, count, paused):
    travel = np.linspace(0, length_mm, count)
    pause = travel[count // 2] + np.random.default_rng(0).normal(0, 0.0005, paused)
    curves = followed(Phase.SHEARING, [*travel[: count // 2], *pause, None, *travel[count // 2 :]])
    drawn_mm = curves.curves()[0].displacement_mm
    assert len(drawn_mm) <= MAX_POINTS + 1
    assert (drawn_mm[0], drawn_mm[-1]) == (0, length_mm)
    assert np.diff(drawn_mm).max() < length_mm / 100
    assert len(curves.outline()) <= 32


def test_cycles_are_drawn_both_ways_and_bounded():
    drawn_mm = followed(Phase.CYCLING, np.sin(np.arange(20_000) / 20)).curves()[0].displacement_mm
    assert len(drawn_mm) <= MAX_POINTS + 1
    assert min(drawn_mm) < -0.99 < 0.99 < max(drawn_mm)


def test_settlement_counts_from_the_start_of_consolidation():
    settlement = followed(Phase.CONSOLIDATING, np.linspace(1, 11, 20_000)).settlement()
    assert len(settlement.time_s) <= MAX_POINTS + 1
    assert (settlement.time_s[-1], settlement.vertical_mm[0], round(settlement.vertical_mm[-1], 9)) == (
        19_999,
        0,
        1,
    )
