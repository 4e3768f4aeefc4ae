import shutil
import sqlite3
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from filelock import FileLock

from shearpilot.core.errors import InputError, RecordError
from shearpilot.messages import Message
from shearpilot.plan.outcomes import Event
from shearpilot.plan.states import State
from shearpilot.record.batch import Batch
from shearpilot.record.folder import refuse_if_occupied
from shearpilot.record.reader import RunReader
from shearpilot.record.writer import RunWriter
from tests.record.runs import add_readings, new_writer, pair, query
from tests.support import ROOT

KILLED_WRITER = """
import sys, pathlib
from tests.record.runs import add_readings, new_writer
writer = new_writer(pathlib.Path(sys.argv[1]), durable=True)
for start in range(0, 10**7, 100):
    add_readings(writer, range(start, start + 100))
    writer.save_checkpoint({"count": start + 100})
    writer.flush().result()
    print(start + 100, flush=True)
"""


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "run"


@pytest.fixture
def elsewhere(tmp_path, monkeypatch):
    place = tmp_path / "other-disk"
    place.mkdir()
    monkeypatch.setenv("XDG_STATE_HOME", str(place))
    return place / "shearpilot"


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def times_in_arrays(folder):
    with RunReader(folder) as reader:
        return reader.trace(reader.spans()).time_s.tolist()


def times(folder):
    with RunReader(folder) as reader:
        return [reading.time_s for reading, _ in reader.readings()]


def test_closing_leaves_one_file_even_with_a_reader_open(folder):
    writer = new_writer(folder, durable=True)
    add_readings(writer, range(10))
    writer.flush().result()
    with RunReader(folder) as reader:
        readings = reader.readings()
        next(readings)
        writer.close()
    assert names(folder) == ["run.sqlite"]


def test_commits_without_being_asked(folder):
    writer = new_writer(folder)
    add_readings(writer, range(3))
    deadline = time.monotonic() + 60
    while len(times(folder)) < 3 and time.monotonic() < deadline:
        time.sleep(0.01)
    assert times(folder) == [0, 1, 2]
    writer.close()


@pytest.mark.parametrize("name", ["run.sqlite", "run.sqlite-wal", "results.png", "report.pdf"])
def test_overwrites_nothing(tmp_path, name):
    (tmp_path / name).write_text("mine")
    for attempt in (refuse_if_occupied, new_writer):
        with pytest.raises(InputError, match="another folder"):
            attempt(tmp_path)
    assert names(tmp_path) == [name]
    assert (tmp_path / name).read_text() == "mine"


def test_refuses_a_folder_that_cannot_be_made(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="not a folder"):
        new_writer(tmp_path / "file")
    with pytest.raises(InputError, match="cannot be written"):
        new_writer(tmp_path / "file" / "run")


def test_one_of_many_racing_programs_gets_the_folder(folder):
    start = threading.Barrier(8)

    def attempt(_):
        start.wait()
        try:
            return new_writer(folder)
        except InputError:
            return None

    with ThreadPoolExecutor(8) as pool:
        (winner,) = filter(None, pool.map(attempt, range(8)))
    add_readings(winner, [1])
    winner.close()
    assert times(folder) == [1]


def test_a_killed_program_loses_nothing_that_was_flushed(folder):
    command = [sys.executable, "-c", KILLED_WRITER, folder]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE) as child:
        try:
            flushed = [int(child.stdout.readline()) for _ in range(20)][-1]
            with pytest.raises(InputError, match="another program"):
                RunWriter.reopen(folder)
        finally:
            child.kill()
    with RunReader(folder) as reader:
        count = reader.reading_count()
        assert count >= reader.checkpoint()["count"] >= flushed
    writer = RunWriter.reopen(folder)
    add_readings(writer, [count])
    writer.close()
    assert times(folder) == list(range(count + 1))
    assert names(folder) == ["run.sqlite"]


def test_text_is_made_on_the_writers_thread_and_a_fault_in_it_loses_nothing(folder, monkeypatch):
    writer, message, threads = new_writer(folder), Message("record_moved"), set()

    def fail(_message):
        threads.add(threading.current_thread().name)
        raise RuntimeError("a fault in the catalogue")

    reading, sample = pair(1.0)
    reading.drive_alarm = message
    with monkeypatch.context() as patch:
        patch.setattr(Message, "__str__", fail)
        writer.add_reading(reading, sample)
        writer.add_event(Event(1, "fault", message))
        writer.add_command(1, "pause", {"refused": message}, message)
        writer.set_state(State.FAULTED, message)
        writer.close()
    with RunReader(folder) as reader:
        assert (reader.last_reading(), threads) == ((reading, sample), {"record"})
        assert reader.reason == reader.events()[0].message == reader.commands()[0].source == message


def test_a_row_that_cannot_be_encoded_is_reported_and_the_others_are_written(folder):
    writer = new_writer(folder)
    writer.save_checkpoint({("no", "key of JSON"): 1})
    add_readings(writer, range(3))
    writer.flush().result(60)
    assert writer.failure.code == "record_not_written"
    writer.close()
    assert times(folder) == [0, 1, 2]


