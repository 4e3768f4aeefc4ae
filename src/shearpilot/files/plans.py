"""Reads a plan file."""

from pathlib import Path

from shearpilot.control.plan import Plan
from shearpilot.core.errors import InputError
from shearpilot.core.schema import validate
from shearpilot.core.tomlfile import read_toml
from shearpilot.files.priors import load_prior


def load_plan(path: Path) -> Plan:
    written = read_toml(path)
    prediction = written.get("prediction")
    if isinstance(prediction, dict) and isinstance(prediction.get("prior"), str):
        try:
            prediction["prior"] = load_prior(path.parent / prediction["prior"])
        except InputError as error:
            raise InputError(f"{path}: prediction.prior: {error}") from None
    return validate(Plan, written, path)
