"""A rig's lock between a service and a person."""

import os
import subprocess
import sys
import tempfile
import threading

import pytest

from shearpilot.devices.lock import RigInUseError, hold_idle_rig, hold_rig
from shearpilot.simulator.played_rig import builtin_rig
from tests import windows
from tests.support import free_port

# It changes its user only after the imports, which the other may not be allowed to read.
AS_NOBODY = """
import os, sys
from shearpilot.devices.lock import hold_rig
from shearpilot.simulator.played_rig import builtin_rig
with hold_rig(builtin_rig(port=int(sys.argv[2]))): rig = builtin_rig(port=int(sys.argv[1]))
os.setgid(65534); os.setuid(65534)
for _ in sys.stdin:
    try:
        with hold_rig(rig): print("held", flush=True)
    except Exception as error: print(type(error).__name__, flush=True)
"""


@pytest.fixture
def rig():
    return builtin_rig(port=free_port())


def test_it_holds_between_users_with_temporary_folders_of_their_own(rig, tmp_path_factory, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path_factory.mktemp("service")))
    with hold_rig(rig):
        monkeypatch.setattr(tempfile, "tempdir", str(tmp_path_factory.mktemp("person")))
        with pytest.raises(RigInUseError), hold_rig(rig):
            pass


@pytest.mark.skipif(sys.platform == "win32" or os.geteuid() != 0, reason="only root can be another user")
def test_a_real_second_user_is_refused_and_then_has_its_turn(rig, tmp_path):
    command = [sys.executable, "-c", AS_NOBODY, str(rig.links["network"].port), str(free_port())]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "env": os.environ | {"TMPDIR": tmp_path}}
    mask = os.umask(0o077)
    try:
        with subprocess.Popen(command, text=True, **pipes) as other:
            with hold_rig(rig):
                print(file=other.stdin, flush=True)
                assert other.stdout.readline() == "RigInUseError\n"
            assert other.communicate("\n")[0] == "held\n"
    finally:
        os.umask(mask)


@pytest.mark.parametrize(("user", "session"), [("ann", 1), ("ann", 2), ("LocalService", 0)])
def test_on_windows_it_holds_between_users_and_sessions(rig, monkeypatch, tmp_path, user, session):
    pc = windows.play(monkeypatch)
    with hold_rig(rig):
        pc.user, pc.session = user, session
        monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
        with pytest.raises(RigInUseError), hold_rig(rig):
            pass
        with hold_rig(builtin_rig(port=free_port())):
            pass
    with hold_rig(rig):
        pass


def test_on_windows_an_idle_service_gives_way_to_a_person(rig, monkeypatch, tmp_path):
    def want():
        pc.user, pc.session = "ann", 1
        monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
        with hold_rig(rig):
            held.set()

    pc, held = windows.play(monkeypatch, session=0), threading.Event()
    pc.user, person = "LocalService", threading.Thread(target=want)
    with (
        pytest.raises(RigInUseError, match="another program"),
        hold_idle_rig(rig, rig.file.instruments) as check_not_wanted,
    ):
        check_not_wanted()
        person.start()
        while not held.wait(0.01):
            check_not_wanted()
    person.join()
    assert held.is_set()
