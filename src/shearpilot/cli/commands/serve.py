import os
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

from shearpilot.cli.lab_options import USUAL_CONFIG
from shearpilot.core.errors import InputError
from shearpilot.messages import Message


def command(
    config: Annotated[
        Path | None, typer.Argument(help="The service's settings. By default service.toml, if it is here.")
    ] = None,
    rig: Annotated[
        list[Path] | None, typer.Option(metavar="FILE", help="Serve this rig. Repeat it for more.")
    ] = None,
    logs: Annotated[
        list[Path] | None,
        typer.Option(metavar="DIR", help="Frames' logs may be followed here. By default ./logs. Repeatable."),
    ] = None,
    demo: Annotated[
        bool, typer.Option("--demo", help="Add two simulated rigs, and start a test on one.")
    ] = False,
    demo_pace: Annotated[
        float, typer.Option(metavar="N", help="Play the demo N times as fast as usual.")
    ] = 1.0,
    host: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Where to listen. Any but 127.0.0.1 needs a token.")
    ] = None,
    port: Annotated[
        int | None, typer.Option(metavar="N", help="By default 8750. 0 takes a free one.")
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Keep runs here. By default ./runs; the demo keeps none."),
    ] = None,
    mqtt: Annotated[str | None, typer.Option(metavar="URL", help="Publish to mqtt://HOST:PORT.")] = None,
    mqtt_commands: Annotated[
        bool, typer.Option("--mqtt-commands", help="Obey commands from the broker too.")
    ] = False,
) -> None:
    """Run this PC's rigs unattended, with a live page, an API, MQTT and alarms.

    The options override the settings file. With no rig yet, the page opens on setting one up.

    \b
    Example:
      shearpilot serve --demo
      shearpilot serve --rig box-1.toml --rig box-2.toml --mqtt mqtt://broker:1883
    """
    from shearpilot.service.config import load_config, rigs_to_serve
    from shearpilot.service.processes import serve

    if not 0.01 <= demo_pace <= 1000:
        raise InputError(Message("config_demo_pace_out_of_range", "--demo-pace"))
    if config is None and not (demo or rig) and USUAL_CONFIG.is_file():
        config = USUAL_CONFIG
    overrides: dict[str, object] = {
        "rigs": [path.absolute() for path in rig] if rig else None,
        "log_folders": [path.absolute() for path in logs] if logs else None,
        "runs": out and out.absolute(),
        "http": {"host": host, "port": port},
        "mqtt": {"url": mqtt, "commands": mqtt_commands or None},
    }
    with ExitStack() as cleanup:
        if demo and not (config or rig):
            overrides["name"] = f"demo-{os.getpid()}"  # two demos on one broker must be told apart
            overrides["runs"] = overrides["runs"] or cleanup.enter_context(
                TemporaryDirectory(prefix="shearpilot-demo-", ignore_cleanup_errors=True)
            )
        settings = load_config(config, overrides)
        folder = config.parent if config else Path()
        serve(settings, folder, rigs_to_serve(settings, folder, demo_pace if demo else None))
