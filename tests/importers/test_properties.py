import contextlib
import csv
import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shearpilot.core.errors import InputError
from shearpilot.importers.peaks import read_peak_table
from shearpilot.importers.reader import read_file
from tests.importers.samples import PLAIN, read, rows, workbook, write

NAMES = [
    ("Horizontal displacement", "Shear stress", "Shear force", "Normal stress"),
    ("Scherweg", "Scherspannung", "Scherkraft", "Normalspannung"),
    ("Deslocamento horizontal", "Tensão cisalhante", "Força horizontal", "Tensão normal"),
    ("Desplazamiento", "Esfuerzo cortante", "Fuerza de corte", "Esfuerzo normal"),
    ("Déplacement horizontal", "Contrainte de cisaillement", "Effort tangentiel", "Contrainte normale"),
]
MM = {"mm": 1, "cm": 10, "in": 25.4}
KPA = {"kPa": 1, "kN/m²": 1, "MPa": 1000, "kgf/cm2": 98.0665, "psi": 6.8947573, "psf": 0.047880259}
KPA_ON_60_MM = {"N": 1 / 3.6, "kN": 1000 / 3.6, "kgf": 9.80665 / 3.6, "lbf": 4.4482216 / 3.6}
READINGS = st.lists(st.tuples(st.floats(0.05, 1), st.floats(5, 900)), min_size=5, max_size=25)


@st.composite
def written_curves(draw):
    def one_of(*choices):
        return draw(st.sampled_from(choices))

    steps_mm, stress_kpa = np.array(draw(READINGS)).T
    stress_kpa = np.sort(stress_kpa)  # in any order, some would be spikes
    stress_kpa = 1 + stress_kpa[-1] * np.log1p(stress_kpa - stress_kpa[0]) / 70
    stress_kpa[-1] += 1
    displacement_mm = np.cumsum(steps_mm) - steps_mm[0]
    length_name, stress_name, force_name, normal_name = one_of(*NAMES)
    length, shear, normal = one_of(*MM), one_of(*KPA, *KPA_ON_60_MM), one_of(*KPA)
    thousands, mark = one_of(("", "."), ("", ","), (",", "."), (".", ","), ("\xa0", ","), ("'", "."))
    columns = [
        (length_name, length, displacement_mm / MM[length]),
        (stress_name if shear in KPA else force_name, shear, stress_kpa / (KPA | KPA_ON_60_MM)[shear]),
        (normal_name, normal, np.full(len(stress_kpa), 200 / KPA[normal])),
    ]
    names, units, values = zip(*draw(st.permutations(columns)), strict=True)
    case, style = one_of(str, str.upper, str.lower), one_of("{} ({})", "{} [{}]", "{}, {}", "{}_{}", None)
    header = [[style.format(*pair) for pair in zip(names, units, strict=True)]] if style else [names, units]
    marks = str.maketrans({",": thousands, ".": mark})
    table = [
        *one_of([], [["Direct shear test"], ["Date", "01.02.2024"], []]),
        *([case(cell) for cell in row] for row in header),
        *([f"{value:,.7f}".translate(marks) for value in row] for row in zip(*values, strict=True)),
        *one_of([], [[], ["Checked", "AB"]]),
    ]
    text = io.StringIO()
    quoting = one_of(csv.QUOTE_MINIMAL, csv.QUOTE_ALL)
    csv.writer(
        text, delimiter=one_of(*",;\t|"), lineterminator=one_of("\n", "\r\n", "\r"), quoting=quoting
    ).writerows(table)
    content = text.getvalue().encode(one_of("utf-8", "utf-8-sig", "utf-16", "cp1252"))
    return content, displacement_mm, stress_kpa


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("properties")


@settings(max_examples=80)
@given(written_curves())
def test_a_curve_in_any_dialect_reads_back_the_same(folder, written):
    content, displacement_mm, stress_kpa = written
    (curve,) = read(folder, content, box_size_mm=(60,)).curves
    assert curve.displacement_mm == pytest.approx(displacement_mm, abs=1e-4)
    assert curve.shear_stress_kpa == pytest.approx(stress_kpa, rel=1e-4)
    assert curve.normal_stress_kpa == pytest.approx(200, rel=1e-4)


def reads_or_refuses(path):
    with contextlib.suppress(InputError):
        read_peak_table(path)
    try:
        curves = read_file(path).curves
    except InputError as error:
        assert path.name in str(error)
        assert str(error).isprintable()
    else:
        assert curves
        assert all(np.isfinite([c.displacement_mm, c.shear_stress_kpa]).all() for c in curves)


@given(st.sampled_from([b"", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\xff\xfe", PLAIN.encode()]), st.binary())
def test_arbitrary_bytes_give_a_result_or_an_error(folder, start, rest):
    reads_or_refuses(write(folder, start + rest))


SCRAPS = st.binary(max_size=3) | st.sampled_from([b"\n", b",", b'"', b"-", b"1e9", b"0", b" kPa", b"nan"])
EDITS = st.lists(st.tuples(st.floats(0, 1), st.integers(0, 12), SCRAPS), min_size=1, max_size=4)


def corrupt(content, edits):
    for fraction, cut, scrap in edits:
        at = int(fraction * len(content))
        content = content[:at] + scrap + content[at + cut :]
    return content


@settings(max_examples=20)
@given(EDITS)
def test_a_corrupt_workbook_gives_a_result_or_an_error(folder, edits):
    content = workbook(folder, {"Data": PLAIN + rows()}).read_bytes()
    reads_or_refuses(write(folder, corrupt(content, edits)))
