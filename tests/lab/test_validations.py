from contextlib import closing

import pytest

from shearpilot.core.errors import CommandRefusedError, InputError, RecordError
from shearpilot.lab import documents, jobs, validations
from shearpilot.lab.details import SampleDetails
from shearpilot.lab.filed_test import open_result
from shearpilot.lab.history import Author
from shearpilot.lab.validating import make_validation
from shearpilot.lab.validation_notes import validation_notes
from shearpilot.messages import Message
from shearpilot.messages.message import codes_of
from shearpilot.plan.outcomes import Finding
from shearpilot.predict.prior import Prior
from shearpilot.record.writer import RunWriter
from shearpilot.results.validation.model import Scope, Validation
from tests.lab.filed import TESTER, Filed, new_test, three_specimens
from tests.lab.test_documents import pages_of
from tests.results.test_imported import MULTISTAGE

ADMINISTRATOR = Author("Administrator C", "It meets our procedure 7.")
SAND = {"soil_type": "clean_sand"}
FOUND = Validation(
    version=validations.VERSION,
    method="robust",
    target_mobilization=0.6,
    prior=Prior(shape=0.25),
    prior_is_fitted=True,
    curve_count=30,
    is_conclusive=True,
    conclusions=(Message("validation_summary", total=10, passed=9, right=8),),
    scope=Scope(
        soils=("clean sand",),
        normal_stress_kpa=(50, 200),
        friction_angle_deg=(30, 40),
        box_mm=(60, 60),
        failure_limit_mm=(6, 6),
    ),
    of_all=None,
    of_checks_passed=None,
    tests=(),
)


def add(lab, **changes):
    with lab.writing() as db:
        number = validations.next_number(db)
        validations.add_validation(db, number, FOUND.model_copy(update=changes), b"%PDF", TESTER)
    return number


def decide(lab, decision, number, author=ADMINISTRATOR):
    with lab.writing() as db:
        return decision(db, number, author)


def notes_of(filed):
    with open_result(filed.lab, filed.test) as data, filed.lab.reading() as db:
        return validation_notes(db, data)


def approved(folder):
    filed = new_test(folder)
    return filed, decide(filed.lab, validations.approve, add(filed.lab)).as_used.model_dump()


def test_the_labs_own_single_stage_tests_are_replayed_and_no_job_is_named(tmp_path):
    doubted = {"findings": (Finding("doubtful", Message("text", text="knocked")),)}
    filed = three_specimens(tmp_path, job={"number": "ACME-9", "client": "Acme"})
    filed.add_run("acme-doubted", 300, outcome=doubted)
    filed.add_run("acme-again", 100)
    filed.add_run("acme-multistage", 60, 120, 240)
    with filed.lab.writing() as db:
        sample = jobs.add_sample(db, 1, SampleDetails(location="BH2", top_m=1), TESTER)
        rehearsal, lost = (Filed(filed.lab, jobs.add_test(db, sample.id, TESTER)) for _ in range(2))
    rehearsal.add_run("acme-rehearsal", 70, about={"simulated": True})
    lost.add_run("acme-lost", 80)
    (tmp_path / "acme-lost" / "run.sqlite").write_text("not a record")
    steps = []
    number = make_validation(filed.lab, False, TESTER, steps.append)
    with filed.lab.reading() as db:
        found, pdf = validations.validation(db, number).found, validations.report_pdf(db, number)
    (test,) = found.tests
    assert (found.curve_count, test.normal_stresses_kpa, found.scope.box_mm) == (3, (50, 100, 200), (60, 60))
    assert test.reference_friction_angle_deg == pytest.approx(35, abs=0.05)
    assert [each.params.get("why") for each in found.left_out] == [None, "not_passed", "repeated"]
    assert steps[-1] == ("series", 1, 1)
    words = " ".join(pages_of(pdf))
    assert "too small for a conclusion" in words
    assert "acme" not in words.lower()
    with pytest.raises(CommandRefusedError, match="does not validate"):
        decide(filed.lab, validations.approve, number)


