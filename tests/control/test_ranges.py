"""A plan against the ranges of a rig's sensors, and the corrections that a run takes from a frame check."""

import datetime

import pytest
from pytest import approx

from shearpilot.control.preflight import check_start, plan_problems, sensor_warnings
from shearpilot.control.preview import preview
from shearpilot.core.errors import InputError
from shearpilot.core.signals import Channel, Reading
from shearpilot.devices.calibration_log import CalibrationLog
from shearpilot.devices.schema.frame_check import FrameCheck
from shearpilot.devices.setup import RigSetup, load_rig
from shearpilot.plan.model import Plan
from shearpilot.runtime.commissioning import calibrating
from shearpilot.runtime.corrections import frame_check_warnings, with_frame_check
from tests.devices.rigs import BUILT_IN, MIXED, make_setup, write_rig

TODAY = datetime.date.today()
CHECK = {
    "date": TODAY,
    "box_size_mm": 60,
    "compliance_mm_per_kn": 0.2,
    "vertical_compliance_mm_per_kn": 0.05,
    "box_friction_n": 8,
}
TO_500_N = {"coefficients": [0, 1], "points": [[0, 0], [500, 500]]}


def plan(*stresses_kpa, **keys):
    stages = [{"normal_stress_kpa": kpa} for kpa in stresses_kpa or (25, 100, 200)]
    return Plan.model_validate(
        {"box": {"size_mm": 60}, "shear": {"rate_mm_per_min": 1}, "stages": stages} | keys
    )


@pytest.mark.parametrize(
    ("changes", "refused", "warned"),
    [
        ({}, [], []),
        ({"shear_force__capacity_n": 1000, "horizontal_gauge__raw_range": [0, 25]}, [], []),
        ({"shear_force__capacity_n": 500}, [], ["range_shear_likely"]),
        ({"shear_force__capacity_n": 50}, ["range_shear_exceeded"], ["range_shear_likely"]),
        ({"normal_force__capacity_n": 500}, ["range_normal_exceeded"], []),
        ({"shear_force__calibration": TO_500_N}, [], ["range_extrapolated"]),
        ({"shear_force__resolution": 5}, [], ["range_coarse"]),
        ({"shear_force__resolution": 10}, ["range_too_coarse"], ["range_coarse"]),
        ({"frame_checks": [{"date": TODAY, "noise": {"shear_force": 3}}]}, [], ["range_coarse"]),
        ({"horizontal_gauge__raw_range": [0, 10]}, [], ["range_stroke_likely"]),
        ({"horizontal_gauge__resolution": 0.1}, [], ["range_gauge_coarse"]),
    ],
)
def test_what_is_sure_is_refused_and_what_is_likely_is_warned_of(tmp_path, changes, refused, warned):
    rig = make_setup(tmp_path, BUILT_IN, **changes).capabilities()
    assert [problem.code for problem in plan_problems(plan(), rig)] == refused
    assert list(preview(plan(), rig).warning_codes) == warned


def test_a_gauges_room_is_from_where_it_stands(tmp_path):
    strokes = {"horizontal_gauge__raw_range": [0, 25], "vertical_gauge__raw_range": [0, 10]}
    rig = make_setup(tmp_path, BUILT_IN, **strokes).capabilities()

    def start(horizontal_mm, vertical_mm):
        reading = Reading(0, 0, 0, 0, horizontal_mm, vertical_mm, 0)
        check_start(plan(), rig, reading)
        return [warning.params["way"] for warning in sensor_warnings(plan(), rig, reading)]

    assert start(1, 5) == []
    assert start(20, 0.1) == ["horizontal_on", "vertical_back"]
    assert start(1, 9) == ["vertical_on"]
    with pytest.raises(InputError, match=r"horizontal gauge can follow it for 0\.20 mm"):
        start(24.8, 5)
    with pytest.raises(InputError, match="vertical gauge is at the end"):
        start(1, 9.99)


def test_a_range_follows_the_calibration_the_sign_and_a_zero(tmp_path):
    path = write_rig(tmp_path, MIXED, vertical_gauge__raw_range=[0, 12], shear_force__calibration=TO_500_N)
    setup = load_rig(path)
    for role, raw in (("vertical_gauge", 5.0), ("shear_force", 20.0)):
        CalibrationLog(setup.file, setup.sensors, path).add_calibration(
            role, calibrating.zeroed(setup, role, raw)
        )
    sensors = load_rig(path).capabilities().sensors
    assert sensors[Channel.VERTICAL].range == approx((-7, 5))
    assert sensors[Channel.NORMAL_FORCE].range == approx((-1250, 0.3125 * 65535 - 1250))
    assert (sensors[Channel.SHEAR_FORCE].range, sensors[Channel.SHEAR_FORCE].calibrated) == (None, (-20, 480))


def test_the_latest_of_each_value_is_used_until_a_part_is_replaced(tmp_path):
    setup = load_rig(path := write_rig(tmp_path, MIXED))
    for keys in (CHECK, CHECK | {"compliance_mm_per_kn": 0.3}, {"date": TODAY, "box_friction_n": 2}):
        CalibrationLog(setup.file, setup.sensors, path).add_frame_check(FrameCheck(**keys))
    recorded = RigSetup.from_document(load_rig(path).document())
    frame = recorded.capabilities().frame
    assert (frame.compliance_mm_per_kn, frame.box_friction_n, len(recorded.frame_checks)) == (0.3, 2, 2)
    assert make_setup(tmp_path, MIXED, shear_force__input="net").frame_checks == []


@pytest.mark.parametrize(
    ("changes", "keys", "expected", "warned"),
    [
        ({}, {}, (0, 0.05, 8), []),
        ({"horizontal_gauge": None}, {}, (0.2, 0.05, 8), []),
        ({}, {"corrections": {"box_friction_n": 3}}, (0, 0.05, 3), []),
        ({}, {"corrections": {"use_frame_check": False}}, (0, 0, 0), []),
        ({}, {"box": {"size_mm": 100}}, (0, 0, 0), ["frame_check_of_other_box"]),
        ({"frame_checks": [CHECK | {"date": "2020-01-01"}]}, {}, (0, 0.05, 8), ["frame_check_old"]),
    ],
)
def test_a_run_takes_the_corrections_that_its_plan_lacks(tmp_path, changes, keys, expected, warned):
    setup = make_setup(tmp_path, BUILT_IN, **{"frame_checks": [CHECK]} | changes)
    stored = Plan.model_validate(with_frame_check(plan(**keys), setup).document())
    used = stored.corrections
    values = (used.horizontal_compliance_mm_per_kn, used.vertical_compliance_mm_per_kn, used.box_friction_n)
    assert values == expected
    assert [warning.code for warning in frame_check_warnings(stored, setup)] == warned
    # Run again on another rig, the plan keeps only what was its own.
    again = with_frame_check(stored, make_setup(tmp_path, BUILT_IN)).corrections
    assert again.model_dump() == plan(**keys).corrections.model_dump()
