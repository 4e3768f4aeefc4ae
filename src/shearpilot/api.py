"""The functions of the Python API. Import them from `shearpilot` itself."""

import os
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Self, TypedDict, Unpack

import numpy as np
from numpy.typing import NDArray
from pydantic import ConfigDict, TypeAdapter, ValidationError

from shearpilot.core.errors import InputError
from shearpilot.core.schema import validate
from shearpilot.importers import reader
from shearpilot.importers.notes import about_file
from shearpilot.importers.options import BOX_SIZES_MM, MAX_STRESS_KPA, ReadOptions
from shearpilot.importers.own_runs import is_own_run
from shearpilot.messages import Message
from shearpilot.soil import envelope
from shearpilot.soil.curve import Array, Curve

if TYPE_CHECKING:
    from shearpilot.results.model import Results
    from shearpilot.runtime.loop import Update

AnyPath = str | os.PathLike[str]
Numbers = Sequence[float] | Array
# The flags of `inspect` that leave their unit out.
_FLAG_NAMES = {
    "normal_stress": "normal_stresses_kpa",
    "normal_stress_kpa": "normal_stresses_kpa",
    "box_size": "box_size_mm",
}
_LISTS = ("normal_stresses_kpa", "box_size_mm")


class CurveOptions(TypedDict, total=False):
    """Those of `shearpilot inspect`. A column is its heading, or its number counted from 1."""

    normal_stresses_kpa: float | Numbers
    displacement_column: str | int
    shear_column: str | int
    vertical_column: str | int
    normal_column: str | int
    stage_column: str | int
    displacement_unit: str
    shear_unit: str
    vertical_unit: str
    normal_unit: str
    vertical_positive: Literal["compression", "dilation"]
    box_size_mm: float | Numbers
    box_shape: Literal["square", "round", "circular", "rectangular"]
    sheet: str
    encoding: str
    separator: str
    decimal_mark: str
    curve: int


def read_curves(path: AnyPath, **options: Unpack[CurveOptions]) -> list[Curve]:
    """The curves of a file or a run, read as `inspect` reads them. Warnings go to the `logging` module."""
    from shearpilot.importers.imported_test import with_rising_marked

    file = _path("path", path)
    imported = with_rising_marked(reader.read_file(file, _read_options(dict(options))))
    for warning in imported.warnings:
        reader.log_warning(about_file(file, warning))
    return imported.curves


def read_results(
    *paths: AnyPath,
    stopped_early: Sequence[int] | None = None,
    one_specimen: bool | None = None,
    failure_limit_mm: float | None = None,
    **options: Unpack[CurveOptions],
) -> "Results":
    """The peaks and the envelope of files of curves, or of a run's CSV export, as `report` gives them.

    The peak of a curve that was stopped early is predicted. `stopped_early` counts the curves from 1.
    """
    from shearpilot.importers.imported_test import import_test
    from shearpilot.importers.saved_options import StopOptions
    from shearpilot.results.staging import Stated

    files = [_path("paths", path) for path in paths or [None]]
    given = {"stopped_early": stopped_early, "one_specimen": one_specimen, "failure_limit": failure_limit_mm}
    stops = validate(StopOptions, given, "read_results")
    if folder := next(filter(is_own_run, files), None):
        raise InputError(Message("import_use_open_run", path=folder))
    stated = Stated(stops.stopped_early, stops.one_specimen, stops.failure_limit)
    data = import_test(files, _read_options(dict(options)), stated)
    for note in data.import_notes:
        reader.log_warning(note)
    return data.results


def fit_envelope(normal_stresses_kpa: Numbers, peaks_kpa: Numbers) -> envelope.Envelope:
    """The straight line through peak strengths: `cohesion_kpa` and `friction_angle_deg`, with intervals."""
    stresses, peaks = _numbers("normal_stresses_kpa", normal_stresses_kpa), _numbers("peaks_kpa", peaks_kpa)
    if any(peak < 0 for peak in peaks):
        raise InputError(Message("api_negative_peak"))
    return envelope.fit_envelope(stresses, peaks)


class Run:
    """A recorded run, from `open_run`."""

    def __init__(self, folder: Path) -> None:
        from shearpilot.results.report_data import open_report_data

        self._held = ExitStack()
        data = self._held.enter_context(open_report_data(folder))
        self.results: Results = data.results
        self._record = data.run

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def readings(self) -> dict[str, NDArray[Any]]:
        """The columns of the CSV export. A number that is missing is NaN, and a missing note is empty.

        Damaged readings are left out, and named in `results.warnings` and to the `logging` module.
        """
        from shearpilot.exporters.readings import reading_arrays

        if self._record is None:
            raise InputError(Message("api_run_closed"))
        for damage in self._record.damage():
            reader.log_warning(about_file(self._record.path, damage))
        return reading_arrays(self._record)

    def close(self) -> None:
        self._record = None
        self._held.close()


def open_run(folder: AnyPath) -> Run:
    """A run's folder, whether its test is finished, running or was killed. Use it in a `with` block."""
    return Run(_path("folder", folder))


