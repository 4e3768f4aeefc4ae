"""The commands and the Python calls, each in a new process, as a user runs them."""

import signal
import time
from pathlib import Path

from benchmarks.wait_steps.routes import serving
from benchmarks.wait_steps.timer import Program

RIG = ("--rig", "rig.toml")
CALLS = {
    "read_curves()": "read_curves('series.csv')",
    "read_results()": "read_results('series.csv')",
    "fit_envelope()": "fit_envelope(range(50, 50 + SIZE.series * 3), range(40, 40 + SIZE.series * 3))",
    "open_run()": "open_run('long')",
    "Run.readings()": "assert len(open_run('long').readings()['time_s']) >= SIZE.readings",
    "Run.close()": "open_run('long').close()",
    "OnlinePredictor.update()": """
predictor = OnlinePredictor(normal_stress_kpa=100.0, failure_limit_mm=6.0)
for row in range(SIZE.rows):
    at_mm = 3 * row / SIZE.rows
    predictor.update(at_mm, 90 * at_mm / (0.4 + at_mm))
""",
    "run_test()": """
import asyncio, contextlib
async def until_the_first_update():
    test = asyncio.create_task(run_test('quick.toml', 'rig.toml', 'scripted', lambda _: test.cancel()))
    with contextlib.suppress(asyncio.CancelledError):
        await test
asyncio.run(until_the_first_update())
""",
}


def run_and_resume(timer):
    """Leaves the folder `long`: a run that was interrupted in its last stage, resumed and then aborted."""
    lengthened = [timer.python, Path(__file__).with_name("long_run.py"), "long", timer.size.readings]
    with timer.simulator():
        with Program([*lengthened, "run", "quick.toml", *RIG, "--out", "short"], timer.folder) as run:
            run.read_until("The test is running")
            timer.note("shearpilot run, until it runs", run.cost_so_far())
            run.read_until("Stage 3: shearing")
            time.sleep(0.7)  # about 1.5 mm
            run.send_signal(signal.SIGINT)
            run.cost_in_all()
        with timer.step("shearpilot resume"), timer.start("resume", "long") as resume:
            resume.read_until("Resumed in stage")
            timer.note("shearpilot resume", resume.cost_so_far())
            resume.stdin.write("abort\n")
            resume.read_until()


def every_command(timer):
    timed = timer.command
    timed("--help")
    timed("replay", "series.csv", "--out", "replayed")
    timed("inspect", "series.csv")
    timed("inspect", "long", case="a run")
    timed("predict", "logs/stage.csv", "--plot", "peak.png")
    timed("envelope", "series.csv", "--plot", "envelope.png")
    timed("fit", "whole.csv", "--plot", "fit.png")
    timed("bearing", "--cohesion", 5, "--friction-angle", 30, "--unit-weight", 18, "--width", 1.5)
    timed("evaluate", "archive/index.csv", "--failure-limit", 6, "--report", "validation.pdf")
    timed("watch", "logs/stage.csv", "--last-stage", 2, "--out", "watched", until="STOP NOW")
    timed("report", "long", case="a run")
    timed("report", "series.csv", "--out", "reported", case="curves")
    for name in ("csv", "json", "ags4"):
        timed("export", "long", "--format", name, "--output", f"export.{name}", case=name)
    with timer.simulator():
        timed("check", *RIG)
        timed("jog", *RIG, "--by", 0.01)
    timed("calibrate", "shear_force", "--rig", "new/rig.toml", "--point", "0=0", "--point", "1000=1000")
    timed("support", *RIG)
    start_the_service(timer)
    back_up(timer)
    timed("restore", "backup", "restored")
    timed("account", "Lab manager", "--runs", "restored/runs", typed="a long password\n")


def start_the_service(timer):
    """Until it lists the runs. The first start may build an index of them."""
    for name in ("shearpilot serve, first time", "shearpilot serve"):
        with serving(timer) as service:
            service.client.get("/runs").raise_for_status()
            timer.note(name, service.program.cost_so_far())


def back_up(timer):
    timer.command("backup", "backup", "--runs", "runs")
    timer.command("backup", "backup", "--runs", "runs", case="again")
    if timer.failures.pop("shearpilot backup, again", None):  # The first release takes only a new folder.
        timer.command("backup", "backup-2", "--runs", "runs", case="again")


def call(timer, name):
    size = f"from types import SimpleNamespace; SIZE = SimpleNamespace(**{timer.size._asdict()})"
    imports = (
        f"from shearpilot import {'open_run' if name.startswith('Run.') else name.split('.')[0].strip('()')}"
    )
    timer.script(name, "\n".join((size, imports, CALLS[name])))


def every_call(timer):
    with timer.simulator():
        for name in CALLS:
            call(timer, name)
