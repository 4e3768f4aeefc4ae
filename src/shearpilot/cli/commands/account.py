import sys
from typing import Annotated

import typer

from shearpilot.cli.lab_options import ConfigOption, RunsOption, places_of_the_lab
from shearpilot.core.errors import InputError
from shearpilot.core.text import printable


def command(
    name: Annotated[str, typer.Argument(help="The person's name.")],
    role: Annotated[
        str, typer.Option("--role", metavar="ROLE", help="viewer, technician, checker or administrator.")
    ] = "administrator",
    config: ConfigOption = None,
    runs: RunsOption = None,
) -> None:
    """Add an account, or set its password and role.

    It is for when no administrator can sign in to the page. From a pipe, the password is the first line.

    \b
    Example:
      shearpilot account "Lab manager" --role administrator
    """
    from pydantic import SecretStr

    from shearpilot.core.schema import validate
    from shearpilot.lab.accounts import AccountChange, hashed, save_account
    from shearpilot.lab.database import Lab
    from shearpilot.lab.history import Author

    if not (folder := places_of_the_lab(config, runs)["runs"]).is_dir():
        raise InputError(f"{folder}: no such folder of runs. Give the service's settings, or --runs.")
    if sys.stdin.isatty():
        password = typer.prompt("Password", hide_input=True, confirmation_prompt=True, err=True)
    else:
        password = sys.stdin.readline(1000).rstrip("\r\n")
    change = validate(AccountChange, {"name": name, "role": role.lower()}, "account")
    password_hash = hashed(SecretStr(password))
    with Lab(folder).writing() as db:
        save_account(db, change, password_hash, Author("the terminal"))
    print(printable(f"{change.name} can sign in as {change.role}."))
