"""The errors that a user sees as one message, without a traceback."""


class ShearpilotError(Exception):
    """A failure whose message is written for the user."""

    exit_status = 1


class InputError(ShearpilotError, ValueError):
    """Bad input, refused before anything moves. The message names the file, the place and the remedy."""

    exit_status = 2


class NoAnswerError(InputError):
    """The data is well formed but cannot give what was asked of it."""


class RigError(ShearpilotError):
    """An instrument could not be reached, or did not do as it was told."""


class RecordError(ShearpilotError):
    """The run's file could not be written."""


class NotFoundError(InputError):
    """There is no rig, plan or run of that name."""


class TooManyError(InputError):
    """A limit on rate has been reached. The same request may work in a moment."""
