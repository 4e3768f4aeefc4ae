"""Apply a normal stress, and wait for the specimen to consolidate under it."""

from dataclasses import dataclass
from functools import partial

from shearpilot.control.machine import Machine
from shearpilot.control.normal_load import mass_to_hang_kg
from shearpilot.control.outcomes import ConsolidationOutcome, Sample
from shearpilot.control.outputs import Fit, UnsafeError
from shearpilot.control.states import Phase
from shearpilot.control.steps.mounting import LONGEST_LOAD_CHANGE_S
from shearpilot.control.steps.settlement import SettlementSeries
from shearpilot.control.steps.step import Notes, Step
from shearpilot.core.errors import NoAnswerError
from shearpilot.core.signals import Channel
from shearpilot.soil.consolidation import (
    Consolidation,
    analyse_consolidation,
    primary_has_ended,
    settlement_has_stopped,
)
from shearpilot.soil.curve import Array

CHECK_AGAIN_AT = 1.05  # times the time elapsed
SAND_HAS_DRAINED_S = 1800.0
WRONG_WEIGHTS = 0.05  # of the target
WEIGHTS_SETTLE_S = 3.0


@dataclass
class ConsolidateNotes(Notes):
    loaded_s: float | None = None  # when the load went on
    start_vertical_mm: float = 0.0
    applied: bool = False
    ended_by_operator: bool = False


