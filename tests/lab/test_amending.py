"""A result is its runs and files, plus their amendments."""

import sqlite3

import numpy as np
import pytest
from pytest import approx

from shearpilot.core.errors import CommandRefusedError, InputError, RecordError
from shearpilot.exporters.formats import export_run
from shearpilot.lab import amending
from shearpilot.lab.amending import Amendment
from shearpilot.lab.history import Author
from shearpilot.lab.uploads import UploadOptions, read_upload
from shearpilot.messages import Message
from shearpilot.plan.outcomes import Finding
from tests.lab.filed import TESTER, new_test, three_specimens
from tests.results.finished_runs import soil_curve, write_run

KNOCKED = {"findings": (Finding("doubtful", Message("text", text="the gauge was knocked")),)}


def strength(results):
    return results.envelope.cohesion_kpa, results.envelope.friction_angle_deg


def test_three_runs_give_one_envelope_and_late_masses_change_no_run(tmp_path):
    filed = three_specimens(tmp_path)
    records = {path: path.read_bytes() for path in tmp_path.glob("*/*")}
    filed.amend("specimen", 2, 1, Author("A"), wet_mass_g=144, dry_mass_g=120)
    results = filed.results
    assert (results.verdict, strength(results)) == ("sound", approx((10, 35)))
    assert [stage.stage for stage in results.stages] == [1, 2, 3]
    assert [specimen.state.water_content_percent for specimen in results.specimens] == [
        None,
        approx(20),
        None,
    ]
    assert {path: path.read_bytes() for path in tmp_path.glob("*/*")} == records


def test_a_correction_needs_a_reason_and_keeps_the_value_of_the_details_file(tmp_path):
    filed = three_specimens(tmp_path)
    (tmp_path / "at-50" / "particulars.toml").write_text("[specimen]\nwet_mass_g = 150\ndry_mass_g = 120")
    assert filed.results.specimens[0].state.water_content_percent == approx(25)
    with pytest.raises(InputError, match="why: "):
        filed.amend("specimen", 1, 1, Author("A"), wet_mass_g=144)
    filed.amend("specimen", 1, 1, wet_mass_g=144)
    change = filed.test.changes[-1]
    assert (change.earlier, change.value, change.who, change.why) == (150, 144, *TESTER)
    assert filed.results.specimens[0].state.water_content_percent == approx(20)
    with pytest.raises(RecordError, match="kept as they are"), filed.lab.writing() as db:
        db.execute("DELETE FROM changes")


def test_a_peak_is_picked_a_stage_left_out_and_the_cohesion_fixed_and_each_is_undone(tmp_path):
    filed, curve = three_specimens(tmp_path, KNOCKED), soil_curve(200)
    assert filed.results.verdict == "doubtful"
    filed.amend("stage", 1, 1, left_out=True)
    assert (filed.results.verdict, len(filed.results.usable_stages)) == ("sound", 2)
    filed.amend("stage", 3, 1, peak_at_mm=4.01)
    picked_kpa = np.interp(4.01, curve.displacement_mm, curve.shear_stress_kpa)
    assert filed.results.envelope.strength_kpa(200) == approx(picked_kpa)
    filed.amend("test", cohesion_fixed=True)
    assert strength(filed.results)[0] == 0
    filed.amend("test", cohesion_fixed=None)
    filed.amend("stage", 3, 1, peak_at_mm=None)
    filed.amend("stage", 1, 1, left_out=False)
    assert (filed.results.verdict, strength(filed.results)) == ("doubtful", approx((10, 35)))


def test_a_pick_on_a_stage_that_stopped_early_is_doubtful_and_so_is_leaving_out_the_only_failure(tmp_path):
    filed = new_test(tmp_path)
    filed.add_run("staged", 50, 100, 200)
    filed.amend("stage", 1, 1, peak_at_mm=1.0)
    assert "less than its strength" in str(filed.results.stages[0].verdict_reasons[0])
    filed.amend("stage", 1, 1, peak_at_mm=None)
    filed.amend("stage", 1, 3, left_out=True)
    assert "verdict_none_measured" in filed.results.verdict_reason_codes


def test_each_amendment_keeps_its_own_reason_and_a_residual_goes_with_its_stage(tmp_path):
    filed = new_test(tmp_path)
    filed.add_run("one", 100, residual=True)
    filed.amend("stage", 1, 1, Author("A", "The criterion"), peak_at_mm=3)
    filed.amend("stage", 1, 1, Author("A", "Tilted"), left_out=True)
    assert (filed.results.stages[0].amended_because, filed.results.residual_envelope) == ("Tilted", None)
    filed.amend("stage", 1, 1, Author("A", "Put back"), left_out=False)
    assert (filed.results.stages[0].amended_because, len(filed.results.residuals)) == ("The criterion", 1)


def test_a_slipped_digit_in_the_masses_is_not_sound(tmp_path):
    filed = three_specimens(tmp_path)
    filed.amend("specimen", 2, 1, wet_mass_g=1440, dry_mass_g=1200)
    assert filed.results.verdict == "doubtful"
    assert str(filed.results.verdict_reasons[0]).startswith("Stage 2: no soil has a bulk density of 20.00")


def test_a_runs_own_export_cannot_come_back_as_another_frames(tmp_path):
    run = write_run(tmp_path / "run", stresses=[100], about={"simulated": True})
    (path := tmp_path / "export.csv").write_bytes(b"".join(export_run(run, "csv")))
    with pytest.raises(InputError, match="is a run of shearpilot's"):
        read_upload(path, UploadOptions(name="export.csv"))


