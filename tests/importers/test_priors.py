import pytest

from shearpilot.core.errors import InputError
from shearpilot.importers.plans import load_prior, save_prior
from shearpilot.predict.prior import Prior


def test_a_saved_prior_reads_back(tmp_path):
    prior = Prior(stress_ratio=0.45, dilatancy_weight=0)
    save_prior(prior, tmp_path / "clay.toml")
    assert load_prior(tmp_path / "clay.toml") == prior


def test_a_misspelt_key_is_named(tmp_path):
    (tmp_path / "clay.toml").write_text("stres_ratio = 0.5")
    with pytest.raises(InputError, match="Did you mean stress_ratio"):
        load_prior(tmp_path / "clay.toml")


def test_a_path_that_cannot_be_written(tmp_path):
    with pytest.raises(InputError, match="cannot be written"):
        save_prior(Prior(), tmp_path)


def test_an_empty_file_is_not_the_built_in_prior(tmp_path):
    (tmp_path / "clay.toml").write_text("")
    with pytest.raises(InputError, match="holds no values"):
        load_prior(tmp_path / "clay.toml")
