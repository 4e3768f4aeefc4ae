"""What the lab does with a test's runs and files before it keeps a change."""

import pytest

from shearpilot.core.errors import InputError
from shearpilot.exporters.formats import export_run
from shearpilot.lab.filed_test import open_result
from shearpilot.lab.uploads import UploadOptions, read_upload
from shearpilot.messages.units import SI
from shearpilot.record.reader import RunReader
from shearpilot.report.content import Text
from shearpilot.report.sections.other_phases import consolidation
from tests.lab.filed import new_test
from tests.results.finished_runs import write_run


def test_filing_and_amending_open_each_run_once(tmp_path, monkeypatch):
    filed, opened, open_run = new_test(tmp_path), [], RunReader.__init__
    filed.add_run("one", 50)

    def counted(reader, folder):
        opened.append(folder.name)
        open_run(reader, folder)

    monkeypatch.setattr(RunReader, "__init__", counted)
    filed.add_run("two", 100)
    assert opened == ["one", "two"]
    filed.amend("specimen", 1, 1, name="A")
    assert opened == ["one", "two"] * 2


def test_the_report_names_the_stages_whose_cv_is_still_for_the_planned_height(tmp_path):
    filed = new_test(tmp_path)
    filed.add_run("one", 50, 100, 200, specimen={"height_mm": 20})
    filed.amend("specimen", 1, 1, height_mm=25)
    filed.amend("load", 1, 2, straight_part_min=[0.1, 1])
    with open_result(filed.lab, filed.test) as data:
        said = next(block for block in consolidation(data.parts[0], SI) if isinstance(block, Text))
    assert said.text == "Stages 1 and 3: cᵥ is for the planned height of 20.00 mm."


def test_a_runs_own_export_is_known_after_it_has_been_saved_as_unicode_text(tmp_path):
    run = write_run(tmp_path / "run", stresses=[100], about={"simulated": True})
    text = b"".join(export_run(run, "csv")).decode("utf-8-sig").replace(",", "\t")
    (path := tmp_path / "export.txt").write_bytes(text.encode("utf-16"))
    with pytest.raises(InputError, match="is a run of shearpilot's"):
        read_upload(path, UploadOptions(name="export.txt"))
