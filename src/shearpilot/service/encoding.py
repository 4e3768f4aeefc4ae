"""JSON, as HTTP and MQTT both send and take it."""

from dataclasses import asdict
from typing import Any

from pydantic_core import from_json, to_json

from shearpilot.core.errors import InputError
from shearpilot.core.schema import Model, validate
from shearpilot.predict.estimate import Estimate

Document = dict[str, Any]


def encode(document: object) -> bytes:
    """JSON of plain values and dataclasses. A number that JSON cannot hold becomes null."""
    return to_json(document, inf_nan_mode="null", fallback=lambda numpy_value: numpy_value.tolist())


def decode(model: type[Model], content: bytes, source: str) -> Model:
    try:
        data = from_json(content.removeprefix(b"\xef\xbb\xbf"), allow_inf_nan=False)
    except ValueError as error:
        raise InputError(f"{source}: not valid JSON: {error}. Send one JSON object, in UTF-8.") from None
    return validate(model, data, source)


def estimate_document(estimate: Estimate) -> Document:
    return {"basis": "predicted", **asdict(estimate)}
