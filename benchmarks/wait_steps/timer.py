"""Runs one checkout's program, and keeps what each step has cost."""

import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from benchmarks.processes import family_of, memory_of_family_mb

TIMEOUT_S = 900


class Cost(NamedTuple):
    wall_s: float
    cpu_s: float  # of all the program's processes
    memory_mb: float | None = None  # at its peak, or for a program that goes on, at that moment

    def __str__(self):
        memory = f", {self.memory_mb:4.0f} MB" if self.memory_mb else ""
        return f"{self.wall_s:6.2f} s, CPU {self.cpu_s:6.2f} s{memory}"


class StepFailedError(Exception):
    pass


def cpu_s_of_family(parent):
    """With the children that have ended, such as the service's jobs."""
    ticks = 0
    for process in family_of(parent):
        with suppress(OSError):  # It may end meanwhile.
            ticks += sum(
                map(int, Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[11:15])
            )
    return ticks / os.sysconf("SC_CLK_TCK")


class Program(subprocess.Popen):
    """Both of its outputs are read as one. It is killed if it takes too long."""

    def __init__(self, command, folder):
        # Installed programs have their bytecode, and no other checkout's source may be found.
        left_out = ("PYTHONPATH", "PYTHONDONTWRITEBYTECODE")
        environment = {name: value for name, value in os.environ.items() if name not in left_out}
        self.started_s, self.last_lines = time.perf_counter(), []
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        super().__init__(list(map(str, command)), cwd=folder, env=environment, text=True, bufsize=1, **pipes)
        self._deadline = threading.Timer(TIMEOUT_S, self.kill)
        self._deadline.start()

    def __exit__(self, *exception):
        if self.poll() is None:
            self.send_signal(signal.SIGINT)
        self.stdout.read()
        super().__exit__(*exception)
        self._deadline.cancel()

    def read_until(self, text=None):
        for line in self.stdout:
            self.last_lines = [*self.last_lines[-1:], line.strip()]
            if text and text in line:
                return line
        if text:
            raise StepFailedError(" ".join(self.last_lines))
        return None

    def cost_so_far(self):
        wall_s, family = time.perf_counter() - self.started_s, family_of(self.pid)
        return Cost(wall_s, cpu_s_of_family(self.pid), memory_of_family_mb(family))

    def cost_in_all(self):
        self.read_until()
        _, status, usage = os.wait4(self.pid, 0)
        self.returncode = os.waitstatus_to_exitcode(status)
        if self.returncode:
            raise StepFailedError(" ".join(self.last_lines))
        return Cost(
            time.perf_counter() - self.started_s, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024
        )


class Timer:
    def __init__(self, python, folder, size):
        self.python, self.folder, self.size = python, folder, size
        self.costs, self.failures = {}, {}
        self.routes = []  # as the service lists them

    @contextmanager
    def step(self, name):
        """A failure is reported with the figures, and the other steps go on."""
        try:
            yield
        except (StepFailedError, LookupError) as error:  # An answer may lack what the next step needs.
            self.failures[name] = f"failed: {error}"[:300]

    def note(self, name, cost):
        self.costs[name] = cost
        print(f"{cost!s:32} {name}", file=sys.stderr, flush=True)

    def start(self, *arguments):
        return Program([self.python, "-m", "shearpilot", *arguments], self.folder)

    def command(self, *arguments, case="", until=None, typed=""):
        """One that goes on by itself is timed `until` it prints that text."""
        name = ", ".join(filter(None, (f"shearpilot {arguments[0]}", case)))
        with self.step(name), self.start(*arguments) as program:
            program.stdin.write(typed)
            if until:
                program.read_until(until)
            self.note(name, program.cost_so_far() if until else program.cost_in_all())

    def script(self, name, source):
        with self.step(name), Program([self.python, "-c", source], self.folder) as program:
            self.note(name, program.cost_in_all())

    @contextmanager
    def simulator(self):
        with self.start("simulate", "--rig", "rig.toml") as program:
            program.stdout.readline()
            self.note("shearpilot simulate", program.cost_so_far())
            yield
