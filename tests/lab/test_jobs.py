"""Jobs from a client's file, and finding tests."""

import datetime
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from shearpilot.core.errors import InputError
from shearpilot.lab import cancelling, jobs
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


def test_the_clients_next_file_finds_what_either_side_has_corrected(tmp_path):
    def again(text=AGS4):
        imported = add_client_file(db, read(text), TESTER)
        assert (imported.job.id, imported.added_samples, imported.added_tests) == (1, 0, 0)
        return list(map(str, imported.notes))

    with Lab(tmp_path).writing() as db:
        job = add_client_file(db, read(AGS4), TESTER).job
        jobs.change_job(db, 1, 1, job.details.model_copy(update={"number": "Our 9"}), TESTER)
        for sample in jobs.samples_of(db, 1):
            jobs.change_sample(db, sample.id, 1, sample.details.model_copy(update={"top_m": 5.5}), TESTER)
        assert again() == []
        with pytest.raises(InputError, match="has been corrected since"):
            jobs.add_sample(db, 1, sample.details.model_copy(update={"description": "by hand"}), TESTER)
        (note,) = again(AGS4.replace("4.125", "4.25"))
        assert note.startswith("BH01, at 4.25 m, sample B 6 S-6 in the file is BH01, at 5.5 m")
        corrected = AGS4.replace("4.125", "5.5").replace("3.00", "5.5")
        assert again(corrected) == []
        assert [sample.client_key.top_m for sample in jobs.samples_of(db, 1)] == [5.5, 5.5]
        cancelling.cancel(db, "sample", 2, 2, TESTER)
        again(corrected.replace("Atterberg limits", "Shear box"))

        other = add_client_file(db, read(AGS4.replace("Pont", "Quai").replace("2026", "2062")), TESTER)
        assert (other.job.id, jobs.sample(db, 3).details.sampled_on) == (2, None)
        assert "line 18: SAMP_DTIM is '2062-03-01', which is not a past day" in str(other.notes[0])
        with pytest.raises(InputError, match=r"^file: BH01, at 4.125 m, sample B 7 S-6: another sample"):
            add_client_file(
                db, read(AGS4.replace("Pont", "Quai").replace('"6","B","S-6","A', '"7","B","S-6","A')), TESTER
            )


def test_any_part_in_any_case_or_script_finds_a_job_and_its_tests(tmp_path):
    jobs_typed = {
        "RB-2027-05": ("Straße am Ölberg", "中国建筑", "BH101 Évry"),
        "X*[1]": ('ΟΔΟΣ "NEAR" OR', "İZMİR Мостострой", "حفرة ＴＰ７"),
    }
    with Lab(tmp_path).writing() as db:
        for number, (name, client, location) in jobs_typed.items():
            job = jobs.add_job(db, JobDetails(number=number, name=name, client=client), TESTER)
            jobs.add_test(
                db, jobs.add_sample(db, job.id, SampleDetails(location=location), TESTER).id, TESTER
            )
        jobs.change_job(db, 2, 1, job.details.model_copy(update={"number": "Y"}), TESTER)
        expected = {
            (1,): ("2027", "b-20", "STRASSE", "olberg evry", "国", "建筑", "国建筑", "h10", "RB-2027-05/1"),
            (2,): ("οδος", "izmir", "МОСТ", "فر", "tp7", '"near"', "x*[1]", "*", "["),
            (): ("evry мост", "%", "_", "r?-2", "'; DROP TABLE jobs", "NOT x", "国筑"),
        }
        for ids, texts in expected.items():
            for text in texts:
                found = tuple(test.id for test in find_tests(db, Search(text=text)))
                assert (found, tuple(job.id for job in find_jobs(db, text))) == (ids, ids), text


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_it_reads_the_same_however_it_was_saved(encoding, line_end):
    assert read(AGS4.replace("\n", line_end), encoding) == read(AGS4)


def test_a_date_in_another_order_is_not_guessed_and_that_is_said():
    file = read(AGS4.replace("2026-03-01", "01/03/2026"))
    assert (file.samples[0].sampled_on, file.notes[0].params["given"]) == (None, "01/03/2026")


def test_an_empty_field_too_many_does_no_harm():
    assert read(AGS4.replace('"2026-03-01"', '"2026-03-01",""')) == read(AGS4)


def test_version_3_is_read_too():
    job, (sample,), *_ = read(AGS3)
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
def test_a_damaged_file_gives_a_job_or_an_error(text, start, length, inserted):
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
