"""Fits the frame to a stretch of travel: the drive leads the gauge by the compliance times the force.

That makes the frame a second, rough load cell, and the drive a second gauge.
"""

from collections.abc import Iterator

import numpy as np

from shearpilot.core.signals import HORIZONTAL, RigCapabilities
from shearpilot.messages import Message
from shearpilot.monitor.residuals import as_shown
from shearpilot.plan.checkpoint import Compliance, MonitorState
from shearpilot.plan.outcomes import Finding
from shearpilot.soil.curve import Array

SIGNIFICANT = 4.0  # standard errors
DOUBTFUL_SCALE = 0.05  # a motor that is set by hand is up to 3 % off
DOUBTFUL_GAIN = 0.03


class FrameFit:
    def __init__(self, rig: RigCapabilities, state: MonitorState) -> None:
        self._rig, self._state = rig, state

    @property
    def mm_per_n(self) -> float:
        """The best that is known. Zero until it stands clear of its error."""
        best = min(self._state.compliances, key=lambda each: each.error_mm_per_n, default=None)
        if best and best.mm_per_n > SIGNIFICANT * best.error_mm_per_n:
            return best.mm_per_n
        return (self._rig.frame.compliance_mm_per_kn or 0.0) / 1000

    def fit(self, time_s: Array, travel_mm: Array, gauge_mm: Array, force_n: Array) -> Iterator[Finding]:
        # A late gauge adds a lead in proportion to its speed, and a late load cell one to the force's rate.
        rates = (np.gradient(travel_mm, time_s), np.gradient(force_n, time_s))
        (mm_per_n, scale, *_), (error, scale_error, *_) = self._regress(
            travel_mm - gauge_mm, force_n, travel_mm, *rates
        )
        if abs(scale) > DOUBTFUL_SCALE + SIGNIFICANT * scale_error and np.ptp(travel_mm) > 0.3:
            drive_mm = as_shown(np.ptp(travel_mm), 2)
            seen = Message(
                "monitor_gauge_disagrees",
                gauge_mm=as_shown((1 - scale) * drive_mm, 2),
                drive_mm=drive_mm,
                kind=self._rig.drive.kind,
            )
            yield Finding("doubtful", seen)
        if force_n[0] > 0 and len(self._state.compliances) < 20:
            self._state.compliances.append(Compliance(mm_per_n, error, True))

    def shows_corner(self, travel_mm: Array, gauge_mm: Array, force_n: Array, corner: int) -> bool | None:
        """Whether the frame stopped giving where the force turned level. None if it is too stiff to tell."""
        near = np.abs(travel_mm - travel_mm[corner]) < (travel_mm[corner] - travel_mm[0]) / 3
        if near.sum() < 8:
            return None
        (mm_per_n, _), (error, _) = self._regress((travel_mm - gauge_mm)[near], force_n[near], travel_mm[near])
        return mm_per_n > self.mm_per_n / 2 if self.mm_per_n > 2 * SIGNIFICANT * error else None

    def _regress(self, lead_mm: Array, *terms: Array) -> tuple[list[float], list[float]]:
        """The coefficients and their standard errors."""
        columns = np.column_stack(terms)
        columns -= columns.mean(axis=0)
        sizes = np.linalg.norm(columns, axis=0) + 1e-9
        inverse = np.linalg.inv((columns / sizes).T @ (columns / sizes) + 1e-9 * np.eye(len(terms)))
        inverse /= np.outer(sizes, sizes)
        coefficients = inverse @ columns.T @ lead_mm
        left_mm = lead_mm - lead_mm.mean() - columns @ coefficients
        noise_mm = max(left_mm.std(ddof=len(terms) + 1), self._rig.sensors[HORIZONTAL].resolution / 12**0.5)
        return coefficients.tolist(), (noise_mm * np.sqrt(np.diag(inverse))).tolist()
