from pathlib import Path
from typing import Annotated

import typer

from shearpilot.cli.lab_options import ConfigOption, RunsOption, places_of_the_lab, print_contents
from shearpilot.cli.output import JsonFlag
from shearpilot.cli.progress import showing_progress


def command(
    out: Annotated[Path, typer.Argument(metavar="DIR", help="A new folder, or that of an earlier backup.")],
    config: ConfigOption = None,
    runs: RunsOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Copy the lab's records, runs, plans and rigs, and check that the copy opens.

    An earlier backup is brought up to date: only what has changed is copied. It is safe while tests run.
    The service's settings are not copied, since they may hold secrets.

    \b
    Example:
      shearpilot backup /mnt/backups/lab
    """
    from shearpilot.lab.backups.making import back_up

    with showing_progress():
        contents = back_up(places_of_the_lab(config, runs), out)
    print_contents(out, contents, as_json)
