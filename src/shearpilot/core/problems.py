"""What pydantic found wrong, as one message for each key."""

from collections.abc import Sequence
from difflib import get_close_matches
from typing import Any, get_args

from pydantic import BaseModel
from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails

from shearpilot.core.errors import ShearpilotError
from shearpilot.messages import Message, Quantity
from shearpilot.messages.units import unit_in_name

MAX_PROBLEMS_LISTED = 5
MAX_DETAILS_READ = 200
MAX_KEY_CHARACTERS = 200


def problems_of(model: type[BaseModel], details: Sequence[ErrorDetails], data: object) -> list[Message]:
    # A misspelt key also shows as a missing one. The misspelling is the cause, so it comes first.
    ordered = sorted(details, key=lambda detail: detail["type"] != "extra_forbidden")
    by_key: dict[str, ErrorDetails] = {}
    for detail in ordered[:MAX_DETAILS_READ]:
        by_key.setdefault(_key_path(detail, data), detail)
    listed = list(by_key.items())[:MAX_PROBLEMS_LISTED]
    problems = [_problem(model, detail).at(key) for key, detail in listed]
    if len(by_key) > len(listed) and len(details) > MAX_DETAILS_READ:
        problems.append(Message("value_many_more_problems"))
    elif len(by_key) > len(listed):
        problems.append(Message("value_more_problems", count=len(by_key) - len(listed)))
    return problems


def _key_path(detail: ErrorDetails, data: Any) -> str:
    """The place as the user wrote it: lists count from 1, and the names of union members are left out."""
    path = ""
    for position, part in enumerate(detail["loc"], 1):
        if isinstance(part, int) and isinstance(data, list | tuple) and part < len(data):
            path, data = f"{path}[{part + 1}]", data[part]
        elif isinstance(data, dict) and part in data:
            path, data = f"{path}.{part!s:.{MAX_KEY_CHARACTERS}}", data[part]
        elif detail["type"] == "missing" and position == len(detail["loc"]):
            path = f"{path}.{part}"
    return path.lstrip(".")


def _problem(model: type[BaseModel], detail: ErrorDetails) -> Message:
    context, location = detail.get("ctx", {}), detail["loc"]
    given = f"{detail['input']!r:.60}" if isinstance(detail["input"], str | int | float) else None
    match detail["type"]:
        case "value_error" if isinstance(context["error"], ShearpilotError):
            return context["error"].message
        case "value_error":
            return Message("value_invalid", reason=context["error"], given=None)
        case "extra_forbidden":
            return _unknown_key(model, location)
        case "missing":
            return Message("value_missing")
        case "greater_than" | "greater_than_equal" | "less_than" | "less_than_equal":
            ((relation, bound),) = context.items()
            limit = Quantity(bound, _unit_at(model, location))
            return Message(
                "value_out_of_range", relation=relation, bound=f"{bound:.15g}", limit=limit, given=given
            )
        case "too_short":
            return Message("value_too_few", minimum=context["min_length"], count=context["actual_length"])
        case "too_long":
            return Message("value_too_many", maximum=context["max_length"], count=context["actual_length"])
        case "string_too_short":
            return Message("value_text_too_short", minimum=context["min_length"])
        case "string_too_long":
            return Message("value_text_too_long", maximum=context["max_length"])
        case "model_type" | "dict_type" | "model_attributes_type":
            return Message("value_not_a_table")
        case "list_type" | "tuple_type":
            return Message("value_not_a_list", given=given)
        case "float_type" | "float_parsing":
            return Message("value_not_a_number", given=given)
        case "finite_number":
            return Message("value_not_finite", given=given)
        case "int_type" | "int_parsing" | "int_from_float":
            return Message("value_not_whole")
        case "bool_type" | "bool_parsing":
            return Message("value_not_a_choice", choices="true or false", given=given)
        case "string_type":
            return Message("value_not_text")
        case "literal_error" | "enum":
            return Message("value_not_a_choice", choices=context["expected"], given=given)
        case _:
            return Message("value_invalid", reason=detail["msg"], given=given)


def _unknown_key(model: type[BaseModel], location: Sequence[int | str]) -> Message:
    known = list(_fields_at(model, location[:-1]))
    if close := get_close_matches(str(location[-1])[:MAX_KEY_CHARACTERS].lower(), known, n=1, cutoff=0.5):
        return Message("value_misspelt_key", close=close[0])
    return Message("value_unknown_key", known=known)


def _unit_at(model: type[BaseModel], location: Sequence[int | str]) -> str:
    """Of the innermost field. A list's index, or the name of a union's member, may follow that."""
    for end in reversed(range(len(location))):
        if field := _fields_at(model, location[:end]).get(key := str(location[end])):
            extra = field.json_schema_extra if isinstance(field.json_schema_extra, dict) else {}
            return str(extra.get("unit") or unit_in_name(key) or "")
    return ""


def _fields_at(model: type[BaseModel], location: Sequence[int | str]) -> dict[str, FieldInfo]:
    models = [model]
    for part in location:
        fields = [m.model_fields[part] for m in models if isinstance(part, str) and part in m.model_fields]
        models = [inner for field in fields for inner in models_in(field.annotation)] or models
    return {field.alias or name: field for each in models for name, field in each.model_fields.items()}


def models_in(annotation: object) -> list[type[BaseModel]]:
    """The models that a field's type mentions, through lists, tables and unions."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return [annotation]
    return [model for argument in get_args(annotation) for model in models_in(argument)]
