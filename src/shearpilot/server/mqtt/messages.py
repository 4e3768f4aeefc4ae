"""The topics, and how a document becomes a message."""

from dataclasses import asdict
from typing import Any, Literal
from urllib.parse import quote

from pydantic_core import from_json, to_json

from shearpilot.core.errors import InputError
from shearpilot.core.schema import Model, validate
from shearpilot.predict.estimate import Estimate

Document = dict[str, Any]
Published = Literal["status", "readings", "estimate", "events", "ack"]

EVERY_STATUS = "shearpilot/+/status"


def topic(rig: str, leaf: Published | Literal["command"]) -> str:
    """The name is percent-encoded, so that no rig's name is a wildcard or a second level."""
    return f"shearpilot/{quote(rig, safe='')}/{leaf}"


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
