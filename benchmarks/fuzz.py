"""Many corrupt inputs for each parser of tests/fuzzing.py, within limits of time and memory. Linux only.

python -m benchmarks.fuzz [TARGET...] [--cases N] [--first-seed 0]
"""

import argparse
import json
import resource
import signal
import sys
import time
import traceback
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.processes import memory_mb
from tests.fuzzing import TARGETS, case, is_taken, samples_of

TIMES_THE_QUICK = 60  # cases, against those of the test suite
MAX_CPU_S = 5  # for one case
MAX_MEMORY_BYTES = 2 << 30


class TooSlow(BaseException):
    """No `except Exception` in a parser may swallow it."""


def too_slow(*_):
    raise TooSlow(f"over {MAX_CPU_S} s")


def measure(names=(), cases=None, first_seed=0) -> dict[str, float]:
    resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY_BYTES, MAX_MEMORY_BYTES))
    signal.signal(signal.SIGPROF, too_slow)
    figures = {"runs_with_a_violation": 0}
    with TemporaryDirectory() as folder:
        for name in names or TARGETS:
            is_taken(name, TARGETS[name].repair(samples_of(name)[0]), Path(folder))  # loads the parser
            count = cases or TIMES_THE_QUICK * TARGETS[name].quick_cases
            taken, failed, slowest_s = fuzz(name, range(first_seed, first_seed + count), Path(folder))
            figures |= {f"{name}_cases": count, f"{name}_taken": taken, f"{name}_slowest_s": slowest_s}
            figures["runs_with_a_violation"] += failed
    return figures | {"peak_memory_mb": memory_mb()}


def fuzz(name: str, seeds: range, folder: Path) -> tuple[int, int, float]:
    taken, failed, slowest_s, told = 0, 0, 0.0, set()
    for seed in seeds:
        content, started_s = case(name, seed), time.process_time()
        signal.setitimer(signal.ITIMER_PROF, MAX_CPU_S)
        try:
            taken += is_taken(name, content, folder)
        except (Exception, TooSlow) as error:
            failed += 1
            place = traceback.extract_tb(error.__traceback__)[-1]
            if (kind := (type(error), place.filename, place.lineno)) not in told:
                told.add(kind)
                where = f"{Path(place.filename).name}:{place.lineno}"
                print(f"case({name!r}, {seed}): {error!r:.200} at {where}", file=sys.stderr, flush=True)
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)
        slowest_s = max(slowest_s, time.process_time() - started_s)
    return taken, failed, slowest_s


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("targets", nargs="*", help=f"of {', '.join(TARGETS)}; by default all")
    parser.add_argument("--cases", type=int, help="for each target")
    parser.add_argument("--first-seed", type=int, default=0)
    arguments = parser.parse_args()
    found = measure(arguments.targets, arguments.cases, arguments.first_seed)
    print(json.dumps(found, indent=2))
    sys.exit(bool(found["runs_with_a_violation"]))
