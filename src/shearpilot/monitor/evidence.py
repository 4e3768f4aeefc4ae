"""What every check may know: the rig, what has been commanded, and the recent past."""

import math
from collections import deque
from dataclasses import dataclass
from typing import Protocol

from shearpilot.core.signals import MoveTo, RigCapabilities
from shearpilot.monitor.findings import Findings
from shearpilot.monitor.gauges import Gauges
from shearpilot.plan.checkpoint import LoadState, MonitorState
from shearpilot.plan.model import USUAL_BOX_MM, Plan
from shearpilot.plan.shear import Stage
from shearpilot.plan.states import Phase

DELAY_S = 2.0  # a value may be a second old, and then be repeated for another
UNMEASURED_LOAD_ARRIVES_S = 15.0  # by a pneumatic actuator, which is the slowest
SOFTEST_FRAME_MM_PER_N = 0.005  # a proving ring of 500 N
MIN_FORCE_KPA = 10.0  # forces are judged as fractions of the normal force, or of this
SEATED = 0.1  # of the normal force: under less, a box may still be taking up its play
_STEERED_PHASES = (Phase.CYCLING, Phase.HISTORY, Phase.SHEARING)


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


@dataclass(slots=True)
class Totals:
    """Running totals of all that can move a sensor. The difference of two is what happened between them."""

    time_s: float = 0.0
    forward_mm: float = 0.0
    backward_mm: float = 0.0
    steered: float = 0.0  # e-folds of the normal load's target, either way
    shed_n: float = 0.0  # sudden falls of the shear force, which let the frame spring back


class Evidence:
    def __init__(
        self,
        plan: Plan,
        rig: RigCapabilities,
        state: MonitorState,
        gauges: Gauges,
        motion: CommandedMotion,
        load: CommandedLoad,
    ) -> None:
        self.plan, self.rig, self.state = plan, rig, state
        self.gauges, self.motion, self.load = gauges, motion, load
        self.findings = Findings(state)
        self.scale = max(1.0, plan.box.size_mm / USUAL_BOX_MM)  # the checks' lengths grow with a larger box
        self.min_force_n = gauges.force_n(MIN_FORCE_KPA)
        self.first_load_n = gauges.force_n(plan.stages[0].normal_stress_kpa)
        self.max_backlash_mm = max(plan.limits.backlash_mm, rig.frame.backlash_mm or 0.0)
        # Twice what is known, for wear and hysteresis. Else the softest; a larger box has a stiffer frame.
        softest = SOFTEST_FRAME_MM_PER_N / self.scale
        if (measured := rig.frame.compliance_mm_per_kn) is not None:
            softest = max(2 * measured / 1000, SOFTEST_FRAME_MM_PER_N / 10)
        self.max_mm_per_n = max(softest, 2 * plan.corrections.horizontal_compliance_mm_per_kn / 1000)
        self.known_friction_n = max(plan.corrections.box_friction_n, rig.frame.box_friction_n or 0.0)
        self.friction_n = max(self.known_friction_n, state.friction_n)
        self._arrives_s = DELAY_S + 2 * rig.poll_period_s
        if not gauges.has_normal_force:
            self._arrives_s += UNMEASURED_LOAD_ARRIVES_S

        self.time_s = 0.0
        self.now = self.earlier = Totals()  # the second is what the slowest sensor may still be showing
        self.drive_mm = 0.0  # the last that was accepted
        self.unseen_mm = (0.0, 0.0)  # how far it may have gone from there unread: backwards and forwards
        self.mm_per_s = 0.0  # its speed, which fades after a stop as a late sensor's view of it does
        self.direction = 0  # as commanded
        self.driven_s = self.switched_s = -math.inf  # when it last ran, and last started, stopped or turned
        self.loaded_s = -math.inf  # when a new normal load was last seen to be on its way
        self.loading = 0  # the direction of a new normal load, while it goes on
        self.is_sliding = self.is_flooding = self.height_steers_load = False
        self.shearing: Stage | None = None
        self._phase: Phase | None = None
        self._stage: Stage | None = None
        self.target_n = load.state.target_n if load.state.applied else load.state.least_n
        self.normal_n = 0.0  # accepted, or else nominal
        self.shear_n = self.shear_noise_n = 0.0  # as it came
        self._steered = self.shed_n = 0.0
        self._history: deque[Totals] = deque()

    def take_commands(self, time_s: float, phase: Phase, stage: Stage) -> None:
        """All that has been commanded since the last reading."""
        load, direction = self.load.state, self.motion.direction
        if self.direction:
            self.driven_s = self.time_s
        if self.direction != direction:
            self.switched_s = time_s
        self.time_s = self.findings.time_s = time_s
        self.direction = direction
        if phase is not self._phase or stage is not self._stage:
            self._phase, self._stage = phase, stage
            self.is_sliding, self.is_flooding = phase.moves_the_box, phase is Phase.FLOODING
            self.height_steers_load = stage.boundary != "constant_load" and phase in _STEERED_PHASES
            self.shearing = stage if phase is Phase.SHEARING else None
        if load.target_n != self.target_n:
            if not self.is_sliding:
                self.loading, self.loaded_s = (1 if load.target_n > self.target_n else -1), time_s
            self._steered += abs(math.log((load.target_n + 1) / (self.target_n + 1)))
            self.target_n = load.target_n
        if not load.applied:
            self.loaded_s = time_s
        elif self.loading and (time_s > self.loaded_s + self._arrives_s or self.is_sliding):
            self.loading = 0
        if not self.gauges.has_normal_force:
            self.normal_n = load.target_n

    def take_shear(self, shear_n: float | None, noise_n: float) -> None:
        if shear_n is not None and math.isfinite(shear_n):
            if (fall_n := abs(self.shear_n) - abs(shear_n)) > noise_n:
                self.shed_n += fall_n
            self.shear_n, self.shear_noise_n = shear_n, noise_n

    def advance(self, drive_mm: float) -> None:
        """Add this reading to the totals."""
        time_s, history, last = self.time_s, self._history, self.now
        now = self.now = Totals(time_s, last.forward_mm, last.backward_mm, self._steered, self.shed_n)
        moved_mm, self.drive_mm = drive_mm - self.drive_mm, drive_mm
        if moved_mm > 0:
            now.forward_mm += moved_mm
        elif moved_mm < 0:
            now.backward_mm -= moved_mm
        if (dt_s := time_s - last.time_s) > 0:
            faded, mm_per_s = self.mm_per_s * math.exp(-dt_s / DELAY_S), abs(moved_mm) / dt_s
            self.mm_per_s = faded if faded > mm_per_s else mm_per_s  # max() is slow for every poll
        history.append(last)
        while history and history[0].time_s <= time_s - DELAY_S:
            self.earlier = history.popleft()

    @property
    def recent_mm(self) -> float:
        """The travel that a late sensor may not have shown yet."""
        now, earlier = self.now, self.earlier
        return now.forward_mm - earlier.forward_mm + now.backward_mm - earlier.backward_mm

    @property
    def seated_n(self) -> float:
        return SEATED * self.normal_n + self.friction_n + self.shear_noise_n
