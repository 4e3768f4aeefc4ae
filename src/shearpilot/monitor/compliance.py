"""Fits the frame to each loading: the drive leads the gauge by the compliance times the force.

That makes the frame a second, rough load cell, and the drive a second gauge. Only loadings are compared,
since a frame gives its deflection back late. They share the gauge's scale, and the delay between the sensors.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from shearpilot.messages import Message
from shearpilot.monitor.evidence import Evidence
from shearpilot.monitor.tracking import gauge_disagrees
from shearpilot.plan.outcomes import Finding
from shearpilot.soil.curve import Array

SIGNIFICANT = 4.0  # standard errors
DOUBTFUL_SCALE = 0.05  # a motor that is set by hand is up to 3 % off
DOUBTFUL_GAIN = 0.025  # it moves φ' by about 0.7°
FRAME_CHECK_WITHIN = 0.06  # a dummy does not load the frame quite as a specimen does
CHECKED_GAIN = 0.1  # unless the frame would show this change, the gain counts as unchecked
LATE_BY_S, SCALE_ERROR = 1.0, 0.005  # standard deviations, among sensors that are in order
MIN_POINTS, MAX_LOADINGS = 12, 12  # four for each term that is fitted; as many as a checkpoint should hold


class FrameFit:
    def __init__(self, evidence: Evidence) -> None:
        self._kind, self._state, self._add = evidence.rig.drive.kind, evidence.state, evidence.findings.add
        self._measured = (evidence.rig.frame.compliance_mm_per_kn or 0.0) / 1000

    @property
    def mm_per_n(self) -> float:
        return self._state.compliance_mm_per_n or self._measured

    def fit(self, part: Array, resolution_mm: float) -> None:
        time_s, travel_mm, gauge_mm, force_n, _ = part.T
        lead_mm, state = travel_mm - gauge_mm, self._state
        # A quiet gauge that has only ever moved fast has not shown its watch how fine it is.
        bends_mm = np.abs(np.diff(gauge_mm, 2))
        resolution_mm = bends_mm[bends_mm > 1e-6].min(initial=resolution_mm)
        self._check_scale(part, resolution_mm)
        rising = np.arange((force_n > 0.99 * force_n.max()).argmax() + 1)
        rising = rising[force_n[rising] >= 0.98 * np.maximum.accumulate(force_n)[rising]]
        # A late gauge lags in proportion to the speed, which constant volume changes.
        speeds = np.gradient(travel_mm, time_s)[rising]
        unsteady = np.abs(speeds - np.median(speeds))
        rising = rising[unsteady < np.median(speeds) / 4]
        if self._kind != "counting" or len(rising) < MIN_POINTS:
            return
        # A late sensor adds a lead in proportion to the force's rate.
        terms = np.column_stack([force_n, travel_mm, np.gradient(force_n, time_s), lead_mm])[rising]
        noise_mm = _regress(terms[:, -1], terms[:, :-1], resolution_mm)[2]
        # That lag does not average out. Nor does rounding, least of all where each poll adds whole counts.
        is_in_step = np.median(np.abs(np.diff(terms[:, -1]))) < resolution_mm / 10
        bias_mm = max(resolution_mm * (2 if is_in_step else 1), 2 * LATE_BY_S * np.quantile(unsteady, 0.75))
        noise_mm = max(noise_mm, bias_mm * len(terms) ** 0.5 / 25)
        # Smoothed, since noise in the force and its rate would make their coefficients too small.
        width = max(3, len(terms) // 12)
        terms = sliding_window_view(terms, width, axis=0).mean(axis=-1)
        terms = (terms - terms.mean(axis=0)) / noise_mm
        state.loadings = [*state.loadings[: MAX_LOADINGS - 1], (terms.T @ terms).tolist()]
        self._check_gain(np.array(state.loadings))

    def shows_corner(self, part: Array, corner: int, resolution_mm: float) -> bool | None:
        """Whether the frame stopped giving where the force turned level. None if it is too stiff to tell."""
        _, travel_mm, gauge_mm, force_n, _ = part.T
        near = np.abs(travel_mm - travel_mm[corner]) < (travel_mm[corner] - travel_mm[0]) / 2
        if near.sum() < MIN_POINTS or self._kind != "counting":
            return None
        terms = np.column_stack([force_n, travel_mm, (travel_mm - travel_mm[corner]) ** 2])[near]
        (mm_per_n, *_), (error, *_), _ = _regress(
            (lead_mm := travel_mm - gauge_mm)[near], terms, resolution_mm
        )
        gave_on_mm = lead_mm[-1] - lead_mm[corner] - SCALE_ERROR * (travel_mm[-1] - travel_mm[corner])
        if mm_per_n > self.mm_per_n / 2 and gave_on_mm > self.mm_per_n * force_n[corner] / 4 + resolution_mm:
            return None  # A specimen that reloads has a corner of its own, and goes on rising after it.
        return bool(mm_per_n > self.mm_per_n / 2) if self.mm_per_n > 1.5 * SIGNIFICANT * error else None

    def _check_scale(self, part: Array, resolution_mm: float) -> None:
        _, travel_mm, gauge_mm, force_n, _ = part.T
        late = slice(len(travel_mm) // 4, None)  # A late sensor and the box's friction bend the start.
        if len(travel_mm) < 2 * MIN_POINTS or (drive_mm := float(np.ptp(travel_mm[late]))) < 0.4:
            return
        terms = np.column_stack([force_n, travel_mm])[late]
        (_, scale), (_, error), _ = _regress((travel_mm - gauge_mm)[late], terms, resolution_mm)
        if abs(scale) > DOUBTFUL_SCALE + SIGNIFICANT * error:
            self._add(Finding("doubtful", gauge_disagrees((1 - scale) * drive_mm, drive_mm, self._kind)))

    def _check_gain(self, loadings: Array) -> None:
        """Each holds the products of its force, travel, force rate and lead, over its noise."""
        count, state = len(loadings), self._state
        shared = loadings[:, 1:3, 1:3].sum(axis=0)
        rough = abs(loadings[:, 0, 3].sum()) / loadings[:, 0, 0].sum() + 1e-5
        shared += np.diag([SCALE_ERROR**-2, (LATE_BY_S * rough) ** -2])
        crossed = loadings[:, 0, 1:3]
        normal = np.block([[np.diag(loadings[:, 0, 0]), crossed], [crossed.T, shared]])
        covariance = np.linalg.pinv(normal, rcond=1e-15, hermitian=True)
        fitted = covariance @ np.r_[loadings[:, 0, 3], loadings[:, 1:3, 3].sum(axis=0)]
        last, error = fitted[count - 1], np.sqrt(covariance[count - 1, count - 1])
        if last > 2 * SIGNIFICANT * error:
            state.compliance_mm_per_n = float(last)
        others = [(self._measured, error, FRAME_CHECK_WITHIN)] if self._measured else []
        for i in range(count - 1):
            variance = covariance[i, i] + error**2 - 2 * covariance[i, count - 1]
            others.append((fitted[i], np.sqrt(variance), DOUBTFUL_GAIN))
        for earlier, difference_error, within in others:
            if min(earlier, last) <= 0:
                continue
            allowed, change = within + SIGNIFICANT * difference_error / last, earlier / last - 1
            state.gain_is_checked |= bool(allowed < CHECKED_GAIN)
            if abs(change) > allowed:
                reason = Message("monitor_gain_changed", by_fraction=float(change))
                self._add(Finding("doubtful", reason, affects="all"))
                return


def _regress(lead_mm: Array, terms: Array, resolution_mm: float) -> tuple[Array, Array, float]:
    """The coefficients, their standard errors, and the noise."""
    terms = terms - terms.mean(axis=0)
    inverse = np.linalg.pinv(terms.T @ terms + 1e-12 * np.eye(terms.shape[1]), rcond=1e-15, hermitian=True)
    coefficients = inverse @ terms.T @ lead_mm
    left_mm = lead_mm - terms @ coefficients
    noise_mm = max(float(left_mm.std(ddof=terms.shape[1] + 1)), resolution_mm / 12**0.5)
    return coefficients, noise_mm * np.sqrt(np.diag(inverse)), noise_mm
