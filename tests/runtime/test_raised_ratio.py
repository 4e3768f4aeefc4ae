"""A specimen that needs more normal stress than its plan allows is not lost."""

import pytest

from shearpilot.core.errors import InputError
from shearpilot.plan.commands import ResumeOptions
from shearpilot.plan.outcomes import Event, Sample
from shearpilot.plan.states import State
from shearpilot.record.reader import RunReader
from tests.runtime.running import run_plan

STAGE = {"normal_stress_kpa": 25, "boundary": "constant_volume", "end": "displacement"}


def test_a_dense_sand_goes_on_at_constant_volume_with_a_higher_ratio(tmp_path):
    async def then(resume, frame):
        with pytest.raises(InputError, match="only be raised"):
            resume(ResumeOptions(max_normal_stress_ratio=1.05))
        await resume(ResumeOptions(max_normal_stress_ratio=50))

    stages = [STAGE | {"end_displacement_mm": 3.0, "max_normal_stress_ratio": 1.1}]
    plan = {"stages": stages, "consolidation": {"until": "time", "minimum_min": 0}}
    run = run_plan(tmp_path / "run", plan=plan, then=then)
    (fault,) = (event for event in run.of(Event) if event.kind == "fault")
    assert "1.1 times the stage's normal stress" in str(fault.message)
    assert run.status.state is State.COMPLETED
    assert max(sample.normal_stress_kpa or 0 for sample in run.of(Sample)) > 1.2 * 25
    assert [event.code for event in run.of(Event) if event.kind == "plan"] == ["plan_changed"]
    with RunReader(run.runner.folder) as record:
        assert record.plan.full_stages[0].max_normal_stress_ratio == 50
