"""What makes a reading a spike, in a live test and in a file alike.

It changes by more than the trend and the noise explain, and within a few readings the sensor comes back.

- One reading at a time: give each to a `NoiseFloor`. Doubt it if `unexplained(change, usual, noise.floor)`,
  and call it a spike if `noise.has_come_back(...)` within LOOK_READINGS. The caller supplies only `usual`,
  the range of change that the drive and the load explain.
- A whole recorded channel: `spikes_in(values, SHEAR_STRESS, displacement_mm)` applies the same three tests,
  and takes `usual` from the readings on either side. Another kind of channel is another `Sensor`.

Those two take a reading out, and the user is told, so they ask for plain evidence. A fit cannot wait for its
newest reading to come back, and small outliers mislead it too. It reads a copy that is `despiked`.
"""

import math
from dataclasses import dataclass, replace
from statistics import median

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import median_filter

from shearpilot.soil.curve import Array, Curve

Mask = NDArray[np.bool_]

LOOK_READINGS = 6
NOISE_MEMORY = 32  # readings
NOISE_ALLOWANCE = 4.0  # times the mean second difference: about five standard deviations of a change
TREND_ALLOWANCE = 1.5

# Of a recorded channel.
MAX_JUMPS = 5_000  # the largest are looked at
TREND_READINGS = 3
GROSS = 10.0  # times the readings around it, which is no soil's doing even at the start of a curve
DROPPED_OUT = 0.05  # of the readings around it. A lesser fall may be a slip
LEVEL = 0.15  # a smaller change is none, among coarse readings
MAX_NOISE = 0.5  # of the same
LONGEST_STEP = 50  # times the steps beside it, as far as their trend is carried

# Of a curve that is to be fitted.
SPIKE_OVER_USUAL_STEP = 4.0
END_POINTS = 9
_FROM, _TO = np.triu_indices(END_POINTS, 1)
_STEPS_TO_THE_END = np.arange(1.0 - END_POINTS, 1)


class NoiseFloor:
    """`floor` is the largest change of one sensor that its noise explains."""

    def __init__(self, min_change: float, max_noise: float) -> None:
        self._min_change = self._noise = self.floor = min_change
        self._max_noise = max(max_noise, 2 * self.floor)  # or a storm of spikes would blind the watch
        self._previous = (math.nan, math.nan)
        self._count = 0

    def add(self, value: float) -> None:
        """Learn the noise, from doubted values too: a noisy sensor must not be doubted for ever."""
        before, last = self._previous
        self._previous = (last, value)
        bend = abs(value - 2 * last + before)
        if bend == bend:  # not NaN
            if self._count < NOISE_MEMORY:
                self._count += 1
            self._noise += ((bend if bend < self.floor else self.floor) - self._noise) / self._count
        floor = NOISE_ALLOWANCE * self._noise
        if floor < self._min_change:
            floor = self._min_change
        self.floor = floor if floor < self._max_noise else self._max_noise

    def has_come_back(self, value: float, doubted: float, accepted: float) -> bool:
        """Whether a usual `value` shows that `doubted` was a spike, and not the start of a change."""
        return abs(value - doubted) > max(abs(value - accepted), 2 * self.floor)


def unexplained(change: float, usual: tuple[float, float], tolerance: float) -> float:
    """The part of a change that is beyond the usual minimum and maximum, with its sign."""
    beyond = change - min(max(change, usual[0]), usual[1])
    return beyond if abs(beyond) > tolerance else 0.0


@dataclass(frozen=True)
class Sensor:
    min_level: float  # smaller readings are judged as if they were this large
    fractions: tuple[float, float]  # of the level: the tolerance among close readings, and among coarse ones
    far: float  # times the level, for a marker that does not come back
    min_marker: float  # of that kind. A box that seats itself can jump to less
    is_held: bool = False  # it stays at one value for a whole stage


SHEAR_STRESS = Sensor(10.0, (0.08, 0.3), 2.5, 125.0)
NORMAL_STRESS = Sensor(10.0, (0.3, 0.3), GROSS, 125.0, is_held=True)
GAUGE = Sensor(5.0, (0.1, 0.1), 5.0, 25.0)


