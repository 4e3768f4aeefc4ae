"""The routes, on a real service with a simulated rig, in the order of a lab's work."""

import io
import json
import re
import shutil
import time
import tomllib
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import httpx
from PIL import Image

from benchmarks.wait_steps.inputs import PLAN, STRESSES_KPA, client_file, curve_text
from benchmarks.wait_steps.timer import TIMEOUT_S, Cost, StepFailedError, cpu_s_of_family
from shearpilot.devices.templates import rig_template
from tests.support import free_port

API = "/api/v1"
ISSUE, JOB_FILE = "POST /lab/tests/{test}/issue", "GET /lab/jobs/{job}/files/{file}"
FIRST_ISSUE, ISSUE_BESIDE = "the first, straight after its check", "during that download"
HEAVIEST = (f"{JOB_FILE}, job.xlsx", f"{ISSUE}, {FIRST_ISSUE}", ISSUE, f"{ISSUE}, {ISSUE_BESIDE}")
PASSWORD = "a long password"
WHY = {"why": "A reason"}


class Service:
    """`places` fills the braces in a route, and a request's own keys come first."""

    def __init__(self, timer, program, client):
        self.timer, self.program, self.client = timer, program, client
        self.places = {"name": "simulator", "run": "long", "revision": 1}

    def ask(self, route, body=None, query=None, **places):
        """Untimed. A stream is read up to its first event."""
        method, path = route.format(**self.places | places).split()
        if path in ("/healthz", "/metrics", "/openapi.json"):
            path = self.client.base_url.join(path)
        content = {"content" if isinstance(body, bytes) else "json": body}
        query = ({} if method == "GET" else {"by": "Al"}) | (query or {})
        with self.client.stream(method, path, params=query, **content) as answer:
            if answer.is_error:
                raise StepFailedError(f"{route}: {answer.read().decode()}")
            kind = answer.headers.get("content-type", "")
            if "event-stream" in kind:
                return next(answer.iter_lines())
            if "json" in kind and answer.status_code != 204 and "file" not in places:
                return json.loads(answer.read())
            return sum(map(len, answer.iter_bytes()))

    def time(self, route, body=None, query=None, case="", **places):
        name = ", ".join(filter(None, (route, case or places.get("file"))))
        cpu_s, started_s = cpu_s_of_family(self.program.pid), time.perf_counter()
        answer = self.ask(route, body, query, **places)
        wall_s = time.perf_counter() - started_s
        self.timer.note(name, Cost(wall_s, max(0.0, cpu_s_of_family(self.program.pid) - cpu_s)))
        return answer

    def each(self, *requests):
        """Those on which no later one depends. Each is a route, or a route with its body and query."""
        for request in requests:
            route, *keys = [request] if isinstance(request, str) else request
            with self.timer.step(route):
                self.time(route, *keys)

    def files(self, route, *names):
        for name in names:
            with self.timer.step(f"{route}, {name}"):
                self.time(route, file=name)

    def wait_for(self, route, condition):
        deadline_s = time.monotonic() + 60
        while not condition(answer := self.ask(route)):
            if time.monotonic() > deadline_s:
                raise StepFailedError(f"{route} stayed at {answer}")
            time.sleep(0.1)
        return answer

    def version(self, **keys):
        return {"version": self.ask("GET /lab/tests/{test}")["version"]} | keys


@contextmanager
def serving(timer, *arguments):
    with timer.start("serve", "--port", 0, *arguments) as program:
        address = re.search(r"http://[\d.:]+\d", program.read_until("http://"))[0]
        with (
            ThreadPoolExecutor(1) as reader,
            httpx.Client(base_url=address + API, timeout=TIMEOUT_S, trust_env=False) as client,
        ):
            reader.submit(program.read_until)  # Its log must not fill the pipe.
            try:
                yield Service(timer, program, client)
            finally:
                program.terminate()


def every_route(timer):
    shutil.copytree(timer.folder / "long", timer.folder / "runs" / "long")
    with timer.simulator(), serving(timer, "--rig", "rig.toml") as service:
        described = service.ask("GET /openapi.json")["paths"]
        timer.routes = [
            f"{method.upper()} {path.removeprefix(API)}" for path in described for method in described[path]
        ]
        for steps in (_runs, _deliveries, _records, _uploads, _validations, _plans, _rig, _setup, _accounts):
            with timer.step(f"the rest of {steps.__name__}"):
                steps(service)


def workbook_and_certificates(timer):
    with serving(timer) as service, timer.step("the workbook and the certificates"):
        _workbook_and_certificates(service)


