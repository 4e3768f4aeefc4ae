import math
import multiprocessing
import os
import time
from functools import partial

import pytest

from shearpilot.core.errors import ShearpilotError
from shearpilot.messages.message import codes_of
from shearpilot.predict.evaluation.closed_loop import Trial, run_stage
from shearpilot.predict.evaluation.complete import complete_test
from shearpilot.predict.prior import Prior
from shearpilot.results.validation import study
from shearpilot.results.validation.figures import conclusions, figures_of
from shearpilot.results.validation.model import WholeTest
from shearpilot.results.validation.replay import multistage_results, replay_series
from shearpilot.results.validation.workers import Workers
from tests.predict.curves import soil


def series(name, stresses_kpa=(100, 200, 300), peak_mm=1.5, limits_mm=(6, 6, 6)):
    curves = (soil(peak_mm, 10 + 0.7 * kpa, kpa, end_mm=4, points=81, noise_kpa=0) for kpa in stresses_kpa)
    return [complete_test(curve, name, False, mm) for curve, mm in zip(curves, limits_mm, strict=False)]


def whole_test(error=0.0, verdict="sound", **keys):
    found = {
        "strength_errors": (error, error, 0.0),
        "cohesion_error_kpa": 100 * error,
        "friction_angle_error_deg": -10 * error,
        "cohesion_interval_kpa": (5, 15),
        "friction_angle_interval_deg": (33, 37),
        "lower_bound_errors": (error - 0.1,) * 3,
    }
    return WholeTest(
        series="sand",
        normal_stresses_kpa=(100, 200, 300),
        reference_cohesion_kpa=10,
        reference_friction_angle_deg=35,
        verdict=verdict,
        passed_a_peak=False,
        **found | keys,
    )


def test_a_replay_stops_as_the_predictor_says_and_signs_its_errors():
    stages = series("sand")
    results, whole = multistage_results(stages, Trial()), replay_series(stages, Trial())
    assert [stage.basis for stage in results.stages] == ["predicted", "predicted", "measured"]
    assert results.stages[0].stop_displacement_mm == run_stage(stages[0], None, Trial()).displacement_mm
    assert whole.reference_friction_angle_deg == pytest.approx(math.degrees(math.atan(0.7)), abs=0.01)
    assert whole.strength_errors[0] == pytest.approx(results.envelope.strength_kpa(100) / 80 - 1, abs=0.001)
    assert whole.cohesion_error_kpa == pytest.approx(results.envelope.cohesion_kpa - 10, abs=0.05)
    assert whole.is_right


def test_a_stage_that_passes_its_peak_is_not_right():
    whole = replay_series(series("sand", peak_mm=0.15), Trial())
    assert whole.passed_a_peak
    assert not whole.is_right


def test_the_figures_count_a_missing_result_as_a_miss():
    nothing = WholeTest(**whole_test().model_dump(include=set(list(WholeTest.model_fields)[:6])))
    figures = figures_of([whole_test(0.02), whole_test(0.12), whole_test(-0.05), nothing])
    assert (figures.strength[0].bias, figures.strength[0].scatter) == pytest.approx((0.03, 0.08544), abs=1e-5)
    assert figures.friction_angle_deg.bias == pytest.approx(-0.3)
    assert (figures.right.count, figures.lower_bound_held.count, figures.cohesion_interval_held.count) == (
        2,
        2,
        3,
    )
    assert figures.right.interval == pytest.approx((0.0976, 0.9024), abs=1e-4)  # of 2 in 4, from tables


@pytest.mark.parametrize(
    ("tests", "codes"),
    [
        ([whole_test()] * 9, ["too_small"]),
        ([whole_test()] * 9 + [whole_test(-0.01, cohesion_interval_kpa=None)], ["summary"]),
        ([whole_test(verdict="doubtful")] * 10, ["none_passed"]),
        ([whole_test(), whole_test(cohesion_interval_kpa=(11, 12))] * 5, ["summary", "held_too_seldom"]),
        ([whole_test(0.05), whole_test(0.2)] * 5, ["summary", "held_too_seldom", "overstated", "overstated"]),
    ],
)
def test_what_is_concluded(tests, codes):
    passed = figures_of([test for test in tests if test.verdict == "sound"])
    assert list(codes_of(conclusions(figures_of(tests), passed))) == [f"validation_{code}" for code in codes]


def test_no_series_is_judged_with_a_prior_that_has_seen_it(monkeypatch):
    names, seen, used = [f"soil {number}" for number in range(7)], {}, {}

    def fit(archive, start):
        seen[prior := Prior(shape=0.1 + len(seen) / 100)] = {test.series for test in archive}
        return prior

    def replay(stages, trial):
        used[stages[0].series] = trial.prior
        return whole_test().model_copy(update={"series": stages[0].series})

    monkeypatch.setattr(study, "fit_prior", fit)
    monkeypatch.setattr(study, "replay_series", replay)
    unusable = [*series("two", (100, 101, 200)), *series("boxes", limits_mm=(6, 6, 10)), *series("")]
    archive = [*(test for name in names for test in series(name)), *unusable]
    found = study.validate_method(archive, Trial(), Workers(), fits_prior=True)
    assert list(used) == names
    assert all(name not in seen[prior] and len(seen[prior]) >= 8 for name, prior in used.items())
    assert seen[found.prior] >= set(names)
    assert found.left_out_codes == (
        "validation_no_series",
        "validation_few_stresses",
        "validation_several_boxes",
    )


def test_workers_answer_in_order_and_none_outlives_an_interruption():
    def interrupt(progress):
        if (progress.step, progress.done) == ("series", 1):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), Workers(2, interrupt) as workers:
        assert workers.run("stages", [partial(abs, -n) for n in range(5)]) == [0, 1, 2, 3, 4]
        workers.run("series", [os.getpid, *[partial(time.sleep, 600)] * 4])
    assert not multiprocessing.active_children()


def test_a_worker_that_dies_is_reported():
    with pytest.raises(ShearpilotError, match="ended unexpectedly"), Workers(2) as workers:
        workers.run("series", [partial(os._exit, 1)])
