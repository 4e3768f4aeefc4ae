"""`serve` as real processes, each of which is killed in mid-shear."""

import asyncio
import os
import re
import signal
import subprocess
import sys
from contextlib import asynccontextmanager, suppress
from copy import deepcopy
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import httpx
import pytest

from shearpilot.messages import Message
from shearpilot.record.reader import RunReader
from tests import windows
from tests.service.mosquitto import TIMEOUT_S, until
from tests.service.served import Served, plan, played
from tests.service.webhook import webhook
from tests.steady_loop import RealClock
from tests.support import SHEARPILOT, free_port, shearpilot

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs signals and /proc")

start = partial(subprocess.Popen, start_new_session=True)  # so that all three can be cleared away


@dataclass
class Processes:
    parent: subprocess.Popen
    log: Path
    service: Served
    frame: object
    alarms: list
    run: Path

    def ids(self, role):
        return [
            int(number)
            for number in re.findall(rf"The {role} process has the id (\d+)", self.log.read_text())
        ]

    def all_have_ended(self):
        return not any(map(is_alive, [self.parent.pid, *self.ids("control"), *self.ids("web")]))

    def recorded(self):
        with RunReader(self.run) as record:
            return record.state, record.reason, record.reading_count()

    def resting_place_mm(self):
        """Where the drive would be in an hour, if it were sent nothing more."""
        later = deepcopy(self.frame)
        later.advance_to(later.time_s + 3600)
        return later.truth.drive_position_mm


def is_alive(number):
    try:
        return Path(f"/proc/{number}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


@asynccontextmanager
async def shearing(folder, **environment):
    port, log = free_port(), folder / "log.txt"
    address = f"http://127.0.0.1:{port}/"
    # No connection is kept, so that each request finds whichever web process is there.
    client = httpx.AsyncClient(
        base_url=f"{address}api/v1/",
        timeout=TIMEOUT_S,
        trust_env=False,
        limits=httpx.Limits(max_keepalive_connections=0),
    )
    async with played(folder, "box", clock=RealClock) as frames, client:
        rig = folder / "box.toml"
        rig.write_text(rig.read_text().replace("poll_period_s = 1.0", "poll_period_s = 4.0"))
        with webhook() as hook, log.open("w") as errors:
            command = [*SHEARPILOT, "serve", "--rig", "box.toml", "--port", str(port)]
            settings = os.environ | {"SHEARPILOT_ALARM_URLS": hook.url} | environment
            parent = start(command, cwd=folder, env=settings, stderr=errors)
            try:
                await until(lambda: "Serving box" in log.read_text())
                service = Served(None, None, address, client)
                run = (await service.start("box", plan(0.01)))["run"]
                await service.when_shearing("box")
                yield Processes(parent, log, service, frames["box"], hook.alarms, folder / "runs" / run)
            finally:
                with suppress(ProcessLookupError):
                    os.killpg(parent.pid, signal.SIGKILL)
                parent.wait()
    assert "Traceback" not in log.read_text()


async def test_a_test_goes_on_while_the_web_side_dies_or_hangs_and_the_service_then_ends_safely(tmp_path):
    async with shearing(tmp_path) as running:
        service = running.service
        for count, fault in enumerate((signal.SIGKILL, signal.SIGSTOP), 2):
            before = await service.get("rigs/box")
            os.kill(running.ids("web")[-1], fault)
            await until(lambda count=count: len(running.ids("web")) == count)
            after = await service.when_shearing("box", before["sample"]["displacement_mm"] + 0.01)
            assert (after["run"], after["phase"]) == (before["run"], "shearing")
        assert len(running.ids("control")) == 1
        assert (await service.command("box", "pause")).json()["state"] == "paused"
        assert (await service.command("box", "continue")).status_code == 200

        running.parent.terminate()
        await until(running.all_have_ended)
        assert running.parent.wait() == 0
        assert running.recorded()[:2] == ("interrupted", Message("owner_service_shut_down"))
        assert running.alarms[-1]["title"].endswith("test interrupted")


async def test_a_second_service_a_dead_control_process_and_a_killed_service_leave_the_rig_safe(tmp_path):
    async with shearing(tmp_path) as running:
        service = running.service
        words = ("serve", "--rig", "box.toml", "--port", free_port())
        second = await asyncio.to_thread(shearpilot, *words, cwd=tmp_path, timeout=TIMEOUT_S)
        assert second.returncode == 2 and "Another service is using" in second.stderr
        assert (await service.get("rigs/box"))["state"] == "running"

        os.kill(running.ids("control")[0], signal.SIGKILL)
        await until(lambda: len(running.ids("control")) == 2)
        stopped_mm, count = running.resting_place_mm(), running.recorded()[2]
        assert stopped_mm - running.frame.truth.drive_position_mm < 0.05
        rig = await service.when("box", lambda rig: "resume" in rig["actions"] and not rig["problem"])
        assert (rig["state"], rig["reason"]) == ("interrupted", "the control process stopped without warning")
        await until(lambda: any("the control process has stopped" in a["title"] for a in running.alarms))
        assert (running.resting_place_mm(), running.recorded()[2]) == (pytest.approx(stopped_mm), count)

        answer = await service.http.post(f"runs/{running.run.name}/resume")
        assert answer.status_code == 200, answer.text
        await until(lambda: running.frame.truth.drive_position_mm > stopped_mm + 0.01)

        running.parent.kill()
        await until(running.all_have_ended)
        assert running.resting_place_mm() == running.frame.truth.drive_position_mm
        assert running.recorded()[:2] == ("interrupted", Message("owner_service_crashed"))


async def test_closing_the_console_on_windows_ends_all_safely_though_only_the_web_side_is_told(tmp_path):
    async with shearing(tmp_path, **windows.environment(tmp_path)) as running:
        told = running.ids("web")[0]
        os.kill(told, windows.CLOSES_THE_CONSOLE)
        await until(lambda: not is_alive(told))
        assert running.resting_place_mm() == running.frame.truth.drive_position_mm
        assert running.recorded()[:2] == ("interrupted", Message("owner_service_shut_down"))
        await until(running.all_have_ended)
        assert running.alarms[-1]["title"].endswith("test interrupted")
        assert "started again" not in running.log.read_text()


def test_ctrl_c_while_the_service_starts_shows_no_traceback(tmp_path):
    with start(
        [*SHEARPILOT, "serve", "--port", "0"], cwd=tmp_path, stderr=subprocess.PIPE, text=True
    ) as parent:
        try:
            for role in ("control", "web"):
                child = int(re.search(rf"{role} process has the id (\d+)", parent.stderr.readline())[1])
            # Python's own handler is the one that would show a traceback, so wait until it is in place.
            status = Path(f"/proc/{child}/status")
            while not int(re.search(r"SigCgt:\s*(\w+)", status.read_text())[1], 16) & signal.SIGINT:
                os.sched_yield()
            os.killpg(parent.pid, signal.SIGINT)
            assert (parent.communicate(timeout=15)[1], parent.returncode) == ("", 0)
        finally:
            with suppress(ProcessLookupError):
                os.killpg(parent.pid, signal.SIGKILL)
