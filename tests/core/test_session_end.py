"""A closed console, a log-off and a shutdown, on a Windows that is played. `serve` is in test_processes."""

import asyncio
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from shearpilot import run_test
from shearpilot.core.session_end import on_session_end
from shearpilot.core.shutdown import SignalledError, on_signals
from shearpilot.messages.message import codes_of
from shearpilot.record.reader import RunReader
from tests import windows
from tests.cli.commissioning import attempt, rig_in_a_thread

PLAN = """
box.size_mm = 60
consolidation = { until = "time", minimum_min = 0 }
shear = { rate_mm_per_min = 0.02, failure_limit_mm = 1, end = "limit" }
stages = [{ normal_stress_kpa = 50 }]
"""
ENDINGS = {"close_console": "closing the console", "log_off": "a log-off", "shut_down": "a shutdown"}


@contextmanager
def ended_in_mid_move(frame, end, look=lambda: None):
    """Gives what is so at the moment when Windows would end the process."""

    def wait_and_end():
        start_mm = frame.truth.drive_position_mm
        while not (frame.moving and frame.truth.drive_position_mm > start_mm + 0.01):
            assert not is_over.wait(0.005)
        end()
        return frame.moving, look()

    is_over = threading.Event()
    with ThreadPoolExecutor(1) as system:
        try:
            yield system.submit(wait_and_end)
        finally:
            is_over.set()


def closed_record(folder):
    is_closed = not (folder / "run.sqlite-wal").exists()
    with RunReader(folder) as record:
        return is_closed, record.state, str(record.reason)


@pytest.mark.parametrize("ending", ENDINGS)
def test_jog_has_stopped_the_motor_by_then(tmp_path, monkeypatch, ending):
    end = getattr(windows.play(monkeypatch), ending)
    with (
        rig_in_a_thread(tmp_path, simulator__speed=10) as (rig, frame),
        ended_in_mid_move(frame, end) as at_the_end,
        pytest.raises(SignalledError),
    ):
        attempt("jog", "--rig", rig, "--by", 1, "--rate", 1)
    assert at_the_end.result() == (False, None)


def test_run_resume_and_python_have_stopped_the_motor_and_closed_the_record_by_then(tmp_path, monkeypatch):
    pc, plan = windows.play(monkeypatch), tmp_path / "plan.toml"
    plan.write_text(PLAN)
    monkeypatch.setattr("shearpilot.report.summary_plot.save_summary_plot", lambda folder: folder)  # slow

    def check(ending, frame, folder, start):
        with ended_in_mid_move(frame, getattr(pc, ending), lambda: closed_record(folder)) as at_the_end:
            start()
        assert at_the_end.result() == (False, (True, "interrupted", f"stopped by {ENDINGS[ending]}"))

    run, other = tmp_path / "run", tmp_path / "other"
    with rig_in_a_thread(tmp_path) as (rig, frame):
        check("close_console", frame, run, lambda: attempt("run", plan, "--rig", rig, "--out", run))
        check("log_off", frame, run, lambda: attempt("resume", run))
    with rig_in_a_thread(tmp_path) as (rig, frame):
        check("shut_down", frame, other, lambda: asyncio.run(run_test(plan, rig, other)))


def test_a_service_goes_on_when_somebody_logs_off_but_not_at_a_shutdown(monkeypatch):
    pc, heard = windows.play(monkeypatch, session=0), []
    is_told = threading.Event()
    with ThreadPoolExecutor(1) as system, on_signals(lambda cause: (heard.append(cause), is_told.set())):
        assert system.submit(pc.console_event, windows.CTRL_LOGOFF).result(30), "Python would see SIGBREAK"
        system.submit(pc.log_off).result(30)
        assert heard == []
        ending = system.submit(pc.console_event, windows.CTRL_SHUTDOWN)
        assert is_told.wait(30)
        assert (codes_of(heard), ending.done()) == (("system_shutdown",), False)


def test_a_shutdown_that_is_called_off_stops_nothing(monkeypatch):
    pc, heard = windows.play(monkeypatch), []
    with on_signals(heard.append):
        assert pc.send(windows.WM_QUERYENDSESSION)
        pc.send(windows.WM_ENDSESSION, False)
    assert heard == []


def test_keys_and_taskkill_are_heard_at_once_and_a_library_leaves_the_keys_alone(monkeypatch):
    pc, heard = windows.play(monkeypatch), []
    with on_signals(heard.append):
        assert pc.console_event(windows.CTRL_C)
        assert pc.console_event(windows.CTRL_BREAK)
        pc.send(windows.WM_CLOSE)
    with on_session_end(heard.append):
        assert not pc.console_event(windows.CTRL_C)
    assert not pc.console_event(windows.CTRL_CLOSE)
    assert list(map(str, heard)) == ["Ctrl+C", "Ctrl+Break", "a request to close"]
