import pytest

from shearpilot.core.errors import NoAnswerError
from shearpilot.predict.evaluation.calibration import fit_prior
from shearpilot.predict.evaluation.closed_loop import Trial, run_stage
from shearpilot.predict.evaluation.complete import complete_test
from shearpilot.predict.prior import Prior
from tests.predict.curves import soil


def weak_clay(peak_mm, normal_kpa, brittle=False):
    return complete_test(soil(peak_mm, 0.4 * normal_kpa, normal_kpa, noise_kpa=0), "clay", brittle, 6)


def test_a_fitted_prior_does_better_on_a_new_test_of_that_soil():
    archive = [weak_clay(peak_mm, normal_kpa) for peak_mm in (1.2, 1.6, 2.0) for normal_kpa in (50, 100, 200)]
    prior, new = fit_prior(archive, Prior()), weak_clay(1.5, 150)
    assert prior.stress_ratio == pytest.approx(0.4, rel=0.25)
    fitted, built_in = run_stage(new, None, Trial(prior=prior)), run_stage(new, None, Trial())
    assert fitted.good
    assert fitted.mobilization < built_in.mobilization


def test_brittle_tests_do_not_count():
    with pytest.raises(NoAnswerError, match="3 tests"):
        fit_prior([weak_clay(1.5, 100, brittle=True)] * 5, Prior())
