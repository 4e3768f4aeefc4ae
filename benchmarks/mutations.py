"""Breaks the safety code on purpose, one change at a time in a copy, and sees whether the tests object.

To try some: python -m benchmarks.mutations WORD, for those whose name holds that word. Of one that took
long, it names the test that caught it: put that in its `tests`.
"""

import multiprocessing
import os
import shutil
import sys
import tempfile
import time
import tomllib
from contextlib import redirect_stdout
from importlib.util import cache_from_source
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
COPIED = ("src", "tests", "benchmarks", "simulators", "device_profiles")
# Each mutation has a new process, forked from one that has loaded these. None of them imports shearpilot.
LIBRARIES = ["pytest", "hypothesis", "scipy.ndimage", "scipy.optimize", "scipy.stats", "fastapi", "httpx"]
LONGEST_S, SLOW_S = 120, 3.0


def mutations():
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))["mutations"]


def mutated(mutation, root=ROOT):
    path = root / "src/shearpilot" / mutation["file"]
    source = path.read_text(encoding="utf-8")
    if source.count(mutation["old"]) != 1:
        raise ValueError(f"{mutation['name']}: its old text is not in {mutation['file']} exactly once")
    return path, source.replace(mutation["old"], mutation["new"])


class _FirstFailure:
    test = ""

    def pytest_runtest_logreport(self, report):
        if report.failed:
            self.test = self.test or report.nodeid


def _run_tests(copy, mutation):
    """In a process of its own, which exits with pytest's code."""
    os.chdir(copy)
    os.environ.update(PYTHONPATH=str(copy / "src"), COMMIT_EACH_MOVE="1", PYTHONDONTWRITEBYTECODE="")
    sys.path[:0], sys.dont_write_bytecode = [str(copy / "src"), str(copy)], False
    for name in [name for name in sys.modules if name.partition(".")[0] in ("benchmarks", "shearpilot")]:
        del sys.modules[name]
    failure, started_s = _FirstFailure(), time.process_time()
    with (copy / "output.txt").open("w", encoding="utf-8") as output, redirect_stdout(output):
        code = pytest.main(
            ["-xq", "--tb=no", f"--timeout={LONGEST_S}", *mutation["tests"].split()], [failure]
        )
    if (took_s := time.process_time() - started_s) > SLOW_S and failure.test:
        print(f"{took_s:.0f} s: {mutation['name']}: {failure.test}", file=sys.stderr, flush=True)
    os._exit(code)  # A broken guard may leave a thread running.


def _write(path, source):
    path.write_text(source, encoding="utf-8")
    Path(cache_from_source(path)).unlink(missing_ok=True)  # Its time is kept only to the second.


def _outcome(mutation, copy, processes):
    try:
        path, source = mutated(mutation, copy)
    except (ValueError, OSError):
        return "outdated"
    original = path.read_text(encoding="utf-8")
    _write(path, source)
    process = processes.Process(target=_run_tests, args=(copy, mutation))
    process.start()
    process.join()
    _write(path, original)
    # A test that could not even be collected has caught nothing.
    return {0: "survived", 1: "caught"}.get(process.exitcode, "not tested")


def measure(*words):
    chosen = [each for each in mutations() if not words or any(word in each["name"] for word in words)]
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    processes = multiprocessing.get_context("spawn" if sys.platform == "win32" else "forkserver")
    processes.set_forkserver_preload(LIBRARIES)
    caught = 0
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder)
        for name in COPIED:
            shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
        shutil.copy(ROOT / "pyproject.toml", copy)
        for mutation in chosen:
            if (outcome := _outcome(mutation, copy, processes)) == "caught":
                caught += 1
            else:
                print(f"{outcome}: {mutation['name']}", file=sys.stderr, flush=True)
    return {"mutations": len(chosen), "caught": caught, "survivors": len(chosen) - caught}


if __name__ == "__main__":
    print(measure(*sys.argv[1:]))
