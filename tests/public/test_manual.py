import json
import re
import shutil
import sqlite3
import tomllib
from contextlib import closing
from itertools import pairwise

import pytest

from docs.generate import anchor, pages
from shearpilot.plan.model import Plan
from shearpilot.results.report_data import open_report_data
from shearpilot.service.config import ServiceConfig
from shearpilot.simulator.scenario import ScenarioFile
from tests.cli.commissioning import rig_in_a_thread
from tests.cli.in_process import invoke
from tests.lab.filed import new_test
from tests.public.manual import (
    BLOCK,
    PAGES,
    SHORT_PLAN,
    Terminal,
    blocks,
    commands_out_of_reach,
    commands_to_run,
)
from tests.results.finished_runs import DETAILS, STOP_MM, soil_curve, write_run
from tests.support import ROOT

AGS = """"GROUP","SHBT"
"HEADING","LOCA_ID","SAMP_TOP","SHBT_TESN","SHBT_NORM","SHBT_PEAK"
"UNIT","","m","","kPa","kPa"
"DATA","BH1","2.50","1","50","45"
"DATA","BH1","2.50","2","100","80"
"""


def write_curve(path, curve):
    rows = (
        f"{mm:.2f},{kpa:.2f}\n" for mm, kpa in zip(curve.displacement_mm, curve.shear_stress_kpa, strict=True)
    )
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("displacement_mm,shear_stress_kpa\n" + "".join(rows))


@pytest.fixture(scope="module")
def readers_files(tmp_path_factory):
    """What the manual takes its reader to have."""
    folder = tmp_path_factory.mktemp("manual")
    shutil.copytree(ROOT / "simulators" / "bendix", folder / "simulators" / "bendix")
    new_test(folder / "runs")
    for name, stress in zip("abc", (50, 100, 200), strict=True):
        write_curve(folder / f"{name}.csv", soil_curve(stress))
        write_run(folder / "runs" / name, stresses=[stress], **DETAILS)
    write_curve(folder / "stage-1.csv", soil_curve(100, STOP_MM))
    (index,) = blocks("validation.md", "csv")
    for name, _, stress, _ in (row.split(",") for row in index.splitlines()[1:]):
        write_curve(folder / "archive" / name, soil_curve(float(stress)))
    for name, text in {"archive/index.csv": index, "project.ags": AGS, "plan.toml": SHORT_PLAN}.items():
        (folder / name).write_text(text)
    return folder


@pytest.mark.usefixtures("fewer_readings")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_command_runs_or_says_why_not(page, readers_files, tmp_path, monkeypatch):
    text = page.read_text(encoding="utf-8")
    if page.name != "reference.md":  # which only quotes docstrings
        assert not commands_out_of_reach(text), "put each in an sh block"
    commands = commands_to_run(text)
    monkeypatch.chdir(shutil.copytree(readers_files, tmp_path, dirs_exist_ok=True))
    with Terminal(monkeypatch) as terminal:
        if any("--rig rig.toml" in command for command in commands):
            terminal.enter_context(rig_in_a_thread(tmp_path))
        for command, next_command in pairwise([*commands, ""]):
            terminal.type(command, next_command)


def test_no_command_slips_past():
    text = (
        "Type `shearpilot fit`.\n```\nbare\n```\n<!-- not run: it needs root -->\n```sh\nexcused\n```\n"
        "<!-- not run: -->\n```sh\none \\\n two\nthree '\n'\n```\n"
    )
    assert commands_out_of_reach(text) == ["bare\n", "shearpilot fit"]
    assert commands_to_run(text) == ["one  two", "three '\n'"]


def test_the_generated_pages_are_current():
    for page, content in pages().items():
        assert page.read_text(encoding="utf-8") == content, "run python docs/generate.py"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, _, heading in (
        link.partition("#") for link in re.findall(r"\]\(([^):]+)\)", page.read_text("utf-8"))
    ):
        path = page.parent / target if target else page
        assert path.exists(), target
        if heading:
            assert heading in map(anchor, re.findall("^#+ (.*)", path.read_text("utf-8"), re.MULTILINE))


def test_the_plans_in_the_manual_are_valid():
    whole, *changes = map(tomllib.loads, blocks("plans.md", "toml"))
    assert len(changes) > 3
    for change in changes:
        assert Plan.model_validate(whole | change).stages


def test_the_scenario_in_the_manual_is_valid():
    (scenario,) = map(tomllib.loads, blocks("simulator.md", "toml"))
    whole = tomllib.loads((ROOT / "simulators/dense-sand.toml").read_text(encoding="utf-8"))
    assert ScenarioFile.model_validate(whole | scenario).faults


def test_the_services_settings_in_the_manual_are_valid():
    (settings,) = map(tomllib.loads, blocks("service.md", "toml"))
    settings["http"]["operate_token"] = "set-as-the-manual-says"
    assert ServiceConfig.model_validate(settings).alarms.urls


def test_the_sample_details_in_the_manual_are_valid(readers_files, tmp_path):
    (details,) = blocks("reports.md", "toml")
    (path := tmp_path / "particulars.toml").write_text(details, encoding="utf-8")
    with open_report_data(readers_files / "runs/a", path) as data:
        assert data.details.project.client == "Harbour Authority"


def test_the_queries_in_the_manual_run(readers_files):
    (queries,) = blocks("record.md", "sql")
    with closing(sqlite3.connect(readers_files / "runs/a/run.sqlite")) as record:
        record.executescript(queries)


def test_every_other_block_is_on_a_page_whose_blocks_are_tested():
    """By the tests above, test_python_api.py and tests/devices/test_guide.py. Each takes all on its page."""
    found = {
        (language, page.name)
        for page in PAGES
        for _, language, _ in BLOCK.findall(page.read_text(encoding="utf-8"))
        if language in ("python", "toml", "sql")
    }
    with_toml = ("plans.md", "service.md", "reports.md", "rigs.md", "old-frame.md", "simulator.md")
    assert found == {
        ("python", "scripting.md"),
        ("python", "record.md"),  # by tests/record/test_damage.py
        ("sql", "record.md"),
        *(("toml", name) for name in with_toml),
    }


def section_of(page, heading):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return text.partition(f"# {heading}\n")[2].partition("\n#")[0]


def test_the_exports_have_the_keys_that_the_manual_names(tmp_path):
    run = write_run(tmp_path, residual=True)
    document = json.loads(invoke("export", run, "--format", "json").stdout)
    # These are left out of a test that has none.
    optional = {"remedy", "cohesion_fixed", "recorded_envelope", "unfinished_stage", "prediction_basis"}
    optional |= {"no_envelope_reason", "no_envelope_reason_code", "damage", "last_doubts", "last_doubt_codes"}
    for heading, keys in (("Results", {*document, *optional}), ("Results: stages", document["stages"][0])):
        named = re.findall(r"^\| `(\w+)`", section_of("reference.md", heading), re.MULTILINE)
        assert named and set(named) - set(keys) == set()
    assert {"plan", "rig", "events", "commands", "estimates", "readings"} <= set(document)
    for heading, keys in (
        ("JSON", document["events"][0]),
        ("CSV", invoke("export", run, "--format", "csv").stdout.partition("\n")[0].split(",")),
        ("AGS4", re.findall(r'"(\w+)"', invoke("export", run, "--format", "ags4").stdout)),
    ):
        named = re.findall(r"`(\w+)`", section_of("reports.md", heading), re.ASCII)
        assert named and not set(named) - {*keys, "Sao", "Dong1"}, heading
