"""A whole test with every default, and what its report and its certificate say of how it was run."""

import re
from dataclasses import replace

import pytest

from shearpilot.messages import Message
from shearpilot.messages.numbers import fixed
from shearpilot.messages.units import SI
from shearpilot.plan.commands import OperatorCommand
from shearpilot.plan.outcomes import Event, Sample
from shearpilot.report.certificate_content import stage_rows
from shearpilot.results.procedure import deviations
from shearpilot.results.report_data import open_report_data
from shearpilot.simulator.scenario import load_scenario
from tests.report.test_write import texts
from tests.runtime.running import run_plan


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    def flood(runner, frame, update):
        if isinstance(update, Event) and update.kind == "prompt":
            frame.flood()
            runner.submit(OperatorCommand(action="confirm"), Message("source_terminal"))

    scenario = replace(load_scenario("swelling-clay"), poll_period_s=60)
    return run_plan(
        tmp_path_factory.mktemp("run"), scenario, {"drainage": {"t100_factor": 12.7}}, watch=flood
    )


def test_it_keeps_its_own_rules(run):
    results = run.results
    assert (results.verdict, [e.message for e in run.of(Event) if e.kind == "warning"]) == ("sound", [])
    assert results.envelope.friction_angle_deg == pytest.approx(26, abs=1)
    assert all(abs(s.start_shear_stress_kpa) < 0.02 * s.normal_stress_kpa for s in results.stages)


@pytest.mark.parametrize(
    "words",
    [
        r"flooded under 50.0 kPa. The specimen swelled by 0.3\d+ mm, or 1.5\d %",
        "50·t₅₀, 11.6·t₉₀, 12.7·t₁₀₀, 200 min",
        r"0.00200 mm/min from 0.00 mm, 0.00400 mm/min from 0.3\d mm",
        "Box offset at the start",
        "gap 0.60 mm",
        "Largest particle",
    ],
)
def test_the_report_says_how_it_was_run(html, words):
    assert re.search(words, html)


@pytest.fixture(scope="module")
def html(run):
    return texts(run.runner.folder)[0]


def test_the_certificate_says_where_each_stage_began_and_how_far_it_went(run):
    with open_report_data(run.runner.folder) as data:
        rows = stage_rows(data, SI)
    first, second, _ = run.results.stages
    offsets_mm = [float(text) for text in rows["Box offset at the start (mm)"]]
    assert 0 == offsets_mm[0] < 0.7 * first.stop_displacement_mm < offsets_mm[1] < first.stop_displacement_mm
    assert rows["Stop / peak displacement (%)"][1] == f"{fixed(100 * second.mobilization, 0)} predicted"
    assert rows["Rate (mm/min)"][0].startswith("0.00200 to ")
    assert rows["Swelling on flooding (mm)"][0].endswith("at 50.0 kPa")


def test_a_particle_that_is_found_afterwards_to_be_too_large_is_a_deviation(run, tmp_path):
    (file := tmp_path / "later.toml").write_text("specimen.largest_particle_mm = 5")
    with open_report_data(run.runner.folder, file) as data:
        assert "takes particles up to 3.33 mm" in " ".join(map(str, deviations(data)))


def test_a_pause_and_a_change_of_rate_are_listed_as_what_they_were(tmp_path):
    steps = [(0.3, {"action": "pause"}), (0, {"action": "continue"})]
    steps.append((0.6, {"action": "set_rate", "rate_mm_per_min": 0.5}))
    paused_s = None

    def operate(runner, frame, update):
        nonlocal paused_s
        if not (isinstance(update, Sample) and update.phase == "shearing" and steps):
            return
        if update.displacement_mm >= steps[0][0] and (paused_s is None or update.time_s >= paused_s + 180):
            paused_s = paused_s or update.time_s
            runner.submit(OperatorCommand(**steps.pop(0)[1]), Message("source_terminal"))

    plan = {"consolidation": {"until": "time", "minimum_min": 0.5}, "shear": {"rate_mm_per_min": 1}}
    run_plan(tmp_path, plan=plan | {"stages": [{"normal_stress_kpa": 50}]}, watch=operate)
    with open_report_data(tmp_path) as data:
        said, rows = " ".join(map(str, deviations(data))), stage_rows(data, SI)
    assert rows["Rate (mm/min)"] == ["0.500 to 1.00"]
    assert 0.5 < float(*rows["Mean rate achieved (mm/min)"]) < 1
    assert re.search(r"Stage 1: paused by the operator for 3(\.0\d)? min during shearing\.", said)
    assert "Stage 1: the operator set the rate to 0.5 mm/min." in said
    assert re.search(r"changed during shearing: 1.00 mm/min from 0.00 mm, 0.500 mm/min from 0.6\d mm", said)
    assert not re.search("gaps|interrupted|plan was changed", said)
