"""What an idle, connected rig and a page that is open on its bench cost the service."""

import asyncio
import os
import tempfile
from pathlib import Path

from playwright.async_api import expect

from benchmarks.processes import children_of, service, simulators, write_rigs
from tests.web.browser import browser_page

SETTLING_S, MEASURED_S = 10, 60


def cpu_s(parent):
    """Of the service's own processes: not of the browser or the simulator."""
    stats = (Path(f"/proc/{number}/stat").read_text() for number in (parent, *children_of(parent)))
    ticks = sum(int(ticks) for stat in stats for ticks in stat.rpartition(")")[2].split()[11:13])
    return ticks / os.sysconf("SC_CLK_TCK")


async def percent_of_a_core(parent):
    await asyncio.sleep(SETTLING_S)
    before_s = cpu_s(parent)
    await asyncio.sleep(MEASURED_S)
    return 100 * (cpu_s(parent) - before_s) / MEASURED_S


async def compare(address, parent):
    alone = await percent_of_a_core(parent)
    async with browser_page() as page:
        await page.goto(f"{address}/#/rigs/rig-0/bench")
        await expect(page.locator(".readings li")).to_have_count(5)
        watched = await percent_of_a_core(parent)
        await expect(page.locator(".readings li")).to_have_count(5)
    return {"alone_percent": alone, "watched_percent": watched, "added_percent": watched - alone}


def measure():
    with tempfile.TemporaryDirectory() as folder, simulators(1) as (ports, _):
        (rig,) = write_rigs(Path(folder), ports, 0.2)
        with service(folder, "--rig", rig) as (client, process):
            return asyncio.run(compare(str(client.base_url).rstrip("/"), process.pid))
