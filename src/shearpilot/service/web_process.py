"""The web side from start to stop: HTTP, MQTT, alarms and background jobs. Tests go on without it."""

import asyncio
import socket
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from pathlib import Path

from shearpilot.core.shipped import SCENARIOS_DIR
from shearpilot.core.tasks import repeat, start_task
from shearpilot.core.tomlfile import read_toml
from shearpilot.messages import Message
from shearpilot.plan.model import Plan
from shearpilot.runtime.boundary import DEMO_SCENARIO
from shearpilot.service.config import RigSource, ServiceConfig
from shearpilot.service.http.app import create_app
from shearpilot.service.http.server import WebServer
from shearpilot.service.rig_service import RigService
from shearpilot.service.rigs.control_link import ControlLink

CONTROL_STARTS_WITHIN_S = 60.0
CONTROL_ANSWERS_WITHIN_S = 3.0
CONTROL_ENDS_WITHIN_S = 2.0
FILES_LOOKED_AT_EVERY_S = 2.0
RESUME_LOGS_EVERY_S = 0.5
DEMO_RATE_MM_PER_MIN = 0.15  # its sand peaks at about 1.8 mm, and needs 10 minutes to drain


@asynccontextmanager
async def running_web_side(
    config: ServiceConfig,
    folder: Path,
    rigs: Sequence[RigSource],
    listener: socket.socket,
    link: ControlLink,
    is_restart: bool = False,
    on_server_end: Callable[[], None] = lambda: None,
) -> AsyncIterator[RigService]:
    """`on_server_end` should end this process, since with no HTTP there is no Stop until it is replaced."""
    service = RigService(config, folder, rigs, link)
    async with AsyncExitStack() as stack:
        stack.callback(service.jobs.close)
        stack.callback(service.lab.close)
        web = WebServer(create_app(service, config.http), config.http, folder, listener)
        await stack.enter_async_context(service.alarms)
        await stack.enter_async_context(link)
        # Without it, the page still comes up to say so.
        await _within(CONTROL_ANSWERS_WITHIN_S if is_restart else CONTROL_STARTS_WITHIN_S, link.connected)
        catching_up = start_task("unfinished runs", service.find_unfinished_runs())
        stack.callback(catching_up.cancel)
        await service.look_at_rig_files()
        if not is_restart:  # After a restart, tests may be running, and Stop must not wait for this.
            await asyncio.wait([catching_up])
        demos = [rig.name for rig in rigs if rig.file is None]
        if demos and not is_restart:  # before anyone is answered, so that the first look finds it running
            await service.station(demos[0]).start(demo_plan(), Message("source_demo"))
        if service.bridge:
            await stack.enter_async_context(service.bridge)
        await stack.enter_async_context(web)
        web.task.add_done_callback(lambda _: on_server_end())
        stack.push_async_callback(service.close)  # while the broker and the alarms can still tell of it
        stack.push_async_callback(_within, CONTROL_ENDS_WITHIN_S, link.ended)
        stack.callback(service.alerts.watch_for_silence(link).cancel)
        stack.callback(start_task("missing results", service.store_missing_results()).cancel)
        stack.callback(repeat("rig files", FILES_LOOKED_AT_EVERY_S, service.look_at_rig_files).cancel)
        stack.callback(repeat("followed logs", RESUME_LOGS_EVERY_S, service.resume_followed_logs).cancel)
        stack.callback(service.sign_ins.keep_fresh().cancel)
        stack.callback(service.backups.keep_making().cancel)
        yield service


def demo_plan() -> Plan:
    keys = read_toml(SCENARIOS_DIR / f"{DEMO_SCENARIO}.toml")["plan"]
    keys["shear"]["rate_mm_per_min"] = DEMO_RATE_MM_PER_MIN
    return Plan.model_validate(keys)


async def _within(seconds: float, event: asyncio.Event) -> None:
    with suppress(TimeoutError):
        async with asyncio.timeout(seconds):
            await event.wait()
