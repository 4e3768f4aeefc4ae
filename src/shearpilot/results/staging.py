"""Which curves of a file were stopped before failure, and which are stages of one specimen."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from shearpilot.core.errors import InputError
from shearpilot.messages import Message
from shearpilot.plan.model import FAILURE_LIMIT_OF_BOX, USUAL_BOX_MM
from shearpilot.predict.buffer import thinned
from shearpilot.predict.failure import MINIMUM_STRESS_RATIO, failure_of, has_fallen_plainly
from shearpilot.soil.curve import Curve
from shearpilot.soil.spikes import despiked

AT_THE_LIMIT = 0.82  # so that the 5 mm of a 50 mm box pass, if the box is not known
NEAR_THE_LIMIT = 0.75  # from here on, a curve that has stopped rising has little room to rise again
LARGER_BOX_MM = 100.0  # the next usual size
LIKE_THE_OTHERS = 0.85  # whole curves of one series differ in length too
LEVEL_RISE = 0.01  # over the last third of the curve
# Of the failure limit. So soon, a stall is the box seating, and only a plain fall shows a peak.
SEATING_WITHIN, SEATING_IF_LOW_WITHIN = 0.25, 0.5


@dataclass(frozen=True)
class Stated:
    """What the user or the file says of a test. None leaves a matter to the curves, which count from 1."""

    stopped_early: Collection[int] | None = None
    one_specimen: bool | None = None
    failure_limit_mm: float | None = None
    box_mm: float | None = None  # along the shear

    @property
    def knows_the_limit(self) -> bool:
        return bool(self.failure_limit_mm or self.box_mm)

    @property
    def limit_mm(self) -> float:
        return self.failure_limit_mm or round(FAILURE_LIMIT_OF_BOX * (self.box_mm or USUAL_BOX_MM), 6)

    def may_be_short(self, failure_mm: float) -> bool:
        """Of a soil that has no peak by then: whether it has failed only if the box is the usual one."""
        return not self.knows_the_limit and failure_mm < AT_THE_LIMIT * FAILURE_LIMIT_OF_BOX * LARGER_BOX_MM


NOTHING_STATED = Stated()
NO_CURVES = "none"  # as the value of --stopped-early


@dataclass(frozen=True)
class Staging:
    stopped_early: tuple[int, ...]
    specimens: tuple[tuple[int, ...], ...]

    def then(self, later: "Staging") -> "Staging":
        """With more curves, the first of which is a stage of this one's last specimen."""
        count = self.specimens[-1][-1]
        first, *others = (tuple(number + count for number in stages) for stages in later.specimens)
        return Staging(
            (*self.stopped_early, *(number + count for number in later.stopped_early)),
            (*self.specimens[:-1], self.specimens[-1] + first, *others),
        )


def staging_of(
    curves: Sequence[Curve], stated: Stated = NOTHING_STATED, *, needs_specimens: bool = True
) -> Staging:
    """Only the plain pattern of a multistage test is taken without being stated. Any other is asked about."""
    rising, in_doubt = still_rising(curves, stated), _short_of_the_others(curves, stated)
    unclear = without_a_clear_peak(curves, stated)
    stopped = sorted(set(rising + unclear if stated.stopped_early is None else stated.stopped_early))
    if not set(stopped) <= set(range(1, len(curves) + 1)):
        raise InputError(Message("result_no_such_curve", count=len(curves), options=["stopped_early"]))
    if unnamed := sorted({*rising, *in_doubt} - {*stopped}):
        raise InputError(_ask_if_stopped(curves, unnamed, sorted({*stopped, *unnamed}), stated))
    one_specimen = stated.one_specimen
    if stopped and stated.stopped_early is None and not _is_multistage(curves, stopped):
        if needs_specimens and unclear:
            raise InputError(_ask_if_failed(curves, unclear, rising))
        if needs_specimens and one_specimen is None:
            raise InputError(_ask_if_stopped(curves, stopped, stopped, stated))
        one_specimen = bool(one_specimen)
    return Staging(tuple(stopped), _specimens(len(curves), stopped, one_specimen))


def still_rising(curves: Sequence[Curve], stated: Stated = NOTHING_STATED) -> list[int]:
    """The curves that end well short of the failure limit, and have not shown their strength."""
    return [number for number, curve in enumerate(curves, 1) if _is_still_rising(curve, stated.limit_mm)]


def without_a_clear_peak(curves: Sequence[Curve], stated: Stated = NOTHING_STATED) -> list[int]:
    """Those that end early, level or slightly down. Only whoever stopped one knows whether it had failed."""
    return [
        number
        for number, curve in enumerate(curves, 1)
        if not (_is_still_rising(curve, stated.limit_mm) or shows_a_peak(curve, stated.limit_mm))
    ]


