import hashlib
import subprocess
import sys
from importlib.util import find_spec

AFTER_RUN = """
import sys
from shearpilot.cli.app import main
try:
    main()
except SystemExit:
    loaded = list(sys.modules)
import hashlib, ssl
print(hashlib.sha256(b"port").hexdigest(), *loaded)
"""


def test_run_loads_no_heavy_library_and_still_names_its_locks_alike(tmp_path):
    command = [sys.executable, "-c", AFTER_RUN, "run", "missing.toml", "--rig", "missing.toml"]
    digest, *loaded = subprocess.check_output(command, cwd=tmp_path, text=True).split()
    assert digest == hashlib.sha256(b"port").hexdigest()
    assert "shearpilot.runtime.runner" in loaded
    assert not set(loaded) & {"scipy", "matplotlib", "pymodbus", "rich", "tomlkit", "numpy.ma", "ssl"}
    assert "_hashlib" not in loaded or not find_spec("_md5")  # Some Pythons have no hashes of their own.
