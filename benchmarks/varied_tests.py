"""Measured tests, changed: with noise, with a hardship, or scaled to the peaks of ordinary soils."""

import zlib
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from shearpilot.predict.evaluation.complete import CompleteTest, complete_test
from shearpilot.soil.curve import Curve

FAILURE_LIMIT_MM = 6.0
NOISE_OF_NORMAL_STRESS = 0.002  # tied to the normal stress, so that it tells nothing of the peak
TYPICAL_COPIES = 2
PEAK_BETWEEN_MM = (1, 5)  # of a copy that must still soften before the limit


def generator(test: CompleteTest, purpose: int) -> np.random.Generator:
    return np.random.default_rng([zlib.crc32(test.curve.name.encode()), purpose])


def with_added(test: CompleteTest, stress_kpa: np.ndarray) -> CompleteTest:
    return replace(test, curve=replace(test.curve, shear_stress_kpa=test.curve.shear_stress_kpa + stress_kpa))


def noisy(test: CompleteTest, fraction: float = NOISE_OF_NORMAL_STRESS, purpose: int = 0) -> CompleteTest:
    return with_added(
        test, generator(test, purpose).normal(0, fraction * test.normal_stress_kpa, len(test.curve))
    )


def spiked(test: CompleteTest) -> CompleteTest:
    spikes = generator(test, 2).choice([-0.3, 0, 0.3], len(test.curve), p=[0.01, 0.98, 0.01])
    return with_added(test, spikes * test.peak_kpa)


def with_hum(test: CompleteTest) -> CompleteTest:
    """Aliased by the polls to a wave 0.2 mm long."""
    phase = 2 * np.pi * (test.curve.displacement_mm / 0.2 + generator(test, 4).random())
    return with_added(test, 0.02 * test.normal_stress_kpa * np.sin(phase))


def coarse(test: CompleteTest) -> CompleteTest:
    """As 5 N is, at 25 kPa in a 60 mm box."""
    stress_kpa, step_kpa = test.curve.shear_stress_kpa, 0.055 * test.normal_stress_kpa
    return with_added(test, step_kpa * np.round(stress_kpa / step_kpa) - stress_kpa)


def weaker(test: CompleteTest) -> CompleteTest:
    return replace(with_added(test, -test.curve.shear_stress_kpa / 2), peak_kpa=test.peak_kpa / 2)


def preloaded(test: CompleteTest) -> CompleteTest:
    """Starting where the curve had reached a quarter of its peak."""
    curve = test.curve
    first = int(np.argmax(curve.shear_stress_kpa > test.peak_kpa / 4))
    start_mm = float(curve.displacement_mm[first])
    vertical_mm = None if curve.vertical_mm is None else curve.vertical_mm[first:] - curve.vertical_mm[first]
    later = Curve(curve.displacement_mm[first:] - start_mm, curve.shear_stress_kpa[first:], vertical_mm)
    return replace(test, curve=later, peak_mm=test.peak_mm - start_mm)


def stalled(test: CompleteTest, fraction_of_peak: float, length_mm: float) -> CompleteTest:
    """The box takes up backlash at that fraction of the peak."""
    curve, count = test.curve, round(length_mm / np.diff(test.curve.displacement_mm[:2])[0])
    at = int(np.argmax(curve.shear_stress_kpa >= fraction_of_peak * test.peak_kpa))

    def longer(values: np.ndarray) -> np.ndarray:
        return np.insert(values, at, np.full(count, values[at]))

    stress_kpa, vertical_mm = longer(curve.shear_stress_kpa), curve.vertical_mm
    changed = replace(
        curve,
        displacement_mm=np.arange(len(stress_kpa)) * length_mm / count,
        shear_stress_kpa=stress_kpa,
        vertical_mm=None if vertical_mm is None else longer(vertical_mm),
    )
    return complete_test(changed, test.series, test.brittle, test.failure_limit_mm)


HARDSHIPS: dict[str, Callable[[CompleteTest], CompleteTest]] = {
    "no vertical gauge": lambda test: replace(test, curve=replace(test.curve, vertical_mm=None)),
    "spikes of 30 % on 2 % of readings": spiked,
    "noise of 1 % of the normal stress": lambda test: noisy(test, 0.01, 1),
    "hum of 2 % of the normal stress": with_hum,
    "steps of 5.5 % of the normal stress": coarse,
    "starting at a quarter of the peak": preloaded,
    "backlash of 0.6 mm": lambda test: stalled(test, 0, 0.6),
    "a stall of 0.3 mm at 40 % of the peak": lambda test: stalled(test, 0.4, 0.3),
    "half the strength": weaker,
}


def read_peaks(path: Path) -> np.ndarray:
    """Of 60 mm boxes: normal stress, peak stress and peak displacement."""
    table = np.genfromtxt(path, delimiter=",", names=True)
    table = table[table["box_mm"] == 60]
    return np.c_[table["normal_stress_kpa"], table["peak_shear_stress_kpa"], table["peak_displacement_mm"]]


def typical_copies(tests: Sequence[CompleteTest], peaks: np.ndarray) -> list[CompleteTest]:
    """Each shape under reported stresses. One that softens is moved to the reported displacement too."""
    copies, in_range = [], (peaks[:, 2] >= PEAK_BETWEEN_MM[0]) & (peaks[:, 2] <= PEAK_BETWEEN_MM[1])
    for test in (test for test in tests if not test.brittle):
        drawn = generator(test, 3).choice(peaks[in_range] if test.peaked else peaks, TYPICAL_COPIES)
        for number, (normal_kpa, peak_kpa, peak_mm) in enumerate(drawn.tolist()):
            curve, longer = test.curve, peak_mm / test.peak_mm if test.peaked else 1
            scaled = Curve(
                longer * curve.displacement_mm,
                peak_kpa / test.peak_kpa * curve.shear_stress_kpa,
                None if curve.vertical_mm is None else longer * curve.vertical_mm,
                normal_kpa,
                f"{curve.name} {number}",
            )
            copies.append(complete_test(scaled, "", False, FAILURE_LIMIT_MM))
    return copies
