from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Annotated, Any

import typer

from shearpilot.cli.curve_options import with_curve_options
from shearpilot.cli.options import (
    DISPLACEMENTS_MM,
    ExpectedPeak,
    FailureLimit,
    Method,
    PriorFile,
    Target,
    check_range,
)
from shearpilot.cli.output import JsonFlag, note
from shearpilot.core.errors import InputError
from shearpilot.importers.options import ReadOptions
from shearpilot.messages import Message

if TYPE_CHECKING:
    from shearpilot.plan.model import Plan

USUAL_TARGET = 0.6
MAX_STAGES = 50


@with_curve_options
def command(
    file: Annotated[
        Path | None,
        typer.Argument(help="The text log that the frame's own program is writing, or its folder of logs."),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Record the test as a run here, or resume that run.")
    ] = None,
    plan: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Take the stages, the box and the sample from a plan.")
    ] = None,
    demo: Annotated[bool, typer.Option("--demo", help="Follow a simulated frame, with no file.")] = False,
    target: Target = USUAL_TARGET,
    last_stage: Annotated[
        int | None,
        typer.Option(
            metavar="N", help="It goes to failure. By default the last of two or more normal stresses."
        ),
    ] = None,
    expected_peak_displacement: ExpectedPeak = None,
    failure_limit: FailureLimit = None,
    method: Method = "robust",
    prior: PriorFile = None,
    mqtt: Annotated[str | None, typer.Option(metavar="URL", help="Publish to mqtt://HOST:PORT.")] = None,
    alarm: Annotated[
        list[str] | None, typer.Option(metavar="URL", help="Send alarms to this Apprise URL. Repeatable.")
    ] = None,
    name: Annotated[
        str | None, typer.Option(metavar="RIG", help="In topics and alarms. By default the file's name.")
    ] = None,
    alarm_after_idle: Annotated[
        float,
        typer.Option(metavar="SECONDS", help="Raise an alarm if the log stands still this long, at most."),
    ] = 900,
    wait: Annotated[bool, typer.Option("--wait", help="Wait for a file that is not there yet.")] = False,
    until_stop: Annotated[bool, typer.Option("--until-stop", help="End once a stop is called.")] = False,
    until_idle: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="End once the log has stood still this long.")
    ] = None,
    as_json: JsonFlag = False,
    *,
    options: ReadOptions,
) -> None:
    """Follow another program's growing log, and say when to stop each stage.

    It only advises: you stop the frame. Ctrl+C ends it.

    \b
    Example:
      shearpilot watch --demo
      shearpilot watch log.csv --normal-stress 50,100,200 --box-size 60 --out runs/first
    """
    from shearpilot.cli.watch_output import Watching, follow
    from shearpilot.core.schema import invalid, validate
    from shearpilot.importers.plans import load_plan, load_prior
    from shearpilot.importers.tables.values import check_given_units
    from shearpilot.lab.database import Lab
    from shearpilot.lab.earlier_work import with_earlier_work
    from shearpilot.lab.validations import for_new_test
    from shearpilot.predict.methods import check_method
    from shearpilot.record.folder import RECORD
    from shearpilot.results.earlier_tests import with_validation
    from shearpilot.runtime.watch import demo as simulated
    from shearpilot.runtime.watch.start import LogSetup, LogStart, plan_problems, with_box_of
    from shearpilot.service.config import MqttSettings
    from shearpilot.service.mqtt.broker import Broker

    check_range("--target", target, 0.05, 1)
    check_range("--last-stage", last_stage, 1, MAX_STAGES)
    check_range("--failure-limit", failure_limit, *DISPLACEMENTS_MM, "mm")
    check_range("--alarm-after-idle", alarm_after_idle, 0.1, 1e7, "s")
    check_range("--until-idle", until_idle, 0, 1e7, "s")
    check_given_units(options)
    if options.curve or options.sheet:
        raise InputError(Message("service_watch_takes_no_choice"))
    if demo == (file is not None):
        raise InputError(Message("watch_needs_one_log"))
    if file and not (file.is_file() or file.is_dir()) and (file.exists() or not wait):
        raise InputError(Message("service_watch_no_file", path=file))
    broker = Broker(validate(MqttSettings, {"url": mqtt}, "--mqtt")) if mqtt else None
    how = Watching(as_json, out is not None, until_stop, until_idle, alarm or (), broker)
    prediction = {
        "method": check_method(method),
        "expected_peak_displacement_mm": expected_peak_displacement,
        "prior": load_prior(prior) if prior else None,
    }
    with TemporaryDirectory(prefix="shearpilot-", ignore_cleanup_errors=True) as scratch:
        if file is None:
            file = Path(scratch, "demo.csv")
            how = replace(how, demo=simulated.DemoFrame(file))
            options = ReadOptions(simulated.NORMAL_STRESSES_KPA, box_size_mm=(simulated.BOX_MM,))
        setup = LogSetup(name or file.stem, file.absolute(), options, alarm_after_idle, simulated=demo)
        folder = out or Path(scratch, "run")
        runs = folder.resolve().parent
        if (folder / RECORD).exists():
            start = LogStart.resuming(folder)
            if start.setup.path.resolve() != file.resolve():
                raise InputError(Message("watch_run_of_other_log", folder=folder, path=start.setup.path))
        elif plan:
            flags = (
                last_stage,
                failure_limit,
                expected_peak_displacement,
                prior,
                options.normal_stresses_kpa,
            )
            if any(flags) or (target, method) != (USUAL_TARGET, "robust"):
                raise InputError(Message("watch_plan_and_options"))
            planned = load_plan(plan)
            if problems := list(plan_problems(planned)):
                raise invalid(str(plan), problems)
            planned = with_earlier_work(planned, runs, demo)
            start = LogStart(planned, replace(setup, options=with_box_of(planned, options)), folder)
        else:
            stresses_kpa = options.normal_stresses_kpa or ()
            # One stress may be that of any stage, and a stage that is stopped too soon can still go on.
            last_stage = last_stage or (len(stresses_kpa) if len(stresses_kpa) > 1 else None)
            planned = _plan_of(stresses_kpa, last_stage, target, failure_limit, prediction)
            setup = replace(
                setup, stresses_given=len(stresses_kpa), is_box_given=False, is_open_ended=not last_stage
            )
            start = LogStart(with_validation(planned, for_new_test(Lab(runs))), setup, folder, target=target)
        note(Message("service_watching", path=file))
        if start.setup.is_open_ended:
            note(Message("watch_last_stage_unknown"))
        follow(replace(start, durable=out is not None), how)


