"""The person at the rig in the fault campaign. They obey the program, and watch the frame itself."""

import asyncio
from collections import defaultdict
from contextlib import suppress
from copy import copy
from typing import get_args

from benchmarks.frame_cases import WEIGHTS
from shearpilot.core.errors import CommandRefusedError, ShearpilotError
from shearpilot.core.signals import STANDARD_GRAVITY
from shearpilot.messages import Message
from shearpilot.plan.commands import OperatorCommand, ResumeOptions
from shearpilot.plan.outcomes import Event, Sample, StageOutcome
from shearpilot.plan.states import Phase, State
from shearpilot.simulator.faults import WireFault

REACTION_S = 2.0
PAUSE_S = 10.0
TIMEOUT_S = 120.0  # with a motor that runs, while the program still asks for it
STILL_AFTER_POLLS = 2.2
RECONNECTED_AFTER_S = 15.0
MAX_PROMPTS = 30
MAX_LENGTHS = 6  # of a run, over its nominal length


class Technician:
    """Answers prompts, pauses once, and resumes after a fault."""

    def __init__(self, case, faults):
        self.case, self.faults = case, faults
        self.state = State.RUNNING
        self.moved_after_a_stop = False
        self.resumes = 0
        self.travel_mm = {}  # in each stage: the box's and the drive's
        self.truth_at = defaultdict(lambda: None)  # at the first poll of each fault, by its id
        self._stage_from = {}
        self._has_paused = False
        self._halted_s = None

    def watch(self, runner, frame, update):
        if isinstance(update, Sample):
            self._watch_frame(runner, frame, update)
        elif isinstance(update, StageOutcome):
            start, truth = self._stage_from.get(update.stage, frame.truth), frame.truth
            self.travel_mm[update.stage] = (
                truth.horizontal_mm - start.horizontal_mm,
                truth.drive_position_mm - start.drive_position_mm,
            )
        elif isinstance(update, Event):
            self._obey(runner, frame, update)

    async def fix(self, resume, frame):
        """A shifted gauge gets a new zero. What else is still wrong is left for `resume` to refuse."""
        state = self.state
        while state is State.FAULTED and self.resumes < 2:
            await asyncio.sleep(70)
            self._halted_s = None
            shifted = {
                fault.target
                for fault in self.faults
                if fault.kind in ("shifted_zero", "restart")
                and "gauge" in fault.target
                and fault.at_s < frame.time_s
            }
            for options in (ResumeOptions(), ResumeOptions(new_zero=sorted(shifted))):
                with suppress(ShearpilotError):
                    state = await resume(options)
                    break
            else:
                return
            self.resumes += 1

    def _obey(self, runner, frame, event):
        later, params = asyncio.get_running_loop().call_later, event.message.params
        if event.code == "prompt_run_motor":
            error = (
                self.case.setup.file.simulator.motor_rate_mm_per_min
                / self.case.plan["shear"]["rate_mm_per_min"]
            )
            rate = error * params["rate_mm_per_min"]
            later(REACTION_S, self._run_motor, frame, rate if params["is_forward"] else -rate)
            later(TIMEOUT_S, self._say_that_it_runs, runner, runner.status().prompt_id)
        elif self.case.rig == "manual" and "Stop the motor now" in str(event.message):
            later(REACTION_S, self._run_motor, frame, 0)
        elif event.kind == "prompt":
            if self.case.setup.file.dead_weights and event.code != "prompt_decide":
                frame.hang(params.get("mass_kg", 0) * WEIGHTS["lever_ratio"] * STANDARD_GRAVITY)
            gives_up = (runner.status().prompt_id or 0) > MAX_PROMPTS
            later(REACTION_S, self._command, runner, "emergency_stop" if gives_up else "confirm")

    def _run_motor(self, frame, rate_mm_per_min):
        frame.panel.timeline.catch_up()
        frame.run(rate_mm_per_min)

    def _say_that_it_runs(self, runner, prompt_id):
        if runner.state is State.WAITING and runner.status().prompt_id == prompt_id:
            self._command(runner, "confirm")

    def _command(self, runner, action):
        with suppress(CommandRefusedError):
            runner.submit(OperatorCommand(action=action), Message("text", text="the technician"))

    def _watch_frame(self, runner, frame, sample):
        self.state, now_s = runner.state, frame.time_s
        if now_s > MAX_LENGTHS * self.case.nominal_length_s:
            runner.interrupt(Message("text", text="it never ends"))
        if sample.phase is Phase.SHEARING and sample.stage not in self._stage_from:
            self._stage_from[sample.stage] = copy(frame.truth)
        for fault in self.faults:
            if fault.at_s <= now_s and not self.truth_at[id(fault)]:
                self.truth_at[id(fault)] = copy(frame.truth)
        if now_s > self.case.pause_at_s and not self._has_paused and self.state is State.RUNNING:
            self._has_paused = True
            self._command(runner, "pause")
            asyncio.get_running_loop().call_later(PAUSE_S, self._command, runner, "continue")
        if runner.state is State.RUNNING and sample.phase not in (Phase.LOADING, Phase.CONSOLIDATING):
            self._halted_s = None
        elif self._halted_s is None or self._is_out_of_reach(now_s):
            self._halted_s = now_s
        elif frame.moving and now_s > self._halted_s + STILL_AFTER_POLLS * self.case.setup.poll_period_s:
            self.moved_after_a_stop = True

    def _is_out_of_reach(self, now_s):
        for fault in self.faults:
            if (
                fault.kind == "runaway"
                and fault.at_s <= now_s < fault.at_s + 4 * self.case.setup.poll_period_s
            ):
                return True
            is_on_the_wire = fault.kind in (*get_args(WireFault), "restart")
            if is_on_the_wire and fault.at_s <= now_s < fault.until_s + RECONNECTED_AFTER_S:
                return True
        return False
