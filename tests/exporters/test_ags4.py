import csv
import datetime
import time
from dataclasses import replace
from pathlib import Path
from typing import get_args

import pytest
import python_ags4
from hypothesis import given
from hypothesis import strategies as st

from shearpilot.core.errors import InputError
from shearpilot.exporters.ags4 import ags4_text
from shearpilot.exporters.ags4_dictionary import SAMPLE_TYPES, AgsVersion
from shearpilot.exporters.ags4_syntax import distinct_keys, plain_text
from shearpilot.exporters.formats import export, export_run
from shearpilot.plan.details import SoilSample
from shearpilot.plan.outcomes import ShearPlaneOutcome
from shearpilot.results.load import load_results
from shearpilot.results.report_data import open_report_data
from tests.exporters.ags4_check import checked_tables, tables_in
from tests.results.finished_runs import DETAILS, imported, soil_curve, write_run


def tables_of(folder, **keys):
    return checked_tables(b"".join(export_run(write_run(folder, **keys), "ags4")), folder)


def test_a_predicted_peak_is_marked_in_its_row_and_in_the_envelope(tmp_path):
    tables = tables_of(tmp_path, residual=True, about={"simulated": True}, **DETAILS)
    (general,), stages = tables["SHBG"], tables["SHBT"]
    assert ["PREDICTED" in row["SHBT_CRIT"] for row in stages] == [True, True, False]
    assert ["PREDICTED" in row["SHBT_REM"] for row in stages] == [True, True, False]
    assert all(word in general["SHBG_REM"] for word in ("PREDICTED", "SIMULATED"))
    assert "Multistage" in general["SHBG_DEV"]
    assert (general["SHBG_RCOH"], general["SHBG_RPHI"]) == ("0.0", "26.6")
    assert [row["SHBT_RES"] for row in stages] == ["25.0", "50.0", "100.0"]
    last = [stages[2][f"SHBT_{name}"] for name in ("NORM", "PEAK", "PDIS", "BDEN", "PDEN", "MCI")]
    assert last == ["200", "150.0", "2.50", "2.00", "#2.65", "20.0"]
    assert tables["PROJ"][0]["PROJ_CLNT"] == "Sao Joao, Ltda Lodz"
    assert (tables["PROJ"][0]["PROJ_ID"], tables["TRAN"][0]["TRAN_RCON"]) == ("'=1+2", "+")


def test_an_aborted_run_with_hostile_names(tmp_path):
    text = '","|"\r\n"GROUP",\x00 ，"'
    sample = dict.fromkeys(("location", "reference", "id", "description"), text) | {"type": "+U + -b+ é+"}
    project = {"id": " ", "name": '"', "client": ",", "laboratory": "|", "standard": ",|"}
    tables = tables_of(tmp_path, finished=1, sample=sample, project=project)
    assert (tables["SHBG"][0]["SHBG_PHI"], tables["SHBG"][0]["TEST_STAT"]) == ("", "Aborted")
    assert "No envelope" in tables["SHBG"][0]["SHBG_REM"]


def test_imported_curves_with_no_details(tmp_path):
    curves = [soil_curve(50), soil_curve(100)]
    content = b"".join(export(imported(curves), "ags4"))
    (general,), (about,) = (tables := checked_tables(content, tmp_path))["SHBG"], tables["TRAN"]
    assert "phi'" in general["SHBG_REM"] and about["TRAN_REM"] == ""  # Our own symbols are no names.
    assert (general["SHBG_PCOH"], general["SHBG_PHI"], general["SHBG_DEV"]) == ("10", "35.0", "")


def test_refuses_a_run_with_no_finished_stage_before_any_byte(tmp_path):
    with pytest.raises(InputError, match="No stage was finished"):
        export_run(write_run(tmp_path, finished=0), "ags4")


@given(st.text(st.characters() | st.sampled_from('=+-@"\r\n ＝')))
def test_any_text_becomes_one_harmless_field(text):
    plain = plain_text(text)
    assert plain.isascii() and plain.isprintable() and '"' not in plain
    assert len(plain) < 2 or plain[0] not in "=+-@"
    assert plain_text(plain) == plain


