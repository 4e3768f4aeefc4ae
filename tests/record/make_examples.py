"""Makes the example runs of the present format: `python -m tests.record.make_examples`.

Never run it for a format that has been released.
"""

import shutil
import tempfile
from pathlib import Path

from shearpilot.plan.commands import OperatorCommand
from shearpilot.plan.outcomes import Event
from shearpilot.plan.states import Phase
from shearpilot.record.schema import FORMAT_VERSION
from tests.control.harness import QUICK
from tests.record.runs import EXAMPLES
from tests.runtime.running import run_plan
from tests.runtime.test_runner import interrupt_in

FORMAT_4_PLAN = QUICK | {
    "specimen": {"height_mm": 20, "submerged": True},
    "shear": {"minimum_time_to_failure_min": 0.5},
    "residual": {"traverse_mm": 2, "max_fast_reversals": 2, "max_traverses": 2, "return_rate_mm_per_min": 6},
    "stages": [{"normal_stress_kpa": 100}],
}


def flooding_and(watch):
    def flood(runner, frame, update):
        if isinstance(update, Event) and update.kind == "prompt":
            runner.submit(OperatorCommand(action="confirm"), "the operator")
        watch(runner, frame, update)

    return flood


if __name__ == "__main__":
    for ending, watch in {"": lambda *_: None, "-unfinished": interrupt_in(Phase.SHEARING, 1, 0.6)}.items():
        with tempfile.TemporaryDirectory() as folder:
            run_plan(Path(folder), plan=FORMAT_4_PLAN, watch=flooding_and(watch))
            shutil.copy(Path(folder) / "run.sqlite", EXAMPLES / f"format-{FORMAT_VERSION}{ending}.sqlite")
