"""Shows the progress of a command that turns out to be slow."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from shearpilot.cli.output import note
from shearpilot.core.progress import Progress, progress_to

QUIET_S = 1.0
EVERY_S_ON_A_TERMINAL, EVERY_S_IN_A_LOG = 0.2, 5.0


@contextmanager
def showing_progress() -> Iterator[None]:
    """On standard error. A terminal gets one line that is rewritten, and erased at the end."""
    on_terminal = sys.stderr.isatty()
    due_s, width = time.monotonic() + QUIET_S, 0

    def rewrite(text: str) -> None:
        nonlocal width
        print(f"\r{text:{width}}\r", end="", file=sys.stderr, flush=True)
        width = len(text)

    def show(progress: Progress) -> None:
        nonlocal due_s
        if time.monotonic() >= due_s:
            due_s = time.monotonic() + (EVERY_S_ON_A_TERMINAL if on_terminal else EVERY_S_IN_A_LOG)
            (rewrite if on_terminal else note)(str(progress.message))

    try:
        with progress_to(show):
            yield
    finally:
        if width:
            rewrite("")
