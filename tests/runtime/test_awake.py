import threading

from shearpilot.runtime.runner import keep_awake


def test_a_pc_that_cannot_be_kept_awake_is_reported(monkeypatch):
    monkeypatch.setenv("WAKEPY_FORCE_FAILURE", "1")
    failed = threading.Event()
    with keep_awake(failed.set):
        assert failed.wait(30)
