"""The record as it is read. A change that an older release would misread needs a new FORMAT_VERSION."""

import sqlite3
from pathlib import Path
from typing import Any

from shearpilot.core.errors import InputError

# 2 adds findings, new zeros and a changed plan; 3 further sensors and packed readings; and 4 flooding, fast
# reversals and steps of the rate.
FORMAT_VERSION = 4
APPLICATION_ID = int.from_bytes(b"SHPL")

CHANNELS = ("shear_force_n", "normal_force_n", "horizontal_mm", "vertical_mm", "drive_position_mm")
RAW = ("raw_shear_force", "raw_normal_force", "raw_horizontal", "raw_vertical", "raw_drive_position")
DERIVED = ("displacement_mm", "shear_stress_kpa", "normal_stress_kpa", "settlement_mm")
NUMBERS = ("time_s", "utc_s", *DERIVED, *CHANNELS, *RAW)

# Every table but `documents` only grows, and has an `id` before these columns.
TABLES = {
    "readings": ("stage", "step", "phase", *NUMBERS, "notes"),
    "spans": ("stage", "step", "phase"),  # its id is that of the first reading with these values
    "estimates": ("time_s", "stage", "estimate"),
    "commands": ("time_s", "name", "details", "source"),
    "events": ("time_s", "kind", "message", "level"),
    "outcomes": ("kind", "outcome"),
}
JSON_COLUMNS = frozenset({"notes", "estimate", "details", "outcome"})


def mark_format(connection: sqlite3.Connection) -> None:
    """A record that is carried on takes the present number, and keeps its tables."""
    connection.execute(f"PRAGMA user_version = {FORMAT_VERSION}")


def check_format(connection: sqlite3.Connection, path: Path) -> None:
    if connection.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
        raise not_a_record(path)
    version = connection.execute("PRAGMA user_version").fetchone()[0]
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path}: written in record format {version}, and this release reads up to {FORMAT_VERSION}. "
            "Upgrade shearpilot."
        )


def upgraded_plan(stored: dict[str, Any]) -> dict[str, Any]:
    """An older plan lacks the keys of newer steps and limits, and its run must not gain them."""
    if isinstance(stages := stored.get("stages"), list):
        unbounded = {"max_normal_stress_ratio": 1000.0}  # the largest that a plan may give
        stored = stored | {"stages": [unbounded | s if isinstance(s, dict) else s for s in stages]}
    if "inundation" in stored:
        return stored
    residual = stored.get("residual")
    if isinstance(residual, dict):
        residual = residual | {"max_fast_reversals": 0}
    return stored | {"inundation": {"when": "before_test"}, "residual": residual}


def not_a_record(path: Path) -> InputError:
    return InputError(f"{path}: not the record of a run. Give the folder that a run wrote.")
