"""Saves a plot or a report so that nobody ever opens half of it."""

import os
import uuid
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from matplotlib.figure import Figure

from shearpilot.core.errors import InputError
from shearpilot.messages import Message
from shearpilot.record.folder import RECORD, SUMMARY_PLOT
from shearpilot.report.drawing import png

DOTS_PER_INCH = 130


def replace_file(path: Path, content: bytes) -> Path:
    draft = path.with_name(f".{uuid.uuid4().hex}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(content)
        draft.replace(path)
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        raise InputError(Message("report_not_written", path=path, reason=error.strerror)) from None
    return path


def save_plot(figure: Figure, path: Path, inputs: Sequence[Path] = ()) -> None:
    is_a_runs_own = path.name == SUMMARY_PLOT and path.with_name(RECORD).exists()
    if is_a_runs_own or os.path.realpath(path) in map(os.path.realpath, inputs):
        raise InputError(Message("cli_plot_would_overwrite", path=path))
    replace_file(path, png(figure, DOTS_PER_INCH))
