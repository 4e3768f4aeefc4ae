"""The followed logs that are set up in the page: their files, the folders that may be read, and a preview."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import ClassVar, NamedTuple

from pydantic import BaseModel, Field

from shearpilot.core.errors import CommandRefusedError, InputError
from shearpilot.core.schema import Settings
from shearpilot.core.text import printable
from shearpilot.core.tomlfile import load_settings, save_settings
from shearpilot.devices.schema.common import Name
from shearpilot.importers.growing import GrowingLog, Growth
from shearpilot.importers.log_file import LogFile, check_within, is_row
from shearpilot.importers.saved_options import FileOptions
from shearpilot.importers.stages.readings import DISPLACEMENT, SHEAR
from shearpilot.importers.tables.values import check_given_units
from shearpilot.messages import Message
from shearpilot.plan.model import USUAL_BOX_MM
from shearpilot.runtime.watch.follower import logged_normal_stress
from shearpilot.runtime.watch.start import USUAL_ALARM_AFTER_IDLE_S
from shearpilot.service.encoding import code_of, codes_in
from shearpilot.service.rigs.files import MAX_RIGS, free_path, new_identity, require_version

FOLDER = "logs"  # within the folder of saved rigs
LINES_PREVIEWED = 100_000
TITLES_SHOWN, ROWS_SHOWN, CHARACTERS_SHOWN, SHEARS_SHOWN = 6, 4, 200, 10

log = logging.getLogger(__name__)


class LogPlace(Settings):
    path: str = Field(".", min_length=1, max_length=500, pattern=r"^[^\x00-\x1f]+$")
    """The log, or a folder whose newest log is meant. It must be in one of the service's `log_folders`,
    and is relative to the first."""
    options: FileOptions = FileOptions()
    """How to read it."""


class LogRig(LogPlace):
    """A frame that its own program drives."""

    name: Name
    """The rig's name."""
    id: Name | None = None
    """Its runs know it by this, whatever its name becomes. The service sets it."""
    alarm_after_idle_s: float = Field(USUAL_ALARM_AFTER_IDLE_S, ge=1, le=604_800)
    """Raise an alarm if the log stops growing for this long. In mid-stage it may come sooner."""


class SavedLog(NamedTuple):
    settings: LogRig
    file: Path

    @property
    def name(self) -> str:
        return self.settings.name


class LoggedShear(BaseModel):
    readings: int
    normal_stress_kpa: float | None
    largest_shear_stress_kpa: float
    travel_mm: float


class LogPreview(BaseModel):
    file: str | None = Field(None, description="That would be followed. Null while there is none")
    lines: list[str] = Field([], description="Its headings and first rows")
    readings: int = 0
    shears: list[LoggedShear] = []
    notes: list[Message] = Field([], description="How it was read")
    warnings: list[Message] = []
    problem: Message | None = Field(None, description="Why it could not be followed")

    note_codes: ClassVar = codes_in("notes")
    warning_codes: ClassVar = codes_in("warnings")
    problem_code: ClassVar = code_of("problem")


class LogRigs:
    """`saved_rigs` is None where rigs cannot be set up."""

    def __init__(self, saved_rigs: Path | None, allowed: Sequence[Path]) -> None:
        self.allowed = tuple(folder.absolute() for folder in allowed)
        self._folder = saved_rigs and saved_rigs / FOLDER

    def saved(self) -> Iterator[SavedLog]:
        for path in sorted(self._folder.glob("*.toml"))[:MAX_RIGS] if self._folder else []:
            try:
                yield SavedLog(load_settings(LogRig, path), path)
            except InputError as error:
                log.error("%s", Message("station_rig_left_out", reason=error))

    def path_of(self, place: LogPlace) -> Path:
        return self.allowed[0] / place.path if self.allowed else Path(place.path)

    def add(self, rig: LogRig) -> SavedLog:
        if self._folder is None:
            raise CommandRefusedError(Message("station_no_setup_in_demo"))
        self._check(rig)
        return _save(rig, free_path(self._folder / f"{rig.name}.toml"), rig.name, new_identity(rig.name))

    def change(self, rig: LogRig, known: SavedLog, version: str | None) -> SavedLog:
        require_version(known.file, version)
        self._check(rig)
        return _save(rig, known.file, known.name, known.settings.id)

    def rename(self, known: SavedLog, name: str) -> SavedLog:
        rig = load_settings(LogRig, known.file)
        return _save(rig, known.file, name, rig.id or known.name)

    def preview(self, place: LogPlace) -> LogPreview:
        """Of the start of the log, read as a test would read it."""
        self._check(place)
        options, preview = place.options.for_reading(), LogPreview()
        options = replace(
            options, box_size_mm=options.box_size_mm or (USUAL_BOX_MM,)
        )  # until a plan gives it
        file = LogFile(self.path_of(place), options.encoding, self.allowed)
        growing = GrowingLog(self.path_of(place), options)
        firsts: dict[int, Growth] = {}  # of each pass
        try:
            while growing.line_count < LINES_PREVIEWED and ((lines := file.look()) or file.behind):
                preview.lines = preview.lines or _first_lines(lines)
                for growth in growing.feed(lines, file.bookmark.encoding):
                    firsts.setdefault(id(growth.current), growth)
            preview.file = str(file.file)
        except FileNotFoundError:
            pass
        except OSError as error:
            preview.problem = Message("import_unreadable", file=file.file, reason=error.strerror)
        except InputError as error:
            preview.problem = error.message
        for growth in list(firsts.values())[:SHEARS_SHOWN]:
            rows = growth.current.readings()
            preview.shears.append(
                LoggedShear(
                    readings=len(rows),
                    normal_stress_kpa=logged_normal_stress(growth, rows),
                    largest_shear_stress_kpa=rows[:, SHEAR].max(),
                    travel_mm=rows[:, DISPLACEMENT].max() - rows[0, DISPLACEMENT],
                )
            )
        preview.readings, preview.warnings = growing.reading_count, growing.notes.warnings
        preview.notes = [note for note in growing.notes.lines if note not in preview.warnings]
        if not place.options.box_size:
            stand_in = Message("watch_preview_box", size_mm=USUAL_BOX_MM)
            preview.notes = [stand_in if note.code == "table_box_given" else note for note in preview.notes]
        return preview

    def _check(self, place: LogPlace) -> None:
        check_given_units(place.options.for_reading())
        check_within(self.path_of(place), self.allowed)
        with suppress(OSError):  # so that the frame's program has somewhere to write
            self.allowed[0].mkdir(exist_ok=True)


def _save(rig: LogRig, file: Path, name: str, identity: str | None) -> SavedLog:
    rig = rig.model_copy(update={"name": name, "id": identity})
    save_settings(file, {"name": name} | rig.model_dump(exclude_none=True))
    return SavedLog(rig, file)


def _first_lines(lines: list[str]) -> list[str]:
    """Nothing of a file that holds no rows of numbers, since that may be anything."""
    if (first := next((index for index, line in enumerate(lines) if is_row(line)), None)) is None:
        return []
    shown = lines[max(0, first - TITLES_SHOWN) : first + ROWS_SHOWN]
    return [printable(line[:CHARACTERS_SHOWN].expandtabs()) for line in shown]
