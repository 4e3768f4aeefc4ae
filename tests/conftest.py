import gc
import os
import tempfile
from pathlib import Path

from hypothesis import HealthCheck, settings

from tests.steady_loop import SteadyLoop

TESTS = Path(__file__).parent
# These start first, so that the workers end together.
LONGEST_FILES = [
    "cli/test_run.py",
    "web/test_whole_day.py",
    "runtime/test_fault_campaign.py",
    "service/test_stop.py",
    "service/test_processes.py",
    "simulator/test_scenarios.py",
    "web/test_page.py",
    "runtime/test_fitted_frames.py",
    "public/test_manual.py",
    "web/test_lab.py",
    "monitor/test_real_soil.py",
    "service/test_station.py",
    "service/test_bench.py",
    "web/test_closed_frame.py",
    "web/test_what_is_shown.py",
    "web/test_rig_setup.py",
    "web/test_records.py",
    "web/test_plan_form.py",
    "web/test_fitted_frame.py",
    "web/test_running.py",
    "web/test_frame_check.py",
    "web/test_forms.py",
    "web/test_upload.py",
]

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # as the program sets it: idle threads would spin
os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(TESTS / "site"), os.environ.get("PYTHONPATH")]))
_state = tempfile.TemporaryDirectory()  # for the rescue files of simulated full disks
os.environ["XDG_STATE_HOME"] = _state.name
settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=50, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
pytest_plugins = ["tests.savings"]


def pytest_configure():
    gc.set_threshold(50_000, 20, 20)


def pytest_collection_finish():
    gc.freeze()  # or each full collection would walk all the libraries, and delay a simulated rig


def pytest_collection_modifyitems(items):
    def rank(item):
        name = item.path.relative_to(TESTS).as_posix()
        return LONGEST_FILES.index(name) if name in LONGEST_FILES else len(LONGEST_FILES)

    items.sort(key=rank)


def pytest_asyncio_loop_factories():
    return {"steady": SteadyLoop}