async def run_test(
    plan: AnyPath,
    rig: AnyPath,
    out: AnyPath,
    on_update: "Callable[[Update], object] | None" = None,
    *,
    on_prompt: "Callable[[str], object] | None" = None,
) -> "Results":
    """Run a plan file on a rig file, as `shearpilot run` does, and give its results.

    A test that ends in a fault still returns: see `state` and `verdict`. Cancelling stops the motor, and
    leaves a run that can be resumed.

    Args:
        plan: The plan's TOML file.
        rig: The rig's TOML file.
        out: A new folder for the run.
        on_update: Gets each sample, estimate, event and outcome. It runs between polls, so it must be quick.
        on_prompt: Gets each manual step, such as hanging weights, in a thread. Returning confirms it.
    """
    import asyncio

    from shearpilot.core.loops import punctual_timers
    from shearpilot.core.session_end import on_session_end
    from shearpilot.lab.earlier_work import with_earlier_work
    from shearpilot.plan.commands import OperatorCommand
    from shearpilot.plan.outcomes import Event
    from shearpilot.report.summary_plot import save_summary_plot
    from shearpilot.results.load import load_results
    from shearpilot.runtime.runner import Runner

    for name, callback in (("on_update", on_update), ("on_prompt", on_prompt)):
        if callback is not None and (not callable(callback) or asyncio.iscoroutinefunction(callback)):
            raise InputError(Message("api_not_a_function", name=name, given=_shown(callback)))
    plan_file, rig_file, folder = _path("plan", plan), _path("rig", rig), _path("out", out)
    runner = Runner.of_files(plan_file, rig_file, folder, with_earlier_work)
    if runner.has_manual_steps and on_prompt is None:
        raise InputError(Message("api_needs_on_prompt", plan=plan))
    if runner.setup.file.manual_drive and on_update is None:
        raise InputError(Message("api_needs_on_update", rig=rig))
    asking: set[asyncio.Task[None]] = set()

    async def ask(prompt: Message, prompt_id: int | None) -> None:
        assert on_prompt
        try:
            await asyncio.to_thread(on_prompt, str(prompt))
            runner.submit(OperatorCommand(action="confirm", prompt_id=prompt_id), Message("source_python"))
        except Exception as error:
            runner.interrupt(Message("api_step_not_confirmed", error=repr(error)))

    def notice_prompt(update: "Update") -> None:
        if isinstance(update, Event) and update.kind == "prompt":
            asking.add(asyncio.create_task(ask(update.message, runner.status().prompt_id)))

    runner.listeners.append(notice_prompt)
    if on_update:
        runner.listeners.append(on_update)
    loop = asyncio.get_running_loop()

    def stop(cause: Message) -> None:
        loop.call_soon_threadsafe(runner.interrupt, Message("cli_stopped_by", cause=cause))

    try:
        with punctual_timers(), on_session_end(stop):
            await runner.run()
    finally:
        for task in asking:
            task.cancel()
    await asyncio.to_thread(save_summary_plot, runner.folder)
    return await asyncio.to_thread(load_results, runner.folder)


def _shown(value: object) -> str:
    return f"{value!r:.60}"


def _path(name: str, value: object) -> Path:
    if not isinstance(value, str | os.PathLike) or "\0" in str(value):
        raise InputError(Message("api_not_a_path", name=name, given=_shown(value)))
    return Path(value)


def _numbers(name: str, values: object) -> list[float]:
    try:
        numbers = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        numbers = np.empty(())
    if numbers.ndim != 1:
        raise InputError(Message("api_not_numbers", name=name, given=_shown(values)))
    return [float(number) for number in numbers]


def _read_options(given: dict[str, Any]) -> ReadOptions:
    known = [field.name for field in fields(ReadOptions)]
    options = {_FLAG_NAMES.get(name, name): value for name, value in given.items() if value is not None}
    for name, value in options.items():
        if name not in known:
            raise InputError(Message("api_unknown_option", name=name, known=known))
        if name in _LISTS:
            options[name] = _numbers(name, [value] if np.isscalar(value) else value)
    if options.get("box_shape") == "round":
        options["box_shape"] = "circular"
    try:
        read: ReadOptions = TypeAdapter(
            list[ReadOptions], config=ConfigDict(coerce_numbers_to_str=True)
        ).validate_python([options])[0]
    except ValidationError as error:
        first = error.errors()[0]
        raise InputError(Message("api_invalid_option", str(first["loc"][1]), reason=first["msg"])) from None
    _check_ranges(read)
    return read


def _check_ranges(options: ReadOptions) -> None:
    low_mm, high_mm = BOX_SIZES_MM
    sizes_mm, separator = options.box_size_mm, options.separator
    if not all(0 < stress <= MAX_STRESS_KPA for stress in options.normal_stresses_kpa or ()):
        raise InputError(Message("api_normal_stress_range", maximum=MAX_STRESS_KPA))
    if sizes_mm is not None and not (
        len(sizes_mm) in (1, 2) and all(low_mm <= s <= high_mm for s in sizes_mm)
    ):
        raise InputError(Message("api_box_size_range", minimum=low_mm, maximum=high_mm))
    if options.curve is not None and options.curve < 1:
        raise InputError(Message("api_curve_number"))
    if separator is not None and (len(separator) != 1 or separator in '"\r\n'):
        raise InputError(Message("api_separator"))
    if options.decimal_mark not in (None, ".", ","):
        raise InputError(Message("api_decimal_mark"))
