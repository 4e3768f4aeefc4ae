"""`backup`, `restore` and `account`."""

import json
import os
import re
import shutil
from contextlib import closing

import pytest

from shearpilot.core.errors import InputError, ShearpilotError
from shearpilot.devices.templates import rig_template
from shearpilot.lab.accounts import list_accounts
from shearpilot.lab.backups import making
from shearpilot.lab.database import Lab
from shearpilot.record.reader import RunReader
from tests.cli.in_process import invoke, invoke_json
from tests.lab.filed import Filed, three_specimens
from tests.record.runs import add_readings, new_writer
from tests.support import shearpilot


@pytest.fixture
def filed(tmp_path):
    filed = three_specimens(tmp_path / "runs")
    filed.enter()
    filed.check()
    filed.issue(b"as issued " * 50)
    (tmp_path / "service.toml").write_text('rigs = ["box.toml"]\n[http]\nhost = "0.0.0.0"')
    (tmp_path / "box.toml").write_text("name = 'box'")
    return filed


def back_up(folder):
    return invoke_json("backup", folder / "copy", "--config", folder / "service.toml")


def test_a_backup_made_while_a_test_runs_is_restored_whole(tmp_path, filed):
    with closing(new_writer(tmp_path / "runs" / "live")) as writer:
        add_readings(writer, range(100))
        writer.flush().result()
        made = back_up(tmp_path)
        add_readings(writer, range(100, 200))
    assert (made["runs"], made["tests"], made["certificates"], made["warnings"]) == (4, 1, 1, [])
    invoke("restore", tmp_path / "copy", tmp_path / "again")
    restored = Filed(Lab(tmp_path / "again" / "runs"))
    assert (restored.test, restored.results) == (filed.test, filed.results)
    assert (tmp_path / "again" / "rigs" / "1" / "box.toml").exists()
    for folder, count in (("again/runs", 100), ("runs", 200)):
        with RunReader(tmp_path / folder / "live") as record:
            assert record.reading_count() == count
    for command in (
        ("restore", tmp_path / "copy", tmp_path / "runs"),
        ("backup", tmp_path / "again", "--runs", filed.lab.runs),
    ):
        with pytest.raises(InputError, match="nothing was overwritten"):
            invoke(*command)


def test_a_second_backup_copies_only_what_has_changed(tmp_path, filed, monkeypatch):
    monkeypatch.setattr(making, "FILE_TIME_STEP_S", 0)
    (plans := tmp_path / "plans").mkdir()
    for name in ("deleted", "edited"):
        (plans / name).write_text("first")
    with closing(new_writer(tmp_path / "runs" / "live")) as writer:
        back_up(tmp_path)
        with monkeypatch.context() as patched:
            patched.setattr(making._Backup, "_copy", lambda *names: pytest.fail(f"copied {names}"))
            assert back_up(tmp_path)["certificates"] == 1
        add_readings(writer, range(100))  # only the database's log changes
        writer.flush().result()
        (plans / "deleted").unlink()
        (plans / "edited").write_text("second")
        shutil.rmtree(tmp_path / "runs" / "at-50")
        assert back_up(tmp_path)["copied"] == 2
    assert invoke_json("restore", tmp_path / "copy", tmp_path / "again")["runs"] == 4
    assert {path.name: path.read_text() for path in (tmp_path / "again/plans").iterdir()} == {
        "edited": "second"
    }
    assert [path.read_text() for path in tmp_path.glob("copy/earlier/*/plans/*")] == ["first", "first"]
    with RunReader(tmp_path / "again/runs/live") as record:
        assert record.reading_count() == 100


def test_a_rigs_own_profile_is_copied_with_it(tmp_path, filed):
    (tmp_path / "profiles").mkdir()
    (tmp_path / "profiles/own.toml").write_text("mine")
    back_up_with(tmp_path, box=re.sub('profile = ".*"', 'profile = "profiles/own.toml"', rig_template(1, 1)))
    assert (tmp_path / "copy/rigs/1/profiles/own.toml").read_text() == "mine"


def test_a_file_that_changes_within_one_step_of_the_file_times_is_copied_again(tmp_path, filed):
    back_up_with(tmp_path, box="1")
    first = (tmp_path / "box.toml").stat().st_mtime_ns
    (tmp_path / "box.toml").write_text("2")
    os.utime(tmp_path / "box.toml", ns=(first, first))
    back_up(tmp_path)
    assert (tmp_path / "copy/rigs/1/box.toml").read_text() == "2"


def back_up_with(folder, box):
    (folder / "box.toml").write_text(box)
    back_up(folder)


