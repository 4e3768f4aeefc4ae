"""Missing readings, and overload markers."""

import numpy as np
import pytest

from shearpilot.core.errors import InputError
from shearpilot.importers.reader import read_file
from tests.importers.samples import PLAIN, read, rows, summary, workbook

GOOD = PLAIN + rows()
CHANNELS = "displacement_mm,shear_stress_kpa,vertical_mm,normal_stress_kpa\n"
PAIRS = "Displacement 1 (mm),Shear stress 1 (kPa),Displacement 2 (mm),Shear stress 2 (kPa)\n"


def table(header, readings):
    return header + "".join(",".join(f"{value:.6g}" for value in reading) + "\n" for reading in readings)


def logged(count=400):
    """A logger's curve, with noise."""
    at_mm = np.linspace(0, 6, count)
    noise_kpa = np.random.default_rng(1).normal(0, 0.3, count)
    stress_kpa = 150 * at_mm / (0.5 + at_mm + 0.1 * at_mm**2) + noise_kpa
    return np.column_stack([at_mm, stress_kpa, at_mm / 50, np.full(count, 150)])


@pytest.mark.parametrize(
    "cell",
    [
        "",
        "-",
        "NaN",
        "nan",
        "-nan(ind)",
        "NA",
        "n.d.",
        "null",
        "#N/A",
        "#DIV/0!",
        "#NV",
        "#¡VALOR!",
        "#ЗНАЧ!",
        "#NAME?",
        "Err:502",
        "####",
        "-1.#IND",
        "inf",
        "1e999",
        "+9.9E+37",
        "OVER",
        "OL",
    ],
)
def test_a_missing_reading_is_left_out_with_a_warning(tmp_path, cell):
    imported = read(tmp_path, GOOD.replace("52.5", cell))
    assert summary(imported) == [(9, 70, 2.5, None)]
    assert list(map(str, imported.warnings)) == [
        "Left out 1 reading with no value in column 2 'shear_stress_kpa', at line 5."
    ]


@pytest.mark.parametrize(
    ("old", "new", "line"),
    [("0.0,0.0", "nan,0", 2), ("61.5", "nan", 11), ("1.0,52.5", "#N/A,#N/A", 5), ("1.0,52.5", "1.0", 5)],
)
def test_either_value_may_be_missing_anywhere(tmp_path, old, new, line):
    imported = read(tmp_path, GOOD.replace(old, new))
    assert summary(imported) == [(9, 70, 2.5, None)]
    assert f"at line {line}." in str(imported.warnings[0])


def test_an_error_value_in_a_workbook(tmp_path):
    imported = read_file(workbook(tmp_path, {"Data": GOOD.replace("52.5", "#DIV/0!")}))
    assert summary(imported) == [(9, 70, 2.5, None)]
    assert "sheet 'Data', row 5" in str(imported.warnings[0])


def test_a_load_cell_that_starts_late_does_not_hide_the_header(tmp_path):
    assert summary(read(tmp_path, PLAIN + "0,NaN\n" * 30 + rows())) == [(10, 70, 2.5, None)]


def test_a_gap_at_the_peak_is_pointed_out(tmp_path):
    assert "the peak may have been higher" in str(read(tmp_path, GOOD.replace("70.0", "")).warnings[1])


def test_a_missing_vertical_or_normal_value_costs_no_reading(tmp_path):
    readings = logged()
    readings[100, 2] = readings[200, 3] = np.nan
    imported = read(tmp_path, table(CHANNELS, readings))
    (curve,) = imported.curves
    assert (len(curve), curve.normal_stress_kpa, curve.vertical_mm[100]) == (400, 150, curve.vertical_mm[99])
    assert [str(warning).split(", at ")[1][:8] for warning in imported.warnings] == ["line 102", "line 202"]


@pytest.mark.parametrize("padding", ["NaN,NaN", "#N/A,#N/A", ",#DIV/0!", "-9999,-9999", "{d},NaN"])
def test_a_shorter_curve_may_be_padded(tmp_path, padding):
    left = rows(count=6).split() + rows(padding).split()[6:]
    text = PAIRS + "".join(f"{a},{b}\n" for a, b in zip(left, rows(times=2).split(), strict=True))
    assert summary(read(tmp_path, text)) == [(6, 67.5, 2, None), (10, 140, 2.5, None)]


