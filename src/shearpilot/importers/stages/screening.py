"""Takes the spikes and overload markers out of a curve's readings, and says which they were."""

import numpy as np
from numpy.typing import NDArray

from shearpilot.importers.notes import Notes, counted
from shearpilot.importers.stages.readings import DISPLACEMENT, LINE, NORMAL, SHEAR, VERTICAL
from shearpilot.importers.stages.spikes import GAUGE, NORMAL_STRESS, SHEAR_STRESS, Sensor, spikes_in
from shearpilot.importers.stages.splitter import MOVING_MM, STEP_KPA, STEP_SHARE
from shearpilot.importers.tables.column import Mask
from shearpilot.importers.tables.rows import Source
from shearpilot.soil.curve import Array
from shearpilot.soil.spikes import NOISE_MEMORY

_CHANNELS = {
    DISPLACEMENT: ("displacement", "mm", GAUGE),
    NORMAL: ("normal stress", "kPa", NORMAL_STRESS),
    SHEAR: ("shear stress", "kPa", SHEAR_STRESS),
    VERTICAL: ("vertical movement", "mm", GAUGE),
}


class SpikeScreen:
    """Takes a curve's readings whole, or a few at a time from a growing log."""

    def __init__(self, source: Source, notes: Notes) -> None:
        self._source, self._notes = source, notes
        self._earlier = np.empty((0, 5))

    def blank_spikes(self, readings: Array, used: Mask, starts: Mask) -> None:
        """Put NaN for each spike among the `used` rows. `starts` marks those that begin a stage."""
        count = len(self._earlier)
        rows = np.concatenate([self._earlier, readings]) if count else readings
        used, starts = np.r_[np.ones(count, bool), used], np.r_[np.zeros(count, bool), starts]
        newest = rows[_last(used, 1)]
        for channel, (name, unit, sensor) in _CHANNELS.items():
            places = _spikes(rows, channel, sensor, used, starts)
            if len(new := places[places >= count]):
                first = f"{rows[new[0], channel]:.5g} {unit}"
                self._notes.warn(
                    f"Left out {counted(len(new), 'reading')} of the {name}, at "
                    f"{self._source.places(rows[new, LINE])}: a spike or an overload marker ({first})."
                )
            rows[places, channel] = np.nan
            if channel == DISPLACEMENT:
                used &= ~np.isnan(rows[:, DISPLACEMENT])
                starts |= _turns(rows[:, DISPLACEMENT], used)
            elif channel == NORMAL:
                starts[_load_steps(rows[:, NORMAL])] = True
        if count:
            readings[:] = rows[count:]
        # The newest stays as it came, so that a real jump is believed once another reading bears it out.
        whole = _last(used & ~np.isnan(rows[:, SHEAR]), NOISE_MEMORY)
        self._earlier = np.concatenate([rows[whole], newest[~np.isin(newest[:, LINE], rows[whole, LINE])]])


def _last(chosen: Mask, count: int) -> NDArray[np.intp]:
    """Of the chosen among the newest rows."""
    first = max(0, len(chosen) - 1000)
    return first + np.flatnonzero(chosen[first:])[-count:]


def _spikes(rows: Array, channel: int, sensor: Sensor, used: Mask, starts: Mask) -> NDArray[np.intp]:
    known = used & ~np.isnan(rows[:, channel])
    chosen = slice(None) if known.all() else known
    if chosen is known:  # A start passes to the next reading that is known.
        following = np.searchsorted(np.flatnonzero(known), np.flatnonzero(starts))
        starts = np.zeros(np.count_nonzero(known), bool)
        starts[following[following < len(starts)]] = True
    at_mm = None if channel == DISPLACEMENT else rows[:, DISPLACEMENT][chosen]
    spikes = spikes_in(rows[:, channel][chosen], sensor, at_mm, starts)
    return np.flatnonzero(known)[spikes] if spikes.any() else np.flatnonzero(spikes)


def _load_steps(normal_kpa: Array) -> NDArray[np.intp]:
    steps_kpa = np.diff(normal_kpa)
    found = np.flatnonzero((steps_kpa > STEP_KPA) | (steps_kpa < -STEP_KPA))
    return found[np.abs(steps_kpa[found]) > STEP_SHARE * normal_kpa[found]] + 1


def _turns(at_mm: Array, used: Mask) -> Mask:
    """The readings at which the box has gone back."""
    steps_mm, turns = np.diff(at_mm if used.all() else at_mm[used]), np.zeros(len(used), bool)
    is_counting_down = np.count_nonzero(steps_mm < 0) > 1.5 * np.count_nonzero(steps_mm > 0)
    turns[used] = np.r_[False, steps_mm > MOVING_MM if is_counting_down else steps_mm < -MOVING_MM][
        : used.sum()
    ]
    return turns
