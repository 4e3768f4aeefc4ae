"""A prior as a TOML file, for a plan to name."""

from pathlib import Path

import tomlkit

from shearpilot.core.errors import InputError
from shearpilot.core.tomlfile import load_settings
from shearpilot.predict.prior import Prior


def load_prior(path: Path) -> Prior:
    prior = load_settings(Prior, path)
    if not prior.model_fields_set:
        raise InputError(f"{path}: holds no values. Save it again with `shearpilot evaluate --save-prior`.")
    return prior


def save_prior(prior: Prior, path: Path) -> None:
    document = tomlkit.document()
    document.add(tomlkit.comment("What the peak predictor expects of a soil before it is sheared."))
    for key, field in Prior.model_fields.items():
        document.add(tomlkit.nl())
        document.add(tomlkit.comment(" ".join((field.description or "").split())))
        document.add(key, getattr(prior, key))
    try:
        path.write_text(tomlkit.dumps(document), encoding="utf-8")
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror}). Choose another path.") from None
