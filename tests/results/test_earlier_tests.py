import sqlite3

import pytest

from shearpilot.messages import Message
from shearpilot.plan.model import Plan, UsedValidation
from shearpilot.plan.outcomes import Finding
from shearpilot.predict.prior import Prior
from shearpilot.results.earlier_tests import prediction_basis, with_earlier_tests
from shearpilot.results.load import load_results, store_missing_results
from tests.record.runs import plan_document, renew_checksums
from tests.results.finished_runs import PEAK_MM, write_run

JOB, SAMPLE = {"project": {"id": "J-7"}}, {"sample": {"location": "BH1", "top_m": 2}}
CLAY, SAND = {"specimen": {"soil_type": "plastic_clay"}}, {"specimen": {"soil_type": "clean_sand"}}
ANY_JOB = {"prediction": {"learn_from_other_jobs": True}}
GREY_CLAY = {"sample": {"description": "Grey clay"}}


def finished(folder, **keys):
    store_missing_results(write_run(folder, **keys))


def next_plan(runs_folder, simulated=False, **keys):
    return with_earlier_tests(Plan.model_validate(plan_document(**keys)), runs_folder, simulated)


def test_the_soil_type_and_its_state_choose_the_prior():
    def prior(**specimen):
        return Plan.model_validate(plan_document(specimen=specimen)).prior_of(1)

    loose, dense = (prior(soil_type="clean_sand", density=density) for density in ("loose", "dense"))
    assert prior(soil_type="plastic_clay", consistency="soft").stress_ratio < loose.stress_ratio
    assert loose.stress_ratio < prior().stress_ratio < dense.stress_ratio
    assert dense.peak_displacement_share < prior().peak_displacement_share < loose.peak_displacement_share
    with pytest.raises(ValueError, match="not both"):
        prior(density="dense", consistency="stiff")


@pytest.mark.parametrize(
    ("earlier", "now", "relation"),
    [
        (JOB | SAMPLE, JOB | SAMPLE, "sample"),
        (JOB | SAMPLE, {"project": {"id": " j-7"}}, "job"),
        (GREY_CLAY | CLAY, GREY_CLAY | CLAY, None),
        ({"project": {"name": "Dam", "client": "A"}}, {"project": {"name": "Dam", "client": "B"}}, None),
        (GREY_CLAY, {"sample": {"description": "grey  clay"}} | ANY_JOB, "soil"),
        (JOB | CLAY, CLAY | ANY_JOB, "soil type"),
        (JOB | CLAY, JOB | SAND, None),
        (SAMPLE, SAMPLE, None),  # Every job has a BH1.
        ({}, {}, None),
    ],
)
def test_which_runs_are_of_the_same_soil(tmp_path, earlier, now, relation):
    finished(tmp_path / "first", **earlier)
    learned = next_plan(tmp_path, **now).prediction.learned
    assert (learned and learned.relation) == relation


def test_the_closest_runs_give_the_hint_and_move_the_prior(tmp_path):
    finished(tmp_path / "same-job", **JOB, **CLAY)
    finished(tmp_path / "same-type", **CLAY)
    plan = next_plan(tmp_path, **JOB, **CLAY, box={"size_mm": 120})
    assert plan.prediction.learned.runs == ("same-job",)
    assert plan.hint_mm_of(1) == pytest.approx(2 * PEAK_MM)
    assert 1.2 * plan.specimen.prior.stress_ratio < plan.prior_of(1).stress_ratio < 0.8
    assert str(prediction_basis(plan, [1, 2])) == (
        "The prior was the built-in one for plastic clay, moved towards earlier tests of this job "
        "(same-job). A peak at 5.00 mm was expected, from those tests."
    )
    assert Plan.model_validate(plan.document()).prior_of(1) == plan.prior_of(1), "a resumed run keeps it"


def test_another_job_is_never_named(tmp_path):
    finished(tmp_path / "acme-dam", **JOB, **GREY_CLAY)
    plan = next_plan(tmp_path, **GREY_CLAY, **ANY_JOB)
    assert plan.hint_mm_of(1) == pytest.approx(PEAK_MM)
    assert "earlier tests of this soil in other jobs." in str(prediction_basis(plan, [1]))
    assert "acme" not in f"{plan.document()}{prediction_basis(plan, [1])}"


def test_a_validated_method_does_not_change_by_itself(tmp_path):
    finished(tmp_path / "first", **JOB)
    frozen = UsedValidation(number=3, approved_at="2027-01-04T10:00:00+00:00", prior=Prior(shape=0.3))

    def validated(**prediction):
        plan = Plan.model_validate(plan_document(**JOB, **CLAY, prediction=prediction))
        return with_earlier_tests(plan, tmp_path, False, frozen)

    plan = Plan.model_validate(validated().document())
    assert (plan.prior_of(1), plan.hint_mm_of(1)) == (frozen.prior, None)
    assert "validation 3" in str(prediction_basis(plan, [1]))
    assert validated(prior={"shape": 0.5}).prediction.validation is None
    assert validated(method="published").prediction.validation is None
    assert with_earlier_tests(plan, tmp_path, False).prediction.validation is None, "a plan cannot claim one"


def test_what_the_plan_gives_goes_first(tmp_path):
    finished(tmp_path / "first", **JOB)
    assert next_plan(tmp_path, **JOB, prediction={"expected_peak_displacement_mm": 4}).hint_mm_of(1) == 4
    plan = next_plan(tmp_path, **JOB, prediction={"prior": {"stress_ratio": 2}})
    assert (plan.prior_of(1).stress_ratio, plan.hint_mm_of(1)) == (2, pytest.approx(PEAK_MM))
    for prediction in ({"learn": False}, {"method": "published"}):
        assert next_plan(tmp_path, **JOB, prediction=prediction).hint_mm_of(1) is None


def test_simulated_runs_teach_only_simulations(tmp_path):
    finished(tmp_path / "rehearsal", about={"simulated": True}, **JOB)
    assert next_plan(tmp_path, **JOB).prediction.learned is None
    assert next_plan(tmp_path, simulated=True, **JOB).prediction.learned.runs == ("rehearsal",)


@pytest.mark.parametrize("verdict", ["doubtful", "invalid"])
def test_a_stage_that_is_not_sound_teaches_nothing(tmp_path, verdict):
    knocked = {
        "basis": "measured",
        "largest_at_mm": 1.3,
        "findings": (Finding(verdict, Message("text", text="knocked")),),
    }
    finished(tmp_path / "knocked", outcome=knocked, **JOB)
    assert next_plan(tmp_path, **JOB).hint_mm_of(1) == pytest.approx(PEAK_MM)


def test_invalid_unfinished_and_damaged_runs_are_passed_over(tmp_path):
    finished(tmp_path / "aborted", finished=2, outcome={"basis": "measured"}, **JOB)
    finished(tmp_path / "invalid", **JOB)
    with sqlite3.connect(tmp_path / "invalid" / "run.sqlite") as record:
        record.execute(
            "UPDATE documents SET json = json_set(json, '$.verdict', 'invalid') WHERE name = 'results'"
        )
    record.close()
    renew_checksums(tmp_path / "invalid")
    assert load_results(tmp_path / "invalid").verdict == "invalid"
    (tmp_path / "damaged").mkdir()
    (tmp_path / "damaged" / "run.sqlite").write_text("not a record")
    (tmp_path / "notes.txt").touch()
    assert next_plan(tmp_path, **JOB).prediction.learned is None
    assert next_plan(tmp_path / "missing", **JOB).prediction.learned is None
