"""Refuses a curve that no shear box can have made, and warns of one that looks misread."""

import numpy as np

from shearpilot.core.errors import InputError
from shearpilot.importers.notes import Notes
from shearpilot.importers.options import MAX_STRESS_KPA, MIN_POINTS
from shearpilot.importers.stages.curves import Found
from shearpilot.importers.stages.normal_markers import is_usual_marker
from shearpilot.importers.tables.rows import Source
from shearpilot.soil.curve import Array

MAX_TRAVEL_MM = 500
MAX_GAPS = 0.25  # of a curve's readings
LEVEL_TOP_READINGS = 8
USUAL_PEAKS_KPA = (1, 5000)


def check(found: Found, notes: Notes) -> None:
    curve = found.curve
    peak_kpa, travel_mm = curve.peak_shear_stress_kpa, float(np.ptp(curve.displacement_mm))
    check_gaps(found.source, found.gaps, len(curve))
    if len(curve) < MIN_POINTS:
        changing = " If the normal stress changes during one shear, give --normal-column none."
        raise found.refusal(
            f"too few points: {len(curve)}, where a curve needs at least {MIN_POINTS}. Export every reading. "
            "If the file holds other curves, --curve picks one." + changing * bool(curve.normal_stress_kpa)
        )
    if travel_mm > MAX_TRAVEL_MM:
        raise found.refusal(
            f"a travel of {travel_mm:.4g} mm fits no shear box. Check the readings, and --displacement-unit."
        )
    if not 0 < peak_kpa <= MAX_STRESS_KPA or curve.shear_stress_kpa.min() < -max(10, 3 * peak_kpa):
        raise found.refusal(
            f"shear stresses from {curve.shear_stress_kpa.min():.4g} to {peak_kpa:.4g} kPa fit no shear "
            "test. Check the readings, and --shear-column and --shear-unit."
        )
    if not np.ptp(curve.shear_stress_kpa):
        raise found.refusal(f"the shear stress stays at {peak_kpa:.4g} kPa throughout. Check --shear-column.")
    if (curve.normal_stress_kpa or 0) > MAX_STRESS_KPA:
        raise found.refusal(
            f"a normal stress of {curve.normal_stress_kpa:.4g} kPa fits no shear test. Give --normal-stress."
        )
    _warn_of_oddities(found, notes)


def check_gaps(source: Source, lines: Array, kept: int) -> None:
    if len(lines) <= MAX_GAPS * (len(lines) + kept):
        return
    raise InputError(
        f"{source.path}, {source.places(lines)}: too many gaps: {len(lines):,} of {len(lines) + kept:,} "
        f"readings are missing or are overload markers, and at most {MAX_GAPS:.0%} may be. Check the "
        "logger's channels, and export the test again. To use the rest as it is, delete those rows."
    )


def _is_clipped(stress_kpa: Array, at_peak: int) -> bool:
    """A top that is exactly level, between readings that hardly repeat, as they do from a coarse logger."""
    starts = np.flatnonzero(np.diff(stress_kpa, prepend=np.nan))
    repeats = np.diff(starts, append=len(stress_kpa))
    top = int(np.searchsorted(starts, at_peak))
    if repeats[top] < LEVEL_TOP_READINGS or not 1 < top < len(starts) - 1:
        return False
    return bool(repeats[top] >= LEVEL_TOP_READINGS * repeats[[top - 2, top - 1, top + 1]].max())


def _warn_of_oddities(found: Found, notes: Notes) -> None:
    curve, peak_kpa = found.curve, found.curve.peak_shear_stress_kpa
    at_peak = int(curve.shear_stress_kpa.argmax())
    place = found.source.place(int(found.lines[at_peak]))
    around = found.lines[max(0, at_peak - 1) : at_peak + 2]
    if ((found.gaps > around.min()) & ((found.gaps < around.max()) | (at_peak == len(curve) - 1))).any():
        notes.warn(f"A reading is missing next to the largest, at {place}, so the peak may have been higher.")
    if _is_clipped(curve.shear_stress_kpa, at_peak):
        notes.warn(
            f"The readings stay at {peak_kpa:.4g} kPa from {place} and "
            "then fall, as when a logger is at the end of its range. The peak may have been higher."
        )
    rising_kpa = curve.shear_stress_kpa[:at_peak]
    reached_kpa = np.maximum.accumulate(rising_kpa)
    unloaded = np.flatnonzero((rising_kpa < 0.3 * reached_kpa) & (reached_kpa > 0.25 * peak_kpa))
    if len(unloaded):
        notes.warn(
            f"The shear load comes off at {found.source.place(int(found.lines[unloaded[0]]))}, before the "
            "peak. If a new stage begins there, tell the stages apart with --stage-column."
        )
    if not USUAL_PEAKS_KPA[0] < peak_kpa < USUAL_PEAKS_KPA[1]:
        notes.warn(f"A peak of {peak_kpa:.4g} kPa is unusual for soil. Check the units of {found.place}.")
    is_lower = curve.shear_stress_kpa < peak_kpa
    if is_lower.mean() > 0.5 and peak_kpa > 1.5 * curve.shear_stress_kpa.max(where=is_lower, initial=0):
        notes.warn(f"The largest reading, at {place}, stands far above all others. Check that it is real.")
    if is_usual_marker(curve.normal_stress_kpa or 0):
        notes.warn(
            f"The normal stress of {found.place} is {curve.normal_stress_kpa:g} kPa, which loggers write as "
            "an overload marker. If it is one, give --normal-stress."
        )
    elif curve.normal_stress_kpa and not 0.03 < peak_kpa / curve.normal_stress_kpa < 10:
        notes.warn(
            f"A peak of {peak_kpa:.4g} kPa under {curve.normal_stress_kpa:.4g} kPa is unusual for soil. "
            f"Check the units of {found.place}."
        )
