from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from shearpilot.cli.output import JsonFlag, note, print_json, print_lines, print_table
from shearpilot.core.errors import InputError
from shearpilot.core.text import printable
from shearpilot.messages import Message
from shearpilot.messages.numbers import fixed, short
from shearpilot.messages.units import MISSING

Row = Mapping[str, Any]


def command(
    rig: Annotated[Path | None, typer.Option(metavar="FILE", help="The rig file.")] = None,
    move: Annotated[
        float | None, typer.Option(metavar="MM", help="Move the drive this far and back, to try directions.")
    ] = None,
    load: Annotated[
        float | None, typer.Option(metavar="N", help="Add this normal force for a moment, to try directions.")
    ] = None,
    frame: Annotated[
        str | None,
        typer.Option(metavar="dummy|empty", help="Measure the frame, with a steel dummy or the empty box."),
    ] = None,
    box: Annotated[
        float | None, typer.Option(metavar="MM", help="For --frame: the box's side or diameter.")
    ] = None,
    push_only: Annotated[
        bool,
        typer.Option("--push-only", help="For --frame: the drive cannot pull the box."),
    ] = False,
    reads_tension: Annotated[
        bool,
        typer.Option("--reads-tension", help="For --frame: you have seen the load cell read a pull."),
    ] = False,
    watch: Annotated[bool, typer.Option("--watch", help="Show live values until Ctrl+C.")] = False,
    ports: Annotated[bool, typer.Option("--ports", help="List this PC's serial ports.")] = False,
    profiles: Annotated[bool, typer.Option("--profiles", help="List the shipped profiles.")] = False,
    as_json: JsonFlag = False,
) -> None:
    """Check a rig's links, instruments and readings.

    Nothing moves without --move, --load or --frame. Use those with no real specimen in the box.
    --frame measures compliance, backlash, noise and friction, and keeps them with the calibrations.

    \b
    Example:
      shearpilot check --rig rig.toml --move 0.5 --load 100
      shearpilot check --rig rig.toml --frame dummy --box 60
    """
    if (rig is None) != (ports or profiles):
        raise InputError(Message("cli_check_needs_option"))
    if watch and (move is not None or load is not None or as_json):
        raise InputError(Message("cli_watch_alone"))
    if frame is not None or box is not None or push_only or reads_tension:
        if rig is None or frame is None or box is None or watch or (move, load) != (None, None):
            raise InputError(Message("frame_options"))
        from shearpilot.cli.frame_check import check_and_save

        check_and_save(rig, frame, box, push_only, reads_tension, as_json)
    elif rig is None:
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
        _print_checkup(report, simulated=setup.simulated)
    if not report["ok"]:
        raise typer.Exit(1)


def _watch(path: Path) -> None:
    from shearpilot.core.shutdown import SignalledError
    from shearpilot.devices.rig import Rig
    from shearpilot.devices.setup import load_rig
    from shearpilot.runtime.commissioning.checkup import describe_values
    from shearpilot.runtime.commissioning.connection import look, on_rig

    async def show(rig: Rig) -> None:
        told: list[Message] = []
        while True:
            values = describe_values(rig, await look(rig))
            problems = [
                Message("cli_sensor_problem", role=row["role"], problem=row["problem"])
                for row in values
                if row["problem"]
            ]
            for problem in problems:
                if problem not in told:
                    note(problem)
            told = problems
            print(_values_line(values), flush=True)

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
    for rows in lists.values():
        if rows:
            print_table(list(rows[0]), [list(row.values()) for row in rows])
        else:
            print_lines(Message("cli_no_serial_ports"))
    if profiles:
        print_lines(Message("cli_profiles_folder", folder=PROFILES_DIR))


def print_values(values: Sequence[Row]) -> None:
    print_table(
        ["Role", "Value", "Scatter", "Raw", "Calibration"],
        [
            [
                row["role"],
                _amount(row["value"], row["unit"]),
                _amount(row["scatter"], row["unit"]),
                _raw(row),
                str(row["calibration"]),
            ]
            for row in values
        ],
    )


def _values_line(values: Sequence[Row]) -> str:
    def shown(row: Row) -> str:
        if row["value"] is None and row["raw"] is not None:
            return _raw(row)
        return _amount(row["value"], row["unit"])

    return printable("  ".join(f"{row['role']} {shown(row)}" for row in values))


def _print_checkup(report: Row, *, simulated: bool) -> None:
    instruments = report["instruments"]
    print_table(
        ["Instrument", "Profile", "Link", "Answers"],
        [[row["name"], row["profile"], row["link"], _answers(row)] for row in instruments],
    )
    print_values(report["values"])
    lines = [
        Message("cli_direction", role=row["role"], finding=row["message"])
        for row in report["directions"]
        if row["verdict"] != "wrong"
    ]
    lines += [Message("cli_switch", name=name, state=state) for name, state in report["switches"].items()]
    for row in {row["profile"]: row for row in instruments if not simulated}.values():
        if not row["tried_on_hardware"]:
            lines.append(Message("cli_profile_untried", profile=row["profile"]))
        lines += [Message("cli_profile_unconfirmed", doubt=doubt) for doubt in row["unconfirmed"]]
    lines += [Message("cli_problem", problem=problem) for problem in report["problems"]]
    if report["ok"]:
        lines.append(Message("cli_rig_in_order", rig=report["rig"], moved=bool(report["directions"])))
    elif simulated and all(row["problem"] for row in instruments):
        lines.append(Message("cli_simulator_not_running"))
    print_lines(*lines)


def _answers(instrument: Row) -> str:
    if instrument["problem"]:
        return "no"
    return ", ".join(["yes", *(f"{name} {value}" for name, value in instrument["identity"].items())])


def _amount(value: float | None, unit: str) -> str:
    """Finer than in a result, so that a sensor's scatter shows."""
    return MISSING if value is None else f"{fixed(value, 1 if unit == 'N' else 4)} {unit}"


def _raw(row: Row) -> str:
    return MISSING if row["raw"] is None else f"{short(round(row['raw'], 12), 7)} {row['raw_unit']}"