@pytest.mark.parametrize(
    ("rows_lost", "value", "count"),
    [
        (slice(1, -1, 2), np.nan, 199),
        (slice(150, None), np.nan, 250),
        (slice(None), np.nan, 400),
        (slice(100, 340), 9999, 240),
    ],
)
def test_too_many_gaps_are_refused_with_their_count(tmp_path, rows_lost, value, count):
    readings = logged()
    readings[rows_lost, 1] = value
    with pytest.raises(InputError, match=f"curve.csv, lines .*too many gaps: {count} of 400 readings"):
        read(tmp_path, table(CHANNELS, readings))


def test_gaps_count_against_their_own_curve(tmp_path):
    whole, gappy = logged(), logged(40)
    gappy[1:-1:2, 1] = np.nan
    text = table(CHANNELS, [*whole, *gappy])
    with pytest.raises(InputError, match="19 of 40"):
        read(tmp_path, text)
    assert len(read(tmp_path, text, curve=1).curves[0]) == 400


@pytest.mark.parametrize("marker", [9999, -9999, 999.9, 32767, 1e20])
@pytest.mark.parametrize("place", [[0], [1], [4], [6], [9], [3, 4], [2, 4], [8, 9]])
def test_a_marker_among_few_readings(tmp_path, marker, place):
    readings = np.loadtxt(rows().split(), delimiter=",")
    clean = np.delete(readings, place, axis=0)
    readings[place, 1] = marker
    imported = read(tmp_path, table(PLAIN, readings))
    assert imported.curves[0].shear_stress_kpa.tolist() == clean[:, 1].tolist()
    assert "overload marker" in str(imported.warnings[0])


@pytest.mark.parametrize(("marker", "count"), [(120, 1), (120, 4), (0, 2), (-1, 1), (999, 60)])
def test_among_close_readings_a_small_spike_shows_too(tmp_path, marker, count):
    readings = logged()
    readings[250 : 250 + count, 1] = marker
    (curve,) = read(tmp_path, table(CHANNELS, readings)).curves
    assert len(curve) == 400 - count
    assert curve.peak_shear_stress_kpa == pytest.approx(logged()[:, 1].max(), abs=0.001)


@pytest.mark.parametrize("column", [0, 2, 3, slice(None)])
@pytest.mark.parametrize("count", [1, 20])
def test_a_marker_in_another_channel(tmp_path, column, count):
    readings = logged()
    readings[200 : 200 + count, column] = 9999
    imported = read(tmp_path, table(CHANNELS, readings))
    (curve,) = imported.curves
    assert (curve.displacement_mm.max(), curve.vertical_mm.max(), curve.normal_stress_kpa) == (6, 0.12, 150)
    assert "overload marker" in str(imported.warnings[0])


@pytest.mark.parametrize(
    "stresses_kpa",
    [
        [0, 9, 20, 45, 115, 330, 120, 125, 122, 120],  # a cemented soil
        [0, 100, 45, 40, 38, 37, 37, 36, 36, 36],
        [0, 2, 3, 3.5, 4, 60, 110, 130, 135, 133],  # a box that seats itself
        [0, 10, 10, 20, 20, 40, 40, 80, 80, 80],  # loaded in steps
        [0, 30, 50, 60, 41, 61, 62, 40, 62, 61],  # stick and slip
    ],
)
def test_what_a_soil_can_do_is_kept(tmp_path, stresses_kpa):
    imported = read(tmp_path, table(PLAIN, zip(np.arange(10) * 0.3, stresses_kpa, strict=True)))
    assert imported.curves[0].shear_stress_kpa.tolist() == stresses_kpa


@pytest.mark.parametrize(("unit", "kpa_per_unit"), [("kPa", 1), ("N", 1 / 3.6)])
@pytest.mark.parametrize("place", [[4], [9], [6, 7]])
def test_a_marker_no_higher_than_a_brittle_peak_is_known_by_its_value(tmp_path, unit, kpa_per_unit, place):
    def peak_of(largest):
        loads = np.array([0, 400, 650, 780, 850, 860, 840, 820, 810, 805.0])
        loads[place] = largest
        text = table(f"Displacement (mm),Shear ({unit})\n", zip(np.arange(10) * 0.6, loads, strict=True))
        imported = read(tmp_path, text, box_size_mm=(60,))
        is_warned = "curves_spikes" in [warning.code for warning in imported.warnings]
        return round(imported.curves[0].peak_shear_stress_kpa / kpa_per_unit, 1), is_warned

    assert peak_of(999.9) == (860, True)
    assert peak_of(998.7) == (998.7, False)


