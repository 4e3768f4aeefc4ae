"""Apply a normal stress or flood the box, and wait until the specimen has settled."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from shearpilot.control.actions import (
    Action,
    Actions,
    Ask,
    ChangeLoad,
    Compute,
    Conclude,
    Done,
    Doubt,
    LoadApplied,
    Situation,
    Tell,
)
from shearpilot.control.normal_load import mass_to_hang_kg
from shearpilot.control.steps.mounting import LONGEST_LOAD_CHANGE_S
from shearpilot.control.steps.step import Step, StepState
from shearpilot.core.errors import NoAnswerError, UnsafeError
from shearpilot.core.signals import VERTICAL, RigCapabilities
from shearpilot.messages import Message
from shearpilot.plan.drainage import T90_OF_TIME_TO_FAILURE, Drainage
from shearpilot.plan.model import Plan
from shearpilot.plan.outcomes import ConsolidationOutcome, Sample, last_analysed_loads
from shearpilot.plan.states import Phase
from shearpilot.soil.consolidation import Consolidation, analyse_consolidation
from shearpilot.soil.curve import Array
from shearpilot.soil.settlement import is_only_creep_or_drift, primary_has_ended, settlement_has_stopped

CHECK_AGAIN_AT = 1.05  # times the time elapsed
FREE_DRAINING, HAS_DRAINED_S = ("clean_gravel", "clean_sand", "sand_with_gravel"), 1800.0
ENDED_AT_OF_T90 = 1.5  # 96 % on Terzaghi's curve, as for a load whose own readings show it
MAX_TIMES_FASTER = 10  # than the load before. An earlier end is the load bedding in
SOAKING_MM = 0.05  # in the last half of the time: swelling can gather pace as the water soaks in
WRONG_WEIGHTS = 0.05  # of the target
WEIGHTS_SETTLE_S = 3.0
MAX_POINTS = 300
FIRST_WIDTH = 0.05  # in root seconds


@dataclass
class ConsolidateState(StepState):
    loaded_s: float | None = None  # when the load went on
    start_vertical_mm: float = 0.0
    applied: bool = False
    ended_by_operator: bool = False
    extended_to_s: float = 0.0  # by the operator, from when the load went on


@dataclass(frozen=True)
class SettlementSoFar:
    """One load's readings, with what turns their constructions into a rate."""

    stage: int
    normal_stress_kpa: float
    time_s: Array
    settlement_mm: Array
    height_mm: float | None
    failure_mm: float
    drainage: Drainage
    minimum_time_to_failure_min: float | None  # by the plan, and by the loads that have ended
    flooded: bool