def shows_a_peak(curve: Curve, limit_mm: float) -> bool:
    """Of a curve that has stopped rising: whether that was more than a dip or a stall."""
    if curve.displacement_mm.max() >= NEAR_THE_LIMIT * limit_mm:
        return True
    return has_fallen_plainly(despiked(thinned(for_predicting(curve), limit_mm)), limit_mm)


def for_predicting(curve: Curve) -> Curve:
    """The predictor doubts a long last step until another reading confirms it, so the last is repeated."""
    return curve.only(np.r_[np.arange(len(curve)), len(curve) - 1])


def _is_still_rising(whole: Curve, limit_mm: float) -> bool:
    if whole.displacement_mm.max() >= AT_THE_LIMIT * limit_mm:
        return False
    kept = thinned(for_predicting(whole), limit_mm)
    if len(kept) < 2:
        return True
    curve = despiked(kept)
    end_mm = float(curve.displacement_mm[-1])

    def mean_kpa(start: float, end: float) -> float:
        at_mm = np.linspace(start, end, 50) * end_mm
        return float(np.interp(at_mm, kept.displacement_mm, kept.shear_stress_kpa).mean())

    is_level = mean_kpa(0.9, 1) <= (1 + LEVEL_RISE) * mean_kpa(0.6, 0.7)
    if ends_on_a_rise(kept) and not is_level:  # A coarse curve's last steep step would pass for a spike.
        return True
    if failure_of(kept, limit_mm):
        return False
    is_low = curve.peak_shear_stress_kpa < MINIMUM_STRESS_RATIO * (curve.normal_stress_kpa or 0)
    is_seating = end_mm < (SEATING_IF_LOW_WITHIN if is_low else SEATING_WITHIN) * limit_mm
    return is_seating or (curve.ends_at_its_largest and not is_level)


def ends_on_a_rise(curve: Curve) -> bool:
    return int(curve.shear_stress_kpa.argmax()) == len(curve) - 1


def _short_of_the_others(curves: Sequence[Curve], stated: Stated) -> list[int]:
    """Without the box, a longer curve may show that the failure limit is not the usual one."""
    if stated.knows_the_limit:
        return []
    furthest_mm = LIKE_THE_OTHERS * max(
        max(c.peak_displacement_mm, float(c.displacement_mm.max()) / 2) for c in curves
    )
    if furthest_mm <= stated.limit_mm:
        return []
    return still_rising(curves, Stated(failure_limit_mm=furthest_mm))


def _is_multistage(curves: Sequence[Curve], stopped: list[int]) -> bool:
    """Each under a higher normal stress than the one before, and only the last sheared to failure."""
    stresses_kpa = [curve.normal_stress_kpa or 0 for curve in curves]
    return stopped == list(range(1, len(curves))) and all(low < high for low, high in pairwise(stresses_kpa))


def _specimens(
    count: int, stopped: Collection[int], one_specimen: bool | None
) -> tuple[tuple[int, ...], ...]:
    """Unless that is stated, a curve that was stopped early shares its specimen with the next."""
    specimens: list[list[int]] = []
    for number in range(1, count + 1):
        goes_on = number - 1 in stopped if one_specimen is None else one_specimen
        if not (specimens and goes_on):
            specimens.append([])
        specimens[-1].append(number)
    return tuple(map(tuple, specimens))


def _ask_if_stopped(
    curves: Sequence[Curve], numbers: list[int], answer: list[int], stated: Stated
) -> Message:
    return Message(
        "result_ask_stopped_early",
        curves=numbers,
        name=curves[numbers[0] - 1].name,
        end_mm=curves[numbers[0] - 1].displacement_mm.max(),
        answer=_as_option(answer),
        knows_the_limit=stated.knows_the_limit,
        options=["stopped_early", "one_specimen", "failure_limit"],
    )


def _ask_if_failed(curves: Sequence[Curve], unclear: list[int], rising: list[int]) -> Message:
    return Message(
        "result_ask_if_failed",
        curves=unclear,
        name=curves[unclear[0] - 1].name,
        end_mm=curves[unclear[0] - 1].displacement_mm.max(),
        if_stopped=_as_option([*rising, *unclear]),
        if_failed=_as_option(rising),
        has_others=bool(rising),
        options=["stopped_early", "failure_limit"],
    )


def _as_option(numbers: list[int]) -> str:
    return ",".join(map(str, sorted(numbers))) or NO_CURVES
