import sys
from functools import partial
from typing import TYPE_CHECKING, Annotated

import typer

from shearpilot.cli.output import JsonFlag, note, print_json, print_table
from shearpilot.cli.rig_output import RigOption
from shearpilot.core.errors import InputError, RigError
from shearpilot.core.text import printable

if TYPE_CHECKING:
    from shearpilot.devices.setup import RigSetup


def command(
    sensor: Annotated[
        str,
        typer.Argument(
            help="shear_force, normal_force, horizontal_gauge, vertical_gauge, or a further sensor."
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
            metavar="PERCENT", min=0, max=100, help="Refuse a residual above this share of the range."
        ),
    ] = 1.0,
    as_json: JsonFlag = False,
) -> None:
    """Calibrate or zero a load cell or a gauge.

    Apply known values one by one and type each. The result is added to a file beside the rig file, such as
    rig.calibrations.toml, and is used from then on. Nothing moves.

    \b
    Example:
      shearpilot calibrate shear_force --rig rig.toml --reference "proving ring 4417"
    """
    from shearpilot.devices.calibration_log import log_calibration
    from shearpilot.devices.setup import load_rig
    from shearpilot.runtime.commissioning import calibrating
    from shearpilot.runtime.commissioning.connection import on_rig

    setup = load_rig(rig, allow_uncalibrated=True)
    role = calibrating.sensor_role(setup, sensor)
    unit = setup.sensors[role].unit
    if zero and (point or degree != 1 or reference):
        raise InputError(
            "--zero keeps the calibration as it is. Leave out --point, --degree and --reference."
        )
    if zero:
        mean = on_rig(setup, partial(calibrating.measure, role=role), note, allow_missing=True)
        calibration = calibrating.zeroed(setup, role, mean.raw)
    else:
        points, scatter = (
            ([calibrating.parse_point(p, unit) for p in point], 0.0) if point else _ask(setup, role)
        )
        calibration = calibrating.fit(setup, role, points, degree, printable(reference), scatter)
    residuals = calibrating.residuals(setup, role, calibration)
    if residuals and not as_json:
        rows = zip(calibration.points, residuals, strict=True)
        print_table(
            [
                f"Raw, {printable(setup.sensors[role].source.unit)}",
                f"Known, {unit}",
                f"Residual, {unit}",
            ],
            [[f"{raw:.7g}", f"{known:.7g}", f"{residual:+z.4f}"] for (raw, known), residual in rows],
        )
    calibrating.require_close_fit(calibration, tolerance, unit)
    path = log_calibration(setup.file, role, setup.sensors[role], calibration, rig)
    if not zero and calibration.max_residual is None:
        note("With no spare point, the fit cannot show an error. Use more points to prove it.")
    if as_json:
        print_json(
            {"role": role, **calibration.model_dump(mode="json"), "residuals": residuals, "file": str(path)}
        )
    else:
        coefficients = ", ".join(f"{c:.7g}" for c in calibration.coefficients)
        print(printable(f"Saved in {path}: coefficients [{coefficients}]."))


def _ask(setup: "RigSetup", role: str) -> tuple[list[tuple[float, float]], float]:
    """The rig is let go between points, so that `jog` can apply them from another terminal."""
    from shearpilot.runtime.commissioning.calibrating import measure, parse_known_value
    from shearpilot.runtime.commissioning.connection import on_rig

    points, scatter, unit = [], 0.0, setup.sensors[role].unit
    note(f"Apply a known value, type it in {unit} (or with its unit) and press Enter. An empty line ends.")
    while line := sys.stdin.readline(200).strip():
        try:
            known = parse_known_value(line, unit)
            mean = on_rig(setup, partial(measure, role=role), note, allow_missing=True)
        except (InputError, RigError) as error:
            if not sys.stdin.isatty():
                raise
            note(f"{error} That point was not taken.")
            continue
        points.append((mean.raw, known))
        scatter = max(scatter, mean.raw_scatter)
        note(f"  --point {mean.raw:.9g}={known:.9g}   (scatter {mean.raw_scatter:.2g})")
    return points, scatter
