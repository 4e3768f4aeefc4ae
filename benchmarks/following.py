"""From the deciding row reaching a log to `watch` printing its stop, after a short stage and a very long one.

python -m benchmarks watch
"""

import subprocess
import tempfile
import time
from pathlib import Path

from tests.runtime.watch.frames import HEAD, append, stress_kpa
from tests.support import SHEARPILOT

NORMAL_KPA = 100
BEFORE_THE_STOP_MM = 1.5
STEP_MM = 0.06  # so that each row brings a fit, as the slowest deciding row does
ROW_EVERY_S = 1.03  # longer than the wait to be measured, and out of step with the looks


def row(mm):
    return f"{mm:.7f},{stress_kpa(NORMAL_KPA, mm):.5f},{NORMAL_KPA}\n"


def seconds_until(text, screen, within_s):
    started_s = time.monotonic()
    while (waited_s := time.monotonic() - started_s) < within_s:
        if text in screen.read_text():
            return waited_s
        time.sleep(0.002)
    return None


def one_stop(folder, count):
    log, screen = folder / "log.csv", folder / "screen.txt"
    log.write_text(HEAD + "".join(row(BEFORE_THE_STOP_MM * n / count) for n in range(count)))
    command = [*SHEARPILOT, "watch", log, "--last-stage", "2", "--until-stop", "--out", folder / "run"]
    with screen.open("w") as shown, subprocess.Popen(command, stdout=shown, stderr=shown) as watch:
        try:
            catch_up_s = seconds_until("Stage 1: ", screen, 600)
            assert catch_up_s and "STOP NOW" not in screen.read_text()
            for step in range(1, 30):
                append(log, row(BEFORE_THE_STOP_MM + step * STEP_MM))
                if (call_s := seconds_until("STOP NOW", screen, ROW_EVERY_S)) is not None:
                    return call_s, catch_up_s, BEFORE_THE_STOP_MM + step * STEP_MM
        finally:
            watch.terminate()
    raise AssertionError("No stop was called.")


def measure(counts=(1_000, 1_000_000)):
    figures = {}
    for count in counts:
        with tempfile.TemporaryDirectory() as folder:
            call_s, catch_up_s, at_mm = one_stop(Path(folder), count)
            # A call that took longer than a row would otherwise be timed from the next one.
            assert f"with the box at {at_mm:.2f}" in Path(folder, "screen.txt").read_text()
        figures |= {f"{count}_rows_call_s": call_s, f"{count}_rows_start_and_catch_up_s": catch_up_s}
    return figures
