"""The results of a test. Their field names are the keys of the JSON that users' scripts read."""

from typing import Any

from pydantic import BaseModel, ConfigDict

from shearpilot.control.outcomes import Basis, ConsolidationOutcome, Finding, ResidualOutcome, Verdict
from shearpilot.control.states import State
from shearpilot.predict.estimate import Estimate
from shearpilot.soil.envelope import Envelope, Interval
from shearpilot.soil.specimen import SpecimenState

_OPTIONAL = (
    "no_envelope_reason",
    "recorded_envelope",
    "residual_envelope",
    "residual_envelope_without_cohesion",
    "unfinished_stage",
    "prediction_basis",
    "cohesion_fixed",
)


class _Part(BaseModel):
    model_config = ConfigDict(frozen=True)


class RecordedPeak(_Part):
    """The peak of the whole curve that a simulator played. The predictor never saw it."""

    shear_stress_kpa: float
    displacement_mm: float


class StageResult(_Part):
    stage: int
    verdict: Verdict | None = (
        None  # None for imported curves, and in results stored before there were verdicts
    )
    verdict_reasons: tuple[str, ...] = ()
    normal_stress_kpa: float  # as planned
    stop_displacement_mm: float
    peak_shear_stress_kpa: float | None  # revised, else live; None if too little curve came to predict it
    peak_displacement_mm: float | None
    basis: Basis
    stop_reason: str
    normal_stress_at_peak_kpa: float  # what the envelope uses
    peak_shear_stress_interval_kpa: Interval | None = None  # 90 %, of a predicted peak
    peak_displacement_interval_mm: Interval | None = None
    vertical_at_peak_mm: float | None = None  # only of a measured peak
    largest_shear_stress_kpa: float
    largest_at_mm: float
    normal_stress_at_largest_kpa: float
    live: Estimate | None = None
    revised: Estimate | None = None
    reliable: bool | None = None  # of a predicted peak
    earlier_shear_stress_kpa: float | None = None  # the largest either way, in its cycles or its history
    reverse_shear_stress_kpa: float | None = None  # the largest, on the way back to the next stage's start
    recorded_peak: RecordedPeak | None = None
    rate_mm_per_min: float | None = None
    achieved_rate_mm_per_min: float | None = None
    duration_s: float | None = None
    flags: tuple[str, ...] = ()
    findings: tuple[Finding, ...] = ()
    picked: bool = False  # its peak is at a displacement that a person chose
    left_out: bool = False  # of the envelope, by a person
    amended_because: str = ""

    @property
    def is_usable(self) -> bool:
        return self.peak_shear_stress_kpa is not None and self.verdict != "invalid" and not self.left_out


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


class Results(_Part):
    verdict: Verdict | None = None
    verdict_reasons: tuple[str, ...] = ()
    unchecked: tuple[str, ...] = ()  # what this rig's sensors cannot show
    name: str = ""
    state: State = State.COMPLETED
    reason: str | None = None
    simulated: bool = False
    stages: tuple[StageResult, ...]
    envelope: Envelope | None
    cohesion_fixed: bool | None = None  # at 0, by a person
    no_envelope_reason: str | None = None
    uncorrected_envelope: Envelope | None = None  # through the largest stresses that were measured
    envelope_without_cohesion: Envelope | None = None
    recorded_envelope: Envelope | None = None
    residual_envelope: Envelope | None = None
    residual_envelope_without_cohesion: Envelope | None = None
    residuals: tuple[ResidualOutcome, ...] = ()
    unfinished_stage: UnfinishedStage | None = None
    consolidation: tuple[ConsolidationOutcome, ...] = ()
    specimens: tuple[SpecimenResult, ...] = ()
    prediction_basis: str | None = None  # which prior and hint were used
    corrections: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    reading_count: int = 0

    @property
    def usable_stages(self) -> list[StageResult]:
        """Those in the envelope."""
        return [stage for stage in self.stages if stage.is_usable]

    @property
    def predicted_stages(self) -> list[StageResult]:
        return [stage for stage in self.usable_stages if stage.basis == "predicted"]

    def document(self) -> dict[str, Any]:
        """Plain JSON. `envelope` is always there, if only as null; what most tests lack is left out."""
        return self.model_dump(mode="json", exclude={key for key in _OPTIONAL if getattr(self, key) is None})


def measured_peak(
    shear_stress_kpa: float, displacement_mm: float, vertical_mm: float | None
) -> dict[str, Any]:
    return {
        "peak_shear_stress_kpa": shear_stress_kpa,
        "peak_displacement_mm": displacement_mm,
        "vertical_at_peak_mm": vertical_mm,
    }


def predicted_peak(estimate: Estimate | None) -> dict[str, Any]:
    return {
        "peak_shear_stress_kpa": estimate and estimate.peak_shear_stress_kpa,
        "peak_displacement_mm": estimate and estimate.peak_displacement_mm,
        "peak_shear_stress_interval_kpa": estimate and estimate.peak_shear_stress_interval_kpa,
        "peak_displacement_interval_mm": estimate and estimate.peak_displacement_interval_mm,
        "reliable": estimate and estimate.reliable,
    }
