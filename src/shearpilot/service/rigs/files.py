"""The rig files that the page may write, and what a request may put in them."""

import hashlib
import logging
import os
import re
import secrets
from collections.abc import Iterator
from datetime import datetime
from itertools import chain, count
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from shearpilot.core.errors import CommandRefusedError, InputError
from shearpilot.core.schema import invalid
from shearpilot.core.tomlfile import load_settings, read_settings_text, save_settings
from shearpilot.devices.calibration_log import log_path
from shearpilot.devices.links.ports import is_pseudo_terminal
from shearpilot.devices.profiles import is_path, load_profile, parts_of, shipped_profiles
from shearpilot.devices.schema.common import is_a_name
from shearpilot.devices.schema.links import SerialLink
from shearpilot.devices.schema.rig import RigFile
from shearpilot.devices.setup import RigSetup, load_log, load_wiring, setup_of, wiring_of
from shearpilot.messages import Message
from shearpilot.runtime.commissioning import calibrating
from shearpilot.service.config import RigSource

MAX_RIGS, MAX_PROFILES = 128, 200
PROFILES, RETIRED = "profiles", "retired"
_SERIAL_DEVICE = re.compile(r"/dev/(tty\w+|(cu|tty)\.[\w.-]+|rfcomm\d+|pts/\d+|serial/by-(id|path)/\w[^/]*)")
_SIMULATORS_PORT = re.compile(r"\w[\w.-]*")

log = logging.getLogger(__name__)


class ProfileChoice(BaseModel):
    profile: str
    name: str
    protocol: str
    has_drive: bool
    needs_gearing: bool
    inputs: dict[str, str]  # each with its unit
    outputs: dict[str, str]
    relays: list[str]
    switches: list[str]
    tried_on_hardware: bool
    unconfirmed: list[str]


class RigFiles:
    """`folder` is None where rigs cannot be set up. Files in the settings' `home` may be edited too."""

    def __init__(self, folder: Path | None, home: Path) -> None:
        self.folder, self._home = folder, home

    def saved(self) -> Iterator[RigSource]:
        """A rig whose file has an error is served too, so that the page can show the error."""
        paths = sorted(self.folder.glob("*.toml")) if self.folder else []
        for path in [path for path in paths if "." not in path.stem][:MAX_RIGS]:
            try:
                yield RigSource.of(load_wiring(path), path)
            except InputError as error:
                if is_a_name(path.stem):
                    yield RigSource(path.stem, path, simulated=False, speed=1.0)
                else:
                    log.error("%s", Message("station_rig_left_out", reason=error))

    def profiles(self) -> list[ProfileChoice]:
        choices = []
        for name in [*shipped_profiles(), *self._own_profiles()]:
            try:
                choices.append(_choice(name, self.folder or Path()))
            except InputError as error:
                log.warning("%s", Message("station_profile_left_out", reason=error))
        return choices

    def may_edit(self, source: RigSource) -> bool:
        folders = [folder.resolve() for folder in (self.folder, self._home) if folder]
        return bool(self.folder and source.file and source.file.resolve().parent in folders)

    def checked(self, rig: RigFile, known: RigSource | None) -> RigSetup:
        """The rig as it would be served. `known` is the served rig of that name."""
        return self._checked(rig, self._path_of(known) if known else self._new_path(rig.name))

    def add(self, rig: RigFile) -> RigSource:
        """It has a new identity, even if its settings were copied from another rig."""
        rig, path = rig.model_copy(update={"id": new_identity(rig.name)}), self._new_path(rig.name)
        setup = self._checked(rig, path)
        if log_path(path).exists():  # It was left behind when its rig's file was taken away.
            self.put_away(log_path(path))
        save_settings(path, written_keys(rig, "python"))
        return RigSource.of(setup, path)

    def change(self, rig: RigFile, known: RigSource, version: str | None) -> RigSource:
        path = self._path_of(known)
        before = load_settings(RigFile, path)
        if (rig := rig.model_copy(update={"id": before.id})) != before:  # A repeated save undoes nothing.
            require_version(path, version)
        setup = self._checked(rig, path)
        save_settings(path, written_keys(rig, "python"))
        _log_typed_calibrations(before, path)
        return RigSource.of(setup, path)

    def rename(self, known: RigSource, name: str) -> RigSource:
        """The file stays where it is, so one write does it all, and whatever names the file still works."""
        path = self._path_of(known)
        rig = load_settings(RigFile, path)
        save_settings(path, written_keys(rig.model_copy(update={"name": name, "id": rig.identity}), "python"))
        return RigSource(name, path, known.simulated, known.speed)

    def retire(self, known: RigSource) -> None:
        path = self._path_of(known)
        self.put_away(path, log_path(path))

    def put_away(self, *paths: Path) -> None:
        """Into a new folder, from which they can be moved back."""
        stem = (
            self._saved_rigs() / RETIRED / f"{paths[0].name.partition('.')[0]}-{datetime.now():%Y%m%d-%H%M%S}"
        )
        try:
            (folder := free_path(stem)).mkdir(parents=True)
            for path in filter(Path.exists, paths):
                path.rename(folder / path.name)
        except OSError as error:
            raise InputError(Message("station_not_put_away", path=paths[0], reason=error.strerror)) from None

    def _saved_rigs(self) -> Path:
        if self.folder is None:
            raise CommandRefusedError(Message("station_no_setup_in_demo"))
        return self.folder

    def _new_path(self, name: str) -> Path:
        return free_path(self._saved_rigs() / f"{name}.toml")

    def _path_of(self, known: RigSource) -> Path:
        self._saved_rigs()
        if not (known.file and self.may_edit(known)):
            raise CommandRefusedError(Message("station_file_not_editable", rig=known.name))
        return known.file

    def _checked(self, rig: RigFile, path: Path) -> RigSetup:
        written = _paths_in(load_settings(RigFile, path)) if path.exists() else ()
        allowed = {(key.rpartition(".")[2], text) for key, text in written}
        if path.parent == self.folder:
            allowed |= {("profile", text) for text in self._own_profiles()}
        for key, text in _paths_in(rig):
            kind = key.rpartition(".")[2]
            if not ((kind, text) in allowed or (kind == "port" and _is_a_port(text, rig))):
                is_played = rig.simulator is not None and kind == "port"
                raise invalid("rig", [Message("station_path_not_allowed", key, is_played=is_played)])
        try:
            if path.exists():
                return setup_of(rig, path, allow_uncalibrated=True)
            return wiring_of(rig, path)  # Any calibrations that lie there are an earlier rig's.
        except InputError as error:
            is_of_this_file = error.message.params.get("source") == str(path)
            raise invalid("rig", error.message.problems() if is_of_this_file else [error.message]) from None

    def _own_profiles(self) -> list[str]:
        paths = sorted((self.folder / PROFILES).glob("*.toml"))[:MAX_PROFILES] if self.folder else []
        return [f"{PROFILES}/{path.name}" for path in paths]


