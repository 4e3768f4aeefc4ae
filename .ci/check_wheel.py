"""Install the wheel, and then the last commit from its git URL. Use each from another folder."""

import json
import socket
import subprocess
import sys
import tempfile
import time
import urllib.error
import urllib.request
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
WEB = ROOT / "src" / "shearpilot" / "web"
PATIENCE_S = 60
CLIENT = "中国建筑"


def run(*command, cwd):
    done = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{command} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def fetch(url, body=None, method=None):
    data = None if body is None else json.dumps(body).encode()
    request = urllib.request.Request(url, data, {"Content-Type": "application/json"}, method=method)
    deadline = time.monotonic() + PATIENCE_S
    while True:
        try:
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as reply:
                return reply.read()
        except urllib.error.HTTPError as error:
            if error.code != 503 or time.monotonic() > deadline:
                sys.exit(f"{url} failed: {error.read().decode()}")
        except OSError:
            if time.monotonic() > deadline:
                raise
        time.sleep(0.2)


@contextmanager
def served(program, folder, *arguments):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    with subprocess.Popen([program, "serve", *arguments, "--port", str(port)], cwd=folder) as service:
        try:
            yield f"http://127.0.0.1:{port}"
        finally:
            service.terminate()


def check_page(address):
    assert json.loads(fetch(f"{address}/api/v1/rigs"))[0]["name"]
    assert b"<script" in fetch(f"{address}/")
    for path in [*WEB.rglob("*.js"), *WEB.glob("*.css"), WEB / "generated.js"]:
        assert fetch(f"{address}/static/{path.relative_to(WEB).as_posix()}")


def check_certificate(address, folder):
    """Of the run "demo". It needs the templates, a translation, and a font of the machine."""

    def ask(path, body=None, method=None):
        return json.loads(fetch(f"{address}/api/v1/lab/{path}?by=Checker", body, method))

    ask("settings", {"version": ask("settings")["version"], "details": {"name": "Our lab"}}, "PUT")
    job = ask("jobs", {"number": "J1", "client": CLIENT, "language": "de"})
    sample = ask(f"jobs/{job['id']}/samples", {"location": "BH1"})
    made = ask(f"samples/{sample['id']}/tests", {})
    test = f"tests/{made['id']}"
    view = ask(f"{test}/runs", {"version": ask(test)["version"], "run": "demo"})
    view = ask(f"{test}/enter", {"version": view["version"]})
    view = ask(f"{test}/check", {"version": view["version"], "digest": view["digest"]})
    ask(f"{test}/issue", {"version": view["version"], "despite_doubt": "It is only a trial."})
    (folder / "issued.pdf").write_bytes(fetch(f"{address}/api/v1/lab/{test}/certificates/1"))
    text = run("pdftotext", "issued.pdf", "-", cwd=folder)
    assert all(words in text for words in (CLIENT, "Auftraggeber", "SIMULIERTER VERSUCH")), text


def check_install(requirement, folder):
    programs, work = folder / "venv" / "bin", Path(tempfile.mkdtemp(dir=folder))
    run(programs / "pip", "install", "--constraint", ROOT / "constraints.txt", requirement, cwd=work)
    program = programs / "shearpilot"
    assert len(json.loads(run(program, "demo", "--out", "runs/demo", "--json", cwd=work))["stages"]) == 3
    run(program, "report", "runs/demo", cwd=work)
    run(program, "init", "lab", cwd=work)
    assert {path.name for path in (work / "lab").iterdir()} == {"plan.toml", "rig.toml"}
    shipped = json.loads(run(program, "check", "--profiles", "--json", cwd=work))["profiles"]
    assert {each["profile"] for each in shipped} == {
        path.stem for path in ROOT.glob("device_profiles/*.toml")
    }
    with served(program, work, "--demo") as address:
        check_page(address)
    (work / "service.toml").write_text('runs = "runs"')
    with served(program, work, "service.toml") as address:
        check_certificate(address, work)
    run(programs / "pip", "uninstall", "--yes", "shearpilot", cwd=work)
    print(f"{requirement} runs a whole test, its report, the page and a certificate from another folder.")


def main():
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        run(sys.executable, "-m", "build", "--outdir", folder, cwd=ROOT)
        run(sys.executable, "-m", "venv", "venv", cwd=folder)
        for requirement in (*folder.glob("*.whl"), f"git+{ROOT.as_uri()}"):
            check_install(requirement, folder)


if __name__ == "__main__":
    main()
