"""Multistage direct shear tests on soil. The names in `__all__` are the Python API; all else is internal."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from shearpilot.core.errors import InputError
    from shearpilot.predict.estimate import Advice, Estimate
    from shearpilot.predict.online import OnlinePredictor

__version__ = "0.1.0"
__all__ = ["Advice", "Estimate", "InputError", "OnlinePredictor", "__version__"]

_HOMES = {
    "Advice": "predict.estimate",
    "Estimate": "predict.estimate",
    "InputError": "core.errors",
    "OnlinePredictor": "predict.online",
}


def __getattr__(name: str) -> object:
    # Loaded on first use, so that `--help` does not wait for numpy.
    if name not in _HOMES:
        raise AttributeError(f"module 'shearpilot' has no attribute {name!r}")
    return getattr(import_module(f"shearpilot.{_HOMES[name]}"), name)
