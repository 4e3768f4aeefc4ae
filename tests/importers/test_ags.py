import csv
import io
import re

import pytest
from pytest import approx

from shearpilot.core.errors import InputError
from shearpilot.exporters.formats import export_run
from shearpilot.results.load import load_results
from tests.cli.in_process import invoke, invoke_json
from tests.importers.ags_files import AGS3, AGS4
from tests.results.finished_runs import write_run
from tests.support import SHARED, needs_shared

TP1, TP2 = "TP1, 1.50 m, 4, U", "TP2, 2.00 m, 1, B"
HEAD = AGS4[AGS4.index('"GROUP","SHBT"') : AGS4.index('"DATA","TP1","1.50","4","U","a","50"')]


@pytest.fixture
def envelope(tmp_path):
    def read(text, *flags, encoding="utf-8"):
        (tmp_path / "job.ags").write_bytes(text.encode(encoding))
        return invoke_json("envelope", tmp_path / "job.ags", *flags)

    return read


def changed(text, old, new):
    assert old in text
    return text.replace(old, new)


def resaved(text, separator, width=0):
    """As a spreadsheet does: few quotes, and rows padded to one width."""
    saved = io.StringIO()
    rows = [row for line in text.splitlines() for row in csv.reader([line])]
    csv.writer(saved, delimiter=separator).writerows(row + [""] * (width - len(row)) for row in rows)
    return saved.getvalue()


def peaks_of(result, name):
    (sample,) = (one for one in result["sampling_points"] if one["name"] == name)
    return [point["shear_stress_kpa"] for point in sample["points"]]


def test_each_sample_has_its_own_envelope_beside_the_labs(envelope):
    result = envelope(AGS4)
    first, second = result["sampling_points"]
    assert [first["name"], second["name"]] == [TP1, TP2]
    assert [first["cohesion_kpa"], first["friction_angle_deg"]] == approx([10, 26.565], abs=0.001)
    assert second["friction_angle_deg"] == approx(36.870, abs=0.001)
    assert first["residual_envelope"]["friction_angle_deg"] == approx(21.801, abs=0.001)
    assert first["lab_envelopes"] == [{"cohesion_kpa": 9, "friction_angle_deg": 27}]
    assert first["lab_residual_envelopes"] == [{"cohesion_kpa": 0, "friction_angle_deg": 22}]
    assert (result["friction_angle_deg"], result["cohesion_kpa"]) == (None, None)
    residual, single = result["other_samples"]
    assert residual["residual_envelope"]["friction_angle_deg"] == approx(14.036, abs=0.001)
    assert "TP3, 3.00 m, 2, U: No peak envelope: it has only residual strengths." in result["warnings"]
    assert (single["sample"]["location"], single["no_envelope_reason"]) == ("TP4", "it has only one peak")


