"""Named accounts and their sessions. They are off until the first administrator is added.

A session is kept after it has ended, because its browser may still stop the rigs. Deleting it revokes that.
"""

import hashlib
import secrets
import sqlite3
import unicodedata
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from functools import cache
from typing import Annotated, Literal, NamedTuple

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError
from pydantic import BaseModel, Field, SecretStr, StringConstraints

from shearpilot.core.errors import CommandRefusedError, InputError, NotFoundError
from shearpilot.core.schema import Settings
from shearpilot.lab.database import Connection, now
from shearpilot.lab.history import Author, log_change
from shearpilot.messages import Message

Role = Literal["viewer", "technician", "checker", "administrator"]
PersonName = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=80)]
Password = Annotated[SecretStr, Field(max_length=200)]
MIN_PASSWORD_LENGTH = 10
MAX_ACCOUNTS, MAX_SESSIONS_EACH = 500, 20
MAX_KEPT_SESSIONS_EACH = 500
ENDED = ""  # as a session's `until`: before any time, however the clock is set
SESSION_LASTS = timedelta(days=30)
BY_TOKEN = " (by token)"


class AccountChange(Settings):
    name: PersonName
    """As it is to stand on certificates. One that is not yet known makes a new account."""
    new_name: PersonName | None = None
    """Corrects its name from now on. The records keep the earlier one, which stays this account's."""
    role: Role
    """Each may do all that those before it may."""
    is_active: bool = True
    """An account is switched off and never deleted, since the records name it."""
    password: Password | None = None
    """Left out, it stays."""
    is_new: bool = False
    """Refuse if there is an account of that name."""
    revoke_stop: bool = False
    """Sign out all its browsers, and take away the right to Stop that they keep after a sign-in."""


class Account(BaseModel):
    name: str
    role: Role
    is_active: bool


class SessionChange(NamedTuple):
    """A sign-in, with the hash that its password was tried against; or else a sign-out."""

    key: str
    until: str = ENDED
    name: str = ""
    password_hash: str = ""


class SignedIn(NamedTuple):
    account: Account
    until: str


def folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def is_one_of(db: Connection, name: str, others: Iterable[str]) -> bool:
    """Under any name that the person's account has had."""

    def person(named: str) -> int | str:
        named = named.removesuffix(BY_TOKEN)
        return _owner_of(db, named) or folded(named)

    return person(name) in map(person, others)


def list_accounts(db: Connection) -> list[Account]:
    return [Account(**row) for row in db.execute("SELECT * FROM accounts ORDER BY folded_name")]


def hashed(password: SecretStr) -> str:
    """Slow, so it is done outside any transaction."""
    if len(password.get_secret_value()) < MIN_PASSWORD_LENGTH:
        raise InputError(Message("account_password_too_short", "password", minimum=MIN_PASSWORD_LENGTH))
    return PasswordHasher().hash(password.get_secret_value())


def save_account(
    db: Connection, change: AccountChange, password_hash: str | None, author: Author, own_secret: str = ""
) -> None:
    """A new password ends its sessions, except the author's own. Switching it off also revokes their Stop."""
    before = _row(db, change.name)
    _check_name(db, "name", change.name, before)
    if change.new_name and before is None:
        raise NotFoundError(Message("account_not_found", name=change.name))
    if before and change.is_new:
        raise CommandRefusedError(Message("account_exists", "name", name=before["name"]))
    if before is None and password_hash is None:
        raise InputError(Message("account_needs_password", "password"))
    if before is None and len(list_accounts(db)) >= MAX_ACCOUNTS:
        raise CommandRefusedError(Message("account_limit", maximum=MAX_ACCOUNTS))
    number = db.execute(
        """INSERT INTO accounts VALUES (NULL, :name, :folded, :role, :is_active, coalesce(:hash, ''))
        ON CONFLICT (folded_name) DO UPDATE SET
        role = :role, is_active = :is_active, password_hash = coalesce(:hash, password_hash) RETURNING id""",
        change.model_dump(exclude={"password"}) | {"folded": folded(change.name), "hash": password_hash},
    ).fetchone()["id"]
    if not any(one.is_active and one.role == "administrator" for one in list_accounts(db)):
        raise CommandRefusedError(Message("account_needs_administrator", "role"))
    if password_hash:
        others = "UPDATE sessions SET until = ? WHERE account = ? AND key != ?"
        db.execute(others, (ENDED, number, session_key(own_secret)))
    if before and change.new_name:
        _rename(db, before, change.new_name)
    if change.revoke_stop or not change.is_active:
        db.execute("DELETE FROM sessions WHERE account = ?", (number,))
    elif before and before["role"] == "viewer":  # A promotion gives nothing to browsers that are signed out.
        db.execute("DELETE FROM sessions WHERE account = ? AND until <= ?", (number, now()))
    after = change.model_dump(exclude={"password", "is_new"}) | {"has_new_password": bool(password_hash)}
    earlier = before and Account(**before).model_dump()
    log_change(db, ("account", number), author, "details", "account", (earlier, after))