def test_an_approved_validation_is_only_ever_superseded_or_withdrawn(tmp_path):
    lab = new_test(tmp_path).lab
    first, second, old = add(lab), add(lab, prior=Prior(shape=0.3)), add(lab, version="0.0.1")
    assert validations.for_new_test(lab) is None
    with pytest.raises(InputError, match="reason"):
        decide(lab, validations.approve, first, Author("Administrator C"))
    (change,) = decide(lab, validations.approve, second).changes
    assert (change.who, change.why) == ADMINISTRATOR
    decide(lab, validations.approve, first)
    assert validations.for_new_test(lab).prior == FOUND.prior
    decide(lab, validations.withdraw, first)
    assert validations.for_new_test(lab) is None
    for number in (first, second, old):
        with pytest.raises(CommandRefusedError):
            decide(lab, validations.approve, number)
    with lab.reading() as db:
        assert [each.state for each in validations.latest_validations(db)] == [
            "draft",
            "superseded",
            "withdrawn",
        ]
    for statement in ("UPDATE validations SET document = '{}'", "DELETE FROM validations"):
        with pytest.raises(RecordError, match="kept as they are"), lab.writing() as db:
            db.execute(statement)


def test_a_certificate_names_the_validation_that_its_test_used(tmp_path):
    filed, used = approved(tmp_path)
    filed.add_run("run", 50, 100, 200, specimen=SAND, prediction={"validation": used})
    decide(filed.lab, validations.approve, add(filed.lab))
    (page,) = pages_of(documents.certificate(filed.lab, filed.id))
    assert "stages 1 and 2 were predicted under the laboratory's validation 1, approved by Admin" in page
    assert codes_of(notes_of(filed)) == ("validation_used",)


def test_uploaded_curves_are_predicted_under_the_validation_and_their_certificate_says_so(tmp_path):
    rows = (
        f"{mm},{kpa},{curve.normal_stress_kpa}\n"
        for curve in MULTISTAGE
        for mm, kpa in zip(curve.displacement_mm, curve.shear_stress_kpa, strict=True)
    )
    text = "displacement_mm,shear_stress_kpa,normal_stress_kpa\n" + "".join(rows)
    without, (filed, _) = new_test(tmp_path / "without"), approved(tmp_path / "under")
    for each in (without, filed):
        each.upload(text, box_size=60)
    assert filed.results.stages[0].revised != without.results.stages[0].revised
    used, outside = notes_of(filed)
    assert (used.code, used.params["number"], notes_of(without)) == ("validation_used", 1, [])
    assert "validation_outside_procedure" in codes_of(outside.params["differences"])


@pytest.mark.parametrize(
    ("claim", "prediction"),
    [
        (None, {}),
        ({"prior": {"shape": 0.4}}, {}),
        ({"approved_at": "2020-01-01T00:00:00+00:00"}, {}),
        ({"number": 2}, {}),
        ({}, {"prior": {"shape": 0.4}}),
        ({}, {"method": "published"}),
    ],
)
def test_a_certificate_names_no_validation_whose_prior_was_not_used(tmp_path, claim, prediction):
    filed, used = approved(tmp_path)
    filed.add_run(
        "run", 50, 100, prediction=prediction | {"validation": None if claim is None else used | claim}
    )
    assert codes_of(notes_of(filed)) == ("validation_not_used",)


def test_a_certificate_says_how_its_test_lies_outside_the_range(tmp_path, monkeypatch):
    monkeypatch.setattr("shearpilot.record.writer.VERSION", "9")
    filed = new_test(tmp_path)
    scope = FOUND.scope.model_copy(update={"friction_angle_deg": (40, 45)})
    used = decide(filed.lab, validations.approve, add(filed.lab, scope=scope)).as_used.model_dump()
    prediction = {"validation": used, "expected_peak_displacement_mm": 2}
    keys = {"box": {"size_mm": 100}, "specimen": {"soil_type": "silt"}}
    filed.add_run("run", 100, 400, prediction=prediction, **keys)
    with closing(RunWriter.reopen(tmp_path / "run", durable=False)) as record:
        record.add_command(1510, "set_target", {"target_mobilization": 0.8}, TESTER.who)
    decide(filed.lab, validations.withdraw, 1)
    _, withdrawn, outside = notes_of(filed)
    assert withdrawn.code == "validation_since_withdrawn"
    kinds = ("stress", "box", "soil", "angle", "procedure", "target", "hint", "version")
    assert codes_of(outside.params["differences"]) == tuple(f"validation_outside_{kind}" for kind in kinds)
    assert "normal stresses of 50.0 to 200.0 kPa; it covers boxes of 60 mm;" in str(outside)


def test_unreadable_records_do_not_hold_up_a_test(tmp_path, caplog):
    filed, _ = approved(tmp_path)
    filed.lab.path.write_bytes(b"")
    assert validations.for_new_test(filed.lab) is None
    assert "runs under no validation" in caplog.text
