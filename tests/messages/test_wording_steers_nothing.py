"""Whole tests give the same stops, numbers and verdicts when every text of the catalogue is replaced."""

from contextlib import contextmanager
from unittest.mock import patch

import pytest
from fluent.syntax import ast, parse

from shearpilot.messages import catalogue
from shearpilot.plan.outcomes import Event, Sample
from shearpilot.results.combined import combined
from shearpilot.results.report_data import open_report_data
from shearpilot.simulator.faults import Fault
from tests.runtime.running import run_plan

TEXT = "stage 1 is one and the same"
PLAN = {
    "consolidation": {"until": "time", "minimum_min": 0.5},
    "shear": {"rate_mm_per_min": 2},
    "stages": [{"normal_stress_kpa": 50}, {"normal_stress_kpa": 100}],
}
CASES = {
    "sound": ({"shear": {"rate_mm_per_min": 0.2}}, []),
    "doubtful": (
        {"shear": {"rate_mm_per_min": 2, "end": "displacement", "end_displacement_mm": 4}},
        [
            Fault(kind="spike", target="shear_force", at_s=60),
            Fault(kind="spike", target="vertical_gauge", at_s=70),
        ],
    ),
    "faulted": ({}, [Fault(kind="frozen_sensor", target="horizontal_gauge", at_s=60)]),
}


@contextmanager
def every_text_replaced():
    def replaced(topic, source_of=catalogue.source_of):
        entries = [entry for entry in parse(source_of(topic)).body if isinstance(entry, ast.Message)]
        return "".join(f"{entry.id.name} = {TEXT}\n" for entry in entries)

    catalogue.bundle_of.cache_clear()
    with patch.object(catalogue, "source_of", replaced):
        yield
    catalogue.bundle_of.cache_clear()


def all_that_came_of(folder, changes, faults):
    run = run_plan(folder / "run", plan=PLAN | changes, faults=faults)
    with open_report_data(folder / "run") as data:
        joined = combined([data, data]).results
    return run.of(Sample), run.of(Event), run.results.data(), joined.data()


@pytest.mark.parametrize("case", CASES)
def test_the_same_comes_of_it(tmp_path, case):
    usual = all_that_came_of(tmp_path / "usual", *CASES[case])
    assert case in (usual[2]["verdict"], usual[2]["state"])
    with every_text_replaced():
        assert all_that_came_of(tmp_path / "replaced", *CASES[case]) == usual
        assert {str(event.message) for event in usual[1]} == {TEXT}
