"""The right to Stop that outlasts a sign-in, and access when the lab's records are lost."""

import sqlite3
from contextlib import asynccontextmanager, closing

import httpx
import pytest

from shearpilot.core.errors import ShearpilotError
from shearpilot.lab import accounts
from shearpilot.lab.database import Lab
from shearpilot.record.reader import RunReader
from tests.cli.in_process import invoke
from tests.lab.filed import new_test
from tests.service.http.test_access import OPEN_TO_ALL, OPERATE, bearer
from tests.service.mosquitto import TIMEOUT_S, until
from tests.service.served import plan, played, served, write_rig
from tests.support import free_port, shearpilot

PASSWORD = "correct horse"


class Site:
    """A lab with three accounts, whose service can be started again on the same port."""

    def __init__(self, folder):
        self.folder, self.lab, self.port = folder, Lab(folder / "runs"), free_port()
        write_rig(folder, "box")

    @asynccontextmanager
    async def serving(self, **http):
        async with served(self.folder, "box", http={"port": self.port} | http) as self.service:
            yield self.service

    def browser(self, **keys):
        return httpx.AsyncClient(
            base_url=f"http://127.0.0.1:{self.port}/api/v1/",
            limits=httpx.Limits(max_keepalive_connections=0),
            timeout=TIMEOUT_S,
            trust_env=False,
            verify=False,
            **keys,
        )

    async def sign_in(self, name, browser=None):
        browser = browser or self.browser()
        (await browser.post("session", json={"name": name, "password": PASSWORD})).raise_for_status()
        return browser

    async def signed_out(self, name):
        browser = await self.sign_in(name)
        (await browser.delete("session")).raise_for_status()
        return browser

    async def add_accounts(self):
        await self.service.http.put(
            "lab/accounts", json={"name": "Ada", "role": "administrator", "password": PASSWORD}
        )
        await self.sign_in("Ada", self.service.http)
        await self.change("Tom", "technician", password=PASSWORD)
        await self.change("Vic", "viewer", password=PASSWORD)

    async def change(self, name, role, **keys):
        answer = await self.service.http.put("lab/accounts", json={"name": name, "role": role, **keys})
        answer.raise_for_status()


@pytest.fixture
def site(tmp_path, monkeypatch):
    cheap = accounts.PasswordHasher(time_cost=1, memory_cost=64, parallelism=1)
    monkeypatch.setattr(accounts, "PasswordHasher", lambda: cheap)
    monkeypatch.setattr("shearpilot.service.accounts.sign_ins.RELOAD_PERIOD_S", 0.05)
    return Site(tmp_path)


async def may_stop(browser):
    answers = [
        await browser.post("stop"),
        await browser.post("rigs/box/commands", json={"action": "emergency_stop"}),
    ]
    (is_let_in,) = {answer.status_code not in (401, 403) for answer in answers}
    assert (await browser.get("session")).json()["may_stop"] == is_let_in
    return is_let_in


async def test_a_signed_out_browser_stops_a_test_by_name_and_may_do_nothing_else(site):
    async with played(site.folder, "box"), site.serving() as service:
        await site.add_accounts()
        browser = await site.signed_out("Tom")
        run = (await service.start("box"))["run"]
        await service.when_shearing("box")

        paths = (await browser.get(f"{service.address}openapi.json")).json()["paths"]
        routes = {(method, path) for path in paths for method in paths[path]} - OPEN_TO_ALL
        for method, path in routes - {("post", "/api/v1/stop")}:
            url = service.address + path[1:].replace("{name}", "box")
            assert (await browser.request(method, url, json={"action": "abort"})).status_code == 401, path

        answer = await browser.post("rigs/box/commands", json={"action": "emergency_stop"})
        assert answer.json() == {"name": "box", "pc": "pc-1"}
        await service.when("box", lambda rig: rig["state"] != "running")
    with RunReader(site.lab.runs / run) as record:
        assert any("Tom (signed out)" in str(event.message) for event in record.events())


async def test_the_right_outlasts_every_end_of_a_sign_in_and_a_restart(site, monkeypatch):
    monkeypatch.setattr(accounts, "MAX_SESSIONS_EACH", 1)
    async with site.serving():
        await site.add_accounts()
        signed_out, pushed_out = await site.signed_out("Tom"), await site.sign_in("Tom")
        old_password = await site.sign_in("Tom")
        assert (await pushed_out.get("rigs")).status_code == 401
        await site.change("Tom", "technician", password=PASSWORD)
        monkeypatch.setattr(accounts, "MAX_SESSIONS_EACH", 20)
        lent_to_a_viewer = await site.sign_in("Vic", await site.sign_in("Tom"))
        viewer, former_viewer = await site.sign_in("Vic"), await site.signed_out("Vic")
        expired = await site.sign_in("Tom")
        with site.lab.writing() as db:
            db.execute("UPDATE sessions SET until = '2020' WHERE rowid = (SELECT max(rowid) FROM sessions)")
    async with site.serving():
        for browser in (signed_out, pushed_out, old_password, expired):
            assert (await browser.get("rigs")).status_code == 401
            assert await may_stop(browser)
        assert await may_stop(lent_to_a_viewer)
        assert (await lent_to_a_viewer.post("rigs/box/commands", json={"action": "pause"})).status_code == 403
        assert [await may_stop(one) for one in (viewer, former_viewer, site.browser())] == [False] * 3
    stored = site.lab.path.read_bytes() + site.lab.access_path.read_bytes()
    assert not any(secret.encode() in stored for secret in signed_out.cookies.values())


