"""The lab's lists and searches with 1,000 tests and with 10,000, as the routes read them."""

import datetime
import random
import tempfile
import time
from functools import partial
from pathlib import Path

from shearpilot.lab import jobs, search
from shearpilot.lab.database import Lab
from shearpilot.lab.details import JobDetails, SampleDetails
from shearpilot.lab.history import Author
from shearpilot.lab.search import Search, find_tests

TESTS_OF_A_JOB, TESTS_A_DAY, REPEATS = 20, 5, 200
FIRST_DAY = datetime.date(2020, 1, 1)
QUERIES = {
    "jobs": search.find_jobs,
    "jobs_by_number": partial(search.find_jobs, starts_with="J-002"),
    "one_job": partial(search.all_of_job, job_id=25),
    **{
        name: partial(find_tests, search=Search(**keys))
        for name, keys in {
            "latest": {},
            "to_check": {"state": "entered"},
            "by_job": {"job": "J-0025"},
            "by_location": {"location": "BH2"},
            "by_sample": {"sample": "7"},
            "by_date": {"since": "2020-03-01", "until": "2020-03-31"},
            "by_job_and_location": {"job": "J-0025", "location": "BH2"},
            "by_location_and_state": {"location": "BH2", "state": "checked"},
            "by_sample_and_state": {"sample": "7", "state": "checked"},
            "by_location_and_sample": {"location": "BH2", "sample": "8"},
            "nothing_found": {"location": "TP9"},
        }.items()
    },
}


def filled(folder, count):
    """All are issued but the last hundred, as in a lab that keeps up."""
    lab, author, rng = Lab(folder), Author("Technician"), random.Random(1)
    with lab.writing() as db:
        for number in range(count):
            if number % TESTS_OF_A_JOB == 0:
                job = jobs.add_job(db, JobDetails(number=f"J-{number // TESTS_OF_A_JOB:04}"), author)
            details = SampleDetails(location=f"BH{number % 5}", reference=str(number % TESTS_OF_A_JOB))
            test = jobs.add_test(db, jobs.add_sample(db, job.id, details, author).id, author)
            state = "issued" if number < count - 100 else rng.choice(("draft", "entered", "checked"))
            day = FIRST_DAY + datetime.timedelta(number // TESTS_A_DAY)
            db.execute("UPDATE tests SET state = ?, day = ? WHERE id = ?", (state, str(day), test))
    return lab


def cost_ms(lab, query):
    started_s = time.perf_counter()
    with lab.reading() as db:
        query(db)
    return 1000 * (time.perf_counter() - started_s)


def measure():
    figures = {}
    with tempfile.TemporaryDirectory() as small, tempfile.TemporaryDirectory() as large:
        labs = filled(Path(small), 1000), filled(Path(large), 10_000)
        for name, query in QUERIES.items():
            costs = [[cost_ms(lab, query) for lab in labs] for _ in range(REPEATS)]
            few_ms, many_ms = map(min, zip(*costs, strict=True))
            figures[name] = f"{few_ms:.2f} and {many_ms:.2f} ms: {many_ms / few_ms:.2f} times"
    return figures
