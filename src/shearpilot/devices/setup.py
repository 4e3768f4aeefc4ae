"""A rig file with its profiles and calibrations: all that is known of a rig before it is connected."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from shearpilot.core.errors import InputError
from shearpilot.core.schema import invalid, validate
from shearpilot.core.signals import Channel, DeadWeights, DriveAbilities, RigCapabilities, Sensor
from shearpilot.core.tomlfile import load_settings
from shearpilot.devices import rules, wiring
from shearpilot.devices.calibration_log import CalibrationLog
from shearpilot.devices.profiles import Profile, is_path, load_profile, parse_profile
from shearpilot.devices.schema.frame_check import FrameCheck, frame_properties, still_in_use
from shearpilot.devices.schema.links import LinkSettings, SerialLink
from shearpilot.devices.schema.modbus import Watchdog
from shearpilot.devices.schema.rig import RigFile, Role
from shearpilot.devices.sensors import SensorSet
from shearpilot.messages import Message
from shearpilot.messages.numbers import short

MAX_POLLS_A_REAL_SECOND = 100
# Real seconds that a sped-up rig is given, so that a busy PC is not taken for a dead instrument.
SPED_UP_TIMEOUT_S = 2.0
SPED_UP_STALE_S = 5.0
SPED_UP_GIVE_UP_S = 20.0
RTU_GAP_BITS = 3.5 * 11
MIN_RTU_GAP_S = 0.00175


class RigSetup:
    def __init__(self, file: RigFile, profiles: Mapping[str, Profile], source: object = "rig") -> None:
        self.file = file
        self.profiles = profiles  # by instrument
        self.name = file.name
        self.doubts: dict[str, Message] = {}  # sensors whose logged calibration may be another sensor's
        self.frame_checks = still_in_use(file.frame_checks)
        self.simulated = file.simulator is not None
        self.scenario = file.simulator.scenario if file.simulator else None
        self.speed = file.simulator.speed if file.simulator else 1.0
        self.poll_period_s = max(file.poll_period_s, self.speed / MAX_POLLS_A_REAL_SECOND)
        motor = file.shear_drive or file.plain_motor
        self.watchdog_s = max(motor.watchdog_s if motor else 3.0, 3 * self.poll_period_s / self.speed)  # real
        try:
            rules.check_links(file, profiles)
            self.drive = wiring.wire_drive(file, profiles)  # None unless it has a count of its own
            self.file = file = rules.with_travel_before_wrap(file, self.drive)
            self.load = wiring.wire_output("normal_load", file.normal_load, "N", profiles)
            rate = file.plain_motor.rate if file.plain_motor else None
            self.rate_output = wiring.wire_output("plain_motor.rate", rate, "mm/min", profiles)
            self.sensors = wiring.wire_sensors(file, profiles)
            self.sensor_set = SensorSet(self.sensors, file.limits)
            self.relays = wiring.wire_relays(file, profiles)
            self.switches = wiring.wire_switches(file, profiles)
            self._is_timed_out = rules.has_a_time_out(file, self.relays, profiles)
            rules.check_reach(file, self.drive, self.load, self.rate_output)
            rules.check_tilt(file)
            self._check_watchdog()
            self.serial_formats = {
                name: rules.serial_format(name, link, [profiles[each] for each in self.instruments_on(name)])
                for name, link in self.links.items()
                if isinstance(link, SerialLink)
            }
        except InputError as error:
            raise invalid(source, [error.message]) from None

    @property
    def motors_instruments(self) -> set[str]:
        parts = (self.drive, *self.relays.values(), self.rate_output)
        return {part.instrument for part in parts if part}

    @property
    def links(self) -> dict[str, LinkSettings]:
        """The links that some role needs."""
        return {name: link for name, link in self.file.links.items() if self.instruments_on(name)}

    def instruments_on(self, link: str) -> list[str]:
        """Those that have a role, the drive first."""
        return [name for name in self.file.instruments_in_use if self.file.instruments[name].link == link]

    def is_calibrated(self, channel: Channel) -> bool:
        names = [name for name, sensor in self.sensors.items() if sensor.channel is channel]
        return bool(names) and all(self.sensors[n].calibrated and n not in self.doubts for n in names)

    @property
    def drive_resolution_mm(self) -> float:
        return (
            self.drive.gearing.resolution_mm if self.drive else self.sensors[Role.HORIZONTAL_GAUGE].resolution
        )

    @property
    def drive_abilities(self) -> DriveAbilities:
        if (motor := self.file.plain_motor) is None:
            return DriveAbilities("counting" if self.drive else "manual")
        reverses = bool(motor.reverse or motor.run_backwards)
        min_mm_per_min = motor.rate.least_mm_per_min if motor.rate else 0.0
        return DriveAbilities("plain", motor.rate is not None, reverses, min_mm_per_min)

    @property
    def auxiliary_units(self) -> dict[str, str]:
        return {name: sensor.unit for name, sensor in self.sensor_set.auxiliary.items()}

    def gap_s(self, link: str) -> float:
        """The silence between two exchanges."""
        if self.file.links[link].kind != "modbus_rtu" or self.speed > 1:
            return 0.0
        asked = (getattr(self.profiles[name], "pause_s", 0.0) for name in self.instruments_on(link))
        return max(RTU_GAP_BITS / self.serial_formats[link].baud, MIN_RTU_GAP_S, *asked)

    def timeout_s(self, link: str) -> float:
        return max(self.file.links[link].timeout_s, SPED_UP_TIMEOUT_S if self.speed > 1 else 0)

    def with_links(self, links: Mapping[str, LinkSettings]) -> "RigSetup":
        return RigSetup(self.file.model_copy(update={"links": {**self.file.links, **links}}), self.profiles)

    def with_frame_check(self, check: FrameCheck) -> "RigSetup":
        checks = [*self.file.frame_checks, check]
        return RigSetup(self.file.model_copy(update={"frame_checks": checks}), self.profiles)

    def capabilities(self) -> RigCapabilities:
        limits, weights = self.file.limits, self.file.dead_weights
        stretch = self.speed if self.speed > 1 else 0.0
        stale_after_s = max(limits.stale_after_s, 3 * self.poll_period_s, SPED_UP_STALE_S * stretch)
        sensors = self.sensor_set.channels(self.frame_checks)
        span_mm = limits.max_travel_mm - limits.min_travel_mm
        sensors[Channel.DRIVE_POSITION] = Sensor(
            limits.min_travel_mm - span_mm,
            limits.max_travel_mm + span_mm,
            self.drive_resolution_mm,
        )
        # A motor that only its time-out stops must not get further in that time than any other drive.
        fastest = (
            60 * limits.max_move_mm / self.watchdog_s if self._is_timed_out else limits.max_rate_mm_per_min
        )
        return RigCapabilities(
            name=self.name,
            sensors=sensors,
            max_shear_force_n=limits.max_shear_force_n,
            max_normal_force_n=limits.max_normal_force_n,
            min_travel_mm=limits.min_travel_mm,
            max_travel_mm=limits.max_travel_mm,
            max_rate_mm_per_min=min(limits.max_rate_mm_per_min, fastest),
            poll_period_s=self.poll_period_s,
            max_move_mm=limits.max_move_mm,
            stale_after_s=stale_after_s,
            give_up_after_s=max(limits.give_up_after_s, stale_after_s, SPED_UP_GIVE_UP_S * stretch),
            dead_weights=DeadWeights(weights.lever_ratio, weights.hanger_load_kg) if weights else None,
            speed=self.speed,
            drive=self.drive_abilities,
            frame=frame_properties(self.frame_checks),
            auxiliary=self.sensor_set.auxiliary,
        )

    def document(self) -> dict[str, Any]:
        """Plain JSON that needs no other file, for the run's record."""
        return {
            "rig": self.file.model_dump(mode="json", exclude_none=True),
            "profiles": {
                name: profile.model_dump(mode="json", exclude_none=True)
                for name, profile in self.profiles.items()
            },
        }

    @classmethod
    def from_document(cls, document: Mapping[str, Any]) -> "RigSetup":
        source = "the recorded rig"
        file, stored = validate(RigFile, document.get("rig"), source), document.get("profiles", {})
        return cls(file, {name: parse_profile(stored.get(name), source) for name in file.instruments}, source)

    def summary(self) -> list[dict[str, str]]:
        parts = {str(role): settings.instrument for role, settings in self.file.roles.items()}
        parts |= {name: sensor.instrument for name, sensor in self.sensors.items()}
        if motor := self.file.plain_motor:
            parts = {Role.SHEAR_DRIVE.value: motor.run.instrument} | parts
        rows = []
        for name, instrument in parts.items():
            link = self.file.links[self.file.instruments[instrument].link]
            rows.append(
                {
                    "role": name.replace("_", " "),
                    "instrument": self.profiles[instrument].name,
                    "link": f"{link.kind} {link.place}" + (" (simulated)" if self.simulated else ""),
                    "calibration": self.describe_calibration(name),
                }
            )
        return rows

    def describe_calibration(self, name: str) -> str:
        """Of a role, or of an auxiliary sensor."""
        if name == Role.SHEAR_DRIVE:
            if self.drive is None:
                return "by the gauge"
            return f"{short(1 / self.drive.gearing.mm_per_count, 7)} counts/mm"
        sensor = self.sensors.get(name)
        if (calibration := (sensor.settings if sensor else getattr(self.file, name)).calibration) is None:
            return "none" if sensor and not sensor.calibrated else "the instrument's"
        degree = len(calibration.coefficients) - 1
        parts = ["linear" if degree == 1 else f"degree {degree}", str(calibration.date or "undated")]
        if calibration.max_residual is not None:
            parts.append(f"within {short(calibration.max_residual, 2)} {sensor.unit if sensor else 'N'}")
        parts += [f"due {calibration.due}"] if calibration.due else []
        return ", ".join(filter(None, [*parts, calibration.reference]))

    def _check_watchdog(self) -> None:
        watchdogs = {"shear_drive": getattr(self.drive and self.drive.profile, "watchdog", None)}
        if motor := self.file.plain_motor:
            watchdogs["plain_motor"] = getattr(self.profiles[motor.run.instrument], "relay_watchdog", None)
        for key, watchdog in watchdogs.items():
            if isinstance(watchdog, Watchdog) and self.watchdog_s > watchdog.max_timeout_s:
                raise InputError(
                    Message("wiring_watchdog_too_long", f"{key}.watchdog_s", maximum_s=watchdog.max_timeout_s)
                )


