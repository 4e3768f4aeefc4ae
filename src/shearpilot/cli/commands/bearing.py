from dataclasses import asdict
from typing import Annotated, Literal

import typer

from shearpilot.cli.options import PlotFile, check_range, numbers_in
from shearpilot.cli.output import JsonFlag, print_json, print_lines, print_table, warn
from shearpilot.messages import Message
from shearpilot.messages.numbers import fixed, short
from shearpilot.messages.units import SI

MAX_SHALLOW_DEPTH_IN_WIDTHS = 2.5
MAX_USUAL_ANGLE_DEG = 40


def command(
    cohesion: Annotated[float, typer.Option(metavar="KPA", help="The soil's c'.")],
    friction_angle: Annotated[float, typer.Option(metavar="DEG", help="The soil's φ'.")],
    unit_weight: Annotated[float, typer.Option(metavar="KN/M3", help="Of the soil above the water table.")],
    width: Annotated[float, typer.Option(metavar="M", help="The footing's shorter side, or its diameter.")],
    depth: Annotated[str, typer.Option(metavar="M,...", help="Of the footing's base.")] = "0.5,1,1.5,2,2.5,3",
    shape: Annotated[
        Literal["strip", "square", "rectangular", "round"] | None,
        typer.Option(help="By default strip, or rectangular if --length is given."),
    ] = None,
    length: Annotated[float | None, typer.Option(metavar="M", help="Of a rectangular footing.")] = None,
    water_table: Annotated[
        float | None,
        typer.Option(metavar="M", help="Its depth below the surface. By default too deep to matter."),
    ] = None,
    saturated_unit_weight: Annotated[
        float | None, typer.Option(metavar="KN/M3", help="Below the water table. By default --unit-weight.")
    ] = None,
    safety_factor: Annotated[float, typer.Option(metavar="F", help="On the net pressure.")] = 3.0,
    factors: Annotated[
        str | None,
        typer.Option(metavar="NC,NQ,NGAMMA", help="From a handbook, instead of the computed ones."),
    ] = None,
    plot: PlotFile = None,
    as_json: JsonFlag = False,
) -> None:
    """Estimate a shallow footing's bearing capacity against depth.

    For general shear under a central, vertical load on level, uniform ground. Settlement is not checked.

    \b
    Example:
      shearpilot bearing --cohesion 34.2 --friction-angle 28.96 --unit-weight 16.02 --width 1.5
    """
    from shearpilot.soil.bearing import BearingFactors, Footing, Ground, bearing_capacity, bearing_factors

    depths_m = numbers_in("--depth", depth, "1,1.5,2")
    given = numbers_in("--factors", factors, "27.7,16.3,16.9", count=3) if factors is not None else []
    check_range("--cohesion", cohesion, 0, 10_000, "kPa")
    check_range("--friction-angle", friction_angle, 0, 50, "degrees")
    check_range("--unit-weight", unit_weight, 5, 35, "kN/m³")
    check_range("--saturated-unit-weight", saturated_unit_weight, unit_weight, 35, "kN/m³")
    check_range("--width", width, 0.1, 100, "m")
    check_range("--length", length, 0.1, 1000, "m")
    check_range("--water-table", water_table, 0, 1000, "m")
    check_range("--safety-factor", safety_factor, 1, 10)
    for depth_m in depths_m:
        check_range("--depth", depth_m, 0, 50, "m")
    for factor, minimum in zip(given, (1, 1, 0), strict=False):
        check_range("--factors", factor, minimum, 2000)

    used = BearingFactors(*given) if given else bearing_factors(friction_angle)
    ground = Ground(cohesion, used, unit_weight, saturated_unit_weight or unit_weight, water_table)
    footing = Footing(shape or ("strip" if length is None else "rectangular"), width, length)
    capacities = [bearing_capacity(ground, footing, depth_m, safety_factor) for depth_m in depths_m]
    warnings = _warnings(friction_angle, width, max(depths_m))
    water = "no water table" if water_table is None else f"water table at {short(water_table)} m"
    size = f"{short(width)} m" if length is None else f"{short(width)} × {short(length)} m"
    soil = f"c' = {short(cohesion)} kPa, φ' = {short(friction_angle)}°"
    case = f"{footing.shape.capitalize()} footing, {size}; {soil}; {water}"
    if plot:
        from shearpilot.report.analysis_plots import bearing_figure
        from shearpilot.report.saving import save_plot

        save_plot(bearing_figure(ground, footing, capacities, safety_factor, case), plot)
    if as_json:
        inputs = asdict(ground) | {"friction_angle_deg": friction_angle, "footing": asdict(footing)}
        depths = [asdict(capacity) for capacity in capacities]
        print_json(inputs | {"safety_factor": safety_factor, "depths": depths, "warnings": warnings})
    else:
        print(f"{case}\nNc = {fixed(used.nc, 2)}, Nq = {fixed(used.nq, 2)}, Nγ = {fixed(used.n_gamma, 2)}")
        print_table(
            (
                "Depth (m)",
                "Overburden (kPa)",
                "Ultimate (kPa)",
                f"Allowable, F = {short(safety_factor)} (kPa)",
            ),
            [
                (
                    short(c.depth_m),
                    SI.stress.number(c.overburden_kpa),
                    fixed(c.ultimate_kpa, 0),
                    fixed(c.allowable_kpa, 0),
                )
                for c in capacities
            ],
        )
        print_lines(Message("cli_bearing_scope"))
    warn(warnings)


def _warnings(friction_angle_deg: float, width_m: float, depth_m: float) -> list[Message]:
    warnings = []
    if depth_m > MAX_SHALLOW_DEPTH_IN_WIDTHS * width_m:
        warnings.append(Message("cli_footing_not_shallow", depth_m=MAX_SHALLOW_DEPTH_IN_WIDTHS * width_m))
    if friction_angle_deg > MAX_USUAL_ANGLE_DEG:
        warnings.append(Message("cli_steep_friction_angle", angle_deg=MAX_USUAL_ANGLE_DEG))
    return warnings