SAME_JOB = {
    "version 3": AGS3,
    "old Mac": AGS3.replace("\n", "\r"),
    "blank lines": AGS3.replace("\n", "\r\r\n"),
    "a title": "Results of J-7\n\n" + AGS4,
    "spaces": AGS4.replace('","', '", "').replace("\n", " \n"),
    "last commas": AGS4.replace('"\n', '",\n'),
    "curly quotes": re.sub('"([^"\n]*)"', r"“\1”", AGS4),
    "lower-case words": re.sub(r"[A-Z_]{4,}", lambda word: word[0].lower(), AGS4),
    "spreadsheet": resaved(AGS4, ",", 14),
    "each line in one cell": re.sub("(?m)^.+$", lambda line: '"' + line[0].replace('"', '""') + '"', AGS4),
    "tabs": resaved(AGS4, "\t", 14),
    "decimal commas": resaved(AGS4, ";").replace(".", ","),
    "version 3 with semicolons": AGS3.replace('",', '";'),
    "a field too many at the end": changed(AGS4, '"150.0","",""', '"150.0","","",""'),
    "a field too few at the end": changed(AGS4, '"150.0","",""', '"150.0",""'),
    "an inch mark": changed(AGS4, '"Largest"', '"At 0.2""'),
    "lone quotes": changed(AGS4, '"Largest"', '"The "largest", not the last"'),
    "doubled quotes": changed(AGS4, '"Largest"', '"""a"",""b"""'),
    "an open quote": changed(AGS4, 'brown"', "brown"),
    "a break in a field": changed(AGS4, '"Largest"', '"Largest\n\n** see\ngroup, 2\n"'),
    "a break in the last field": changed(AGS4, "Firm, ", "Firm,\n"),
    "a break in version 3": changed(AGS3, '"b","",', '"b","soft\nclay",'),
    "a wrapped row": changed(AGS3, '"b","",', '"b",\n"",'),
    "MPa": re.sub(r'"(\d)00"', r'"0.\g<1>"', AGS3.replace('"50"', '"0.05"')).replace(
        '"","","","kN/m2",', '"","","","MPa",'
    ),
    "superscripts": AGS3.replace("kN/m2", "kN/m²"),
    "mangled superscripts": AGS3.replace("kN/m2", "kN/m?"),
    "exponents": AGS3.replace("kN/m2", "kN m-2"),
    "no values in words": changed(AGS4, '"75.0",""', '"75.0","N/A"'),
    "a split group": changed(
        AGS4,
        '"DATA","TP4","4.00","3","U","a","100","","66.0","",""',
        '"GROUP","SHBT"\n"HEADING","SHBT_PEAK","SHBT_NORM","LOCA_ID","SAMP_TOP","SAMP_REF","SAMP_TYPE"\n'
        '"UNIT","MPa","bar","","m","",""\n"DATA","0.066","1","TP4","4","3","U"',
    ),
}


@pytest.mark.parametrize("name", SAME_JOB)
def test_files_read_alike_as_they_come(envelope, name):
    assert envelope(SAME_JOB[name]) == envelope(AGS4)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_letter_far_into_the_file_decides_its_encoding(envelope, encoding):
    text = '"GROUP","GEOL"\n' + '"DATA","x"\n' * 30_000 + AGS4.replace("TP1", "Süd")
    assert envelope(text, encoding=encoding)["sampling_points"][0]["sample"]["location"] == "Süd"


@pytest.mark.parametrize("encoding", ["cp1251", "cp866", "koi8-r"])
@pytest.mark.parametrize("name", ["Скв-1", "суглинок бурый"])
def test_a_name_in_a_code_page_comes_with_a_warning_that_the_option_settles(envelope, encoding, name):
    text = AGS4.replace("Côte", "Cote").replace("TP1", name)
    assert "--encoding" in " ".join(envelope(text, encoding=encoding)["warnings"])
    given = envelope(text, "--encoding", encoding, encoding=encoding)
    assert given["sampling_points"][0]["sample"]["location"] == name
    assert "--encoding" not in " ".join(given["warnings"])


@pytest.mark.parametrize(
    "key", ['"TP9","1.50","4","U"', '"TP1","1.55","4","U"', '"TP1","1.50","04","U"', '"TP1","1.50","4","B"']
)
def test_samples_that_differ_in_one_key_are_apart(envelope, key):
    result = envelope(changed(AGS4, '"TP2","2.00","1","B"', key))
    assert [len(one["points"]) for one in result["sampling_points"]] == [3, 3]


