"""Several curves in one file."""

import numpy as np
import pytest

from shearpilot.core.errors import InputError
from shearpilot.importers.options import ReadOptions
from shearpilot.importers.reader import read_all, read_curve, read_curves
from tests.importers.samples import PLAIN, STRESS_KPA, read, rows, summary, write

HEAD = "Displacement (mm),Shear stress (kPa)\n"
WITH_NORMAL = "Normal stress (kPa)," + HEAD
BOTH = [(10, 70, 2.5, 100), (10, 140, 2.5, 200)]


def beside(left, right):
    return "".join(f"{a},{b}\n" for a, b in zip(left.splitlines(), right.splitlines(), strict=True))


TWO_STAGES = {
    "a column of normal stress": WITH_NORMAL + rows("100,{d},{t}") + rows("200,{d},{t}", 2),
    "a stress on the first row alone": WITH_NORMAL + "100" + rows(",{d},{t}") + "200" + rows(",{d},{t}", 2),
    "cumulative displacement": WITH_NORMAL + rows("100,{d},{t}") + rows("200,{d},{t}", 2, shift=5),
    "a return and a slow loading": WITH_NORMAL
    + rows("100,{d},{t}")
    + "".join(f"100,{d / 50},-2\n" for d in range(249, -1, -1))
    + "".join(f"{stress},0,0\n" for stress in range(100, 201))
    + rows("200,{d},{t}", 2),
    "titles and headers": f"Normal stress: 100 kPa\n{HEAD}{rows()}Max,70\n\nNormal stress: 200 kPa\n{HEAD}"
    + rows(times=2),
    "titles under one header": f"{HEAD}σn = 100 kPa\n{rows()}σn = 200 kPa\n{rows(times=2)}",
    "labels and values under one header": f"Normal stress (kPa),100\n{HEAD}{rows()}Normal stress (kPa),200\n"
    + rows(times=2),
    "stresses below": f"{HEAD}{rows()}Normal stress,100 kPa\n\n{HEAD}{rows(times=2)}Normal stress,200 kPa\n",
    "a list above": f"Normal stress (kPa),100,200\nStage,{HEAD}" + rows("1,{d},{t}") + rows("2,{d},{t}", 2),
    "columns in another order": f"σn 100 kPa\n{HEAD}{rows()}"
    "σn 200 kPa\nShear stress (kPa),Displacement (mm)\n" + rows("{t},{d}", 2),
    "stages and phases": f"Stage,Phase,{WITH_NORMAL}"
    + "1,Consolidation,100,0,0\n" * 3
    + rows("1,Shear,100,{d},{t}")
    + "1,Return,100,3,0\n2,Consolidation,200,0,0\n"
    + rows("2,Shear,200,{d},{t}", 2),
    "side by side": "100 kPa,,200 kPa,\n" + beside(HEAD + rows(), HEAD + rows(times=2)),
    "side by side under labels": "Specimen 1,,Specimen 2,\nNormal stress (kPa),100,Normal stress (kPa),200\n"
    + beside(HEAD + rows(), HEAD + rows(times=2)),
    "side by side with units rows": "σn = 100 kPa,,σn = 200 kPa,\nDisp,Shear,Disp,Shear\nmm,kPa,mm,kPa\n"
    + beside(rows(), rows(times=2)),
    "side by side with normal columns": beside(
        WITH_NORMAL + rows("100,{d},{t}"), WITH_NORMAL + rows("200,{d},{t}", 2)
    ),
    "one displacement": "Displacement (mm),τ at σn=100 kPa (kPa),τ at σn=200 kPa (kPa)\n"
    + beside(rows(), rows("{t}", 2)),
    "one displacement and a merged name": ",Shear stress (kPa),\nDisplacement (mm),100 kPa,200 kPa\n"
    + beside(rows(), rows("{t}", 2)),
}


@pytest.mark.parametrize("layout", TWO_STAGES)
def test_two_stages(tmp_path, layout):
    assert summary(read(tmp_path, TWO_STAGES[layout])) == BOTH


def test_an_early_stage_is_not_taken_for_a_restart(tmp_path):
    imported = read(tmp_path, HEAD + rows(count=5) + rows(times=2))
    assert summary(imported) == [(5, 62, 1.5, None), (10, 140, 2.5, None)]


