import re

import httpx
import pytest

from shearpilot.core.errors import CommandRefusedError
from shearpilot.messages import Message
from shearpilot.service.config import HttpSettings, ServiceConfig, rigs_to_serve
from shearpilot.service.http.app import create_app
from shearpilot.service.rig_service import RigService
from shearpilot.service.rigs.control_link import ControlLink
from tests.service.served import served, write_rig
from tests.support import free_port

OPERATE, VIEW = "operate-0123456789", "view-0123456789abc"
COMMANDS = "/api/v1/rigs/box/commands"
LET_IN = 409  # the rig is idle
OPEN_TO_ALL = {("get", "/healthz"), ("post", "/api/v1/session")}
CHANGES_NOTHING = {"/api/v1/session", "/api/v1/plans/check", "/api/v1/rigs/{name}/plans/check"}


class IdleControl(ControlLink):
    problem = None

    async def ask(self, body):
        raise CommandRefusedError(Message("text", text="No test is running."))


@pytest.fixture
def client_of(tmp_path):
    config = ServiceConfig(rigs=[write_rig(tmp_path, "box")])
    service = RigService(config, tmp_path, rigs_to_serve(config, tmp_path), IdleControl(0, b""))
    service.runs_are_known.set()

    def client(**settings):
        transport = httpx.ASGITransport(create_app(service, HttpSettings(**settings)))
        return httpx.AsyncClient(transport=transport, base_url="http://127.0.0.1:8750")

    yield client
    service.jobs.close()


@pytest.fixture
def guarded(client_of):
    return client_of(host="0.0.0.0", operate_token=OPERATE, view_token=VIEW, allowed_hosts=["Lab.example"])


def bearer(token):
    return {"Authorization": f"Bearer {token}"}


async def pause(client, headers=None):
    return (await client.post(COMMANDS, json={"action": "pause"}, headers=headers)).status_code


async def test_every_route_needs_a_token_and_every_change_needs_the_operators(guarded):
    paths = (await guarded.get("/openapi.json")).json()["paths"]
    routes = {(method, path) for path in paths for method in paths[path]}
    for method, path in routes - OPEN_TO_ALL:
        url = re.sub("{.*?}", "1", path)
        for headers in ({}, bearer("wrong"), {"Authorization": "Bearer é".encode()}):
            assert (await guarded.request(method, url, headers=headers)).status_code == 401, url
        if method != "get" and path not in CHANGES_NOTHING and "session" not in path:
            assert (await guarded.request(method, url, headers=bearer(VIEW))).status_code == 403, url
    assert (await guarded.get("/api/v1/rigs", headers=bearer(VIEW))).status_code == 200
    assert await pause(guarded, bearer(OPERATE)) == LET_IN
    assert (await guarded.get("/healthz")).json() == {"status": "ok"}


async def test_signing_in_gives_a_cookie_that_has_the_tokens_right_but_not_its_text(guarded):
    assert (await guarded.post("/api/v1/session", json={"token": "wrong"})).status_code == 401
    for token, status in ((VIEW, 403), (OPERATE, LET_IN)):
        cookie = (await guarded.post("/api/v1/session", json={"token": token})).headers["set-cookie"]
        assert "HttpOnly" in cookie and "SameSite=strict" in cookie and token not in cookie
        assert await pause(guarded) == status


async def test_a_command_from_another_origin_is_refused(client_of):
    client = client_of()
    assert await pause(client) == LET_IN
    assert await pause(client, {"Origin": "http://127.0.0.1:8750"}) == LET_IN
    for origin in ("http://other.example", "http://127.0.0.1:9999", "null"):
        assert await pause(client, {"Origin": origin}) == 403
    assert await pause(client, {"Sec-Fetch-Site": "cross-site"}) == 403


async def test_behind_a_proxy_that_drops_the_port_only_the_own_page_may_send_commands(client_of):
    client = client_of(allowed_hosts=["lab.example"])

    async def pause_from(origin, site=None, host="lab.example"):
        return await pause(
            client, {"Host": host, "Origin": origin} | ({"Sec-Fetch-Site": site} if site else {})
        )

    assert await pause_from("https://lab.example:8443", "same-origin") == LET_IN
    assert await pause_from("http://lab.example:8080") == LET_IN  # plain HTTP has no Sec-Fetch-Site
    assert await pause_from("https://lab.example", host="lab.example:443") == LET_IN
    assert await pause_from("https://lab.example:9999", "same-site") == 403
    for origin in ("http://other.example", "http://lab.example.other.example:8080", "null", "http://["):
        assert await pause_from(origin) == 403


async def test_two_services_behind_one_proxy_have_secure_cookies_of_their_own(tmp_path):
    async def cookie_of(pc):
        http = {"operate_token": OPERATE, "port": port}
        async with served(tmp_path / pc, name=pc, http=http) as service:
            headers = {"Host": "localhost", "Origin": "https://localhost:8443"}
            answer = await service.http.post("session", json={"token": OPERATE}, headers=headers)
            cookie, _, attributes = answer.headers["set-cookie"].partition(";")
            assert "Secure" in attributes
            assert (await service.http.post("stop", headers=headers | {"Cookie": cookie})).status_code == 200
            return cookie.partition("=")[0]

    port = free_port()
    assert await cookie_of("pc-1") != await cookie_of("pc-2")


async def test_only_known_hosts_are_served(client_of, guarded):
    async def served_to(client):
        hosts = [
            "localhost:1",
            "[::1]:2",
            "192.0.2.7",
            "lab.example:3",
            "other.example",
            "localhost.example",
            "[",
        ]
        return [host for host in hosts if (await client.get("/", headers={"Host": host})).status_code != 400]

    assert await served_to(client_of()) == ["localhost:1", "[::1]:2"]
    assert await served_to(guarded) == ["localhost:1", "[::1]:2", "192.0.2.7", "lab.example:3"]
