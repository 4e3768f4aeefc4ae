"""What `check` finds: who answers on each link, and what each sensor reads."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from typing_extensions import TypedDict  # pydantic needs this one before Python 3.12

from shearpilot.core.signals import Channel
from shearpilot.devices.rig import Rig
from shearpilot.devices.schema.rig import Role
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
    problem: str | None


class InstrumentRow(TypedDict):
    name: str
    profile: str
    link: str
    identity: Mapping[str, object]
    problem: str | None
    tried_on_hardware: bool
    unconfirmed: list[str]


async def check_rig(rig: Rig, move_mm: float | None = None, load_n: float | None = None) -> dict[str, Any]:
    """Nothing is moved unless it is asked for, and all else is well."""
    seen = await look(rig)
    instruments, values = describe_instruments(rig), describe_values(rig, seen)
    problems = [f"{row['name']}: {row['problem']}." for row in instruments if row["problem"]]
    dead = {row["name"] for row in instruments if row["problem"]}
    problems += [
        f"{row['role']}: {row['problem']}."
        for row in values
        if row["problem"] and row["instrument"] not in dead
    ]
    if seen.drive_alarm:
        problems.append(f"The drive reports: {seen.drive_alarm}.")
    if not problems and (problem := await runs_by_itself(rig)):
        problems.append(problem)
    findings: list[DirectionCheck] = []
    if problems and (move_mm or load_n):
        problems.append("Nothing was moved, because of the above.")
    elif not problems:
        findings = await try_directions(rig, move_mm, load_n)
    problems += [f"{finding.role} {finding.message}." for finding in findings if finding.verdict == "wrong"]
    return {
        "rig": rig.setup.name,
        "ok": not problems,
        "instruments": instruments,
        "values": values,
        "switches": describe_switches(rig),
        "directions": [asdict(finding) for finding in findings],
        "problems": problems,
    }


def describe_values(rig: Rig, seen: Look) -> list[ValueRow]:
    setup, sensors = rig.setup, rig.setup.capabilities().sensors
    rows: list[ValueRow] = []
    drive = {Role.SHEAR_DRIVE.value: setup.drive.instrument} if setup.drive else {}
    for name, instrument in (drive | {name: s.instrument for name, s in setup.sensors.items()}).items():
        key, wired = key_of(setup, name), setup.sensors.get(name)
        mean, problem, unit = seen.means.get(key), seen.problems.get(key), wired.unit if wired else "mm"
        calibrated = mean if wired is None or wired.calibrated else None
        if wired and not wired.calibrated:
            problem = problem or f"not calibrated (`shearpilot calibrate {name}`)"
        elif mean and isinstance(key, Channel) and not sensors[key].low <= mean.value <= sensors[key].high:
            problem = f"{mean.value:g} {unit} is implausible. Check its cable and its calibration"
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
            }
        )
    return rows


def describe_switches(rig: Rig) -> dict[str, str]:
    states = {True: "pressed", False: "free"}
    return {
        key.removeprefix("switches."): "unknown" if isinstance(pressed, str) else states[pressed]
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
            "tried_on_hardware": setup.profiles[name].tried_on_hardware,
            "unconfirmed": setup.profiles[name].unconfirmed,
        }
        for name, instrument in rig.instruments.items()
    ]
