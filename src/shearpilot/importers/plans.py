"""Plan files, and the priors that they may name."""

from pathlib import Path

from shearpilot.core.errors import InputError
from shearpilot.core.schema import invalid, validate
from shearpilot.core.tomlfile import load_settings, read_toml
from shearpilot.messages import Message
from shearpilot.plan.model import Plan
from shearpilot.predict.prior import Prior


def load_plan(path: Path) -> Plan:
    written = read_toml(path)
    prediction = written.get("prediction")
    if isinstance(prediction, dict) and isinstance(prediction.get("prior"), str):
        try:
            prediction["prior"] = load_prior(path.parent / prediction["prior"])
        except InputError as error:
            raise invalid(
                path, [Message("import_prior_unusable", "prediction.prior", problem=error)]
            ) from None
    return validate(Plan, written, path)


def load_prior(path: Path) -> Prior:
    prior = load_settings(Prior, path)
    if not prior.model_fields_set:
        raise InputError(Message("import_prior_empty", file=path))
    return prior


def save_prior(prior: Prior, path: Path) -> None:
    import tomlkit

    document = tomlkit.document()
    document.add(tomlkit.comment("What the peak predictor expects of a soil before it is sheared."))
    for key, field in Prior.model_fields.items():
        document.add(tomlkit.nl())
        document.add(tomlkit.comment(" ".join((field.description or "").split())))
        document.add(key, getattr(prior, key))
    try:
        path.write_text(tomlkit.dumps(document), encoding="utf-8")
    except OSError as error:
        raise InputError(Message("import_prior_unwritable", file=path, reason=error.strerror)) from None
