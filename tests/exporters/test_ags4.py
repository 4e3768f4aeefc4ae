from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from shearpilot.core.errors import InputError
from shearpilot.exporters.ags4_syntax import plain_text
from shearpilot.exporters.formats import export, export_run
from shearpilot.plan.outcomes import ShearPlaneOutcome
from shearpilot.results.load import load_results
from tests.exporters.ags4_check import checked_tables
from tests.results.finished_runs import PARTICULARS, imported, soil_curve, write_run


def tables_of(folder, **keys):
    return checked_tables(b"".join(export_run(write_run(folder, **keys), "ags4")), folder)


def test_a_predicted_peak_is_marked_in_its_row_and_in_the_envelope(tmp_path):
    tables = tables_of(tmp_path, residual=True, about={"simulated": True}, **PARTICULARS)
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


def test_imported_curves_with_no_particulars(tmp_path):
    curves = [soil_curve(50), soil_curve(100)]
    content = b"".join(export(imported(curves), "ags4"))
    (general,) = checked_tables(content, tmp_path)["SHBG"]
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
    rows = checked_tables(b"".join(export(data, "ags4")), tmp_path)["SHBT"]
    counted = [(row["SHBT_REVS"], row["SHBT_RDIS"]) for row in rows]
    assert counted == [("13", "69.00"), ("10", "54.00"), ("7", "39.00")]
