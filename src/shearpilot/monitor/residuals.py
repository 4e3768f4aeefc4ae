"""The two tests that every residual shares, and the evidence that the residuals are made from.

A residual is what a sensor did, less what the drive, the load and the frame explain. The soil is unknown, so
what is explained is a range. A jump is a change beyond that range by more than the noise: `unexplained` (in
soil.spikes) tests one reading for it, and `Jumps` a whole stretch. `Drift` sums what is too slow for that.
Lengths are for a 60 mm box, and grow with a larger one.
"""

import math
from collections import deque
from typing import NamedTuple, Protocol

import numpy as np

from shearpilot.core.signals import MoveTo, RigCapabilities
from shearpilot.messages.numbers import fixed
from shearpilot.plan.checkpoint import LoadState
from shearpilot.plan.model import USUAL_BOX_MM, Plan
from shearpilot.soil.curve import Array

DELAY_S = 2.0  # a value may be a second old, and then be repeated for another
SOFTEST_FRAME_MM_PER_N = 0.005  # a proving ring of 500 N
MIN_FORCE_KPA = 10.0  # forces are judged as fractions of the normal force, or of this
JUMP_OVER_NOISE = 6.0  # by chance, less than once in a thousand tests
ALONE = 0.3  # a jump is alone unless two others are this large beside it
SEATED = 0.1  # of the normal force: under less, a box may still be taking up its play


class CommandedMotion(Protocol):
    max_shear_force_n: float
    direction: int
    sent: MoveTo | None
    last_move: MoveTo | None  # kept after a stop


class CommandedLoad(Protocol):
    state: LoadState

    @property
    def near_n(self) -> float: ...

    def allowed_loss_n(self, force_n: float) -> float: ...


def as_shown(value: float, decimals: int) -> float:
    """For the figures of a finding. Two findings that differ only beyond these decimals are the same one."""
    return float(fixed(value, decimals))


def length_scale(plan: Plan) -> float:
    return max(1.0, plan.box.size_mm / USUAL_BOX_MM)


def max_compliance_mm_per_n(plan: Plan, rig: RigCapabilities) -> float:
    """Twice what was measured, for wear and hysteresis. Else the softest; a larger box has a stiffer one."""
    declared = 2 * plan.corrections.horizontal_compliance_mm_per_kn / 1000
    if (measured := rig.frame.compliance_mm_per_kn) is not None:
        return max(declared, 2 * measured / 1000, SOFTEST_FRAME_MM_PER_N / 10)
    return max(declared, SOFTEST_FRAME_MM_PER_N / length_scale(plan))


class Drift:
    """A two-sided CUSUM: the sum of the changes beyond their range, since that sum was last zero."""

    def __init__(self) -> None:
        self.above = self.below = 0.0

    def add(self, change: float, low: float, high: float) -> float:
        above, below = self.above + change - high, self.below + low - change
        self.above, self.below = above if above > 0 else 0.0, below if below > 0 else 0.0
        return self.above + self.below


class Jumps:
    """The jump at each place: between a line through the readings before it, and one through those after.

    The readings within `skip_mm` after the place are left out, since a slow sensor spreads a jump over them.
    """

    def __init__(self, x: Array, y: Array, window_mm: float, skip_mm: float) -> None:
        spacing_mm = np.median(np.diff(x))
        places, count = np.arange(len(x) - 1), max(4, round(window_mm / spacing_mm))
        self.x, self.y, self._reach_mm = x, y, count * spacing_mm + skip_mm
        after = np.clip(np.searchsorted(x, x[:-1] + skip_mm), places + 1, len(x) - 1)
        x = x - x[0]
        sums = np.pad(np.cumsum([np.ones(len(x)), x, y, x * x, x * y], axis=1), ((0, 0), (1, 0)))
        firsts, ends = np.array([places + 1 - count, after]), np.array([places + 1, after + count])
        n, sum_x, sum_y, sum_xx, sum_xy = sums[:, ends.clip(max=len(x))] - sums[:, firsts.clip(0)]
        slopes = (n * sum_xy - sum_x * sum_y) / np.maximum(n * sum_xx - sum_x**2, 1e-12)
        gentler = np.where(np.abs(slopes[0]) < np.abs(slopes[1]), *slopes)
        self.slopes = slopes = np.where(n < 3, slopes[::-1], slopes)  # before and after
        left, right = (sum_y + slopes * (n * x[[places, after]] - sum_x)) / n
        gap_mm = x[after] - x[places]
        self.sizes = np.where(n[0] < 3, 0.0, right - left - slopes.mean(axis=0) * gap_mm)
        noise = 1.48 * np.median(np.abs(self.sizes)) * np.sqrt(count / n.min(axis=0))
        bend = np.abs(slopes[1] - slopes[0]) * (gap_mm + x[places] - x[firsts[0].clip(0)]) / 2
        self.tolerances = JUMP_OVER_NOISE * noise + bend + np.abs(slopes).min(axis=0) * gap_mm / 4
        # Beside a large jump, the line that holds it makes another that the readings do not show.
        seen = y[after] - y[places] - gentler * gap_mm
        self._is_seen = seen * self.sizes > self.sizes**2 / 2

    def places(self, min_size: float | Array) -> list[int]:
        return self._largest(self._is_seen * np.abs(self.sizes) - np.maximum(self.tolerances, min_size))

    def is_alone(self, place: int) -> bool:
        return len(self._largest(np.abs(self.sizes) - ALONE * abs(self.sizes[place]), 3)) < 3

    def is_past_the_top(self, place: int) -> bool:
        return bool(self.x[place] > self.x[self.y.argmax()] + 2 * self._reach_mm)

    def _largest(self, excess: Array, count: int = 100) -> list[int]:
        """One place for each jump, though every window that holds it shows some of it."""
        found: list[int] = []
        while len(found) < count and excess[place := int(excess.argmax())] > 0:
            found.append(place)
            excess[np.abs(self.x[:-1] - self.x[place]) <= self._reach_mm] = 0
        return found