def test_a_copy_that_has_decayed_is_named_by_restore_and_repaired_by_the_next_backup(
    tmp_path, filed, monkeypatch
):
    monkeypatch.setattr(making, "FILE_TIME_STEP_S", 0)
    back_up(tmp_path)
    with (tmp_path / "copy/runs/at-50/run.sqlite").open("r+b") as file:
        file.seek(9000)
        file.write(b"decay")
    (tmp_path / "copy/rigs/1/box.toml").unlink()
    with pytest.raises(ShearpilotError, match=r"at-50.run.sqlite: has changed since.*box.toml: is missing"):
        invoke("restore", tmp_path / "copy", tmp_path / "again")
    assert Filed(Lab(tmp_path / "again/runs")).test == filed.test
    assert [warning.count("copied again") for warning in back_up(tmp_path)["warnings"]] == [1, 1]
    assert invoke_json("restore", tmp_path / "copy", tmp_path / "repaired")["runs"] == 3


def test_damage_in_the_lab_is_named_and_costs_neither_the_rest_nor_the_last_good_copy(tmp_path, filed):
    back_up(tmp_path)
    (tmp_path / "runs/at-50/run.sqlite").write_bytes(b"not a record" * 100)
    for _ in range(2):
        assert "at-50" in back_up(tmp_path)["warnings"][0]
    filed.lab.path.write_bytes(filed.lab.path.read_bytes().replace(b"as issued as", b"as forged as"))
    for copy in ("copy", "second"):
        with pytest.raises(ShearpilotError, match="certificate is damaged"):
            invoke("backup", tmp_path / copy, "--runs", filed.lab.runs)
    assert len(list(tmp_path.glob("second/runs/*/run.sqlite"))) == 3
    (kept,) = tmp_path.glob("copy/before-damage/*/runs")
    assert b"as forged" not in (kept / "lab.sqlite").read_bytes()
    with RunReader(kept / "at-50") as record:
        assert record.reading_count() and not record.damage()


def test_another_lab_or_older_records_do_not_replace_a_backup(tmp_path, filed):
    (older := tmp_path / "older").mkdir()
    with Lab(older).writing():
        pass
    back_up(tmp_path)
    with pytest.raises(InputError, match="none of the runs in this backup"):
        invoke("backup", tmp_path / "copy", "--runs", older)
    shutil.copytree(tmp_path / "runs/at-50", older / "at-50")
    with pytest.raises(ShearpilotError, match="has later changes"):
        invoke("backup", tmp_path / "copy", "--runs", older)
    restored = invoke_json("restore", tmp_path / "copy", tmp_path / "again")
    assert (restored["runs"], restored["certificates"]) == (3, 1)


def test_a_backup_with_only_a_list_of_digests_is_restored_and_brought_up_to_date(tmp_path, filed):
    back_up(tmp_path)
    manifest = json.loads((path := tmp_path / "copy/backup.json").read_text())
    path.write_text(json.dumps({key: manifest[key] for key in ("format", "made_at", "files")}))
    assert invoke_json("restore", tmp_path / "copy", tmp_path / "again")["certificates"] == 1
    assert back_up(tmp_path)["copied"] == 0
    path.write_text(json.dumps(manifest | {"files": {"..\\outside": "0"}}))
    with pytest.raises(InputError, match="outside the backup"):
        back_up(tmp_path)


@pytest.mark.parametrize("left", ["lab.sqlite", "lab.sqlite-wal", "lab-access.json"])
def test_what_is_left_of_lost_records_is_neither_backed_up_nor_written_over(tmp_path, left):
    (runs := tmp_path / "runs").mkdir()
    (runs / left).touch()
    new_writer(runs / "whole").close()
    with pytest.raises(ShearpilotError, match="Restore a backup"):
        invoke("backup", tmp_path / "copy", "--runs", runs)
    assert [path.name for path in (tmp_path / "copy/runs").iterdir()] == ["whole"]
    with pytest.raises(ShearpilotError, match="start again"), Lab(runs).writing():
        pass
    assert [(path.name, path.stat().st_size) for path in runs.iterdir() if path.is_file()] == [(left, 0)]


def test_a_terminal_can_add_an_administrator(tmp_path):
    assert (
        shearpilot("account", "Lab manager", "--runs", tmp_path, input="long enough to do\n").returncode == 0
    )
    with Lab(tmp_path).reading() as db:
        assert [(account.name, account.role) for account in list_accounts(db)] == [
            ("Lab manager", "administrator")
        ]
    assert b"long enough" not in (tmp_path / "lab.sqlite").read_bytes()
