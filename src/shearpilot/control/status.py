"""A snapshot of a test, for a terminal, a page or a broker."""

from dataclasses import dataclass, field, replace

from shearpilot.control.controller import Controller
from shearpilot.control.schedule import Forecast
from shearpilot.control.steps.consolidate import Consolidate, SettlementSoFar
from shearpilot.control.steps.mounting import Unload
from shearpilot.control.steps.shear import ShearStage
from shearpilot.messages import Message
from shearpilot.plan.checkpoint import Overrides
from shearpilot.plan.commands import Action
from shearpilot.plan.outcomes import Sample
from shearpilot.plan.states import Phase, State
from shearpilot.predict.estimate import Estimate

MAX_LOADS_SHOWN = 6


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
    prompt: Message | None  # what the operator is asked to do and confirm
    prompt_id: int | None
    reason: Message | None  # why the test is suspended or has ended early
    next_manual_step: Message | None = None
    next_manual_step_s: float | None = None
    plan_revision: int = 0
    overrides: Overrides = field(default_factory=Overrides)
    changes: tuple[Action, ...] = ()  # the commands that fit now, but for those that change the state
    holding: bool = False  # the shearing has stopped for a creep or relaxation hold


def status_of(controller: Controller) -> Status:
    step, now, is_waiting = controller.step, controller.situation(), controller.state is State.WAITING
    shear = step if isinstance(step, ShearStage) else None
    measured = (now.displacement_mm, now.shear_stress_kpa, controller.normal_stress_kpa(), now.vertical_mm)
    sample = Sample(now.time_s, step.number, step.index, step.phase, *measured)
    sample.further = controller.gauges.auxiliary
    forecast, is_running = Forecast(), controller.state is State.RUNNING
    if not controller.state.has_ended:
        forecast = controller.schedule.forecast(controller.steps[step.index :], now, is_running)
    elif controller.state is State.COMPLETED and isinstance(step, Unload) and controller.rig.dead_weights:
        forecast = Forecast(manual_step=Message("step_weights_may_come_off"), manual_step_s=0.0)
    return Status(
        state=controller.state,
        phase=step.phase,
        stage=step.number,
        stage_count=len(controller.plan.stages),
        target_normal_stress_kpa=step.normal_stress_kpa,
        sample=sample if step.index > 0 and controller.state is not State.READY else None,
        estimate=shear.advice.estimate if shear else None,
        planned_stop_mm=shear.planned_stop_mm() if shear else None,
        progress=step.progress(now),
        phase_remaining_s=forecast.phase_s,
        test_remaining_s=forecast.test_s,
        rate_mm_per_min=step.rate_mm_per_min(now) if step.phase.moves_the_box else None,
        target_mobilization=now.target_override or step.stage.latest_mobilization,
        prompt=controller.prompt if is_waiting else None,
        prompt_id=controller.checkpoint.prompts if is_waiting else None,
        reason=controller.reason,
        next_manual_step=forecast.manual_step,
        next_manual_step_s=forecast.manual_step_s,
        plan_revision=controller.checkpoint.plan_revision,
        overrides=replace(controller.checkpoint.overrides),
        changes=_changes(controller),
        holding=bool(shear and shear.is_holding and not controller.state.has_ended),
    )


def _changes(controller: Controller) -> tuple[Action, ...]:
    step, to_shear = controller.step, controller.plan.full_stages[controller.first_stage_to_shear - 1 :]
    has_later = step.number < len(controller.plan.stages)
    fits: dict[Action, bool] = {
        "end_stage": controller.can_end_step,
        "set_rate": controller.rig.drive.sets_rate,
        "set_target": any(stage.ends_by_prediction for stage in to_shear),
        "extend_consolidation": controller.can_extend_consolidation,
        "add_stage": True,
        "alter_stage": has_later,
        "drop_stage": has_later,
        "set_failure_limit": bool(to_shear),
        "shear_to_failure": controller.first_stage_to_shear == step.number and not step.stage.ends_at_failure,
    }
    return tuple(action for action, fit in fits.items() if fit)


def settlements_of(controller: Controller) -> list[SettlementSoFar]:
    """Of each load since the test was started or resumed."""
    now, begun = controller.situation(), controller.steps[: controller.step.index + 1]
    loads = [step for step in begun if isinstance(step, Consolidate)][-MAX_LOADS_SHOWN:]
    return [settlement for step in loads if len((settlement := step.so_far(now)).time_s)]
