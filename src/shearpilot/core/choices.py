"""Choices as people write them: "Square" is square, and "Peak drop" is peak_drop."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import Enum
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel

from shearpilot.core.errors import InputError
from shearpilot.messages import Message
from shearpilot.messages.units import SYSTEMS, Units

_SEPARATORS = str.maketrans(" -", "__")


def folded(text: str) -> str:
    return text.strip().casefold().translate(_SEPARATORS)


def units_named(name: str) -> Units:
    if folded(name) not in SYSTEMS:
        raise InputError(Message("value_unknown_units", name=name))
    return SYSTEMS[folded(name)]


@dataclass(frozen=True)
class Choices:
    """Where a type has choices, and how each is spelt. What is no choice is left for the model to refuse."""

    words: Mapping[str, str]  # by their folded form
    keys: "Choices | None"
    items: "Choices | None"  # of a list, or the values of a table
    tags: Mapping[str, "Choices"]  # the keys that tell the models of a union apart

    def respell(self, value: Any) -> Any:
        if isinstance(value, str):
            return self.words.get(folded(value), value)
        if isinstance(value, list | tuple) and self.items:
            return type(value)(map(self.items.respell, value))
        if not isinstance(value, dict):
            return value
        table = {
            key: inner.respell(item) if (inner := self.tags.get(key, self.items)) else item
            for key, item in value.items()
        }
        renamed = {self.keys.respell(key): item for key, item in table.items()} if self.keys else table
        return renamed if len(renamed) == len(table) else table  # one key in two spellings is refused


def choices_in(*annotations: object) -> Choices | None:
    """Of the union of these types. A model on its own is not entered, since it respells its own keys."""
    members = [member for annotation in annotations for member in _members(annotation)]
    keys: list[object] = []
    items: list[object] = []
    for member in members:
        origin, arguments = get_origin(member), get_args(member)
        if isinstance(origin, type) and issubclass(origin, Mapping):
            keys += arguments[:1]
            items += arguments[1:]
        elif isinstance(origin, type):
            items += arguments
    models = [member for member in members if isinstance(member, type) and issubclass(member, BaseModel)]
    found = Choices(
        _words(members),
        choices_in(*keys) if keys else None,
        choices_in(*items) if items else None,
        _tags(models) if len(models) > 1 else {},
    )
    return found if found.words or found.keys or found.items or found.tags else None


def _members(annotation: object) -> Iterator[object]:
    if get_origin(annotation) is Annotated:
        yield from _members(get_args(annotation)[0])
    elif get_origin(annotation) in (Union, UnionType):
        for member in get_args(annotation):
            yield from _members(member)
    else:
        yield annotation


def _words(members: list[object]) -> dict[str, str]:
    """Free text stays as written, and so do choices that only their case tells apart, as mN and MN."""
    values: list[object] = []
    for member in members:
        if get_origin(member) is Literal:
            values += get_args(member)
        elif isinstance(member, type) and issubclass(member, Enum):
            values += (one.value for one in member)
    words = set() if str in members else {value for value in values if isinstance(value, str)}
    forms = [folded(word) for word in words]
    return {folded(word): word for word in words if forms.count(folded(word)) == 1}


def _tags(models: list[type[BaseModel]]) -> dict[str, Choices]:
    members: dict[str, list[object]] = {}
    for model in models:
        for name, field in model.model_fields.items():
            members.setdefault(field.alias or name, []).extend(_members(field.annotation))
    return {key: Choices(words, None, None, {}) for key, own in members.items() if (words := _words(own))}
