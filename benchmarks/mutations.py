"""Breaks the safety code on purpose, one change at a time in a copy, and sees whether the tests object.

To try some: python -m benchmarks.mutations WORD, for those whose name holds that word.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
COPIED = ("src", "tests", "benchmarks", "simulators", "device_profiles")
LONGEST_S = 600


def mutations():
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))["mutations"]


def mutated(mutation, root=ROOT):
    path = root / "src/shearpilot" / mutation["file"]
    source = path.read_text(encoding="utf-8")
    if source.count(mutation["old"]) != 1:
        raise ValueError(f"{mutation['name']}: its old text is not in {mutation['file']} exactly once")
    return path, source.replace(mutation["old"], mutation["new"])


def is_caught(mutation):
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder)
        for name in COPIED:
            shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
        shutil.copy(ROOT / "pyproject.toml", copy)
        path, source = mutated(mutation, copy)
        path.write_text(source, encoding="utf-8")
        command = [sys.executable, "-m", "pytest", "-x", "-q", "--tb=no", *mutation["tests"].split()]
        settings = os.environ | {
            "PYTHONPATH": str(copy / "src"),
            "OPENBLAS_NUM_THREADS": "1",
            "COMMIT_EACH_MOVE": "1",
        }
        done = subprocess.run(
            command, cwd=copy, env=settings, capture_output=True, text=True, timeout=LONGEST_S
        )
    if done.returncode not in (0, 1):  # A test that could not even be collected has caught nothing.
        raise RuntimeError(f"{mutation['name']}: {done.stdout[-2000:]}")
    if not done.returncode:
        print(f"survived: {mutation['name']}", file=sys.stderr, flush=True)
    return bool(done.returncode)


def measure(word=""):
    chosen = [mutation for mutation in mutations() if word in mutation["name"]]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        caught = sum(pool.map(is_caught, chosen))
    return {"mutations": len(chosen), "caught": caught, "survivors": len(chosen) - caught}


if __name__ == "__main__":
    print(measure(*sys.argv[1:2]))