def spikes_in(values: Array, sensor: Sensor, at_mm: Array | None = None, starts: Mask | None = None) -> Mask:
    """Marks the spikes and overload markers of one recorded channel, whose `values` are finite.

    `starts` marks each reading that has no bearing on the one before. A file's readings may lie far apart, so
    the tolerance is wider than a live test's, and the readings after a jump show the trend too. A marker that
    cannot come back, at the end of a curve or for a long stretch, must be several times those around it.
    """
    spikes = np.zeros(len(values), bool)
    if len(values) < 2 or not len(jumps := _jumps(values, sensor)):
        return spikes
    edges = np.r_[0, np.flatnonzero(starts) if starts is not None else [], len(values)].astype(int)
    changes = np.append(np.flatnonzero(values[1:] != values[:-1]) + 1, len(values))
    place = np.arange(len(values), dtype=float) if at_mm is None else at_mm
    largest = max(values.max(), -values.min())
    # A marker that opens a curve shows only by the jump away from it.
    for start in np.union1d(jumps, edges[np.searchsorted(edges, jumps, "right") - 1]).tolist():
        if spikes[start]:
            continue
        after_edge = np.searchsorted(edges, start, "right")
        first, last = int(edges[after_edge - 1]), int(edges[after_edge])
        before = np.arange(max(first, start - NOISE_MEMORY), start)
        same_to = min(last, int(changes[np.searchsorted(changes, start, "right")]))
        for end in range(same_to, max(same_to, min(last, start + LOOK_READINGS)) + 1):
            after = np.arange(end, min(last, end + LOOK_READINGS))
            after = after[values[after] != values[start]][:TREND_READINGS]
            jump = _Jump(values, place, sensor, before[~spikes[before]], slice(start, end), after)
            if (is_far := jump.is_far()) or jump.comes_back():
                spikes[start:end] = True
                if is_far and abs(values[start]) == largest and not sensor.is_held:
                    spikes |= values == values[start]
                break
    return spikes


