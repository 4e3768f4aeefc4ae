import sys
from typing import Annotated

import typer

from shearpilot.cli.output import JsonFlag, RunFolder, note
from shearpilot.core.errors import InputError
from shearpilot.messages import Message

WATCHABLE_POLLS_A_SECOND = 120


def command(
    scenario: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help="A file, or a shipped one such as dense-sand, soft-clay, residual-clay or constant-volume.",
        ),
    ] = "bendix",
    out: RunFolder = None,
    speed: Annotated[
        float | None, typer.Option(metavar="N", help="Test seconds for each real second. By default, quick.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Run a whole multistage test on the built-in simulator.

    The real driver talks to it over Modbus TCP, on a free loopback port.

    \b
    Example:
      shearpilot demo --scenario dense-sand --out runs/sand
    """
    from shearpilot.cli.live.attending import attend, new_folder
    from shearpilot.runtime.simulated import scenario_plan, simulated_runner
    from shearpilot.simulator.scenario import load_scenario

    if speed is not None and not 0.1 <= speed < float("inf"):
        raise InputError(Message("cli_bad_speed", given=speed))
    played = load_scenario(scenario)
    if speed is None and sys.stderr.isatty() and played.recorded_curves:
        speed = WATCHABLE_POLLS_A_SECOND * played.poll_period_s  # or it would be over before it was seen
    note(Message("cli_simulating", scenario=played.description or played.name))
    opening = simulated_runner(played, scenario_plan(played), out or new_folder("demo"), pace=speed)
    attend(opening, as_json=as_json, resumable=False)
