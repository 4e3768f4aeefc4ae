"""The base of every model that users fill in."""

from collections.abc import Sequence
from functools import cache
from itertools import islice
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic.config import JsonDict

from shearpilot.core.choices import Choices, choices_in
from shearpilot.core.errors import InputError
from shearpilot.core.problems import MAX_DETAILS_READ, problems_of
from shearpilot.messages import Message
from shearpilot.messages.units import unit_in_name

# For the json_schema_extra of a field from 0 to 1, which the page shows in per cent.
FRACTION: JsonDict = {"unit": "fraction"}
Model = TypeVar("Model", bound=BaseModel)


def _add_units(schema: dict[str, Any]) -> None:
    for key, field in schema.get("properties", {}).items():
        if unit := unit_in_name(key):
            field.setdefault("unit", unit)


class Settings(BaseModel):
    """Takes choices in any letter case, and refuses unknown keys, NaN and endless text.

    A docstring under a field goes into the reference."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        str_max_length=2000,
        use_attribute_docstrings=True,
        json_schema_extra=_add_units,
    )

    @model_validator(mode="before")
    @classmethod
    def _choices_in_any_case(cls, data: object) -> object:
        """Runs after the two below, so it meets no surplus."""
        if not isinstance(data, dict):
            return data
        return data | {key: own.respell(data[key]) for key, own in _choices_of(cls).items() if key in data}

    @model_validator(mode="before")
    @classmethod
    def _without_surplus(cls, data: object) -> object:
        """Thousands of unknown keys or surplus items are refused as the first few are, and as quickly."""
        if not isinstance(data, dict):
            return data
        max_keys = len(cls.model_fields) + MAX_DETAILS_READ
        kept = dict(islice(data.items(), max_keys))
        for key, value in kept.items():
            if isinstance(value, list) and (field := cls.model_fields.get(key)):
                limits = [rule.max_length for rule in field.metadata if hasattr(rule, "max_length")]
                if limits and len(value) > limits[0]:
                    raise InputError(Message("value_too_many", key, maximum=limits[0], count=len(value)))
        return kept

    @model_validator(mode="before")
    @classmethod
    def _true_is_no_number(cls, data: object) -> object:
        for key, value in data.items() if isinstance(data, dict) else ():
            if isinstance(value, bool) and key in cls.model_fields:
                annotation = str(cls.model_fields[key].annotation)
                if "bool" not in annotation and ("float" in annotation or "int" in annotation):
                    raise InputError(Message("value_not_a_number", key, given=str(value).lower()))
        return data


@cache
def _choices_of(model: type[BaseModel]) -> dict[str, Choices]:
    found = {field.alias or name: choices_in(field.annotation) for name, field in model.model_fields.items()}
    return {key: choices for key, choices in found.items() if choices}


def validate(model: type[Model], data: object, source: object) -> Model:
    """Check `data`, or raise an InputError that names `source`, each bad key and its remedy."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise invalid(source, problems_of(model, error.errors(include_url=False), data)) from None


def invalid(source: object, problems: Sequence[Message]) -> InputError:
    """Each problem keeps its field, so that the page can show it there."""
    return InputError(Message("text_problems", source=source, problems=problems))
