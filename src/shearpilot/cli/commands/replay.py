from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from shearpilot.cli.curve_options import with_curve_options
from shearpilot.cli.output import JsonFlag, note
from shearpilot.core.errors import InputError
from shearpilot.files.options import ReadOptions


@with_curve_options
def command(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="The recorded curves, in stage order.")
    ],
    options: ReadOptions,
    expected_peak_displacement: Annotated[
        float | None, typer.Option(metavar="MM", help="From an earlier test on this soil.")
    ] = None,
    failure_limit: Annotated[
        float | None,
        typer.Option(metavar="MM", help="Where a curve with no peak fails. By default 10 % of the box."),
    ] = None,
    target: Annotated[float, typer.Option(metavar="SHARE", help="The target mobilization.")] = 0.6,
    method: Annotated[str, typer.Option(metavar="NAME", help="robust or published.")] = "robust",
    prior: Annotated[Path | None, typer.Option(metavar="FILE", help="A prior saved by evaluate.")] = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="By default a new folder in runs/.")] = None,
    as_json: JsonFlag = False,
) -> None:
    """Run a multistage test on your recorded curves, one for each stage.

    The simulator plays them in virtual time, so the result is the same on every run.

    \b
    Example:
      shearpilot replay a.csv b.csv c.csv --normal-stress 50,100,200
    """
    from shearpilot.cli.live.attending import attend, new_folder
    from shearpilot.files.priors import load_prior
    from shearpilot.files.reader import read_all, read_file
    from shearpilot.service.running.replay import replay_plan
    from shearpilot.service.running.simulated import simulated_runner
    from shearpilot.simulator.scenario import recorded_scenario

    for flag, length_mm in (
        ("--failure-limit", failure_limit),
        ("--expected-peak-displacement", expected_peak_displacement),
    ):
        if length_mm is not None and not 0.1 <= length_mm <= 200:
            raise InputError(f"{flag} {length_mm:g}: give a displacement from 0.1 to 200 mm.")
    curves = read_all(files, options, need_normal_stress=True)
    box = read_file(files[0], replace(options, normal_stresses_kpa=None)).box
    prediction = {
        "method": method,
        "expected_peak_displacement_mm": expected_peak_displacement,
        "prior": load_prior(prior) if prior else None,
    }
    plan = replay_plan(curves, box, failure_limit, prediction, target)
    scenario = recorded_scenario(curves, plan.box.area_mm2)
    if not (box or failure_limit):
        note("No box size is stated, so the failure limit is 6 mm, as for a 60 mm box (--failure-limit).")
    attend(
        simulated_runner(scenario, plan, out or new_folder("replay"), pace=None),
        as_json=as_json,
        resumable=False,
    )
