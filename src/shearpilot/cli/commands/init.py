from pathlib import Path
from typing import Annotated

import typer

from shearpilot.cli.output import print_lines
from shearpilot.core.errors import InputError
from shearpilot.messages import Message

SIMULATOR_SPEED = 70


def command(folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write them.")]) -> None:
    """Write a commented rig.toml and plan.toml to start from.

    As written they name the simulator on loopback, sped up to finish in about a minute.

    \b
    Example:
      shearpilot init my-lab
    """
    import socket
    from importlib.resources import files

    from shearpilot.devices.calibration_log import log_path
    from shearpilot.devices.templates import rig_template

    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        free_port = probe.getsockname()[1]
    rig, plan = folder / "rig.toml", folder / "plan.toml"
    texts = {
        rig: rig_template(free_port, SIMULATOR_SPEED),
        plan: files("shearpilot.plan").joinpath("template.toml").read_text(encoding="utf-8"),
    }
    try:
        # The new rig must not inherit the calibrations of an old one.
        if taken := next((path for path in (*texts, log_path(rig)) if path.exists()), None):
            raise InputError(Message("cli_init_file_exists", path=taken))
        folder.mkdir(parents=True, exist_ok=True)
        for path, text in texts.items():
            with path.open("x", encoding="utf-8") as file:
                file.write(text)
    except OSError as error:
        raise InputError(Message("cli_folder_not_written", folder=folder, reason=error.strerror)) from None
    print_lines(Message("cli_init_done", rig=rig, plan=plan, out=folder / "first-run"))
