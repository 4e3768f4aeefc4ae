import sys
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from shearpilot.cli.output import JsonFlag, RigOption, note, print_json, print_lines, print_table
from shearpilot.core.errors import InputError, RigError
from shearpilot.core.text import printable
from shearpilot.messages import Message
from shearpilot.messages.numbers import fixed, short
from shearpilot.messages.units import MISSING

if TYPE_CHECKING:
    from shearpilot.devices.setup import RigSetup


def command(
    sensor: Annotated[
        str,
        typer.Argument(
            help="shear_force, normal_force, horizontal_gauge, vertical_gauge, or an auxiliary sensor."
        ),
    ],
    rig: RigOption,
    zero: Annotated[
        bool, typer.Option("--zero", help="Take the present reading as zero, and keep the slope.")
    ] = False,
    degree: Annotated[int, typer.Option(min=1, max=5, help="Of the polynomial; 1 is a straight line.")] = 1,
    point: Annotated[
        list[str] | None,
        typer.Option(metavar="RAW=VALUE", help="A certificate's point, instead of measuring. Repeat it."),
    ] = None,
    reference: Annotated[str, typer.Option(help="What it is calibrated against.")] = "",
    tolerance: Annotated[
        float,
        typer.Option(
            metavar="PERCENT", min=0, max=100, help="Refuse a residual above this fraction of the range."
        ),
    ] = 1.0,
    history: Annotated[bool, typer.Option("--history", help="List its calibrations and zeros.")] = False,
    restore: Annotated[
        int | None, typer.Option(metavar="NUMBER", help="Use that entry of --history again.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Calibrate or zero a load cell or a gauge.

    Apply known values one by one and type each. The result is added to a file beside the rig file, such as
    rig.calibrations.toml, and is used from then on. Nothing moves.

    \b
    Example:
      shearpilot calibrate shear_force --rig rig.toml --reference "proving ring 4417"
    """
    from shearpilot.devices.setup import load_rig
    from shearpilot.runtime.commissioning import calibrating
    from shearpilot.runtime.commissioning.connection import on_rig

    setup = load_rig(rig, allow_uncalibrated=True)
    role = calibrating.sensor_role(setup, sensor)
    unit, other_jobs = setup.sensors[role].unit, sum([zero, history, restore is not None])
    if other_jobs > 1:
        raise InputError(Message("cli_calibrate_one_option"))
    if other_jobs and (point or degree != 1 or reference):
        raise InputError(Message("cli_zero_alone"))
    if history:
        _print_history(rig, role, as_json)
        return
    if zero:
        mean = on_rig(setup, partial(calibrating.measure, role=role), note, allow_missing=True)
        calibration = calibrating.zeroed(setup, role, mean.raw)
    elif restore is not None:
        calibration = calibrating.earlier(rig, role, restore)
    else:
        if point:
            points, scatter = [calibrating.parse_point(each, unit) for each in point], 0.0
        else:
            points, scatter = _ask(setup, role)
        calibration = calibrating.fit(setup, role, points, degree, printable(reference), scatter)
    residuals = calibrating.residuals(setup, role, calibration)
    if residuals and not as_json:
        rows = zip(calibration.points, residuals, strict=True)
        print_table(
            [f"Raw, {setup.sensors[role].source.unit}", f"Known, {unit}", f"Residual, {unit}"],
            [[short(raw, 7), short(known, 7), fixed(residual, 4)] for (raw, known), residual in rows],
        )
    if not other_jobs:
        calibrating.require_close_fit(calibration, tolerance, unit)
        _confirm(calibrating.cautions(setup, role, calibration), is_typed=not point)
    path = calibrating.save(rig, role, calibration)
    if as_json:
        print_json(
            {"role": role, **calibration.model_dump(mode="json"), "residuals": residuals, "file": str(path)}
        )
    else:
        coefficients = [short(each, 7) for each in calibration.coefficients]
        print_lines(Message("cli_calibration_saved", path=path, coefficients=coefficients))


def _confirm(cautions: list[Message], is_typed: bool) -> None:
    """One Enter too many must not save a list that is unfinished. A script is told, but never asked."""
    for caution in cautions:
        note(caution)
    if not (cautions and is_typed and sys.stdin.isatty()):
        return
    answer = "\n"
    while answer == "\n":
        note(Message("calibrate_ask_to_save"))
        answer = sys.stdin.readline(200)
    if answer.strip().lower() not in ("y", "yes"):
        raise InputError(Message("calibrate_not_saved"))


def _print_history(rig: Path, role: str, as_json: bool) -> None:
    from shearpilot.runtime.commissioning.calibrating import histories

    entries = histories(rig)[role].items()
    if as_json:
        print_json({"history": [{"number": n, **each.model_dump(mode="json")} for n, each in entries]})
        return
    rows = [
        [
            str(number) if number else "0, the rig file's own",
            str(each.date or MISSING),
            each.reference or MISSING,
            ", ".join(short(coefficient, 7) for coefficient in each.coefficients),
        ]
        for number, each in entries
    ]
    print_table(["Number", "Date", "Against", "Coefficients"], rows)


def _ask(setup: "RigSetup", role: str) -> tuple[list[tuple[float, float]], float]:
    """The rig is let go between points, so that `jog` can apply them from another terminal."""
    from shearpilot.runtime.commissioning.calibrating import measure, parse_known_value
    from shearpilot.runtime.commissioning.connection import on_rig

    points, scatter, unit = [], 0.0, setup.sensors[role].unit
    note(Message("cli_apply_known_value", unit=unit))
    while line := sys.stdin.readline(200).strip():
        try:
            known = parse_known_value(line, unit)
            mean = on_rig(setup, partial(measure, role=role), note, allow_missing=True)
        except (InputError, RigError) as error:
            if not sys.stdin.isatty():
                raise
            note(Message("cli_point_not_taken", error=error))
            continue
        points.append((mean.raw, known))
        scatter = max(scatter, mean.raw_scatter)
        note(Message("cli_point_taken", raw=mean.raw, known=known, scatter=mean.raw_scatter))
    return points, scatter
