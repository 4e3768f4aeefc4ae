"""What a plan will ask of a rig, and roughly how long it will take, before anything moves."""

from collections.abc import Iterator
from dataclasses import dataclass

from pydantic import computed_field

from shearpilot.control.controller import Controller
from shearpilot.control.normal_load import mass_to_hang_kg
from shearpilot.control.preflight import sensor_warnings, travel_needed_mm
from shearpilot.control.steps.shear import ShearStage
from shearpilot.core.signals import RigCapabilities
from shearpilot.messages import Message
from shearpilot.messages.message import codes_of
from shearpilot.plan.model import Plan
from shearpilot.plan.shear import Stage


@dataclass(frozen=True)
class StagePreview:
    stage: int
    normal_stress_kpa: float
    normal_force_n: float
    mass_to_hang_kg: float | None  # on a rig with dead weights
    rate_mm_per_min: float  # of an automatic rate, the first step, which the consolidation may lower
    end: str
    duration_s: float


@dataclass(frozen=True)
class Preview:
    duration_s: float
    may_take_longer: bool  # since it waits for the end of primary consolidation
    manual_steps: int
    travel_back_mm: float
    travel_forward_mm: float
    stages: tuple[StagePreview, ...]
    warnings: tuple[Message, ...]

    @computed_field  # type: ignore[prop-decorator]
    @property
    def warning_codes(self) -> tuple[str, ...]:
        return codes_of(self.warnings)


def preview(plan: Plan, rig: RigCapabilities) -> Preview:
    controller = Controller(plan, rig)
    now, steps, stages, warnings = controller.situation(), controller.steps, [], []
    for step in (step for step in steps if isinstance(step, ShearStage)):
        force_n, rate = step.force_n(step.normal_stress_kpa), step.rate_mm_per_min(now)
        mass_kg = mass_to_hang_kg(force_n, rig.dead_weights) if rig.dead_weights else None
        duration_s = sum(own.duration_s(now) or 0.0 for own in steps if own.number == step.number)
        end = str(step.stage.end)
        stages.append(
            StagePreview(step.number, step.normal_stress_kpa, force_n, mass_kg, rate, end, duration_s)
        )
        if step.stage.rate_mm_per_min != "auto" and (warning := step.rates.too_fast_warning(rate, ())):
            warnings.append(Message("plan_rate_too_fast", warning=warning))
        warnings += _hold_warnings(step.stage)
    return Preview(
        sum(stage.duration_s for stage in stages),
        plan.consolidation.until == "end_of_primary",
        sum(bool(step.manual_step) for step in steps),
        *travel_needed_mm(plan),
        tuple(stages),
        tuple(dict.fromkeys([*sensor_warnings(plan, rig), *warnings])),
    )


def _hold_warnings(stage: Stage) -> Iterator[Message]:
    if any((hold.at_displacement_mm or 0.0) > stage.limit_mm for hold in stage.holds):
        yield Message("plan_hold_past_limit")
    elif stage.holds and stage.ends_by_prediction:
        yield Message("plan_hold_may_be_missed")
