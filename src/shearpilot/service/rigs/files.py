"""The rig files that the page may write, and what a request may put in them."""

import logging
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from shearpilot.core.errors import CommandRefusedError, InputError
from shearpilot.core.schema import invalid
from shearpilot.core.tomlfile import load_settings, save_settings
from shearpilot.devices.profiles import is_path, load_profile, parts_of, shipped_profiles
from shearpilot.devices.schema.common import is_a_name
from shearpilot.devices.schema.links import SerialLink
from shearpilot.devices.schema.rig import RigFile
from shearpilot.devices.setup import RigSetup, load_wiring, setup_of
from shearpilot.messages import Message
from shearpilot.service.config import RigSource

MAX_RIGS, MAX_PROFILES = 128, 200
PROFILES = "profiles"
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

    def checked(self, rig: RigFile, known: RigSource | None) -> tuple[RigSetup, Path]:
        """The rig as it would be served, and its file. `known` is the served rig of that name."""
        if self.folder is None:
            raise CommandRefusedError(Message("station_no_setup_in_demo"))
        if known and not self.may_edit(known):
            raise CommandRefusedError(Message("station_file_not_editable", rig=rig.name))
        path = known.file if known and known.file else self.folder / f"{rig.name}.toml"
        allowed = set(_paths_in(load_settings(RigFile, path))) if known else set()
        own_profiles = self._own_profiles() if path.parent == self.folder else []
        for key, text in _paths_in(rig):
            is_port = key.endswith(".port") and (
                _SIMULATORS_PORT if rig.simulator else _SERIAL_DEVICE
            ).fullmatch(text)
            if not ((key, text) in allowed or is_port or (key.endswith(".profile") and text in own_profiles)):
                raise invalid("rig", [Message("station_path_not_allowed", key)])
        try:
            return setup_of(rig, path, allow_uncalibrated=True), path
        except InputError as error:
            is_of_this_file = error.message.params.get("source") == str(path)
            raise invalid("rig", error.message.problems() if is_of_this_file else [error.message]) from None

    def save(self, rig: RigFile, known: RigSource | None) -> RigSource:
        setup, path = self.checked(rig, known)
        if known is None and path.exists():
            raise CommandRefusedError(Message("station_file_exists", "name", path=path))
        save_settings(path, written_keys(rig, "python"))
        return RigSource.of(setup, path)

    def _own_profiles(self) -> list[str]:
        paths = sorted((self.folder / PROFILES).glob("*.toml"))[:MAX_PROFILES] if self.folder else []
        return [f"{PROFILES}/{path.name}" for path in paths]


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
