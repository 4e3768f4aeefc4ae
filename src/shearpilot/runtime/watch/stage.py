"""One stage of a followed log. The controller's own shear step decides its stop and makes its outcome.

That step expects its stop to be obeyed. Here a person may be early or late, so it is given every reading
for as long as the box moves, and is asked for its outcome twice: at the call, and where the frame stopped.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from shearpilot.control.actions import Actions, AfterTheStop, Compute, Conclude, Doubt, Situation, Tell
from shearpilot.control.steps.shear import ShearStage
from shearpilot.core.signals import (
    HORIZONTAL,
    NORMAL_FORCE,
    SHEAR_FORCE,
    VERTICAL,
    Channel,
    DriveAbilities,
    Reading,
    RigCapabilities,
    Sensor,
)
from shearpilot.messages import Message
from shearpilot.monitor.gauges import Gauges
from shearpilot.plan.checkpoint import Datum
from shearpilot.plan.model import Plan
from shearpilot.plan.outcomes import Finding, Sample, StageOutcome
from shearpilot.plan.states import Phase
from shearpilot.soil.curve import Curve
from shearpilot.soil.curve_checks import curve_doubts
from shearpilot.soil.specimen import contact_area_mm2

LOAD_SMOOTHING = 0.1
MIN_LOAD_TOLERANCE = 0.03  # since nothing here holds the load to its target
NO_LIMIT = 1e9


@dataclass
class StageMarks:
    """What is stored of a stage, to take it up again from the log."""

    number: int
    step: int  # a stage that is begun again gets a new one
    table: int
    first_line: int
    zero_mm: float  # the gauge's reading where it began
    offset_mm: float  # how far the box was out of line there, if the log shows that
    has_normal_stress: bool
    has_vertical: bool
    last_line: int = 0
    reach_mm: float = 0.0
    shear_stress_kpa: float = 0.0
    call: StageOutcome | None = None  # as it stood when its stop was due
    was_called_in_time: bool | None = None  # None until the operator has been told
    ended_at_mm: float | None = None  # None while it is taken to be moving
    doubts: list[Message] = field(default_factory=list)


def _frame_with(channels: list[Channel]) -> RigCapabilities:
    return RigCapabilities(
        name="",
        sensors={channel: Sensor(-NO_LIMIT, NO_LIMIT, 0.0) for channel in channels},
        max_shear_force_n=NO_LIMIT,
        max_normal_force_n=NO_LIMIT,
        min_travel_mm=-NO_LIMIT,
        max_travel_mm=NO_LIMIT,
        max_rate_mm_per_min=NO_LIMIT,
        poll_period_s=1.0,
        stale_after_s=math.inf,  # Rows that come late have no gap between them.
        drive=DriveAbilities("manual"),
    )


def rate_warnings(plan: Plan) -> list[Message]:
    """Before the start, while the frame's rate can still be lowered."""
    frame, warnings = _frame_with([HORIZONTAL]), []
    for number, stage in enumerate(plan.full_stages, 1):
        rates, rate = ShearStage(plan, frame, number).rates, stage.rate_mm_per_min
        if rate != "auto" and (warning := rates.too_fast_warning(rate, ())):
            warnings.append(Message("plan_rate_too_fast", warning=warning))
    return list(dict.fromkeys(warnings))


