"""How the commands for the lab's records find them, and tell of a copy."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from shearpilot.cli.output import print_json, warn
from shearpilot.core.text import printable
from shearpilot.messages import Message
from shearpilot.messages.message import codes_of

if TYPE_CHECKING:
    from shearpilot.lab.backup import Contents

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
    from shearpilot.devices.calibration_log import log_path
    from shearpilot.service.config import ServiceConfig

    config = config or (USUAL_CONFIG if USUAL_CONFIG.is_file() else None)
    # The rest needs the service's secrets, which this may not have.
    paths = {
        k: v for k, v in (read_toml(config) if config else {}).items() if k not in ("http", "mqtt", "alarms")
    }
    settings, folder = validate(ServiceConfig, paths, config), config.parent if config else Path()
    places = {
        "runs": runs or folder / settings.runs,
        "plans": folder / settings.plans,
        "saved-rigs": folder / settings.saved_rigs,
    }
    for number, rig in enumerate(settings.rigs, 1):
        places |= {f"rigs/{number}/{path.name}": path for path in (folder / rig, log_path(folder / rig))}
    return places


def print_contents(folder: Path, contents: "Contents", as_json: bool) -> None:
    warn(contents.warnings)
    if as_json:
        print_json({"folder": str(folder), **asdict(contents), "warning_codes": codes_of(contents.warnings)})
    else:
        counts = {"runs": contents.runs, "tests": contents.tests, "certificates": contents.certificates}
        print(printable(str(Message("service_copy_opens", path=folder, **counts))))
