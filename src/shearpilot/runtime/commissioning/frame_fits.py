"""The fits of a frame check. Each is a pure function of arrays."""

from dataclasses import dataclass

import numpy as np

from shearpilot.soil.curve import Array

MIN_GAPS = 3  # between distinct values, to show a resolution
LONGEST_GAP_STEPS = 20


@dataclass(frozen=True)
class Spring:
    compliance_mm_per_kn: float
    hysteresis_mm: float
    backlash_mm: float | None  # None unless it was both pushed and pulled
    scatter_mm: float  # about the fit
    stroke_mm: float  # its compliance over the range of force in one direction


def fit_spring(force_n: Array, length_mm: Array) -> Spring:
    """Fits length = a + compliance·force + backlash·sign(force)/2 - hysteresis·sign(change of force)/2.

    The points are in the order of their loading. The first only tells which way the second was reached.
    """
    change = np.sign(np.diff(force_n))
    change[:-1][change[:-1] != change[1:]] = 0  # Both branches of a loop meet where it turns.
    force_kn, length_mm = force_n[1:] / 1000, length_mm[1:]
    is_two_way = force_kn.min() < 0 < force_kn.max()
    columns = [np.ones_like(force_kn), force_kn, -change / 2]
    if is_two_way:
        columns.append(np.sign(force_kn) / 2)
    design = np.column_stack(columns)
    fitted = np.linalg.lstsq(design, length_mm, rcond=None)[0]
    return Spring(
        compliance_mm_per_kn=float(fitted[1]),
        hysteresis_mm=float(fitted[2]),
        backlash_mm=float(fitted[3]) if is_two_way else None,
        scatter_mm=float(np.std(design @ fitted - length_mm)),
        stroke_mm=float(abs(fitted[1]) * np.abs(force_kn).max()),
    )


def noise(time_s: Array, values: Array) -> float:
    """The standard deviation about a straight line, so that a slow drift is not counted."""
    return float(np.std(values - np.polynomial.Polynomial.fit(time_s, values, 1)(time_s), ddof=2))


def resolution(values: Array) -> float | None:
    """The step of which all small differences are whole multiples. None if the values do not show one."""
    gaps = np.diff(np.unique(values.round(9)))
    if len(gaps) < MIN_GAPS:
        return None
    steps = gaps[gaps <= LONGEST_GAP_STEPS * gaps.min()] / gaps.min()
    # A value that was converted and rounded, or a curved calibration, makes the steps slightly uneven.
    is_whole = np.abs(steps - steps.round()) < 0.05 + 0.01 * steps
    if not is_whole.all() or np.count_nonzero(steps < 1.5) < MIN_GAPS:
        return None
    return float(np.median(steps[steps < 1.5]) * gaps.min())


def sliding_force(position_mm: Array, force_n: Array, last_mm: float) -> tuple[float, float]:
    """The mean force over the last part of a slide, and how much it changed along that part."""
    left_mm = np.abs(position_mm - position_mm[-1])
    late, early = force_n[left_mm <= last_mm / 2], force_n[(last_mm / 2 < left_mm) & (left_mm <= last_mm)]
    change_n = 2 * (_level(late) - _level(early)) if len(early) else 0.0
    return _level(force_n[left_mm <= last_mm]), change_n


def rise_distance(position_mm: Array, force_n: Array, full_n: float) -> float:
    """Over which a force rose from 30 to 85 % of its full value. Friction needs almost none; a soil does."""
    risen = int(np.argmax(force_n >= 0.85 * full_n))
    low = np.flatnonzero(force_n[:risen] <= 0.3 * full_n)
    return float(abs(position_mm[risen] - position_mm[low[-1]])) if len(low) else 0.0


def _level(values: Array) -> float:
    """A mean that spikes do not move. A median would be no finer than the sensor's steps."""
    return float(np.clip(values, *np.quantile(values, [0.05, 0.95])).mean())