@pytest.mark.parametrize("last", [[999.9, 1050, 1070], [999.9], [999.9] * 4 + [950]])
def test_a_curve_may_rise_through_the_value_of_a_marker_or_be_clipped_at_it(tmp_path, last):
    stresses_kpa = [0, 400, 650, 800, 920, *last]
    imported = read(tmp_path, table(PLAIN, enumerate(stresses_kpa)))
    assert imported.curves[0].shear_stress_kpa.tolist() == stresses_kpa


def test_a_high_stage_between_low_ones_is_no_marker(tmp_path):
    text = (
        "normal_stress_kpa,"
        + PLAIN
        + rows("25,{d},{t}", 0.3)
        + rows("800,{d},{t}", 9)
        + rows("25,{d},{t}", 0.3)
    )
    assert summary(read(tmp_path, text)) == [(10, 21, 2.5, 25), (10, 630, 2.5, 800), (10, 21, 2.5, 25)]


@pytest.mark.parametrize(
    ("marker", "span"),
    [
        *((999.9, span) for span in (np.s_[:60], np.s_[4:60], np.s_[100:160], np.s_[10:], np.s_[300:])),
        *((marker, np.s_[100:160]) for marker in (-999, 99.99, 999.99, 32767, 277.75, 0)),
    ],
)
def test_a_long_marker_in_the_normal_stress_is_no_stage(tmp_path, marker, span):
    readings = logged()
    readings[:, 3] = stress_kpa = 300 if marker == 99.99 else 100
    readings[span, 3] = marker
    imported = read(tmp_path, table(CHANNELS, readings))
    assert summary(imported) == [(400, 104.11, 2.331, stress_kpa)]
    assert f"Left out {len(readings[span])} readings of the normal stress" in str(imported.warnings[0])


def test_a_long_marker_in_both_stresses(tmp_path):
    readings = logged()
    readings[200:260, [1, 3]] = 999.9
    assert summary(read(tmp_path, table(CHANNELS, readings))) == [(340, 104.11, 2.331, 150)]


def test_a_marker_across_two_stages_leaves_each_its_own_stress(tmp_path):
    readings = np.concatenate([logged() * (1, 0.5, 1, 0.5), logged()])
    readings[350:450, 3] = 999.9
    assert [curve[::3] for curve in summary(read(tmp_path, table(CHANNELS, readings)))] == [
        (400, 75),
        (400, 150),
    ]


@pytest.mark.parametrize(
    ("marker", "span", "warning"),
    [(277.75, np.s_[300:], "jumps at line 302, but the shear"), (999.9, np.s_[:], "as an overload marker")],
)
def test_a_stage_that_may_be_a_marker_is_pointed_out(tmp_path, marker, span, warning):
    readings = logged()
    readings[span, 3] = marker
    assert warning in str(read(tmp_path, table(CHANNELS, readings)).warnings[0])


@pytest.mark.parametrize("stresses_kpa", [(100, 300, 100), (300, 100, 300), (250, 500, 999.9)])
def test_loads_that_the_soil_feels_are_stages_though_the_box_never_stops(tmp_path, stresses_kpa):
    normal_kpa, shear_kpa = np.repeat(stresses_kpa, 100), [0]
    for now_kpa in normal_kpa[1:]:
        shear_kpa.append(0.9 * shear_kpa[-1] + 0.1 * (10 + 0.6 * now_kpa))
    imported = read(
        tmp_path, table(CHANNELS, np.c_[np.arange(300) / 50, shear_kpa, np.zeros(300), normal_kpa])
    )
    assert tuple(curve.normal_stress_kpa for curve in imported.curves) == stresses_kpa
    assert not any("Left out" in str(warning) for warning in imported.warnings)


@pytest.mark.parametrize("heading", ["Specimen", "Operator"])
@pytest.mark.parametrize("label", ["A", "Stage 1", "test_1MPa"])
@pytest.mark.parametrize("corrupt", ["0,1x2", "lost,0", "0,0.5x", "lost,lost"])
def test_a_corrupt_first_row_is_no_part_of_the_headings(tmp_path, heading, label, corrupt):
    text = f"{heading},{PLAIN}{label},{corrupt}\n" + rows(label + ",{d},{t}")
    with pytest.raises(InputError, match=r"line 2: .* not a finite number"):
        read(tmp_path, text)


@pytest.mark.parametrize("below", ["ID,LVDT 1,Cell 2", "A,mm,kPa", "Probe,Weg,Scherspannung"])
def test_a_second_row_of_headings_is_no_corrupt_reading(tmp_path, below):
    imported = read(tmp_path, f"Specimen,{PLAIN}{below}\n" + rows("A,{d},{t}"))
    assert (summary(imported), imported.warnings) == ([(10, 70, 2.5, None)], [])
