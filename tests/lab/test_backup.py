"""`backup`, `restore` and `account`."""

from contextlib import closing

import pytest

from shearpilot.core.errors import InputError, ShearpilotError
from shearpilot.lab.accounts import list_accounts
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
        ("backup", tmp_path / "copy", "--runs", filed.lab.runs),
    ):
        with pytest.raises(InputError, match="nothing was overwritten"):
            invoke(*command)


def test_a_backup_that_has_decayed_is_not_restored(tmp_path, filed):
    back_up(tmp_path)
    with (tmp_path / "copy" / "runs" / "at-50" / "run.sqlite").open("r+b") as file:
        file.seek(9000)
        file.write(b"decay")
    with pytest.raises(InputError, match="has changed since"):
        invoke("restore", tmp_path / "copy", tmp_path / "again")
    assert not (tmp_path / "again").exists()


def test_a_damaged_run_is_named_and_a_damaged_certificate_refuses_the_backup(tmp_path, filed):
    (tmp_path / "runs" / "at-50" / "run.sqlite").write_bytes(b"not a record" * 100)
    assert "at-50" in back_up(tmp_path)["warnings"][0]
    filed.lab.path.write_bytes(filed.lab.path.read_bytes().replace(b"as issued as", b"as forged as"))
    with pytest.raises(ShearpilotError, match="certificate is damaged"):
        invoke("backup", tmp_path / "second", "--runs", filed.lab.runs)
    assert not (tmp_path / "second").exists()


@pytest.mark.parametrize("left", ["lab.sqlite", "lab.sqlite-wal", "lab-access.json"])
def test_what_is_left_of_lost_records_is_neither_backed_up_nor_written_over(tmp_path, left):
    (runs := tmp_path / "runs").mkdir()
    (runs / left).touch()
    with pytest.raises(ShearpilotError, match="Restore a backup"):
        invoke("backup", tmp_path / "copy", "--runs", runs)
    with pytest.raises(ShearpilotError, match="start afresh"), Lab(runs).writing():
        pass
    assert [(path.name, path.stat().st_size) for path in runs.iterdir()] == [(left, 0)]


def test_a_terminal_can_add_an_administrator(tmp_path):
    assert (
        shearpilot("account", "Lab manager", "--runs", tmp_path, input="long enough to do\n").returncode == 0
    )
    with Lab(tmp_path).reading() as db:
        assert [(account.name, account.role) for account in list_accounts(db)] == [
            ("Lab manager", "administrator")
        ]
    assert b"long enough" not in (tmp_path / "lab.sqlite").read_bytes()
