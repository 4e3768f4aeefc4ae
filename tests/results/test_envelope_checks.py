import numpy as np
import pytest
from pytest import approx

from shearpilot.predict.estimate import BRITTLE, NO_INTERVAL, Estimate
from shearpilot.results.envelopes import peak_envelopes, without_search_bounds
from shearpilot.results.model import Results
from shearpilot.results.peaks import with_joint_peaks, with_predictions_replaced
from shearpilot.results.stages import StagePoint, stage_result
from shearpilot.results.verdicts import judged


def stage(number, normal_kpa, peak_kpa, errors=None, flags=()):
    """Predicted, if it has `errors`: the fractions by which its peak may be lower and higher."""
    estimate = errors and Estimate(
        peak_kpa, 3, (peak_kpa * (1 - errors[0]), peak_kpa * (1 + errors[1])), (2, 4), flags, not flags
    )
    return stage_result(
        stage=number,
        normal_stress_kpa=normal_kpa,
        stop_displacement_mm=2,
        stop_reason="target_mobilization",
        basis="predicted" if errors else "measured",
        largest=StagePoint(peak_kpa * (1 - errors[0] if errors else 1), 2, normal_kpa, None),
        revised=estimate,
        is_checked=True,
    )


def results_of(stages):
    stages = with_joint_peaks(stages)
    return judged(Results(stages=stages, **peak_envelopes(stages)))


def multistage(peaks, errors=(0.08, 0.1), flags=()):
    *early, last = peaks.items()
    return [
        *(stage(n, *peak, errors, flags) for n, peak in enumerate(early, 1)),
        stage(len(peaks), *last),
    ]


@pytest.mark.parametrize(
    "peaks", [{50: 45, 100: 80, 200: 150}, {50: 34, 100: 70, 200: 142}, {50: 45, 100: 80}]
)
def test_an_ordinary_test_passes_and_has_a_bound_below_its_envelope(peaks):
    results = results_of(multistage(peaks))
    assert (results.verdict, results.remedy) == ("sound", None)
    assert results.lower_bound_envelope.normal_stress_range_kpa == (50, max(peaks))
    assert results.lower_bound_envelope.friction_angle_deg <= results.envelope.friction_angle_deg
    for normal_kpa, peak_kpa in peaks.items():
        assert 0.65 * peak_kpa < results.lower_bound_envelope.strength_kpa(normal_kpa) < 0.97 * peak_kpa


def test_a_first_stage_far_weaker_than_the_others_is_to_be_measured():
    results = results_of(multistage({50: 26, 200: 136, 400: 292}))
    assert results.verdict_reason_codes == ("verdict_stress_ratio_rises",)
    assert (results.remedy.normal_stress_kpa, results.remedy.replaces_stage) == (50, 1)
    assert "sheared to failure at 50 kPa, would replace the prediction of stage 1" in str(
        results.remedy.advice
    )


def test_a_scatter_that_the_joint_estimate_smooths_over_is_still_a_doubt():
    results = results_of(multistage({50: 80, 100: 140, 200: 170}, errors=(0.15, 0.15)))
    assert results.envelope.r_squared > 0.95
    assert "verdict_peaks_scattered" in results.verdict_reason_codes


def test_stresses_too_close_together_need_one_further_away_and_it_gives_the_interval_that_was_expected():
    stages = multistage({140: 83, 180: 104, 220: 125})
    before = results_of(stages)
    assert before.verdict_reason_codes == ("verdict_angle_uncertain",)
    assert (before.remedy.normal_stress_kpa, before.remedy.is_enough) == (70, True)
    after = results_of([*stages, stage(4, 70, before.envelope.strength_kpa(70))])
    assert after.verdict == "sound"
    assert after.envelope.friction_angle_interval_deg == approx(
        before.remedy.friction_angle_interval_deg, abs=0.1
    )


def test_a_strength_that_may_be_too_high_is_doubted_sooner_than_one_that_may_be_too_low():
    def verdict(errors):
        return results_of(
            [stage(1, 100, 100, errors), stage(2, 1000, 200, errors), stage(3, 2000, 311)]
        ).verdict

    assert (verdict((0.45, 0.02)), verdict((0.02, 0.45))) == ("doubtful", "sound")


def test_a_measured_peak_replaces_a_prediction_only_at_its_stress_and_from_another_source():
    run = multistage({50: 45, 100: 80, 200: 150}, flags=(BRITTLE,))
    doubted = stage(5, 100, 80).model_copy(update={"verdict": "doubtful"})
    stages = with_predictions_replaced([run, [stage(4, 50.4, 47)], [doubted]])
    assert [each.replaced_by_stage for each in stages] == [4, None, None, None, None]
    assert not any(each.left_out for each in with_predictions_replaced([[*run, stage(4, 50, 47)]]))


def test_the_published_method_has_no_interval_and_its_peaks_do_not_move():
    results = results_of(multistage({50: 33, 100: 85, 200: 150}, errors=(0.1, 0.8), flags=(NO_INTERVAL,)))
    assert [each.peak_shear_stress_kpa for each in results.stages] == [33, 85, 150]
    assert not any(each.peak_shear_stress_interval_kpa for each in results.stages)
    assert results.envelope.friction_angle_interval_deg is results.lower_bound_envelope is None

    first = results.stages[0].model_copy(update={"peak_shear_stress_interval_kpa": (30, 60)})
    stored = results.model_copy(update={"stages": (first, *results.stages[1:])})
    assert without_search_bounds(stored) == results


def test_the_joint_estimate_can_be_repeated():
    once = with_joint_peaks(multistage({50: 36, 100: 85, 200: 150}))
    assert not np.isclose(once[1].peak_shear_stress_kpa, 85, rtol=0.005)
    assert with_joint_peaks(once) == once
