import pytest

from shearpilot.core.errors import InputError
from shearpilot.simulator.scenario import DEFAULT_SCENARIO, load_scenario, scenario_names

PLAN = "[plan]\nbox.size_mm = 100\nshear.rate_mm_per_min = 1\nstages = [{ normal_stress_kpa = 80 }]\n"
SOIL = "[soil]\nfriction_angle_deg = 30\nstiffness_number = 900\n"


@pytest.mark.parametrize("name", scenario_names())
def test_shipped_scenarios_load(name):
    scenario = load_scenario(name)
    assert scenario.description
    assert len(scenario.normal_stresses_kpa) == 3
    assert bool(scenario.soil) != bool(scenario.recorded_curves)


def test_the_default_is_measured():
    curves = load_scenario(DEFAULT_SCENARIO).recorded_curves
    assert [curve.normal_stress_kpa for curve in curves] == [35.14, 70.29, 105.34]
    assert [round(curve.peak_shear_stress_kpa, 1) for curve in curves] == [50.8, 91.1, 130.0]


def test_a_users_own_file(tmp_path):
    path = tmp_path / "mine.toml"
    path.write_text(f"{SOIL}strength_loss = 0.1\n{PLAN}", encoding="utf-16")
    scenario = load_scenario(path)
    assert (scenario.name, scenario.area_mm2, scenario.normal_stresses_kpa) == ("mine", 10_000, (80,))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PLAN, "either curves or"),
        (SOIL + PLAN, "one of strength_loss"),
        (SOIL + "strenght_loss = 0.1\n" + PLAN, "Did you mean strength_loss"),
        ('curves = ["a.csv", "b.csv"]\n' + PLAN, "2 curves for 1 stages"),
        ('curves = ["absent.csv"]\n' + PLAN, "absent.csv"),
        ('faults = [{ kind = "lost_load", amount = 50 }]\n' + PLAN, r"faults\[1\]"),
    ],
)
def test_bad_files(tmp_path, text, message):
    (tmp_path / "bad.toml").write_text(text)
    with pytest.raises(InputError, match=message):
        load_scenario(tmp_path / "bad.toml")


def test_a_misspelt_name():
    with pytest.raises(InputError, match="Did you mean dense-sand"):
        load_scenario("dense_sand")
