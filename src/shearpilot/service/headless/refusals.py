"""Refusals that a client can tell apart. Nothing has changed after any of them."""

from shearpilot.core.errors import InputError


class NotFoundError(InputError):
    """There is no rig, plan or run of that name."""


class TooManyError(InputError):
    """A limit on rate has been reached. The same request may work in a moment."""
