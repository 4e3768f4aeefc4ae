"""Jobs in real processes."""

import asyncio
import os
import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import pytest

from shearpilot.core.errors import InputError, NotFoundError, ShearpilotError, TooManyError
from shearpilot.messages.reader import current_reader, reading_as
from shearpilot.messages.units import US
from shearpilot.service.jobs import pool, work
from shearpilot.service.jobs.pool import BackgroundJobs
from tests.service.mosquitto import until

needs_proc = pytest.mark.skipif(sys.platform != "linux", reason="It looks at processes in /proc")
HANG = "import os, pathlib, time; pathlib.Path({!r}).write_text(str(os.getpid())); time.sleep(600)"


@pytest.fixture
def jobs():
    jobs = BackgroundJobs()
    yield jobs
    jobs.close()


async def id_in(path):
    return int(await until(lambda: path.exists() and path.read_text()))


def has_ended(process):
    try:
        return Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[0] == "Z"
    except OSError:
        return True


async def test_a_job_has_its_reader_and_a_low_priority_and_keeps_its_error(jobs, tmp_path, monkeypatch):
    monkeypatch.delenv("PYTHONPATH")  # tests/site would keep the priority as it is
    with reading_as("page", US):
        reader = await jobs.run("reader", current_reader)
    assert (reader.audience, reader.units.name) == ("page", "us")
    if sys.platform != "win32":
        own = os.getpriority(os.PRIO_PROCESS, 0)
        assert await jobs.run("priority", os.getpriority, os.PRIO_PROCESS, 0) == min(19, own + 2)
    with pytest.raises(InputError) as error:
        await jobs.download("run.json", work.run_file, tmp_path, "run.json")
    assert error.value.message.params["reason"].code != "text"


async def test_the_queue_outlives_a_job_that_dies_fails_or_hangs(jobs, monkeypatch):
    async def reason_of(job, *arguments):
        with pytest.raises(ShearpilotError) as error:
            await jobs.run("job", job, *arguments)
        return error.value.message.params["reason"].code

    assert await reason_of(os._exit, 1) == "service_job_killed"
    assert await reason_of(int, "x") == "text"
    with monkeypatch.context() as patch:
        patch.setattr(pool, "MAX_JOB_S", 0.2)
        assert await reason_of(time.sleep, 600) == "service_job_timed_out"
    assert await jobs.run("job", int, "7") == 7


@needs_proc
async def test_the_certificates_worker_stays_until_it_fails_dies_or_is_not_needed(
    jobs, tmp_path, monkeypatch
):
    async def worker():
        return await jobs._for_request("certificates", "id", os.getpid)

    first = await worker()
    assert await worker() == first
    os.kill(first, signal.SIGKILL)
    await until(lambda: not Path(f"/proc/{first}").exists())
    second = await worker()
    with pytest.raises(ShearpilotError):
        await jobs._for_request("certificates", "error", partial(int, "x"))
    third = await worker()
    assert third not in (first, second)
    monkeypatch.setattr(pool, "CERTIFICATE_WORKER_STAYS_S", 0)
    jobs.expect_certificate()
    await until(lambda: has_ended(second) and has_ended(third))


@needs_proc
async def test_few_jobs_may_wait_and_closing_ends_them_at_once(jobs, tmp_path):
    hang = HANG.format(str(tmp_path / "id"))
    waiting = [asyncio.create_task(jobs.run("job", exec, hang)) for _ in range(pool.MAX_WAITING)]
    worker = await id_in(tmp_path / "id")
    with pytest.raises(TooManyError):
        await jobs.run("job", int)
    with pytest.raises(NotFoundError):  # A certificate does not wait for them.
        await jobs.certificate(tmp_path, 1)
    jobs.close()
    await asyncio.gather(*waiting, return_exceptions=True)
    await until(lambda: has_ended(worker))


@needs_proc
async def test_a_job_does_not_outlive_a_service_that_is_killed(tmp_path):
    program = (
        "import sys, functools; from shearpilot.service.jobs.worker import Worker;"
        "Worker(False).run(functools.partial(exec, sys.argv[1]), 600)"
    )
    command = [sys.executable, "-c", program, HANG.format(str(tmp_path / "id"))]
    with await asyncio.to_thread(subprocess.Popen, command, stderr=subprocess.DEVNULL) as service:
        try:
            worker = await id_in(tmp_path / "id")
        finally:
            service.kill()
    await until(lambda: has_ended(worker))
