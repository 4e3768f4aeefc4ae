"""A controller on a simulated frame, with no wire between them."""

from dataclasses import replace

from shearpilot.control.commands import obey
from shearpilot.control.controller import Controller, Fit
from shearpilot.control.status import status_of
from shearpilot.core.schema import validate
from shearpilot.core.signals import MoveTo, Reading, SetNormalForce, StopDrive
from shearpilot.messages import Message
from shearpilot.plan.checkpoint import Checkpoint
from shearpilot.plan.commands import OperatorCommand
from shearpilot.plan.model import Plan
from shearpilot.plan.outcomes import Event, StageOutcome
from shearpilot.plan.states import Phase
from shearpilot.simulator.frame_model import IDEAL_FRAME
from shearpilot.simulator.played_rig import builtin_rig
from shearpilot.simulator.scenario import load_scenario

RIG = builtin_rig().capabilities()
QUICK = {
    "box": {"size_mm": 60},
    "specimen": {"height_mm": 20},
    "consolidation": {"until": "time", "minimum_min": 0.5},
    "stages": [{"normal_stress_kpa": 50}, {"normal_stress_kpa": 100}],
}


def make_plan(shear=None, **tables):
    shear = {"rate_mm_per_min": 1, "return_rate_mm_per_min": 4} | (shear or {})
    return validate(Plan, QUICK | {"shear": shear} | tables, "plan.toml")


def soil(name="dense-sand", *, faults=(), backlash_mm=None, frame=IDEAL_FRAME, **changes):
    scenario = replace(load_scenario(name), frame=frame)
    changed = scenario.soil.model_copy(update=changes)
    return replace(scenario, soil=changed, faults=tuple(faults), backlash_mm=backlash_mm)


def text(words):
    """As from an instrument or the disk."""
    return Message("text", text=words)


def codes(stage):
    return [finding.code for finding in stage.findings]


def rig_without(*channels, **changes):
    sensors = {channel: sensor for channel, sensor in RIG.sensors.items() if channel not in channels}
    return replace(RIG, sensors=sensors, **changes)


class Harness:
    def __init__(self, plan=None, rig=RIG, scenario="dense-sand"):
        scenario = soil(scenario) if isinstance(scenario, str) else scenario
        self.rig, self.frame = rig, scenario.make_frame()
        self.controller = Controller(plan or make_plan(), rig)
        self.time_s = 0.0
        self.samples, self.outputs = [], []
        self.tamper = None  # may change each reading before the controller sees it
        self.trouble = None
        self.held_fits = None  # a list keeps the predictor's fits from the worker

    @property
    def status(self):
        return status_of(self.controller)

    @property
    def stages(self):
        return self.of(StageOutcome)

    @property
    def doubts(self):
        """The reasons of all stages, as one text."""
        return "; ".join(
            str(f.reason) for stage in self.stages for f in stage.findings if f.verdict != "sound"
        )

    def of(self, kind):
        return [output for output in self.outputs if isinstance(output, kind)]

    def messages(self, kind):
        return [str(event.message) for event in self.of(Event) if event.kind == kind]

    def samples_of(self, phase, stage=1):
        return [sample for sample in self.samples if sample.phase is phase and sample.stage == stage]

    def read(self):
        self.frame.advance_to(self.time_s)
        values = {channel.value: self.frame.measure(channel) for channel in self.rig.sensors}
        return Reading(self.time_s, 0.0, **values, recording_ended=self.frame.recording_ended)

    def poll(self, count=1):
        for _ in range(count):
            self.time_s += self.rig.poll_period_s
            reading = self.read()
            if self.tamper:
                self.tamper(reading)
            self.samples.append(self.controller.update(reading, self.trouble))
            self._carry_out()
            if self.controller.has_work_after_a_stop:
                self.controller.work_after_a_stop()
                self._carry_out()
        return self

    def run(self, until=lambda: False):
        for _ in range(30_000):
            if until() or self.controller.state.has_ended:
                return self
            self.poll()
        raise AssertionError(f"the test never ended: {self.status}")

    def shear_to(self, displacement_mm, stage=1):
        def is_there():
            last = self.samples[-1]
            in_stage = (last.stage, last.phase) == (stage, Phase.SHEARING)
            return in_stage and (last.displacement_mm or 0) >= displacement_mm

        return self.poll().run(is_there)

    def command(self, action, **values):
        obey(self.controller, OperatorCommand(action=action, **values))
        self._carry_out()
        return self

    def _carry_out(self):
        while outputs := self.controller.take_outputs():
            for output in outputs:
                match output:
                    case MoveTo(position_mm, rate):
                        self.frame.move_to(position_mm, rate)
                    case StopDrive():
                        self.frame.stop()
                    case SetNormalForce(force_n):
                        self.frame.set_normal_force(force_n)
                    case Fit() if self.held_fits is not None and self.samples[-1].phase is Phase.SHEARING:
                        self.held_fits.append(output)
                    case Fit(work, accept):
                        accept(work())
                if not isinstance(output, Fit | Checkpoint):
                    self.outputs.append(output)
