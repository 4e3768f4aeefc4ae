import pytest

from shearpilot.cli import progress
from shearpilot.cli.commands.export import command
from shearpilot.core.errors import InputError
from shearpilot.record import source
from tests.results.finished_runs import write_run
from tests.support import shearpilot


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return write_run(tmp_path_factory.mktemp("run"), finished=1)


def test_csv_goes_to_standard_output(run):
    done = shearpilot("export", run, "--format", "csv")
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.startswith("time_s,utc,stage,")
    assert done.stdout.count("\n") == 1 + 2 * 150 + 71 + 31


def test_a_file_is_written_as_it_is_named_and_never_overwritten(run, tmp_path):
    path = tmp_path / "bh1.ags"
    command([run], output=path)
    with pytest.raises(InputError, match="already exists"):
        command([run], "csv", path)
    assert path.read_bytes().startswith(b'"GROUP","PROJ"\r\n')


def test_an_unknown_format_leaves_no_file(run, tmp_path):
    with pytest.raises(InputError, match="csv, json, ags4"):
        command([run], "xlsx", tmp_path / "out")
    assert not list(tmp_path.iterdir())


def test_the_ags_version_is_chosen_and_is_only_for_ags4(run, tmp_path):
    command([run], output=tmp_path / "old", ags_version="4.0.4")
    assert b'"4.0.4"' in (tmp_path / "old").read_bytes()
    with pytest.raises(InputError, match="only for an AGS4 file"):
        command([run], "csv", ags_version="4.0.4")


@pytest.mark.parametrize("name", ["slow.csv", "slow.json"])
def test_a_slow_export_shows_its_progress(run, tmp_path, monkeypatch, capsys, name):
    monkeypatch.setattr(progress, "QUIET_S", 0)
    monkeypatch.setattr(progress, "EVERY_S_IN_A_LOG", 0)
    monkeypatch.setattr(source, "MIN_PAGES_FOR_PROGRESS", 0)
    command([run], output=tmp_path / name)
    assert "0 of 402 readings\n" in capsys.readouterr().err
