"""Brings a record of an earlier format to the present one. No other module knows those formats.

A step is made of one change for each table. The writer applies them all to the file, in one transaction. The
reader applies a table's changes to a copy in memory, when it first needs that table.
"""

import json
import re
import sqlite3
from collections.abc import Callable, Collection
from contextlib import closing
from itertools import pairwise
from math import inf
from pathlib import Path
from typing import Any

from shearpilot.messages import Message
from shearpilot.plan.states import State
from shearpilot.predict import estimate
from shearpilot.record.batch import insert, save_documents
from shearpilot.record.rescue import merge_rescued
from shearpilot.record.rows import MOVE_COMMAND, json_and_data, to_json
from shearpilot.record.schema import (
    COUNTS,
    DOCUMENT_COLUMNS,
    DOCUMENT_TABLES,
    FORMAT_VERSION,
    TABLES,
    create_seal_table,
    create_table,
    read_only_uri,
)

Connection = sqlite3.Connection
Document = dict[str, Any]

# Every format gives these the same columns, so the reader takes them from the file itself.
READ_IN_PLACE = ("readings", "spans")


def migrate(connection: Connection) -> None:
    """In the caller's transaction."""
    version = connection.execute("PRAGMA user_version").fetchone()[0]
    if version < FORMAT_VERSION:
        _apply_steps(connection, version, ("documents", *TABLES))
        _add_checksums(connection)
        connection.execute(f"PRAGMA user_version = {FORMAT_VERSION}")


def migrated_copy(table: str, file: Path, rescue: Path | None) -> bytes:
    """A database that holds this one table, in the present format. The files are only read."""
    files = {"stored": file, "rescued": rescue} if rescue else {"stored": file}
    with closing(sqlite3.connect("file::memory:", uri=True, isolation_level=None)) as db:
        for name, path in files.items():
            db.execute(f"ATTACH ? AS {name}", (read_only_uri(path),))
        db.execute("BEGIN")  # An older program may be writing it.
        db.execute(db.execute("SELECT sql FROM stored.sqlite_master WHERE name = ?", (table,)).fetchone()[0])
        db.execute(f"INSERT INTO main.{table} SELECT * FROM stored.{table}")
        if rescue:
            merge_rescued(db)
            for other in TABLES.keys() - {table}:
                both = f"SELECT * FROM stored.{other} UNION ALL SELECT * FROM rescued.{other}"
                db.execute(f"CREATE TEMP VIEW {other} AS {both}")
        _apply_steps(db, db.execute("PRAGMA stored.user_version").fetchone()[0], (table,))
        db.execute("COMMIT")
        return db.serialize()


def _apply_steps(db: Connection, version: int, tables: Collection[str]) -> None:
    for earlier in range(version, FORMAT_VERSION):
        for table, change in _STEPS[earlier].items():
            if table in tables:
                change(db)


# From 3 to 4: the tables.


def _documents(db: Connection) -> None:
    db.execute("ALTER TABLE main.documents ADD COLUMN data TEXT")
    stored = dict(db.execute("SELECT name, json FROM documents").fetchall())
    for name in stored.keys() & {"plan", "changed_plan", "about", "state", "checkpoint", "results"}:
        document = dict(json.loads(stored[name]))
        if name in ("plan", "changed_plan"):
            document = _plan(document)
        elif name == "about":
            document = _about(document)
        else:
            document = _with_messages(document)
        if name == "results":
            document |= _basis_without_other_jobs(json.loads(stored[name]), json.loads(stored["plan"]))
        if name == "checkpoint" and State(json.loads(stored["state"])["state"]).is_resumable:
            document = _with_rate_steps(db, document)
            if document.get("notes", {}).get("begun"):  # Its load must not be eased once the box has moved.
                document["notes"]["gauge_is_free"] = True
        db.execute("REPLACE INTO documents VALUES (?, ?, ?)", (name, *json_and_data(document)))


