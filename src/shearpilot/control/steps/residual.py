"""Traverse and return at one normal stress until the strength is steady."""

from dataclasses import dataclass, field
from statistics import fmean

from shearpilot.control.machine import Machine
from shearpilot.control.outcomes import ResidualOutcome, Sample
from shearpilot.control.shear_plan import Residual
from shearpilot.control.states import Phase
from shearpilot.control.steps.step import Notes, Step

MEASURED_FROM = 0.7  # of a traverse, since each starts with a small peak of its own
USUAL_TRAVERSES = 3
BINS = 100


@dataclass
class ResidualNotes(Notes):
    forward: bool = False
    strengths_kpa: list[float] = field(default_factory=list)
    travel_mm: float = 0.0
    ended_by_operator: bool = False


class Reversals(Step):
    notes: ResidualNotes

    def __init__(self, machine: Machine, number: int, plan: Residual, normal_stress_kpa: float) -> None:
        super().__init__(machine, number)
        self.notes, self._plan = ResidualNotes(), plan
        self.normal_stress_kpa = normal_stress_kpa
        self._length_mm = plan.traverse_mm or self.stage.limit_mm
        self._traverse: dict[int, tuple[float, float]] = {}  # both stresses, by displacement

    @property
    def phase(self) -> Phase:  # type: ignore[override]
        return Phase.RESIDUAL if self.notes.forward else Phase.RETURNING

    @property
    def rate_mm_per_min(self) -> float:
        return self.machine.overrides.rate_mm_per_min or self._plan.rate_mm_per_min or super().rate_mm_per_min

    @property
    def _return_rate_mm_per_min(self) -> float:
        return self._plan.return_rate_mm_per_min or self.stage.return_rate_mm_per_min or self.rate_mm_per_min

    def begin(self) -> None:
        datum = self.machine.gauges.datum
        datum.stage_mm = datum.specimen_mm

    def end_early(self) -> bool:
        self.notes.ended_by_operator = True
        return True

    def observe(self, sample: Sample) -> None:
        if sample.phase is not Phase.RESIDUAL:
            self._traverse.clear()
        elif sample.displacement_mm is not None and sample.shear_stress_kpa is not None:
            normal_kpa = sample.normal_stress_kpa or self.normal_stress_kpa
            self._traverse[int(BINS * sample.displacement_mm / self._length_mm)] = (
                sample.shear_stress_kpa,
                normal_kpa,
            )

    def advance(self) -> bool:
        machine, notes, offset_mm = self.machine, self.notes, self.machine.gauges.offset_mm
        if notes.ended_by_operator:
            return self._conclude()
        if not notes.forward:
            notes.forward = machine.drive.run_to(-offset_mm, self._return_rate_mm_per_min, machine.dt_s)
            return False
        ran_out = machine.recording_ended and offset_mm > self._length_mm / 10
        if not ran_out and not machine.drive.run_to(
            self._length_mm - offset_mm, self.rate_mm_per_min, machine.dt_s
        ):
            return False
        machine.drive.halt()
        notes.forward = False
        notes.travel_mm += offset_mm
        if self._traverse:
            notes.strengths_kpa.append(self._strength_kpa())
            count = len(notes.strengths_kpa)
            machine.tell(
                "traverse",
                f"Traverse {count} at {self.normal_stress_kpa:g} kPa: {notes.strengths_kpa[-1]:.1f} kPa",
            )
        return (
            self._is_steady() or len(notes.strengths_kpa) >= self._plan.max_traverses
        ) and self._conclude()

    def duration_s(self) -> float:
        traverses = max(USUAL_TRAVERSES, len(self.notes.strengths_kpa) + 1)
        return (
            60 * traverses * self._length_mm * (1 / self.rate_mm_per_min + 1 / self._return_rate_mm_per_min)
        )

    def _strength_kpa(self) -> float:
        """At the planned normal stress, so that the area correction moves the point along the envelope."""
        first = MEASURED_FROM * max(self._traverse)
        late = [
            stresses for place, stresses in self._traverse.items() if place >= first
        ] or self._traverse.values()
        return (
            self.normal_stress_kpa * fmean(shear for shear, _ in late) / fmean(normal for _, normal in late)
        )

    def _is_steady(self) -> bool:
        last = self.notes.strengths_kpa[-2:]
        return len(last) == 2 and abs(last[1] - last[0]) <= self._plan.steady_within * abs(last[0])

    def _conclude(self) -> bool:
        machine, strengths_kpa = self.machine, self.notes.strengths_kpa
        if not self._is_steady():
            machine.warn(
                f"at {self.normal_stress_kpa:g} kPa, no steady strength after {len(strengths_kpa)} traverses"
            )
        if strengths_kpa:
            machine.conclude(
                ResidualOutcome(
                    stage=self.number,
                    step=self.index,
                    normal_stress_kpa=self.normal_stress_kpa,
                    shear_stress_kpa=strengths_kpa[-1],
                    traverses=len(strengths_kpa),
                    steady=self._is_steady(),
                    displacement_mm=self.notes.travel_mm,
                    vertical_mm=machine.gauges.vertical_mm,
                    rate_mm_per_min=self.rate_mm_per_min,
                    findings=machine.take_findings(),
                )
            )
        return True
