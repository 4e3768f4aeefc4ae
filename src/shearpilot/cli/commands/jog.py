from typing import Annotated

import typer

from shearpilot.cli.commands.check import print_values
from shearpilot.cli.output import JsonFlag, RigOption, note, print_json
from shearpilot.core.errors import InputError
from shearpilot.messages import Message


def command(
    rig: RigOption,
    by: Annotated[
        float | None, typer.Option(metavar="MM", help="Move this far; negative is backwards.")
    ] = None,
    to: Annotated[float | None, typer.Option(metavar="MM", help="Move to this drive position.")] = None,
    rate: Annotated[
        float | None, typer.Option(metavar="MM_PER_MIN", help="2 unless the rig's limit is lower.")
    ] = None,
    max_force: Annotated[
        float | None, typer.Option(metavar="N", help="Stop at this shear force, if below the rig's limit.")
    ] = None,
    normal_force: Annotated[
        float | None, typer.Option(metavar="N", help="Set the normal load, after any move. 0 takes it off.")
    ] = None,
    unload: Annotated[
        bool,
        typer.Option(
            "--unload", help="Back the shear load off, go to 0 or --to, and take the normal load off."
        ),
    ] = False,
    set_zero: Annotated[
        bool, typer.Option("--set-zero", help="Make the drive count from where it stands, after any move.")
    ] = False,
    as_json: JsonFlag = False,
) -> None:
    """Move the drive or set the normal load, outside a test.

    The rig's force and travel limits apply. Ctrl+C stops the motor.

    \b
    Example:
      shearpilot jog --rig rig.toml --to 0 --normal-force 0
      shearpilot jog --rig rig.toml --unload
    """
    from shearpilot.core.signals import SetNormalForce
    from shearpilot.devices.rig import Rig
    from shearpilot.devices.setup import load_rig
    from shearpilot.runtime.commissioning import jogging, seating
    from shearpilot.runtime.commissioning.checkup import ValueRow, describe_values
    from shearpilot.runtime.commissioning.connection import look, on_rig, settle

    moves = [distance for distance in (by, to) if distance is not None]
    if unload and (by, rate, max_force, normal_force) != (None,) * 4:
        raise InputError(Message("cli_jog_unload_alone"))
    if len(moves) > 1 or not (moves or unload or set_zero or normal_force is not None):
        raise InputError(Message("cli_jog_needs_option"))
    setup = load_rig(rig, allow_uncalibrated=True)
    limits = setup.file.limits
    jogging.require_within("--rate", rate, 1e-5, limits.max_rate_mm_per_min, "mm/min")
    jogging.require_within("--max-force", max_force, 0.1, limits.max_shear_force_n, "N")
    jogging.require_within("--normal-force", normal_force, 0, limits.max_normal_force_n, "N")
    if moves or unload:
        jogging.require_movable(setup)
    if normal_force is not None:
        jogging.require_actuator(setup, "--normal-force")

    async def jog(connected: Rig) -> list[ValueRow]:
        if unload:
            note(await seating.unload(connected, to, note))
        elif moves:
            start_mm = 0.0 if by is None else await jogging.position_mm(connected)
            await jogging.travel(connected, start_mm + moves[0], rate, max_force, note)
        if set_zero:
            note(await jogging.set_zero(connected))
        if normal_force is not None:
            await connected.apply(SetNormalForce(normal_force))
            await settle(connected)
        return describe_values(connected, await look(connected))

    values = on_rig(setup, jog, note)
    if as_json:
        print_json({"values": values})
    else:
        print_values(values)