def _plan_of(
    stresses_kpa: tuple[float, ...],
    last_stage: int | None,
    target: float,
    limit_mm: float | None,
    prediction: dict[str, Any],
) -> "Plan":
    """The box, and any normal stress that is not given, are filled in from the log."""
    from shearpilot.core.schema import validate
    from shearpilot.plan.model import LONGEST_SHEAR_OF_BOX, USUAL_BOX_MM, Plan

    count = max(len(stresses_kpa), last_stage or 1)
    stand_ins_kpa = (stresses_kpa[-1:] or (100.0,)) * (count - len(stresses_kpa))
    stages = [
        {
            "normal_stress_kpa": kpa,
            "end": "peak_drop" if number >= (last_stage or count + 1) else "mobilization",
        }
        for number, kpa in enumerate(stresses_kpa + stand_ins_kpa, 1)
    ]
    shear = {
        "target_mobilization": min(max(target, 0.1), 0.95),
        "failure_limit_mm": limit_mm,
        "minimum_time_to_failure_min": 1,  # A plan with no rate needs one. Nothing here uses it.
    }
    box = {"size_mm": max(USUAL_BOX_MM, (limit_mm or 0) / LONGEST_SHEAR_OF_BOX)}
    return validate(Plan, {"box": box, "prediction": prediction, "shear": shear, "stages": stages}, "watch")