def _outcomes(db: Connection) -> None:
    db.execute("ALTER TABLE main.outcomes ADD COLUMN data TEXT")
    for row_id, text in db.execute("SELECT id, outcome FROM outcomes").fetchall():
        stored = dict(json.loads(text))
        outcome = _with_messages(stored)
        if stored.get("findings") is None and outcome.get("findings"):  # Until now, None told of this.
            outcome["findings"].append(_note(Message("record_sensors_not_compared")))
        cells = json_and_data(outcome)
        db.execute("UPDATE outcomes SET outcome = ?, data = ? WHERE id = ?", (*cells, row_id))


def _estimates(db: Connection) -> None:
    db.execute("ALTER TABLE main.estimates ADD COLUMN data TEXT")
    for row_id, text in db.execute("SELECT id, estimate FROM estimates").fetchall():
        flags = [_sentence(flag).data() for flag in dict(json.loads(text)).get("flags", ())]
        db.execute("UPDATE estimates SET data = ? WHERE id = ?", (to_json({"flags": flags}), row_id))


def _events(db: Connection) -> None:
    db.execute("ALTER TABLE main.events ADD COLUMN code TEXT")
    db.execute("ALTER TABLE main.events ADD COLUMN data TEXT")
    for row_id, text in db.execute("SELECT id, message FROM events").fetchall():
        message = _sentence(text)
        cells = (message.code, to_json({"message": message.data()}))
        db.execute("UPDATE events SET code = ?, data = ? WHERE id = ?", (*cells, row_id))


def _commands(db: Connection) -> None:
    db.execute("ALTER TABLE main.commands ADD COLUMN data TEXT")
    by_people = db.execute("SELECT id, details, source FROM commands WHERE source != 'controller'")
    for row_id, details, source in by_people.fetchall():
        _, data = json_and_data({"details": _with_messages(json.loads(details)), "source": _sentence(source)})
        db.execute("UPDATE commands SET data = ? WHERE id = ?", (data, row_id))


def _add_checksums(db: Connection) -> None:
    """Each table is written again. Format 3 packed its readings, behind a view that gives back every bit."""
    documents = db.execute("SELECT name, json, data FROM documents").fetchall()
    db.execute("DROP TABLE documents")
    create_seal_table(db)
    for table in DOCUMENT_TABLES:
        create_table(db, table, DOCUMENT_COLUMNS)
    counts = {}
    for table, kind in db.execute("SELECT name, type FROM sqlite_master").fetchall():
        if table not in TABLES:
            continue
        columns = [column[1] for column in db.execute(f"PRAGMA table_info({table})")]
        create_table(db, "checked", columns)
        stored = db.execute(f"SELECT * FROM {table} WHERE {columns[1]} NOT NULL")
        while rows := stored.fetchmany(1024):
            insert(db, "checked", rows, columns)
        count = "count(*)" if table == "spans" else "coalesce(max(id), 0)"
        (counts[table],) = db.execute(f"SELECT {count} FROM {table}").fetchall()[0]
        db.execute(f"DROP {kind} {table}")
        db.execute(f"ALTER TABLE checked RENAME TO {table}")
    for packed in ("packed_readings", "packings"):
        db.execute(f"DROP TABLE IF EXISTS {packed}")
    save_documents(db, [*documents, (COUNTS, to_json(counts), None)])


# By the format that they start from. Formats 2 and 3 only added keys and a second way to store readings.
# Their releases gave a resumed run the new number and kept its rows, so the step from 3 meets all three.
_STEPS: dict[int, dict[str, Callable[[Connection], None]]] = {
    1: {},
    2: {},
    3: {
        "documents": _documents,
        "outcomes": _outcomes,
        "estimates": _estimates,
        "events": _events,
        "commands": _commands,
    },
}

# From 3 to 4: a run keeps the procedure that it began.


