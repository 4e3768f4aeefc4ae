import asyncio
import json
import re
from contextlib import AsyncExitStack

import pytest
from prometheus_client.parser import text_string_to_metric_families

from shearpilot.record.reader import RunReader
from shearpilot.runtime.runner import Runner
from shearpilot.service.http.rigs import MAX_STREAMS
from shearpilot.service.rigs.station import MAX_COMMANDS
from shearpilot.service.views.followed import STALE_WRITE_S
from tests.service.mosquitto import until
from tests.service.served import plan, played, served

PUBLIC_ROUTES = """
GET /api/v1/rigs
GET /api/v1/stream
GET /api/v1/rigs/{name}
GET /api/v1/rigs/{name}/live
GET /api/v1/rigs/{name}/stream
POST /api/v1/rigs/{name}/runs
POST /api/v1/rigs/{name}/commands
GET /api/v1/plans
POST /api/v1/plans/check
GET /api/v1/runs
GET /api/v1/runs/{run}
POST /api/v1/runs/{run}/resume
GET /api/v1/runs/{run}/files/{file}
GET /api/v1/session
POST /api/v1/session
POST /api/v1/stop
GET /api/v1/logs/folders
POST /api/v1/logs/preview
POST /api/v1/logs
GET /api/v1/rigs/{name}/log
PUT /api/v1/rigs/{name}/log
POST /api/v1/lab/tests/{test}/run-folder
GET /api/v1/rigs/{name}/plan
GET /api/v1/rigs/{name}/consolidation
GET /api/v1/rigs/{name}/channels
GET /api/v1/rigs/{name}/bench
POST /api/v1/rigs/{name}/bench
GET /api/v1/rigs/{name}/facts
POST /api/v1/rigs/{name}/calibrations
POST /api/v1/rigs/{name}/calibrations/restore
GET /api/v1/rigs/{name}/known-value
POST /api/v1/rigs/{name}/rename
DELETE /api/v1/rigs/{name}
POST /api/v1/rigs/{name}/frame-checks
POST /api/v1/rigs/{name}/plans/check
POST /api/v1/plans
DELETE /api/v1/plans/{name}
GET /api/v1/setup/choices
POST /api/v1/setup/check
POST /api/v1/setup/trial
POST /api/v1/rigs
GET /api/v1/rigs/{name}/file
PUT /api/v1/rigs/{name}/file
GET /api/v1/runs/{run}/result
DELETE /api/v1/session
PUT /api/v1/session/password
GET /api/v1/lab/jobs
POST /api/v1/lab/jobs
POST /api/v1/lab/jobs/import
GET /api/v1/lab/jobs/{job}
PUT /api/v1/lab/jobs/{job}
GET /api/v1/lab/jobs/{job}/files/{file}
GET /api/v1/downloads
POST /api/v1/lab/jobs/{job}/samples
PUT /api/v1/lab/samples/{sample}
POST /api/v1/lab/samples/{sample}/tests
DELETE /api/v1/lab/samples/{sample}
POST /api/v1/lab/jobs/{job}/cancel
POST /api/v1/lab/jobs/{job}/restore
POST /api/v1/lab/samples/{sample}/cancel
POST /api/v1/lab/samples/{sample}/restore
POST /api/v1/lab/tests/{test}/cancel
POST /api/v1/lab/tests/{test}/restore
POST /api/v1/lab/tests/{test}/certificates/{revision}/withdraw
DELETE /api/v1/lab/tests/{test}
GET /api/v1/lab/tests
GET /api/v1/lab/unfiled
GET /api/v1/lab/tests/{test}
POST /api/v1/lab/tests/{test}/runs
POST /api/v1/lab/tests/{test}/curves
POST /api/v1/lab/tests/{test}/sources/{source}/remove
POST /api/v1/lab/tests/{test}/amend
POST /api/v1/lab/tests/{test}/enter
POST /api/v1/lab/tests/{test}/check
POST /api/v1/lab/tests/{test}/send-back
POST /api/v1/lab/tests/{test}/issue
GET /api/v1/lab/tests/{test}/certificates/{revision}
GET /api/v1/lab/tests/{test}/files/{file}
POST /api/v1/lab/preview
GET /api/v1/lab/import-options
POST /api/v1/lab/import-options
DELETE /api/v1/lab/import-options/{name}
GET /api/v1/lab/validations
POST /api/v1/lab/validation-job
GET /api/v1/lab/validation-job
GET /api/v1/lab/validations/{validation}
GET /api/v1/lab/validations/{validation}/report.pdf
POST /api/v1/lab/validations/{validation}/approve
POST /api/v1/lab/validations/{validation}/withdraw
GET /api/v1/lab/settings
PUT /api/v1/lab/settings
GET /api/v1/lab/logo
PUT /api/v1/lab/logo
GET /api/v1/lab/mark
PUT /api/v1/lab/mark
GET /api/v1/lab/template
PUT /api/v1/lab/template
GET /api/v1/lab/example-certificate
GET /api/v1/lab/accounts
PUT /api/v1/lab/accounts
GET /api/v1/backups
GET /healthz
GET /metrics
"""
PUBLIC_KEYS = {
    "RigView": """name pc online read_only simulated speed state problem reason prompt actions run
        resumable_run test_name specimen_name phase stage stage_count target_normal_stress_kpa sample estimate
        planned_stop_mm progress phase_remaining_s test_remaining_s rate_mm_per_min target_mobilization
        envelope reading_age_s write_age_s outline prompt_id verdict verdict_reasons unchecked
        stage_verdicts by_hand by_hand_outcome condition condition_reason
        broker_problems warning plan_revision next_manual_step
        next_manual_step_s job_and_sample holding problem_code broker_problem_codes reason_code prompt_code
        verdict_reason_codes unchecked_codes by_hand_outcome_code condition_reason_code warning_code
        next_manual_step_code follows_a_log call""",
    "LiveView": "rig further_units stage_end failure_limit_mm stages curves settlement events",
    "RunSummary": """id rig rig_id test_name specimen_name started_at state reason resumable envelope
        verdict
        verdict_reasons sample simulated reason_code verdict_reason_codes""",
    "Start": "plan saved_plan test takes_old_readings",
}
PUBLIC_FILES = ["report.pdf", "report.html", "results.json", "readings.csv", "run.json", "run.ags"]
SAVED_PLAN = """
name = "Usual"
box = { size_mm = 60 }
shear = { rate_mm_per_min = 0.05 }
stages = [{ normal_stress_kpa = 100 }]
"""


