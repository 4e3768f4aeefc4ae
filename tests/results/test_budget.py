from dataclasses import replace
from types import SimpleNamespace

from pytest import approx

from shearpilot.messages import Message
from shearpilot.plan.outcomes import Finding
from shearpilot.results.budget import budget_of
from shearpilot.results.report_data import open_report_data
from tests.results.finished_runs import write_run

AT_90_PERCENT = 1.645 / 3**0.5  # of an error's limit
RIG = {
    "rig": {
        "shear_force": {
            "instrument": "amplifier",
            "input": "bridge",
            "calibration": {"coefficients": [0, 500], "max_residual": 18},
        }
    },
    "profiles": {"amplifier": {"inputs": {"bridge": {"resolution": 0.0072}}}},
}


def effects(budget):
    return {term.name: term.fraction for term in budget.apparatus}


def test_what_the_record_does_not_tell_is_not_known(tmp_path):
    with open_report_data(write_run(tmp_path / "run")) as data:
        budget = budget_of(data)
    assert [name for name, effect in effects(budget).items() if effect is not None] == ["Area of the box"]


def test_a_poor_calibration_exceeds_the_allowance(tmp_path):
    drift = Finding("sound", Message("zero_corrected", by_n=-7.2, is_before=False))
    with open_report_data(write_run(tmp_path / "run", outcome={"findings": (drift,)})) as data:
        checkpoint = {"integrity": {"later_findings": {2: []}}}
        run = SimpleNamespace(plan=data.run.plan, rig_document=RIG, checkpoint=lambda: checkpoint)
        budget = budget_of(replace(data, run=run))
    per_kpa = AT_90_PERCENT / budget.strength_kpa  # 3.6 N is 1 kPa in this box
    assert effects(budget)["Shear load cell, calibration"] == approx(5 * per_kpa, rel=0.001)
    assert effects(budget)["Shear load cell, resolution"] == approx(0.5 * per_kpa, rel=0.001)
    assert effects(budget)["Zero of the shear load cell"] == approx(2 * per_kpa, rel=0.001)
    assert budget.known_apparatus > budget.allowance
