"""A run's folder from another PC, as a zip."""

import io
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path

import pytest

from shearpilot.core.errors import InputError
from shearpilot.lab.backups.making import back_up
from shearpilot.lab.database import Lab
from shearpilot.lab.run_upload import unpack_run
from shearpilot.results.load import load_results
from tests.results.finished_runs import write_run
from tests.service.served import served

EXAMPLES = Path(__file__).parents[1] / "record"
RECORD = (EXAMPLES / "format-3.sqlite").read_bytes()


def zipped(*entries, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(content := io.BytesIO(), "w", method) as archive:
        for name, data in entries:
            archive.writestr(name, data)
    return content.getvalue()


def changed(statement):
    with closing(sqlite3.connect(":memory:")) as db:
        db.deserialize(RECORD)
        db.executescript(statement)
        return db.serialize()


def link():
    entry = zipfile.ZipInfo("a/particulars.toml")
    entry.external_attr = 0o120777 << 16
    return entry, "../../outside"


def unpack(tmp_path, content):
    (archive := tmp_path / "a.zip").write_bytes(content)
    return unpack_run(Lab(tmp_path / "runs"), archive, tmp_path / "unpacked")


RUN = ("a/run.sqlite", RECORD)
REFUSED = {
    "no zip": (lambda: RECORD, "not a zip"),
    "half a zip": (lambda: zipped(RUN)[:-200], "not a zip"),
    "bzip2": (lambda: zipped(RUN, method=zipfile.ZIP_BZIP2), "not a zip"),
    "parent": (lambda: zipped(RUN, ("a/../../x", "")), "outside its folder"),
    "parent on Windows": (lambda: zipped(RUN, ("..\\x", "")), "outside its folder"),
    "root": (lambda: zipped(RUN, ("/x", "")), "outside its folder"),
    "drive": (lambda: zipped(RUN, ("C:x", "")), "outside its folder"),
    "link": (lambda: zipped(RUN, link()), "is a link"),
    "twice": (lambda: zipped(RUN, ("A/RUN.sqlite", "")), "there twice"),
    "no run": (lambda: zipped(("a/x.csv", "")), "holds no run"),
    "two runs": (lambda: zipped(RUN, ("b/run.sqlite", RECORD)), "holds 2 runs"),
    "bomb": (lambda: zipped(("run.sqlite", bytes(21_000_000))), "expands too far"),
    "many files": (lambda: zipped(RUN, *((f"{n}", "") for n in range(1000))), "over 1000 files"),
    "text": (lambda: zipped(("run.sqlite", "words " * 200)), "^run.sqlite.* not the record"),
    "empty": (lambda: zipped(("run.sqlite", "")), "^run.sqlite.* not the record"),
    "truncated": (lambda: zipped(("run.sqlite", RECORD[: len(RECORD) // 2])), "damaged"),
    "view": (lambda: zipped(("run.sqlite", changed("CREATE VIEW v AS SELECT 1"))), "not the record"),
    "later": (lambda: zipped(("run.sqlite", changed("PRAGMA user_version = 99"))), "^run.sqlite.*99"),
    "bad details": (lambda: zipped(RUN, ("a/particulars.toml", "=")), "^particulars.toml"),
    "live": (
        lambda: zipped(
            (
                "run.sqlite",
                changed("""UPDATE documents SET json = '{"state": "running"}' WHERE name = 'state'"""),
            )
        ),
        "has not ended",
    ),
}


@pytest.mark.parametrize("case", REFUSED)
def test_refuses(tmp_path, case):
    content, message = REFUSED[case]
    with pytest.raises(InputError, match=message):
        unpack(tmp_path, content())
    assert {path.name for path in tmp_path.iterdir()} == {"a.zip", "unpacked"}


@pytest.mark.parametrize("version", [1, 2, 3, 4])
def test_a_run_of_any_format_keeps_its_result(tmp_path, version):
    record = EXAMPLES / f"format-{version}.sqlite"
    unpack(tmp_path, zipped(("run.sqlite", record.read_bytes()), ("report.html", "<script>")))
    assert load_results(tmp_path / "unpacked").document() == load_results(record).document()
    assert not (tmp_path / "unpacked" / "report.html").exists()


async def test_it_becomes_one_of_the_labs_runs_once_or_leaves_nothing(tmp_path):
    other = write_run(tmp_path / "other", about={"rig_name": "Frame 1"}, sample={"location": "BH9"})
    content = zipped(("bh9/run.sqlite", (other / "run.sqlite").read_bytes()))
    async with served(tmp_path) as service:
        await service.http.post("lab/jobs", json={"number": "J"})
        await service.http.post("lab/jobs/1/samples", json={"location": "BH1"})
        await service.http.post("lab/samples/1/tests")
        runs = next(tmp_path.rglob("lab.sqlite")).parent

        def send(**keys):
            return service.http.post("lab/tests/1/run-folder", params=keys, content=content)

        assert "Say why" in (await send(version=1)).text
        assert not any(path.is_dir() for path in runs.iterdir())
        test = (await send(version=1, why="mislabelled")).json()
        assert test["result"]["results"]["envelope"] == load_results(other).document()["envelope"]
        (run,) = await service.get("runs")
        assert (run["id"], run["rig"]) == (test["sources"][0]["run"], None)
        assert "part of test 1" in (await send(version=test["version"], why="again")).text
    assert back_up({"runs": runs}, tmp_path / "backup").runs == 1