@pytest.fixture
async def service(tmp_path):
    async with played(tmp_path, "box"), served(tmp_path, "box") as service:
        yield service


async def test_the_public_routes_and_keys_are_all_described(service):
    openapi = await service.get(f"{service.address}openapi.json")
    routes = {f"{method.upper()} {path}" for path, methods in openapi["paths"].items() for method in methods}
    assert routes == set(PUBLIC_ROUTES.strip().splitlines())
    schemas = openapi["components"]["schemas"]
    for name, keys in PUBLIC_KEYS.items():
        assert set(schemas[name]["properties"]) == set(keys.split())
    assert (
        openapi["paths"]["/api/v1/runs/{run}/files/{file}"]["get"]["parameters"][1]["schema"]["enum"]
        == PUBLIC_FILES
    )
    assert set(re.findall(r'"#/components/schemas/([^"]+)"', json.dumps(openapi))) <= set(schemas)


async def test_a_bad_request_gets_its_reason_and_changes_nothing(service, tmp_path):
    def start(**keys):
        return json.dumps({"plan": plan(**keys)})

    for path, body, status, reason in [
        ("rigs/box/commands", '{"action": "pause"}', 409, "No test is running"),
        ("rigs/nope/commands", '{"action": "pause"}', 404, "This PC has box"),
        ("rigs/box/commands", '{"action": "dance"}', 422, "action: should be 'pause'"),
        ("rigs/box/commands", '{"action": "set_rate", "rate_mm_per_min": NaN}', 422, "not valid JSON"),
        ("rigs/box/commands", '{"action": "\\ud800"}', 422, "not valid JSON"),
        ("rigs/box/commands", "", 422, "not valid JSON"),
        ("rigs/box/commands", "[" * 100_000, 422, "not valid JSON"),
        ("rigs/box/commands", " " * 300_000, 413, "256 kB"),
        ("rigs/box/runs", "{}", 422, "exactly one of"),
        ("rigs/box/runs", start(stagse=[]), 422, "Did you mean stages?"),
        ("rigs/box/runs", start(stages=[{"normal_stress_kpa": 9000}]), 422, "does not fit the rig"),
        ("rigs/box/runs", start(prediction={"prior": str(tmp_path / "box.toml")}), 422, "should be a table"),
        ("rigs/box/runs", '{"saved_plan": "../box"}', 404, "no saved plan"),
        ("plans/check", '{"box": {"size_mm": 60}}', 422, "stages: missing"),
        ("runs/%2E%2E/resume", "", 404, "no run"),
    ]:
        answer = await service.http.post(path, content=body)
        assert (answer.status_code, reason in answer.json()["detail"]) == (status, True), answer.text
        assert answer.json()["code"] and answer.json()["problems"]
    assert (await service.http.get("runs/a-run/files/run.sqlite")).status_code == 422
    assert [rig["state"] for rig in await service.get("rigs")] == ["idle"]
    assert list((tmp_path / "runs").iterdir()) == []