def _workbook_and_certificates(s):
    s.time(
        "PUT /lab/settings", {"version": s.time("GET /lab/settings")["version"], "details": {"name": "Lab"}}
    )
    s.places["job"] = s.time("POST /lab/jobs/import", client_file("J-1", s.timer.size.samples))["job"]["id"]
    tests = s.ask("GET /lab/jobs/{job}")["tests"]
    for number, test in enumerate(tests):
        filing = {"version": 1, "run": f"run-{number}"}
        s.time("POST /lab/tests/{test}/runs", filing, test=test["id"])
    s.time(ISSUE, _checked(s, tests[0]["id"]), case=FIRST_ISSUE)
    s.time(ISSUE, _checked(s, tests[1]["id"]))
    third = _checked(s, tests[2]["id"])
    with ThreadPoolExecutor(1) as other_user:  # The CPU time of each of these two includes the other's.
        download = other_user.submit(s.time, JOB_FILE, file="job.xlsx")
        time.sleep(0.5)
        s.time(ISSUE, third, case=ISSUE_BESIDE)
        download.result()


def _checked(s, test):
    """Gives the body that issues it."""
    s.places["test"] = test
    view = s.time("POST /lab/tests/{test}/enter", s.version())
    view = s.time("POST /lab/tests/{test}/check", {"version": view["version"], "digest": view["digest"]})
    return {"version": view["version"], "despite_doubt": "Seen"}


def _runs(s):
    s.each("GET /runs", "GET /runs/{run}", "GET /runs/{run}/result", "GET /lab/unfiled")
    s.each("GET /healthz", "GET /metrics", "GET /backups", "GET /downloads")
    names = ("report.pdf", "report.html", "results.json", "readings.csv", "run.json", "run.ags")
    s.files("GET /runs/{run}/files/{file}", *names)


def _deliveries(s):
    _workbook_and_certificates(s)
    s.files(JOB_FILE, "job.ags", "certificates.zip")
    s.files("GET /lab/tests/{test}/files/{file}", "draft.pdf", "record.pdf")
    s.each("GET /lab/tests/{test}/certificates/{revision}", "GET /lab/jobs/{job}", "GET /lab/tests/{test}")
    s.each(("GET /lab/jobs", None, {"text": "J-1"}), ("GET /lab/tests", None, {"text": "BH1"}))
    s.time("POST /lab/tests/{test}/send-back", s.version(**WHY))
    for test in s.ask("GET /lab/jobs/{job}")["tests"][:3]:
        s.places["test"] = test["id"]
        s.time("POST /lab/tests/{test}/certificates/{revision}/withdraw", s.version(**WHY))


def _records(s):
    job = s.ask("GET /lab/jobs/{job}")["job"]
    job = s.time("PUT /lab/jobs/{job}", {"version": job["version"], "details": {"number": "J-2"}} | WHY)
    for action in ("cancel", "restore"):
        job = s.ask("GET /lab/jobs/{job}")["job"]
        s.each((f"POST /lab/jobs/{{job}}/{action}", {"version": job["version"]} | WHY))
    s.places["job"] = s.time("POST /lab/jobs", {"number": "J-3"})["id"]
    s.places["sample"] = s.time("POST /lab/jobs/{job}/samples", {"location": "TP1"})["id"]
    s.time("PUT /lab/samples/{sample}", {"version": 1, "details": {"location": "TP2"}})
    s.places["test"] = s.time("POST /lab/samples/{sample}/tests")["id"]
    s.each("DELETE /lab/tests/{test}", "DELETE /lab/samples/{sample}")
    _new_test(s, "TP3")
    for action in ("cancel", "restore"):
        s.each((f"POST /lab/tests/{{test}}/{action}", s.version(**WHY)))
    for action in ("cancel", "restore"):
        (sample,) = s.ask("GET /lab/jobs/{job}")["samples"]
        s.each((f"POST /lab/samples/{{sample}}/{action}", {"version": sample["version"]} | WHY))
    Image.new("RGB", (3000, 1000), "navy").save(logo := io.BytesIO(), "PNG")
    s.each(
        ("PUT /lab/logo", logo.getvalue()),
        "GET /lab/logo",
        ("PUT /lab/mark", logo.getvalue()),
        "GET /lab/mark",
    )
    s.each("GET /lab/template", ("PUT /lab/template", b"= A certificate"))
    s.ask("PUT /lab/template", b"")
    s.each("GET /lab/example-certificate")


def _new_test(s, location):
    s.places["sample"] = s.ask("POST /lab/jobs/{job}/samples", {"location": location})["id"]
    s.places["test"] = s.ask("POST /lab/samples/{sample}/tests")["id"]


