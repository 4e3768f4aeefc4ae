"""Saves a plot or a report so that nobody ever opens half of it."""

import uuid
from contextlib import suppress
from pathlib import Path

from shearpilot.core.errors import InputError


def replace_file(path: Path, content: bytes) -> Path:
    draft = path.with_name(f".{uuid.uuid4().hex}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(content)
        draft.replace(path)
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        raise InputError(
            f"{path}: cannot be written ({error.strerror}). Close it if it is open, and check the folder."
        ) from None
    return path