def _plan(plan: Document) -> Document:
    """It lacks the keys of newer steps and limits, and must not gain their defaults."""
    no_limit = {"max_normal_stress_ratio": 1000.0}  # the largest that a plan may give
    plan["stages"] = [no_limit | stage for stage in plan["stages"]]
    plan["inundation"] = {"when": "before_test"}
    if plan.get("residual"):
        plan["residual"]["max_fast_reversals"] = 0
    if _runs_of_other_jobs(plan):
        plan["prediction"]["learned"]["runs"] = []
    return plan


def _runs_of_other_jobs(plan: Document) -> list[str]:
    """The folders that it learned from. They may be other clients', so no report or export may name them."""
    learned = plan.get("prediction", {}).get("learned") or {}
    return learned["runs"] if learned.get("relation") in ("soil", "soil type") else []


def _basis_without_other_jobs(results: Document, plan: Document) -> Document:
    basis, runs = results.get("prediction_basis"), _runs_of_other_jobs(plan)
    if not (basis and runs):
        return {}
    return {"prediction_basis": _sentence(basis.replace(f" ({', '.join(runs)})", ""))}


def _with_rate_steps(db: Connection, checkpoint: Document) -> Document:
    """A stage under way stored only its fastest rate. It gains those that it ran at, and keeps the last."""
    notes = checkpoint.get("notes", {})
    if "fastest_mm_per_min" not in notes:
        return checkpoint
    steps = _rate_steps(db, checkpoint["step"])
    if len(steps) < 2 and notes["fastest_mm_per_min"]:  # A motor that is run by hand has no moves.
        steps = [(0.0, notes["fastest_mm_per_min"])]
    if steps:
        notes |= {"rate_steps": steps, "automatic_mm_per_min": steps[-1][1], "rate_may_rise": False}
    return checkpoint


def _rate_steps(db: Connection, step: int) -> list[tuple[float, float]]:
    """Only a person changed the rate. A slower move was one that followed a stress or a height."""
    (first_id,) = db.execute("SELECT min(id) FROM spans WHERE step = ?", (step,)).fetchone()
    gauged = "FROM readings WHERE id >= ? AND step = ? AND displacement_mm NOT NULL"
    first = db.execute(f"SELECT time_s {gauged} ORDER BY id LIMIT 1", (first_id, step)).fetchone()
    if first is None:
        return []
    changes = db.execute("SELECT time_s FROM commands WHERE time_s >= ? AND source != 'controller'", first)
    steps: list[tuple[float, float]] = []
    for from_s, to_s in pairwise([-inf, *sorted(time_s for (time_s,) in changes), inf]):
        (rate,) = db.execute(
            """SELECT max(json_extract(details, '$.rate_mm_per_min')) FROM commands
            WHERE name = ? AND time_s >= ? AND time_s > ? AND time_s <= ?""",
            (MOVE_COMMAND, first[0], from_s, to_s),
        ).fetchone()
        if not rate or (steps and rate == steps[-1][1]):
            continue
        from_mm = 0.0
        if from_s >= first[0]:
            latest = f"SELECT displacement_mm {gauged} AND time_s <= ? ORDER BY id DESC LIMIT 1"
            (from_mm,) = db.execute(latest, (first_id, step, from_s)).fetchone()
        steps.append((from_mm, rate))
    return steps


# From 3 to 4: sentences become messages.

