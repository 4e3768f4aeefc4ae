import zipfile

import openpyxl
import pytest
import xlwt

from shearpilot.core.errors import InputError
from shearpilot.importers.notes import Notes
from shearpilot.importers.options import ReadOptions
from shearpilot.importers.reader import read_file
from shearpilot.importers.tables import workbooks
from tests.importers.samples import PLAIN, cells, rows, summary, workbook

FORCES = "Displacement (mm),Shear force (N)\n"


def test_a_sheet_for_each_stage_with_the_box_on_the_cover(tmp_path):
    sheets = {
        "Cover": "Box size,60 x 60 mm",
        "100 kPa": FORCES + rows("{d},{f}"),
        "200 kPa": FORCES + rows("{d},{f}", 2),
        "Old": PLAIN + rows(),
    }
    path = workbook(tmp_path, sheets, hidden=["Old"])
    assert summary(read_file(path)) == [(10, 70, 2.5, 100), (10, 140, 2.5, 200)]
    assert summary(read_file(path, ReadOptions(sheet="old"))) == [(10, 70, 2.5, None)]
    assert summary(read_file(path, ReadOptions(sheet="3", box_size_mm=(60,)))) == [(10, 140, 2.5, 200)]
    with pytest.raises(InputError, match="--sheet one of 'Cover'"):
        read_file(path, ReadOptions(sheet="Data"))


def test_stresses_listed_on_the_cover(tmp_path):
    sheets = {
        "Cover": "Specimen,1,2\nNormal stress (kPa),100,200",
        "A": PLAIN + rows(),
        "B": PLAIN + rows(times=2),
    }
    assert summary(read_file(workbook(tmp_path, sheets))) == [(10, 70, 2.5, 100), (10, 140, 2.5, 200)]


def test_a_bad_cell_is_named_by_sheet_row_and_column(tmp_path):
    text = "\n\n," + PLAIN + rows(",{d},{t}").replace("52.5", "broken")
    with pytest.raises(InputError, match="sheet 'Data', row 7: column 3"):
        read_file(workbook(tmp_path, {"Data": text}))


def test_an_old_workbook_with_numbers_stored_as_text(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Versuch")
    for row, values in enumerate(cells("Normalspannung [kPa],100.125\n" + PLAIN + rows())):
        for column, value in enumerate(values):
            sheet.write(row + 2, column + 1, str(value).replace(".", ",") if row > 5 else value)
    book.save(tmp_path / "old.xls")
    assert summary(read_file(tmp_path / "old.xls")) == [(10, 70, 2.5, 100.12)]


def test_a_far_off_cell_is_refused_before_it_fills_the_memory(tmp_path):
    path = workbook(tmp_path, {"Data": PLAIN + rows()})
    book = openpyxl.load_workbook(path)
    book["Data"]["XFD1048576"].number_format = "0.00"
    book.save(path)
    assert len(read_file(path).curves) == 1
    book["Data"]["XFD1048576"] = 1
    book.save(path)
    with pytest.raises(InputError, match="more than the limit"):
        read_file(path)


@pytest.mark.parametrize(
    ("limit", "code"),
    [("MAX_WORKBOOK_BYTES", "workbook_file_too_large"), ("MAX_LOADING_S", "workbook_too_slow")],
)
def test_the_limits_of_size_and_time(tmp_path, monkeypatch, limit, code):
    monkeypatch.setattr(workbooks, limit, 0)
    with pytest.raises(InputError) as error:
        read_file(workbook(tmp_path, {"Data": PLAIN + rows()}))
    assert error.value.code == code


@pytest.mark.parametrize("suffix", ["xlsx", "xls"])
def test_a_date_or_a_duration_is_no_reading_and_a_percentage_is_its_number(tmp_path, suffix):
    formats = {"yyyy-mm-dd": 45000.0, "[h]:mm:ss": 1.5, "h:mm": 0.5, "0.0%": 0.05}
    new, old = openpyxl.Workbook(), xlwt.Workbook()
    sheet = old.add_sheet("Data")
    old.add_sheet("Empty")
    for column, (pattern, value) in enumerate(formats.items()):
        new.active.cell(1, column + 1, value).number_format = pattern
        sheet.write(0, column, value, xlwt.easyxf(num_format_str=pattern))
    {"xlsx": new, "xls": old}[suffix].save(path := tmp_path / f"book.{suffix}")
    _, found = next(workbooks.workbook_sheets(path.read_bytes(), path, None, Notes()))
    assert list(found) == [(1, ["2023-03-15", "1 day, 12:00:00", "12:00:00", 0.05])]


LONG_TEXT = f"<sst><si><t>{'x' * 30_000}</t></si></sst>"
SMALL_AND_HUGE = {
    "one text in many cells": (LONG_TEXT, '<row><c t="s"><v>0</v></c></row>' * 20_000, "more than the limit"),
    "the same with a prefix": (
        LONG_TEXT,
        "<x:row><x:c t='s'><x:v>0</x:v></x:c></x:row>" * 20_000,
        "more than the limit",
    ),
    "texts that are only promised": ('<sst uniqueCount="4000000000"/>', "", "no readings"),
    "cells with no address": (
        "<sst/>",
        f"<row>{'<c><v>1</v></c>' * 4000}</row>" + "<row><c><v>1</v></c></row>" * 4000,
        "more than the limit",
    ),
}


@pytest.mark.parametrize("kind", SMALL_AND_HUGE)
def test_a_small_workbook_that_would_fill_the_memory_is_refused(tmp_path, kind):
    texts, sheet, message = SMALL_AND_HUGE[kind]
    with zipfile.ZipFile(workbook(tmp_path, {"Data": PLAIN})) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts["xl/sharedStrings.xml"] = texts
    parts["xl/worksheets/sheet1.xml"] = f"<worksheet><sheetData>{sheet}</sheetData></worksheet>"
    with zipfile.ZipFile(tmp_path / "small.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    with pytest.raises(InputError, match=rf"small\.xlsx.*{message}"):
        read_file(tmp_path / "small.xlsx")


@pytest.mark.parametrize(
    ("filled", "message"),
    [([(65535, 255)], "more than the limit"), ([(n, 0) for n in range(20_000)], "more than the limit")],
)
def test_so_is_an_old_one(tmp_path, filled, message):
    book, text = xlwt.Workbook(), "x" * 30_000
    sheet = book.add_sheet("Data")
    for place in filled:
        sheet.write(*place, text)
    book.save(tmp_path / "old.xls")
    with pytest.raises(InputError, match=message):
        read_file(tmp_path / "old.xls")
