import json
import pickle

import pytest
from pydantic import TypeAdapter

from shearpilot.core.errors import InputError
from shearpilot.core.schema import validate
from shearpilot.messages import Message, Quantity, catalogue
from shearpilot.messages.message import AS_DATA
from shearpilot.messages.reader import reading_as
from shearpilot.messages.units import US, unit_in_name
from shearpilot.plan.model import Plan

NESTED = Message(
    "text_at",
    "box.size_mm",
    place=Quantity(2.5, "N"),
    message=Message("text", text="x", stages=[1, 2]),
    stage=3,
)


@pytest.fixture
def worded(monkeypatch):
    """Gives the text that an entry of the catalogue would."""

    def text(entry, **params):
        monkeypatch.setattr(catalogue, "source_of", lambda _: f"text_tried = {entry}\n")
        catalogue.bundle_of.cache_clear()
        return str(Message("text_tried", **params))

    yield text
    catalogue.bundle_of.cache_clear()


@pytest.mark.parametrize(
    ("entry", "params", "si", "us"),
    [
        ("{ $peak_kpa }", {"peak_kpa": 49.05}, "49.05 kPa", "1024 psf"),
        ("{ NUMBER($peak_kpa) }", {"peak_kpa": 49.05}, "49.1 kPa", "1024 psf"),
        ("{ NUMBER($at_mm, decimals: 1) }", {"at_mm": 2.54}, "2.5 mm", "0.10 in"),
        ('{ NUMBER($by_n, figures: 2, sign: "always") }', {"by_n": 125}, "+130 N", "+28 lbf"),
        ('{ NUMBER($at_mm, unit: "none") }', {"at_mm": 25.4}, "25.40", "1.000"),
        ("{ NUMBER($by_fraction) }", {"by_fraction": 0.285}, "29 %", "29 %"),
        ("{ NUMBER($angle_deg) }", {"angle_deg": 33.25}, "33.3°", "33.3°"),
        ("{ $value }", {"value": Quantity(25.4, "mm")}, "25.4 mm", "1 in"),
        ("{ $value }", {"value": Quantity(3, "V")}, "3 V", "3 V"),
        ('{ NUMBER($rows, grouping: "yes") }', {"rows": 2_000_000}, "2,000,000", "2,000,000"),
        ('{ LIST($stages, join: "and") }', {"stages": [1, 2, 3]}, "1, 2 and 3", "1, 2 and 3"),
        ("{ NUMBER($peak_kpa) }", {"peak_kpa": float("nan")}, "nan kPa", "nan psf"),
    ],
)
def test_numbers_are_in_the_readers_units(worded, entry, params, si, us):
    assert worded(entry, **params) == si
    with reading_as("client", US):
        assert worded(entry, **params) == us


def test_each_audience_gets_its_own_advice(worded):
    entry = "It is odd\n .advice = Check it.\n .terminal = Give --x.\n .page = Choose X."
    texts = []
    for audience in ("terminal", "page", "client"):
        with reading_as(audience):
            texts.append(worded(entry))
    assert texts == ["It is odd. Check it. Give --x.", "It is odd. Check it. Choose X.", "It is odd"]


def test_users_text_stays_text():
    text = "{ $audience } " * 1000
    assert str(Message("text_at", place="a", message=Message("text", text=text))) == f"a: {text}"


def test_a_code_of_a_later_release_is_still_shown():
    assert str(Message("../new_code", limit=2)) == "../new_code {'limit': 2}"


def test_a_message_is_stored_as_data_and_published_as_text():
    adapter = TypeAdapter(list[Message])
    assert adapter.validate_json(adapter.dump_json([NESTED], context=AS_DATA)) == [NESTED]
    assert pickle.loads(pickle.dumps(NESTED)) == NESTED
    assert json.loads(adapter.dump_json([NESTED])) == ["box.size_mm: 2.5 N: x"]


def test_stages_are_renumbered_at_any_depth():
    moved = NESTED.renumbered(10)
    assert (moved.params["stage"], moved.params["message"].params["stages"]) == (13, (11, 12))


def test_a_problem_keeps_its_field_and_its_limit_is_in_the_fields_unit():
    plan = {
        "box": {"size_mm": 60},
        "shear": {"target_mobilization": 0},
        "stages": [{"normal_stress_kpa": 50}],
    }
    with pytest.raises(InputError) as raised:
        validate(Plan, plan, "plan")
    (problem,) = raised.value.message.problems()
    assert (problem.field, problem.code) == ("shear.target_mobilization", "value_out_of_range")
    with reading_as("page"):
        assert problem.text_without_field() == "Should be at least 10 %."


@pytest.mark.parametrize(
    ("name", "unit"),
    [("rate_mm_per_min", "mm/min"), ("hold_min", "min"), ("steps_per_mm", None), ("n", None)],
)
def test_the_unit_in_a_name(name, unit):
    assert unit_in_name(name) == unit


def test_advice_waits_until_the_sentence_has_ended():
    reasons = [Message("monitor_no_shear_load"), Message("stage_too_little_curve")]
    assert str(Message("verdict_stage_doubtful", stage=1, reasons=reasons)) == (
        "Stage 1 is doubtful: the specimen carries no shear load; it has too little curve to predict a peak. "
        "Check the normal load and the load cell."
    )