def _uploads(s):
    curves, options = (s.timer.folder / "series.csv").read_bytes(), json.dumps({"name": "series.csv"})
    _new_test(s, "Uploaded")
    s.each(("POST /lab/preview", curves, {"options": options}))
    s.time("POST /lab/tests/{test}/curves", curves, s.version(options=options))
    amendment = {"part": "test", "values": {"cohesion_fixed": True}}
    view = s.time("POST /lab/tests/{test}/amend", s.version(amendments=[amendment], **WHY))
    s.time(
        "POST /lab/tests/{test}/sources/{source}/remove", s.version(**WHY), source=view["sources"][0]["id"]
    )
    s.each(
        ("POST /lab/import-options", {"name": "Frame", "options": {"box_size": 60}}),
        "GET /lab/import-options",
    )
    s.time("DELETE /lab/import-options/{name}", name="Frame")
    s.timer.command("demo", "--out", "elsewhere")  # The lab refuses a run that it has already.
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.write(s.timer.folder / "elsewhere" / "run.sqlite", "uploaded/run.sqlite")
    s.time("POST /lab/tests/{test}/run-folder", packed.getvalue(), s.version())


def _validations(s):
    """Of one series, which is too few to approve. `evaluate` times the same work on an archive."""
    _new_test(s, "Validated")
    options = json.dumps({"name": "series.csv", "box_size": 60})
    s.ask("POST /lab/tests/{test}/curves", curve_text(STRESSES_KPA, 200).encode(), s.version(options=options))
    _checked(s, s.places["test"])
    s.time("POST /lab/validation-job", {"fit_prior": False})
    ended = s.wait_for("GET /lab/validation-job", lambda job: not job["is_running"])
    if not ended["made"]:
        raise StepFailedError(ended["problem"])
    s.places["validation"] = ended["made"]
    s.each("GET /lab/validation-job", "GET /lab/validations", "GET /lab/validations/{validation}")
    s.each("GET /lab/validations/{validation}/report.pdf")


def _plans(s):
    plan = tomllib.loads(PLAN)
    s.each(("POST /plans/check", plan), ("POST /rigs/{name}/plans/check", plan))
    s.each(("POST /plans", {"name": "Usual", "plan": plan}), "GET /plans")
    s.time("DELETE /plans/{name}", name="Usual")


def _rig(s):
    s.each(
        "GET /rigs/{name}/facts", ("POST /rigs/{name}/bench", {"action": "watch"}), "GET /rigs/{name}/bench"
    )
    s.ask("POST /rigs/{name}/bench", {"action": "disconnect"})
    s.time("POST /rigs/{name}/runs", {"plan": tomllib.loads(PLAN)})
    run = s.wait_for("GET /rigs/{name}", lambda rig: rig["phase"] == "shearing")["run"]
    s.each("GET /rigs", "GET /stream", "GET /rigs/{name}")
    s.each(
        *(f"GET /rigs/{{name}}/{leaf}" for leaf in ("live", "stream", "plan", "consolidation", "channels"))
    )
    s.time("POST /stop")
    s.wait_for("GET /rigs/{name}", lambda rig: rig["resumable_run"])
    s.time("POST /runs/{run}/resume", {}, run=run)
    s.time("POST /rigs/{name}/commands", {"action": "abort"})
    s.wait_for("GET /rigs/{name}", lambda rig: "start" in rig["actions"])


def _setup(s):
    log = {"path": str(s.timer.folder / "logs" / "stage.csv")}
    s.each("GET /logs/folders", ("POST /logs/preview", log), ("POST /logs", log | {"name": "closed"}))
    with s.timer.step("PUT /rigs/{name}/log"):
        s.time("PUT /rigs/{name}/log", s.time("GET /rigs/{name}/log", name="closed"), name="closed")
    calibration = {"sensor": "shear_force", "points": [[0, 0], [1000, 1000]]}
    s.each("GET /setup/choices", ("POST /rigs/{name}/calibrations", calibration))
    s.each(("GET /rigs/{name}/known-value", None, {"sensor": "shear_force", "text": "10 kg"}))
    s.each(("POST /rigs/{name}/calibrations/restore", {"sensor": "shear_force", "number": 0}))
    rig = tomllib.loads((s.timer.folder / "rig.toml").read_text())
    s.each(("POST /setup/check", rig), ("PUT /rigs/{name}/file", s.time("GET /rigs/{name}/file")))
    s.each(("POST /setup/trial", {"rig": rig}))
    s.ask("POST /setup/trial", {"rig": rig, "command": {"action": "disconnect"}})
    s.time("POST /rigs", tomllib.loads(rig_template(free_port(), 1)) | {"name": "second"})
    s.time("POST /rigs/{name}/rename", {"name": "third"}, name="second")
    s.time("DELETE /rigs/{name}", name="third")


def _accounts(s):
    """Last, since every request then needs a session."""
    person = {"name": "Lab manager", "password": PASSWORD}
    s.each(("PUT /lab/accounts", person | {"role": "administrator"}), ("POST /session", person))
    s.each("GET /session", "GET /lab/accounts")
    s.each(
        ("PUT /session/password", {"password": PASSWORD, "new_password": PASSWORD + "!"}), "DELETE /session"
    )
