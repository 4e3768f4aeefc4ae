import sys
from typing import Annotated

import typer

from shearpilot.cli.lab_options import ConfigOption, RunsOption, places_of_the_lab
from shearpilot.cli.output import print_lines
from shearpilot.core.errors import InputError
from shearpilot.messages import Message


def command(
    name: Annotated[str, typer.Argument(help="The person's name.")],
    role: Annotated[
        str, typer.Option("--role", metavar="ROLE", help="viewer, technician, checker or administrator.")
    ] = "administrator",
    revoke_stop: Annotated[
        bool,
        typer.Option(
            "--revoke-stop", help="Only sign the account's browsers out, and revoke their right to Stop."
        ),
    ] = False,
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
    from shearpilot.lab import accounts
    from shearpilot.lab.access_copy import checked_copy, save_copy
    from shearpilot.lab.database import Lab
    from shearpilot.lab.history import Author

    if not (folder := places_of_the_lab(config, runs)["runs"]).is_dir():
        raise InputError(Message("cli_no_runs_folder", folder=folder))
    lab, author = Lab(folder), Author("the terminal")
    if revoke_stop:
        with lab.writing() as db:
            accounts.revoke_stop(db, name, author)
        outcome = Message("cli_stop_revoked", name=name)
    else:
        change = validate(accounts.AccountChange, {"name": name, "role": role.lower()}, "account")
        password_hash = accounts.hashed(SecretStr(_read_password()))
        with lab.writing() as db:
            accounts.save_account(db, change, password_hash, author)
        outcome = Message("cli_account_saved", name=change.name, role=change.role)
    with lab.reading() as db:
        save_copy(lab, checked_copy(lab, db, None))
    print_lines(outcome)


def _read_password() -> str:
    if sys.stdin.isatty():
        return str(typer.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))
    return sys.stdin.readline(1000).rstrip("\r\n")
