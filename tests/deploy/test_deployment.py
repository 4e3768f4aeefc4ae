"""What can be checked without a container engine."""

import os
import re
import shutil
import subprocess
import sys
import tomllib
from contextlib import ExitStack

import httpx
import pytest
import yaml

from shearpilot.lab.database import LAB_FILE
from shearpilot.record.reader import RunReader
from tests.service.mosquitto import TIMEOUT_S, subscribed, until, wait_for_port
from tests.service.served import plan
from tests.support import ROOT, free_port, system_program

SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
SECRETS = {"SHEARPILOT_OPERATE_TOKEN": "operate-0123456789", "SHEARPILOT_MQTT_PASSWORD": "a $ecret; too"}


class Containers(ExitStack):
    """Runs the compose file's commands as plain processes, with this machine's folders and free ports."""

    def __init__(self, folder):
        super().__init__()
        self.folder = folder
        self.ports = {port: free_port() for port in (8750, 1883, 5020)}
        self._places = {str(port): str(free) for port, free in self.ports.items()} | {
            "/etc/shearpilot": str(folder),
            "/var/lib/shearpilot": str(folder),
            "/var/backups/shearpilot": f"{folder}-backups",
            "/tmp/": f"{folder}/",
            "//mosquitto": "//127.0.0.1",
            "0.0.0.0": "127.0.0.1",
            "$$": "$",
        }
        for file in (ROOT / "deploy/compose").iterdir():
            (folder / file.name).write_text(self.here(file.read_text()))
        with (folder / "mosquitto.conf").open("a") as file:
            file.write("user root\n")  # as root it would otherwise become a user who cannot read the folder

    def here(self, text):
        return re.sub("|".join(map(re.escape, self._places)), lambda found: self._places[found[0]], text)

    def up(self, name, port):
        service = SERVICES[name]
        assert "./deploy/compose:/etc/shearpilot:ro" in service["volumes"]
        variables = {
            key: SECRETS.get(re.match(r"\$\{(\w+)", value)[1], "")
            for key, value in service.get("environment", {}).items()
        }
        folders = [os.path.dirname(program) for program in (sys.executable, system_program("mosquitto"))]  # noqa: PTH120
        variables["PATH"] = os.pathsep.join([*folders, os.environ["PATH"]])
        log = self.enter_context((self.folder / f"{name}.log").open("w"))
        process = subprocess.Popen(
            map(self.here, service["command"]),
            env=os.environ | variables,
            stdin=subprocess.PIPE,
            stdout=log,
            stderr=log,
        )
        self.enter_context(process)
        self.callback(process.kill)
        wait_for_port(self.ports[port], process)
        return process

    def is_healthy(self, name):
        _, _, *arguments = SERVICES[name]["healthcheck"]["test"]
        return subprocess.run([sys.executable, *map(self.here, arguments)]).returncode == 0


@pytest.mark.skipif(sys.platform == "win32", reason="the commands are for Linux containers")
async def test_the_compose_files_commands_run_a_test_with_a_token_and_a_password(tmp_path):
    with Containers(tmp_path) as containers:
        containers.up("mosquitto", 1883)
        containers.up("simulator", 5020)
        service = containers.up("service", 8750)
        assert containers.is_healthy("service")
        url, broker_port = (
            containers.here("http://127.0.0.1:8750/api/v1/rigs/simulator/runs"),
            containers.ports[1883],
        )
        with pytest.raises(Exception, match="Not authorized"):
            async with subscribed(broker_port):
                pass
        async with (
            subscribed(
                broker_port, username="shearpilot", password=SECRETS["SHEARPILOT_MQTT_PASSWORD"]
            ) as seen,
            httpx.AsyncClient(timeout=TIMEOUT_S) as client,
        ):
            assert (await client.post(url, json={"plan": plan()})).status_code == 401
            client.headers["Authorization"] = f"Bearer {SECRETS['SHEARPILOT_OPERATE_TOKEN']}"
            jobs_url = containers.here("http://127.0.0.1:8750/api/v1/lab/jobs")
            (await client.post(jobs_url, json={"number": "J"})).raise_for_status()
            run = (await client.post(url, json={"plan": plan()})).raise_for_status().json()["run"]
            await until(lambda: seen.on("shearpilot/simulator/readings"))
            service.terminate()
            await until(lambda: not seen.on("shearpilot/simulator/status")[-1]["online"])
            assert "shut down" in seen.on("shearpilot/simulator/events")[-1]["message"]
        assert service.wait(TIMEOUT_S) == 0
    with RunReader(tmp_path / "runs" / run) as record:
        assert record.state == "interrupted"
    assert (tmp_path / "runs" / LAB_FILE).exists()  # in the volume
    for file in (tmp_path / "service.log", record.path):
        assert not any(secret.encode() in file.read_bytes() for secret in SECRETS.values())


def test_the_service_reaches_the_simulator_on_loopback_and_its_port_is_published():
    assert SERVICES["service"]["network_mode"] == "service:simulator"
    for name, port in (("simulator", 8750), ("mosquitto", 1883)):
        assert SERVICES[name]["ports"] == [f"${{SHEARPILOT_PUBLISH_ON:-127.0.0.1}}:{port}:{port}"]
    assert "ports" not in SERVICES["service"]


def test_the_image_is_not_root_and_gets_only_what_the_package_is_built_from():
    assert re.findall(r"^USER (.*)", (ROOT / "Dockerfile").read_text(), re.MULTILINE) == ["shearpilot"]
    let_in = re.findall(r"^!(.*)", (ROOT / ".dockerignore").read_text(), re.MULTILINE)
    assert all((ROOT / name).exists() for name in let_in)
    build = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["hatch"]["build"]
    assert set(build["targets"]["wheel"]["force-include"]) <= set(let_in)


def test_the_image_the_unit_and_ci_name_the_same_fonts():
    for name in ("Dockerfile", "deploy/shearpilot.service", ".ci/run"):
        assert set(re.findall(r"fonts-[\w-]+", (ROOT / name).read_text())) == {
            "fonts-noto-core",
            "fonts-noto-cjk",
        }


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="this system has no systemd")
def test_systemd_accepts_the_unit(tmp_path):
    unit = tmp_path / "shearpilot.service"
    text = (ROOT / "deploy/shearpilot.service").read_text()
    unit.write_text(text.replace("/opt/shearpilot/bin/shearpilot", sys.executable))
    done = subprocess.run(["systemd-analyze", "verify", unit], capture_output=True, text=True)
    assert done.returncode == 0
    assert unit.name not in done.stdout + done.stderr
