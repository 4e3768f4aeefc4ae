"""How long a user waits for every command, Python call and route, the worst first. Linux only.

python -m benchmarks waits
python -m benchmarks.waits [--only commands|calls|routes] [--cpu] [--scale FRACTION]
python -m benchmarks.waits --against CHECKOUT

Each is timed once on a usual input, and once on one that is ten times larger. `--against` times only the
heaviest work of a busy lab, in this checkout and in another that has its own .venv, and gives the ratios.
"""

import argparse
import inspect
import sys
from contextlib import contextmanager
from dataclasses import is_dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.wait_steps import commands, routes
from benchmarks.wait_steps.inputs import BUSY_LAB, USUAL, write_inputs, write_runs
from benchmarks.wait_steps.timer import Timer

PARTS = {"commands": commands.every_command, "calls": commands.every_call, "routes": routes.every_route}
NOT_COVERED = "not covered"


@contextmanager
def timer_for(size, python=sys.executable):
    with TemporaryDirectory(prefix="waits-") as folder:
        timer = Timer(python, Path(folder), size)
        write_inputs(timer)
        yield timer


def measure(parts=tuple(PARTS), scale=1.0, by_cpu=False):
    timers = []
    for size in (USUAL.times(scale), USUAL.times(10 * scale)):
        with timer_for(size) as timer:
            commands.run_and_resume(timer)
            write_runs(timer)
            for part in parts:
                PARTS[part](timer)
        timers.append(timer)
    usual, large = timers

    def worst(name):
        costs = (timer.costs[name] for timer in timers if name in timer.costs)
        return max(cost.cpu_s if by_cpu else cost.wall_s for cost in costs)

    figures = {"usual input": str(usual.size), "large input": str(large.size)}
    for name in sorted({*usual.costs, *large.costs}, key=worst, reverse=True):
        figures[name] = " | ".join(f"{timer.costs.get(name, 'failed')!s:32}" for timer in timers).rstrip()
    return figures | {f"{NOT_COVERED}: {name}": why for name, why in not_covered(parts, timers).items()}


def not_covered(parts, timers):
    """From the program's own lists, so that a new command, call or route is named until it is timed."""
    from shearpilot.cli.app import COMMANDS

    lists = {
        "commands": [f"shearpilot {name}" for name in COMMANDS],
        "calls": public_calls(),
        "routes": timers[0].routes,
    }
    timed = {name.partition(",")[0] for timer in timers for name in timer.costs}
    missing = {name: "no step times it" for part in parts for name in lists[part] if name not in timed}
    return missing | {name: why for timer in timers for name, why in timer.failures.items()}


def public_calls():
    """Functions, and the own methods of classes that do work. The other names are values and errors."""
    from pydantic import BaseModel

    import shearpilot
    from shearpilot.api import Run

    calls = []
    for item in (*(getattr(shearpilot, name) for name in shearpilot.__all__), Run):
        if inspect.isfunction(item):
            calls.append(f"{item.__name__}()")
        elif inspect.isclass(item) and not is_dataclass(item):
            is_a_value = issubclass(item, BaseModel | Exception | shearpilot.Message)
            methods = [] if is_a_value else filter(inspect.isfunction, vars(item).values())
            calls += [f"{method.__qualname__}()" for method in methods if not method.__name__.startswith("_")]
    return calls


def heaviest_work(python, scale):
    """The start of the service and the backups are also timed with a tenth of the runs."""
    with (
        timer_for(BUSY_LAB.times(scale / 10), python) as few,
        timer_for(BUSY_LAB.times(scale), python) as many,
    ):
        commands.run_and_resume(many)
        commands.call(many, "Run.readings()")
        for timer in (few, many):
            write_runs(timer)
            commands.start_the_service(timer)
            commands.back_up(timer)
        routes.workbook_and_certificates(many)
    for name, why in (few.failures | many.failures).items():
        print(f"{python}: {name}: {why}", file=sys.stderr)
    costs = {name: many.costs.get(name) for name in (*routes.HEAVIEST, "Run.readings()", "shearpilot resume")}
    for name in ("shearpilot serve", "shearpilot backup, again"):
        costs |= {f"{name}, {timer.size.runs} runs": timer.costs.get(name) for timer in (few, many)}
    return costs


def compare(checkout, scale=1.0):
    there = heaviest_work(checkout.absolute() / ".venv" / "bin" / "python", scale)
    here = heaviest_work(sys.executable, scale)
    figures = {"input": str(BUSY_LAB.times(scale)), "": f"{'there':32} | {'here':32} | here / there"}
    for name, cost in here.items():
        ratios = "failed"
        if cost and (other := there[name]):
            ratios = f"{cost.wall_s / other.wall_s:.2f}, CPU {cost.cpu_s / other.cpu_s:.2f}"
        figures[name] = f"{there[name]!s:32} | {cost!s:32} | {ratios}"
    return figures


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--only", choices=PARTS, action="append")
    parser.add_argument("--cpu", action="store_true", help="Order by CPU time, as on a busy machine.")
    parser.add_argument("--scale", type=float, default=1.0, help="Of both inputs.")
    parser.add_argument("--against", type=Path, metavar="CHECKOUT")
    given = parser.parse_args()
    if given.against:
        found = compare(given.against, given.scale)
    else:
        found = measure(given.only or tuple(PARTS), given.scale, given.cpu)
    for name, value in found.items():
        print(f"{name:64} {value}")
