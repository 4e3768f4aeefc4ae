"""An error, a flag, a finding or an event: a stable code, its parameters, and the field that it concerns.

Logic reads the code and the parameters. `str()` asks the catalogue for the text, so call it only at an edge.
"""

from collections.abc import Callable, Iterable, Mapping
from enum import Enum
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, Self, TypeAlias

from shearpilot.messages.units import Quantity

if TYPE_CHECKING:
    from pydantic_core import CoreSchema

# The context in which pydantic writes a message as data, to be stored or sent to another process.
AS_DATA = {"messages": "data"}
LARGEST_INTEGER = 10**300  # A file may hold one that no float can.


Param: TypeAlias = "str | int | float | Quantity | Message | tuple[Param, ...] | None"


class Message:
    """The first word of `code` names its file in the catalogue. `field` is a key, such as stages[2].then."""

    code: str
    field: str | None
    params: Mapping[str, Param]

    def __init__(self, code: str, field: str | None = None, /, **params: object) -> None:
        self.code, self.field = code, field
        self.params = {name: _param(value) for name, value in params.items()}

    def at(self, field: str | None) -> "Message":
        """The same, about this field. A field that it has already is taken to lie inside that one."""
        return Message(self.code, ".".join(filter(None, (field, self.field))) or None, **self.params)

    def problems(self) -> list["Message"]:
        """Those that it lists in the parameter `problems`, each with its field. Otherwise itself."""
        listed = self.params.get("problems")
        if not isinstance(listed, tuple):
            return [self]
        return [each.at(self.field) for one in listed if isinstance(one, Message) for each in one.problems()]

    def renumbered(self, offset: int) -> "Message":
        """For a test whose stages follow others. Their numbers are in `stage`, `stages` and `*_stage`."""

        def moved(name: str, value: Param) -> Param:
            if isinstance(value, Message):
                return value.renumbered(offset)
            if type(value) is tuple:
                return tuple(moved(name, item) for item in value)
            if isinstance(value, int) and name.rpartition("_")[2] in ("stage", "stages"):
                return value + offset
            return value

        params = {name: moved(name, value) for name, value in self.params.items()}
        return Message(self.code, self.field, **params)

    def data(self) -> dict[str, Any]:
        """As plain JSON, which `from_data` reads back."""
        data = {"code": self.code, "params": {name: _to_data(value) for name, value in self.params.items()}}
        if self.field:
            data["field"] = self.field
        return data

    @classmethod
    def from_data(cls, data: Mapping[str, Any]) -> Self:
        params = {name: _from_data(value) for name, value in data["params"].items()}
        return cls(data["code"], data.get("field"), **params)

    def text_without_field(self) -> str:
        from shearpilot.messages.catalogue import text_of  # Fluent is slow to load, and seldom needed.

        return text_of(self.code, self.params)

    def __str__(self) -> str:
        text = self.text_without_field()
        return f"{self.field}: {text}" if self.field else text

    def __repr__(self) -> str:
        return f"Message({self.code!r}, {self.field!r}, **{self.params!r})"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Message):
            return NotImplemented
        return (self.code, self.field, self.params) == (other.code, other.field, other.params)

    def __hash__(self) -> int:
        return hash((self.code, self.field))

    def __reduce__(self) -> tuple[Callable[..., "Message"], tuple[Any, ...]]:
        return Message.from_data, (self.data(),)

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: object) -> "CoreSchema":
        """JSON has its text, unless the context is AS_DATA."""
        from pydantic_core import core_schema

        def written(message: Message, info: core_schema.SerializationInfo[Any]) -> object:
            if info.context == AS_DATA:
                return message.data()
            return str(message) if info.mode_is_json() else message

        return core_schema.no_info_plain_validator_function(
            _validated,
            json_schema_input_schema=core_schema.str_schema(),
            serialization=core_schema.plain_serializer_function_ser_schema(written, info_arg=True),
        )

    @classmethod
    def __get_pydantic_json_schema__(cls, *_: object) -> dict[str, str]:
        return {"type": "string"}


def each_once(messages: Iterable[Message]) -> tuple[Message, ...]:
    """Those that differ only in their `stages` become one, in the place of the first."""
    stages_of: dict[Message, set[int]] = {}
    for message in messages:
        params: dict[str, Any] = dict(message.params)
        stages = params.pop("stages") if params.get("stages") else ()
        stages_of.setdefault(Message(message.code, message.field, **params), set()).update(stages)
    return tuple(
        Message(one.code, one.field, stages=sorted(stages), **one.params) if stages else one
        for one, stages in stages_of.items()
    )


def codes_of(messages: Iterable[Message]) -> tuple[str, ...]:
    return tuple(message.code for message in messages)


def _validated(value: object) -> Message:
    if isinstance(value, Message):
        return value
    if isinstance(value, str):  # such as a note in an exported file
        return Message("text", text=value)
    if (
        isinstance(value, dict)
        and isinstance(value.get("code"), str)
        and isinstance(value.get("params"), dict)
    ):
        return Message.from_data(value)
    raise ValueError(Message("value_not_text"))


def _param(value: object) -> Param:
    """An error stands for its message, and anything else that is not plain data for its text."""
    if isinstance(value, Enum):
        return _param(value.value)
    if isinstance(value, Quantity):
        return Quantity(float(value.value), value.unit)
    if value is None or isinstance(value, str | bool | Message):
        return value
    if isinstance(value, Integral):
        return max(-LARGEST_INTEGER, min(int(value), LARGEST_INTEGER))
    if isinstance(value, Real):
        return float(value)
    if isinstance(value, list | tuple):
        return tuple(map(_param, value))
    if isinstance(value, Exception) and value.args and isinstance(value.args[0], Message):
        return value.args[0]
    return str(value)


def _to_data(value: Param) -> Any:
    if isinstance(value, Message):
        return value.data()
    if isinstance(value, Quantity):
        return value._asdict()
    if isinstance(value, tuple):
        return [_to_data(item) for item in value]
    return value


def _from_data(data: Any) -> Any:
    if isinstance(data, dict):
        return Message.from_data(data) if "code" in data else Quantity(**data)
    if isinstance(data, list):
        return [_from_data(item) for item in data]
    return data
