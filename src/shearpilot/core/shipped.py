"""Where the shipped profiles and scenarios are: inside the wheel, or at the top of a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent
_ROOT = _PACKAGE / "shipped" if (_PACKAGE / "shipped").is_dir() else _PACKAGE.parent.parent

PROFILES_DIR = _ROOT / "device_profiles"
SCENARIOS_DIR = _ROOT / "simulators"
