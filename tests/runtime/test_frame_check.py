"""The frame check, on simulated frames whose true values are known."""

import asyncio
from contextlib import asynccontextmanager
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from shearpilot.core.clock import LoopClock
from shearpilot.core.errors import ShearpilotError
from shearpilot.devices.rig import Rig
from shearpilot.messages.units import SI
from shearpilot.plan.outcomes import Event, Sample
from shearpilot.report.sections.details import apparatus
from shearpilot.results.report_data import open_report_data
from shearpilot.runtime.commissioning import frame_fits
from shearpilot.runtime.commissioning.frame_check import FrameOptions, check_frame
from shearpilot.simulator.dummies import empty_box, steel_dummy
from shearpilot.simulator.frame_model import FrameModel, preset_frame
from shearpilot.simulator.played_rig import play_rig
from tests.devices.rigs import BUILT_IN, MANUAL, PLAIN, in_virtual_time, make_setup, sand
from tests.runtime.running import run_plan

ORDINARY, WORN = preset_frame("ordinary"), preset_frame("worn")
# A rig with a larger speed is read less often for each second of its test, which keeps these tests short.
QUICK = {"simulator__speed": 10}
NO_GAUGE = {"horizontal_gauge": None}


@asynccontextmanager
async def rig_with(folder, model, content, text=BUILT_IN, misread=None, **changes):
    """`misread` is what the rig's file has wrong."""
    setup, frame = make_setup(folder, text, **QUICK | changes), replace(sand(), frame=model).make_frame()
    if content:
        frame.mount(content())
    clock = LoopClock(setup.speed)
    async with (
        play_rig(setup, frame, clock, in_memory=True) as played,
        Rig(
            make_setup(folder, text, **QUICK | changes | (misread or {})), clock, connector=played.connector
        ) as rig,
    ):
        yield rig, frame


def check(rig, in_the_box, **keys):
    options = FrameOptions(in_the_box=in_the_box, box_size_mm=60, **keys)
    return check_frame(rig, options, lambda message: None)


def is_unloaded(frame):
    return abs(frame.truth.shear_force_n) < 6 and frame.truth.normal_force_n < 10 and not frame.moving


@pytest.mark.parametrize(("model", "changes"), [(ORDINARY, NO_GAUGE), (WORN, {})])
@in_virtual_time
async def test_a_dummy_shows_the_frames_compliance_backlash_noise_and_resolution(tmp_path, model, changes):
    async with rig_with(tmp_path, model, steel_dummy, **changes) as (rig, frame):
        report = await check(rig, "dummy")
        assert is_unloaded(frame)
    found = report.check
    assert found.compliance_mm_per_kn == approx(model.compliance_mm_per_kn, rel=0.07)
    assert found.backlash_mm == approx(model.backlash_mm, abs=0.03)
    assert found.vertical_compliance_mm_per_kn == approx(model.vertical_compliance_mm_per_kn, rel=0.07)
    assert 0 < found.hysteresis_mm < model.hysteresis_fraction * model.compliance_mm_per_kn
    assert found.resolution["shear_force"] == approx(model.shear_force.resolution or 0.1)
    assert found.resolution["vertical_gauge"] == approx(model.vertical_gauge.resolution)
    assert 0.2 < found.noise["shear_force"] < 1.2
    assert (found.box_friction_n, report.notes) == (None, [])
    assert frame.truth.max_shear_force_n < 1200  # of a limit of 10,000


@pytest.mark.parametrize(("lowest_n", "max_n"), [(0, 1200), (-300, 2400)], ids=["none", "a little"])
@in_virtual_time
async def test_a_cell_that_reads_no_tension_does_not_lead_a_pull(tmp_path, lowest_n, max_n):
    model = ORDINARY.changed(backlash_mm=0.0, shear_force={"range": (lowest_n, 10_000)})
    async with rig_with(tmp_path, model, steel_dummy) as (rig, frame):
        if lowest_n:
            with pytest.raises(ShearpilotError, match="does not clip"):
                await check(rig, "dummy")
        else:
            report = await check(rig, "dummy")
            assert report.note_codes == ("frame_no_tension_seen",) and report.check.backlash_mm is None
            assert report.check.compliance_mm_per_kn == approx(model.compliance_mm_per_kn, rel=0.1)
        assert is_unloaded(frame)
    assert -1000 * frame.truth.min_position_mm / model.compliance_mm_per_kn < max_n


@in_virtual_time
async def test_a_rigid_frame_and_a_late_load_cell_stay_far_below_the_limit(tmp_path):
    model = ORDINARY.changed(compliance_mm_per_kn=0.03, shear_force={"delay_s": 1.0, "update_period_s": 1.0})
    async with rig_with(tmp_path, model, steel_dummy, limits__max_shear_force_n=2500) as (rig, frame):
        found = (await check(rig, "dummy", reads_tension=True)).check
        assert is_unloaded(frame)
    assert found.compliance_mm_per_kn == approx(0.03, rel=0.1)
    assert found.backlash_mm == approx(model.backlash_mm, abs=0.03)  # too long to cross without that word
    assert frame.truth.max_shear_force_n < 1000


