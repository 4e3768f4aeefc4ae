"""The service's own backups."""

import shutil
import threading

from shearpilot.service import backups
from shearpilot.service.jobs.worker import Worker
from tests.lab.filed import three_specimens
from tests.record.runs import new_writer
from tests.service.mosquitto import until
from tests.service.served import served
from tests.service.webhook import webhook

EVERY_H = 0.05 / 3600


async def state_becomes(service, state):
    async def look():
        status = await service.get("backups")
        return status["state"] == state and status

    return await until(look)


async def test_a_lab_is_told_that_it_has_no_backups_and_a_named_folder_is_enough(tmp_path):
    new_writer(tmp_path / "runs" / "first").close()
    async with served(tmp_path) as service:
        assert (await service.get("backups"))["problem_codes"] == ["backup_off"]
    async with served(tmp_path, backups={"folder": "copy"}) as service:
        assert (await state_becomes(service, "ok"))["problem_codes"] == ["backup_on_same_disk"]
    assert (tmp_path / "copy/runs/first/run.sqlite").exists()


async def test_an_alarm_goes_out_when_the_disk_has_gone_and_when_a_backup_hangs(tmp_path, monkeypatch):
    (may_work := threading.Event()).set()
    monkeypatch.setattr(Worker, "run", lambda _, job, within_s: may_work.wait() and job())
    monkeypatch.setattr(backups, "OVERDUE_AFTER_PERIODS", 1e9)
    new_writer(tmp_path / "runs" / "first").close()
    with webhook() as hook:
        settings = {"backups": {"folder": "copy", "every_h": EVERY_H}, "alarms": {"urls": [hook.url]}}
        async with served(tmp_path, **settings) as service:
            new_writer(tmp_path / "runs" / "second").close()
            await until((tmp_path / "copy/runs/second/run.sqlite").exists)
            await state_becomes(service, "ok")
            monkeypatch.setattr(backups, "OVERDUE_AFTER_PERIODS", 3)
            may_work.clear()
            try:
                await until(lambda: hook.alarms)
            finally:
                monkeypatch.setattr(backups, "OVERDUE_AFTER_PERIODS", 1e9)
                may_work.set()
            await until(lambda: len(hook.alarms) == 2)
            settings["backups"]["folder"] = "unplugged"
        shutil.copytree(
            tmp_path / "copy", tmp_path / "unplugged", ignore=shutil.ignore_patterns(".*", "*.new")
        )
        settings["backups"]["every_h"] = 1
        async with served(tmp_path, **settings) as service:
            await until(lambda: "unplugged" in (tmp_path / "runs/last-backup.json").read_text())
        shutil.rmtree(tmp_path / "unplugged")
        async with served(tmp_path, **settings) as service:
            assert (await state_becomes(service, "failed"))["problem_codes"][0] == "backup_disk_missing"
            await until(lambda: len(hook.alarms) == 3)
    assert not (tmp_path / "unplugged").exists()
    assert [alarm["title"] for alarm in hook.alarms] == [
        "pc-1: the backup is overdue",
        "pc-1: backups work again",
        "pc-1: the backup has failed",
    ]


async def test_a_damaged_certificate_is_named_but_later_backups_still_count(tmp_path):
    filed = three_specimens(tmp_path / "runs")
    filed.enter()
    filed.check()
    filed.issue(b"%PDF as issued")
    filed.lab.path.write_bytes(filed.lab.path.read_bytes().replace(b"as issued", b"as rotten"))
    async with served(tmp_path, backups={"folder": "copy"}) as service:
        status = await state_becomes(service, "ok")
    assert status["made_at"] and status["problem_codes"][0] == "approval_certificate_damaged"
