"""The history that `calibrate` and `check --frame` keep beside a rig file, which they never change.

An entry says which rig, instrument and input it was made with, and where that was plugged in. It stays in use
while either the identities or the place are the same, so a new name or a new port alone loses nothing.
"""

import datetime
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import Field

from shearpilot.core.schema import Settings
from shearpilot.core.tomlfile import MAX_BYTES, load_settings, read_settings_text, write_settings_text
from shearpilot.devices.schema.common import Name
from shearpilot.devices.schema.frame_check import FrameCheck, still_in_use
from shearpilot.devices.schema.rig import Calibration, RigFile, Role
from shearpilot.devices.wiring import WiredSensor

_HEADING = "# Written by shearpilot. The last entry for a sensor is used; keep this with the rig.\n"
ZEROS_KEPT = 20  # of each sensor, once the file is nearly too large to be read


class LoggedCalibration(Calibration):
    role: Name  # or the identity of an auxiliary sensor
    sensor: str  # the instrument's identity, its profile and the input
    # Earlier releases wrote none of these.
    rig: str | None = None
    place: str | None = None
    in_rig_file: list[float] | None = None  # the coefficients that the rig file then had, if any
    simulated: bool = False

    @property
    def calibration(self) -> Calibration:
        return Calibration(**self.model_dump(include=set(Calibration.model_fields)))


class LoggedFrameCheck(FrameCheck):
    parts: dict[Name, str] = Field(default={})  # likewise: the drive and each sensor that it was made with
    rig: str | None = None
    places: dict[Name, str] = Field(default={})
    simulated: bool = False


class _LogFile(Settings):
    calibrations: list[LoggedCalibration] = Field(default=[])
    frame_checks: list[LoggedFrameCheck] = Field(default=[])


class _Part(NamedTuple):
    """A sensor or the drive, as the rig has it now."""

    role: str
    instrument: str  # its identity
    has_id: bool
    kind: str  # the profile, and the input or the gearing
    place: str

    @property
    def description(self) -> str:
        return f"{self.instrument}, {self.kind}"


