"""Describes a controller as it stands."""

from shearpilot.control.controller import Controller
from shearpilot.control.outcomes import Sample
from shearpilot.control.states import Phase, State
from shearpilot.control.status import Status
from shearpilot.control.steps.shear import ShearStage

_MOVING = (Phase.CYCLING, Phase.SHEARING, Phase.RETURNING, Phase.RESIDUAL)


def status_of(controller: Controller) -> Status:
    machine, step, gauges = controller.machine, controller.step, controller.machine.gauges
    shear = step if isinstance(step, ShearStage) else None
    sample = Sample(
        machine.time_s,
        step.number,
        step.index,
        step.phase,
        gauges.displacement_mm,
        gauges.shear_stress_kpa,
        gauges.normal_stress_kpa,
        gauges.vertical_mm,
    )
    progress, duration_s = step.progress(), step.duration_s()
    phase_left_s = test_left_s = None
    if duration_s is not None and not controller.state.has_ended:
        phase_left_s = duration_s * (1 - (progress or 0.0))
        test_left_s = phase_left_s + sum(
            later.duration_s() or 0.0 for later in controller.steps[step.index + 1 :]
        )
    return Status(
        state=controller.state,
        phase=step.phase,
        stage=step.number,
        stage_count=len(machine.plan.stages),
        target_normal_stress_kpa=step.normal_stress_kpa,
        sample=sample if step.index > 0 and controller.state is not State.READY else None,
        estimate=shear.advice.estimate if shear else None,
        planned_stop_mm=shear.planned_stop_mm() if shear else None,
        progress=progress,
        phase_remaining_s=phase_left_s,
        test_remaining_s=test_left_s,
        rate_mm_per_min=step.rate_mm_per_min if step.phase in _MOVING else None,
        target_mobilization=machine.overrides.target_mobilization or step.stage.target_mobilization,
        prompt=step.prompt if controller.state is State.WAITING else None,
        prompt_id=controller.memory.prompts if controller.state is State.WAITING else None,
        reason=controller.reason,
        outcomes=tuple(machine.outcomes),
    )
