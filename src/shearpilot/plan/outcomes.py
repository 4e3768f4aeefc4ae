"""What the controller finds out: a sample for each reading, events, and the outcome of each part."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import takewhile
from typing import Literal, get_args

from pydantic import computed_field

from shearpilot.core.signals import Channel
from shearpilot.messages import Message
from shearpilot.plan.drainage import AS_QUICK_AS_THE_LOADING_S
from shearpilot.plan.states import Phase
from shearpilot.predict.estimate import Estimate
from shearpilot.soil.consolidation import Consolidation

Basis = Literal["predicted", "measured"]
Verdict = Literal["sound", "doubtful", "invalid"]
Level = Literal["info", "warning", "error"]

RATE_STEADINESS = 0.1  # the fraction by which the rate achieved may differ from the one that was set


def stop_reason_message(reason: str) -> Message:
    """What a stage did, with no subject: "reached the failure limit". `reason` is its `stop_reason`."""
    return Message(f"stop_reason_{reason}")


@dataclass(slots=True)
class Sample:
    """A reading in the specimen's terms, with the plan's corrections. None where the reading had no value."""

    time_s: float
    stage: int  # from 1
    step: int  # the place in the whole procedure: one load step, one shear, one return...
    phase: Phase
    displacement_mm: float | None  # from where this stage's shearing began
    shear_stress_kpa: float | None
    normal_stress_kpa: float | None  # nominal on a rig that does not measure it
    vertical_mm: float | None  # from when the specimen was mounted
    doubted: tuple[Channel, ...] = ()  # sensors whose values came, but were not used
    further: Mapping[str, float | None] | None = None  # the tilt is from when the specimen was mounted


@dataclass(frozen=True)
class Event:
    time_s: float
    kind: str  # such as state, phase, prompt, stage_ended, verdict, rate, warning, fault, doubt or gap
    message: Message
    level: Level = "info"

    @computed_field  # type: ignore[prop-decorator]
    @property
    def code(self) -> str:
        return self.message.code


@dataclass(frozen=True)
class Finding:
    """Something that bears on whether a result can be trusted."""

    verdict: Verdict  # the best that the result can now be, so a sound one is only a note
    reason: Message
    source: Literal["sensor", "procedure", "prediction"] = "sensor"
    affects: Literal["this", "later", "all"] = "this"  # which results

    @computed_field  # type: ignore[prop-decorator]
    @property
    def code(self) -> str:
        return self.reason.code


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    return max(verdicts, key=get_args(Verdict).index, default="sound")


@dataclass(frozen=True)
class ConsolidationOutcome:
    stage: int
    step: int
    normal_stress_kpa: float
    started_s: float
    duration_s: float
    settlement_mm: float | None
    analysis: Consolidation | None
    note: Message | None = None  # why there is no analysis, or that primary consolidation had not ended
    flooded: bool = False  # the load stayed, and the box was flooded. Swelling is a negative settlement


@dataclass(frozen=True)
class RateStep:
    from_mm: float
    rate_mm_per_min: float


def time_to_reach_s(rate_steps: Sequence[RateStep], displacement_mm: float) -> float:
    ends_mm = [*(min(step.from_mm, displacement_mm) for step in rate_steps[1:]), displacement_mm]
    parts = zip(rate_steps, ends_mm, strict=True)
    return sum(60 * max(0.0, end_mm - step.from_mm) / step.rate_mm_per_min for step, end_mm in parts)


@dataclass(frozen=True)
class StageOutcome:
    stage: int
    step: int
    normal_stress_kpa: float  # as planned
    stop_reason: str  # see stop_reason_message
    stop_displacement_mm: float
    basis: Basis  # "measured": the largest stress is the peak. "predicted": the peak lies beyond the stop
    largest_shear_stress_kpa: float  # free of spikes
    largest_at_mm: float
    normal_stress_at_largest_kpa: float  # differs from the plan under area correction or a stiff boundary
    vertical_at_largest_mm: float | None  # from the start of shearing
    estimate: Estimate | None  # the live one at the stop; None if there was too little curve
    rate_mm_per_min: float  # the last that was set
    achieved_rate_mm_per_min: float | None
    duration_s: float
    start_offset_mm: float = 0.0  # how far the box was already out of line
    findings: tuple[Finding, ...] | None = None  # None from a release that had no integrity monitor
    load_share: float = 1.0  # the measured normal force over the planned one, at the largest stress
    time_to_largest_s: float | None = None
    time_to_drain_s: float | None = None  # the minimum time to failure of a drained test, where it is known
    rate_steps: tuple[RateStep, ...] = ()  # each rate that was set, the first included
    has_fallen: bool = False  # the stress was visibly past its peak at the stop
    peak_findings: tuple[Finding, ...] = ()  # from the live peak, or for later stages. The results redo them

    @property
    def verdict(self) -> Verdict:
        """As far as was known when it ended, with the harm that it did to what follows."""
        return worst(finding.verdict for finding in self.doubts)

    @property
    def verdict_reasons(self) -> tuple[Message, ...]:
        return tuple(finding.reason for finding in self.doubts)

    @property
    def doubts(self) -> tuple[Finding, ...]:
        return tuple(f for f in (*(self.findings or ()), *self.peak_findings) if f.verdict != "sound")


@dataclass(frozen=True)
class ShearPlaneOutcome:
    """The fast reversals before a residual strength is measured."""

    stage: int  # the stage that they follow
    step: int
    normal_stress_kpa: float
    reversals: int
    steady: bool
    displacement_mm: float  # forward travel, summed
    rate_mm_per_min: float


@dataclass(frozen=True)
class ResidualOutcome:
    stage: int  # the stage that it follows
    step: int
    normal_stress_kpa: float
    shear_stress_kpa: float
    traverses: int
    steady: bool
    displacement_mm: float  # forward travel, summed over the traverses
    vertical_mm: float | None
    rate_mm_per_min: float
    findings: tuple[Finding, ...] = ()


Outcome = ConsolidationOutcome | StageOutcome | ShearPlaneOutcome | ResidualOutcome


def last_analysed_loads(outcomes: Iterable[Outcome], first_stage: int) -> list[ConsolidationOutcome]:
    """What a specimen last showed of how it drains: one load, with any flooding under that.

    A later load may settle too little to analyse, and the soil drains no faster for that.
    """
    loads = [o for o in outcomes if isinstance(o, ConsolidationOutcome) and o.stage >= first_stage]
    analysed = [load for load in loads if load.analysis and load.analysis.t90_s >= AS_QUICK_AS_THE_LOADING_S]
    return [
        load
        for load in analysed
        if (load.stage, load.normal_stress_kpa) == (analysed[-1].stage, analysed[-1].normal_stress_kpa)
    ]


def loads_that_time(stage: int, outcomes: Iterable[Outcome], first_stage: int) -> list[ConsolidationOutcome]:
    """Those that say how slowly a stage must be sheared. The loads of a residual test come too late."""
    before = takewhile(
        lambda o: o.stage < stage or (o.stage == stage and isinstance(o, ConsolidationOutcome)), outcomes
    )
    return last_analysed_loads(before, first_stage)
