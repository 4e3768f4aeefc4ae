"""A rig's calibrations, for the page: their history, when they are due, and making new ones."""

import datetime
from pathlib import Path
from typing import ClassVar

from pydantic import BaseModel, Field

from shearpilot.core.errors import InputError
from shearpilot.core.schema import Settings
from shearpilot.devices.calibration_log import CalibrationLog
from shearpilot.devices.schema.common import Name
from shearpilot.devices.schema.frame_check import FrameCheck, findings_of
from shearpilot.devices.schema.rig import Calibration
from shearpilot.devices.setup import RigSetup
from shearpilot.messages import Message
from shearpilot.runtime.commissioning import calibrating
from shearpilot.service.encoding import code_of, codes_in

MAX_SHOWN = 50


class NewCalibration(Settings):
    sensor: Name
    """Its role, or the name of an auxiliary sensor."""
    points: list[tuple[float, float]] = Field(max_length=1000)
    """Pairs of [raw value, known value in N or mm]."""
    degree: int = Field(1, ge=1, le=5)
    """Of the polynomial; 1 is a straight line."""
    raw_scatter: float = Field(0, ge=0)
    """The largest that `measure` gave, so that a range that is lost in noise is refused."""
    reference: str = Field("", max_length=200)
    """What it is calibrated against."""
    tolerance_percent: float = Field(1, ge=0, le=100)
    """A residual above this fraction of the range is not saved."""
    due: datetime.date | None = None
    """By default in a year."""
    save: bool = True
    """False only shows the fit."""


class CalibrationView(BaseModel):
    date: datetime.date | None
    due: datetime.date | None
    reference: str
    coefficients: list[float]
    max_residual: float | None
    points: list[tuple[float, float]]
    residuals: list[float] = Field(description="The fit less each known value")
    problem: Message | None = Field(None, description="Why it cannot be saved")
    cautions: list[Message] = Field([], description="To be shown before it is saved or restored")
    number: int | None = Field(None, description="In the history. 0 is the rig file's own")
    is_in_use: bool = False

    problem_code: ClassVar = code_of("problem")
    caution_codes: ClassVar = codes_in("cautions")


class EarlierCalibration(Settings):
    sensor: Name
    """Its role, or the name of an auxiliary sensor."""
    number: int = Field(ge=0)
    """As in its history."""


class SensorCalibrations(BaseModel):
    sensor: str
    unit: str
    raw_unit: str
    is_calibrated: bool
    is_overdue: bool
    current: CalibrationView | None = Field(description="Null where the instrument's own unit is used")
    history: list[CalibrationView] = Field(description="Newest first, zeros included")
    original: CalibrationView | None = Field(description="The rig file's own, once there is a history")
    doubt: Message | None = Field(description="Why it is not known which calibration is this sensor's")

    doubt_code: ClassVar = code_of("doubt")


class FrameCheckView(FrameCheck):
    is_in_use: bool
    """False once later checks have replaced all its values."""
    findings: list[Message]
    """Its values, in words."""


def frame_checks_of(setup: RigSetup, path: Path | None) -> list[FrameCheckView]:
    """Newest first."""
    logged = CalibrationLog(setup.file, setup.sensors, path).checks if path else []
    written = [check for check in setup.frame_checks if check not in logged]
    return [
        FrameCheckView(**dict(check), is_in_use=check in setup.frame_checks, findings=findings_of(check))
        for check in sorted([*written, *logged], key=lambda check: check.date)[::-1][:MAX_SHOWN]
    ]


def save_frame_check(setup: RigSetup, path: Path, check: FrameCheck) -> None:
    CalibrationLog(setup.file, setup.sensors, path).add_frame_check(check)


def calibrations_of(setup: RigSetup, path: Path | None) -> list[SensorCalibrations]:
    histories = calibrating.histories(path) if path else {}
    return [_of_sensor(setup, role, histories.get(role, {})) for role in setup.sensors]


def _of_sensor(setup: RigSetup, role: str, history: dict[int, Calibration]) -> SensorCalibrations:
    sensor = setup.sensors[role]
    current, doubt = sensor.settings.calibration, setup.doubts.get(role)
    in_use = max((number for number, each in history.items() if each == current), default=0)

    def entry(number: int) -> CalibrationView:
        view = _view(setup, role, history[number])
        view.number, view.is_in_use = number, number == in_use and not doubt
        view.cautions = list(filter(None, [calibrating.large_change(setup, role, history[number])]))
        return view

    logged = [entry(number) for number in sorted(history, reverse=True)[:MAX_SHOWN] if number]
    return SensorCalibrations(
        sensor=role,
        unit=sensor.unit,
        raw_unit=sensor.source.unit,
        is_calibrated=sensor.calibrated,
        is_overdue=role in overdue(setup),
        current=current and _view(setup, role, current),
        history=logged,
        original=entry(0) if logged and 0 in history else None,
        doubt=doubt,
    )


def overdue(setup: RigSetup) -> dict[str, datetime.date]:
    calibrations = {role: sensor.settings.calibration for role, sensor in setup.sensors.items()}
    dates = {role: calibration.due_date for role, calibration in calibrations.items() if calibration}
    return {role: due for role, due in dates.items() if due and due < datetime.date.today()}


def calibrate(setup: RigSetup, path: Path, new: NewCalibration) -> CalibrationView:
    role = calibrating.sensor_role(setup, new.sensor)
    if new.due and new.due <= datetime.date.today():
        raise InputError(Message("station_due_date_passed", "due"))
    if any(abs(value) > 1e12 for point in new.points for value in point):
        raise InputError(Message("station_point_out_of_range", "points"))
    calibration = calibrating.fit(
        setup, role, new.points, new.degree, new.reference, new.raw_scatter, new.due
    )
    view = _view(setup, role, calibration)
    view.cautions = calibrating.cautions(setup, role, calibration)
    try:
        calibrating.require_close_fit(calibration, new.tolerance_percent, setup.sensors[role].unit)
    except InputError as error:
        if new.save:
            raise
        view.problem = error.message
    if new.save:
        calibrating.save(path, role, calibration)
    return view


def zero(setup: RigSetup, path: Path, sensor: str, raw: float) -> None:
    role = calibrating.sensor_role(setup, sensor)
    calibrating.save(path, role, calibrating.zeroed(setup, role, raw))


def restore(setup: RigSetup, path: Path, wanted: EarlierCalibration) -> None:
    role = calibrating.sensor_role(setup, wanted.sensor)
    calibrating.save(path, role, calibrating.earlier(path, role, wanted.number))


def _view(setup: RigSetup, role: str, calibration: Calibration) -> CalibrationView:
    keys = calibration.model_dump(include=set(CalibrationView.model_fields)) | {"due": calibration.due_date}
    return CalibrationView(**keys, residuals=calibrating.residuals(setup, role, calibration))
