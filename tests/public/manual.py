"""The manual's pages, and a terminal that types their commands as a reader would."""

import asyncio
import os
import re
import shlex
import subprocess
import sys
import threading
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack
from pathlib import Path

from shearpilot.cli.app import build_app
from shearpilot.core import loops
from shearpilot.messages import Message
from shearpilot.plan.commands import OperatorCommand
from shearpilot.plan.states import State
from tests.cli.commissioning import attempt, running, wait_for
from tests.service.mosquitto import TIMEOUT_S, Mosquitto, until
from tests.service.served import serving
from tests.support import ROOT, free_port, system_program

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^(<!-- not run: [^\n]{10,} -->\n)?```(\w*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)
# A command goes on after a backslash, and within single quotes.
COMMAND = re.compile(r"(?:\\\n|'[^']*'|.)+")
SHORT_PLAN = """
box.size_mm = 60
consolidation = { until = "time", minimum_min = 0 }
shear = { rate_mm_per_min = 2, end = "displacement", end_displacement_mm = 3 }
stages = [{ normal_stress_kpa = 100 }]
"""


def blocks(page, language):
    found = BLOCK.findall((ROOT / "docs" / page).read_text(encoding="utf-8"))
    return [text for _, kind, text in found if kind == language]


def commands_to_run(text):
    return [
        command.replace("\\\n", "")
        for excuse, language, block in BLOCK.findall(text)
        if language == "sh" and not excuse
        for command in COMMAND.findall(block)
    ]


def commands_out_of_reach(text):
    """Those in a block of no known language, or in the prose, where nothing would run them."""
    languages = ("sh", "python", "toml", "sql", "csv", "json", "text", "mermaid")
    strays = [block for _, language, block in BLOCK.findall(text) if language not in languages]
    programs = r"shearpilot|python3?|pytest|pip|npm|curl|docker|sudo|mosquitto_\w+"
    return strays + re.findall(rf"`((?:{programs}) [^`]+)`", BLOCK.sub("", text))


class Terminal(ExitStack):
    """Runs shearpilot in this process where it can. The manual's two ports become free ones."""

    def __init__(self, monkeypatch):
        super().__init__()
        self._patch, self._ports = monkeypatch, {"8750": free_port()}

    def type(self, command, next_command=""):
        if "1883" in command and "1883" not in self._ports:
            self._ports["1883"] = self.enter_context(Mosquitto(Path.cwd())).port
        command = re.sub(r"\b(8750|1883)\b", lambda port: str(self._ports[port[0]]), command)
        match shlex.split(command, comments=True):
            case ["cd", folder]:
                self._patch.chdir(folder)
            case ["shearpilot", "serve", *arguments]:
                self._serve(arguments)
            case ["shearpilot", "simulate", *arguments]:
                wait_for(self.enter_context(running("simulate", *arguments)), "Ready")
            case ["shearpilot", name, *arguments]:
                self._run(name, arguments, is_stopped=next_command.startswith("shearpilot resume"))
                if name == "init":  # tests/cli/test_run.py runs its own plan, which takes a minute
                    Path(arguments[0], "plan.toml").write_text(SHORT_PLAN)
            case [program, *_]:
                self._shell(program, command)

    def _run(self, name, arguments, is_stopped):
        async def keyboard(runner, say):
            if is_stopped:
                await until(lambda: runner.status().state is State.RUNNING)
                runner.submit(OperatorCommand(action="emergency_stop"), Message("source_terminal"))

        self._patch.setattr("shearpilot.cli.live.attending.obey_keyboard", keyboard)
        done = attempt(name, *arguments, typed="a long password\n")
        assert done.exit_code == (1 if is_stopped else 0), done.output

    def _serve(self, arguments):
        """As the command does, but with a thread for its processes. It goes on until the page is done."""
        ready, done = Future(), threading.Event()

        async def in_one_process(config, folder, rigs):
            async with serving(config, folder, rigs) as service:
                ready.set_result(await service.get("rigs"))
                await asyncio.to_thread(done.wait)

        self._patch.setattr("shearpilot.service.processes.serve", lambda *a: loops.run(in_one_process(*a)))
        words = ["serve", *arguments, "--port", str(self._ports["8750"])]
        ended = self.enter_context(ThreadPoolExecutor()).submit(
            build_app(["serve"]), words, standalone_mode=False
        )
        self.callback(ended.result)
        self.callback(done.set)
        wait([ready, ended], TIMEOUT_S, FIRST_COMPLETED)
        assert ready.done()

    def _shell(self, program, command):
        if program != "python":
            system_program(program)
        path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
        done = subprocess.run(
            [system_program("bash"), "-c", command],
            env=os.environ | {"PATH": path, "no_proxy": "*"},
            capture_output=True,
            encoding="utf-8",
            timeout=TIMEOUT_S,
        )
        assert done.returncode == 0, done.stdout + done.stderr
        assert '"refused"' not in done.stdout  # as an MQTT command's answer may be
