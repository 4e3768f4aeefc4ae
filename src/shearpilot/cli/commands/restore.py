from pathlib import Path
from typing import Annotated

import typer

from shearpilot.cli.lab_options import print_contents
from shearpilot.cli.output import JsonFlag
from shearpilot.cli.progress import showing_progress


def command(
    backup: Annotated[Path, typer.Argument(metavar="BACKUP", help="A folder that `backup` made.")],
    out: Annotated[Path, typer.Argument(metavar="DIR", help="A new folder, to run `serve` in.")],
    as_json: JsonFlag = False,
) -> None:
    """Check a backup, and copy it into a new folder.

    Nothing is overwritten, so it is safe while tests run.

    \b
    Example:
      shearpilot restore /mnt/backups/lab lab
    """
    from shearpilot.lab.backups.restoring import restore

    with showing_progress():
        contents = restore(backup, out)
    print_contents(out, contents, as_json)