@pytest.mark.parametrize(("text", "changes"), [(BUILT_IN, NO_GAUGE), (PLAIN, {})], ids=["no gauge", "relays"])
@in_virtual_time
async def test_the_empty_box_shows_its_friction_whatever_the_load_cells_zero(tmp_path, text, changes):
    zero = {"shear_force__calibration": {"coefficients": [4, 0.1 if text is PLAIN else 1]}}
    async with rig_with(tmp_path, WORN, empty_box, text, misread=zero, **changes) as (rig, frame):
        assert (await check(rig, "empty")).check.box_friction_n == approx(10, abs=WORN.shear_force.hum)
        assert is_unloaded(frame)


@pytest.mark.parametrize(
    ("content", "in_the_box", "changes", "code"),
    [
        (None, "dummy", {}, "frame_gave_way"),
        (None, "dummy", NO_GAUGE, "frame_gave_way"),
        (empty_box, "dummy", {}, "frame_nothing_resists"),
        (steel_dummy, "empty", {}, "frame_box_not_empty"),
        (steel_dummy, "dummy", {"misread": {"vertical_gauge__reversed": True}}, "frame_vertical_reversed"),
    ],
)
@in_virtual_time
async def test_nonsense_is_refused_and_the_rig_is_unloaded(tmp_path, content, in_the_box, changes, code):
    async with rig_with(tmp_path, ORDINARY, content, **changes) as (rig, frame):
        with pytest.raises(ShearpilotError) as error:
            await check(rig, in_the_box)
        assert error.value.code == code
        assert is_unloaded(frame)


@in_virtual_time
async def test_a_reversed_load_cell_stops_the_drive_early(tmp_path):
    async with rig_with(tmp_path, ORDINARY, steel_dummy, misread={"shear_force__reversed": True}) as (
        rig,
        frame,
    ):
        with pytest.raises(ShearpilotError, match="against the drive"):
            await check(rig, "dummy")
    assert frame.truth.max_shear_force_n < 300


@in_virtual_time
async def test_a_loaded_specimen_is_not_touched(tmp_path):
    async with rig_with(tmp_path, ORDINARY, None) as (rig, frame):
        frame.set_normal_force(180)
        await asyncio.sleep(0.5)
        with pytest.raises(ShearpilotError) as error:
            await check(rig, "dummy")
    assert error.value.code == "frame_rig_is_loaded"
    assert frame.truth.normal_force_n > 170 and frame.truth.max_position_mm == 0


@pytest.mark.parametrize(
    ("text", "changes", "codes"),
    [
        (BUILT_IN, {"shear_force__raw_range": [0, 5000]}, ("frame_not_pulled",)),
        (PLAIN, MANUAL, ("frame_drive_has_no_count", "frame_dead_weights")),
    ],
    ids=["no tension", "by hand"],
)
@in_virtual_time
async def test_it_says_what_it_cannot_measure(tmp_path, text, changes, codes):
    async with rig_with(tmp_path, ORDINARY, steel_dummy, text, **changes) as (rig, frame):
        report = await check(rig, "dummy")
    assert report.note_codes == codes
    assert report.check.backlash_mm is None and report.check.noise
    assert frame.truth.min_position_mm > -0.01


def test_a_soil_takes_longer_to_reach_its_strength_than_friction_does():
    mm = np.linspace(0, 3, 300)
    assert frame_fits.rise_distance(mm, 40 * mm / (0.3 + mm), 35) > 0.5
    assert frame_fits.rise_distance(mm, np.clip(2000 * (mm - 0.5), 0, 35), 35) < 0.03


def test_a_resolution_is_found_only_where_the_values_show_one():
    values = np.random.default_rng(0).uniform(0, 100, 200)
    assert frame_fits.resolution((values / 4.448).round() * 4.448) == approx(4.448)
    assert frame_fits.resolution(((values / 4.448).round() * 4.448).round(1)) == approx(4.448, rel=0.02)
    assert frame_fits.resolution(values) is None
    assert frame_fits.resolution(np.repeat([0.0, 0.01], 50)) is None


def test_a_run_uses_the_check_and_its_report_says_so(tmp_path):
    checked = {"date": "2026-03-01", "box_size_mm": 60, "box_friction_n": 10, "backlash_mm": 0.1}
    setup = make_setup(tmp_path, BUILT_IN, frame_checks=[checked], shear_force__capacity_n=380)
    scenario = replace(sand(), frame=FrameModel(box_friction_n=10))
    stage = {"normal_stress_kpa": 100, "end": "displacement", "end_displacement_mm": 0.3}
    plan = {"stages": [stage], "consolidation": {"until": "time", "minimum_min": 0}}
    run, rigid = (
        run_plan(tmp_path / "a", scenario, plan, setup=setup),
        run_plan(tmp_path / "b", scenario, plan),
    )
    corrected, uncorrected = (max(s.shear_stress_kpa or 0 for s in each.of(Sample)) for each in (run, rigid))
    assert uncorrected - corrected == approx(10 / 3.6, abs=0.5)
    assert "range_shear_likely" in [event.code for event in run.of(Event)[:3]]
    with open_report_data(run.runner.folder) as data:
        assert "as measured in the frame check of 2026-03-01" in str(data.results.corrections[0])
        assert "Backlash: 0.100 mm" in str(list(apparatus(data, SI)))