def test_ids_and_jobs_tell_samples_apart_too(envelope):
    assert envelope(AGS4.replace("SPEC_REF", "SAMP_ID"))["sampling_points"] == []
    joined = envelope(AGS4 + AGS3.replace("J-7", "J-8"))["sampling_points"]
    assert [one["name"] for one in joined] == [f"J-{job}: {name}" for job in (7, 8) for name in (TP1, TP2)]


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        ('"60.0"', '">60"', "line 19: SHBT_PEAK is '>60', which is no number"),
        ('"60.0"', '"-999"', "line 19: SHBT_PEAK gives -999 kPa"),
        ('"60.0"', '"0.0"', "SHBT_PEAK of 0 is taken to mean"),
        ('"b","100"', '"b",""', "line 19: SHBT_PEAK has no normal stress"),
        ('"Largest","60.0"', '"60.0"', "line 19 has 9 fields for 10 headings"),
        ('"60.0","40.0","Firm, brown"', '"6","0","40.0",""', "line 19 has 11 fields for 10 headings"),
        ('"DATA","TP1","1.50","4","U","b","100"', '"TP1","1.50","4","U","b","100"', "line 19 should start"),
    ],
)
def test_a_bad_value_or_row_costs_only_itself(envelope, old, new, warning):
    result = envelope(changed(AGS4, old, new))
    assert (peaks_of(result, TP1), peaks_of(result, TP2)) == ([35, 110], [75, 150, 225])
    assert warning in " ".join(result["warnings"])


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (AGS4 + AGS4, "repeated exactly count once"),
        (re.sub('(DATA.*?)(,"")+\n', r"\1\n", AGS4), "rows of SHBT have fewer fields"),
        (AGS4.replace('"27.0"', '"40.0"'), "lab's peak envelope gives 106.9 kPa, and ours 68.33"),
        (AGS4.replace('"b","9.0"', '"b","5.0"'), "The lab gives 2 peak envelopes"),
        (AGS4.replace('"9.0"', '"<1"'), "SHBG_PCOH is '<1'"),
        (AGS4.replace('"SPEC_REF","SHBG', '"SHBG_COND","SHBG'), "specimens differ in SHBG_COND"),
        (AGS3[: AGS3.index('5.0"\n"TP3"')], "line 22 is cut off"),
    ],
    ids=lambda value: value[:20],
)
def test_what_is_in_doubt_is_said(envelope, text, warning):
    result = envelope(text)
    assert (peaks_of(result, TP1), peaks_of(result, TP2)) == ([35, 60, 110], [75, 150, 225])
    assert re.search(warning, " ".join(result["warnings"]))


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        ("a,b\n1,2", (), "not an AGS file"),
        (AGS4.replace('"SHB', '"TRE'), (), "has no shear box tests"),
        (AGS4.replace("LOCA_ID", "PLACE"), (), "line 18: SHBT has no heading LOCA_ID"),
        (AGS4.replace('"kPa"', '"kN"'), (), "SHBT_PEAK is in 'kN', which is no stress.* Give --shear-unit"),
        (AGS4.replace('"kPa","","kPa","kPa"', '"","","psi","psi"'), (), "no unit is stated for SHBT_NORM"),
        (HEAD + '"DATA","A","1","","","","50","","30","",""', (), "A, 1.00 m: .* only one peak"),
        (AGS4, ("--sample", "TP7"), "no sample is so named. There are: TP1"),
        (AGS4, ("--normal-stress", "50"), "states its own stresses"),
        (HEAD + ("," * 20_000 + "\n") * 151, (), "line 1: SHBT passes the limit"),
        (HEAD + ('"' + "x" * 29_000 + "\n") * 10, (), "line 5 should start with"),
        (HEAD + "x" * 40_000, (), "line 5: has over 30,000 characters"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_file_that_gives_nothing_is_refused_with_the_cause(envelope, text, flags, message):
    with pytest.raises(InputError, match=message):
        envelope(text, *flags)


def test_a_stress_with_no_unit_is_read_only_in_a_unit_that_is_given(envelope):
    bare = re.sub('"<UNITS>.*\n("kN/m2"\n)?', "", AGS3)
    with pytest.raises(InputError, match=r"no unit is stated for SHBT_NORM.*--normal-unit and --shear-unit"):
        envelope(bare)
    assert peaks_of(envelope(bare, "--normal-unit", "kPa", "--shear-unit", "kPa"), TP1) == [35, 60, 110]


def test_one_sample_is_picked_checked_and_given_its_units(envelope):
    units = ("--normal-unit", "bar", "--shear-unit", "bar")
    result = envelope(AGS4, "--sample", "tp1, 1.5", "--check", "10000,3000", *units)
    assert [one["name"] for one in result["sampling_points"]] == [TP1]
    assert [result["cohesion_kpa"], result["checks"][0]["factor_of_safety"]] == approx([1000, 2])


def test_the_table_and_the_picture_show_every_sample(tmp_path):
    (tmp_path / "job.txt").write_text(AGS3, encoding="utf-8")
    shown = invoke("envelope", tmp_path / "job.txt", "--plot", tmp_path / "job.png").stdout
    assert re.search(r"U +Peak +10\.0 +26\.6 +9\.0 +27\.0 *\n +Residual +0\.0 +21\.8", shown)
    assert re.search(r"TP4, 4.00 m, 3, U +Peak +none", shown)
    assert (tmp_path / "job.png").read_bytes().startswith(b"\x89PNG")


def test_our_own_export_reads_back_with_its_predictions_marked(tmp_path, envelope):
    run = write_run(tmp_path / "run", residual=True)
    results, read = load_results(run), envelope(b"".join(export_run(run, "ags4")).decode())
    (sample,) = read["sampling_points"]
    assert [point["basis"] for point in sample["points"]] == ["predicted", "predicted", "measured"]
    interval = results.stages[0].peak_shear_stress_interval_kpa
    assert sample["points"][0]["interval_kpa"] == approx(interval, abs=0.051)
    for key, within in (("friction_angle_deg", 0.05), ("cohesion_kpa", 0.2)):
        assert read[key] == sample[key] == approx(getattr(results.envelope, key), abs=within)
    assert len(invoke_json("envelope", tmp_path / "job.ags", run)["points"]) == 6
    envelope(AGS4)
    with pytest.raises(InputError, match="4 samples, which are never pooled"):
        invoke("envelope", tmp_path / "job.ags", run)


def test_rows_copied_out_of_an_ags_file_are_not_pooled_either(tmp_path):
    rows = AGS4[AGS4.index(HEAD) : AGS4.index('"DATA","TP3"')].splitlines()[1:]
    (path := tmp_path / "rows.csv").write_text("\n".join(row for row in rows if "TP2" not in row))
    assert invoke_json("envelope", path)["cohesion_kpa"] == approx(10)
    path.write_text("\n".join(rows))
    with pytest.raises(InputError, match="2 samples, which are never pooled"):
        invoke("envelope", path)


def test_a_file_with_only_the_labs_values_shows_those(envelope):
    (sample,) = envelope(AGS4[: AGS4.index(HEAD)])["other_samples"]
    assert sample["lab_envelopes"] == [{"cohesion_kpa": 9, "friction_angle_deg": 27}]


def test_the_normal_stress_at_the_peak_is_used_where_it_is_given(envelope):
    text = AGS4.replace("SHBT_CRIT", "SHBT_PVST").replace('"200","Largest"', '"400","200"')
    text = text.replace('"kPa","","kPa"', '"kPa","kPa","kPa"')
    assert envelope(text.replace("Largest", ""))["sampling_points"][0]["cohesion_kpa"] == approx(10)


@needs_shared
def test_real_files():
    new, old = (invoke_json("envelope", SHARED / f"lab-files/project-ags{n}.ags") for n in (4, 3))
    assert [one["friction_angle_deg"] for one in new["sampling_points"]] == approx([29.73, 36.76], abs=0.005)
    first = old["sampling_points"][0]
    assert (round(first["friction_angle_deg"], 2), round(first["cohesion_kpa"], 1)) == (19.33, 63.3)
    assert (len(old["sampling_points"]), len(old["other_samples"])) == (4, 2)
