"""After shearing: return the box if the plan says so, and then take the shear load off."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from shearpilot.control.actions import (
    Action,
    Actions,
    Ask,
    Done,
    Doubt,
    Halt,
    Move,
    Situation,
    Tell,
    ZeroNotFound,
)
from shearpilot.control.stage_verdict import verdict_message
from shearpilot.control.steps.shear import ShearStage
from shearpilot.control.steps.step import Step, StepState
from shearpilot.control.steps.stop_rules import END_OF_TRAVEL_MM
from shearpilot.core.signals import DRIVE_POSITION, HORIZONTAL, SHEAR_FORCE
from shearpilot.messages import Message
from shearpilot.monitor.evidence import DELAY_S
from shearpilot.plan.states import Phase

# Shear stresses, as fractions of the normal stress.
RELEASED, WORTH_AN_ATTEMPT, STILL_LOADED = 0.003, 0.015, 0.02
MINIMUM_STRENGTH = 0.2
# Soil unloads stiffly. So the drive may go no further between two readings than the stiffest soil needs.
STIFFEST_UNLOADING_MM = 0.02  # to shed a shear stress as large as the normal stress
SHORTEST_MOVE_MM = 0.0005
MAXIMUM_ATTEMPTS, SLOWER_EACH_ATTEMPT = 4, 4.0
SETTLING_READINGS = 4
LEVEL_GROWTH = 0.25  # each move through the backlash is longer by this fraction of the way so far
LONGEST_RELEASE_OF_LIMIT = 0.2
USUAL_RELEASE_OF_LIMIT, USUAL_READINGS = 0.03, 60  # for the time remaining
USUAL_EARLY_STOP = 0.35  # of the last stage's travel
IN_LINE_MM = 0.03
VERDICTS_TO_WAIT_FOR = {
    "never": (),
    "invalid": ("invalid",),
    "doubtful": ("doubtful", "invalid"),
    "always": ("sound", "doubtful", "invalid"),
}


@dataclass
class DriveBackState(StepState):
    from_mm: float = 0.0
    to_mm: float = 0.0
    has_returned: bool = False
    attempts: int = 0  # to take the shear load off
    direction: int = 0  # of the attempt that is under way
    stop_at_kpa: float = 0.0
    furthest_mm: float = 0.0  # where any soil would have shed the load that the release began with
    has_searched: bool = False  # past zero, for the backlash, where the load cell's zero shows
    is_released: bool = False
    confirmed: bool = False


class Release(Step):
    """Moves the box until it carries no shear stress, and checks that at rest."""

    phase = Phase.RETURNING
    state: DriveBackState

    def __init__(self, after: ShearStage) -> None:
        super().__init__(after.plan, after.rig, after.number)
        self.state = DriveBackState()
        self._readings_at_rest = 0

    def rate_mm_per_min(self, now: Situation) -> float:
        return self.stage.return_rate_mm_per_min or super().rate_mm_per_min(now)

    def begin(self, now: Situation) -> Actions:
        self.state.from_mm = now.offset_mm
        return ()

    def advance(self, now: Situation) -> Actions:
        yield from self._release(now)
        if self.state.is_released:
            yield Done()

    def duration_s(self, now: Situation) -> float:
        distance_mm = USUAL_RELEASE_OF_LIMIT * self.stage.limit_mm
        once_s = 60 * distance_mm / self.rate_mm_per_min(now) + USUAL_READINGS * self.rig.poll_period_s
        may_search = self.rig.frame.backlash_mm is None and self.number == len(self.plan.stages)
        return once_s * (3 if may_search else 1)  # on past zero, and back

    def _release(self, now: Situation) -> Iterator[Action]:
        state, stress_kpa = self.state, now.shear_stress_kpa
        normal_kpa = now.target_force_n / self.force_n(1.0)
        next_kpa = normal_kpa
        if not self.plan.is_last_of_specimen(self.number):
            next_kpa = self.plan.stages[self.number].normal_stress_kpa
        if state.direction:
            yield from self._go_on(now)
            return
        self._readings_at_rest += not now.direction
        if state.attempts and self._readings_at_rest < self._settling_readings:
            return
        if now.is_free:
            state.is_released = True
            return
        left_kpa = abs(stress_kpa) - self.rig.sensors[SHEAR_FORCE].resolution / self.force_n(1.0)
        if left_kpa > WORTH_AN_ATTEMPT * min(normal_kpa, next_kpa) and state.attempts < MAXIMUM_ATTEMPTS:
            state.attempts += 1
            state.direction = -1 if stress_kpa > 0 else 1
            if state.attempts == 1:
                state.furthest_mm = now.offset_mm + state.direction * self._longest_release_mm
            state.stop_at_kpa = RELEASED * min(normal_kpa, next_kpa)
            if self.rig.drive.kind == "manual":  # A person stops late, so the next attempt does the rest.
                state.stop_at_kpa = max(state.stop_at_kpa, left_kpa / SLOWER_EACH_ATTEMPT)
            return
        state.is_released = True
        if left_kpa > STILL_LOADED * next_kpa:
            has_travel = self._has_travel(-1 if stress_kpa > 0 else 1, now)
            yield Doubt(
                Message(
                    "step_shear_load_stuck" if has_travel else "step_no_travel_to_release",
                    stage=self.number,
                    stress_kpa=stress_kpa,
                )
            )

    def _go_on(self, now: Situation) -> Iterator[Action]:
        state, left_kpa = self.state, -self.state.direction * now.shear_stress_kpa
        can_go_on = self._has_room(now) and not now.is_free
        if can_go_on and left_kpa > state.stop_at_kpa:
            yield self._move(now)
            return
        if now.zero_search_kpa and not state.has_searched:
            if can_go_on and left_kpa > -now.zero_search_kpa:
                yield self._move(now)
                return
            state.has_searched = True
            # There must be room to come back to zero.
            state.from_mm = -state.direction * max(
                -state.direction * state.from_mm, 0.1 - state.direction * now.offset_mm
            )
            if can_go_on:
                yield ZeroNotFound()
        state.direction, self._readings_at_rest = 0, 0
        yield Halt()

    @property
    def _settling_readings(self) -> float:
        return max(SETTLING_READINGS, DELAY_S / self.rig.poll_period_s)

    @property
    def _longest_release_mm(self) -> float:
        backlash_mm = 0.0 if HORIZONTAL in self.rig.sensors else self.plan.limits.backlash_mm
        return LONGEST_RELEASE_OF_LIMIT * self.stage.limit_mm + backlash_mm

    def _has_room(self, now: Situation) -> bool:
        """A load cell that never reads zero must not drive the box on and on."""
        state, way = self.state, self.state.direction
        ends_mm = (state.from_mm, state.to_mm, state.furthest_mm)
        return self._has_travel(way, now) and any(way * (end_mm - now.offset_mm) > 0 for end_mm in ends_mm)

    def _has_travel(self, direction: int, now: Situation) -> bool:
        room_mm = now.room_ahead_mm if direction > 0 else now.room_behind_mm
        return room_mm > max(END_OF_TRAVEL_MM, 3 * self.rig.sensors[DRIVE_POSITION].resolution)

    def _move(self, now: Situation) -> Move:
        state, drive = self.state, self.rig.drive
        slower = SLOWER_EACH_ATTEMPT ** (state.attempts - 1)
        if drive.kind == "manual":  # A person waits by it, and an attempt may have the backlash to cross.
            slower = min(slower, SLOWER_EACH_ATTEMPT)
        rate = self.rate_mm_per_min(now)
        if drive.sets_rate:
            rate = max(rate / slower, drive.min_rate_mm_per_min)
        loaded = max(abs(now.shear_stress_kpa), now.zero_search_kpa / 4) / self.normal_stress_kpa
        shortest_mm = max(SHORTEST_MOVE_MM / slower, 3 * self.rig.sensors[DRIVE_POSITION].resolution)
        shortest_mm = max(shortest_mm, min(LEVEL_GROWTH * now.level_mm, STIFFEST_UNLOADING_MM))
        return Move(state.direction * rate, max(STIFFEST_UNLOADING_MM * loaded, shortest_mm))


class Return(Release):
    """Towards zero first. With stages to come, it ends long before it would shear the specimen in reverse."""

    def __init__(self, after: ShearStage) -> None:
        super().__init__(after)
        self._expected_stop_mm = after.expected_stop_mm
        self._last_kpa: float | None = None

    def advance(self, now: Situation) -> Actions:
        if self.state.has_returned:
            yield from super().advance(now)
        elif self._is_at_the_reverse_limit(now):
            self.state.has_returned = True
            yield Halt()
            message = Message("step_return_ended", short_mm=now.offset_mm, reverse_kpa=-now.shear_stress_kpa)
            yield Tell("return", message)
        else:
            move = self.move_towards(self.state.to_mm - now.offset_mm, self.rate_mm_per_min(now), now)
            self.state.has_returned = move is None
            yield move or Halt()

    def duration_s(self, now: Situation) -> float:
        distance_mm = abs(self.state.from_mm)
        if not self.state.begun:
            earlier = self.number - self.plan.first_stage_of_specimen(self.number)
            distance_mm = (1 + USUAL_EARLY_STOP * earlier) * self._expected_stop_mm(now)
        return 60 * distance_mm / self.rate_mm_per_min(now) + super().duration_s(now)

    def _is_at_the_reverse_limit(self, now: Situation) -> bool:
        last_kpa, self._last_kpa = self._last_kpa, now.shear_stress_kpa
        stage = self.rates.own_outcome(now.outcomes)
        if stage is None or self.plan.is_last_of_specimen(self.number):
            return False
        largest_kpa = max(stage.largest_shear_stress_kpa, MINIMUM_STRENGTH * self.normal_stress_kpa)
        next_kpa = now.shear_stress_kpa if last_kpa is None else 2 * now.shear_stress_kpa - last_kpa
        return now.shear_stress_kpa < 0 and -next_kpa >= self.stage.reverse_stress_limit * largest_kpa


class Realign(Return):
    """A finished specimen. A release leaves it short of zero, so a second return aims that far beyond."""

    def rate_mm_per_min(self, now: Situation) -> float:
        return self.stage.return_rate_mm_per_min or self.rates.fast_mm_per_min(super().rate_mm_per_min(now))

    def advance(self, now: Situation) -> Actions:
        state, short_mm = self.state, now.offset_mm
        actions = list(super().advance(now))
        room_mm = now.room_behind_mm if short_mm > 0 else now.room_ahead_mm
        if state.is_released and not state.to_mm and IN_LINE_MM < abs(short_mm) < room_mm / 2 - IN_LINE_MM:
            self.state = replace(state, to_mm=-short_mm, has_returned=False, attempts=0, is_released=False)
            return ()
        return actions

    def duration_s(self, now: Situation) -> float:
        return super().duration_s(now) + Release.duration_s(self, now)


class AwaitDecision(Release):
    """After a stage whose verdict the plan waits for. The specimen rests with no shear load meanwhile."""

    def advance(self, now: Situation) -> Actions:
        state, outcome = self.state, self.rates.own_outcome(now.outcomes)
        assert outcome
        if state.confirmed or outcome.verdict not in VERDICTS_TO_WAIT_FOR[self.plan.wait_after_stage]:
            yield Done()
        elif state.is_released or self._holds_the_load():
            yield Ask(Message("prompt_decide", verdict=verdict_message(outcome)))
        else:
            yield from self._release(now)

    def duration_s(self, now: Situation) -> float:
        return 0.0

    def confirm(self, now: Situation) -> None:
        self.state.confirmed = True

    def _holds_the_load(self) -> bool:
        if self.number == len(self.plan.stages):
            return self.plan.finish == "hold"
        return self.stage.then == "hold" and not self.plan.is_last_of_specimen(self.number)
