import pytest

from shearpilot.cli.commands.export import command
from shearpilot.core.errors import InputError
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
