import pytest

from shearpilot.core.errors import InputError
from shearpilot.results.report_data import open_report_data
from tests.results.finished_runs import DETAILS, write_run

SERIES = [{"normal_stress_kpa": stress, "specimen": {"name": f"S{stress}"}} for stress in (50, 100, 200)]


def completed(folder, text, **plan_keys):
    write_run(folder, finished=0, **plan_keys)
    (folder / "particulars.toml").write_text(text, encoding="utf-16")
    with open_report_data(folder) as data:
        return data


def test_masses_weighed_afterwards_join_those_of_the_plan(tmp_path):
    data = completed(tmp_path, '[project]\nchecker = "Åsa"\n[specimen]\nfinal_wet_mass_g = 138', **DETAILS)
    state = data.results.specimens[0].state
    assert (state.water_content_percent, state.final_water_content_percent) == pytest.approx((20, 15))
    assert (state.bulk_density_mg_m3, state.void_ratio) == pytest.approx((2, 0.59))
    assert (data.details.project.tester, data.details.project.checker) == ("Zoë", "Åsa")


def test_each_specimen_of_a_series_has_its_own_and_no_height_gives_no_density(tmp_path):
    tables = "".join(f"[[specimens]]\nwet_mass_g = {mass}\n" for mass in (110, 120, 130))
    specimens = completed(
        tmp_path, f"[specimen]\ndry_mass_g = 100\n{tables}", stages=SERIES
    ).results.specimens
    assert [specimen.name for specimen in specimens] == ["S50", "S100", "S200"]
    assert [specimen.state.water_content_percent for specimen in specimens] == pytest.approx([10, 20, 30])
    assert {specimen.state.dry_density_mg_m3 for specimen in specimens} == {None}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[specimen]\ndry_mas_g = 1", "Did you mean dry_mass_g"),
        ("[specimen]\ndry_mass_g = 150", "more than a wet mass"),
        ("[[specimens]]\n[[specimens]]", "the test has 1"),
    ],
)
def test_refuses_details_that_do_not_fit(tmp_path, text, message):
    with pytest.raises(InputError, match=f"particulars.toml.*{message}"):
        completed(tmp_path, text, **DETAILS)