class Totals(NamedTuple):
    """Running totals of all that can move a sensor. The difference of two is what happened between them."""

    time_s: float = 0.0
    forward_mm: float = 0.0
    backward_mm: float = 0.0
    steered: float = 0.0  # e-folds of the normal load's target, either way
    shed_n: float = 0.0  # sudden falls of the shear force, which let the frame spring back


class Evidence:
    """What else is known at this reading."""

    def __init__(self) -> None:
        self.time_s = 0.0
        self.now = self.earlier = Totals()  # the second is what the slowest sensor may still be showing
        self.drive_mm = 0.0  # the last that was accepted
        self.unseen_mm = (0.0, 0.0)  # how far it may have gone from there unread: backwards and forwards
        self.mm_per_s = 0.0  # its speed, which fades after a stop as a late sensor's view of it does
        self.direction = 0  # as commanded
        self.driven_s = self.switched_s = -math.inf  # when it last ran, and last started, stopped or turned
        self.loaded_s = -math.inf  # when a new normal load was last seen to be on its way
        self.is_sliding = self.is_flooding = self.height_steers_load = False
        self.loading = 0  # the direction of a new normal load, while it goes on
        self.normal_n = self.target_n = 0.0  # the first is accepted, or else nominal
        self.shear_n = 0.0  # as it came
        self.friction_n = self.shear_noise_n = 0.0
        self.was_rechecking = False
        self._steered = self.shed_n = 0.0
        self._history: deque[Totals] = deque()

    def take_loads(self, target_n: float, shear_n: float | None, noise_n: float) -> None:
        if target_n != self.target_n:
            self._steered += abs(math.log((target_n + 1) / (self.target_n + 1)))
            self.target_n = target_n
        if shear_n is not None and math.isfinite(shear_n):
            if (fall_n := abs(self.shear_n) - abs(shear_n)) > noise_n:
                self.shed_n += fall_n
            self.shear_n, self.shear_noise_n = shear_n, noise_n

    def advance(self, drive_mm: float) -> None:
        """Add this reading to the totals."""
        time_s, history, last = self.time_s, self._history, self.now
        last_s, forward_mm, backward_mm, _, _ = last
        if (moved_mm := drive_mm - self.drive_mm) > 0:
            forward_mm += moved_mm
        elif moved_mm < 0:
            backward_mm -= moved_mm
        if (dt_s := time_s - last_s) > 0:
            faded, mm_per_s = self.mm_per_s * math.exp(-dt_s / DELAY_S), abs(moved_mm) / dt_s
            self.mm_per_s = faded if faded > mm_per_s else mm_per_s
        self.drive_mm, self.now = (
            drive_mm,
            Totals(time_s, forward_mm, backward_mm, self._steered, self.shed_n),
        )
        history.append(last)
        while history and history[0][0] <= time_s - DELAY_S:
            self.earlier = history.popleft()

    @property
    def recent_mm(self) -> float:
        """The travel that a late sensor may not have shown yet."""
        now, earlier = self.now, self.earlier
        return now.forward_mm - earlier.forward_mm + now.backward_mm - earlier.backward_mm

    @property
    def seated_n(self) -> float:
        return SEATED * self.normal_n + self.friction_n + self.shear_noise_n
