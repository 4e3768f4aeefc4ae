"""The few things about a curve so far that tell where its peak will be."""

import math
from dataclasses import dataclass

import numpy as np

from shearpilot.predict.buffer import length_scale_mm
from shearpilot.predict.smoothing import noise_of, smoothed, without_ripple, without_slips, without_steps
from shearpilot.soil.curve import Array, Curve
from shearpilot.soil.hyperbola import displacement_at_stress
from shearpilot.soil.spikes import despiked

STATIONS = np.linspace(0, 1, 41)  # fractions of the displacement so far
SMOOTHING_WIDTH = 0.02  # of the displacement so far
NEWEST_FRACTION = 0.15  # of the displacement since the box was seated
RIPPLE_LEFT = 0.6  # in the newest rise, by a fit through a few waves
RIPPLE_OF_A_STEP = 0.15  # what is left of the steps once they are joined
SEATING_LEVELS = 9
BACKLASH_ALLOWANCE = 1.15  # the stiffest part seen is softer than the start would have been
LOWEST_STRESS_RATIO = 0.01
DILATION_STATIONS = 10  # the newest quarter
MINIMUM_CONTRACTION_MM, MINIMUM_DILATION = 0.002, 0.002  # a gauge that stands still shows no turn
LEVEL_WITHIN, LEVEL_FRACTION = 0.007, 0.2  # of the highest stress, over this much of the displacement
PLAIN_DROP = 0.05
LOWEST_PLAUSIBLE_STRESS_RATIO = 0.45
LOWEST_PEAK_STRESS_RATIO = 0.05
LONGEST_SEATING_DIP, LONGEST_FALSE_PLATEAU = 0.05, 0.2  # of the length scale


@dataclass(frozen=True)
class Trend:
    reach_mm: float
    limit_mm: float
    scale_mm: float
    stress_kpa: float  # at the reach
    highest_kpa: float
    backlash_mm: float  # lost to seating; negative if the stage began under load
    newest_from_mm: float
    newest_rise: float  # of ln τ, from there to the reach
    rise_noise: float  # what the load cell's noise adds to it
    ripple: float  # the size of hum or coarse steps, over the stress
    level_for_mm: float  # since the stress came within a tenth of its present value
    dilation: float  # rise over travel, lately; 0 without a gauge
    turn_mm: float  # where contraction turned to dilation
    turn_stress_fraction: float  # the stress there, over the highest; 0 if the soil has not turned
    has_levelled: bool  # for longer than a box would stall
    normal_stress_kpa: float | None

    @property
    def has_fallen(self) -> bool:
        """It may yet turn out to be a dip."""
        return self.stress_kpa < (1 - PLAIN_DROP) * self.highest_kpa


def read_trend(curve: Curve, failure_limit_mm: float) -> Trend | None:
    """None while the specimen carries no load. The curve's displacement must increase."""
    scale_mm = length_scale_mm(failure_limit_mm, float(curve.displacement_mm[-1]))
    curve, step_kpa = without_steps(curve)
    curve, ripple_kpa = without_ripple(curve)
    ripple_kpa = max(ripple_kpa, RIPPLE_OF_A_STEP * step_kpa)
    curve = despiked(without_slips(curve, scale_mm))
    displacement, stress = curve.displacement_mm, curve.shear_stress_kpa
    reach_mm = float(displacement[-1])
    vertical = np.zeros(len(curve)) if curve.vertical_mm is None else curve.vertical_mm
    width_mm = max(SMOOTHING_WIDTH * reach_mm, scale_mm / 600)
    at_mm = STATIONS * reach_mm
    level, settlement = smoothed(displacement, np.column_stack([stress, vertical]), at_mm, width_mm).T
    floor_kpa = LOWEST_STRESS_RATIO * (curve.normal_stress_kpa or abs(level).max())
    if level[-1] <= floor_kpa:
        return None
    backlash_mm = BACKLASH_ALLOWANCE * float(np.clip(_backlash_mm(at_mm, level), -reach_mm, 0.8 * reach_mm))
    from_mm = reach_mm - NEWEST_FRACTION * (reach_mm - max(backlash_mm, 0))
    earlier_kpa = max(float(np.interp(from_mm, at_mm, level)), floor_kpa)
    averaged = max(1, int((displacement > reach_mm - width_mm).sum()))
    # The median, so that a gauge that was off for a moment does not pass for dilation.
    dilation = -float(np.median(np.diff(settlement[-1 - DILATION_STATIONS :]))) / float(at_mm[1])
    stress_kpa, highest_kpa = float(level[-1]), float(level.max())
    stall_mm = longest_stall(highest_kpa / (curve.normal_stress_kpa or highest_kpa)) * scale_mm
    turn = max(1, int(settlement.argmax()))
    has_turned = settlement[turn] - settlement[0] > MINIMUM_CONTRACTION_MM and dilation > MINIMUM_DILATION
    near_mm, level_mm = displacement_at_stress(
        at_mm, level, np.array([0.9 * stress_kpa, (1 - LEVEL_WITHIN) * highest_kpa])
    ).tolist()
    return Trend(
        reach_mm=reach_mm,
        limit_mm=failure_limit_mm,
        scale_mm=scale_mm,
        stress_kpa=stress_kpa,
        highest_kpa=highest_kpa,
        backlash_mm=backlash_mm,
        newest_from_mm=from_mm,
        newest_rise=float(np.log(level[-1] / earlier_kpa)),
        rise_noise=math.hypot(noise_of(stress) / averaged**0.5, RIPPLE_LEFT * ripple_kpa) / earlier_kpa,
        ripple=ripple_kpa / stress_kpa,
        level_for_mm=reach_mm - near_mm,
        dilation=min(max(dilation, -0.3), 0.5),
        turn_mm=float(at_mm[turn]),
        turn_stress_fraction=float(level[turn]) / highest_kpa if has_turned else 0.0,
        has_levelled=reach_mm - level_mm > max(stall_mm, LEVEL_FRACTION * reach_mm),
        normal_stress_kpa=curve.normal_stress_kpa,
    )


def longest_stall(stress_ratio: float) -> float:
    """As a fraction of the length scale. Few soils fail at a low ratio, but many boxes stall there."""
    if stress_ratio <= LOWEST_PEAK_STRESS_RATIO:
        return math.inf
    return LONGEST_SEATING_DIP if stress_ratio > LOWEST_PLAUSIBLE_STRESS_RATIO else LONGEST_FALSE_PLATEAU


def _backlash_mm(displacement_mm: Array, stress_kpa: Array) -> float:
    """Soil only softens as it is loaded, so a part that was softer than a later one was the box seating."""
    highest = np.maximum.accumulate(stress_kpa)
    start, rise = max(highest[0], 0), highest[-1] - max(highest[0], 0)
    if rise <= 1e-9 * start:  # level to within rounding, as a frozen load cell is
        return -np.inf
    levels = np.linspace(start, highest[-1], SEATING_LEVELS)
    reached_mm = np.interp(levels, highest + 1e-9 * rise * STATIONS, displacement_mm)
    reached_mm[-1] = displacement_mm[-1]
    steps_mm = np.minimum.accumulate(np.diff(reached_mm)[::-1])[::-1]
    return float(displacement_mm[-1] - steps_mm.sum() - steps_mm[0] * start / (levels[1] - levels[0]))
