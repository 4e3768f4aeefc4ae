"""A snapshot of a test, for a terminal, a page or a broker."""

from dataclasses import dataclass

from shearpilot.control.controller import Controller
from shearpilot.control.outcomes import Sample
from shearpilot.control.states import Phase, State
from shearpilot.control.steps.shear import ShearStage
from shearpilot.predict.estimate import Estimate


@dataclass(frozen=True)
class Status:
    state: State
    phase: Phase
    stage: int
    stage_count: int
    target_normal_stress_kpa: float
    sample: Sample | None  # the last good value of each quantity
    estimate: Estimate | None  # predicted, for the stage being sheared
    planned_stop_mm: float | None
    progress: float | None  # through this phase, 0 to 1
    phase_remaining_s: float | None  # on the test's clock; None where it cannot be known
    test_remaining_s: float | None  # a rough figure
    rate_mm_per_min: float | None
    target_mobilization: float
    prompt: str | None  # what the operator is asked to do and confirm
    prompt_id: int | None
    reason: str | None  # why the test is suspended or has ended early


def status_of(controller: Controller) -> Status:
    step, now, is_waiting = controller.step, controller.situation(), controller.state is State.WAITING
    shear = step if isinstance(step, ShearStage) else None
    measured = (now.displacement_mm, now.shear_stress_kpa, now.normal_stress_kpa, now.vertical_mm)
    sample = Sample(now.time_s, step.number, step.index, step.phase, *measured)
    progress, duration_s = step.progress(now), step.duration_s(now)
    phase_left_s = test_left_s = None
    if duration_s is not None and not controller.state.has_ended:
        phase_left_s = duration_s * (1 - (progress or 0.0))
        test_left_s = phase_left_s + sum(
            later.duration_s(now) or 0.0 for later in controller.steps[step.index + 1 :]
        )
    return Status(
        state=controller.state,
        phase=step.phase,
        stage=step.number,
        stage_count=len(controller.plan.stages),
        target_normal_stress_kpa=step.normal_stress_kpa,
        sample=sample if step.index > 0 and controller.state is not State.READY else None,
        estimate=shear.advice.estimate if shear else None,
        planned_stop_mm=shear.planned_stop_mm() if shear else None,
        progress=progress,
        phase_remaining_s=phase_left_s,
        test_remaining_s=test_left_s,
        rate_mm_per_min=step.rate_mm_per_min(now) if step.phase.moves_the_box else None,
        target_mobilization=now.target_override or step.stage.latest_mobilization,
        prompt=controller.prompt if is_waiting else None,
        prompt_id=controller.prompt_id if is_waiting else None,
        reason=controller.reason,
    )
