"""The `shearpilot` program: its commands, and how a failure reaches the user."""

import pkgutil
import sys
from importlib import import_module

import typer

from shearpilot.cli import commands
from shearpilot.core.errors import ShearpilotError

app = typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)


@app.callback()
def program() -> None:
    """Run multistage direct shear tests on soil."""


for module in pkgutil.iter_modules(commands.__path__):
    if sys.argv[1:2] in ([module.name], ["--help"]):
        app.command(module.name)(import_module(f"{commands.__name__}.{module.name}").command)


def main() -> None:
    try:
        app(prog_name="shearpilot")
    except ShearpilotError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(error.exit_status)
