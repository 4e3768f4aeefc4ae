"""The command line. Ctrl+C shows no traceback, even while the commands are still being loaded."""

import sys
from types import TracebackType


def _show_unless_ctrl_c(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
    cause: BaseException | None = error
    while cause and not isinstance(cause, KeyboardInterrupt):  # An import may turn it into another error.
        cause = cause.__cause__ or cause.__context__
    if cause is None:
        sys.__excepthook__(kind, error, trace)


if sys.excepthook is sys.__excepthook__:
    sys.excepthook = _show_unless_ctrl_c