def _rename(db: Connection, account: sqlite3.Row, name: str) -> None:
    _check_name(db, "new_name", name, account)
    db.execute("INSERT OR IGNORE INTO former_names VALUES (?, ?)", (account["folded_name"], account["id"]))
    db.execute(
        "UPDATE accounts SET name = ?, folded_name = ? WHERE id = ?", (name, folded(name), account["id"])
    )


def _check_name(db: Connection, key: str, name: str, account: sqlite3.Row | None) -> None:
    """A name in the records must always mean one person."""
    if not name.isprintable() or name.endswith(BY_TOKEN):
        raise InputError(Message("account_name_invalid", key))
    if _owner_of(db, name) not in (None, account and account["id"]):
        raise CommandRefusedError(Message("account_name_taken", key, name=name))


def _owner_of(db: Connection, name: str) -> int | None:
    """The account that has this name, or had it."""
    row = db.execute(
        """SELECT id FROM accounts WHERE folded_name = :name
        UNION SELECT account FROM former_names WHERE folded_name = :name""",
        {"name": folded(name)},
    ).fetchone()
    return row["id"] if row else None


def revoke_stop(db: Connection, name: str, author: Author) -> None:
    if (row := _row(db, name)) is None:
        raise NotFoundError(Message("account_not_found", name=name))
    save_account(db, AccountChange(**Account(**row).model_dump(), revoke_stop=True), None, author)


def password_hash_of(db: Connection, name: str) -> str | None:
    row = _row(db, name)
    return row["password_hash"] if row and row["is_active"] else None


def is_right(password: SecretStr, password_hash: str | None) -> bool:
    """An unknown name takes as long as a wrong password."""
    try:
        return PasswordHasher().verify(password_hash or _nobodys_hash(), password.get_secret_value())
    except (VerificationError, InvalidHashError):
        return False


def new_session(name: str, password_hash: str) -> tuple[str, SessionChange]:
    """With the secret for the browser."""
    secret, until = secrets.token_urlsafe(), datetime.now(UTC) + SESSION_LASTS
    return secret, SessionChange(
        session_key(secret), until.isoformat(timespec="seconds"), name, password_hash
    )


def signed_in_by(db: Connection, change: SessionChange) -> SignedIn | None:
    """Nobody for a sign-out, or if the account has changed since its password was tried."""
    row = _row(db, change.name)
    if row is None or password_hash_of(db, change.name) != change.password_hash:
        return None
    return SignedIn(Account(**row), change.until)


def save_session(db: Connection, change: SessionChange) -> None:
    if not signed_in_by(db, change):
        db.execute("UPDATE sessions SET until = ? WHERE key = ?", (ENDED, change.key))
        return
    number = _owner_of(db, change.name)
    db.execute("INSERT OR IGNORE INTO sessions VALUES (?, ?, ?)", (change.key, number, change.until))
    older = "SELECT rowid FROM sessions WHERE account = ? ORDER BY rowid DESC LIMIT -1 OFFSET ?"
    db.execute(f"UPDATE sessions SET until = ? WHERE rowid IN ({older})", (ENDED, number, MAX_SESSIONS_EACH))
    db.execute(f"DELETE FROM sessions WHERE rowid IN ({older})", (number, MAX_KEPT_SESSIONS_EACH))


def sessions(db: Connection) -> dict[str, SignedIn]:
    rows = db.execute(
        "SELECT * FROM sessions JOIN accounts ON accounts.id = account WHERE is_active AND until > ?",
        (now(),),
    )
    return {row["key"]: SignedIn(Account(**row), row["until"]) for row in rows}


def who_may_stop(db: Connection) -> dict[str, str]:
    """The account's name by each session's key, whether or not the session has ended."""
    rows = db.execute(
        """SELECT key, name FROM sessions JOIN accounts ON accounts.id = account
        WHERE role != 'viewer' AND is_active"""
    )
    return {row["key"]: row["name"] for row in rows}


def session_key(secret: str) -> str:
    """A backup of the records signs nobody in."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def _row(db: Connection, name: str) -> sqlite3.Row | None:
    row: sqlite3.Row | None = db.execute(
        "SELECT * FROM accounts WHERE folded_name = ?", (folded(name),)
    ).fetchone()
    return row


@cache
def _nobodys_hash() -> str:
    return PasswordHasher().hash(secrets.token_urlsafe())
