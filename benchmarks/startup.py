"""`--help` against importing the command-line library alone."""

import subprocess
import sys
import time
from statistics import median

from tests.support import SHEARPILOT

ROUNDS = 30


def milliseconds(command):
    started_s = time.perf_counter()
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    return 1000 * (time.perf_counter() - started_s)


def measure():
    commands = ([sys.executable, "-c", "import typer"], [*SHEARPILOT, "--help"])
    rounds = [tuple(map(milliseconds, commands)) for _ in range(ROUNDS)]
    typer_ms, help_ms = map(median, zip(*rounds, strict=True))
    return {"import_typer_ms": typer_ms, "help_ms": help_ms, "help_over_import": help_ms / typer_ms}
