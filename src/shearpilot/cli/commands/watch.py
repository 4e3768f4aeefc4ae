from contextlib import suppress
from pathlib import Path
from typing import Annotated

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
from shearpilot.cli.output import JsonFlag, note, print_json
from shearpilot.core.errors import InputError
from shearpilot.importers.options import ReadOptions
from shearpilot.messages import Message


@with_curve_options
def command(
    file: Annotated[Path, typer.Argument(help="The text log that the frame's own program is writing.")],
    target: Target = 0.6,
    last_stage: Annotated[
        int | None, typer.Option(metavar="N", help="This stage goes on past its peak, to failure.")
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
        float, typer.Option(metavar="SECONDS", help="Raise an alarm if the log stands still this long.")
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
      shearpilot watch log.csv --normal-stress 50,100,200 --last-stage 3
    """
    from shearpilot.cli.watch_output import WatchScreen
    from shearpilot.core.schema import validate
    from shearpilot.core.shutdown import SignalledError, run_until_signalled
    from shearpilot.importers.plans import load_prior
    from shearpilot.runtime.watch.stage import AdviceSettings
    from shearpilot.runtime.watch.watcher import Watcher
    from shearpilot.service.alarms.sending import Alarms
    from shearpilot.service.config import MqttSettings
    from shearpilot.service.mqtt.broker import Broker
    from shearpilot.service.watching import Following, Patience

    check_range("--target", target, 0.05, 1)
    check_range("--last-stage", last_stage, 1, 500)
    check_range("--failure-limit", failure_limit, *DISPLACEMENTS_MM, "mm")
    check_range("--alarm-after-idle", alarm_after_idle, 0.1, 1e7, "s")
    check_range("--until-idle", until_idle, 0, 1e7, "s")
    if options.curve or options.sheet:
        raise InputError(Message("service_watch_takes_no_choice"))
    if not file.is_file() and (file.exists() or not wait):
        raise InputError(Message("service_watch_no_file", path=file))
    settings = AdviceSettings(
        target,
        expected_peak_displacement,
        failure_limit,
        method,
        load_prior(prior) if prior else None,
        last_stage,
    )
    watcher = Watcher(file, options, settings)
    broker = Broker(validate(MqttSettings, {"url": mqtt}, "--mqtt")) if mqtt else None
    following = Following(
        watcher, name or file.stem, WatchScreen(as_json=as_json), Alarms(alarm or ()), broker
    )
    note(Message("service_watching", path=file))
    with suppress(SignalledError):
        run_until_signalled(following.run(Patience(until_stop, until_idle, alarm_after_idle)))
    if not watcher.stages:
        note(Message("service_watch_saw_nothing"))
    if as_json:
        print_json({"stages": [stage.document() for stage in watcher.stages]})
