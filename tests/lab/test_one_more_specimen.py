"""A doubt about the envelope, from its remedy to the documents."""

import numpy as np
from pytest import approx

from shearpilot.lab.filed_test import digest_of, open_result, open_sources
from shearpilot.messages.units import SI
from shearpilot.report import certificate_content
from shearpilot.results.budget import budget_of
from shearpilot.results.combined import combined
from shearpilot.results.procedure import deviations
from tests.lab.filed import new_test

CLOSE_TOGETHER = (140, 180, 220)


def test_the_specimen_that_the_remedy_asks_for_settles_the_doubt(tmp_path):
    filed = new_test(tmp_path)
    filed.add_run("staged", *CLOSE_TOGETHER)
    before = filed.results
    assert (before.verdict, before.remedy.is_enough) == ("doubtful", True)
    filed.add_run("one-more", before.remedy.normal_stress_kpa)
    assert (filed.results.verdict, filed.results.remedy) == ("sound", None)


def test_a_measured_peak_replaces_the_prediction_and_the_documents_say_so(tmp_path):
    filed = new_test(tmp_path)
    filed.add_run("staged", 50, 100, 200)
    before = filed.results
    filed.add_run("one-more", 50)
    with open_result(filed.lab, filed.test) as data:
        after, said, budget = data.results, " ".join(map(str, deviations(data))), budget_of(data)
    assert [stage.stage for stage in after.usable_stages] == [2, 3, 4]
    assert "replaced by the measured peak of stage 4" in said
    assert np.ptp(after.envelope.cohesion_interval_kpa) < np.ptp(before.envelope.cohesion_interval_kpa)
    peak, bound = certificate_content.strengths(after, SI)
    assert "c' " in peak[2] and "φ' " in peak[2]
    assert bound[2] == "For normal stresses of 50.0 to 200.0 kPa"
    assert budget.total**2 == approx(sum(term.fraction**2 for term in budget.in_the_intervals))


def test_a_test_that_was_checked_before_envelopes_were_judged_stays_as_checked(tmp_path):
    filed = new_test(tmp_path)
    filed.add_run("staged", *CLOSE_TOGETHER, project={"tester": "Ann"})
    filed.add_run("single", CLOSE_TOGETHER[0])
    filed.enter()
    filed.check()
    with open_result(filed.lab, filed.test) as now, open_sources(filed.lab, filed.test.sources) as parts:
        assert now.results.verdict == "doubtful"
        results = combined(parts, peaks_as_given=True).results.model_copy(update={"name": now.results.name})
        digest = digest_of(filed.test, type(now)(results, now.details))
    with filed.lab.writing() as db:
        db.execute("UPDATE tests SET digest = ?", (digest,))
    assert (filed.results.verdict, len(filed.results.usable_stages)) == ("sound", 4)
    filed.issue()
    filed.amend("test", name="Changed")
    assert filed.results.verdict == "doubtful"
