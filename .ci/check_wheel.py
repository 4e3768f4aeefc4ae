"""Install the wheel, and then the last commit from its git URL. Use each from another folder."""

import json
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
WEB = ROOT / "src" / "shearpilot" / "web"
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
            for path in [*WEB.rglob("*.js"), *WEB.glob("*.css"), WEB / "generated.js"]:
                assert fetch(f"http://127.0.0.1:{port}/static/{path.relative_to(WEB).as_posix()}")
        finally:
            service.terminate()


def check_install(requirement, folder):
    programs, work = folder / "venv" / "bin", Path(tempfile.mkdtemp(dir=folder))
    run(programs / "pip", "install", "--constraint", ROOT / "constraints.txt", requirement, cwd=work)
    program = programs / "shearpilot"
    assert len(json.loads(run(program, "demo", "--out", "demo", "--json", cwd=work))["stages"]) == 3
    run(program, "report", "demo", cwd=work)
    run(program, "init", "lab", cwd=work)
    assert {path.name for path in (work / "lab").iterdir()} == {"plan.toml", "rig.toml"}
    shipped = json.loads(run(program, "check", "--profiles", "--json", cwd=work))["profiles"]
    assert {each["profile"] for each in shipped} == {
        path.stem for path in ROOT.glob("device_profiles/*.toml")
    }
    check_service(program, work)
    run(programs / "pip", "uninstall", "--yes", "shearpilot", cwd=work)
    print(f"{requirement} runs a whole test, its report and the page from another folder.")


def main():
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        run(sys.executable, "-m", "build", "--outdir", folder, cwd=ROOT)
        run(sys.executable, "-m", "venv", "venv", cwd=folder)
        for requirement in (*folder.glob("*.whl"), f"git+{ROOT.as_uri()}"):
            check_install(requirement, folder)


if __name__ == "__main__":
    main()