def test_a_cancelled_flush_does_no_harm(folder):
    writer = new_writer(folder)
    for second in range(50):
        add_readings(writer, [second])
        writer.flush().cancel()
    writer.flush().result(60)
    assert len(times(folder)) == 50
    writer.close()
    assert "closed" in str(writer.flush().exception(60))


def test_a_full_disk_keeps_the_queue_until_there_is_room(folder, elsewhere):
    writer = new_writer(folder)
    writer.limit_size(True)
    add_readings(writer, range(500))
    assert isinstance(writer.flush().exception(60), RecordError)
    assert "full" in str(writer.failure)
    assert writer.backlog >= 500
    assert times(folder) == list(range(500))  # A power cut would not lose them.
    (rescued,) = elsewhere.iterdir()
    stale = rescued.read_bytes()
    add_readings(writer, [500])
    writer.limit_size(False)
    writer.flush().result(60)
    assert (writer.failure, writer.backlog) == (None, 0)
    assert not rescued.exists()
    rescued.write_bytes(stale)  # as if a crash had come before it was deleted
    assert times(folder) == list(range(501))
    writer.close()


def test_what_a_full_disk_refuses_is_rescued_read_and_merged_back(folder, elsewhere):
    writer = new_writer(folder)
    add_readings(writer, range(100))
    writer.flush().result()
    writer.limit_size(True)
    add_readings(writer, range(100, 600))
    writer.set_state(State.FAULTED, Message("record_disk_nearly_full"))
    with pytest.raises(RecordError) as raised:
        writer.close()
    (rescued,) = elsewhere.iterdir()
    assert str(rescued) in str(raised.value)
    stale = rescued.read_bytes()
    with FileLock(folder / "run.lock"):  # While it cannot be joined, it is read where it is.
        assert times(folder) == times_in_arrays(folder) == list(range(600))
        assert (RunReader(folder).state, RunReader(folder).damage()) == (State.FAULTED, ())
    shutil.copytree(folder, copy := folder.with_name("copy"))
    assert (times(copy), rescued.exists()) == (list(range(600)), True)  # It is left for the original.
    assert query(folder, "SELECT count(*) FROM readings") == [(100,)]
    assert times(folder) == list(range(600))
    assert (query(folder, "SELECT count(*) FROM readings"), rescued.exists()) == ([(600,)], False)

    writer = RunWriter.reopen(folder)
    add_readings(writer, [600])
    writer.set_state(State.COMPLETED)
    writer.close()
    rescued.write_bytes(stale)
    assert names(folder) == ["run.sqlite"]
    assert times(folder) == times_in_arrays(folder) == list(range(601))
    assert RunReader(folder).state is State.COMPLETED


def test_a_crash_while_the_rescue_file_is_written_loses_only_that_save(folder, elsewhere):
    writer = new_writer(folder)
    writer.limit_size(True)
    add_readings(writer, range(500))
    with pytest.raises(RecordError):
        writer.close()
    (rescued,) = elsewhere.iterdir()
    with closing(sqlite3.connect(rescued)) as db:
        db.execute("PRAGMA cache_size = 1")  # so that the change reaches the file before its commit
        db.execute("UPDATE readings SET time_s = -1.5")
        as_left = {path: path.read_bytes() for path in elsewhere.iterdir()}
    for path, content in as_left.items():
        path.write_bytes(content)
    assert (times(folder), names(elsewhere)) == (list(range(500)), [])


def test_the_temporary_folder_is_the_last_resort_and_is_named_as_such(folder, tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setattr("shearpilot.record.rescue._lasting_places", lambda: [tmp_path / "file" / "state"])
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    writer = new_writer(folder)
    writer.limit_size(True)
    add_readings(writer, range(500))
    with pytest.raises(RecordError, match="a restart may clear"):
        writer.close()
    assert times(folder) == list(range(500))


def test_a_disk_that_hangs_does_not_hold_up_closing(folder, elsewhere, monkeypatch):
    writer = new_writer(folder)
    released, commit = threading.Event(), Batch.write

    def hang(batch, *arguments):
        if threading.current_thread().name == "record":
            released.wait(60)
            raise sqlite3.OperationalError("disk I/O error")
        commit(batch, *arguments)

    monkeypatch.setattr(Batch, "write", hang)
    add_readings(writer, range(20))
    with pytest.raises(RecordError, match="does not answer"):
        writer.close(timeout_s=0.05)
    released.set()
    assert times(folder) == list(range(20))


@pytest.mark.skipif(sys.platform == "win32", reason="Windows does not let an open file be deleted")
@pytest.mark.parametrize("is_moved", [False, True])
def test_a_folder_that_vanishes_under_the_writer_is_put_back_whole(folder, elsewhere, is_moved):
    writer = new_writer(folder)
    add_readings(writer, range(10))
    writer.flush().result()
    folder.rename(folder.with_name("moved")) if is_moved else shutil.rmtree(folder)
    add_readings(writer, range(10, 20))
    assert "deleted" in str(writer.flush().exception(60))
    add_readings(writer, [20])
    with pytest.raises(RecordError, match="saved there again"):
        writer.close()
    assert (names(folder), names(elsewhere)) == (["run.sqlite"], [])
    assert (times(folder), RunReader(folder).damage()) == (list(range(21)), ())
