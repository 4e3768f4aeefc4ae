import socket
import subprocess

import httpx

from tests.service.mosquitto import TIMEOUT_S, Mosquitto, subscribed, until, wait_for_port
from tests.service.served import served, write_rig
from tests.support import SHEARPILOT, free_port, shearpilot


def start(*arguments, cwd):
    return subprocess.Popen([*SHEARPILOT, "serve", *map(str, arguments)], cwd=cwd, stderr=subprocess.DEVNULL)


async def test_the_demo_starts_itself_and_a_kill_leaves_a_last_will_and_an_interrupted_run(tmp_path):
    def statuses():
        return [status.get("state") for status in seen.on("shearpilot/demo-1/status")]

    port = free_port()
    with Mosquitto(tmp_path) as mosquitto:
        options = ["--port", port, "--mqtt", mosquitto.url, "--mqtt-commands", "--out", "runs"]
        process = start("--demo", *options, cwd=tmp_path)
        try:
            wait_for_port(port, process)
            async with subscribed(mosquitto.port) as seen, httpx.AsyncClient(timeout=TIMEOUT_S) as client:
                rigs = (await client.get(f"http://127.0.0.1:{port}/api/v1/rigs")).json()
                assert [(rig["name"], rig["state"]) for rig in rigs] == [
                    ("demo-1", "running"),
                    ("demo-2", "idle"),
                ]
                assert (await until(statuses))[0] == "running"
                assert (await seen.command("demo-1", "pause", "a"))["result"] == "accepted"
                process.kill()
                await until(lambda: statuses()[-1] == "offline")
        finally:
            process.kill()
            process.wait()
    write_rig(tmp_path, "box")
    async with served(tmp_path, "box") as service:
        (run,) = await service.get("runs")
    assert (run["state"], run["reason"]) == ("interrupted", "the service or the PC stopped without warning")


def test_a_port_that_is_taken_is_refused_before_anything_starts(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = shearpilot("serve", "--demo", "--port", taken.getsockname()[1], "--out", tmp_path)
    assert (done.returncode, list(tmp_path.iterdir())) == (2, [])
    assert "Choose another --port" in done.stderr


def test_another_address_needs_a_token():
    done = shearpilot("serve", "--demo", "--host", "0.0.0.0")
    assert done.returncode == 2
    assert "needs a token" in done.stderr