def _jumps(values: Array, sensor: Sensor) -> NDArray[np.intp]:
    """Where a spike may begin or end. This only spares `_Jump` most readings of a long file."""
    fraction, steps = sensor.fractions[0], np.diff(values)
    found = np.flatnonzero((steps > fraction * sensor.min_level) | (steps < -fraction * sensor.min_level))
    sizes, levels = np.abs(steps[found]), np.abs(values[found]).clip(sensor.min_level)
    min_jump = fraction * levels
    if len(found) > NOISE_MEMORY:
        bends = np.abs(np.diff(steps, prepend=0))
        blocks = np.resize(bends, (-(-len(bends) // NOISE_MEMORY), NOISE_MEMORY))
        noise = NOISE_ALLOWANCE * np.sort(blocks)[found // NOISE_MEMORY, NOISE_MEMORY // 2]
        min_jump = noise.clip(min_jump, MAX_NOISE * levels)
    found, sizes = found[sizes > min_jump], sizes[sizes > min_jump]
    return np.array(found[np.argsort(-sizes, kind="stable")[:MAX_JUMPS]] + 1)


class _Jump:
    """Some readings in doubt, and those before and after them."""

    def __init__(
        self,
        values: Array,
        place: Array,
        sensor: Sensor,
        before: NDArray[np.intp],
        span: slice,
        after: NDArray[np.intp],
    ) -> None:
        self._sensor, self._count = sensor, span.stop - span.start
        doubted = slice(span.start, min(span.stop, span.start + LOOK_READINGS))
        self._before, self._doubted, self._after = (
            values[part].tolist() for part in (before, doubted, after)
        )
        self._before_at, self._doubted_at, self._after_at = (
            place[part].tolist() for part in (before, doubted, after)
        )

    def is_far(self) -> bool:
        before, after, sensor = self._before[-LOOK_READINGS:], self._after, self._sensor
        if not before + after or (size := min(map(abs, self._doubted))) < sensor.min_marker:
            return False
        times: float = size / max(*map(abs, before + after), sensor.min_level)
        if sensor.is_held and self._count >= TREND_READINGS:
            returns = before and after and abs(after[0] - before[-1]) < 0.1 * before[-1]
            return bool(returns and before[-1] >= sensor.min_level and times > sensor.far)
        is_under_way = len(set(before)) >= TREND_READINGS or (not before and abs(after[-1]) > abs(after[0]))
        if len(set(self._doubted)) > 1:  # as a marker is after an area correction
            return bool(is_under_way and times > GROSS)
        if times > GROSS or not is_under_way:
            return times > GROSS
        if before and after:  # A brittle soil's peak can be three times the readings beside it.
            return times > sensor.far * (1 if self._count > 1 else 2)
        rise = max(map(abs, self._usual(abs(self._doubted_at[0] - self._before_at[-1]), 1))) if before else 0
        return bool(size > sensor.far * (size / times + rise))

    def comes_back(self) -> bool:
        if not self._before or not self._after or self._count > LOOK_READINGS:
            return False
        accepted, back, sensor = self._before[-1], self._after[0], self._sensor
        from_mm, at_mm, back_mm = self._before_at[-1], self._doubted_at[0], self._after_at[0]
        lower, higher = sorted((abs(accepted), abs(back)))
        level = max(higher, sensor.min_level)
        has_dropped_out = (at_mm - from_mm) * (back_mm - at_mm) > 0 and accepted * back > 0
        if not all(
            abs(value) > higher or (has_dropped_out and value / accepted < DROPPED_OUT * lower / higher)
            for value in self._doubted
        ):
            return False
        is_coarse = abs(back_mm - from_mm) > sensor.fractions[1]
        if is_coarse and sensor is SHEAR_STRESS and (len(set(self._doubted)) > 1 or not self._bridges()):
            return False
        fraction = min(max(abs(back_mm - from_mm), sensor.fractions[0]), sensor.fractions[1])
        noise = NoiseFloor(fraction * level / 2, MAX_NOISE * level)
        for value in self._before:
            noise.add(value)
        tolerance = max(noise.floor, fraction * level)
        return bool(
            unexplained(self._doubted[0] - accepted, self._usual(abs(at_mm - from_mm), 1), tolerance)
            and not unexplained(
                back - accepted, self._usual(abs(back_mm - from_mm), self._count + 1), tolerance
            )
            and all(noise.has_come_back(back, value, accepted) for value in self._doubted)
        )

    def _bridges(self) -> bool:
        """Whether the curve runs on smoothly beneath the jump, as it does not beneath a brittle peak."""
        values, places = self._before[-2:] + self._after[:2], self._before_at[-2:] + self._after_at[:2]
        accepted, back = abs(self._before[-1]), abs(self._after[0])
        if abs(back - accepted) < LEVEL * max(back, accepted) and abs(values[0]) > (1 - LEVEL) * accepted:
            return True
        travels_mm = np.abs(np.diff(places))
        growth = max(back / (accepted or 1), accepted / (abs(values[0]) or accepted or 1) / 1.5)
        is_early = len(self._before) < TREND_READINGS
        if len(self._after) < 2 or not travels_mm.all() or (growth > 1.5 and not is_early):
            return False
        slopes = np.diff(np.abs(values)) / travels_mm
        return bool(slopes[-2] >= 0 and slopes[-2] / 3 <= slopes[-1] <= slopes[-2] * 1.5)

    def _usual(self, travel_mm: float, count: int) -> tuple[float, float]:
        changes = [0.0]
        for values, places in (
            (self._before[-TREND_READINGS:], self._before_at[-TREND_READINGS:]),
            (self._after, self._after_at),
        ):
            for step, step_mm in zip(np.diff(values).tolist(), np.abs(np.diff(places)).tolist(), strict=True):
                steps = min(travel_mm / step_mm, LONGEST_STEP) if step_mm else 0
                changes.append(TREND_ALLOWANCE * step * max(count, steps))
        return min(changes), max(changes)


def despiked(curve: Curve) -> Curve:
    """Replace readings that stand far from the median of five. A steadily rising curve is left as it is.

    Its displacement must increase.
    """
    if len(curve) < END_POINTS:
        return curve
    spacing = np.gradient(curve.displacement_mm) / np.ptp(curve.displacement_mm)
    return replace(
        curve,
        shear_stress_kpa=_without_spikes(curve.shear_stress_kpa, spacing),
        vertical_mm=None if curve.vertical_mm is None else _without_spikes(curve.vertical_mm, spacing),
    )


def _without_spikes(values: Array, spacing: Array) -> Array:
    # The newest readings matter most, so they are judged against the trend and not a mirror image.
    end = values[-END_POINTS:]
    slope = median(((end[_TO] - end[_FROM]) / (_TO - _FROM)).tolist())  # numpy's is slow on so few
    start, last = median(values[:3].tolist()), median((end - slope * _STEPS_TO_THE_END).tolist())
    padded = np.concatenate([(start, start), values, (last + slope, last + 2 * slope)])
    medians = median_filter(padded, 5)[2:-2]
    # Among readings that are far apart, one high reading may well be the peak.
    allowed = np.maximum(
        SPIKE_OVER_USUAL_STEP * np.median(np.abs(np.diff(values))), 2 * spacing * np.abs(medians)
    )
    return np.where(np.abs(values - medians) > allowed, medians, values)
