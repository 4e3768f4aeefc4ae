"""Takes the spikes and overload markers out of a curve's readings, and says which they were.

A marker in the normal stress can hold one value for as long as a new load does. The soil shows which it is:
under a real change of load, the shear stress changes too.
"""

import numpy as np
from numpy.typing import NDArray

from shearpilot.importers.notes import Notes
from shearpilot.importers.stages.readings import (
    DISPLACEMENT,
    LINE,
    NORMAL,
    SHEAR,
    UNLOADED_KPA,
    VERTICAL,
    WIDTH,
)
from shearpilot.importers.stages.splitter import MOVING_MM, STEP_FRACTION, STEP_KPA
from shearpilot.importers.tables.numbers import Mask
from shearpilot.importers.tables.rows import Source
from shearpilot.messages import Message, Quantity
from shearpilot.soil.curve import Array, Curve
from shearpilot.soil.spikes import (
    GAUGE,
    NOISE_MEMORY,
    NORMAL_STRESS,
    SHEAR_STRESS,
    TREND_ALLOWANCE,
    TREND_READINGS,
    Sensor,
    spikes_in,
)

_CHANNELS = {
    DISPLACEMENT: ("displacement", "mm", GAUGE),
    NORMAL: ("normal", "kPa", NORMAL_STRESS),
    SHEAR: ("shear", "kPa", SHEAR_STRESS),
    VERTICAL: ("vertical", "mm", GAUGE),
}
MAX_LEVELS = 5_000  # more are noise, and not loads
MIN_JUMP = 2.0  # times the normal stress beside it
MIN_RESPONSE = 1.25  # times the shear stress, under such a jump
LOADED_FROM = 0.25  # of the largest shear stress
MIN_STRESS_RATIO = 0.25  # of a stage that is really under 999.9 kPa
# As loggers write them: the end of a 16-bit range, or all nines, with the decimal mark anywhere.
MARKERS = (999, 32767, 32768, 65535, *((10**n - 1) / 10**k for n in range(4, 11) for k in range(min(n, 6))))
MARKER_STANDS_OUT = 1.02  # times the readings beside it. A real curve may pass through such a value


class SpikeScreen:
    """Takes a curve's readings whole, or a few at a time from a growing log."""

    def __init__(self, source: Source, notes: Notes) -> None:
        self._source, self._notes = source, notes
        self._earlier = np.empty((0, WIDTH))

    def blank_spikes(self, readings: Array, used: Mask, starts: Mask, kpa_per_unit: float) -> None:
        """Put NaN for each spike among the `used` rows. `starts` marks those that begin a stage.

        `kpa_per_unit` is of the shear column, in whose own unit a marker is written.
        """
        count = len(self._earlier)
        rows = np.concatenate([self._earlier, readings]) if count else readings
        used, starts = np.r_[np.ones(count, bool), used], np.r_[np.zeros(count, bool), starts]
        newest = rows[_last(used, 1)]
        for channel, (_, _, sensor) in _CHANNELS.items():
            if channel == NORMAL:
                self._replace_marker_runs(rows, used, starts, count)
            places = _spikes(rows, channel, sensor, used, starts)
            if channel == SHEAR:
                places = np.union1d(
                    places, _small_markers(rows[:, SHEAR] / kpa_per_unit, places, used, starts)
                )
            self._warn(rows, channel, places[places >= count])
            rows[places, channel] = np.nan
            if channel == DISPLACEMENT:
                used &= ~np.isnan(rows[:, DISPLACEMENT])
                starts |= _turns(rows[:, DISPLACEMENT], used)
            elif channel == NORMAL:
                starts[load_steps(rows[:, NORMAL])] = True
        if count:
            readings[:] = rows[count:]
        # The newest stays as it came, so that a real jump is accepted once another reading bears it out.
        whole = _last(used & ~np.isnan(rows[:, SHEAR]), NOISE_MEMORY)
        self._earlier = np.concatenate([rows[whole], newest[~np.isin(newest[:, LINE], rows[whole, LINE])]])

    def _replace_marker_runs(self, rows: Array, used: Mask, starts: Mask, first_new: int) -> None:
        """By the stress beside each. NaN would take the one before it, which may be another stage's."""
        known, chosen, starts = _known(rows[:, NORMAL], used, starts)
        if runs := marker_runs(rows[:, NORMAL][chosen], rows[:, SHEAR][chosen], starts):
            places = np.flatnonzero(known)
            marked = np.concatenate([places[run] for run, _ in runs])
            self._warn(rows, NORMAL, marked[marked >= first_new])
            for run, stress_kpa in runs:
                rows[places[run], NORMAL] = stress_kpa

    def _warn(self, rows: Array, channel: int, places: NDArray[np.intp]) -> None:
        if len(places):
            name, unit, _ = _CHANNELS[channel]
            lines, value = self._source.places(rows[places, LINE]), Quantity(rows[places[0], channel], unit)
            self._notes.warn(
                Message("curves_spikes", count=len(places), channel=name, places=lines, value=value)
            )


