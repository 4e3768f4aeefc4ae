"""JSON, as HTTP and MQTT both send and take it."""

from codecs import BOM_UTF8
from typing import Any

from pydantic import BaseModel, computed_field
from pydantic_core import from_json, to_json

from shearpilot.core.schema import Model, invalid, validate
from shearpilot.messages import Message
from shearpilot.messages.message import codes_of
from shearpilot.predict.estimate import Estimate

Document = dict[str, Any]


def encode(document: object) -> bytes:
    """JSON of plain values, models and dataclasses. A number that JSON cannot hold becomes null."""
    return to_json(document, inf_nan_mode="null", fallback=_plain)


def _plain(value: Any) -> object:
    return str(value) if isinstance(value, Message) else value.tolist()  # or else it is numpy's


def parse(content: bytes, source: str) -> object:
    """Unlike the standard library, it refuses NaN, lone surrogates and endless nesting."""
    try:
        return from_json(content.removeprefix(BOM_UTF8), allow_inf_nan=False)
    except ValueError as error:
        raise invalid(source, [Message("service_invalid_json", reason=error)]) from None


def decode(model: type[Model], content: bytes, source: str) -> Model:
    return validate(model, parse(content, source), source)


def estimate_document(estimate: Estimate) -> Document:
    return {"basis": "predicted", **estimate.document()}


def code_of(field: str) -> Any:
    """A computed field with the code of the message in `field`. Assign it to a ClassVar of the model."""

    def code(model: BaseModel) -> str | None:
        message: Message | None = getattr(model, field)
        return None if message is None else message.code

    return computed_field(property(code))


def codes_in(field: str) -> Any:
    """The same, for a list of messages."""

    def codes(model: BaseModel) -> tuple[str, ...]:
        return codes_of(getattr(model, field))

    return computed_field(property(codes))
