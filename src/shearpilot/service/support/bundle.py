"""Gathers the bundle. Each part stands alone, so that one that cannot be read costs no other."""

import json
import platform
import sqlite3
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from shearpilot.core.errors import ShearpilotError, message_of
from shearpilot.core.shipped import VERSION
from shearpilot.core.shutdown import run_until_signalled
from shearpilot.core.tomlfile import read_toml
from shearpilot.devices.calibration_log import log_path
from shearpilot.devices.profiles import is_path
from shearpilot.devices.schema.links import carries_modbus
from shearpilot.devices.setup import RigSetup, load_rig, load_wiring
from shearpilot.messages import Message
from shearpilot.record.folder import RECORD
from shearpilot.record.reader import RunReader
from shearpilot.service.log import JOURNALS
from shearpilot.service.support.allowed import AllowList, without_words
from shearpilot.service.support.capture import Frame, capture

MAX_RUNS, MAX_RUNS_OPENED, MAX_EVENTS, MAX_LOG_LINES = 3, 50, 500, 2000


class Bundle:
    """`runs` is a folder of runs, or one run."""

    def __init__(self, rig: Path, runs: Path) -> None:
        self.gaps: list[Message] = []  # in full, for the person who makes it
        self._rig, self._runs, self._allowed = rig, runs, AllowList()

    def gather(self) -> dict[str, Any]:
        parts: dict[str, Callable[[], object]] = {
            "rig": lambda: self._allowed.settings(read_toml(self._rig)),
            "own_profiles": self._own_profiles,
            "calibrations_and_frame_checks": self._calibrations,
            "wire": self._wire,
            "runs": self._latest_runs,
            "log": self._log,
        }
        versions = {
            "shearpilot": VERSION,
            "python": platform.python_version(),
            "sqlite": sqlite3.sqlite_version,
        }
        document = {"made_utc": f"{datetime.now(UTC):%Y-%m-%d %H:%M}", "system": sys.platform, **versions}
        return document | {name: self._or_why_not(name, part) for name, part in parts.items()}

    def _or_why_not(self, name: str, part: Callable[[], object]) -> Any:
        try:
            return part()
        except (ShearpilotError, OSError) as error:
            return {"problem": self._gap(name, message_of(error))}

    def _gap(self, part: str, problem: Message) -> dict[str, str]:
        self.gaps.append(Message("support_part_missing", part=part, problem=problem))
        return self._allowed.message(problem)

    def _own_profiles(self) -> dict[str, Any]:
        instruments = read_toml(self._rig).get("instruments")
        tables = instruments.values() if isinstance(instruments, dict) else ()
        names = [str(each.get("profile")) for each in tables if isinstance(each, dict)]
        return {
            self._allowed.text(name): self._allowed.settings(read_toml(self._rig.parent / name))
            for name in filter(is_path, names)
        }

    def _calibrations(self) -> dict[str, Any]:
        path = log_path(self._rig)
        return self._allowed.settings(read_toml(path)) if path.exists() else {}

    def _wire(self) -> dict[str, Any]:
        try:
            setup = load_rig(self._rig, allow_uncalibrated=True)
        except ShearpilotError:  # The mistake may be only in its calibrations.
            setup = load_wiring(self._rig)
        found, text = run_until_signalled(capture(setup)), self._allowed.text
        return {
            "problem": found.problem and self._gap("wire", found.problem),
            "instruments": [
                {"name": text(row["name"]), "problem": self._message(row["problem"])}
                for row in found.instruments
            ],
            "values": [
                {
                    "role": text(row["role"]),
                    "value": row["value"],
                    "scatter": row["scatter"],
                    "raw": row["raw"],
                }
                | {"problem": self._message(row["problem"])}
                for row in found.values
            ],
            "frames": [self._line_of(frame, setup) for frame in found.frames],
        }

    def _line_of(self, frame: Frame, setup: RigSetup) -> str:
        protocols = {setup.profiles[name].protocol for name in setup.instruments_on(frame.link)}
        if carries_modbus(setup.links[frame.link]) or protocols == {"tic"}:
            content = frame.content.hex(" ")
        else:
            content = ascii(without_words(frame.content.decode("latin-1")))
        return (
            f"{frame.time_s:.4f} {self._allowed.text(frame.link)} {'>' if frame.is_sent else '<'} {content}"
        )

    def _latest_runs(self) -> list[dict[str, Any]]:
        if self._runs.exists() and (not self._runs.is_dir() or (self._runs / RECORD).exists()):
            with RunReader(self._runs) as record:
                return [self._run(record)]
        keys, found = read_toml(self._rig), []
        paths = sorted(self._runs.glob(f"*/{RECORD}"), key=lambda path: path.stat().st_mtime, reverse=True)
        for path in paths[:MAX_RUNS_OPENED]:
            with suppress(ShearpilotError), RunReader(path) as record:
                if (record.about.get("rig_id") or record.about.get("rig_name")) == keys.get(
                    "id", keys.get("name")
                ):
                    found.append(self._run(record))
            if len(found) == MAX_RUNS:
                break
        return found

    def _run(self, record: RunReader) -> dict[str, Any]:
        events = [
            {"time_s": round(event.time_s, 1)} | self._allowed.message(event.message)
            for event in record.events()[-MAX_EVENTS:]
        ]
        return {
            "started_utc": f"{datetime.fromisoformat(record.about['started_utc']):%Y-%m-%d %H:%M:%S}",
            "state": record.state.value,
            "reason": self._message(record.reason),
            "events": events,
        }

    def _log(self) -> list[dict[str, Any]]:
        return sorted(self._log_entries(), key=lambda entry: entry["utc"])[-MAX_LOG_LINES:]

    def _log_entries(self) -> Iterator[dict[str, Any]]:
        for path in (self._runs / JOURNALS).glob("*.jsonl*"):
            for line in path.read_text(encoding="utf-8", errors="replace").splitlines():
                with suppress(ValueError, KeyError, TypeError):  # A crash may leave half a line.
                    entry = json.loads(line)
                    yield {
                        "utc": f"{datetime.fromtimestamp(entry['utc_s'], UTC):%Y-%m-%d %H:%M:%S}",
                        # The journal takes these three from the program's source alone.
                        **{key: entry[key] for key in ("level", "where", "traceback")},
                        "messages": [self._message(Message.from_data(each)) for each in entry["messages"]],
                    }

    def _message(self, message: Message | None) -> dict[str, str] | None:
        return self._allowed.message(message) if message else None