def test_an_amendment_stays_with_its_run_when_an_earlier_one_is_taken_out(tmp_path):
    filed = three_specimens(tmp_path)
    filed.amend("stage", 3, 1, left_out=True)
    amending.remove_source(filed.lab, 1, filed.test.version, 1, TESTER)
    assert [(s.normal_stress_kpa, s.left_out) for s in filed.results.stages] == [(100, False), (200, True)]


def test_a_redrawn_construction_gives_its_own_times_and_a_doubt_if_drainage_was_too_short(tmp_path):
    filed = three_specimens(tmp_path)
    filed.amend("load", 2, 1, straight_part_min=[0.1, 1])
    results = filed.results
    assert results.consolidation[1].analysis.t90_s == approx(0.848 * 300, rel=0.06)
    assert results.consolidation[1].note.code == "amendment_straight_part"
    assert [stage.verdict for stage in results.stages] == ["sound", "doubtful", "sound"]


@pytest.mark.parametrize(
    ("place", "values", "reason"),
    [
        (("specimen", 1, 1), {"wet_mass_g": 100, "dry_mass_g": 120}, "more than a wet mass"),
        (("specimen", 1, 1), {"wet_mass_g": "heavy"}, "wet_mass_g: should be"),
        (("specimen", 1, 2), {"name": "B"}, "no finished specimen 2"),
        (("specimen", 9, 1), {"name": "B"}, "no such run"),
        (("stage", 1, 1), {"peak_at_mm": 9}, "off the stage's curve"),
        (("stage", 1, 1), {"verdict": "sound"}, "has no 'verdict'"),
        (("load", 1, 1), {"straight_part_min": [5, 1]}, "straight_part_min: fewer than two"),
        (("load", 1, 1), {"straight_part_min": [15, 24]}, "never cross"),
        (("test",), {"cohesion_fixed": "perhaps"}, "cohesion_fixed: should be"),
    ],
)
def test_a_bad_amendment_changes_nothing(tmp_path, place, values, reason):
    filed = new_test(tmp_path)
    filed.add_run("one", 50)
    before = filed.test
    with pytest.raises(InputError, match=reason):
        filed.amend(*place, **values)
    assert filed.test == before


def test_the_second_of_two_people_who_edit_at_once_is_refused(tmp_path, monkeypatch):
    filed, summary = three_specimens(tmp_path), amending._summary

    def after_the_other_has_saved(lab, test):
        monkeypatch.undo()
        filed.amend("specimen", 1, 1, name="first")
        return summary(lab, test)

    monkeypatch.setattr(amending, "_summary", after_the_other_has_saved)
    mine = Amendment(part="specimen", source=1, number=1, values={"name": "second"})
    with pytest.raises(CommandRefusedError, match="Someone else"):
        amending.amend(filed.lab, 1, filed.test.version, [mine], TESTER)
    assert filed.results.specimens[0].name == "first"


def test_a_run_is_filed_once_and_never_with_a_simulated_one_or_silently_under_another_sample(tmp_path):
    filed = three_specimens(tmp_path)
    with pytest.raises(InputError, match="part of test 1"):
        amending.file_run(filed.lab, 1, filed.test.version, "at-50", TESTER)
    with pytest.raises(InputError, match="is simulated"):
        filed.add_run("played", 300, about={"simulated": True})
    with pytest.raises(InputError, match="that run is of BH2"):
        filed.add_run("other", 300, sample={"location": "BH2"})
    amending.file_run(filed.lab, 1, filed.test.version, "other", TESTER)
    assert len(filed.test.sources) == 4


def test_uploaded_curves_give_an_envelope_but_are_never_called_sound(tmp_path):
    filed, path = new_test(tmp_path / "runs"), tmp_path / "uploaded-file.csv"
    for stress in (50, 200):
        curve = soil_curve(stress)
        rows = zip(curve.displacement_mm, curve.shear_stress_kpa, strict=True)
        path.write_text("Displacement (mm),Shear stress (kPa)\n" + "".join(f"{x},{y}\n" for x, y in rows))
        with pytest.raises(InputError, match=r"^old frame.csv: the normal stress is missing"):
            read_upload(path, UploadOptions(name="old frame.csv"))
        curves = read_upload(path, UploadOptions(name="old frame.csv", normal_stress=[stress]))
        amending.add_upload(filed.lab, 1, filed.test.version, curves, path.read_bytes(), TESTER)
    with pytest.raises(InputError, match="has that curve already"):
        amending.add_upload(filed.lab, 1, filed.test.version, curves, b"", TESTER)
    assert (filed.results.verdict, strength(filed.results)) == (None, approx((10, 35)))


def test_another_programs_file_and_a_later_format_are_refused_and_left_alone(tmp_path):
    filed = new_test(tmp_path / "later")
    with filed.lab.writing() as db:
        db.execute("PRAGMA user_version = 99")
    with pytest.raises(InputError, match="later release"):
        assert filed.test
    write_run(tmp_path / "run").joinpath("run.sqlite").rename(tmp_path / "lab.sqlite")
    with pytest.raises(InputError, match="not a file of"):
        new_test(tmp_path)
    assert sqlite3.connect(tmp_path / "lab.sqlite").execute("PRAGMA journal_mode").fetchone() == ("delete",)
