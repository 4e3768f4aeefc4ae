"""The results of a test. Their field names are the keys of the JSON that users' scripts read."""

from itertools import dropwhile, takewhile
from typing import Any

from pydantic import BaseModel, ConfigDict, computed_field

from shearpilot.messages import Message
from shearpilot.messages.message import AS_DATA, codes_of
from shearpilot.plan.outcomes import (
    RATE_STEADINESS,
    Basis,
    ConsolidationOutcome,
    Finding,
    RateStep,
    ResidualOutcome,
    ShearPlaneOutcome,
    Verdict,
)
from shearpilot.plan.states import State
from shearpilot.predict.estimate import Estimate
from shearpilot.soil.envelope import Envelope, Interval, LowerBound
from shearpilot.soil.specimen import SpecimenState

_OPTIONAL = (
    "no_envelope_reason",
    "no_envelope_reason_code",
    "remedy",
    "recorded_envelope",
    "residual_envelope",
    "residual_envelope_without_cohesion",
    "unfinished_stage",
    "prediction_basis",
    "prediction_basis_code",
    "cohesion_fixed",
    "last_doubts",
    "last_doubt_codes",
    "damage",
)


class _Part(BaseModel):
    model_config = ConfigDict(frozen=True)


class RecordedPeak(_Part):
    """The peak of the whole curve that a simulator played. The predictor never saw it."""

    shear_stress_kpa: float
    displacement_mm: float


class StageResult(_Part):
    stage: int
    verdict: Verdict | None = None
    """An invalid stage keeps its numbers here, and is in no envelope. Null as for the test."""
    verdict_reasons: tuple[Message, ...] = ()
    normal_stress_kpa: float
    """As planned."""
    start_offset_mm: float | None = None
    """How far the halves of the box were out of line when it began. Its displacements count from there."""
    start_shear_stress_kpa: float | None = None
    """What the specimen carried then."""
    stop_displacement_mm: float
    mobilization: float | None = None
    """How far an early stage went: its stop over its peak displacement. Unless that peak was measured, it
    is estimated once a stage has been sheared to failure."""
    peak_shear_stress_kpa: float | None
    """What the envelope uses: a predicted one is the revised or else the live peak, estimated jointly with
    the other stages. Null if there was too little curve to predict it."""
    peak_displacement_mm: float | None
    basis: Basis
    """It is "measured", or "predicted" for a stage that was stopped before failure."""
    stop_reason: str
    normal_stress_at_peak_kpa: float
    """What the envelope uses: as measured, where the rig has a normal load cell. Under area correction it
    is on the contact area at the peak. At constant volume or stiffness it is the one at the largest shear
    stress, since that at a predicted peak is not known."""
    peak_shear_stress_interval_kpa: Interval | None = None
    """The 90 % interval of a predicted peak. The published method gives none."""
    peak_displacement_interval_mm: Interval | None = None
    vertical_at_peak_mm: float | None = None
    """Only of a measured peak."""
    largest_shear_stress_kpa: float
    """What was measured."""
    largest_at_mm: float
    normal_stress_at_largest_kpa: float
    live: Estimate | None = None
    """The prediction at the stop."""
    revised: Estimate | None = None
    """The prediction after a later stage had been sheared to failure."""
    reliable: bool | None = None
    """Whether a predicted peak can be relied on."""
    earlier_shear_stress_kpa: float | None = None
    """The largest either way, in its cycles or its history."""
    reverse_shear_stress_kpa: float | None = None
    """The largest in reverse, on the return to the next stage's start."""
    recorded_peak: RecordedPeak | None = None
    """The peak of the whole curve that a simulator played."""
    rate_mm_per_min: float | None = None
    """The last that was set."""
    achieved_rate_mm_per_min: float | None = None
    """The mean over the stage."""
    rate_steps: tuple[RateStep, ...] = ()
    """Each `rate_mm_per_min` that was set, and its `from_mm`."""
    duration_s: float | None = None
    time_to_drain_s: float | None = None
    """The minimum time to failure of a drained test."""
    findings: tuple[Finding, ...] = ()
    """Each `reason`, with its `code`, its own `verdict` and its `source`, which is "sensor", "procedure" or
    "prediction". One whose verdict is "sound" only informs."""
    picked: bool = False
    """Its peak is at a displacement that a person chose."""
    left_out: bool = False
    """Of the envelope: by a person, or because it has been replaced."""
    replaced_by_stage: int | None = None
    """That of another run or file of the test, which measured the peak that this one predicts."""
    amended_because: str = ""

    @computed_field  # type: ignore[prop-decorator]
    @property
    def verdict_reason_codes(self) -> tuple[str, ...]:
        return codes_of(self.verdict_reasons)

    def has_finding(self, reason: Message) -> bool:
        return any(finding.reason == reason for finding in self.findings)

    @property
    def estimate(self) -> Estimate | None:
        """The one that gives a predicted peak."""
        return None if self.basis == "measured" else self.revised or self.live

    @property
    def has_unknown_error(self) -> bool:
        return self.estimate is not None and not self.estimate.has_interval

    @property
    def is_usable(self) -> bool:
        return self.peak_shear_stress_kpa is not None and self.verdict != "invalid" and not self.left_out

    @property
    def stated_rate_mm_per_min(self) -> float | None:
        """The one that was set. If it changed, or the motor did not keep to it, the mean."""
        planned, achieved = self.rate_mm_per_min, self.achieved_rate_mm_per_min
        return achieved if planned and achieved and abs(achieved / planned - 1) > RATE_STEADINESS else planned


