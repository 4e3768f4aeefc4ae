"""Run a command without starting a program, where many cases would each pay for the imports."""

import json
from importlib import import_module

import typer
from typer.testing import CliRunner


def invoke(name, *arguments):
    """Bad input comes out as the InputError that the program would print."""
    app = typer.Typer(add_completion=False)
    app.command()(import_module(f"shearpilot.cli.commands.{name}").command)
    done = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return done


def invoke_json(name, *arguments):
    return json.loads(invoke(name, *arguments, "--json").stdout)