@pytest.mark.parametrize("change", [{"revoke_stop": True}, {"is_active": False}, {"role": "viewer"}])
async def test_revoking_disabling_or_demoting_takes_the_right_away_for_good(site, change):
    async with site.serving():
        await site.add_accounts()
        signed_in, signed_out = await site.sign_in("Tom"), await site.signed_out("Tom")
        anothers = await site.signed_out("Ada")
        await site.change("Tom", **{"role": "technician"} | change)
        assert [await may_stop(one) for one in (signed_in, signed_out, anothers)] == [False, False, True]
        await site.change("Tom", "technician")
        assert not await may_stop(signed_out)


async def test_a_terminal_revokes_it_while_the_service_is_down(site):
    async with site.serving():
        await site.add_accounts()
        browser = await site.signed_out("Tom")
    invoke("account", "tom", "--revoke-stop", "--runs", site.lab.runs)
    site.lab.path.write_bytes(b"")
    async with site.serving():
        assert not await may_stop(browser)


def replace_with_sqlite(path, statement):
    path.unlink()
    with closing(sqlite3.connect(path)) as db:
        db.execute(statement)


def replace_with_a_new_lab(path):
    (folder := path.parent / "new").mkdir()
    with Lab(folder).writing():
        pass
    Lab(folder).path.replace(path)


DAMAGES = {
    "overwritten": lambda path: path.write_bytes(b"not a database" * 500),
    "emptied": lambda path: path.write_bytes(b""),
    "deleted": lambda path: path.unlink(),
    "without tables": lambda path: replace_with_sqlite(path, "PRAGMA journal_mode = WAL"),
    "another program's": lambda path: replace_with_sqlite(path, "CREATE TABLE other (id)"),
    "a new lab's": replace_with_a_new_lab,
}


@pytest.mark.parametrize("damage", DAMAGES)
async def test_lost_records_let_nobody_in_and_stop_still_works(site, damage, caplog, monkeypatch):
    async def check_closed():
        answer = await site.browser().get("rigs")
        assert answer.status_code == 401 and "Restore a backup" in answer.json()["detail"]
        assert [await may_stop(one) for one in (browser, site.browser())] == [True, False]

    monkeypatch.setattr("shearpilot.service.accounts.sign_ins.RELOAD_PERIOD_S", TIMEOUT_S)
    async with site.serving() as service:
        await site.add_accounts()
        browser = await site.signed_out("Tom")
        invoke("backup", site.folder / "copy", "--runs", site.lab.runs)
        DAMAGES[damage](site.lab.path)
        await service.web.sign_ins.reload()
        await check_closed()
    with pytest.raises(ShearpilotError, match=r"lab\.sqlite"):
        invoke("backup", site.folder / "second", "--runs", site.lab.runs)
    async with site.serving():
        await check_closed()
    async with site.serving(operate_token=OPERATE) as service:
        token = site.browser(headers=bearer(OPERATE))
        assert await may_stop(token)
        first = {"name": "Eve", "role": "administrator", "password": PASSWORD}
        assert (await token.put("lab/accounts", json=first)).status_code == 403
        assert str(site.lab.path) in caplog.text

        invoke("restore", site.folder / "copy", site.folder / "restored")
        (site.folder / "restored" / "runs" / "lab.sqlite").replace(site.lab.path)
        await service.web.sign_ins.reload()
        assert (await (await site.sign_in("Ada")).get("session")).json()["may_administer"]


async def test_emptied_records_of_which_nothing_is_known_are_closed_until_moved_away(site):
    site.lab.runs.mkdir()
    site.lab.path.touch()
    async with site.serving() as service:
        assert (await service.http.get("session")).status_code == 401
        site.lab.path.unlink()
        await until(lambda: not service.web.sign_ins.are_unreadable)
        assert (await service.get("session"))["may_administer"]


async def test_a_lab_without_accounts_can_still_stop_but_does_not_pass_for_a_new_one(site):
    async with site.serving() as service:
        (await service.http.post("lab/jobs", json={"number": "J"})).raise_for_status()
        await until(site.lab.access_path.exists)
    site.lab.path.unlink()
    async with site.serving() as service:
        assert await may_stop(site.browser())
        assert not (await service.get("session"))["may_administer"]
        assert "start again" in (await service.http.post("lab/jobs", json={"number": "K"})).json()["detail"]


async def test_accounts_that_a_terminal_added_stay_on_when_the_records_are_deleted(site):
    site.lab.runs.mkdir()
    assert shearpilot("account", "Ada", "--runs", site.lab.runs, input=PASSWORD).returncode == 0
    site.lab.path.unlink()
    assert shearpilot("account", "Ada", "--runs", site.lab.runs, input=PASSWORD).returncode == 1
    async with site.serving():
        assert not await may_stop(site.browser())


async def test_a_checker_who_starts_a_run_on_a_rig_cannot_check_it_once_a_colleague_has_filed_it(site):
    filed = new_test(site.lab.runs, separate_checker=True)
    async with played(site.folder, "box"), site.serving() as service:
        await site.add_accounts()
        run = (await service.start("box", plan(project={"tester": "Tom"})))["run"]
        await service.command("box", "abort")
        await service.when("box", lambda rig: rig["state"] == "aborted")
        tom = await site.sign_in("Tom")
        await tom.post("lab/tests/1/runs", json={"version": filed.test.version, "run": run})
        view = (await tom.post("lab/tests/1/enter", json={"version": filed.test.version})).json()
        seen = {key: view[key] for key in ("version", "digest")}
        answer = (await service.http.post("lab/tests/1/check", json=seen)).json()
    assert (view["tested_by"], answer["code"]) == ("Tom", "approval_needs_other_checker")
