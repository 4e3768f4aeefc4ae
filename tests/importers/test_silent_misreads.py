"""Files that would give a wrong number with no word, if they were taken as they stand."""

import numpy as np
import pytest

from shearpilot.core.errors import InputError
from tests.cli.in_process import invoke_json
from tests.importers.samples import PLAIN, read, rows, write

AT_MM = np.arange(60) / 10
PEAKED_KPA = 100 * AT_MM / (1 + AT_MM**2 / 4)


def table(stresses_kpa):
    return PLAIN + "".join(f"{mm:.1f},{kpa:.3f}\n" for mm, kpa in zip(AT_MM, stresses_kpa, strict=True))


def test_a_top_that_the_logger_cut_off(tmp_path):
    assert not read(tmp_path, table(PEAKED_KPA)).warnings
    assert not read(tmp_path, table(PEAKED_KPA.round(-1))).warnings
    assert "end of its range" in str(read(tmp_path, table(PEAKED_KPA.clip(max=90))).warnings[0])


def test_a_curve_padded_with_zeros(tmp_path):
    (curve,) = read(tmp_path, table(PEAKED_KPA * (AT_MM < 5))).curves
    assert curve.displacement_mm[-1] == 4.9


def test_a_stress_in_a_name_is_warned_of_and_yields_to_a_stated_one(tmp_path):
    assert "taken from a name" in str(read(tmp_path, "Sample: test_100kPa\n" + PLAIN + rows()).warnings[0])
    stated = read(tmp_path, "Sample: test_1MPa\nNormal stress: 100 kPa\n" + PLAIN + rows())
    assert (stated.curves[0].normal_stress_kpa, stated.warnings) == (100, [])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "Unconfined compression test\nDeformation (mm),Stress (kPa)\n" + rows(),
            "its title says 'unconfined'",
        ),
        ("l (mm),τ (kPa),h (mm)\n" + rows("{d},{t},0.{n}"), "the displacement column could be"),
    ],
)
def test_what_may_not_be_shearing_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


@pytest.mark.parametrize(
    ("heading", "names", "count"),
    [
        ("Sample ID", "AAABBB", 2),
        ("Глубина (m)", "111777", 2),
        ("Sample", "ABCDEF", 0),
        ("Sample", "AAAAAA", 0),
    ],
)
def test_samples_in_a_table_of_peaks_are_not_pooled(tmp_path, heading, names, count):
    peaks = zip(names, [50, 100, 200] * 2, [40, 70, 130, 50, 90, 170], strict=True)
    text = f"{heading},normal_stress_kpa,peak_shear_stress_kpa\n" + "".join(
        f"{n},{s},{t}\n" for n, s, t in peaks
    )
    points = invoke_json("envelope", write(tmp_path, text)).get("sampling_points") or []
    assert [round(point["friction_angle_deg"]) for point in points] == [31, 39][:count]


SUMMARY = "Test,Normal stress (kPa),Peak (kPa)\n"
BESIDE = [SUMMARY.strip(), "1,50,41", "2,100,70", "3,150,109", *[",,"] * 7]


@pytest.mark.parametrize(
    "text",
    [
        SUMMARY + "1,50,41\n2,50,42\n3,100,70\n\n" + PLAIN + rows(),
        SUMMARY + "1,50,41,dense\n2,100,70\n\n" + PLAIN + rows(),
        SUMMARY + "1,50,\n2,100,70\n\n" + PLAIN + rows(),
    ],
)
def test_a_summary_of_several_tests_gives_no_curve_its_normal_stress(tmp_path, text):
    (curve,) = read(tmp_path, text).curves
    assert (len(curve), curve.normal_stress_kpa) == (10, None)


def test_a_summary_beside_the_readings_is_asked_about(tmp_path):
    text = "".join(f"{own},,{other}\n" for own, other in zip((PLAIN + rows()).split(), BESIDE, strict=True))
    with pytest.raises(InputError, match="--normal-column none --stage-column none"):
        read(tmp_path, text)
    assert len(read(tmp_path, text, normal_column="none", stage_column="none").curves[0]) == 10
