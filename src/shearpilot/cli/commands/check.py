from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from shearpilot.cli.output import JsonFlag, note, print_json, print_table
from shearpilot.cli.rig_output import print_checkup, values_line
from shearpilot.core.errors import InputError


def command(
    rig: Annotated[Path | None, typer.Option(metavar="FILE", help="The rig file.")] = None,
    move: Annotated[
        float | None, typer.Option(metavar="MM", help="Move the drive this far and back, to try directions.")
    ] = None,
    load: Annotated[
        float | None, typer.Option(metavar="N", help="Add this normal force for a moment, to try directions.")
    ] = None,
    watch: Annotated[bool, typer.Option("--watch", help="Show live values until Ctrl+C.")] = False,
    ports: Annotated[bool, typer.Option("--ports", help="List this PC's serial ports.")] = False,
    profiles: Annotated[bool, typer.Option("--profiles", help="List the shipped profiles.")] = False,
    as_json: JsonFlag = False,
) -> None:
    """Check a rig's links, instruments and readings.

    Nothing moves without --move or --load. Use those with no real specimen in the box.

    \b
    Example:
      shearpilot check --rig rig.toml --move 0.5 --load 100
    """
    if (rig is None) != (ports or profiles):
        raise InputError("Give either --rig FILE, or --ports or --profiles.")
    if watch and (move is not None or load is not None or as_json):
        raise InputError("--watch only shows values. Leave out --move, --load and --json.")
    if rig is None:
        _list(ports, profiles, as_json)
    elif watch:
        _watch(rig)
    else:
        _check(rig, move, load, as_json)


def _check(path: Path, move_mm: float | None, load_n: float | None, as_json: bool) -> None:
    from shearpilot.devices.setup import load_rig
    from shearpilot.runtime.commissioning.checkup import check_rig
    from shearpilot.runtime.commissioning.connection import on_rig
    from shearpilot.runtime.commissioning.jogging import (
        require_actuator,
        require_movable,
        require_within,
    )

    setup = load_rig(path, allow_uncalibrated=True)
    limits = setup.file.limits
    span_mm = limits.max_travel_mm - limits.min_travel_mm
    require_within("--move", move_mm, -span_mm, span_mm, "mm")
    require_within("--load", load_n, 0, limits.max_normal_force_n, "N")
    if move_mm:
        require_movable(setup)
    if load_n:
        require_actuator(setup, "--load")
    report = on_rig(setup, partial(check_rig, move_mm=move_mm, load_n=load_n), note, allow_missing=True)
    if as_json:
        print_json(report)
    else:
        print_checkup(report, simulated=setup.simulated)
    if not report["ok"]:
        raise typer.Exit(1)


def _watch(path: Path) -> None:
    from shearpilot.core.shutdown import SignalledError
    from shearpilot.devices.rig import Rig
    from shearpilot.devices.setup import load_rig
    from shearpilot.runtime.commissioning.checkup import describe_values
    from shearpilot.runtime.commissioning.connection import look, on_rig

    async def show(rig: Rig) -> None:
        told: set[str] = set()
        while True:
            values = describe_values(rig, await look(rig))
            problems = {f"{row['role']}: {row['problem']}." for row in values if row["problem"]}
            for problem in sorted(problems - told):
                note(problem)
            told = problems
            print(values_line(values), flush=True)

    with suppress(SignalledError):
        on_rig(load_rig(path, allow_uncalibrated=True), show, note, allow_missing=True)


def _list(ports: bool, profiles: bool, as_json: bool) -> None:
    from shearpilot.core.shipped import PROFILES_DIR
    from shearpilot.devices.links.ports import serial_ports
    from shearpilot.devices.profiles import load_profile, shipped_profiles

    lists = {"ports": serial_ports()} if ports else {}
    if profiles:
        loaded = {name: load_profile(name) for name in shipped_profiles()}
        lists["profiles"] = [
            {"profile": name, "instrument": p.name, "protocol": p.protocol} for name, p in loaded.items()
        ]
    if as_json:
        print_json(lists)
        return
    for kind, rows in lists.items():
        if rows:
            print_table(list(rows[0]), [list(row.values()) for row in rows])
        else:
            print(f"This PC has no serial {kind}.")
    if profiles:
        print(f"To adapt one, copy it from {PROFILES_DIR}")
