from contextlib import suppress
from typing import Annotated

import typer

from shearpilot.cli.output import RigOption
from shearpilot.core.text import printable
from shearpilot.messages import Message


def command(
    rig: RigOption,
    scenario: Annotated[
        str | None, typer.Option(metavar="NAME", help="A shipped scenario or a file, instead of the rig's.")
    ] = None,
    seed: Annotated[int, typer.Option(help="Chooses the sensors' noise.")] = 0,
) -> None:
    """Play a rig's instruments, for other commands to connect to.

    It runs until Ctrl+C. A specimen left under load stays as it is, so that `resume` works: type `new`
    here for a fresh one. On a rig with dead weights, type `hang KG` when the test asks for them.

    \b
    Example:
      shearpilot simulate --rig rig.toml
    """
    from shearpilot.core.shutdown import SignalledError, run_until_signalled
    from shearpilot.devices.setup import load_rig
    from shearpilot.simulator.console import simulate
    from shearpilot.simulator.scenario import DEFAULT_SCENARIO, load_scenario

    def tell(line: Message | str) -> None:
        with suppress(OSError):  # whoever waited for the first line may have stopped listening
            print(printable(str(line)), flush=True)

    setup = load_rig(rig, allow_uncalibrated=True)
    played = load_scenario(scenario or setup.scenario or DEFAULT_SCENARIO)
    with suppress(SignalledError):
        run_until_signalled(simulate(setup, played, seed, tell))
