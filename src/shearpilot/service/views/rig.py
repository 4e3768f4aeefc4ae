"""What the API and the broker say of a rig. These field names are public."""

from typing import ClassVar, Literal

from pydantic import BaseModel, Field

from shearpilot.messages import Message
from shearpilot.plan.outcomes import Basis, Event, Sample, Verdict
from shearpilot.plan.states import Phase
from shearpilot.service.encoding import code_of, codes_in
from shearpilot.soil.envelope import Envelope

Interval = tuple[float, float]


class PredictedPeak(BaseModel):
    """Intervals are at 90 %. The published method has none."""

    basis: Literal["predicted"] = "predicted"
    peak_shear_stress_kpa: float
    peak_displacement_mm: float
    peak_shear_stress_interval_kpa: Interval | None
    peak_displacement_interval_mm: Interval | None
    flags: tuple[Message, ...] = ()
    reliable: bool | None = None

    flag_codes: ClassVar = codes_in("flags")


class EnvelopeView(BaseModel):
    cohesion_kpa: float
    friction_angle_deg: float
    basis: Basis = Field(description="predicted, if any of its peaks is")


class RigView(BaseModel):
    name: str
    pc: str
    online: bool = True
    read_only: bool = Field(False, description="It belongs to another PC")
    follows_a_log: bool = Field(False, description="Another program drives it, and nothing here can stop it")
    call: Literal["get_ready", "stop", "no_readings"] | None = Field(
        None, description="To the operator of a followed frame. The prompt or the reason says more"
    )
    simulated: bool = False
    speed: float = Field(1.0, gt=0, description="Seconds of the test's clock for each real second")
    state: str = Field("idle", description="idle, starting, offline, or the state of its latest test")
    problem: Message | None = Field(None, description="Why the figures are stale")
    broker_problems: tuple[Message, ...] = Field((), description="What fails over MQTT. The test goes on")
    reason: Message | None = Field(None, description="Why the test is suspended or has ended early")
    prompt: Message | None = Field(None, description="What the operator is asked to do and confirm")
    prompt_id: int | None = Field(None, description="Send it with confirm, to answer this prompt alone")
    verdict: Verdict | None = Field(None, description="Of the test, once it has ended")
    verdict_reasons: tuple[Message, ...] = ()
    unchecked: tuple[Message, ...] = Field((), description="What this rig's sensors cannot show")
    stage_verdicts: dict[int, Verdict] = Field(
        {}, description="Of the stages that have ended. The final results may change them"
    )
    actions: tuple[str, ...] = Field(
        (), description="The commands that fit now; also start, resume and the bench's unload"
    )
    by_hand: str | None = Field(None, description="What the rig is doing outside a test, such as unload")
    by_hand_outcome: Message | None = Field(None, description="How that stands, or how it ended")
    condition: Literal["held_elsewhere", "unreachable", "badly_configured"] | None = Field(
        None, description="What is the matter with the rig, apart from its test"
    )
    condition_reason: Message | None = None
    warning: Message | None = Field(None, description="What an unload would cost, or has cost")
    plan_revision: int = Field(0, description="How often the running test's plan has been changed")
    run: str | None = None
    resumable_run: str | None = None
    test_name: str = ""
    job_and_sample: str = Field("", description="As its plan names them")
    specimen_name: str = ""
    phase: Phase | None = None
    holding: bool = Field(False, description="The shearing has stopped for a creep or relaxation hold")
    stage: int | None = None
    stage_count: int | None = None
    target_normal_stress_kpa: float | None = None
    sample: Sample | None = None
    estimate: PredictedPeak | None = None
    planned_stop_mm: float | None = None
    progress: float | None = Field(None, description="Through this phase, 0 to 1")
    phase_remaining_s: float | None = Field(None, description="On the test's clock")
    test_remaining_s: float | None = Field(None, description="On the test's clock, and rough")
    next_manual_step: Message | None = Field(
        None, description="The next step that needs a person, even after the end"
    )
    next_manual_step_s: float | None = Field(None, description="Until then, on the test's clock")
    rate_mm_per_min: float | None = None
    target_mobilization: float | None = None
    envelope: EnvelopeView | None = None
    reading_age_s: float | None = None
    write_age_s: float | None = None
    outline: list[tuple[float, float]] = Field([], max_length=100, description="The latest curve: mm, kPa")

    problem_code: ClassVar = code_of("problem")
    broker_problem_codes: ClassVar = codes_in("broker_problems")
    reason_code: ClassVar = code_of("reason")
    prompt_code: ClassVar = code_of("prompt")
    verdict_reason_codes: ClassVar = codes_in("verdict_reasons")
    unchecked_codes: ClassVar = codes_in("unchecked")
    by_hand_outcome_code: ClassVar = code_of("by_hand_outcome")
    condition_reason_code: ClassVar = code_of("condition_reason")
    warning_code: ClassVar = code_of("warning")
    next_manual_step_code: ClassVar = code_of("next_manual_step")


class StageView(BaseModel):
    """The peak is null until the stage has ended."""

    stage: int
    normal_stress_kpa: float
    verdict: Verdict | None = None
    verdict_reasons: tuple[Message, ...] = ()
    basis: Basis | None = None
    normal_stress_at_peak_kpa: float | None = None
    stop_displacement_mm: float | None = None
    peak_shear_stress_kpa: float | None = None
    peak_displacement_mm: float | None = None
    peak_shear_stress_interval_kpa: Interval | None = None

    verdict_reason_codes: ClassVar = codes_in("verdict_reasons")


class CurveView(BaseModel):
    """Thinned for drawing. The record has every reading."""

    stage: int
    phase: Phase
    normal_stress_kpa: float
    displacement_mm: list[float | None]
    shear_stress_kpa: list[float | None]
    vertical_mm: list[float | None]


class SettlementView(BaseModel):
    """From the start of the latest consolidation."""

    time_s: list[float | None] = []
    vertical_mm: list[float | None] = []


class LiveView(BaseModel):
    rig: RigView
    stage_end: str | None = Field(None, description="What ends this stage: the plan's `end`")
    failure_limit_mm: float | None = None
    stages: list[StageView] = []
    curves: list[CurveView] = []
    settlement: SettlementView = SettlementView()
    events: list[Event] = Field([], description="The latest, oldest first")
    further_units: dict[str, str] = Field({}, description="Of the auxiliary sensors, by name")


def envelope_view(envelope: Envelope | None, has_predicted_peaks: bool) -> EnvelopeView | None:
    if envelope is None:
        return None
    return EnvelopeView(
        cohesion_kpa=envelope.cohesion_kpa,
        friction_angle_deg=envelope.friction_angle_deg,
        basis="predicted" if has_predicted_peaks else "measured",
    )