def load_rig(path: Path | str, *, allow_uncalibrated: bool = False) -> RigSetup:
    return setup_of(load_settings(RigFile, Path(path)), Path(path), allow_uncalibrated=allow_uncalibrated)


def load_wiring(path: Path) -> RigSetup:
    """Without the log of calibrations, so that a mistake there does not keep a stop from the drive."""
    return wiring_of(load_settings(RigFile, path), path)


def wiring_of(file: RigFile, path: Path) -> RigSetup:
    file = _with_absolute_paths(file, path.absolute().parent)
    profiles = {}
    for name, instrument in file.instruments.items():
        try:
            profiles[name] = load_profile(instrument.profile, path.parent)
        except InputError as error:
            problem = Message("profile_not_loaded", f"instruments.{name}.profile", problem=error)
            raise invalid(path, [problem]) from None
    return RigSetup(file, profiles, path)


def setup_of(file: RigFile, path: Path, *, allow_uncalibrated: bool = False) -> RigSetup:
    """`path` is where the file is, or is to be."""
    wiring = wiring_of(file, path)
    log = CalibrationLog(wiring.file, wiring.sensors, path)
    setup = RigSetup(log.applied(), wiring.profiles, path)
    for name, sensor in setup.sensors.items():
        problem = None
        if entry := log.in_doubt(name):
            number, instrument = len(log.history(name)), entry.sensor.partition(", ")[0]
            problem = Message("calibration_in_doubt", sensor=name, number=number, instrument=instrument)
            setup.doubts[name] = problem
        elif not sensor.calibrated:
            problem = Message(
                "calibration_missing", sensor=name, raw_unit=sensor.source.unit, unit=sensor.unit
            )
        if problem and not allow_uncalibrated:
            raise invalid(path, [problem.at(f"{sensor.key}.calibration")])
    return setup


def load_log(path: Path) -> tuple[RigSetup, CalibrationLog]:
    """The rig as its own file has it, and the history beside that."""
    wiring = load_wiring(path)
    return wiring, CalibrationLog(wiring.file, wiring.sensors, path)


def _with_absolute_paths(file: RigFile, folder: Path) -> RigFile:
    links = {
        name: link.model_copy(update={"port": str(folder / link.path)})
        if isinstance(link, SerialLink) and link.path
        else link
        for name, link in file.links.items()
    }
    simulator = file.simulator
    if simulator and simulator.scenario and is_path(simulator.scenario):
        simulator = simulator.model_copy(update={"scenario": str(folder / simulator.scenario)})
    return file.model_copy(update={"links": links, "simulator": simulator})