def new_identity(name: str) -> str:
    return f"{name[:40]}-{secrets.token_hex(4)}"


def version_of(path: Path) -> str:
    """Of the text, so that an edit by hand counts too. It is in quotes, as an ETag is."""
    return f'"{hashlib.sha256(read_settings_text(path).encode()).hexdigest()[:32]}"'


def require_version(path: Path, version: str | None) -> None:
    # A proxy that compresses the answer marks its ETag as weak.
    if version not in (None, "*") and str(version).removeprefix("W/") != version_of(path):
        raise CommandRefusedError(Message("station_file_changed"))


def free_path(wanted: Path) -> Path:
    """A rig that has been renamed keeps its file, which may have the name that a new rig wants."""
    others = (wanted.with_stem(f"{wanted.stem}-{number}") for number in count(2))
    return next(path for path in chain([wanted], others) if not os.path.lexists(path))


def _is_a_port(text: str, rig: RigFile) -> bool:
    if rig.simulator:
        return bool(_SIMULATORS_PORT.fullmatch(text)) or (
            Path(text).is_absolute() and is_pseudo_terminal(text)
        )
    return bool(_SERIAL_DEVICE.fullmatch(text))


def _log_typed_calibrations(before: RigFile, path: Path) -> None:
    """Coefficients that have just been typed are the newest calibration, whatever the history holds."""
    earlier = {
        getattr(each, "id", None) or name: each.calibration for name, each in before.all_sensors.items()
    }
    wiring, history = load_log(path)
    for name, sensor in wiring.sensors.items():
        old, new = earlier.get(getattr(sensor.settings, "id", None) or name), sensor.settings.calibration
        in_use = history.in_use(name)
        if new == old or not (in_use and sensor.calibrated and history.history(name)):
            continue
        was_only_zeroed = old is not None and old.coefficients[1:] == in_use.coefficients[1:]
        if new or was_only_zeroed:
            history.add_calibration(name, calibrating.earlier(path, name, 0))


def written_keys(rig: RigFile, mode: str = "json") -> dict[str, Any]:
    return rig.model_dump(mode=mode, exclude_unset=True, exclude_none=True, by_alias=True)


def _paths_in(rig: RigFile) -> Iterator[tuple[str, str]]:
    for name, link in rig.links.items():
        if isinstance(link, SerialLink) and link.path:
            yield f"links.{name}.port", link.path
    for name, instrument in rig.instruments.items():
        if is_path(instrument.profile):
            yield f"instruments.{name}.profile", instrument.profile
    if rig.simulator and rig.simulator.scenario and is_path(rig.simulator.scenario):
        yield "simulator.scenario", rig.simulator.scenario


def _choice(name: str, folder: Path) -> ProfileChoice:
    profile = load_profile(name, folder)
    drive = profile.drive
    return ProfileChoice(
        profile=name,
        name=profile.name,
        protocol=profile.protocol,
        has_drive=drive is not None,
        needs_gearing=drive is not None and drive.mm_per_count is None,
        inputs={key: value.unit for key, value in parts_of(profile, "inputs").items()},
        outputs={key: value.unit for key, value in parts_of(profile, "outputs").items()},
        relays=list(parts_of(profile, "relays")),
        switches=list(parts_of(profile, "switches")),
        tried_on_hardware=profile.tried_on_hardware,
        unconfirmed=profile.unconfirmed,
    )
