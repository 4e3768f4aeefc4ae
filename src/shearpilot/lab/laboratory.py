"""The laboratory's own name, address, logo and rules."""

import hashlib
import io

from pydantic import BaseModel

from shearpilot.core.errors import InputError
from shearpilot.lab.database import Connection, row_of, take_version
from shearpilot.lab.details import LabDetails
from shearpilot.lab.history import Author, log_change, log_details
from shearpilot.messages import Message

MAX_LOGO_PIXELS, KEPT_LOGO_SIZE = 25_000_000, (900, 300)


class Laboratory(BaseModel):
    version: int
    details: LabDetails
    has_logo: bool


def laboratory(db: Connection) -> Laboratory:
    row = row_of(db, "laboratory", 1)
    details = LabDetails.model_validate_json(row["details"])
    return Laboratory(version=row["version"], details=details, has_logo=bool(row["logo"]))


def logo(db: Connection) -> bytes | None:
    png: bytes | None = row_of(db, "laboratory", 1)["logo"]
    return png


def change_laboratory(db: Connection, version: int, details: LabDetails, author: Author) -> Laboratory:
    log_details(db, ("laboratory", 1), author, laboratory(db).details, details)
    take_version(db, "laboratory", 1, version)
    db.execute("UPDATE laboratory SET details = ?", (details.model_dump_json(),))
    return laboratory(db)


def change_logo(db: Connection, picture: bytes, author: Author) -> Laboratory:
    """An empty picture takes the logo away."""
    png = _as_small_png(picture) if picture else None
    earlier, new = (content and hashlib.sha256(content).hexdigest() for content in (logo(db), png))
    log_change(db, ("laboratory", 1), author, "details", "logo", (earlier, new))
    db.execute("UPDATE laboratory SET logo = ?", (png,))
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
