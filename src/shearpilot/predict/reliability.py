"""Whether a prediction can be relied on, and what to do when it cannot."""

from collections.abc import Iterable
from dataclasses import replace

from shearpilot.messages import Message
from shearpilot.predict.estimate import BRITTLE, FALLEN, NO_INTERVAL, TOO_LITTLE_CURVE, WIDE, Estimate

WIDEST_RELIABLE = 0.32  # the interval, over the peak
# The gravest first.
_DOUBTS = {
    BRITTLE: Message("prediction_doubt_brittle"),
    TOO_LITTLE_CURVE: Message("prediction_doubt_too_little_curve"),
    FALLEN: Message("prediction_doubt_fallen"),
    NO_INTERVAL: Message("prediction_doubt_no_interval"),
    WIDE: Message("prediction_doubt_wide_interval"),
}


def judged(estimate: Estimate) -> Estimate:
    flags = tuple(flag for flag in estimate.flags if flag != WIDE)
    if estimate.interval_width > WIDEST_RELIABLE and not doubt_about(flags):
        flags += (WIDE,)
    return replace(estimate, flags=flags, reliable=not doubt_about(flags))


def doubt_about(flags: Iterable[Message]) -> Message | None:
    """Why an estimate with these flags cannot be relied on, and the advice."""
    raised = set(flags)
    return next((doubt for flag, doubt in _DOUBTS.items() if flag in raised), None)
