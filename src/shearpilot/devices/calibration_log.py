"""The history that `calibrate` keeps beside a rig file, which it never changes."""

import datetime
from pathlib import Path

from pydantic import Field

from shearpilot.core.schema import Settings
from shearpilot.core.tomlfile import load_settings, read_settings_text, write_settings_text
from shearpilot.devices.schema.common import Name
from shearpilot.devices.schema.rig import Calibration, RigFile
from shearpilot.devices.wiring import WiredSensor

_HEADING = "# Written by shearpilot. The last entry for a sensor is used; keep this with the rig.\n"


class LoggedCalibration(Calibration):
    role: Name  # or the name of an auxiliary sensor
    sensor: str  # instrument, profile and input, so that a replaced sensor does not inherit it


class CalibrationLog(Settings):
    calibrations: list[LoggedCalibration] = Field(default=[])


def log_path(rig_path: Path) -> Path:
    return rig_path.with_name(f"{rig_path.stem}.calibrations.toml")


def logged_calibrations(
    rig: RigFile, sensors: dict[str, WiredSensor], rig_path: Path
) -> list[LoggedCalibration]:
    """Those of the sensors that the rig has now, oldest first."""
    path = log_path(rig_path)
    entries = load_settings(CalibrationLog, path).calibrations if path.exists() else []
    return [e for e in entries if e.role in sensors and e.sensor == _describe(rig, sensors[e.role])]


def with_logged_calibrations(rig: RigFile, sensors: dict[str, WiredSensor], rig_path: Path) -> RigFile:
    """The rig with each sensor's last logged calibration, unless the rig file has one of a later date."""
    last = {entry.role: entry for entry in logged_calibrations(rig, sensors, rig_path)}
    for entry in last.values():
        settings = rig.all_sensors[entry.role]
        if settings.calibration is None or _date(settings.calibration) <= _date(entry):
            calibration = Calibration(**entry.model_dump(exclude={"role", "sensor"}))
            changed = {entry.role: settings.model_copy(update={"calibration": calibration})}
            rig = rig.model_copy(
                update={"sensors": rig.sensors | changed} if entry.role in rig.sensors else changed
            )
    return rig


def log_calibration(
    rig: RigFile, role: str, sensor: WiredSensor, calibration: Calibration, rig_path: Path
) -> Path:
    import tomlkit

    path = log_path(rig_path)
    entry = {"role": str(role), "sensor": _describe(rig, sensor)}
    entry |= calibration.model_dump(exclude_defaults=True)
    earlier = read_settings_text(path) if path.exists() else _HEADING
    write_settings_text(path, f"{earlier}\n{tomlkit.dumps({'calibrations': [entry]})}")
    return path


def _describe(rig: RigFile, sensor: WiredSensor) -> str:
    return f"{sensor.instrument}, {rig.instruments[sensor.instrument].profile}, {sensor.input_name}"


def _date(calibration: Calibration) -> datetime.date:
    return calibration.date or datetime.date.min
