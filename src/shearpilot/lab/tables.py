"""The tables of the lab's records, in the present format."""

import sqlite3

FORMAT_VERSION = 2
APPLICATION_ID = int.from_bytes(b"SHLB")

_TABLES = """
CREATE TABLE laboratory (id INTEGER PRIMARY KEY, version INTEGER NOT NULL, details TEXT NOT NULL, logo BLOB);
INSERT INTO laboratory VALUES (1, 1, '{}', NULL);
CREATE TABLE lab_files (name TEXT PRIMARY KEY, content BLOB NOT NULL);
CREATE TABLE jobs (
    id INTEGER PRIMARY KEY, version INTEGER NOT NULL DEFAULT 1, details TEXT NOT NULL,
    number TEXT NOT NULL COLLATE NOCASE UNIQUE, cancelled TEXT);
CREATE TABLE samples (
    id INTEGER PRIMARY KEY AUTOINCREMENT, version INTEGER NOT NULL DEFAULT 1, details TEXT NOT NULL,
    job INTEGER NOT NULL REFERENCES jobs, identity TEXT NOT NULL, cancelled TEXT, client_key TEXT,
    UNIQUE (job, identity));
CREATE INDEX samples_by_identifier ON samples (job, json_extract(identity, '$[4]'));
CREATE TABLE tests (
    id INTEGER PRIMARY KEY AUTOINCREMENT, version INTEGER NOT NULL DEFAULT 1,
    sample INTEGER NOT NULL REFERENCES samples,
    state TEXT NOT NULL DEFAULT 'draft', tester TEXT, checker TEXT, digest TEXT, summary TEXT,
    job INTEGER NOT NULL, day TEXT NOT NULL, cancelled TEXT, tested_on TEXT);
CREATE INDEX tests_of_sample ON tests (sample);
CREATE INDEX tests_of_job ON tests (job);
CREATE INDEX tests_by_date ON tests (coalesce(tested_on, day));
CREATE INDEX tests_by_state_and_date ON tests (state, coalesce(tested_on, day));
CREATE TABLE sources (
    id INTEGER PRIMARY KEY, test INTEGER NOT NULL REFERENCES tests, is_removed INTEGER NOT NULL DEFAULT 0,
    run TEXT, tester TEXT, document TEXT NOT NULL, file BLOB);
CREATE INDEX sources_of_test ON sources (test);
CREATE UNIQUE INDEX sources_by_run ON sources (run) WHERE NOT is_removed;
CREATE TABLE changes (
    id INTEGER PRIMARY KEY, subject TEXT NOT NULL, subject_id INTEGER NOT NULL, source INTEGER,
    part TEXT NOT NULL, number INTEGER, key TEXT NOT NULL, earlier TEXT NOT NULL, value TEXT NOT NULL,
    who TEXT NOT NULL, at TEXT NOT NULL, why TEXT NOT NULL, origin TEXT);
CREATE INDEX changes_of_subject ON changes (subject, subject_id);
CREATE TABLE certificates (
    test INTEGER NOT NULL REFERENCES tests, revision INTEGER NOT NULL, details TEXT NOT NULL,
    sha256 TEXT NOT NULL, pdf BLOB NOT NULL, PRIMARY KEY (test, revision));
CREATE TABLE withdrawals (
    test INTEGER NOT NULL, revision INTEGER NOT NULL, withdrawn TEXT NOT NULL, PRIMARY KEY (test, revision));
CREATE TABLE deliveries (
    job INTEGER NOT NULL REFERENCES jobs, issue INTEGER NOT NULL, digest TEXT NOT NULL, day TEXT NOT NULL,
    PRIMARY KEY (job, issue));
CREATE TABLE validations (
    id INTEGER PRIMARY KEY, made_by TEXT NOT NULL, made_at TEXT NOT NULL, document TEXT NOT NULL,
    sha256 TEXT NOT NULL, pdf BLOB NOT NULL);
CREATE TABLE accounts (
    id INTEGER PRIMARY KEY, name TEXT NOT NULL, folded_name TEXT NOT NULL UNIQUE, role TEXT NOT NULL,
    is_active INTEGER NOT NULL, password_hash TEXT NOT NULL);
CREATE TABLE former_names (folded_name TEXT PRIMARY KEY, account INTEGER NOT NULL);
CREATE TABLE sessions (
    key TEXT PRIMARY KEY, account INTEGER NOT NULL REFERENCES accounts, until TEXT NOT NULL);
CREATE VIRTUAL TABLE jobs_text USING fts5(job, anything, tokenize = 'trigram case_sensitive 1');
CREATE VIRTUAL TABLE samples_text USING fts5(
    location, sample, anything, tokenize = 'trigram case_sensitive 1')
"""
_NEVER_CHANGED = ("changes", "certificates", "withdrawals", "deliveries", "validations", "former_names")

STATEMENTS = [
    *(statement.strip() for statement in _TABLES.split(";")),
    *(
        f"CREATE TRIGGER no_{action}_of_{table} BEFORE {action} ON {table} "
        f"BEGIN SELECT RAISE(ABORT, '{table} are kept as they are'); END"
        for table in _NEVER_CHANGED
        for action in ("update", "delete")
    ),
    f"PRAGMA application_id = {APPLICATION_ID}",
    f"PRAGMA user_version = {FORMAT_VERSION}",
]

# What the full-text index of each table holds. Every connection has the function `searchable`.
TEXT_OF = {
    "jobs": """SELECT id AS rowid, searchable(number) AS job, searchable(
        number, json_extract(details, '$.name'), json_extract(details, '$.client'),
        (SELECT group_concat(json_extract(earlier, '$'), ' ') FROM changes
            WHERE subject = 'job' AND subject_id = jobs.id AND key = 'number')) AS anything FROM jobs""",
    "samples": """SELECT id AS rowid, searchable(json_extract(details, '$.location')) AS location,
        searchable(json_extract(details, '$.reference'), json_extract(details, '$.id')) AS sample,
        searchable(json_extract(details, '$.location'), json_extract(details, '$.reference'),
            json_extract(details, '$.id'), json_extract(details, '$.description')) AS anything
        FROM samples""",
}


def create(db: sqlite3.Connection) -> None:
    for statement in STATEMENTS:
        db.execute(statement)


def index_text(db: sqlite3.Connection, table: str, number: int | None = None) -> None:
    """Of one row that has been added, changed or deleted; or of all, if the index is new."""
    query, values = TEXT_OF[table], [number] if number else []
    columns = ", ".join(column[0] for column in db.execute(f"{query} LIMIT 0").description)
    if number:
        db.execute(f"DELETE FROM {table}_text WHERE rowid = ?", values)
        query += " WHERE id = ?"
    db.execute(f"INSERT INTO {table}_text ({columns}) {query}", values)
