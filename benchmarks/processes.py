"""The processes that benchmarks measure, and those that they measure against. Linux only."""

import asyncio
import json
import os
import shutil
import subprocess
import sys
import time
from contextlib import AsyncExitStack, contextmanager, suppress
from pathlib import Path

import httpx

from tests.service.mosquitto import wait_for_port
from tests.support import ROOT, SHEARPILOT, free_port


def memory_mb(process="self", key="VmHWM"):
    """By default the peak. getrusage would carry over that of the parent."""
    return int(Path(f"/proc/{process}/status").read_text().split(f"{key}:")[1].split()[0]) / 1024


def children_of(parent):
    return Path(f"/proc/{parent}/task/{parent}/children").read_text().split()


def family_of(parent):
    """A process and all its descendants."""
    children = []
    with suppress(OSError):  # It may end meanwhile.
        for thread in Path(f"/proc/{parent}/task").iterdir():
            children += map(int, (thread / "children").read_text().split())
    return [parent, *(member for child in children for member in family_of(child))]


def cpu_s_of(process):
    """With all its threads. Linux numbers a process's CPU clock so, and /proc counts only in ticks."""
    return time.clock_gettime(~process << 3 | 2)


def memory_of_family_mb(family):
    """Resident memory, with what the processes share counted once. For one process it is the RSS.

    Plain PSS would also share the libraries out among any other programs that happen to run."""
    own_kb, files_kb = 0, [0]
    for process in family:
        with suppress(OSError, KeyError):  # It may end meanwhile.
            lines = Path(f"/proc/{process}/smaps_rollup").read_text().splitlines()[1:]
            kb = {name: int(size) for name, size, _ in map(str.split, lines)}
            own_kb += kb["Pss_Anon:"]
            files_kb.append(kb["Rss:"] - kb["Anonymous:"])
    return (own_kb + max(files_kb)) / 1024


def memory_of_processes(parent):
    names = ("parent", "resource_tracker", "control", "web", "spare_web")
    ids = dict(zip(names, [parent, *children_of(parent)], strict=True))
    return {f"{name}_mb": memory_mb(number, "VmRSS") for name, number in ids.items()}


def tree_of(commit, folder):
    """An earlier commit's files. Needs the project's git history."""
    subprocess.run(["git", "archive", "--output", folder / "then.tar", commit], cwd=ROOT, check=True)
    shutil.unpack_archive(folder / "then.tar", folder / commit)
    return folder / commit


@contextmanager
def busy_loops(count):
    loops = [subprocess.Popen([sys.executable, "-c", "while True: pass"]) for _ in range(count)]
    try:
        yield
    finally:
        for loop in loops:
            loop.kill()
            loop.wait()


@contextmanager
def simulators(count):
    """Frames in another process: their ports, and a list that ends up with the times of their stops."""
    command = [sys.executable, "-m", "benchmarks.processes", str(count)]
    with subprocess.Popen(command, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        stops_utc_s = []
        try:
            yield json.loads(process.stdout.readline()), stops_utc_s
        finally:
            stops_utc_s += json.loads(process.communicate()[0])


@contextmanager
def service(folder, *arguments, tree=ROOT):
    port = free_port()
    command = [*SHEARPILOT, "serve", "--port", str(port), *map(str, arguments)]
    environment = os.environ | {"PYTHONPATH": str(tree / "src")}
    with subprocess.Popen(
        command, cwd=folder, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    ) as process:
        try:
            wait_for_port(port, process)
            with httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=600, trust_env=False) as client:
                yield client, process
        finally:
            process.terminate()


def write_rigs(folder, ports, poll_period_s):
    from shearpilot.devices.templates import rig_template

    paths = [folder / f"rig-{number}.toml" for number in range(len(ports))]
    for path, port in zip(paths, ports, strict=True):
        text = rig_template(port, 1).replace('name = "simulator"', f'name = "{path.stem}"')
        path.write_text(text.replace("poll_period_s = 1.0", f"poll_period_s = {poll_period_s}"))
    return paths


async def _play(count):
    from shearpilot.core.clock import LoopClock
    from shearpilot.simulator.played_rig import builtin_rig, play_rig
    from shearpilot.simulator.scenario import load_scenario

    scenario, ports, stops_utc_s = load_scenario("dense-sand"), [], [[] for _ in range(count)]
    async with AsyncExitStack() as playing:
        for seed, stops in enumerate(stops_utc_s):
            frame = scenario.make_frame(seed)
            frame.stop = lambda stop=frame.stop, stops=stops: (stops.append(time.time()), stop())
            played_rig = await playing.enter_async_context(play_rig(builtin_rig(), frame, LoopClock()))
            ports.append(played_rig.setup.links["network"].port)
        print(json.dumps(ports), flush=True)
        await asyncio.to_thread(sys.stdin.read)
    print(json.dumps(stops_utc_s))


if __name__ == "__main__":
    asyncio.run(_play(int(sys.argv[1])))