class CalibrationLog:
    """The entries of one rig. Sensors are given by their roles, or by their names if they are auxiliary."""

    def __init__(self, rig: RigFile, sensors: Mapping[str, WiredSensor], rig_path: Path) -> None:
        self.path = log_path(rig_path)
        self._rig, self._sensors = rig, sensors
        self._label = f"{rig.identity}, {rig_path.stem}"  # A copy of the file has the same id.
        self._file = load_settings(_LogFile, self.path) if self.path.exists() else _LogFile()
        self._is_simulated = rig.simulator is not None
        self._parts = {str(name): _sensor_part(rig, name, sensor) for name, sensor in sensors.items()}
        if drive := rig.shear_drive:
            gearing = f", {drive.mm_per_revolution} mm a turn" if drive.mm_per_revolution else ""
            self._parts[Role.SHEAR_DRIVE.value] = _part(
                rig, Role.SHEAR_DRIVE.value, drive.instrument, gearing
            )

    @property
    def checks(self) -> list[FrameCheck]:
        """Those made with the parts that the rig has now, oldest first."""
        parts = {part.role: part for part in self._parts.values()}
        return [
            FrameCheck(**entry.model_dump(include=set(FrameCheck.model_fields)))
            for entry in self._file.frame_checks
            if self._counts(entry)
            and all(
                role in parts and self._is_same(parts[role], description, entry.rig, entry.places.get(role))
                for role, description in entry.parts.items()
            )
        ]

    def history(self, name: str) -> list[LoggedCalibration]:
        """Oldest first. It ends with any later ones that may be this sensor's, but are not known to be."""
        own: list[LoggedCalibration] = []
        doubtful: list[LoggedCalibration] = []
        for entry in filter(self._counts, self._file.calibrations):
            if self._is_own(name, entry):
                own.append(entry)
                doubtful.clear()
            elif self._may_be_own(name, entry):
                doubtful.append(entry)
        return own + doubtful

    def in_use(self, name: str) -> Calibration | None:
        """The last that was logged, unless the rig file's own is newer."""
        own = [entry for entry in self.history(name) if self._is_own(name, entry)]
        written = self._rig.all_sensors[name].calibration
        return own[-1].calibration if own and not _is_replaced(own[-1], written) else written

    def in_doubt(self, name: str) -> LoggedCalibration | None:
        """The newest, if it is not known whether that is this sensor's."""
        if not (history := self.history(name)) or self._is_own(name, history[-1]):
            return None
        written = self._rig.all_sensors[name].calibration
        return None if written and _is_replaced(history[-1], written) else history[-1]

    def applied(self) -> RigFile:
        """The rig with the calibrations and frame checks that are in use."""
        rig = self._rig
        for name, settings in rig.all_sensors.items():
            if calibration := self.in_use(name):
                changed = {name: settings.model_copy(update={"calibration": calibration})}
                rig = rig.model_copy(
                    update={"sensors": rig.sensors | changed} if name in rig.sensors else changed
                )
        return rig.model_copy(update={"frame_checks": still_in_use([*rig.frame_checks, *self.checks])})

    def add_calibration(self, name: str, calibration: Calibration) -> None:
        """The same one twice, as from a double click, is logged once."""
        part, written = self._parts[name], self._rig.all_sensors[name].calibration
        entry = LoggedCalibration(
            role=part.role,
            sensor=part.description,
            rig=self._label,
            place=part.place,
            in_rig_file=written.coefficients if written else [],
            simulated=self._is_simulated,
            **dict(calibration),
        )
        if self.history(name)[-1:] != [entry]:
            self._append("calibrations", entry)

    def add_frame_check(self, check: FrameCheck) -> None:
        parts = [
            p for name, p in self._parts.items() if name not in self._sensors or self._sensors[name].channel
        ]
        if self.checks[-1:] != [check]:
            descriptions, places = {p.role: p.description for p in parts}, {p.role: p.place for p in parts}
            entry = LoggedFrameCheck(
                **dict(check),
                parts=descriptions,
                rig=self._label,
                places=places,
                simulated=self._is_simulated,
            )
            self._append("frame_checks", entry)

    def _counts(self, entry: LoggedCalibration | LoggedFrameCheck) -> bool:
        """What was found in a rehearsal on the simulator says nothing of the real rig."""
        return self._is_simulated or not entry.simulated

    def _is_own(self, name: str, entry: LoggedCalibration) -> bool:
        part = self._parts[name]
        return entry.role == part.role and self._is_same(part, entry.sensor, entry.rig, entry.place)

    def _is_same(self, part: _Part, description: str, rig: str | None, place: str | None) -> bool:
        instrument, _, kind = description.partition(", ")
        if kind != part.kind:
            return False
        if place == part.place:  # Only an id can tell a new instrument from a new name.
            return instrument == part.instrument or not part.has_id
        return instrument == part.instrument and rig in (None, self._label)

    def _may_be_own(self, name: str, entry: LoggedCalibration) -> bool:
        part = self._parts[name]
        if entry.role == part.role:
            return entry.sensor.partition(", ")[2] == part.kind
        auxiliary = self._rig.sensors.get(name)
        is_orphan = entry.role not in (*Role, *(each.role for each in self._parts.values()))
        is_same_input = self._is_same(part, entry.sensor, entry.rig, entry.place)
        return bool(auxiliary and not auxiliary.id and is_orphan and is_same_input)

    def _append(self, table: str, entry: Settings) -> None:
        earlier = read_settings_text(self.path) if self.path.exists() else _HEADING
        if len(earlier.encode()) > 0.8 * MAX_BYTES:
            kept = _without_old_zeros(self._file.calibrations)
            earlier = (
                _HEADING + _text("calibrations", *kept) + _text("frame_checks", *self._file.frame_checks)
            )
        write_settings_text(self.path, earlier + _text(table, entry))
        self._file = load_settings(_LogFile, self.path)


def log_path(rig_path: Path) -> Path:
    return rig_path.with_name(f"{rig_path.stem}.calibrations.toml")


def _is_replaced(entry: LoggedCalibration, written: Calibration | None) -> bool:
    """Whether the rig file's calibration has been changed since the entry was made."""
    if entry.in_rig_file is None:
        return bool(written and written.date and written.date > (entry.date or datetime.date.min))
    if written:
        return written.coefficients != entry.in_rig_file
    return entry.coefficients[1:] == entry.in_rig_file[1:]  # It only shifted the one that has been removed.


def _without_old_zeros(entries: list[LoggedCalibration]) -> list[LoggedCalibration]:
    """A daily zero would fill the file. Each run keeps the calibration that it used."""
    kept: list[LoggedCalibration] = []
    for entry in reversed(entries):
        later = sum((each.role, each.sensor) == (entry.role, entry.sensor) for each in kept)
        if entry.points or later < ZEROS_KEPT:
            kept.insert(0, entry)
    return kept


def _text(table: str, *entries: Settings) -> str:
    import tomlkit

    keys: list[dict[str, Any]] = [entry.model_dump(exclude_defaults=True) for entry in entries]
    return "".join(f"\n{tomlkit.dumps({table: [each]})}" for each in keys)


def _sensor_part(rig: RigFile, name: str, sensor: WiredSensor) -> _Part:
    role = rig.sensors[name].id if name in rig.sensors else None
    return _part(rig, role or str(name), sensor.instrument, f", {sensor.input_name}")


def _part(rig: RigFile, role: str, name: str, detail: str) -> _Part:
    instrument = rig.instruments[name]
    place = f"{rig.links[instrument.link].place}, unit {instrument.address}"
    return _Part(role, instrument.id or name, instrument.id is not None, instrument.profile + detail, place)
