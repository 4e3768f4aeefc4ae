"""Multistage direct shear tests on soil. The names in `__all__` are the Python API; all else is internal."""

from importlib import import_module
from typing import TYPE_CHECKING

from shearpilot.core.shipped import VERSION

if TYPE_CHECKING:
    from shearpilot.api import fit_envelope, open_run, read_curves, read_results, run_test
    from shearpilot.core.errors import InputError, RigError
    from shearpilot.messages import Message
    from shearpilot.predict.estimate import Advice, Estimate
    from shearpilot.predict.prior import Prior
    from shearpilot.predict.stage import OnlinePredictor
    from shearpilot.soil.curve import Curve

__version__ = VERSION
__all__ = [
    "Advice",
    "Curve",
    "Estimate",
    "InputError",
    "Message",
    "OnlinePredictor",
    "Prior",
    "RigError",
    "__version__",
    "fit_envelope",
    "open_run",
    "read_curves",
    "read_results",
    "run_test",
]

_HOMES = {
    "Advice": "predict.estimate",
    "Curve": "soil.curve",
    "Estimate": "predict.estimate",
    "InputError": "core.errors",
    "Message": "messages",
    "OnlinePredictor": "predict.stage",
    "Prior": "predict.prior",
    "RigError": "core.errors",
    "fit_envelope": "api",
    "open_run": "api",
    "read_curves": "api",
    "read_results": "api",
    "run_test": "api",
}


def __dir__() -> list[str]:
    return __all__


def __getattr__(name: str) -> object:
    # Loaded on first use, so that `--help` does not wait for numpy.
    if name not in _HOMES:
        raise AttributeError(f"module 'shearpilot' has no attribute {name!r}")
    return getattr(import_module(f"shearpilot.{_HOMES[name]}"), name)
