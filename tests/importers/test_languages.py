import re
import tomllib
from pathlib import Path

import pytest

from shearpilot.core.errors import InputError
from shearpilot.importers.peaks import read_peak_table
from shearpilot.importers.tables import language_files
from tests.importers.samples import commas, read, read_as_advised, rows, summary, write

# The encodings; then time, displacement, vertical movement, normal stress, shear stress and shear force.
HEADINGS = [
    (
        "cp1252 cp850",
        "Tempo (min);Spostamento orizzontale (mm);Cedimento (mm);Pressione verticale (kPa);"
        "Sforzo di taglio (kPa);Forza di taglio (N)",
    ),
    (
        "cp1252",
        "Tijd [min];Horizontale verplaatsing [mm];Zetting [mm];Normaalspanning [kN/m²];"
        "Schuifspanning [kN/m²];Schuifkracht [N]",
    ),
    (
        "cp1250 iso8859-2 cp852",
        "Czas [min];Przemieszczenie poziome [mm];Przemieszczenie pionowe [mm];Naprężenie normalne [kPa];"
        "Naprężenie ścinające [kPa];Siła ścinająca [N]",
    ),
    (
        "cp1254 iso8859-9 cp857",
        "Süre (dk);Yatay Yer Değiştirme (mm);Düşey Deplasman (mm);Normal Gerilme (kPa);"
        "Kayma Gerilmesi (kPa);Kesme Yükü (N)",
    ),
    (
        "cp1251 cp866 koi8-r",
        "Время, мин;Деформация среза, мм;Вертикальная деформация, мм;Нормальное давление при срезе, кПа;"
        "Касательное напряжение, кН/м2;Сдвигающая нагрузка, Н",
    ),
    ("gbk", "时间/min;剪切位移/mm;竖向位移（mm）;垂直压力(千帕);剪应力kPa;水平剪力(N)"),
    ("big5", "時間(min);水平位移(mm);垂直位移(mm);正向應力(kPa);剪應力(kPa);剪力(N)"),
    (
        "cp932 euc-jp",
        "経過時間(min);せん断変位δ(mm);垂直変位ΔH(mm);垂直応力σ(kN/m2);せん断応力τ(kN/m2);せん断力(N)",
    ),
]


@pytest.mark.parametrize(("encodings", "line"), HEADINGS, ids=[encodings for encodings, _ in HEADINGS])
def test_headings_in_each_encoding_and_case(tmp_path, encodings, line):
    headings = line.split(";")
    for encoding in ("utf-8", "utf-16", *encodings.split()):
        for case in (str, str.upper):
            whole = case(line) + "\n" + commas(rows("{n};{d};0.{n:02};100;{t};{f}"))
            imported = read_as_advised(tmp_path, whole, encoding)
            assert summary(imported) == [(10, 70, 2.5, 100)], encoding
            assert (imported.warnings, imported.curves[0].vertical_mm[-1]) == ([], pytest.approx(0.09))
            forces = case(f"{headings[1]}\t{headings[5]}\n") + rows("{d}\t{f}")
            assert summary(read_as_advised(tmp_path, forces, encoding, box_size_mm=(60,))) == [
                (10, 70, 2.5, None)
            ]


@pytest.mark.parametrize(
    ("encoding", "titles", "headings", "phases"),
    [
        (
            "cp1252",
            "Lato (mm);60\nCarico verticale: 100 kPa",
            "Fase;Scorrimento [mm];Forza [N]",
            "Consolidazione Taglio",
        ),
        (
            "cp1252",
            "Oppervlakte;36 cm²\nNormaalspanning 100 kPa",
            "Fase;Schuifweg [mm];Kracht [N]",
            "consolidatie afschuiven",
        ),
        (
            "cp1250",
            "Bok próbki [mm];60\nObciążenie pionowe;360 N",
            "Etap;Przesunięcie [mm];Siła [N]",
            "konsolidacja ścinanie",
        ),
        (
            "cp1254",
            "Numune Alanı (cm²);36\nDüşey Gerilme;100 kPa",
            "Aşama;Deformasyon (mm);Yük (N)",
            "Konsolidasyon Kesme",
        ),
        (
            "cp1251",
            "Размер 60х60 мм\nНормальное напряжение, МПа;0,1",
            "Этап;Перемещение, мм;Усилие, Н",
            "Уплотнение Срез",
        ),
        ("gbk", "试样面积：36cm2\n法向应力：100kPa", "阶段;位移(毫米);剪切力(牛)", "固结 剪切"),
        ("cp932", "断面積;36cm2\n圧密応力（垂直）;100kPa", "過程;水平変位(㎜);水平荷重(N)", "圧密 せん断"),
    ],
    ids=range(7),
)
def test_titles_and_phases(tmp_path, encoding, titles, headings, phases):
    before, shear = phases.split()
    text = f"{titles}\n\n{headings}\n" + commas(rows(before + ";{d};0") + rows(shear + ";{d};{f}"))
    assert summary(read_as_advised(tmp_path, text, encoding)) == [(10, 70, 2.5, 100)]


@pytest.mark.parametrize(
    "headings",
    [
        "Нормальное давление, кПа;Сопротивление срезу, кПа",
        "垂直压力(kPa);抗剪强度(kPa)",
        "垂直応力(kPa);最大せん断応力(kPa)",
    ],
)
def test_a_table_of_peaks(tmp_path, headings):
    table = read_peak_table(write(tmp_path, f"{headings}\n100;70\n200;135\n"))
    assert (table.normal_stresses_kpa.tolist(), table.peaks_kpa.tolist()) == ([100, 200], [70, 135])


def test_every_language_uses_the_keys_of_the_english_file():
    folder = Path(language_files.__file__).parent / "languages"
    known = tomllib.loads((folder / "english.toml").read_text(encoding="utf-8"))["words"]
    assert len(language_files.languages()) == 12
    for language in language_files.languages():
        assert set(language.words) <= set(known)
        assert all(re.fullmatch(r"[\w\s*\[\]]+", words) for words in language.words.values())


def gds(headings, readings):
    """Quoted pairs of a name and a value, and then the table."""
    top = [("Specimen Name:", "A 1"), ("Initial Height (mm):", "20"), ("Initial Diameter (mm):", "67.703")]
    top += [("Specific Gravity (kN/m³):", "2.65"), ("Depth:", "3.5"), ("Initial mass (g):", "140.2")]
    names = ["Stage Number", "Time since start of test (s)", "Time since start of stage (s)", *headings]
    lines = [*top, names, *(line.split(",") for line in readings.split())]
    return "".join(",".join(f'"{cell}"' for cell in line) + "\r\n" for line in lines).encode("latin-1")


def test_a_gdslab_file(tmp_path):
    headings = [
        "Axial Displacement (mm)",
        "Axial Load (kN)",
        "Horizontal Displacement (mm)",
        "Horizontal Load (kN)",
    ]
    readings = rows("1,{n},{n},0.{n:02},0.36,0,0") + rows("2,1{n},{n},0.1,0.36,{d},{f}e-3")
    assert summary(read(tmp_path, gds(headings, readings))) == [(10, 70, 2.5, 100)]


def test_a_gdslab_file_of_a_triaxial_test_is_no_curve(tmp_path):
    headings = ["Radial Pressure (kPa)", "Load Cell (kN)", "Axial Displacement (mm)", "Shear Strain (%)"]
    with pytest.raises(InputError, match=r"holds no shearing.*triaxial"):
        read(tmp_path, gds([*headings, "Max Shear Stress t (kPa)"], rows("1,{n},{n},100,{f}e-3,{d},{d},{t}")))