def test_traverses_and_travel_count_all_that_the_shear_plane_has_had(tmp_path):
    results = load_results(write_run(tmp_path, residual=True))
    results = results.model_copy(update={"shear_planes": (ShearPlaneOutcome(3, 6, 200, 4, True, 24, 1),)})
    data = replace(imported([soil_curve(kpa) for kpa in (50, 100, 200)]), results=results)
    rows = tables_in(b"".join(export(data, "ags4")))["SHBT"]
    counted = [(row["SHBT_REVS"], row["SHBT_RDIS"]) for row in rows]
    assert counted == [("13", "69.00"), ("10", "54.00"), ("7", "39.00")]


def of_sample(**sample):
    data = imported([soil_curve(50), soil_curve(100)])
    return replace(data, details=replace(data.details, sample=SoilSample(**sample)))


def test_names_that_sound_the_same_stay_distinct_and_the_file_says_so(tmp_path):
    names = ("东1", "冬1", "Dong1", "Αθήνα", "東1")
    tests = (of_sample(location=name, id=name, type="UT") for name in names)
    tables = checked_tables("".join(ags4_text(*tests)).encode(), tmp_path)
    keys = ["Dong1 (2)", "Dong1 (3)", "Dong1", "Athina", "Dong1 (4)"]
    assert [(row["LOCA_ID"], row["SAMP_ID"]) for row in tables["SAMP"]] == list(zip(keys, keys, strict=True))
    remarks = tables["TRAN"][0]["TRAN_REM"]
    assert "transliterated" in remarks and "its characters are U+51AC 1." in remarks
    assert tables["ABBR"][-1]["ABBR_DESC"] == "Thin wall open drive tube sampler"


@given(st.sets(st.text("东冬Dong (2)'\"é=\ue000", max_size=6).map(str.strip), max_size=8))
def test_different_names_have_different_keys(names):
    names = {" ".join(name.split()) for name in names}
    keys = distinct_keys(names).values()
    assert len(set(keys)) == len(names) and all(plain_text(key) == key for key in keys)


@pytest.mark.parametrize("version", get_args(AgsVersion))
def test_the_sample_types_are_those_of_the_standard(version):
    path = Path(python_ags4.__file__).with_name(f"Standard_dictionary_v{version.replace('.', '_')}.ags")
    rows = csv.reader(path.read_text(encoding="utf-8", errors="replace").splitlines())
    assert {row[2]: row[3] for row in rows if row[:2] == ["DATA", "SAMP_TYPE"]} == SAMPLE_TYPES


def test_the_earlier_version_has_in_its_remarks_what_it_has_no_heading_for(tmp_path):
    with open_report_data(write_run(tmp_path, residual=True, **DETAILS)) as data:
        first, *others = data.results.stages
        stages = (first.model_copy(update={"normal_stress_at_peak_kpa": 53.24}), *others)
        changed = replace(data, results=data.results.model_copy(update={"stages": stages}))
        tables = checked_tables("".join(ags4_text(changed, version="4.0.4")).encode(), tmp_path)
    assert tables["TRAN"][0]["TRAN_AGS"] == "4.0.4" and "Multistage" in tables["SHBG"][0]["SHBG_REM"]
    assert ["at the peak was 53.2 kPa" in row["SHBT_REM"] for row in tables["SHBT"]] == [True, False, False]


@pytest.mark.skipif(not hasattr(time, "tzset"), reason="The time zone cannot be changed")
def test_it_is_dated_in_local_time(monkeypatch):
    now = datetime.datetime.now(datetime.UTC)
    hours = 14 if now.hour >= 11 else -12  # so that the date differs from UTC's
    try:
        with monkeypatch.context() as patch:
            patch.setenv("TZ", f"LAB{-hours:+}")
            time.tzset()
            (about,) = tables_in("".join(ags4_text(of_sample())).encode())["TRAN"]
    finally:
        time.tzset()
    assert about["TRAN_DATE"] == str((now + datetime.timedelta(hours=hours)).date())