class Consolidate(Step):
    notes: ConsolidateNotes

    def __init__(self, machine: Machine, number: int, normal_stress_kpa: float) -> None:
        super().__init__(machine, number)
        self.notes = ConsolidateNotes()
        self.normal_stress_kpa = normal_stress_kpa
        self._plan = machine.plan.consolidation
        self._force_n = machine.gauges.force_n(normal_stress_kpa)
        self._series = SettlementSeries()
        self._next_check_s = 60 * self._plan.minimum_min
        self._fitting = self._primary_ended = self._concluded = False

    @property
    def phase(self) -> Phase:  # type: ignore[override]
        return Phase.CONSOLIDATING if self.notes.applied else Phase.LOADING

    def begin(self) -> None:
        machine = self.machine
        self.notes.start_vertical_mm = machine.gauges.vertical_mm or 0.0
        machine.load.change_to(self._force_n)
        if not machine.rig.dead_weights:
            self.notes.loaded_s = machine.time_s

    def confirm(self) -> None:
        super().confirm()
        self.notes.loaded_s, self._series = self.machine.time_s, SettlementSeries()

    def end_early(self) -> bool:
        self.notes.ended_by_operator = self.notes.applied
        return self.notes.applied

    def observe(self, sample: Sample) -> None:
        loaded_s = self.notes.loaded_s
        if loaded_s is not None and sample.time_s > loaded_s and sample.vertical_mm is not None:
            self._series.add(sample.time_s - loaded_s, sample.vertical_mm - self.notes.start_vertical_mm)

    def advance(self) -> bool:
        if self.notes.loaded_s is None:
            self.prompt = self._what_to_hang()
        elif not self.notes.applied:
            self._wait_for_load()
        elif not self._fitting and not self._concluded:
            self._wait_for_primary()
        return self._concluded

    def progress(self) -> float | None:
        duration_s = self.duration_s()
        return min(1.0, self._elapsed_s / duration_s) if duration_s else None

    def duration_s(self) -> float | None:
        least_s = 60 * self._plan.minimum_min
        if self._plan.until == "end_of_primary":
            earlier = [o.duration_s for o in self.machine.outcomes if isinstance(o, ConsolidationOutcome)]
            least_s = max([least_s, *earlier[-1:]])
        return least_s if self._elapsed_s <= least_s else None

    @property
    def _elapsed_s(self) -> float:
        return 0.0 if self.notes.loaded_s is None else self.machine.time_s - self.notes.loaded_s

    @property
    def _is_sand_creeping(self) -> bool:
        is_sand = self.machine.plan.specimen_of(self.number).soil_type == "clean_sand"
        return is_sand and self._elapsed_s >= SAND_HAS_DRAINED_S

    def _what_to_hang(self) -> str:
        weights = self.machine.rig.dead_weights
        assert weights
        return (
            f"Hang {mass_to_hang_kg(self._force_n, weights):.2f} kg in all "
            f"for {self.normal_stress_kpa:g} kPa (lever ratio {weights.lever_ratio:g}; "
            f"the hanger adds {weights.hanger_load_kg:g} kg), and confirm at once."
        )

    def _wait_for_load(self) -> None:
        machine, load = self.machine, self.machine.load
        reads = f"the normal force reads {load.measured_n:.0f} N instead of {self._force_n:.0f} N"
        if not load.is_near_target and not machine.rig.dead_weights:
            if self.notes.active_s > max(LONGEST_LOAD_CHANGE_S, machine.rig.give_up_after_s):
                raise UnsafeError(f"the normal load was not reached: {reads}")
            return
        if not load.is_near_target:
            if self._elapsed_s < max(WEIGHTS_SETTLE_S, machine.rig.stale_after_s):
                return
            machine.warn(f"{reads}. Check the weights")
            if abs(load.measured_n - self._force_n) > WRONG_WEIGHTS * self._force_n:
                self.notes.loaded_s = None
                return
        load.mark_applied()
        self.notes.applied = True

    def _wait_for_primary(self) -> None:
        elapsed_s, plan = self._elapsed_s, self._plan
        if self.notes.ended_by_operator:
            self._analyse("ended by the operator")
        elif elapsed_s < self._next_check_s and not self._primary_ended:
            return
        elif plan.until == "time" or self._primary_ended or self._is_sand_creeping:
            self._analyse("")
        elif elapsed_s >= 60 * plan.maximum_min:
            self._analyse(f"the end of primary consolidation had not shown after {plan.maximum_min:g} min")
        else:
            self._next_check_s = min(CHECK_AGAIN_AT * elapsed_s, 60 * plan.maximum_min)
            resolution_mm = self.machine.rig.sensors[Channel.VERTICAL].resolution
            self._fitting = True
            self.machine.outbox.append(
                Fit(partial(_has_ended, *self._series.arrays(), resolution_mm), self._checked)
            )

    def _checked(self, has_ended: bool) -> None:
        self._fitting, self._primary_ended = False, has_ended

    def _analyse(self, warning: str) -> None:
        if warning:
            self.machine.doubt(f"consolidation at {self.normal_stress_kpa:g} kPa: {warning}")
        height_mm = self.machine.plan.specimen_of(self.number).height_mm
        height_mm = height_mm and height_mm - self.notes.start_vertical_mm
        self._fitting = True
        work = partial(_analysis_or_why_not, *self._series.arrays(), height_mm)
        self.machine.outbox.append(Fit(work, partial(self._conclude, warning)))

    def _conclude(self, warning: str, found: Consolidation | str) -> None:
        vertical_mm = self.machine.gauges.vertical_mm
        self.machine.conclude(
            ConsolidationOutcome(
                stage=self.number,
                step=self.index,
                normal_stress_kpa=self.normal_stress_kpa,
                started_s=self.notes.loaded_s or 0.0,
                duration_s=self._elapsed_s,
                settlement_mm=None if vertical_mm is None else vertical_mm - self.notes.start_vertical_mm,
                analysis=None if isinstance(found, str) else found,
                note=warning or (found if isinstance(found, str) else ""),
            )
        )
        self._fitting, self._concluded = False, True


def _has_ended(time_s: Array, settlement_mm: Array, resolution_mm: float) -> bool:
    return settlement_has_stopped(time_s, settlement_mm, resolution_mm) or primary_has_ended(
        time_s, settlement_mm
    )


def _analysis_or_why_not(time_s: Array, settlement_mm: Array, height_mm: float | None) -> Consolidation | str:
    if not len(time_s):
        return "no vertical readings"
    try:
        return analyse_consolidation(time_s, settlement_mm, height_mm)
    except NoAnswerError as error:
        return str(error)
