"""Whether a prediction can be relied on, and what to do when it cannot."""

from collections.abc import Iterable
from dataclasses import replace

from shearpilot.predict.estimate import BRITTLE, FALLEN, NO_INTERVAL, TOO_LITTLE_CURVE, WIDE, Estimate

WIDEST_RELIABLE = 0.32  # the interval, over the peak
# The gravest first.
_DOUBTS = {
    BRITTLE: "the soil may be brittle, and then the predicted peak is too low. "
    "Shear a separate specimen to failure at this normal stress",
    TOO_LITTLE_CURVE: "there was too little curve for a firm prediction. "
    "Shear a separate specimen, or take such a stage further",
    FALLEN: "the stress had fallen, so the peak may have been passed, or the box may have slipped. "
    "Look at the curve",
    NO_INTERVAL: "the published method gives no measure of its own error. "
    "Check the peak by the robust method, or on a separate specimen",
    WIDE: "the curve leaves its peak too uncertain. "
    "Shear a separate specimen, or take such a stage to a higher target mobilization",
}


def judged(estimate: Estimate) -> Estimate:
    flags = tuple(flag for flag in estimate.flags if flag != WIDE)
    if estimate.interval_width > WIDEST_RELIABLE and not doubt_about(flags):
        flags += (WIDE,)
    return replace(estimate, flags=flags, reliable=not doubt_about(flags))


def doubt_about(flags: Iterable[str]) -> str | None:
    """Why an estimate with these flags cannot be relied on, and the advice."""
    raised = set(flags)
    return next((doubt for flag, doubt in _DOUBTS.items() if flag in raised), None)
