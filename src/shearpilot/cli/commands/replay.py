from pathlib import Path
from typing import Annotated

import typer

from shearpilot.cli.curve_options import with_curve_options
from shearpilot.cli.options import (
    ExpectedPeak,
    FailureLimit,
    Method,
    PriorFile,
    Target,
    check_range,
    failure_limit_mm,
)
from shearpilot.cli.output import JsonFlag, RunFolder
from shearpilot.importers.options import ReadOptions


@with_curve_options
def command(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="The recorded curves, in stage order.")
    ],
    options: ReadOptions,
    expected_peak_displacement: ExpectedPeak = None,
    failure_limit: FailureLimit = None,
    target: Target = 0.6,
    method: Method = "robust",
    prior: PriorFile = None,
    out: RunFolder = None,
    as_json: JsonFlag = False,
) -> None:
    """Run a multistage test on your recorded curves, one for each stage.

    The simulator plays them in virtual time, so the result is the same on every run.

    \b
    Example:
      shearpilot replay a.csv b.csv c.csv --normal-stress 50,100,200
    """
    from shearpilot.cli.live.attending import attend, new_folder
    from shearpilot.importers.plans import load_prior
    from shearpilot.importers.reader import read_all
    from shearpilot.runtime.simulated import replay_plan, simulated_runner
    from shearpilot.simulator.scenario import recorded_scenario

    check_range("--target", target, 0.1, 0.95)
    curves, imported = read_all(files, options, need_normal_stress=True)
    boxes = [file.box for file in imported]
    limit_mm = failure_limit_mm(failure_limit, boxes, curves)
    prediction = {
        "method": method,
        "expected_peak_displacement_mm": expected_peak_displacement,
        "prior": load_prior(prior) if prior else None,
    }
    plan = replay_plan(curves, next(filter(None, boxes), None), limit_mm, prediction, target)
    scenario = recorded_scenario(curves, plan.box.area_mm2)
    attend(
        simulated_runner(scenario, plan, out or new_folder("replay"), pace=None),
        as_json=as_json,
        resumable=False,
    )