class Consolidate(Step):
    state: ConsolidateState
    is_flooding = False

    def __init__(self, plan: Plan, rig: RigCapabilities, number: int, normal_stress_kpa: float) -> None:
        super().__init__(plan, rig, number)
        self.state = ConsolidateState()
        self.normal_stress_kpa = normal_stress_kpa
        self._settings = plan.consolidation
        self._force_n = self.force_n(normal_stress_kpa)
        self._series = SettlementSeries()
        self._next_check_s = 60 * self._settings.minimum_min
        self._fitting = self._primary_ended = self._is_ending = self._concluded = False
        if rig.dead_weights:
            self.manual_step = Message("prompt_next_weights", stress_kpa=normal_stress_kpa)

    @property
    def phase(self) -> Phase:  # type: ignore[override]
        return Phase.CONSOLIDATING if self.state.applied else Phase.LOADING

    def begin(self, now: Situation) -> Actions:
        self.state.start_vertical_mm = now.vertical_mm or 0.0
        if not self.rig.dead_weights:
            self.state.loaded_s = now.time_s
        yield ChangeLoad(self._force_n)

    def confirm(self, now: Situation) -> None:
        self.state.loaded_s, self._series = now.time_s, SettlementSeries()

    @property
    def can_end_early(self) -> bool:
        return self.state.applied

    def end_early(self) -> None:
        self.state.ended_by_operator = True

    @property
    def can_be_extended(self) -> bool:
        return self.state.loaded_s is not None and not (self._is_ending or self.state.ended_by_operator)

    def extend(self, by_s: float, now: Situation) -> None:
        self.state.extended_to_s = max(self._elapsed_s(now), self._min_s) + by_s

    def so_far(self, now: Situation) -> SettlementSoFar:
        drain_s = self.rates.time_to_drain_s(tuple(o for o in now.outcomes if o.step <= self.index))
        return SettlementSoFar(
            self.number,
            self.normal_stress_kpa,
            *self._series.arrays(),
            self._height_mm,
            self.rates.failure_mm(now.outcomes),
            self.plan.drainage,
            drain_s and drain_s / 60,
            self.is_flooding,
        )

    def observe(self, sample: Sample, now: Situation) -> Actions:
        loaded_s = self.state.loaded_s
        if loaded_s is not None and sample.time_s > loaded_s and sample.vertical_mm is not None:
            self._series.add(sample.time_s - loaded_s, sample.vertical_mm - self.state.start_vertical_mm)
        return ()

    def advance(self, now: Situation) -> Actions:
        if self.state.loaded_s is None:
            return (Ask(self._prompt()),)
        if not self.state.applied:
            return self._wait_for_load(now)
        if self._concluded:
            return (Done(),)
        return () if self._fitting else self._wait_for_primary(now)

    def progress(self, now: Situation) -> float | None:
        duration_s = self.duration_s(now)
        return min(1.0, self._elapsed_s(now) / duration_s) if duration_s else None

    def duration_s(self, now: Situation) -> float | None:
        min_s = self._min_s
        if self._settings.until == "end_of_primary":
            earlier = (o.duration_s for o in reversed(now.outcomes) if isinstance(o, ConsolidationOutcome))
            min_s = max(min_s, next(earlier, 0.0))
        return min_s if self._elapsed_s(now) <= min_s else None

    @property
    def _min_s(self) -> float:
        return max(60 * self._settings.minimum_min, self.state.extended_to_s)

    @property
    def _height_mm(self) -> float | None:
        height_mm = self.plan.specimen_of(self.number).height_mm
        return height_mm and height_mm - self.state.start_vertical_mm

    def _elapsed_s(self, now: Situation) -> float:
        return 0.0 if self.state.loaded_s is None else now.time_s - self.state.loaded_s

    def _prompt(self) -> Message:
        weights = self.rig.dead_weights
        assert weights
        return Message(
            "prompt_hang_weights",
            mass_kg=mass_to_hang_kg(self._force_n, weights),
            stress_kpa=self.normal_stress_kpa,
            lever_ratio=weights.lever_ratio,
            hanger_kg=weights.hanger_load_kg,
        )

    def _wait_for_load(self, now: Situation) -> Iterator[Action]:
        off_n = abs(now.normal_force_n - self._force_n)
        if off_n > now.load_tolerance_n:
            force_n, target_n = now.normal_force_n, self._force_n
            if not self.rig.dead_weights:
                if self.state.active_s > max(LONGEST_LOAD_CHANGE_S, self.rig.give_up_after_s):
                    raise UnsafeError(
                        Message("consolidation_load_not_reached", force_n=force_n, target_n=target_n)
                    )
                return
            if self._elapsed_s(now) < max(WEIGHTS_SETTLE_S, self.rig.stale_after_s):
                return
            wrong = Message("consolidation_wrong_weights", force_n=force_n, target_n=target_n)
            yield Tell("warning", wrong, "warning")
            if off_n > WRONG_WEIGHTS * self._force_n:
                self.state.loaded_s = None
                return
        self.state.applied = True
        yield LoadApplied()

    def _wait_for_primary(self, now: Situation) -> Actions:
        elapsed_s, settings = self._elapsed_s(now), self._settings
        if self.state.ended_by_operator:
            return self._analyse(Message("consolidation_ended_by_operator"))
        if elapsed_s < self._min_s or (elapsed_s < self._next_check_s and not self._primary_ended):
            return ()
        is_free_draining = self.plan.specimen_of(self.number).soil_type in FREE_DRAINING
        has_drained = (
            is_free_draining and elapsed_s >= HAS_DRAINED_S and not self._is_soaking(*self._series.arrays())
        )
        if settings.until == "time" or self._primary_ended or has_drained:
            return self._analyse(None)
        max_s = max(60 * settings.maximum_min, self.state.extended_to_s)
        if elapsed_s >= max_s and self._next_check_s >= max_s:
            return self._analyse(Message("consolidation_timed_out", after_min=max_s / 60))
        self._next_check_s, self._fitting = min(CHECK_AGAIN_AT * elapsed_s, max_s), True
        return (Compute(partial(self._has_ended, *self._series.arrays(), self._shown_s(now)), self._checked),)

    def _shown_s(self, now: Situation) -> float:
        """How long primary consolidation last took on this specimen."""
        loads = last_analysed_loads(now.outcomes, self.plan.first_stage_of_specimen(self.number))
        return ENDED_AT_OF_T90 * max((load.analysis.t90_s for load in loads if load.analysis), default=0.0)

    def _has_ended(self, time_s: Array, settlement_mm: Array, shown_s: float) -> bool:
        has_ended = primary_has_ended(time_s, settlement_mm)
        if len(time_s) and time_s[-1] < shown_s:  # Only this load's own analysis can overrule that.
            is_plausible = has_ended and MAX_TIMES_FASTER * time_s[-1] >= shown_s
            return is_plausible and isinstance(
                analysis_or_why_not(time_s, settlement_mm, None), Consolidation
            )
        if has_ended:
            return True
        # A stiff clay starts too slowly for the gauge to show, so its soil type has a say until then.
        usual_t90_s = (
            T90_OF_TIME_TO_FAILURE * 60 * (self.plan.minimum_time_to_failure_min(self.number) or 0.0)
        )
        if not len(time_s) or time_s[-1] < min(usual_t90_s, 30 * self._settings.maximum_min):
            return False
        if self._is_soaking(time_s, settlement_mm):
            return False
        readings = (time_s, settlement_mm, self.rig.sensors[VERTICAL].resolution)
        return settlement_has_stopped(*readings) or is_only_creep_or_drift(*readings)

    def _is_soaking(self, time_s: Array, settlement_mm: Array) -> bool:
        if not (self.is_flooding and len(time_s)):
            return False
        return bool(np.ptp(settlement_mm[time_s >= time_s[-1] / 2]) > SOAKING_MM)

    def _checked(self, has_ended: bool, now: Situation) -> Actions:
        self._fitting, self._primary_ended = False, has_ended
        return ()

    def _analyse(self, warning: Message | None) -> Iterator[Action]:
        if warning:
            yield Doubt(
                Message(
                    "consolidation_unfinished",
                    flooded=self.is_flooding,
                    stress_kpa=self.normal_stress_kpa,
                    reason=warning,
                )
            )
        self._fitting = self._is_ending = True
        work = partial(analysis_or_why_not, *self._series.arrays(), self._height_mm)
        yield Compute(work, partial(self._conclude, warning))

    def _conclude(self, warning: Message | None, found: Consolidation | Message, now: Situation) -> Actions:
        self._fitting, self._concluded = False, True
        settlement_mm = None
        if now.vertical_mm is not None:
            settlement_mm = now.vertical_mm - self.state.start_vertical_mm
        analysis, why_not = (found, None) if isinstance(found, Consolidation) else (None, found)
        yield Conclude(
            ConsolidationOutcome(
                stage=self.number,
                step=self.index,
                normal_stress_kpa=self.normal_stress_kpa,
                started_s=self.state.loaded_s or 0.0,
                duration_s=self._elapsed_s(now),
                settlement_mm=settlement_mm,
                analysis=analysis,
                note=warning or why_not,
                flooded=self.is_flooding,
            )
        )


