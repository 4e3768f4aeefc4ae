"""A rig file with its profiles and calibrations: all that is known of a rig before it is connected."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from shearpilot.core.errors import InputError
from shearpilot.core.schema import validate
from shearpilot.core.signals import Channel, DeadWeights, RigCapabilities, Sensor
from shearpilot.core.tomlfile import load_settings
from shearpilot.devices.calibration_log import with_logged_calibrations
from shearpilot.devices.profiles import Profile, is_path, load_profile, parse_profile
from shearpilot.devices.rules import check_links, check_reach, serial_format
from shearpilot.devices.schema.links import LinkSettings, SerialLink
from shearpilot.devices.schema.rig import SENSOR_CHANNELS, RigFile, Role
from shearpilot.devices.wiring import wire_drive, wire_load, wire_sensors

MOST_POLLS_A_REAL_SECOND = 100
# Real seconds that a sped-up rig is given, so that a busy PC is not taken for a dead instrument.
SPED_UP_TIMEOUT_S = 2.0
SPED_UP_STALE_S = 5.0
SPED_UP_GIVE_UP_S = 20.0


class RigSetup:
    def __init__(self, file: RigFile, profiles: Mapping[str, Profile], source: object = "rig") -> None:
        self.file = file
        self.profiles = profiles  # by instrument
        self.name = file.name
        self.simulated = file.simulator is not None
        self.scenario = file.simulator.scenario if file.simulator else None
        self.speed = file.simulator.speed if file.simulator else 1.0
        self.poll_period_s = max(file.poll_period_s, self.speed / MOST_POLLS_A_REAL_SECOND)
        self.watchdog_s = max(file.shear_drive.watchdog_s, 3 * self.poll_period_s / self.speed)  # real
        try:
            check_links(file, profiles)
            self.drive = wire_drive(file, profiles)
            self.load = wire_load(file, profiles)
            self.sensors = wire_sensors(file, profiles)
            check_reach(file, self.drive, self.load)
            self._check_watchdog()
            self.serial_formats = {
                name: serial_format(name, link, [profiles[each] for each in self.instruments_on(name)])
                for name, link in self.links.items()
                if isinstance(link, SerialLink)
            }
        except InputError as error:
            raise InputError(f"{source}: {error}") from None

    @property
    def links(self) -> dict[str, LinkSettings]:
        """The links that some role needs."""
        return {name: link for name, link in self.file.links.items() if self.instruments_on(name)}

    def instruments_on(self, link: str) -> list[str]:
        """Those that have a role, the drive first."""
        used = dict.fromkeys(settings.instrument for settings in self.file.roles.values())
        return [name for name in used if self.file.instruments[name].link == link]

    def is_calibrated(self, channel: Channel) -> bool:
        return any(
            SENSOR_CHANNELS[role] is channel and sensor.calibrated for role, sensor in self.sensors.items()
        )

    def timeout_s(self, link: str) -> float:
        return max(self.file.links[link].timeout_s, SPED_UP_TIMEOUT_S if self.speed > 1 else 0)

    def with_links(self, links: Mapping[str, LinkSettings]) -> "RigSetup":
        return RigSetup(self.file.model_copy(update={"links": {**self.file.links, **links}}), self.profiles)

    def capabilities(self) -> RigCapabilities:
        limits, weights = self.file.limits, self.file.dead_weights
        stretch = self.speed if self.speed > 1 else 0.0
        stale_after_s = max(limits.stale_after_s, 3 * self.poll_period_s, SPED_UP_STALE_S * stretch)
        sensors = {SENSOR_CHANNELS[role]: self._sensor(role) for role in self.sensors}
        span_mm = limits.max_travel_mm - limits.min_travel_mm
        sensors[Channel.DRIVE_POSITION] = Sensor(
            limits.min_travel_mm - span_mm,
            limits.max_travel_mm + span_mm,
            self.drive.gearing.resolution_mm,
        )
        return RigCapabilities(
            name=self.name,
            sensors=sensors,
            max_shear_force_n=limits.max_shear_force_n,
            max_normal_force_n=limits.max_normal_force_n,
            min_travel_mm=limits.min_travel_mm,
            max_travel_mm=limits.max_travel_mm,
            max_rate_mm_per_min=limits.max_rate_mm_per_min,
            poll_period_s=self.poll_period_s,
            max_move_mm=limits.max_move_mm,
            stale_after_s=stale_after_s,
            give_up_after_s=max(limits.give_up_after_s, stale_after_s, SPED_UP_GIVE_UP_S * stretch),
            dead_weights=DeadWeights(weights.lever_ratio, weights.hanger_load_kg) if weights else None,
            speed=self.speed,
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
        rows = []
        for role, settings in self.file.roles.items():
            link = self.file.links[self.file.instruments[settings.instrument].link]
            rows.append(
                {
                    "role": role.replace("_", " "),
                    "instrument": self.profiles[settings.instrument].name,
                    "link": f"{link.kind} {link.place}" + (" (simulated)" if self.simulated else ""),
                    "calibration": self.describe_calibration(role),
                }
            )
        return rows

    def describe_calibration(self, role: Role) -> str:
        if role is Role.SHEAR_DRIVE:
            return f"{1 / self.drive.gearing.mm_per_count:.7g} counts/mm"
        if (calibration := getattr(self.file, role).calibration) is None:
            return (
                "none" if role in self.sensors and not self.sensors[role].calibrated else "the instrument's"
            )
        degree = len(calibration.coefficients) - 1
        parts = ["linear" if degree == 1 else f"degree {degree}", str(calibration.date or "undated")]
        if calibration.max_residual is not None:
            parts.append(f"within {calibration.max_residual:.2g} {role.unit}")
        parts += [f"due {calibration.due}"] if calibration.due else []
        return ", ".join(filter(None, [*parts, calibration.reference]))

    def _sensor(self, role: Role) -> Sensor:
        limits, settings, wired = self.file.limits, getattr(self.file, role), self.sensors[role]
        far = {
            Role.SHEAR_FORCE: 3 * limits.max_shear_force_n,
            Role.NORMAL_FORCE: 3 * limits.max_normal_force_n,
        }.get(role, 200 + 2 * (limits.max_travel_mm - limits.min_travel_mm))  # a gauge's zero is anywhere
        low, high = settings.plausible or (-far, far)
        return Sensor(low, high, settings.resolution or abs(wired.scale.slope(0.0)) * wired.source.step)

    def _check_watchdog(self) -> None:
        if (watchdog := self.drive.profile.watchdog) and self.watchdog_s > watchdog.max_timeout_s:
            raise InputError(
                f"shear_drive.watchdog_s: the drive's watchdog waits {watchdog.max_timeout_s:g} s at most. "
                "Keep watchdog_s, and three times poll_period_s, below that."
            )


def load_rig(path: Path | str, *, allow_uncalibrated: bool = False) -> RigSetup:
    return setup_of(load_settings(RigFile, Path(path)), Path(path), allow_uncalibrated=allow_uncalibrated)


def setup_of(file: RigFile, path: Path, *, allow_uncalibrated: bool = False) -> RigSetup:
    """`path` is where the file is, or is to be."""
    file = _with_absolute_paths(file, path.absolute().parent)
    profiles = {}
    for name, instrument in file.instruments.items():
        try:
            profiles[name] = load_profile(instrument.profile, path.parent)
        except InputError as error:
            raise InputError(f"{path}: instruments.{name}.profile: {error}") from None
    sensors = RigSetup(file, profiles, path).sensors
    setup = RigSetup(with_logged_calibrations(file, sensors, path), profiles, path)
    for role, sensor in setup.sensors.items():
        if not (sensor.calibrated or allow_uncalibrated):
            raise InputError(
                f"{path}: {role}.calibration: missing, and the instrument reads in {sensor.source.unit}, "
                f"not {role.unit}. Calibrate it (`shearpilot calibrate {role}`), "
                "or give the certificate's coefficients."
            )
    return setup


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