async def test_a_saved_plan_starts_and_every_command_is_recorded_with_its_source(service, tmp_path):
    (tmp_path / "plans").mkdir()
    (tmp_path / "plans/usual.toml").write_text(SAVED_PLAN)
    (tmp_path / "plans/broken.toml").write_text("name = ")
    broken, usual = await service.get("plans")
    assert "not valid TOML" in broken["problem"]
    assert (await service.http.post("plans/check", json=usual["plan"])).json()["stages"][0][
        "end"
    ] == "peak_drop"

    starts = [service.http.post("rigs/box/runs", json={"saved_plan": "usual"}) for _ in range(2)]
    assert sorted(answer.status_code for answer in await asyncio.gather(*starts)) == [201, 409]
    assert (await service.command("box", "set_rate", rate_mm_per_min=0.1)).status_code == 200
    assert (await service.command("box", "set_target", target_mobilization=0.5)).json()[
        "target_mobilization"
    ] == 0.5
    assert (await service.command("box", "pause")).json()["state"] == "paused"
    assert (await service.command("box", "confirm")).status_code == 409
    assert (await service.command("box", "abort")).json()["state"] == "aborted"

    with RunReader(tmp_path / "runs" / (await service.when_free("box"))["run"]) as record:
        sent = [
            command.name for command in record.commands() if str(command.source) == "HTTP client 127.0.0.1"
        ]
        assert sent == ["set_rate", "set_target", "pause", "confirm", "abort"]
        assert str(record.about["started_by"]) == "HTTP client 127.0.0.1"


async def test_commands_are_limited_in_rate_but_a_stop_never_is(service, monkeypatch):
    monkeypatch.setattr("shearpilot.service.rigs.station.IN_SECONDS", 3600)
    await service.start("box")
    await service.when_shearing("box")
    statuses = [(await service.command("box", "confirm")).status_code for _ in range(MAX_COMMANDS)]
    assert (statuses[0], statuses[-1]) == (409, 429)
    assert (await service.command("box", "pause")).json()["state"] == "paused"
    assert (await service.command("box", "emergency_stop")).json()["state"] == "faulted"


async def test_streams_are_live_and_limited_and_an_unread_one_delays_no_stop(service):
    await service.start("box")
    async with AsyncExitStack() as streams:
        for _ in range(MAX_STREAMS):
            stream = await streams.enter_async_context(service.http.stream("GET", "rigs/box/stream"))
        assert stream.headers["content-type"].startswith("text/event-stream")
        assert (await service.http.get("stream")).status_code == 429
        async for line in stream.aiter_lines():
            if line and json.loads(line.removeprefix("data: "))["curves"]:
                break
        assert (await service.command("box", "pause")).json()["state"] == "paused"
    await until(lambda: service.web.streams == 0)


async def test_health_and_metrics_follow_the_age_of_readings_and_writes(service, monkeypatch):
    async def health_once_it_is(status):
        async def ask():
            answer = await service.http.get(f"{service.address}healthz")
            return answer.status_code == status and answer.json()["rigs"][0]

        return await until(ask)

    await service.start("box")
    await service.when_shearing("box")
    await health_once_it_is(200)
    text = (await service.http.get(f"{service.address}metrics")).text
    metrics = {s.name: s.value for family in text_string_to_metric_families(text) for s in family.samples}
    assert metrics["shearpilot_polls_total"] > 0
    assert metrics["shearpilot_normal_stress_kpa"] == pytest.approx(100, rel=0.05)

    for age, words in (("reading_age_s", "No whole reading"), ("write_age_s", "Nothing has been written")):
        with monkeypatch.context() as patch:
            patch.setattr(Runner, age, STALE_WRITE_S + 1)
            assert words in (await health_once_it_is(503))["problem"]
        await health_once_it_is(200)