def _last(chosen: Mask, count: int) -> NDArray[np.intp]:
    """Of the chosen among the newest rows."""
    first = max(0, len(chosen) - 1000)
    return first + np.flatnonzero(chosen[first:])[-count:]


def _known(values: Array, used: Mask, starts: Mask) -> tuple[Mask, Mask | slice, Mask]:
    """Which rows have a value, the quickest index of those, and the starts among them."""
    known = used & ~np.isnan(values)
    if known.all():
        return known, slice(None), starts
    # A start passes to the next reading that is known.
    following = np.searchsorted(np.flatnonzero(known), np.flatnonzero(starts))
    starts = np.zeros(np.count_nonzero(known), bool)
    starts[following[following < len(starts)]] = True
    return known, known, starts


def _spikes(rows: Array, channel: int, sensor: Sensor, used: Mask, starts: Mask) -> NDArray[np.intp]:
    known, chosen, starts = _known(rows[:, channel], used, starts)
    at_mm = None if channel == DISPLACEMENT else rows[:, DISPLACEMENT][chosen]
    spikes = spikes_in(rows[:, channel][chosen], sensor, at_mm, starts)
    return np.flatnonzero(known)[spikes] if spikes.any() else np.flatnonzero(spikes)


def _small_markers(written: Array, spikes: NDArray[np.intp], used: Mask, starts: Mask) -> NDArray[np.intp]:
    """Those that a brittle soil's peak could match in size, so that only their value shows what they are."""
    written[spikes] = np.nan
    known, chosen, starts = _known(written, used, starts)
    sizes = np.abs(written[chosen])
    is_marker, stages = np.isin(sizes.round(6), MARKERS), np.cumsum(starts)
    runs = np.flatnonzero(np.diff(is_marker, prepend=False, append=False)).reshape(-1, 2)
    found = np.zeros(len(sizes), bool)
    for start, end in runs[:MAX_LEVELS].tolist():
        before, after = (
            sizes[side][~is_marker[side] & (stages[side] == stages[start])]
            for side in (slice(max(0, start - TREND_READINGS), start), slice(end, end + TREND_READINGS))
        )
        beside = [*before, *after]
        if len(before) > 1 and (end - start > 1 or not len(after)):  # It may have risen to it, or be clipped.
            beside.append(before[-1] + TREND_ALLOWANCE * (before[-1] - before[-2]))
        found[start:end] = sizes[start:end] > MARKER_STANDS_OUT * max(beside, default=np.inf)
    return np.flatnonzero(known)[found]


def _turns(at_mm: Array, used: Mask) -> Mask:
    """The readings at which the box has gone back."""
    steps_mm, turns = np.diff(at_mm if used.all() else at_mm[used]), np.zeros(len(used), bool)
    is_counting_down = np.count_nonzero(steps_mm < 0) > 1.5 * np.count_nonzero(steps_mm > 0)
    goes_back = steps_mm > MOVING_MM if is_counting_down else steps_mm < -MOVING_MM
    turns[used] = np.r_[False, goes_back][: used.sum()]
    return turns


