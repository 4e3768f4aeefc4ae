import shutil
import time

import pytest

from shearpilot.record import catalogue
from shearpilot.service.stores import runs
from shearpilot.service.stores.runs import Archive
from tests.record.runs import copied, new_writer, query


def test_runs_keep_their_order_when_the_clock_is_set_back(tmp_path, monkeypatch):
    (old := tmp_path / "c-released").mkdir()
    ahead = "json_set(json, '$.started_utc', '2099-01-01T00:00:00+00:00', '$.rig_name', 'box-1')"
    query(copied("format-1-unfinished", old), f"UPDATE documents SET json = {ahead} WHERE name = 'about'")
    for name, now_s in (("b", 2e9), ("a", 1e9)):
        monkeypatch.setattr(time, "time", lambda now_s=now_s: now_s)
        new_writer(tmp_path / name).close()
    archive = Archive(tmp_path)
    assert [run.id for run in archive.summaries()] == ["a", "b", "c-released"]
    assert [run.id for run in archive.latest_of_each_rig()] == ["a"]


@pytest.mark.parametrize("is_index_damaged", [False, True])
def test_a_new_process_opens_only_the_records_that_have_changed(tmp_path, monkeypatch, is_index_damaged):
    monkeypatch.setattr(catalogue, "MIN_READS_TO_SAVE", 3)
    for name in "abcd":
        (tmp_path / name).mkdir()
        copied("format-4", tmp_path / name)
    assert Archive(tmp_path).runs_without_results() == []
    shutil.rmtree(tmp_path / "d")
    query(copied("format-3", tmp_path / "b"), "DELETE FROM documents WHERE name = 'results'")
    if is_index_damaged:
        index = tmp_path / "order.index"
        index.write_bytes(index.read_bytes().replace(b"false", b"true"))
    opened, read = [], catalogue._read
    monkeypatch.setattr(catalogue, "_known", {})
    monkeypatch.setattr(catalogue, "_read", lambda path, stamp: opened.append(path) or read(path, stamp))
    assert Archive(tmp_path).runs_without_results() == [tmp_path / "b"]
    assert len(opened) == (3 if is_index_damaged else 1)


def test_a_new_process_lists_the_same_runs_without_opening_them(tmp_path, monkeypatch):
    monkeypatch.setattr(runs, "MIN_READS_TO_SAVE", 3)
    for name in ("format-1", "format-2", "format-3", "format-4"):
        (tmp_path / name).mkdir()
        copied(name, tmp_path / name)
    listed = Archive(tmp_path).summaries()
    assert any(run.verdict_reasons and run.envelope for run in listed)
    monkeypatch.setattr(runs, "RunReader", None)
    assert Archive(tmp_path).summaries() == listed
