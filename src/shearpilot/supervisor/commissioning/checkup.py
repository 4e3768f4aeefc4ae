"""What `check` finds: who answers on each link, and what each sensor reads."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from typing_extensions import TypedDict  # pydantic needs this one before Python 3.12

from shearpilot.core.signals import Channel
from shearpilot.devices.rig import Rig
from shearpilot.devices.schema.rig import SENSOR_CHANNELS, Role
from shearpilot.supervisor.commissioning.connection import Look, look
from shearpilot.supervisor.commissioning.directions import DirectionCheck, try_directions

ROLE_CHANNELS = {Role.SHEAR_DRIVE: Channel.DRIVE_POSITION, **SENSOR_CHANNELS}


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
        "directions": [asdict(finding) for finding in findings],
        "problems": problems,
    }


def describe_values(rig: Rig, seen: Look) -> list[ValueRow]:
    setup, sensors = rig.setup, rig.setup.capabilities().sensors
    rows: list[ValueRow] = []
    for role, settings in setup.file.roles.items():
        if (channel := ROLE_CHANNELS.get(role)) is None:
            continue
        wired, mean = setup.sensors.get(role), seen.means.get(channel)
        problem = seen.problems.get(channel)
        calibrated = mean if wired is None or wired.calibrated else None
        if wired and not wired.calibrated:
            problem = problem or f"not calibrated (`shearpilot calibrate {role}`)"
        elif mean and not sensors[channel].low <= mean.value <= sensors[channel].high:
            problem = f"{mean.value:g} {role.unit} is implausible. Check its cable and its calibration"
        rows.append(
            {
                "role": role.value,
                "instrument": settings.instrument,
                "value": calibrated.value if calibrated else None,
                "scatter": calibrated.scatter if calibrated else None,
                "unit": role.unit,
                "raw": mean.raw if mean else None,
                "raw_unit": wired.source.unit if wired else "count",
                "calibration": setup.describe_calibration(role),
                "problem": problem,
            }
        )
    return rows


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
