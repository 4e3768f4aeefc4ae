#!/usr/bin/env python3
"""Set shearpilot up in .venv, with nothing but Python, and run it.

python3 bootstrap.py demo     any shearpilot command, with its arguments
python3 bootstrap.py test     the tests; further arguments go to pytest
python3 bootstrap.py lint     ruff, mypy and import-linter
"""

import hashlib
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PROGRAMS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(PROGRAMS / "python")
LINTERS = [
    ["ruff", "check", "."],
    ["ruff", "format", "--check", "."],
    ["mypy"],
    ["mypy", "--platform", "win32"],
    ["lint-imports"],
]


def set_up(extra):
    """Install once, and again when the dependencies change or the folder moves. Progress goes to stderr."""
    pins = ROOT / "constraints.txt"
    wanted = hashlib.sha256(
        bytes(ROOT) + pins.read_bytes() + (ROOT / "pyproject.toml").read_bytes()
    ).hexdigest()
    stamp = VENV / f"installed-{extra or 'base'}"
    if stamp.exists() and stamp.read_text() == wanted and shutil.which(PYTHON):
        return
    print(f"Setting up {VENV}. This takes a minute or two, once.", file=sys.stderr)
    has_pip = (
        shutil.which(PYTHON) and (PROGRAMS / "pip").with_suffix(".exe" if os.name == "nt" else "").exists()
    )
    if not has_pip and subprocess.call(
        [sys.executable, "-m", "venv", "--clear", str(VENV)], stdout=sys.stderr
    ):
        sys.exit("Python could not make a virtual environment. On Debian or Ubuntu, install python3-venv.")
    project = f".[{extra}]" if extra else "."
    install = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call(
        [*install, "--constraint", pins.name, "--editable", project], cwd=ROOT, stdout=sys.stderr
    ):
        sys.exit("The installation failed; pip says why above. Check the network, and run this again.")
    for done in (stamp, VENV / "installed-base"):
        done.write_text(wanted)


def hand_over(command):
    """Signals must reach shearpilot itself, since it has a motor to stop."""
    if os.name != "nt":
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Windows sends Ctrl+C to the child as well.
    return subprocess.call(command)


def main(arguments):
    if sys.version_info < (3, 11):  # noqa: UP036 - this file is what an older Python meets first
        sys.exit(f"shearpilot needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    action = arguments[0] if arguments else "--help"
    set_up(action if action in ("test", "lint") else None)
    if action == "lint":
        return max(subprocess.call([str(PROGRAMS / name), *rest], cwd=ROOT) for name, *rest in LINTERS)
    if action == "test":
        os.chdir(ROOT)
        # Tests start the program hundreds of times, and some machines keep no compiled files by themselves.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        workers = min(4, (os.cpu_count() or 1) + 2)  # two spare, since many tests wait for a simulated rig
        by_file = ["--dist=loadfile", "--no-loadscope-reorder"]  # in the order of tests/conftest.py
        return hand_over([PYTHON, "-m", "pytest", f"--numprocesses={workers}", *by_file, *arguments[1:]])
    return hand_over([PYTHON, "-m", "shearpilot", action, *arguments[1:]])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
