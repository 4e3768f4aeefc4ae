"""A made-up curve, and ways to write it down."""

import numpy as np
import openpyxl

from shearpilot.core.errors import InputError
from shearpilot.importers.options import ReadOptions
from shearpilot.importers.reader import read_file

DISPLACEMENT_MM = np.array([0, 0.25, 0.5, 1, 1.5, 2, 2.5, 3, 4, 5])
STRESS_KPA = np.array([0, 20.5, 35, 52.5, 62, 67.5, 70, 68.5, 64, 61.5])
PLAIN = "displacement_mm,shear_stress_kpa\n"


def rows(pattern="{d},{t}", times=1, count=None, shift=0):
    """One line for each reading: d in mm, t in kPa, f in N on a 60 mm square box, n from 1."""
    readings = list(zip(DISPLACEMENT_MM + shift, STRESS_KPA * times, strict=True))[:count]
    return "".join(
        pattern.format(d=d, t=round(t, 6), f=round(t * 3.6, 6), n=n) + "\n"
        for n, (d, t) in enumerate(readings, 1)
    )


def commas(text):
    return text.replace(".", ",")


def write(folder, content, name="curve.csv"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def read(folder, content, **options):
    return read_file(write(folder, content), ReadOptions(**options))


def read_as_advised(folder, text, encoding, **options):
    """With the encoding given only if an error or a warning asks for it."""
    try:
        imported = read(folder, text.encode(encoding), **options)
        if "--encoding" not in " ".join(map(str, imported.warnings)):
            return imported
    except InputError as error:
        assert "--encoding" in str(error)
    assert encoding not in ("utf-8", "utf-16", "cp1252"), "these must need no option"
    return read(folder, text.encode(encoding), encoding=encoding, **options)


def summary(imported):
    """Each curve's points, peak, peak displacement and normal stress."""
    return [
        (
            len(curve),
            round(curve.peak_shear_stress_kpa, 2),
            round(curve.peak_displacement_mm, 3),
            curve.normal_stress_kpa and round(curve.normal_stress_kpa, 2),
        )
        for curve in imported.curves
    ]


def cells(text):
    def typed(cell):
        try:
            return float(cell)
        except ValueError:
            return cell or None

    return [[typed(cell) for cell in line.split(",")] for line in text.splitlines()]


def workbook(folder, sheets, hidden=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in cells(text):
            sheet.append(row)
    book.save(folder / "book.xlsx")
    return folder / "book.xlsx"
