"""Keeps the PC from sleeping during a test."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def keep_awake(on_failure: Callable[[], object]) -> Iterator[None]:
    """Asked for in a thread, since the desktop may be slow to answer. `on_failure` is called there."""
    done = threading.Event()

    def hold() -> None:
        try:
            from wakepy import keep

            with keep.running(on_fail="error"):
                done.wait()
        except Exception:  # Whatever the reason, the test goes on and the operator is told.
            if not done.is_set():
                on_failure()

    threading.Thread(target=hold, name="awake", daemon=True).start()
    try:
        yield
    finally:
        done.set()
