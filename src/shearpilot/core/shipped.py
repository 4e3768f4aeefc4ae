"""This release's version, and where its profiles and scenarios are: in the wheel, or atop a checkout."""

from pathlib import Path

VERSION = "0.1.0"

_PACKAGE = Path(__file__).resolve().parent.parent
_ROOT = _PACKAGE / "shipped" if (_PACKAGE / "shipped").is_dir() else _PACKAGE.parent.parent

PROFILES_DIR = _ROOT / "device_profiles"
SCENARIOS_DIR = _ROOT / "simulators"
