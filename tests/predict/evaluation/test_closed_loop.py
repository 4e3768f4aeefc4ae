from dataclasses import replace

import pytest

from shearpilot.importers.archive import read_archive
from shearpilot.predict.estimate import Estimate
from shearpilot.predict.evaluation.closed_loop import Stop, Trial, run_stage, score, score_groups
from shearpilot.predict.evaluation.complete import complete_test, hint_mm
from tests.predict.curves import soil
from tests.support import SHARED, needs_shared


def clean_test(peak_mm=3.0, series="sand", **shape):
    return complete_test(soil(peak_mm, noise_kpa=0, **shape), series, False, 6)


def test_the_score_counts_what_it_says():
    test, close = clean_test(), Estimate(105, 3, (95, 115), (2, 4))
    stops = [
        Stop(test, 1.8, 0.6, True, close),
        Stop(test, 3.3, 1.1, False, close),
        Stop(test, 0.9, 0.3, True, Estimate(70, 1.5, (60, 80), (1, 2))),
        Stop(test, 0.9, 0.3, True, None),
    ]
    scores = score(stops)
    assert (scores["good"], scores["before_peak"], scores["interval_coverage"]) == (0.25, 0.75, 0.5)
    assert scores["median_interval_width"] == pytest.approx(0.2)


def test_a_hint_comes_only_from_other_tests_of_the_series():
    archive = [
        clean_test(1),
        clean_test(2),
        clean_test(4),
        clean_test(5, "clay"),
        clean_test(5, ""),
        clean_test(5, ""),
    ]
    assert [hint_mm(test, archive) for test in archive] == pytest.approx([3, 2.5, 1.5, None, None, None])


def test_the_true_peak_is_within_the_limit_and_is_no_spike():
    assert clean_test(8, end_mm=10).peak_mm == 6
    curve = soil(noise_kpa=0)
    spiked = replace(curve, shear_stress_kpa=curve.shear_stress_kpa + 200 * (curve.displacement_mm == 1))
    assert complete_test(spiked, "", False, 6).peak_kpa == pytest.approx(100)


def test_an_unfinished_test_is_warned_of():
    assert clean_test(end_mm=2).warnings[0].code == "evaluation_still_rising"
    assert not clean_test().warnings


@needs_shared
def test_cold_accuracy_on_measured_curves():
    entries = [entry for entry in read_archive(SHARED / "curves" / "index.csv").entries if not entry.brittle]
    stops = [run_stage(complete_test(e.curve, e.series, False, 6), None, Trial()) for e in entries]
    scores = score_groups({"cold": stops})
    assert scores["cold"]["good"] >= 0.72
    assert scores["cold_peaked"]["good"] >= 0.63
    assert scores["cold"]["before_peak"] >= 0.92
    assert scores["cold"]["interval_coverage"] >= 0.85


@pytest.mark.parametrize("peak_mm", [0.8, 3.0])
def test_fewer_fits_find_the_same_stop(peak_mm):
    test = complete_test(soil(peak_mm), "", False, 6)
    live, quick = (run_stage(test, None, Trial(), every_fit=every) for every in (True, False))
    assert (quick.mobilization, quick.error) == pytest.approx((live.mobilization, live.error), abs=0.04)
