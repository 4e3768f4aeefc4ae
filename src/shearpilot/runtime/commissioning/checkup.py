"""What `check` finds: who answers on each link, and what each sensor reads."""

from collections.abc import Mapping
from typing import Any

from typing_extensions import TypedDict  # pydantic needs this one before Python 3.12

from shearpilot.core.signals import Channel
from shearpilot.devices.rig import Rig
from shearpilot.devices.schema.rig import Role
from shearpilot.messages import Message, Quantity
from shearpilot.messages.message import codes_of
from shearpilot.runtime.commissioning.connection import Look, key_of, look
from shearpilot.runtime.commissioning.directions import DirectionCheck, try_directions
from shearpilot.runtime.commissioning.jogging import runs_by_itself


class ValueRow(TypedDict):
    role: str
    instrument: str
    value: float | None
    scatter: float | None
    unit: str
    raw: float | None
    raw_unit: str
    calibration: str
    problem: Message | None
    problem_code: str | None


class InstrumentRow(TypedDict):
    name: str
    profile: str
    link: str
    identity: Mapping[str, object]
    problem: Message | None
    problem_code: str | None
    tried_on_hardware: bool
    unconfirmed: list[str]


async def check_rig(rig: Rig, move_mm: float | None = None, load_n: float | None = None) -> dict[str, Any]:
    """Nothing is moved unless it is asked for, and all else is well."""
    seen = await look(rig)
    instruments, values = describe_instruments(rig), describe_values(rig, seen)
    problems = [_problem_of(row["name"], row["problem"]) for row in instruments if row["problem"]]
    dead = {row["name"] for row in instruments if row["problem"]}
    problems += [
        _problem_of(row["role"], row["problem"])
        for row in values
        if row["problem"] and row["instrument"] not in dead
    ]
    if seen.drive_alarm:
        problems.append(Message("bench_drive_alarm", alarm=seen.drive_alarm))
    if not problems and (problem := await runs_by_itself(rig)):
        problems.append(problem)
    findings: list[DirectionCheck] = []
    if problems and (move_mm or load_n):
        problems.append(Message("bench_nothing_moved"))
    elif not problems:
        findings = await try_directions(rig, move_mm, load_n)
    problems += [
        Message("bench_direction_problem", part=each.role, problem=each.message)
        for each in findings
        if each.verdict == "wrong"
    ]
    return {
        "rig": rig.setup.name,
        "ok": not problems,
        "instruments": instruments,
        "values": values,
        "switches": describe_switches(rig),
        "directions": [vars(finding) | {"code": finding.code} for finding in findings],
        "problems": problems,
        "problem_codes": codes_of(problems),
    }


def _problem_of(part: str, problem: Message) -> Message:
    return Message("bench_part_problem", part=part, problem=problem)


def describe_values(rig: Rig, seen: Look) -> list[ValueRow]:
    setup, sensors = rig.setup, rig.setup.capabilities().sensors
    rows: list[ValueRow] = []
    drive = {Role.SHEAR_DRIVE.value: setup.drive.instrument} if setup.drive else {}
    for name, instrument in (drive | {name: s.instrument for name, s in setup.sensors.items()}).items():
        key, wired = key_of(setup, name), setup.sensors.get(name)
        mean, problem, unit = seen.means.get(key), seen.problems.get(key), wired.unit if wired else "mm"
        calibrated = mean if wired is None or wired.calibrated else None
        if name in setup.doubts:
            problem = problem or setup.doubts[name]
        elif wired and not wired.calibrated:
            problem = problem or Message("bench_not_calibrated", sensor=name)
        elif mean and isinstance(key, Channel) and not sensors[key].low <= mean.value <= sensors[key].high:
            problem = Message("bench_value_implausible", value=Quantity(mean.value, unit))
        rows.append(
            {
                "role": name,
                "instrument": instrument,
                "value": calibrated.value if calibrated else None,
                "scatter": calibrated.scatter if calibrated else None,
                "unit": unit,
                "raw": mean.raw if mean else None,
                "raw_unit": wired.source.unit if wired else "count",
                "calibration": setup.describe_calibration(name),
                "problem": problem,
                "problem_code": problem.code if problem else None,
            }
        )
    return rows


def describe_switches(rig: Rig) -> dict[str, str]:
    states = {True: "pressed", False: "free"}
    return {
        key.removeprefix("switches."): states[pressed] if isinstance(pressed, bool) else "unknown"
        for key, pressed in rig.switches.pressed.items()
    }


def describe_instruments(rig: Rig) -> list[InstrumentRow]:
    setup = rig.setup
    return [
        {
            "name": name,
            "profile": setup.profiles[name].name,
            "link": setup.links[setup.file.instruments[name].link].place,
            "identity": instrument.identity or {},
            "problem": instrument.health.problem,
            "problem_code": instrument.health.problem.code if instrument.health.problem else None,
            "tried_on_hardware": setup.profiles[name].tried_on_hardware,
            "unconfirmed": setup.profiles[name].unconfirmed,
        }
        for name, instrument in rig.instruments.items()
    ]
