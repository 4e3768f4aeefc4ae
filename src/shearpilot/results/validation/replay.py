"""A series of whole curves as one multistage test, with the rig left out.

The controller's own shear step chooses each stop, and the results' own builders make the envelope and the
verdict. What is judged is therefore what a client would get from a rig with faultless sensors.
"""

import math
from collections import deque
from collections.abc import Sequence
from statistics import linear_regression

from shearpilot.control.actions import Actions, AfterTheStop, Compute, Conclude, Situation
from shearpilot.control.stage_verdict import EndedStage
from shearpilot.control.steps.shear import ShearStage
from shearpilot.core.errors import NoAnswerError
from shearpilot.core.schema import validate
from shearpilot.core.signals import RigCapabilities
from shearpilot.messages import Message
from shearpilot.plan.model import FAILURE_LIMIT_OF_BOX, USUAL_BOX_MM, Plan
from shearpilot.plan.outcomes import Sample, StageOutcome
from shearpilot.plan.states import Phase
from shearpilot.predict.buffer import readings_of
from shearpilot.predict.evaluation.closed_loop import Trial
from shearpilot.predict.evaluation.complete import CompleteTest
from shearpilot.results.envelopes import peak_envelopes
from shearpilot.results.model import Results
from shearpilot.results.stages import stage_results
from shearpilot.results.staging import Stated, still_rising
from shearpilot.results.validation.model import WholeTest
from shearpilot.results.verdicts import judged, with_warnings
from shearpilot.soil.curve import Curve
from shearpilot.soil.envelope import angle_deg, group_by_stress

STAGES = 3
SAME_BOX_WITHIN = 0.05
MAX_CURVE_OF_BOX = 0.4
RATE_MM_PER_MIN = 1.0  # No drainage time is asked for, so it bears on nothing.
_RIG = RigCapabilities(
    name="replay",
    sensors={},
    max_shear_force_n=math.inf,
    max_normal_force_n=math.inf,
    min_travel_mm=-math.inf,
    max_travel_mm=math.inf,
    max_rate_mm_per_min=RATE_MM_PER_MIN,
    poll_period_s=1.0,
    stale_after_s=math.inf,
)


def failure_limit_of(curve: Curve, box_mm: float | None) -> float:
    """With no box, that of the usual one, unless the curve is too long for it."""
    if not box_mm and (length_mm := curve.displacement_mm.max()) > MAX_CURVE_OF_BOX * USUAL_BOX_MM:
        raise NoAnswerError(
            Message("evaluation_curve_too_long", name=curve.name, length_mm=length_mm, box_mm=USUAL_BOX_MM)
        )
    return round(FAILURE_LIMIT_OF_BOX * (box_mm or USUAL_BOX_MM), 2)


def require_failed(curve: Curve, limit_mm: float) -> None:
    """One that was stopped early would give a false reference, and mislead the hints and the prior."""
    if still_rising([curve], Stated(failure_limit_mm=limit_mm)):
        end_mm = curve.displacement_mm.max()
        raise NoAnswerError(
            Message("evaluation_stopped_early", name=curve.name, end_mm=end_mm, limit_mm=limit_mm)
        )


