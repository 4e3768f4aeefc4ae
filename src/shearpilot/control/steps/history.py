"""Follow a table of displacement, or of shear stress, against time."""

import math
from dataclasses import dataclass

from shearpilot.control.actions import Actions, Done, Doubt, Halt, HoldStress, Situation, TakeZero, Tell
from shearpilot.control.motion import fastest_rate_mm_per_min
from shearpilot.control.steps.step import Step, StepState
from shearpilot.core.signals import RigCapabilities
from shearpilot.messages import Message
from shearpilot.plan.model import Plan
from shearpilot.plan.shear import History
from shearpilot.plan.states import Phase

REACHED_WITHIN = 0.01  # of the normal stress
FASTEST_CATCH_UP = 2  # times the rate that the table asks for
LATE_FRACTION, LATE_POLLS = 0.05, 10  # of the table's length; and at least


@dataclass
class HistoryState(StepState):
    rows_done: int = 0
    from_s: float = 0.0  # when the present row was begun, and from which value
    from_value: float = 0.0
    start_vertical_mm: float = 0.0


class FollowHistory(Step):
    """Every row's value is reached. Where that takes longer than the table allows, the next rows catch up."""

    phase = Phase.HISTORY
    state: HistoryState

    def __init__(self, plan: Plan, rig: RigCapabilities, number: int, history: History) -> None:
        super().__init__(plan, rig, number)
        self.state, self._rows, self._is_of_stress = HistoryState(), history.rows, history.is_of_stress

    def begin(self, now: Situation) -> Actions:
        self.state.start_vertical_mm = now.vertical_mm or 0.0
        self.state.from_value = now.shear_stress_kpa if self._is_of_stress else 0.0
        yield TakeZero("stage")

    def end_early(self) -> None:
        self.state.rows_done = len(self._rows)

    def advance(self, now: Situation) -> Actions:
        if self.must_check_gauge(now):
            yield from self.check_gauge(now)
            return
        state = self.state
        if state.rows_done == len(self._rows):
            late_s = state.active_s - self.duration_s(now)
            if late_s > max(LATE_FRACTION * self.duration_s(now), LATE_POLLS * self.rig.poll_period_s):
                yield Tell("warning", Message("step_history_late", late_min=late_s / 60), "warning")
            yield Done()
            return
        yield from self.follow_boundary(now, state.start_vertical_mm)
        due_min, value = self._rows[state.rows_done]
        length_s = max(60 * due_min - state.from_s, self.rig.poll_period_s)
        if self._is_of_stress:
            if abs(now.displacement_mm) >= self.stage.limit_mm:
                state.rows_done = len(self._rows)
                yield Halt()
                yield Doubt(Message("step_failed_in_history"))
                return
            fraction = min(1.0, (state.active_s - state.from_s) / length_s)
            direction = int(math.copysign(1, (value - state.from_value) or value))
            target_kpa = state.from_value + fraction * (value - state.from_value)
            yield HoldStress(target_kpa, self.rate_mm_per_min(now), direction)
            is_there = direction * (value - now.shear_stress_kpa) <= REACHED_WITHIN * self.normal_stress_kpa
        else:
            to_go_mm, left_s = value - now.displacement_mm, 60 * due_min - state.active_s
            even_rate = 60 * abs(value - state.from_value) / length_s
            # Backlash costs time at each turn, which the rest of the row makes up.
            needed_rate = max(even_rate, 60 * abs(to_go_mm) / max(left_s, self.rig.poll_period_s))
            rate = min(needed_rate, FASTEST_CATCH_UP * even_rate, fastest_rate_mm_per_min(self.rig))
            is_ahead = to_go_mm * (value - state.from_value) > 0
            move = self.move_towards(to_go_mm, rate, now._replace(direction=0)) if is_ahead else None
            yield move or Halt()
            is_there = move is None
        if is_there and state.active_s >= 60 * due_min:
            state.rows_done, state.from_s, state.from_value = state.rows_done + 1, state.active_s, value

    def duration_s(self, now: Situation) -> float:
        return 60 * self._rows[-1][0]
