"""How the commands for the lab's records find them, and tell of a copy."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from shearpilot.cli.output import print_json, print_lines, warn
from shearpilot.core.errors import ShearpilotError
from shearpilot.messages import Message

if TYPE_CHECKING:
    from shearpilot.lab.backups.contents import Contents

USUAL_CONFIG = Path("service.toml")
ConfigOption = Annotated[
    Path | None,
    typer.Option(
        "--config", metavar="FILE", help="The service's settings. By default service.toml, if it is here."
    ),
]
RunsOption = Annotated[
    Path | None, typer.Option("--runs", metavar="DIR", help="The folder of runs, if not as the settings say.")
]


def places_of_the_lab(config: Path | None, runs: Path | None) -> dict[str, Path]:
    """By the names that they have in a backup."""
    from shearpilot.core.schema import validate
    from shearpilot.core.tomlfile import read_toml
    from shearpilot.service.config import ServiceConfig, places_to_back_up

    config = config or (USUAL_CONFIG if USUAL_CONFIG.is_file() else None)
    # The rest needs the service's secrets, which this may not have.
    paths = {
        k: v for k, v in (read_toml(config) if config else {}).items() if k not in ("http", "mqtt", "alarms")
    }
    settings, folder = validate(ServiceConfig, paths, config), config.parent if config else Path()
    return places_to_back_up(settings, folder) | ({"runs": runs} if runs else {})


def print_contents(folder: Path, contents: "Contents", as_json: bool) -> None:
    """It fails if the copy is not whole, so that a script notices."""
    warn(contents.warnings)
    if contents.errors:
        raise ShearpilotError(
            Message("backup_not_whole", path=folder, runs=contents.runs, problems=contents.errors)
        )
    counts = {key: getattr(contents, key) for key in ("runs", "tests", "certificates", "copied")}
    if as_json:
        print_json({"folder": str(folder), **counts, "warnings": contents.warnings})
    else:
        print_lines(Message("backup_opens", path=folder, **counts))