def stages_of(series: Sequence[CompleteTest]) -> list[CompleteTest]:
    """The first test listed at the lowest, the middle and the highest normal stress."""
    name = series[0].series
    groups = group_by_stress([test.normal_stress_kpa for test in series])
    if len(groups) < STAGES:
        raise NoAnswerError(Message("validation_few_stresses", series=name, count=len(groups)))
    stages = [series[min(group)] for group in (groups[0], groups[len(groups) // 2], groups[-1])]
    limits_mm = [test.failure_limit_mm for test in stages]
    if max(limits_mm) > (1 + SAME_BOX_WITHIN) * min(limits_mm):
        raise NoAnswerError(Message("validation_several_boxes", series=name))
    return stages


def replay_series(stages: Sequence[CompleteTest], trial: Trial) -> WholeTest:
    normals_kpa = [test.normal_stress_kpa for test in stages]
    slope, cohesion_kpa = linear_regression(normals_kpa, [test.peak_kpa for test in stages])
    if min(cohesion_kpa + slope * normal_kpa for normal_kpa in normals_kpa) <= 0:
        raise NoAnswerError(Message("validation_no_reference", series=stages[0].series))
    results = multistage_results(stages, trial)

    def errors(cohesion: float, angle: float) -> tuple[float, ...]:
        rise = math.tan(math.radians(angle))
        return tuple((cohesion + rise * kpa) / (cohesion_kpa + slope * kpa) - 1 for kpa in normals_kpa)

    early = zip(stages[:-1], results.stages, strict=False)
    whole = WholeTest(
        series=stages[0].series,
        normal_stresses_kpa=tuple(normals_kpa),
        reference_cohesion_kpa=cohesion_kpa,
        reference_friction_angle_deg=angle_deg(slope),
        verdict=results.verdict,
        passed_a_peak=any(test.peaked and got.stop_displacement_mm >= test.peak_mm for test, got in early),
    )
    if (line := results.envelope) is None:
        return whole
    bound = results.lower_bound_envelope
    found = {
        "strength_errors": errors(line.cohesion_kpa, line.friction_angle_deg),
        "cohesion_error_kpa": line.cohesion_kpa - cohesion_kpa,
        "friction_angle_error_deg": line.friction_angle_deg - angle_deg(slope),
        "cohesion_interval_kpa": line.cohesion_interval_kpa,
        "friction_angle_interval_deg": line.friction_angle_interval_deg,
        "lower_bound_errors": errors(bound.cohesion_kpa, bound.friction_angle_deg) if bound else (),
    }
    return whole.model_copy(update=found)


def multistage_results(stages: Sequence[CompleteTest], trial: Trial) -> Results:
    plan = _plan(stages, trial)
    outcomes: list[StageOutcome] = []
    curves: dict[int, Curve] = {}
    for number, test in enumerate(stages, 1):
        ending = _shear(ShearStage(plan, _RIG, number), test.curve, outcomes, curves)
        assert isinstance(ending.outcome, StageOutcome) and ending.curve is not None
        outcomes.append(ending.outcome)
        curves[number] = ending.curve
    final = stage_results(plan, [EndedStage(outcome) for outcome in outcomes], curves, ())
    return judged(with_warnings(Results(stages=tuple(final), **peak_envelopes(final))))


def _plan(stages: Sequence[CompleteTest], trial: Trial) -> Plan:
    limit_mm = min(test.failure_limit_mm for test in stages)
    document = {
        "box": {"size_mm": stages[0].box_mm or max(USUAL_BOX_MM, limit_mm / FAILURE_LIMIT_OF_BOX)},
        "prediction": {"method": trial.method, "prior": trial.prior},
        "shear": {
            "rate_mm_per_min": RATE_MM_PER_MIN,
            "failure_limit_mm": limit_mm,
            "target_mobilization": trial.target_mobilization,
        },
        "stages": [{"normal_stress_kpa": test.normal_stress_kpa} for test in stages],
    }
    return validate(Plan, document, Message("validation_series", series=stages[0].series))


def _shear(
    step: ShearStage, curve: Curve, earlier: Sequence[StageOutcome], curves: dict[int, Curve]
) -> Conclude:
    """Feed it readings until it stops. It is told of the curve's end only on reaching it."""
    normal_kpa, end_mm = step.normal_stress_kpa, float(curve.displacement_mm[-1])
    force_n, outcomes, before_s = step.force_n(normal_kpa), tuple(earlier), 0.0
    for at_mm, stress_kpa, vertical_mm in readings_of(curve):
        step.state.active_s = time_s = 60 * at_mm / RATE_MM_PER_MIN
        now = Situation(
            time_s=time_s,
            dt_s=time_s - before_s,
            displacement_mm=at_mm,
            offset_mm=at_mm,
            room_ahead_mm=math.inf,
            room_behind_mm=math.inf,
            shear_stress_kpa=stress_kpa,
            normal_stress_kpa=normal_kpa,
            vertical_mm=vertical_mm,
            normal_force_n=force_n,
            target_force_n=force_n,
            load_tolerance_n=0.0,
            load_fraction=1.0,
            direction=1,
            is_steady=True,
            recording_ended=at_mm >= end_mm,
            rate_override=None,
            target_override=None,
            outcomes=outcomes,
            curves=curves,
        )
        if not step.state.begun:
            step.state.begun = True
            _carry_out(step, step.begin(now), now)
        sample = Sample(time_s, step.number, 0, Phase.SHEARING, at_mm, stress_kpa, normal_kpa, vertical_mm)
        _carry_out(step, step.observe(sample, now), now)
        if ending := _carry_out(step, step.advance(now), now):
            return ending
        before_s = time_s
    raise AssertionError("The end of a recording ends its stage.")


def _carry_out(step: ShearStage, actions: Actions, now: Situation) -> Conclude | None:
    """Only what needs no rig. The last stage's fits are left undone, since they do not choose its stop."""
    waiting = deque(actions)
    while waiting:
        action = waiting.popleft()
        if isinstance(action, Conclude):
            return action
        if isinstance(action, AfterTheStop):
            waiting.extend(action.then(now))
        elif isinstance(action, Compute) and step.stage.ends_by_prediction:
            waiting.extend(action.then(action.work(), now))
    return None