class UnfinishedStage(_Part):
    """A stage that had begun to shear when the test ended. It gives no peak."""

    stage: int
    normal_stress_kpa: float
    displacement_mm: float
    largest_shear_stress_kpa: float


class SpecimenResult(_Part):
    name: str
    stages: tuple[int, ...]
    height_mm: float | None
    state: SpecimenState


class Remedy(_Part):
    """One more specimen, to be sheared to failure."""

    normal_stress_kpa: float
    replaces_stage: int | None
    """The stage whose predicted peak it would replace."""
    cohesion_interval_kpa: Interval | None
    """The 90 % intervals to expect, if its peak falls on the present envelope."""
    friction_angle_interval_deg: Interval
    is_enough: bool
    """Whether the envelope and the other stages would then pass their checks."""
    advice: Message

    @computed_field  # type: ignore[prop-decorator]
    @property
    def advice_code(self) -> str:
        return self.advice.code

    @property
    def angle_width_deg(self) -> float:
        return self.friction_angle_interval_deg[1] - self.friction_angle_interval_deg[0]


class Results(_Part):
    verdict: Verdict | None = None
    """One of "sound", "doubtful" or "invalid". Null for imported curves, and in results stored before
    there were verdicts."""
    verdict_reasons: tuple[Message, ...] = ()
    unchecked: tuple[Message, ...] = ()
    """What this rig's sensors cannot show."""
    name: str = ""
    state: State = State.COMPLETED
    reason: Message | None = None
    simulated: bool = False
    stages: tuple[StageResult, ...]
    """One for each finished stage."""
    envelope: Envelope | None
    """`cohesion_kpa`, `friction_angle_deg`, their 90 % intervals, `r_squared` and `warnings`. Null with
    fewer than two normal stresses, and `no_envelope_reason` then says why."""
    lower_bound_envelope: LowerBound | None = None
    """`cohesion_kpa` and `friction_angle_deg` of a line that the true strength exceeds with 95 % probability,
    over `normal_stress_range_kpa`. Null with the published method, and in results stored before there was
    one."""
    remedy: Remedy | None = None
    """What would settle a doubt about the envelope or a prediction: one more specimen at `normal_stress_kpa`,
    with the intervals to expect."""
    cohesion_fixed: bool | None = None
    """At 0, by a person."""
    no_envelope_reason: Message | None = None
    uncorrected_envelope: Envelope | None = None
    """Through the largest measured stresses, with no prediction in it."""
    envelope_without_cohesion: Envelope | None = None
    """The peaks fitted with c' = 0."""
    recorded_envelope: Envelope | None = None
    """Through the peaks of the whole curves that a simulator played."""
    residual_envelope: Envelope | None = None
    """Where residual strength was measured. With one normal stress, c' = 0."""
    residual_envelope_without_cohesion: Envelope | None = None
    residuals: tuple[ResidualOutcome, ...] = ()
    shear_planes: tuple[ShearPlaneOutcome, ...] = ()
    """The fast reversals that came before the residual strengths."""
    unfinished_stage: UnfinishedStage | None = None
    """One that had begun to shear when the test ended. It is in no envelope."""
    consolidation: tuple[ConsolidationOutcome, ...] = ()
    """The times, settlement and cv of each load, and of a flooding, which has `flooded` true."""
    specimens: tuple[SpecimenResult, ...] = ()
    """Water contents, densities, void ratio and saturation."""
    prediction_basis: Message | None = None
    """Which prior and hint were used."""
    corrections: tuple[Message, ...] = ()
    """Those in use, in words."""
    last_doubts: tuple[Message, ...] | None = None
    """Those that came after the last result, such as a shear load that did not come off. `warnings` has them
    too."""
    damage: tuple[Message, ...] | None = None
    """The parts of the record that cannot be read. `verdict_reasons` and `warnings` have them too."""
    warnings: tuple[Message, ...] = ()
    reading_count: int = 0

    @computed_field  # type: ignore[prop-decorator]
    @property
    def verdict_reason_codes(self) -> tuple[str, ...]:
        return codes_of(self.verdict_reasons)

    @computed_field  # type: ignore[prop-decorator]
    @property
    def unchecked_codes(self) -> tuple[str, ...]:
        return codes_of(self.unchecked)

    @computed_field  # type: ignore[prop-decorator]
    @property
    def correction_codes(self) -> tuple[str, ...]:
        return codes_of(self.corrections)

    @computed_field  # type: ignore[prop-decorator]
    @property
    def warning_codes(self) -> tuple[str, ...]:
        return codes_of(self.warnings)

    @computed_field  # type: ignore[prop-decorator]
    @property
    def last_doubt_codes(self) -> tuple[str, ...] | None:
        return codes_of(self.last_doubts) if self.last_doubts else None

    @computed_field  # type: ignore[prop-decorator]
    @property
    def reason_code(self) -> str | None:
        return self.reason.code if self.reason else None

    @computed_field  # type: ignore[prop-decorator]
    @property
    def no_envelope_reason_code(self) -> str | None:
        return self.no_envelope_reason.code if self.no_envelope_reason else None

    @computed_field  # type: ignore[prop-decorator]
    @property
    def prediction_basis_code(self) -> str | None:
        return self.prediction_basis.code if self.prediction_basis else None

    @property
    def usable_stages(self) -> list[StageResult]:
        """Those in the envelope."""
        return [stage for stage in self.stages if stage.is_usable]

    @property
    def predicted_stages(self) -> list[StageResult]:
        return [stage for stage in self.usable_stages if stage.basis == "predicted"]

    @property
    def has_only_predicted_peaks(self) -> bool:
        return {stage.basis for stage in self.usable_stages} == {"predicted"}

    def loads_before(self, stage: StageResult) -> list[ConsolidationOutcome]:
        """The consolidation at its own normal stress, and any flooding under that."""
        own = (load for load in self.consolidation if load.stage == stage.stage)
        rest = dropwhile(lambda load: load.normal_stress_kpa != stage.normal_stress_kpa, own)
        return list(takewhile(lambda load: load.normal_stress_kpa == stage.normal_stress_kpa, rest))

    def document(self) -> dict[str, Any]:
        """Plain JSON. `envelope` is always there, if only as null; what most tests lack is left out."""
        return self.model_dump(mode="json", exclude={key for key in _OPTIONAL if getattr(self, key) is None})

    def data(self) -> dict[str, Any]:
        """As a record stores them, with each message as its code and parameters."""
        return self.model_dump(mode="json", context=AS_DATA, round_trip=True)
