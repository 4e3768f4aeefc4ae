"""Both sides of the service in this process, on simulated rigs that it reaches over Modbus TCP."""

import pickle
import socket
import threading
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import dataclass
from unittest.mock import patch

import httpx

from shearpilot.core.clock import LoopClock
from shearpilot.core.schema import validate
from shearpilot.devices.setup import load_rig
from shearpilot.devices.templates import rig_template
from shearpilot.runtime.supervisor import Supervisor
from shearpilot.runtime.timing import Timing
from shearpilot.service.config import ServiceConfig, address_of, listen, rigs_to_serve
from shearpilot.service.jobs.pool import BackgroundJobs
from shearpilot.service.jobs.work import draw_picture
from shearpilot.service.rig_service import RigService
from shearpilot.service.rigs.control_link import ControlLink
from shearpilot.service.web_process import running_web_side
from shearpilot.simulator.played_rig import play_rig
from tests.devices.rigs import patient
from tests.service.mosquitto import TIMEOUT_S, until
from tests.simulator.handling import on_an_ideal_frame
from tests.support import free_port

AWKWARD_NAME = '<img src=x onerror="document.title=1"> +/# ${x}'
SPEED = 100
_one_job_at_a_time = threading.Lock()  # for matplotlib


def plan(rate_mm_per_min=0.05, **keys):
    """At the usual rate it shears for as long as any test needs."""
    return {
        "box": {"size_mm": 60},
        "consolidation": {"until": "time", "minimum_min": 0},
        "shear": {"rate_mm_per_min": rate_mm_per_min, "failure_limit_mm": 6, "end": "limit"},
        "stages": [{"normal_stress_kpa": 100}],
    } | keys


def write_rig(folder, name):
    path = folder / f"{name}.toml"
    path.write_text(
        patient(rig_template(free_port(), SPEED)).replace('name = "simulator"', f'name = "{name}"')
    )
    return path


@asynccontextmanager
async def played(folder, *names, clock=LoopClock):
    """Gives each rig's simulated frame."""
    frames = {name: on_an_ideal_frame("dense-sand").make_frame() for name in names}
    async with AsyncExitStack() as stack:
        for name, frame in frames.items():
            await stack.enter_async_context(play_rig(load_rig(write_rig(folder, name)), frame, clock(SPEED)))
        yield frames


@dataclass
class Served:
    web: RigService
    control: Supervisor
    address: str
    http: httpx.AsyncClient  # its base is /api/v1/

    async def get(self, path):
        return (await self.http.get(path)).raise_for_status().json()

    async def start(self, rig, a_plan=None):
        answer = await self.http.post(f"rigs/{rig}/runs", json={"plan": a_plan or plan()})
        assert answer.status_code == 201, answer.text
        return answer.json()

    async def command(self, rig, action, **keys):
        return await self.http.post(f"rigs/{rig}/commands", json={"action": action, **keys})

    async def when(self, rig, condition):
        async def look():
            view = await self.get(f"rigs/{rig}")
            return condition(view) and view

        return await until(look)

    async def when_shearing(self, rig, past_mm=0.01):
        return await self.when(
            rig,
            lambda r: (
                r["phase"] == "shearing" and r["sample"] and (r["sample"]["displacement_mm"] or 0) > past_mm
            ),
        )

    async def when_free(self, rig):
        return await self.when(rig, lambda view: "start" in view["actions"])


@asynccontextmanager
async def served(folder, *rigs, demo_pace=None, http=None, real_jobs=False, **settings):
    """Fits and commits are made on the loop, whose time stands still for them.

    Without `real_jobs`, a job runs in a thread rather than in a new program, and no run's picture is drawn.
    """
    keys = {"name": "pc-1", "rigs": [f"{rig}.toml" for rig in rigs], "http": {"port": 0} | (http or {})}
    config = validate(ServiceConfig, keys | settings, "test")
    with (
        patch.object(Timing, "live", lambda speed: Timing(LoopClock(speed), virtual=True)),
        patch.object(BackgroundJobs, "_run", BackgroundJobs._run if real_jobs else _run_job_here),
    ):
        async with serving(config, folder, rigs_to_serve(config, folder, demo_pace)) as service:
            yield service


def _run_job_here(jobs, job, is_urgent):
    """Pickled both ways, as it is for a process."""
    if job.func is draw_picture:
        return None
    with _one_job_at_a_time:
        return pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(job))()))


@asynccontextmanager
async def serving(config, folder, sources):
    control = Supervisor(b"secret")
    async with AsyncExitStack() as stack:
        listener = stack.enter_context(listen(config.http))
        meeting = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
        address, link = address_of(config.http, listener), ControlLink(meeting.getsockname()[1], b"secret")
        controlling = await stack.enter_async_context(AsyncExitStack())
        await controlling.enter_async_context(control.serving(meeting))
        web = await stack.enter_async_context(running_web_side(config, folder, sources, listener, link))
        stack.push_async_callback(controlling.aclose)  # first, as under `serve`
        # It is plain HTTP, and loading the certificates to verify with takes a while.
        client = httpx.AsyncClient(
            base_url=f"{address}api/v1/", timeout=TIMEOUT_S, trust_env=False, verify=False
        )
        yield Served(web, control, address, await stack.enter_async_context(client))
