"""The `shearpilot` program: its commands, and how a failure reaches the user."""

import io
import os
import sys
from collections.abc import Iterable
from importlib import import_module
from typing import Annotated

import typer

from shearpilot.cli.output import note
from shearpilot.core.errors import ShearpilotError
from shearpilot.core.shipped import VERSION
from shearpilot.messages import Message

# In the order of --help. Each is a module of cli.commands.
COMMANDS = (
    *("demo", "replay", "init", "simulate", "check", "calibrate", "jog", "run", "resume", "serve", "watch"),
    *("inspect", "predict", "evaluate", "envelope", "fit", "bearing", "report", "export"),
    *("backup", "restore", "account", "support"),
)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"shearpilot {VERSION}")
        raise typer.Exit


def _program(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Run multistage direct shear tests on soil.

    \b
    Example:
      shearpilot demo
    """


def build_app(names: Iterable[str] = COMMANDS) -> typer.Typer:
    app = typer.Typer(
        callback=_program,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        no_args_is_help=True,
        context_settings={"help_option_names": ["--help", "-h"], "max_content_width": 110},
    )
    for name in names:
        app.command(name)(import_module(f"shearpilot.cli.commands.{name}").command)
    return app


def main() -> None:
    # Our matrices are tiny, and a pool of spinning threads would only take cores from the rigs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    sys.setswitchinterval(0.001)  # the longest that a fit in another thread keeps a poll or a stop waiting
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a legacy code page has no φ
    asked = [name for name in sys.argv[1:2] if name in COMMANDS]
    try:
        build_app(asked or COMMANDS)(prog_name="shearpilot")
    except ShearpilotError as error:
        note(Message("cli_error", error=error))
        sys.exit(error.exit_status)
