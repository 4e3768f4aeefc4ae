"""What the operator of a followed frame is told, and when: get ready, stop, and that the log has gone quiet.

It is asked only once the log has been read to its end, since a stop that lies in the past is not urgent.
"""

from shearpilot.control.status import Status
from shearpilot.core.errors import CommandRefusedError, InputError
from shearpilot.messages import Message
from shearpilot.plan.changes import changed_plan
from shearpilot.plan.checkpoint import Overrides
from shearpilot.plan.commands import Action, OperatorCommand
from shearpilot.plan.states import Phase, State
from shearpilot.runtime.watch.follower import Follower, call_in_words
from shearpilot.runtime.watch.stage import LoggedStage
from shearpilot.runtime.watch.start import LogSetup, plan_problems

NEAR_FROM = 0.8  # of the way to the stop
NEAR_WITHIN_S = 60.0
FAR_BELOW = 0.5
MIN_STILL_S = 30.0
# In the log's own longest pauses, since some programs write only now and then.
STILL_AFTER_PAUSES, IDLE_AFTER_PAUSES = 3, 5
PAUSE_MEMORY = 0.9
UNREADABLE_AFTER_S = 5.0


class Caller:
    def __init__(self, follower: Follower, setup: LogSetup) -> None:
        self.trouble: Message | None = None  # why no stop can be called just now
        self._follower, self._setup = follower, setup
        self._is_near = self._has_left_early = False
        self._called: tuple[int, int, float] | None = None  # by this process: which call it has made
        self._step = 0
        self._first_seen = (0.0, 0.0)  # the time and the place of this stage at its first look
        self._seen_mm = 0.0
        self._moved_s = self.grew_s = follower.time_s
        self._unreadable_since_s: float | None = None

    def on_unreadable(self, why: Message) -> None:
        follower = self._follower
        if self._unreadable_since_s is None:
            self._unreadable_since_s = follower.time_s
            follower.tell("warning", why, "warning")
        self._moved_s = follower.time_s  # Nobody can tell whether the box stands still.
        is_awaited = follower.marks is None and not follower.progress.bookmark.file
        timeout_s = self._setup.alarm_after_idle_s if is_awaited else UNREADABLE_AFTER_S
        if follower.time_s - self._unreadable_since_s >= min(timeout_s, self._setup.alarm_after_idle_s):
            self._set_trouble(why)

    def on_look(self, is_shearing: bool) -> None:
        """`is_shearing` is false once the readings show that the box has gone back or been loaded again."""
        follower, stage = self._follower, self._follower.stage
        self._unreadable_since_s = None
        if stage and not follower.is_over:
            self._follow_the_box(stage)
            self._call(stage, is_shearing)
        marks = follower.marks
        has_ended = marks is not None and marks.ended_at_mm is not None

        self._check_for_silence(marks is None or not (has_ended or marks.call or self._has_left_early))

    def _follow_the_box(self, stage: LoggedStage) -> None:
        marks, progress, time_s = stage.marks, self._follower.progress, self._follower.time_s
        if marks.step != self._step:
            self._step, self._first_seen, self._is_near = marks.step, (time_s, marks.reach_mm), False
        elif marks.reach_mm > self._seen_mm:
            progress.longest_pause_s = max(time_s - self._moved_s, PAUSE_MEMORY * progress.longest_pause_s)
        else:
            return
        self._moved_s, self._seen_mm = time_s, marks.reach_mm

    def _call(self, stage: LoggedStage, is_shearing: bool) -> None:
        follower, marks = self._follower, stage.marks
        had_left_early, self._has_left_early = self._has_left_early, False
        if marks.ended_at_mm is not None:
            self._called = None
        elif not is_shearing:
            # One that is short of its stop may yet be sheared again.
            self._has_left_early = not marks.call and (
                had_left_early or stage.outcome()[0].basis == "predicted"
            )
            if not self._has_left_early:
                follower.conclude()
        elif marks.call is None:
            self._warn_if_near(stage)
        elif self._called != (called := (marks.step, follower.endings, marks.call.stop_displacement_mm)):
            self._called = called
            if marks.was_called_in_time is not None:  # It has been told before, and the box still moves.
                follower.tell("stop", call_in_words(marks.call), "warning")
            follower.tell_of_the_call(is_in_time=True)
        elif follower.time_s - self._moved_s > self._timeout_s(STILL_AFTER_PAUSES):
            follower.conclude()

    def _warn_if_near(self, stage: LoggedStage) -> None:
        if not (stop_mm := self._expected_stop_mm(stage)):
            return
        reach_mm, (first_s, first_mm) = stage.marks.reach_mm, self._first_seen
        soon_mm = NEAR_WITHIN_S * (reach_mm - first_mm) / max(self._follower.time_s - first_s, 1.0)
        if reach_mm < FAR_BELOW * stop_mm:
            self._is_near &= reach_mm > NEAR_FROM * FAR_BELOW * stop_mm
        elif not self._is_near and (reach_mm >= NEAR_FROM * stop_mm or reach_mm + soon_mm >= stop_mm):
            self._is_near = True
            self._follower.tell("stop_near", self._get_ready(stage), "warning")

    def _expected_stop_mm(self, stage: LoggedStage) -> float | None:
        """A stage that goes to failure may end at any time after its peak."""
        planned_mm, estimate = stage.step.planned_stop_mm(), stage.step.advice.estimate
        if planned_mm and estimate and stage.step.stage.end == "peak_drop":
            return min(planned_mm, estimate.likely_displacement_mm / NEAR_FROM)
        return planned_mm

    def _get_ready(self, stage: LoggedStage) -> Message:
        return Message(
            "watch_get_ready",
            stage=stage.marks.number,
            at_mm=stage.step.planned_stop_mm(),
            after_the_peak=stage.step.stage.end == "peak_drop",
        )

    def _timeout_s(self, pauses: int) -> float:
        return max(MIN_STILL_S, pauses * self._follower.progress.longest_pause_s)

    def _check_for_silence(self, are_rows_due: bool) -> None:
        timeout_s, idle_s = self._setup.alarm_after_idle_s, self._follower.time_s - self.grew_s
        if self._follower.progress.longest_pause_s:
            timeout_s = min(timeout_s, self._timeout_s(IDLE_AFTER_PAUSES))
        if are_rows_due and idle_s > timeout_s:
            self._set_trouble(Message("alarm_log_idle", for_s=idle_s))
        elif self.trouble:
            self.trouble = None
            self._follower.tell("log", Message("watch_log_is_back"))

    def _set_trouble(self, trouble: Message) -> None:
        if self.trouble is None:
            self._follower.tell("idle", trouble, "warning")
        self.trouble = trouble

    @property
    def _number(self) -> int:
        """Of the stage that is being sheared, or else is next."""
        marks = self._follower.marks
        if marks is None:
            return 1
        return min(marks.number + (marks.ended_at_mm is not None), len(self._follower.plan.stages))

    @property
    def _moving(self) -> LoggedStage | None:
        stage = self._follower.stage
        return stage if stage and stage.marks.ended_at_mm is None else None

    def status(self, state: State, reason: Message | None) -> Status:
        follower, stage = self._follower, self._moving
        planned, overrides = follower.plan.full_stages[self._number - 1], follower.progress.overrides
        stop_mm = stage.step.planned_stop_mm() if stage else None
        if stage and stage.marks.call:
            stop_mm = stage.marks.call.stop_displacement_mm
        is_between = follower.marks is None or follower.marks.ended_at_mm is not None
        return Status(
            state=state,
            phase=Phase.PREPARING if is_between else Phase.SHEARING,
            stage=self._number,
            stage_count=len(follower.plan.stages),
            target_normal_stress_kpa=planned.normal_stress_kpa,
            sample=follower.sample,
            estimate=stage.step.advice.estimate if stage else None,
            planned_stop_mm=stop_mm,
            progress=min(1.0, stage.marks.reach_mm / stop_mm) if stage and stop_mm else None,
            phase_remaining_s=None,
            test_remaining_s=None,
            rate_mm_per_min=None,
            target_mobilization=overrides.target_mobilization or planned.latest_mobilization,
            prompt=None if state.has_ended else self._prompt(is_between),
            prompt_id=None,
            reason=reason,
            plan_revision=follower.progress.plan_revision,
            overrides=Overrides(**vars(overrides)),
            changes=self._changes(),
        )

    def _prompt(self, is_between: bool) -> Message | None:
        number, plan = self._number, self._follower.plan
        if is_between:
            stress_kpa = plan.stages[number - 1].normal_stress_kpa
            is_fresh = plan.first_stage_of_specimen(number) == number
            return Message("watch_shear_next", stage=number, stress_kpa=stress_kpa, is_fresh=is_fresh)
        if (stage := self._moving) is None:
            return None
        if self._has_left_early:
            return Message("watch_left_early", stage=number)
        if (call := stage.marks.call) and self._called:
            beyond_mm = stage.marks.reach_mm - call.stop_displacement_mm
            return Message("watch_stop_now", call=call_in_words(call), beyond_mm=beyond_mm)
        return self._get_ready(stage) if self._is_near and stage.step.planned_stop_mm() else None

    def _changes(self) -> tuple[Action, ...]:
        to_shear = self._follower.plan.full_stages[self._number - 1 :]
        fits: dict[Action, bool] = {
            "end_stage": self._moving is not None,
            "set_target": any(stage.ends_by_prediction for stage in to_shear),
            "add_stage": True,
            "alter_stage": len(to_shear) > 1,
            "drop_stage": len(to_shear) > 1,
            "set_failure_limit": True,
            "shear_to_failure": not to_shear[0].ends_at_failure,
        }
        return tuple(action for action, fit in fits.items() if fit)

    def obey(self, command: OperatorCommand) -> Message:
        """Returns what was done, or raises an InputError and changes nothing."""
        follower, progress = self._follower, self._follower.progress
        if command.action not in self._changes():
            raise CommandRefusedError(Message("watch_command_does_not_fit"))
        if command.action == "end_stage":
            follower.conclude()
            return Message("command_end_stage")
        if target := command.target_mobilization:
            follower.follow(follower.plan, Overrides(target_mobilization=target))
            return Message("command_set_target", target_fraction=target)
        if command.plan_revision not in (None, progress.plan_revision):
            raise CommandRefusedError(Message("command_plan_has_changed"))
        number = first_to_shear = self._number
        # Once its stop has been called, a stage goes on to failure only if the operator says so.
        if command.action == "drop_stage" and self._moving and self._moving.marks.call:
            first_to_shear += 1
        plan, overrides, change = changed_plan(
            follower.plan, progress.overrides, command, number, first_to_shear
        )
        if problem := next(plan_problems(plan), None):
            raise InputError(problem)
        follower.follow(plan, overrides)
        return change
