from pathlib import Path
from typing import Annotated

import typer

from shearpilot.cli.output import JsonFlag, RunFolder


def command(
    plan: Annotated[Path, typer.Argument(help="The plan's TOML file.")],
    rig: Annotated[Path, typer.Option(metavar="FILE", help="The rig's TOML file.")],
    out: RunFolder = None,
    as_json: JsonFlag = False,
) -> None:
    """Run a plan on a rig.

    While it runs, type pause, continue, end (this stage), abort, stop (emergency), rate N or target N,
    and press Enter. Enter alone confirms a manual step, and `confirm N` only the prompt of that
    number. Ctrl+C stops the motor, and the test can be resumed.

    \b
    Example:
      shearpilot run plan.toml --rig rig.toml --out runs/first
    """
    from shearpilot.cli.live.attending import attend, new_folder, opened
    from shearpilot.cli.progress import showing_progress
    from shearpilot.lab.earlier_work import with_earlier_work
    from shearpilot.runtime.runner import Runner

    folder = out or new_folder(plan.stem)
    with showing_progress():
        attend(
            opened(lambda: Runner.of_files(plan, rig, folder, with_earlier_work)),
            as_json=as_json,
            resumable=True,
        )
