"""Jobs from a client's file, and finding tests."""

import datetime
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from shearpilot.core.errors import InputError
from shearpilot.lab import jobs
from shearpilot.lab.client_file import add_client_file, read_client_file
from shearpilot.lab.database import Lab
from shearpilot.lab.details import JobDetails, SampleDetails
from shearpilot.lab.search import Search, find_jobs, find_tests
from tests.lab.filed import TESTER

AGS4 = """\
"GROUP","PROJ"
"HEADING","PROJ_ID","PROJ_NAME","PROJ_CLNT"
"UNIT","","",""
"TYPE","ID","X","X"
"DATA","J-9","Pont de l'Étang","A ""quoted"", client"

"GROUP","GEOL"
"DATA","a group that is not needed may be broken

"GROUP","ABBR"
"HEADING","ABBR_HDNG","ABBR_CODE","ABBR_DESC"
"DATA","SAMP_TYPE","UT","Thin wall tube"

"GROUP","SAMP"
"HEADING","LOCA_ID","SAMP_TOP","SAMP_REF","SAMP_TYPE","SAMP_ID","SAMP_DTIM"
"UNIT","","m","","","","yyyy-mm-dd"
"TYPE","ID","2DP","X","PA","ID","DT"
"DATA","BH01","3.00","05","UT","","2026-03-01"
"DATA","BH01","4.125","6","B","S-6",""

"GROUP","LBST"
"HEADING","LOCA_ID","SAMP_TOP","SAMP_REF","SAMP_TYPE","SAMP_ID","LBST_TEST"
"UNIT","","m","","","",""
"DATA","BH01","3.00","05","UT","","Small Shearbox"
"DATA","BH01","4.125","6","B","S-6","Atterberg limits"
"""
AGS3 = """\
"**PROJ"
"*PROJ_ID","*PROJ_NAME"
"<UNITS>",""
"J-3","A long "
"<CONT>","title"

"**SAMP"
"*HOLE_ID","*SAMP_TOP",
"*SAMP_REF","*SAMP_TYPE"
"<UNITS>","ft",
"",""
"BH1","10","3","U"
"""


def read(text, encoding="utf-8"):
    return read_client_file(text.encode(encoding), Path("client.ags"))


def test_a_clients_file_gives_the_job_its_samples_and_a_test_for_each_that_is_scheduled(tmp_path):
    with Lab(tmp_path).writing() as db:
        first, second = (add_client_file(db, read(AGS4), TESTER) for _ in range(2))
        one, other = (sample.details for sample in jobs.samples_of(db, first.job.id))
        (test,) = find_tests(db, Search())
        with pytest.raises(InputError, match="two jobs"):
            add_client_file(db, read(AGS4.replace("Pont de", "Quai de")), TESTER)
    assert (first.added_samples, first.added_tests, second.added_samples, second.added_tests) == (2, 1, 0, 0)
    assert first.job.details.client == 'A "quoted", client'
    assert (one.reference, one.type_meaning, one.sampled_on) == (
        "05",
        "Thin wall tube",
        datetime.date(2026, 3, 1),
    )
    assert (other.top_m, other.scheduled, test.details) == (4.125, "Atterberg limits", one)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_it_reads_the_same_however_it_was_saved(encoding, line_end):
    assert read(AGS4.replace("\n", line_end), encoding) == read(AGS4)


def test_an_empty_field_too_many_does_no_harm():
    assert read(AGS4.replace('"2026-03-01"', '"2026-03-01",""')) == read(AGS4)


def test_version_3_is_read_too():
    job, (sample,), _ = read(AGS3)
    assert (job.name, sample.location, sample.top_m, sample.type) == ("A long title", "BH1", 3.048, "U")


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ('"GROUP"', '"SET"', "not an AGS file"),
        ('"J-9"', '""', "with a PROJ_ID"),
        ('"4.125","6","B","S-6",""', '"deep","6","B","S-6",""', "line 19: SAMP_TOP is 'deep'"),
        ('"UNIT","","m","","","","yyyy', '"UNIT","","","","","","yyyy', "line 18: the unit of SAMP_TOP"),
        (',"2026-03-01"', "", "line 18: has 5 fields for 6"),
    ],
)
def test_a_bad_file_is_refused_with_its_place(old, new, reason):
    with pytest.raises(InputError, match=f"client.ags.*{reason}"):
        read(AGS4.replace(old, new))


@given(
    st.sampled_from([AGS3, AGS4]),
    st.integers(0, 700),
    st.integers(0, 30),
    st.text('",*<\n\0-9DATUNI', max_size=9),
)
def test_a_damaged_file_gives_a_job_or_a_refusal(text, start, length, inserted):
    try:
        assert read(text[:start] + inserted + text[start + length :]).job.number
    except InputError as error:
        assert str(error).startswith("client.ags")


def test_tests_are_found_by_job_location_sample_date_and_state(tmp_path):
    with Lab(tmp_path).writing() as db:
        for number in ("A-1", "B%"):
            job = jobs.add_job(db, JobDetails(number=number), TESTER)
            for place in range(30):
                details = SampleDetails(location=f"BH{place % 3}", reference=str(place))
                jobs.add_test(db, jobs.add_sample(db, job.id, details, TESTER).id, TESTER)
        db.execute("UPDATE tests SET state = 'entered', day = '2020-05-05' WHERE id IN (2, 33)")

        def found(**keys):
            return [test.id for test in find_tests(db, Search(**keys))]

        assert found(state="entered") == found(since="2020-05-05", until="2020-05-05") == [33, 2]
        assert (found(job="b%", location="bh2", sample="20"), found(job="_")) == ([51], [])
        assert sorted(found() + found(skip=50)) == list(range(1, 61))
        assert [job.details.number for job in find_jobs(db, starts_with="a")] == ["A-1"]
        with pytest.raises(InputError, match="there is a job A-1"):
            jobs.add_job(db, JobDetails(number="a-1 "), TESTER)
        with pytest.raises(InputError, match="has a test"):
            jobs.delete_sample(db, 60, TESTER)
        jobs.delete_test(db, 60, TESTER)
        jobs.delete_sample(db, 60, TESTER)
        assert jobs.add_test(db, 1, TESTER) == 61  # A number is never given twice.
        with pytest.raises(InputError, match="Someone else"):
            jobs.change_sample(db, 1, 7, SampleDetails(location="TP1"), TESTER)