class LoggedStage:
    def __init__(self, plan: Plan, marks: StageMarks, earlier_curves: Mapping[int, Curve]) -> None:
        self.marks = marks
        self.target_override: float | None = None
        channels = {HORIZONTAL: True, NORMAL_FORCE: marks.has_normal_stress, VERTICAL: marks.has_vertical}
        rig = _frame_with([channel for channel, has in channels.items() if has])
        self.step = ShearStage(plan, rig, marks.number)
        self.step.index = marks.step
        self._gauges = Gauges(plan, rig, Datum(marks.zero_mm - marks.offset_mm, marks.zero_mm))
        self._curves = earlier_curves
        self._n_per_kpa = plan.box.area_mm2 / 1000
        self._nominal_n = self.step.normal_stress_kpa * self._n_per_kpa
        self._load_fraction: float | None = None
        self._is_area_corrected = self._is_past_the_limit = False
        self._reach_mm = self._time_s = 0.0
        self._first = (0.0, 0.0)
        self._now: Situation  # from the first reading on

    @property
    def rate_mm_per_min(self) -> float | None:
        """As the plan states it. A log's rows may come at any time, so they say nothing of it."""
        rate = self.step.stage.rate_mm_per_min
        return None if rate == "auto" else rate

    def read(self, row: list[float], time_s: float, utc_s: float) -> tuple[Reading, Sample]:
        """`row` is one of the importer's readings."""
        _, gauge_mm, shear_kpa, vertical_mm, normal_kpa = row
        gauges, marks = self._gauges, self.marks
        fresh = {HORIZONTAL: gauge_mm, SHEAR_FORCE: shear_kpa * self._n_per_kpa}
        if not math.isnan(vertical_mm):
            fresh[VERTICAL] = vertical_mm
        if not math.isnan(normal_kpa):
            fresh[NORMAL_FORCE] = normal_kpa * self._n_per_kpa
        gauges.take(fresh, self._nominal_n)
        self._time_s, self._reach_mm = time_s, max(self._reach_mm, gauges.displacement_mm)
        if NORMAL_FORCE in fresh:
            self._follow_the_load(fresh[NORMAL_FORCE] / self._nominal_n)
        self._now = self._situation()
        measured = (fresh[SHEAR_FORCE], fresh.get(NORMAL_FORCE), gauge_mm, fresh.get(VERTICAL))
        return Reading(time_s, utc_s, *measured), Sample(
            time_s,
            marks.number,
            marks.step,
            Phase.SHEARING,
            gauges.displacement_mm,
            gauges.shear_stress_kpa,
            gauges.normal_stress_kpa if NORMAL_FORCE in fresh or not marks.has_normal_stress else None,
            gauges.vertical_mm if VERTICAL in fresh else None,
        )

    def begin(self) -> list[Tell | Doubt]:
        """After the first reading."""
        self._first = self._now.displacement_mm, self._now.shear_stress_kpa
        told = [action for action in self.step.begin(self._now) if isinstance(action, Tell | Doubt)]
        return [action for action in told if self.rate_mm_per_min or isinstance(action, Doubt)]

    def observe(self, sample: Sample) -> Actions:
        """No strength is taken from beyond the failure limit, however far the frame goes."""
        if self._is_past_the_limit:
            return ()
        self._is_past_the_limit = self._now.displacement_mm >= self.step.stage.limit_mm
        return self.step.observe(sample, self._now)

    def accept(self, compute: Compute, result: object) -> Actions:
        return list(compute.then(result, self._now))

    def follow(self, plan: Plan) -> None:
        self.step.follow(plan)
        self._is_past_the_limit = self._reach_mm >= self.step.stage.limit_mm

    def advance(self, *, may_call: bool) -> None:
        """Notes the call, if this reading brings it."""
        if (stop := self._stop(self._now)) and may_call and self.marks.call is None:
            self.marks.call, _ = self._concluded(stop)

    def outcome(self) -> tuple[StageOutcome, Curve]:
        """Of the curve as it really went."""
        if (stop := self._stop(self._at_the_front())) is None:
            self.step.end_early()
            stop = self._stop(self._at_the_front())
            self.step.state.ended_by_operator = False  # The box may yet move on.
        assert stop
        outcome, curve = self._concluded(stop)
        doubts = [Finding("doubtful", doubt, "procedure") for doubt in self.marks.doubts]
        doubts += [Finding("doubtful", doubt) for doubt in self._doubts_of_the_load_cell(curve)]
        outcome = replace(outcome, findings=(*doubts, *(outcome.findings or ()), self._note_on_the_call()))
        if self._is_area_corrected:
            fraction = outcome.load_share / self._area_fraction(outcome.largest_at_mm)
            outcome = replace(outcome, load_share=fraction)
        if not self.rate_mm_per_min:
            outcome = replace(outcome, rate_mm_per_min=0.0, time_to_largest_s=None, time_to_drain_s=None)
        return outcome, curve

    def _doubts_of_the_load_cell(self, curve: Curve) -> list[Message]:
        """The curve is of means, which would hide the first reading, and blur a top that is level."""
        if not len(curve):
            return []
        at_mm, stress_kpa = curve.displacement_mm.copy(), curve.shear_stress_kpa.round(6)
        at_mm[0], stress_kpa[0] = self._first
        is_fresh = self.step.plan.first_stage_of_specimen(self.marks.number) == self.marks.number
        return curve_doubts(Curve(at_mm, stress_kpa, None, curve.normal_stress_kpa), is_fresh=is_fresh)

    def _note_on_the_call(self) -> Finding:
        note = Message("watch_stopped_uncalled", at_mm=self._reach_mm)
        if call := self.marks.call:
            called_mm, in_time = call.stop_displacement_mm, bool(self.marks.was_called_in_time)
            note = Message("watch_stopped", called_mm=called_mm, in_time=in_time, at_mm=self._reach_mm)
        return Finding("sound", note, "procedure")

    def _stop(self, now: Situation) -> AfterTheStop | None:
        if rate := self.rate_mm_per_min:
            self.step.state.active_s = 60 * self._reach_mm / rate
        actions = self.step.advance(now)
        if not self.step.has_stopped:
            return None  # The rest is for a drive.
        self.step.has_stopped = False
        return next(action for action in actions if isinstance(action, AfterTheStop))

    def _concluded(self, stop: AfterTheStop) -> tuple[StageOutcome, Curve]:
        end = next(action for action in stop.then(self._at_the_front()) if isinstance(action, Conclude))
        assert isinstance(end.outcome, StageOutcome) and end.curve is not None
        return end.outcome, end.curve

    def _at_the_front(self) -> Situation:
        return self._now._replace(
            displacement_mm=self._reach_mm,
            offset_mm=self.marks.offset_mm + self._reach_mm,
            target_override=self.target_override,
        )

    def _follow_the_load(self, fraction: float) -> None:
        """Many frames log their stresses on the shrinking area, and that is no change of load."""
        on_initial_area = fraction * self._area_fraction(self._reach_mm)
        self._is_area_corrected = abs(on_initial_area - 1) < abs(fraction - 1)
        if self._is_area_corrected:
            fraction = on_initial_area
        before = self._load_fraction or fraction
        self._load_fraction = before + LOAD_SMOOTHING * (fraction - before)

    def _area_fraction(self, displacement_mm: float) -> float:
        box = self.step.plan.box
        offset_mm = min(self.marks.offset_mm + max(0.0, displacement_mm), box.size_mm / 2)
        return contact_area_mm2(box.shape, box.size_mm, offset_mm) / (1000 * self._n_per_kpa)

    def _situation(self) -> Situation:
        gauges, fraction = self._gauges, self._load_fraction or 1.0
        tolerance = max(MIN_LOAD_TOLERANCE, self.step.plan.limits.normal_load_tolerance)
        return Situation(
            time_s=self._time_s,
            dt_s=1.0,
            displacement_mm=gauges.displacement_mm,
            offset_mm=gauges.offset_mm,
            room_ahead_mm=NO_LIMIT,
            room_behind_mm=NO_LIMIT,
            shear_stress_kpa=gauges.shear_stress_kpa,
            normal_stress_kpa=gauges.normal_stress_kpa,
            vertical_mm=gauges.vertical_mm,
            normal_force_n=fraction * self._nominal_n,
            target_force_n=self._nominal_n,
            load_tolerance_n=tolerance * self._nominal_n,
            load_fraction=fraction,
            direction=1,
            is_steady=True,
            recording_ended=False,
            rate_override=self.rate_mm_per_min or 1.0,  # or the step would choose one
            target_override=self.target_override,
            outcomes=(),
            curves=self._curves,
        )
