from pathlib import Path
from typing import Annotated

import typer

from shearpilot.cli.output import JsonFlag


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The run's folder.")],
    new_zero: Annotated[
        list[str] | None,
        typer.Option(metavar="SENSOR", help="Its zero has shifted: carry on from its last accepted value."),
    ] = None,
    trust: Annotated[
        list[str] | None,
        typer.Option(metavar="SENSOR", help="Its change is real: go on, with the results marked doubtful."),
    ] = None,
    max_normal_stress_ratio: Annotated[
        float | None,
        typer.Option(metavar="RATIO", help="At constant volume or stiffness: allow more normal stress."),
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Carry on a test after a crash, a fault or Ctrl+C.

    It first checks the rig against the record. If the rig has moved or lost its load, nothing moves.
    SENSOR is shear_force, normal_force, horizontal_gauge, vertical_gauge or shear_drive.

    \b
    Example:
      shearpilot resume runs/first
      shearpilot resume runs/first --new-zero horizontal_gauge
    """
    from shearpilot.cli.live.attending import attend, opened
    from shearpilot.cli.progress import showing_progress
    from shearpilot.core.schema import validate
    from shearpilot.plan.commands import ResumeOptions
    from shearpilot.record.reader import RunReader
    from shearpilot.runtime.runner import Runner
    from shearpilot.runtime.start import ResumedRun
    from shearpilot.runtime.timing import Timing

    with RunReader(folder) as record:
        follows_a_log = record.follows_a_log
    if follows_a_log:
        from shearpilot.cli.watch_output import Watching, follow
        from shearpilot.runtime.watch.start import LogStart

        follow(LogStart.resuming(folder), Watching(as_json))
        return
    keys = {
        "new_zero": new_zero or [],
        "trust": trust or [],
        "max_normal_stress_ratio": max_normal_stress_ratio,
    }
    options = validate(ResumeOptions, keys, "resume")
    with showing_progress():  # before the event loop, which would hold back Ctrl+C until this is done
        start = ResumedRun(folder, options)
    with showing_progress():
        attend(opened(lambda: Runner(start, Timing.live(start.setup.speed))), as_json=as_json, resumable=True)
