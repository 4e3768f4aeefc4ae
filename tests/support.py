"""What tests of every layer share."""

import csv
import ctypes.util
import json
import os
import shutil
import socket
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
SHEARPILOT = [sys.executable, "-m", "shearpilot"]
MAX_KEPT_PORTS = 32 if sys.platform == "linux" else 0
_kept_ports = []

needs_shared = pytest.mark.skipif(
    not SHARED.is_dir(), reason="the reference curves are not part of the project"
)


def system_program(name):
    """The path of a program from a system package. Its absence skips a test, but fails it in CI."""
    return _installed(name, shutil.which(name) or shutil.which(name, path="/usr/sbin"))


def system_library(name):
    """The same for a C library, named without its `lib`."""
    return _installed(f"lib{name}", ctypes.util.find_library(name))


def system_file(folder, pattern):
    return _installed(pattern, next(folder.glob(pattern), None))


def _installed(name, path):
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
    return path


def free_port():
    """Linux lets a server listen on a port that is kept bound like this, but hands it to nobody else."""
    probe = socket.socket()
    probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    probe.bind(("127.0.0.1", 0))
    port = probe.getsockname()[1]
    _kept_ports.append(probe)
    if len(_kept_ports) > MAX_KEPT_PORTS:
        _kept_ports.pop(0).close()
    return port


def shearpilot(*arguments, cwd=None, input="", timeout=180):
    """Run the real program, and make sure that it showed no traceback."""
    command = [*SHEARPILOT, *map(str, arguments)]
    done = subprocess.run(
        command, cwd=cwd, input=input, capture_output=True, encoding="utf-8", timeout=timeout
    )
    assert "Traceback" not in done.stderr, done.stderr
    return done


def shearpilot_json(*arguments, **options):
    done = shearpilot(*arguments, "--json", **options)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def shared_curves():
    """The rows of the index of measured shear box curves; none without the shared folder."""
    index = SHARED / "curves" / "index.csv"
    return list(csv.DictReader(index.read_text(encoding="utf-8").splitlines())) if index.exists() else []