_SENTENCE_KEYS = frozenset(
    {"reason", "verdict_reasons", "no_envelope_reason", "unchecked", "warnings", "note", "doubts"}
    | {"last_doubts", "corrections", "prediction_basis", "refused", "flags"}
)
# Those that logic reads: the flags of an estimate, and what the results look for or give only once.
_KNOWN_SENTENCES = {
    "too little curve": estimate.TOO_LITTLE_CURVE,
    "may be brittle": estimate.BRITTLE,
    "no peak expected": estimate.NO_PEAK_EXPECTED,
    "estimate at a bound": estimate.AT_A_BOUND,
    "peak already passed": estimate.PEAK_PASSED,
    "failure limit reached": estimate.LIMIT_REACHED,
    "range is the search bounds, not a 90 % interval": estimate.NO_INTERVAL,
    "levelled off": estimate.LEVELLED_OFF,
    "fallen from its highest": estimate.FALLEN,
    "wide interval": estimate.WIDE,
    "the normal stress was still changing, so its value at the stop stands for the peak's": (
        Message("result_normal_stress_unknown")
    ),
    "it is above the peak strength, so one of the two is wrong": Message("result_residual_above_peak"),
    "Both stresses are on the shrinking contact area.": Message("correction_area"),
    "The normal load was not measured, so a load that came off or was wrong may not show.": (
        Message("verdict_no_normal_load_cell")
    ),
    "There is no horizontal gauge, so a drive that slipped or miscounted may not show.": (
        Message("verdict_no_horizontal_gauge")
    ),
    "There is no vertical gauge, so consolidation and volume change were not followed.": (
        Message("verdict_no_vertical_gauge")
    ),
    "The motor was run by hand, so nothing checked the horizontal gauge's travel against it.": (
        Message("verdict_run_by_hand")
    ),
    "Calibrations are taken on trust: a load cell that was wrong before it took up its load, or a gauge "
    "whose scale was wrong at its zero, may not show.": Message("verdict_calibration_unchecked"),
}
_PARAMETER = re.compile(
    r"(?<=\b[Ss]tage )(?P<stage>[1-9][0-9]{0,5})\b|(?P<named> at )?HTTP client (?P<address>[\w.:%-]*\w)"
    r"|(?P<advice>\. (?:Check|Consider|Shear a|Look at|Add a test|Switch the|Move a gauge) "
    r".*?(?=[.;] |\.?$))"
)


def _with_messages(value: Any, key: str = "") -> Any:
    if isinstance(value, str) and key in _SENTENCE_KEYS:
        return _sentence(value) if value else None
    if isinstance(value, list):
        return [_with_messages(item, key) for item in value]
    if not isinstance(value, dict):
        return value
    document = {name: _with_messages(item, name) for name, item in value.items()}
    if "stop_reason" in document and "flags" in document:
        _turn_flags_into_findings(document)
    return document


def _about(about: Document) -> Document:
    """The account that started the run becomes a parameter."""
    source = re.fullmatch(r"(?:(.+) at )?HTTP client (\S+)", str(about.get("started_by")))
    if source is None:
        return about
    return about | {"started_by": Message("source_http", name=source[1], address=source[2])}


def _turn_flags_into_findings(stage: Document) -> None:
    """They become notes, which change no verdict."""
    findings = stage.get("findings") or []
    known = [finding["reason"] for finding in findings]
    if notes := [_note(flag) for flag in stage.pop("flags") if flag not in known]:
        stage["findings"] = [*findings, *notes]


def _note(reason: Message) -> Document:
    is_of_prediction = reason in _KNOWN_SENTENCES.values()  # Of those, only a prediction's were ever flags.
    source = "prediction" if is_of_prediction else "procedure"
    return {"verdict": "sound", "reason": reason, "source": source, "affects": "this"}


def _sentence(text: str) -> Message:
    """With the same text. Joined runs can renumber its stages, and a client gets no address or advice."""
    if text in _KNOWN_SENTENCES:
        return _KNOWN_SENTENCES[text]
    parts: list[Message | str] = []
    end = 0
    for found in _PARAMETER.finditer(text):
        if before := text[end : found.start()]:
            parts.append(before)
        if found["stage"]:
            parts.append(Message("record_stage_number", stage=int(found["stage"])))
        elif found["advice"]:
            parts.append(Message("record_earlier_advice", text=found["advice"]))
        else:  # A person's name is in the text before it.
            parts.append(
                Message("source_http", name="" if found["named"] else None, address=found["address"])
            )
        end = found.end()
    if not parts:
        return Message("text", text=text)
    if end < len(text):
        parts.append(text[end:])
    if len(parts) == 1 and isinstance(parts[0], Message):
        return parts[0]
    return Message("record_earlier_text", parts=parts)
