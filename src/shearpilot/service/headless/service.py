"""The service from start to stop."""

import asyncio
import gc
import logging
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from pathlib import Path

from shearpilot.core.shutdown import on_shutdown_request
from shearpilot.service.headless.benches import DemoBench
from shearpilot.service.headless.config import ServiceConfig
from shearpilot.service.headless.lab import Lab
from shearpilot.service.http.app import create_app
from shearpilot.service.http.server import WebServer
from shearpilot.service.running.simulated import scenario_plan
from shearpilot.simulator.scenario import load_scenario

DEMO_RIGS = ("demo-1", "demo-2")
DEMO_SCENARIO = "dense-sand"
DEMO_SPEED = 12.0  # its test then takes about four minutes

log = logging.getLogger(__name__)


@asynccontextmanager
async def running_service(
    config: ServiceConfig, folder: Path, demo_pace: float | None = None
) -> AsyncIterator[tuple[Lab, str]]:
    """Gives the lab and the page's address. A `demo_pace` adds the demo's rigs; 1 is their usual pace."""
    demos = [
        DemoBench(name, load_scenario(DEMO_SCENARIO), DEMO_SPEED * demo_pace)
        for name in DEMO_RIGS
        if demo_pace
    ]
    lab = Lab(config, folder, demos)
    async with AsyncExitStack() as stack:
        stack.callback(lab.workshop.close)
        web = WebServer(create_app(lab, config.http), config.http, folder)
        if demos:  # before anyone is answered, so that the first look finds it running
            await lab.station(demos[0].name).start(scenario_plan(demos[0].scenario), "the demo")
        await stack.enter_async_context(web)
        await stack.enter_async_context(lab.alarms)
        if lab.bridge:
            await stack.enter_async_context(lab.bridge)
        stack.push_async_callback(lab.stop_tests)  # first to run, while all else can still tell of it
        yield lab, web.address


async def serve(config: ServiceConfig, folder: Path, demo_pace: float | None) -> None:
    stop = asyncio.Event()
    with on_shutdown_request(lambda _: stop.set()):
        async with running_service(config, folder, demo_pace) as (lab, address):
            gc.freeze()  # or each full collection would walk all the libraries, and miss a poll
            rigs = ", ".join(lab.stations)
            log.info("Serving %s at %s (Ctrl+C stops the rigs, then the service)", rigs, address)
            await stop.wait()
