"""The errors that a user sees as one message, without a traceback."""

from shearpilot.messages import Message


class ShearpilotError(Exception):
    """A failure whose message is written for the user."""

    exit_status = 1

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message

    @property
    def code(self) -> str:
        return self.message.code


class InputError(ShearpilotError, ValueError):
    """Bad input, refused before anything moves. The message names the file, the place and the remedy."""

    exit_status = 2


class NoAnswerError(InputError):
    """The data is well formed but cannot give what was asked of it."""


class NotFoundError(InputError):
    """There is no rig, plan or run of that name."""


class TooManyError(InputError):
    """A limit on rate has been reached. The same request may work in a moment."""


class CommandRefusedError(InputError):
    """The command is well formed, but cannot be carried out now. Nothing has changed."""


class RigError(ShearpilotError):
    """An instrument could not be reached, or did not do as it was told."""


class UnsafeError(ShearpilotError):
    """The test cannot go on. The controller stops the motor and records the message as the cause."""


class RecordError(ShearpilotError):
    """The run's file could not be written."""


def message_of(error: BaseException) -> Message:
    """Ours, or the words of a library or of the system."""
    if isinstance(error, ShearpilotError):
        return error.message
    return Message("text", text=str(error) or type(error).__name__)
