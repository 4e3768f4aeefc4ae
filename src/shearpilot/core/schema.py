"""The base of every model that users fill in, and plain wording for what is wrong with it."""

import re
from collections.abc import Sequence
from difflib import get_close_matches
from functools import cache
from itertools import islice
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import ErrorDetails

from shearpilot.core.choices import Choices, choices_in
from shearpilot.core.errors import InputError

MOST_PROBLEMS_LISTED = 5
MOST_DETAILS_READ = 200
MOST_KEY_CHARACTERS = 200
Model = TypeVar("Model", bound=BaseModel)


class Settings(BaseModel):
    """Takes choices in any letter case, and refuses unknown keys, NaN and endless text.

    A docstring under a field goes into the reference."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        str_max_length=2000,
        use_attribute_docstrings=True,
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
        most_keys = len(cls.model_fields) + MOST_DETAILS_READ
        kept = dict(islice(data.items(), most_keys))
        for key, value in kept.items():
            if isinstance(value, list) and (field := cls.model_fields.get(key)):
                most = next((rule.max_length for rule in field.metadata if hasattr(rule, "max_length")), None)
                if most is not None and len(value) > most:
                    raise ValueError(f"{key} should have at most {most} items, not {len(value)}")
        return kept

    @model_validator(mode="before")
    @classmethod
    def _true_is_no_number(cls, data: object) -> object:
        for key, value in data.items() if isinstance(data, dict) else ():
            if isinstance(value, bool) and key in cls.model_fields:
                annotation = str(cls.model_fields[key].annotation)
                if "bool" not in annotation and ("float" in annotation or "int" in annotation):
                    raise ValueError(f"{key} should be a number, not {str(value).lower()}")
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
        details = _one_for_each_key(error, data)
        problems = [_describe(model, detail, data) for detail in details[:MOST_PROBLEMS_LISTED]]
        if more := len(details[MOST_PROBLEMS_LISTED:]):
            problems.append(
                "and many more." if error.error_count() > MOST_DETAILS_READ else f"and {more} more."
            )
        separator = " " if len(problems) == 1 else "\n  "
        raise InputError(f"{source}:{separator}{separator.join(problems)}") from None


def _one_for_each_key(error: ValidationError, data: object) -> list[ErrorDetails]:
    # A misspelt key also shows as a missing one; the misspelling is the cause, so it comes first.
    details = sorted(error.errors(include_url=False), key=lambda detail: detail["type"] != "extra_forbidden")
    by_key: dict[str, ErrorDetails] = {}
    for detail in details[:MOST_DETAILS_READ]:
        by_key.setdefault(_key_path(detail, data), detail)
    return list(by_key.values())


def _key_path(detail: ErrorDetails, data: Any) -> str:
    """The place as the user wrote it: lists count from 1, and the names of union members are left out."""
    path = ""
    for position, part in enumerate(detail["loc"], 1):
        if isinstance(part, int) and isinstance(data, list | tuple) and part < len(data):
            path, data = f"{path}[{part + 1}]", data[part]
        elif isinstance(data, dict) and part in data:
            path, data = f"{path}.{part!s:.{MOST_KEY_CHARACTERS}}", data[part]
        elif detail["type"] == "missing" and position == len(detail["loc"]):
            path = f"{path}.{part}"
    return path.lstrip(".")


def _describe(model: type[BaseModel], detail: ErrorDetails, data: object) -> str:
    key = _key_path(detail, data)
    if detail["type"] == "extra_forbidden":
        known = _keys_at(model, detail["loc"][:-1])
        close = get_close_matches(
            str(detail["loc"][-1])[:MOST_KEY_CHARACTERS].lower(), known, n=1, cutoff=0.5
        )
        remedy = f"Did you mean {close[0]}?" if close else f"Remove it; known here: {', '.join(known)}."
        return f"{key}: unknown key. {remedy}"
    if detail["type"] == "missing":
        return f"{key}: missing. Add this key."
    message = detail["msg"].removeprefix("Value error, ").replace("Input should", "should").rstrip(".")
    if detail["type"] in ("model_type", "dict_type"):
        message = "should be a table of keys"
    elif detail["type"] == "int_from_float":
        message = "should be a whole number"
    elif detail["type"] in ("too_short", "too_long"):
        message = re.sub(r"^\w+ (.*) after validation", r"\1", message)
    elif detail["type"] == "string_type":
        message = 'should be text. Put it in "quotes"'
    elif detail["type"] != "value_error" and isinstance(detail["input"], str | int | float):
        message += f", not {detail['input']!r:.60}"
    return f"{key}: {message}." if key else f"{message}."


def _keys_at(model: type[BaseModel], location: Sequence[int | str]) -> list[str]:
    models = [model]
    for part in location:
        fields = [m.model_fields[part] for m in models if isinstance(part, str) and part in m.model_fields]
        models = [inner for field in fields for inner in models_in(field.annotation)] or models
    return list(dict.fromkeys(f.alias or name for m in models for name, f in m.model_fields.items()))


def models_in(annotation: object) -> list[type[BaseModel]]:
    """The models that a field's type mentions, through lists, tables and unions."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return [annotation]
    return [model for argument in get_args(annotation) for model in models_in(argument)]
