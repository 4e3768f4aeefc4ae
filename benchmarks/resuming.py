"""What a resume costs the control process, after a short stage and after a very long one."""

import pickle
import tempfile
import time
from pathlib import Path

from shearpilot.plan.states import Phase
from shearpilot.runtime.start import ResumedRun
from tests.runtime.running import run_plan
from tests.runtime.test_runner import PLAN, interrupt_in

SHEARED_MM = 3.0


def cost_ms(work):
    started_s = time.thread_time()
    return work(), 1000 * (time.thread_time() - started_s)


def measure(lengths=(1_000, 100_000)):
    figures = {}
    for readings in lengths:
        shear = {"rate_mm_per_min": 60 * SHEARED_MM / readings, "end": "limit"}
        with tempfile.TemporaryDirectory() as folder:
            run_plan(
                Path(folder), plan=PLAN | {"shear": shear}, watch=interrupt_in(Phase.SHEARING, 1, SHEARED_MM)
            )
            sent, job_ms = cost_ms(lambda: pickle.dumps(ResumedRun(Path(folder))))
            _, control_ms = cost_ms(lambda sent=sent: pickle.loads(sent))
        costs = {"job_ms": job_ms, "sent_kb": len(sent) / 1000, "control_ms": control_ms}
        figures |= {f"{readings}_readings_{name}": value for name, value in costs.items()}
    return figures