def test_a_restart_under_the_same_stress_is_left_out_with_a_warning(tmp_path, caplog):
    path = write(tmp_path, WITH_NORMAL + rows("100,{d},{t}", 0.5, count=5) + rows("100,{d},{t}"))
    assert [len(curve) for curve in read_curves(path)] == [10]
    assert "lines 2 to 6: a shear that was broken off" in caplog.text


def test_one_stated_stress_is_not_spread_over_several_stages(tmp_path):
    imported = read(tmp_path, "Normal stress: 100 kPa\n" + HEAD + rows() + rows(times=2))
    assert [curve.normal_stress_kpa for curve in imported.curves] == [100, None]


def test_a_noisy_dense_log_stays_one_curve(tmp_path):
    random = np.random.default_rng(1)
    true_mm = np.linspace(0, 5, 5000)
    stress_kpa = 100 * true_mm / (0.5 + true_mm) + random.normal(0, 0.3, 5000)
    noisy = zip(
        random.normal(50, 0.8, 5000), true_mm + random.normal(0, 0.005, 5000), stress_kpa, strict=True
    )
    (curve,) = read(tmp_path, WITH_NORMAL + "".join(f"{n:.2f},{d:.3f},{t:.2f}\n" for n, d, t in noisy)).curves
    assert len(curve) > 4980
    assert curve.normal_stress_kpa == pytest.approx(50, abs=0.2)


def test_an_area_corrected_normal_stress_is_taken_at_the_peak(tmp_path):
    lines = [f"{100 / (1 - float(line.split(',')[0]) / 60):.2f},{line}\n" for line in rows().splitlines()]
    assert summary(read(tmp_path, WITH_NORMAL + "".join(lines))) == [(10, 70, 2.5, 104.35)]


def test_one_curve_is_picked_by_number(tmp_path):
    path = write(tmp_path, TWO_STAGES["side by side"])
    assert read_curve(path, ReadOptions(curve=2)).shear_stress_kpa == pytest.approx(2 * STRESS_KPA)
    for options in (ReadOptions(), ReadOptions(curve=3)):
        with pytest.raises(InputError, match="--curve"):
            read_curve(path, options)


def test_normal_stresses_are_given_across_files(tmp_path):
    paths = [
        write(tmp_path, TWO_STAGES["side by side"], "two.csv"),
        write(tmp_path, PLAIN + rows(), "one.csv"),
    ]
    curves, _ = read_all(paths, ReadOptions(normal_stresses_kpa=(10, 20, 30)), need_normal_stress=True)
    assert [(curve.name, curve.normal_stress_kpa) for curve in curves] == [
        ("two.csv, curve 1", 10),
        ("two.csv, curve 2", 20),
        ("one.csv", 30),
    ]
    with pytest.raises(InputError, match=r"for each curve: 3 .* not 2"):
        read_all(paths, ReadOptions(normal_stresses_kpa=(10, 20)), need_normal_stress=True)
    with pytest.raises(InputError, match=r"one\.csv: the normal stress is missing.*--normal-stress"):
        read_all(paths, ReadOptions(), need_normal_stress=True)


def test_a_footer_under_the_shorter_curve_costs_the_longer_one_nothing(tmp_path):
    text = beside(HEAD + rows(count=7) + "Max,70\n,\n,\n", HEAD + rows(times=2))
    assert summary(read(tmp_path, text)) == [(7, 70, 2.5, None), (10, 140, 2.5, None)]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (HEAD + rows(count=6) + rows(times=2, shift=2), "comes off at line 8"),
        (beside(HEAD + rows(), "Displacement,Shear stress\n" + rows()), "Left out column 3"),
        (HEAD + rows().replace("61.5", "120"), "line 11, stands far above"),
        (WITH_NORMAL + rows("1,{d},{t}"), "unusual for soil"),
        ("Normal stress: 50 kPa\n" + WITH_NORMAL + rows("100,{d},{t}"), "The column is taken"),
    ],
)
def test_what_may_be_a_misread_is_warned_of(tmp_path, text, warning):
    (only,) = map(str, read(tmp_path, text).warnings)
    assert warning in only