def is_usual_marker(value: float) -> bool:
    """Of a normal stress, for which 99.99 kPa is an ordinary value."""
    return value >= 999 and round(value, 6) in MARKERS


def load_steps(normal_kpa: Array) -> NDArray[np.intp]:
    steps_kpa = np.diff(normal_kpa)
    found = np.flatnonzero((steps_kpa > STEP_KPA) | (steps_kpa < -STEP_KPA))
    return found[np.abs(steps_kpa[found]) > STEP_FRACTION * normal_kpa[found]] + 1


def marker_runs(normal_kpa: Array, shear_kpa: Array, starts: Mask) -> list[tuple[slice, float]]:
    """Each run of a marker, and the normal stress beside it. `starts` marks each stage's first reading."""
    if not 0 < len(steps := load_steps(normal_kpa)) <= MAX_LEVELS:
        return []
    size_kpa, found = np.abs(shear_kpa), []
    edges = np.union1d(np.r_[0, steps, len(normal_kpa)], np.flatnonzero(starts)).tolist()
    for index in np.flatnonzero(np.isin(edges[:-1], steps) | np.isin(edges[1:], steps)).tolist():
        run = slice(edges[index], edges[index + 1])
        before = slice(edges[index - 1], run.start) if index and not starts[run.start] else None
        after = slice(run.stop, edges[index + 2]) if run.stop < len(starts) and not starts[run.stop] else None
        if np.ptp(normal_kpa[run]):
            continue
        stays_on_before = before and _stays_on(size_kpa[before], size_kpa[run])
        stays_on_after = after and _stays_on(size_kpa[run], size_kpa[after])
        if (stays_on_before or stays_on_after) and _is_marker(normal_kpa, size_kpa, before, run, after):
            found.append((run, float(normal_kpa[run.start - 1 if stays_on_before else run.stop])))
    return found


def _stays_on(earlier_kpa: Array, later_kpa: Array) -> bool:
    """Whether the shear load is on from the one to the other."""
    last_kpa, min_kpa = earlier_kpa[-1], max(UNLOADED_KPA, LOADED_FROM * earlier_kpa.max())
    return bool(last_kpa > min_kpa and later_kpa[0] > 0.7 * last_kpa)


def _is_marker(
    normal_kpa: Array, shear_kpa: Array, before: slice | None, run: slice, after: slice | None
) -> bool:
    held_kpa, largest_kpa = normal_kpa[run.start], shear_kpa[run].max()
    # Not the largest afterwards, which may still be on its way down from a real load.
    beside_kpa = max(shear_kpa[before].max() if before else 0, np.median(shear_kpa[after]) if after else 0)
    has_risen = largest_kpa > MIN_RESPONSE * beside_kpa
    is_shear_held = not np.ptp(shear_kpa[run])  # the logger may mark both channels
    if is_usual_marker(held_kpa) and (is_shear_held or largest_kpa < MIN_STRESS_RATIO * held_kpa):
        return True
    if not (before and after):
        return False
    usual_kpa = normal_kpa[run.start - 1]
    if abs(normal_kpa[run.stop] - usual_kpa) > STEP_FRACTION * usual_kpa:
        return False
    if held_kpa > MIN_JUMP * usual_kpa or is_usual_marker(held_kpa):
        return not has_risen
    has_fallen = MIN_RESPONSE * shear_kpa[run].min() < shear_kpa[run.start - 1]
    return bool(MIN_JUMP * held_kpa < usual_kpa and not has_fallen)


def ignores_the_load(earlier: Curve, later: Curve) -> bool:
    """Whether one shear seems to run on through two stages, whose normal stresses are far apart."""
    lower, higher = sorted((earlier, later), key=lambda curve: curve.normal_stress_kpa or 0)
    return (
        (higher.normal_stress_kpa or 0) > 1.5 * (lower.normal_stress_kpa or 0)
        and _stays_on(earlier.shear_stress_kpa, later.shear_stress_kpa)
        and higher.peak_shear_stress_kpa < 1.15 * lower.peak_shear_stress_kpa
    )
