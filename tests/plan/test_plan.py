import json
from dataclasses import replace

import pytest

from shearpilot.control.preflight import check_plan, check_start
from shearpilot.core.errors import InputError
from shearpilot.core.signals import Channel, DeadWeights, Reading
from shearpilot.messages.reader import reading_as
from shearpilot.plan.model import Plan
from tests.control.harness import RIG, make_plan, rig_without


def test_stages_take_what_they_lack_from_the_shear_table():
    stages = [{"normal_stress_kpa": 50, "rate_mm_per_min": 0.2}, {"normal_stress_kpa": 100}]
    first, last = make_plan({"then": "hold"}, stages=stages).full_stages
    assert (first.rate_mm_per_min, first.then, first.end, first.failure_limit_mm) == (
        0.2,
        "hold",
        "mobilization",
        6,
    )
    assert (last.rate_mm_per_min, last.end) == (1, "peak_drop")


def test_a_stored_plan_means_the_same():
    stages = [{"normal_stress_kpa": 50}, {"normal_stress_kpa": 100, "specimen": {"name": "B"}}]
    plan = make_plan({"then": "release"}, stages=stages)
    stored = Plan.model_validate(json.loads(json.dumps(plan.document())))
    assert stored.document() == plan.document()
    assert (stored.specimen_of(2).name, stored.specimen_of(2).height_mm) == ("B", 20)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        (
            {"stages": [{"normal_stres_kpa": 5}]},
            r"stages\[1\].normal_stres_kpa: unknown key. Did you mean normal_stress_kpa",
        ),
        ({"stages": [{}]}, r"stages\[1\].normal_stress_kpa: missing"),
        ({"stages": []}, "stages: .*at least 1"),
        ({"stages": [{"normal_stress_kpa": float("nan")}]}, "finite"),
        ({"stages": [{"normal_stress_kpa": True}]}, "normal_stress_kpa"),
        ({"shear": {"target_mobilization": 60}}, "shear.target_mobilization: should be less"),
        ({"shear": {"rate_mm_per_min": "auto"}}, "no rate"),
        ({"shear": {"end": "displacement"}}, "needs end_displacement_mm"),
        ({"shear": {"control": "stress"}}, "needs stress_rate_kpa_per_min"),
        ({"shear": {"boundary": "constant_stiffness"}}, "needs normal_stiffness_kpa_per_mm"),
        ({"shear": {"failure_limit_mm": 40}}, "more than half the box"),
        ({"shear": {"holds": [{"duration_min": 1}]}}, "exactly one"),
        ({"specimen": {"wet_mass_g": 100, "dry_mass_g": 120}}, "Check the weighings"),
    ],
)
def test_an_invalid_plan_is_refused_with_the_key(tables, message):
    with pytest.raises(InputError, match=f"(?s)^plan.toml:.*{message}"):
        make_plan(**tables)


WEIGHTS = replace(RIG, dead_weights=DeadWeights(10, 30))
WET, SEATED = {"specimen": {"submerged": True}}, {"when": "seating_load"}


@pytest.mark.parametrize(
    ("tables", "rig", "message"),
    [
        ({"stages": [{"normal_stress_kpa": 5000}]}, RIG, r"stages\[1\].normal_stress_kpa.*2777 kPa or less"),
        ({"limits": {"max_shear_force_n": 1e6}}, RIG, "limits.max_shear_force_n"),
        ({"shear": {"rate_mm_per_min": 50}}, RIG, "shear.rate_mm_per_min.*7.5 mm/min or less"),
        (
            {"shear": {"holds": [{"at_shear_stress_kpa": 9000, "duration_min": 1}]}},
            RIG,
            "hold, cycle or history",
        ),
        ({}, replace(RIG, min_travel_mm=0, max_travel_mm=8), "needs 9.6 mm of travel.*Lower it to 5 mm"),
        (
            {"shear": {"then": "return_to_zero"}},
            replace(RIG, min_travel_mm=0, max_travel_mm=8),
            "needs 9.6 mm",
        ),
        (
            {"shear": {"then": "return_to_zero", "reverse_stress_limit": 10}},
            replace(RIG, min_travel_mm=0, max_travel_mm=5),
            "needs 6 mm",
        ),
        ({"specimen": {"height_mm": 20, "largest_particle_mm": 4}}, RIG, "height of 20 mm .* up to 3.33 mm"),
        ({"specimen": {"largest_particle_mm": 8}}, RIG, "box of 60 mm .* up to 6 mm.*Sieve"),
        ({"box": {"size_mm": 60, "gap_mm": 12}}, RIG, "box.gap_mm"),
        ({"shear": {"then": "hold"}}, replace(RIG, min_travel_mm=0, max_travel_mm=8), "needs 9.6 mm"),
        ({}, WEIGHTS, "hanger alone"),
        ({"stages": [{"normal_stress_kpa": 200, "boundary": "constant_volume"}]}, WEIGHTS, "actuator"),
        ({"shear": {"boundary": "constant_volume"}}, RIG, r"stages\[1\].end: a peak cannot be predicted"),
        ({"shear": {"end_displacement_mm": 1}}, RIG, 'no effect. Add end = "displacement"'),
        ({"inundation": SEATED}, RIG, "no effect. Add specimen.submerged = true"),
        (WET | {"inundation": {"seating_stress_kpa": 10}}, RIG, 'no effect. Add when = "seating_load"'),
        (WET | {"inundation": SEATED | {"seating_stress_kpa": 5000}}, RIG, "first load. Lower it to 50 kPa"),
        (WET | {"inundation": SEATED, "consolidation": {"load_steps": 5}}, RIG, "Lower it to 3.125 kPa"),
        ({"consolidation": {}}, rig_without(Channel.VERTICAL), "needs a vertical gauge"),
    ],
)
def test_a_plan_that_asks_more_than_the_rig_has_is_refused(tables, rig, message):
    with pytest.raises(InputError, match=message):
        check_plan(make_plan(**tables), rig)


@pytest.mark.parametrize(
    ("tables", "field"),
    [
        ({"stages": [{"normal_stress_kpa": 50}, {"normal_stress_kpa": 5000}]}, "stages[2].normal_stress_kpa"),
        ({"shear": {"end_displacement_mm": 1}}, "shear.end_displacement_mm"),
        (
            {"stages": [{"normal_stress_kpa": 50, "stress_rate_kpa_per_min": 1}]},
            "stages[1].stress_rate_kpa_per_min",
        ),
        ({"shear": {"control": "stress"}}, "stages[1].stress_rate_kpa_per_min"),
        ({"specimen": {"wet_mass_g": 100, "dry_mass_g": 120}}, "specimen.dry_mass_g"),
    ],
)
def test_a_problem_has_its_key_as_its_field_and_a_page_is_told_no_keys(tables, field):
    with pytest.raises(InputError) as raised:
        check_plan(make_plan(**tables), RIG)
    (problem,) = raised.value.message.problems()
    assert problem.field == field
    with reading_as("page"):
        assert "_" not in problem.text_without_field()


def test_a_box_that_is_still_under_shear_is_refused():
    with pytest.raises(InputError, match="already reads 50"):
        check_start(make_plan(), RIG, Reading(0, 0, shear_force_n=180))


def test_the_drive_must_start_with_room_ahead():
    check_start(make_plan(), RIG, Reading(0, 0, drive_position_mm=10.3))
    with pytest.raises(InputError, match="jog"):
        check_start(make_plan(), RIG, Reading(0, 0, drive_position_mm=10.5))