class Flood(Consolidate):
    """The load stays as it is, and the specimen swells or collapses."""

    phase = Phase.FLOODING
    is_flooding = True

    def __init__(self, plan: Plan, rig: RigCapabilities, number: int, normal_stress_kpa: float) -> None:
        super().__init__(plan, rig, number, normal_stress_kpa)
        self.manual_step = Message("prompt_next_flood")

    def begin(self, now: Situation) -> Actions:
        self.state.start_vertical_mm = now.vertical_mm or 0.0
        return ()

    def confirm(self, now: Situation) -> None:
        super().confirm(now)
        self.state.applied = True

    def _prompt(self) -> Message:
        return Message("prompt_flood")


class SettlementSeries:
    """Means over bins of equal width in root time, which is how the early readings are plotted."""

    def __init__(self) -> None:
        self._width = FIRST_WIDTH
        self._bins: dict[int, list[float]] = {}  # count, sum of root time, sum of settlement

    def add(self, elapsed_s: float, settlement_mm: float) -> None:
        root = math.sqrt(elapsed_s)
        self._merge(int(root / self._width), [1.0, root, settlement_mm])
        if len(self._bins) > MAX_POINTS:
            narrow, self._bins, self._width = self._bins, {}, 2 * self._width
            for place, sums in narrow.items():
                self._merge(place // 2, sums)

    def arrays(self) -> tuple[Array, Array]:
        """Time and settlement."""
        count, root, settlement = np.array(list(self._bins.values()), dtype=float).reshape(-1, 3).T
        return (root / count) ** 2, settlement / count

    def _merge(self, place: int, sums: list[float]) -> None:
        total = self._bins.setdefault(place, sums)
        if total is not sums:
            total[0] += sums[0]
            total[1] += sums[1]
            total[2] += sums[2]


def analysis_or_why_not(
    time_s: Array, settlement_mm: Array, height_mm: float | None
) -> Consolidation | Message:
    if not len(time_s):
        return Message("consolidation_no_readings")
    try:
        return analyse_consolidation(time_s, settlement_mm, height_mm)
    except NoAnswerError as error:
        return error.message
