"""Named accounts: what each role may do on every route, and signing in."""

import httpx
import pytest

from shearpilot.lab import accounts
from shearpilot.service.config import HttpSettings, ServiceConfig, rigs_to_serve
from shearpilot.service.http.app import create_app
from shearpilot.service.rig_service import RigService
from tests.service.http.test_access import CHANGES_NOTHING, OPEN_TO_ALL, OPERATE, VIEW, IdleControl, bearer
from tests.service.served import write_rig

ROLES = ["viewer", "technician", "checker", "administrator"]
PASSWORD = "correct horse"
# A route that is not named needs a viewer to look and a technician to change.
NEEDS = {
    "viewer": ["/session", "/session/password"],
    "technician": ["/logs/folders", "/rigs/{name}/log", "/setup/choices", "/rigs/{name}/file"],
    "checker": [
        "post /lab/validation-job",
        *(f"/lab/tests/{{test}}/{step}" for step in ("check", "send-back", "issue")),
        "/lab/tests/{test}/certificates/{revision}/withdraw",
    ],
    "administrator": [
        *(f"/lab/validations/{{validation}}/{leaf}" for leaf in ("approve", "withdraw")),
        "/lab/accounts",
        "put /lab/settings",
        "put /lab/logo",
        "put /lab/mark",
        "put /lab/template",
    ],
}


@pytest.fixture
async def client_of(tmp_path, monkeypatch):
    cheap = accounts.PasswordHasher(time_cost=1, memory_cost=64, parallelism=1)
    monkeypatch.setattr(accounts, "PasswordHasher", lambda: cheap)
    config = ServiceConfig(rigs=[write_rig(tmp_path, "box")])
    service = RigService(config, tmp_path, rigs_to_serve(config, tmp_path), IdleControl(0, b""))
    service.runs_are_known.set()
    transport = httpx.ASGITransport(create_app(service, HttpSettings(operate_token=OPERATE, view_token=VIEW)))

    async def client(name=None, **keys):
        made = httpx.AsyncClient(transport=transport, base_url="http://127.0.0.1:8750/api/v1/", **keys)
        if name:
            (await made.post("session", json={"name": name, "password": PASSWORD})).raise_for_status()
        return made

    token = await client(headers=bearer(OPERATE))
    first = {"name": "administrator", "role": "checker", "password": PASSWORD}
    assert (await token.put("lab/accounts", json=first)).status_code == 409
    await token.put("lab/accounts", json=first | {"role": "administrator"})
    administrator = await client("administrator")
    for role in ROLES[:-1]:
        await administrator.put("lab/accounts", json={"name": role, "role": role, "password": PASSWORD})
    yield client
    service.jobs.close()


def role_needed(method, path):
    short = path.removeprefix("/api/v1")
    usual = "viewer" if method == "get" or path in CHANGES_NOTHING else "technician"
    return next((role for role, paths in NEEDS.items() if {short, f"{method} {short}"} & set(paths)), usual)


async def test_each_role_and_token_is_refused_just_what_it_may_not_do_on_every_route(client_of):
    nobody = await client_of()
    paths = (await nobody.get("http://127.0.0.1:8750/openapi.json")).json()["paths"]
    routes = {(method, path) for path in paths for method in paths[path]} - OPEN_TO_ALL
    callers = [(-1, nobody), *[(rank, await client_of(role)) for rank, role in enumerate(ROLES)]]
    tokens = [(0, await client_of(headers=bearer(VIEW))), (1, await client_of(headers=bearer(OPERATE)))]
    names = dict.fromkeys(("job", "sample", "test", "source", "revision", "validation"), 1) | {
        "name": "box",
        "run": "r",
        "file": "f",
    }
    for method, path in sorted(
        routes, key=lambda route: route == ("delete", "/api/v1/session")
    ):  # signing out comes last
        needed = ROLES.index(role_needed(method, path))
        for rank, client in callers if path.endswith("password") else callers + tokens:
            if rank < needed or not path.endswith("stream"):  # A stream never ends.
                status = (
                    await client.request(method, f"http://127.0.0.1:8750{path.format(**names)}")
                ).status_code
                expected = 401 if rank < 0 else 403 if rank < needed else None
                assert (status if status in (401, 403, 500) else None) == expected, (method, path, rank)


async def test_sign_in_attempts_are_limited_and_say_nothing_of_who_exists(client_of):
    client = await client_of()

    async def attempt(name, password):
        answer = await client.post("session", json={"name": name, "password": password})
        return answer.status_code, answer.json().get("detail")

    assert await attempt("nobody", "wrong") == await attempt("checker", "wrong")
    assert [(await attempt(" CHECKER", "wrong"))[0] for _ in range(5)] == [401] * 4 + [429]
    assert [(await attempt(name, PASSWORD))[0] for name in ("checker", "viewer")] == [429, 200]
    assert [(await attempt(f"guess {number}", "wrong"))[0] for number in range(15)][-2:] == [401, 429]


async def test_a_changed_account_takes_effect_at_once_and_the_last_administrator_stays(client_of):
    administrator, checker, elsewhere = [
        await client_of(name) for name in ("administrator", "checker", "checker")
    ]

    async def change(name, role, **keys):
        return (
            await administrator.put("lab/accounts", json={"name": name, "role": role, **keys})
        ).status_code

    assert await change("Checker", "viewer", password=PASSWORD, is_new=True) == 409
    await change("checker", "viewer")
    assert (await checker.get("session")).json()["may_operate"] is False
    await checker.put("session/password", json={"password": PASSWORD, "new_password": "another long one"})
    assert [(await client.get("session")).status_code for client in (checker, elsewhere)] == [200, 401]
    await change("checker", "viewer", is_active=False)
    assert (await checker.get("session")).status_code == 401
    assert [await change("administrator", "checker"), await change("new", "viewer", password="short")] == [
        409,
        422,
    ]


async def test_a_change_bears_the_accounts_name_which_a_token_cannot_borrow(client_of):
    technician, token = await client_of("technician"), await client_of(headers=bearer(OPERATE))
    await technician.post("lab/jobs", json={"number": "J"})
    await technician.post("lab/jobs/1/samples", json={"location": "BH1"})
    for client in (technician, token):
        await client.post("lab/samples/1/tests?by=checker")
    views = [(await token.get(f"lab/tests/{number}")).json() for number in (1, 2)]
    assert [view["changes"][0]["who"] for view in views] == ["technician", "checker (by token)"]
