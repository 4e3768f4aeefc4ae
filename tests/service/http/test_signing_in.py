"""Signing in after a new password, and on a full disk; and uploads that are turned away."""

from contextlib import contextmanager

import httpx
import pytest

from shearpilot.lab import accounts
from shearpilot.lab.database import Lab
from shearpilot.service.http import lab_uploads
from tests.service.http.test_accounts import PASSWORD, client_of  # noqa: F401

NEW = "another long one"


async def status_of(client):
    return (await client.get("session")).status_code


@contextmanager
def no_file_can_grow():
    resource = pytest.importorskip("resource")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (0, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


async def test_a_new_password_lifts_a_lock_and_leaves_its_author_signed_in(client_of):  # noqa: F811
    administrator, elsewhere, locked = [await client_of(name) for name in ("administrator",) * 2 + (None,)]

    async def attempt(password):
        return (await locked.post("session", json={"name": "checker", "password": password})).status_code

    assert [await attempt("wrong") for _ in range(6)][-1] == 429
    await administrator.put("lab/accounts", json={"name": "checker", "role": "checker", "password": NEW})
    assert await attempt(NEW) == 200

    before = httpx.Cookies(locked.cookies)  # as in a request that is under way
    await locked.put("session/password", json={"password": NEW, "new_password": PASSWORD})
    assert await status_of(await client_of(cookies=before)) == 200
    own = {"name": "administrator", "new_name": "Ada", "role": "administrator", "password": NEW}
    await administrator.put("lab/accounts", json=own)
    assert ((await administrator.get("session")).json()["name"], await status_of(elsewhere)) == ("Ada", 401)


async def test_people_sign_in_and_out_on_a_full_disk_and_that_is_saved_later(client_of, tmp_path):  # noqa: F811
    leaving = await client_of("checker")
    its_cookies = httpx.Cookies(leaving.cookies)
    with no_file_can_grow():
        technician = await client_of("technician")
        await leaving.delete("session")
        answers = [
            await technician.get("lab/jobs"),
            await technician.post("lab/jobs", json={"number": "J"}),
            await (await client_of(cookies=its_cookies)).get("session"),
            await leaving.post("session", json={"name": "checker", "password": "wrong"}),
        ]
    assert [answer.status_code for answer in answers] == [200, 503, 401, 401]
    await client_of("viewer")
    with Lab(next(tmp_path.rglob("lab.sqlite")).parent).reading() as db:
        signed_in = {session.account.name for session in accounts.sessions(db).values()}
    assert signed_in == {"administrator", "technician", "viewer"}


@pytest.mark.parametrize("path", ["lab/jobs/import", 'lab/preview?options={"name":"a.csv"}'])
async def test_an_upload_that_must_be_refused_is_not_asked_for(client_of, path, monkeypatch):  # noqa: F811
    async def body():
        pytest.fail("It was read.")
        yield b""

    async def status(size):
        headers = {"content-length": str(size), "expect": "100-continue"}
        return (await technician.post(path, content=body(), headers=headers)).status_code

    technician = await client_of("technician")
    assert await status(31_000_000) == 413
    monkeypatch.setattr(lab_uploads._turns, "locked", lambda: True)
    assert await status(1000) == 429
