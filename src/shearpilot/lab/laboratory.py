"""The laboratory's own name, address, logo, accreditation mark, template and rules."""

import hashlib
import io
from typing import Literal

from pydantic import BaseModel

from shearpilot.core.errors import InputError
from shearpilot.lab.database import Connection, row_of, take_version
from shearpilot.lab.details import LabDetails
from shearpilot.lab.history import Author, log_change, log_details
from shearpilot.messages import Message

LabFile = Literal["logo", "mark", "template"]

MAX_LOGO_PIXELS, KEPT_LOGO_SIZE = 25_000_000, (900, 300)


class Laboratory(BaseModel):
    version: int
    details: LabDetails
    has_logo: bool
    has_mark: bool
    """Of its accreditation."""
    has_template: bool
    """Its own, for certificates."""


def laboratory(db: Connection) -> Laboratory:
    row = row_of(db, "laboratory", 1)
    details = LabDetails.model_validate_json(row["details"])
    names = {name for (name,) in db.execute("SELECT name FROM lab_files")}
    return Laboratory(
        version=row["version"],
        details=details,
        has_logo=bool(row["logo"]),
        has_mark="mark" in names,
        has_template="template" in names,
    )


def lab_file(db: Connection, name: LabFile) -> bytes | None:
    if name == "logo":
        row = db.execute("SELECT logo FROM laboratory").fetchone()
    else:
        row = db.execute("SELECT content FROM lab_files WHERE name = ?", (name,)).fetchone()
    content: bytes | None = row[0] if row else None
    return content


def change_laboratory(db: Connection, version: int, details: LabDetails, author: Author) -> Laboratory:
    log_details(db, ("laboratory", 1), author, laboratory(db).details, details)
    take_version(db, "laboratory", 1, version)
    db.execute("UPDATE laboratory SET details = ?", (details.model_dump_json(),))
    return laboratory(db)


def change_file(db: Connection, name: LabFile, content: bytes, author: Author) -> Laboratory:
    """An empty file takes it away. A template must have been tried first."""
    if content and name != "template":
        content = _as_small_png(content)
    earlier, new = (hashlib.sha256(one).hexdigest() if one else None for one in (lab_file(db, name), content))
    log_change(db, ("laboratory", 1), author, "details", name, (earlier, new))
    if name == "logo":
        db.execute("UPDATE laboratory SET logo = ?", (content or None,))
    elif content:
        db.execute("INSERT OR REPLACE INTO lab_files VALUES (?, ?)", (name, content))
    else:
        db.execute("DELETE FROM lab_files WHERE name = ?", (name,))
    return laboratory(db)


def _as_small_png(picture: bytes) -> bytes:
    from PIL import Image

    try:
        with Image.open(io.BytesIO(picture), formats=("PNG", "JPEG")) as image:
            if image.width * image.height > MAX_LOGO_PIXELS:
                raise Image.DecompressionBombError
            small = image.convert("RGBA")
    except Image.DecompressionBombError:
        raise InputError(Message("lab_logo_too_large", "file", millions=MAX_LOGO_PIXELS // 10**6)) from None
    except (OSError, ValueError, SyntaxError):
        raise InputError(Message("lab_logo_not_a_picture", "file")) from None
    small.thumbnail(KEPT_LOGO_SIZE)
    small.save(png := io.BytesIO(), "PNG")
    return png.getvalue()
