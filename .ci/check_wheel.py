"""Build the wheel, install it on its own, and use it from another folder.

python .ci/check_wheel.py [REQUIREMENT]    REQUIREMENT replaces the wheel, such as git+file://$PWD
"""

import json
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PATIENCE_S = 60


def run(*command, cwd):
    done = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{command} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def fetch(url):
    deadline = time.monotonic() + PATIENCE_S
    while True:
        try:
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url) as reply:
                return reply.read()
        except OSError:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.2)


def check_service(program, folder):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    with subprocess.Popen([program, "serve", "--demo", "--port", str(port)], cwd=folder) as service:
        try:
            assert json.loads(fetch(f"http://127.0.0.1:{port}/api/v1/rigs"))[0]["name"]
            assert b"<script" in fetch(f"http://127.0.0.1:{port}/")
        finally:
            service.terminate()


def main(requirement=None):
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        if requirement is None:
            run(sys.executable, "-m", "build", "--outdir", folder, cwd=ROOT)
            (requirement,) = folder.glob("*.whl")
        run(sys.executable, "-m", "venv", "venv", cwd=folder)
        programs = folder / "venv" / "bin"
        run(programs / "pip", "install", "--constraint", ROOT / "constraints.txt", requirement, cwd=folder)
        program = programs / "shearpilot"
        assert len(json.loads(run(program, "demo", "--out", "demo", "--json", cwd=folder))["stages"]) == 3
        run(program, "report", "demo", cwd=folder)
        run(program, "init", "lab", cwd=folder)
        assert {path.name for path in (folder / "lab").iterdir()} == {"plan.toml", "rig.toml"}
        check_service(program, folder)
    print(f"{Path(str(requirement)).name} runs demo, report, init and serve --demo from another folder.")


if __name__ == "__main__":
    main(*sys.argv[1:])
