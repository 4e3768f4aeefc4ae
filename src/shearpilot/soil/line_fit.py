"""The least-squares line through some peaks, and how far anything that is read from it may be out.

Three errors are joined in quadrature: that of the predicted peaks, the scatter of specimens about a line, and
an allowance for the apparatus. Prediction only ever adds to the other two. docs/uncertainty.md has the model.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri, stdtrit

from shearpilot.soil.curve import Array

Interval = tuple[float, float]

UPPER_QUANTILE = 0.95  # of a two-sided 90 % interval
# Three points cannot give their own scatter, so they add to that of 211 commercial samples. It is a fraction
# of the mean peak, and counts for so many degrees of freedom.
USUAL_SCATTER, USUAL_SCATTER_FREEDOM = 0.027, 2.3
MEAN_SCATTER = 0.054  # their root mean square, which the few wide ones raise
SHARED_ERROR = 0.3  # the correlation of predictions on one soil, which tend to err together
APPARATUS_ERROR = 0.01  # the standard deviation of a scale error that all the peaks share


class Reach(NamedTuple):
    """How far each error can carry a value, at one quantile."""

    prediction_below: float
    prediction_above: float
    scatter: float
    apparatus: float

    @property
    def below(self) -> float:
        return math.hypot(self.prediction_below, self.scatter, self.apparatus)

    @property
    def above(self) -> float:
        return math.hypot(self.prediction_above, self.scatter, self.apparatus)


class LineFit:
    """A value of the line is a weighted sum of the peaks, so each is asked for by its weights."""

    def __init__(
        self,
        normal_kpa: Array,
        peaks_kpa: Array,
        intervals_kpa: Sequence[Interval | None] | None = None,
        through_origin: bool = False,
    ) -> None:
        """`intervals_kpa` holds the 90 % interval of each predicted peak, and None for a measured one."""
        self.normal_kpa, self.peaks_kpa, self.through_origin = normal_kpa, peaks_kpa, through_origin
        if through_origin:
            self.slope_weights = normal_kpa / (normal_kpa @ normal_kpa)
            self.cohesion_weights = np.zeros_like(normal_kpa)
        else:
            centred_kpa = normal_kpa - normal_kpa.mean()
            self.slope_weights = centred_kpa / (centred_kpa @ centred_kpa)
            self.cohesion_weights = 1 / len(normal_kpa) - normal_kpa.mean() * self.slope_weights
        self.freedom = USUAL_SCATTER_FREEDOM + len(peaks_kpa) - (1 if through_origin else 2)
        pairs = zip(intervals_kpa or [None] * len(peaks_kpa), peaks_kpa, strict=True)
        ends_kpa = np.array([interval or (peak, peak) for interval, peak in pairs])
        self._errors_kpa = ends_kpa - peaks_kpa[:, None]  # from each peak to the two ends of its interval

    def weights_at(self, normal_kpa: float) -> Array:
        """Of the strength there."""
        return self.cohesion_weights + normal_kpa * self.slope_weights

    def value(self, weights: Array) -> float:
        return float(weights @ self.peaks_kpa)

    def residuals_kpa(self, peaks_kpa: Array) -> Array:
        """Of any peaks at these normal stresses, from their own line."""
        line_kpa = self.cohesion_weights @ peaks_kpa + self.normal_kpa * (self.slope_weights @ peaks_kpa)
        return np.asarray(peaks_kpa - line_kpa)

    def _likely_squares(self) -> float:
        """Of the residuals, with what measuring the predicted peaks would be expected to add."""
        residuals_kpa = self.residuals_kpa(self.peaks_kpa)
        leverages = self.cohesion_weights + self.normal_kpa * self.slope_weights
        deviations_kpa = np.ptp(self._errors_kpa, axis=1) / (2 * ndtri(UPPER_QUANTILE))
        unseen = (1 - SHARED_ERROR) * float(np.maximum(1 - leverages, 0) @ deviations_kpa**2)
        # However wide the predictions are, they are expected to hide no more scatter than soils have.
        maximum = (self.freedom - USUAL_SCATTER_FREEDOM) * (MEAN_SCATTER * float(self.peaks_kpa.mean())) ** 2
        hidden = 1 / (1 / unseen + 1 / maximum) if unseen and maximum else 0.0
        return float(residuals_kpa @ residuals_kpa) + hidden

    def _possible_squares(self) -> float:
        """Of the residuals, with what those peaks would add at opposite ends of their intervals."""
        at_middles_kpa = self.residuals_kpa(self.peaks_kpa + self._errors_kpa.mean(axis=1))
        half_widths_kpa = np.diag(np.ptp(self._errors_kpa, axis=1) / 2)
        hidden_kpa = np.abs([self.residuals_kpa(one_peak) for one_peak in half_widths_kpa]).sum(axis=0)
        return float(at_middles_kpa @ at_middles_kpa + hidden_kpa @ hidden_kpa)

    def _scatter_reach(self, weights: Array, quantile: float, squared_residuals: float) -> float:
        """Specimens' scatter about the line is the usual one, updated by these peaks."""
        usual = USUAL_SCATTER_FREEDOM * (USUAL_SCATTER * float(self.peaks_kpa.mean())) ** 2
        scale_kpa = math.sqrt((usual + squared_residuals) / self.freedom)
        return float(stdtrit(self.freedom, quantile) * scale_kpa * np.linalg.norm(weights))

    def reach(self, weights: Array, quantile: float = UPPER_QUANTILE) -> Reach:
        deviations = float(ndtri(quantile))
        # Each end is carried by itself, which keeps an interval asymmetric.
        shifts = weights[:, None] * self._errors_kpa * deviations / ndtri(UPPER_QUANTILE)
        together = shifts.sum(axis=0)
        return Reach(
            _correlated(np.minimum(shifts.min(axis=1), 0), min(*together, 0)),
            _correlated(np.maximum(shifts.max(axis=1), 0), max(*together, 0)),
            self._scatter_reach(weights, quantile, self._likely_squares()),
            deviations * APPARATUS_ERROR * abs(self.value(weights)),
        )

    def interval(self, weights: Array, quantile: float = UPPER_QUANTILE) -> Interval:
        value, reach = self.value(weights), self.reach(weights, quantile)
        return value - reach.below, value + reach.above

    def stated_interval(self, weights: Array) -> Interval:
        """The 90 % interval, widened to what measuring the predicted peaks could give.

        Whole curves can show a scatter that their early parts hide. Predicting must not look more precise.
        """
        value, (low, high) = self.value(weights), self.interval(weights)
        scatter = self._scatter_reach(weights, UPPER_QUANTILE, self._possible_squares())
        if_measured = math.hypot(scatter, self.reach(weights).apparatus)
        return min(low, value - if_measured), max(high, value + if_measured)


def _correlated(apart: Array, together: float) -> float:
    return math.sqrt((1 - SHARED_ERROR) * float(apart @ apart) + SHARED_ERROR * together**2)
