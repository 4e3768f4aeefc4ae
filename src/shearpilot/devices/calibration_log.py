"""The history that `calibrate` and `check --frame` keep beside a rig file, which they never change."""

import datetime
from pathlib import Path
from typing import Any

from pydantic import Field

from shearpilot.core.schema import Settings
from shearpilot.core.tomlfile import load_settings, read_settings_text, write_settings_text
from shearpilot.devices.schema.common import Name
from shearpilot.devices.schema.frame_check import FrameCheck, still_in_use
from shearpilot.devices.schema.rig import Calibration, RigFile
from shearpilot.devices.wiring import WiredSensor

_HEADING = "# Written by shearpilot. The last entry for a sensor is used; keep this with the rig.\n"


class LoggedCalibration(Calibration):
    role: Name  # or the name of an auxiliary sensor
    sensor: str  # instrument, profile and input, so that a replaced sensor does not inherit it


class LoggedFrameCheck(FrameCheck):
    parts: dict[Name, str] = Field(default={})  # likewise: the drive and each sensor that it was made with


class CalibrationLog(Settings):
    calibrations: list[LoggedCalibration] = Field(default=[])
    frame_checks: list[LoggedFrameCheck] = Field(default=[])

    @property
    def checks(self) -> list[FrameCheck]:
        return [FrameCheck(**entry.model_dump(exclude={"parts"})) for entry in self.frame_checks]

    @classmethod
    def of(cls, rig: RigFile, sensors: dict[str, WiredSensor], rig_path: Path) -> "CalibrationLog":
        """The entries for the parts that the rig has now, oldest first."""
        path, parts = log_path(rig_path), _parts(rig, sensors)
        log = load_settings(cls, path) if path.exists() else cls()
        return cls(
            calibrations=[e for e in log.calibrations if e.role in sensors and e.sensor == parts[e.role]],
            frame_checks=[entry for entry in log.frame_checks if entry.parts.items() <= parts.items()],
        )


def log_path(rig_path: Path) -> Path:
    return rig_path.with_name(f"{rig_path.stem}.calibrations.toml")


def with_log(rig: RigFile, sensors: dict[str, WiredSensor], rig_path: Path) -> RigFile:
    """The rig with its last logged calibrations and frame checks, unless the rig file has later ones."""
    log = CalibrationLog.of(rig, sensors, rig_path)
    for entry in {entry.role: entry for entry in log.calibrations}.values():
        settings = rig.all_sensors[entry.role]
        if settings.calibration is None or _date(settings.calibration) <= _date(entry):
            calibration = Calibration(**entry.model_dump(exclude={"role", "sensor"}))
            changed = {entry.role: settings.model_copy(update={"calibration": calibration})}
            rig = rig.model_copy(
                update={"sensors": rig.sensors | changed} if entry.role in rig.sensors else changed
            )
    return rig.model_copy(update={"frame_checks": still_in_use([*rig.frame_checks, *log.checks])})


def log_calibration(
    rig: RigFile, role: str, sensor: WiredSensor, calibration: Calibration, rig_path: Path
) -> Path:
    entry = {"role": str(role), "sensor": _describe(rig, sensor)}
    return _append("calibrations", entry | calibration.model_dump(exclude_defaults=True), rig_path)


def log_frame_check(rig: RigFile, sensors: dict[str, WiredSensor], check: FrameCheck, rig_path: Path) -> Path:
    parts = _parts(rig, {name: sensor for name, sensor in sensors.items() if sensor.channel})
    return _append("frame_checks", check.model_dump(exclude_defaults=True) | {"parts": parts}, rig_path)


def _append(table: str, entry: dict[str, Any], rig_path: Path) -> Path:
    import tomlkit

    path = log_path(rig_path)
    earlier = read_settings_text(path) if path.exists() else _HEADING
    write_settings_text(path, f"{earlier}\n{tomlkit.dumps({table: [entry]})}")
    return path


def _parts(rig: RigFile, sensors: dict[str, WiredSensor]) -> dict[str, str]:
    parts = {str(name): _describe(rig, sensor) for name, sensor in sensors.items()}
    if drive := rig.shear_drive:
        gearing = f", {drive.mm_per_revolution} mm a turn" if drive.mm_per_revolution else ""
        parts["shear_drive"] = f"{drive.instrument}, {rig.instruments[drive.instrument].profile}{gearing}"
    return parts


def _describe(rig: RigFile, sensor: WiredSensor) -> str:
    return f"{sensor.instrument}, {rig.instruments[sensor.instrument].profile}, {sensor.input_name}"


def _date(calibration: Calibration) -> datetime.date:
    return calibration.date or datetime.date.min
