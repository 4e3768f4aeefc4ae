from pathlib import Path
from typing import Annotated

import typer

from shearpilot.cli.output import JsonFlag


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The run's folder.")],
    as_json: JsonFlag = False,
) -> None:
    """Carry on a test after a crash, a fault or Ctrl+C.

    It first checks the rig against the record. If the rig has moved or lost its load, nothing moves.

    \b
    Example:
      shearpilot resume runs/first
    """
    from shearpilot.cli.live.attending import attend
    from shearpilot.service.running.live import resumed_test

    attend(resumed_test(folder), as_json=as_json, resumable=True)
