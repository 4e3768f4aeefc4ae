import json
from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from shearpilot.cli.output import RigOption, note, print_lines, warn
from shearpilot.core.errors import InputError
from shearpilot.messages import Message


def command(
    rig: RigOption,
    runs: Annotated[
        Path, typer.Option(metavar="DIR", help="The folder of runs, which has the service's log; or one run.")
    ] = Path("runs"),
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="By default support-DATE-TIME.json, in this folder.")
    ] = None,
) -> None:
    """Write one file to send with a report of a problem.

    It holds the rig file, the calibrations and frame checks, the service's log, the events of the rig's last
    runs, and a capture of the wire. Names, paths, addresses and secrets are left out. Nothing moves, and a
    rig that is in use is left alone.

    \b
    Example:
      shearpilot support --rig rig.toml
    """
    from shearpilot.service.support.bundle import Bundle

    out = out or Path(f"support-{datetime.now():%Y%m%d-%H%M%S}.json")
    if not rig.is_file():
        raise InputError(Message("support_no_rig_file", "--rig", path=rig))
    if out.exists():
        raise InputError(Message("support_file_exists", "--out", path=out))
    note(Message("support_gathering"))
    bundle = Bundle(rig, runs)
    document = bundle.gather()
    try:
        out.write_text(json.dumps(document, indent=1, ensure_ascii=False), encoding="utf-8")
    except OSError as error:
        raise InputError(Message("support_not_written", "--out", path=out, reason=error.strerror)) from None
    warn(bundle.gaps)
    if not (document["runs"] or document["log"]):
        note(Message("support_no_runs", path=runs))
    print_lines(Message("support_written", path=out))
