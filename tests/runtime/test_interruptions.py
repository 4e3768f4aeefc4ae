"""What the results say of a test that was cut short, and taken up again."""

import pytest

from shearpilot.control.controller import Controller
from shearpilot.plan.checkpoint import Checkpoint
from shearpilot.results.procedure import deviations
from shearpilot.results.report_data import open_report_data
from shearpilot.simulator.faults import Fault
from tests.control.harness import Harness, make_plan
from tests.runtime.running import run_plan
from tests.runtime.test_start import refused_then


def test_the_rate_achieved_leaves_out_what_was_sheared_since_the_last_checkpoint():
    test = Harness(
        make_plan({"end": "displacement", "end_displacement_mm": 1}, stages=[{"normal_stress_kpa": 50}])
    )
    killed = test.shear_to(0.4).controller
    killed.note_change()
    (checkpoint,) = (output for output in killed.take_outputs() if isinstance(output, Checkpoint))
    test.poll(9)
    test.controller = Controller(killed.plan, test.rig, checkpoint, killed.outcomes)
    test.controller.monitor.drive_watch.expect(killed.motion.last_move.position_mm)
    assert test.run().stages[0].achieved_rate_mm_per_min == pytest.approx(1, rel=0.03)


def test_each_fault_is_a_deviation_of_its_own_stage(tmp_path):
    plan = make_plan({"end": "displacement", "end_displacement_mm": 0.5}).document()
    knock = Fault(kind="shifted_zero", target="horizontal_gauge", at_s=160, amount=3)
    run_plan(tmp_path, plan=plan, faults=[knock], then=refused_then("gauge", new_zero=["horizontal_gauge"]))
    with open_report_data(tmp_path) as data:
        gaps, new_zero, resumed = (
            text for text in map(str, deviations(data)) if text.startswith("Stage 2: ")
        )
    assert (gaps, resumed) == ("Stage 2: the readings have gaps.", "Stage 2: interrupted, and resumed later.")
    assert new_zero.startswith("Stage 2: the horizontal gauge was given a new zero (-")
