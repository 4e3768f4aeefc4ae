"""The controller's objects as rows of the record, and back.

A message is stored twice: as text in its own column or key, for people and SQL, and as data in `data`.
"""

import dataclasses
import json
import logging
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from pydantic import BaseModel, TypeAdapter

from shearpilot.core.signals import AuxiliaryValue, Channel, Reading
from shearpilot.messages import Message
from shearpilot.messages.message import AS_DATA
from shearpilot.messages.reader import reading_as
from shearpilot.plan.model import Plan
from shearpilot.plan.outcomes import (
    ConsolidationOutcome,
    Event,
    Outcome,
    ResidualOutcome,
    Sample,
    ShearPlaneOutcome,
    StageOutcome,
)
from shearpilot.plan.states import Phase
from shearpilot.predict.estimate import Estimate
from shearpilot.record.schema import TABLES
from shearpilot.record.schema import Row as Row

NOTES_AT = TABLES["readings"].index("notes")
MOVE_COMMAND, LOAD_COMMAND = "move_to", "set_normal_force"
OUTCOME_KINDS: dict[type[Outcome], str] = {
    ConsolidationOutcome: "consolidation",
    StageOutcome: "stage",
    ShearPlaneOutcome: "shear_plane",
    ResidualOutcome: "residual",
}
_NO_VALUE = AuxiliaryValue(None)

log = logging.getLogger(__name__)


class RecordedCommand(NamedTuple):
    time_s: float
    name: str
    details: dict[str, Any]
    source: Message | str


class RecordedEstimate(NamedTuple):
    time_s: float
    stage: int
    estimate: Estimate


def storable(text: str) -> str:
    """Text without the lone surrogates of an undecodable file name, which SQLite refuses."""
    return text.encode(errors="replace").decode()


def to_json(plain: object) -> str:
    return storable(json.dumps(plain, separators=(",", ":"), ensure_ascii=False))


def json_and_data(document: object) -> tuple[str, str | None]:
    """Its JSON with each message as text, and the JSON of those keys that hold a message, as data."""
    with_text, data = _split(document)
    return to_json(with_text), to_json(data) if data else None


def document_from(text: str, data: str | None) -> dict[str, Any]:
    return dict(json.loads(text)) | _messages_in(data)


def event_row(event: Event) -> Row:
    with_text, data = _split({"message": event.message})
    code = data.get("message", {}).get("code", "text")
    return event.time_s, event.kind, storable(with_text["message"]), event.level, code, to_json(data)


def event_from(time_s: float, kind: str, text: str, level: Any, _code: str, data: str | None) -> Event:
    return Event(time_s, kind, as_message(_messages_in(data).get("message", text)), level)


def command_row(command: RecordedCommand) -> Row:
    with_text, data = _split({"details": command.details, "source": command.source})
    details, source = to_json(with_text["details"]), storable(with_text["source"])
    return command.time_s, command.name, details, source, to_json(data) if data else None


def command_from(time_s: float, name: str, details: str, source: str, data: str | None) -> RecordedCommand:
    return RecordedCommand(time_s, name, json.loads(details), source)._replace(**_messages_in(data))


def estimate_from(time_s: float, stage: int, text: str, data: str | None) -> RecordedEstimate:
    return RecordedEstimate(time_s, stage, _adapter(Estimate).validate_python(document_from(text, data)))


def outcome_from(kind: str, text: str, data: str | None) -> Outcome:
    outcome_type: type = {name: known for known, name in OUTCOME_KINDS.items()}[kind]
    outcome: Outcome = _adapter(outcome_type).validate_python(document_from(text, data))
    return outcome


def reading_row(reading: Reading, sample: Sample, auxiliary_names: Sequence[str] = ()) -> Row:
    """For the poll loop, so it makes no text: the notes are a dict until `with_stored_notes`."""
    auxiliary: Row = ()
    noted_auxiliary = {}
    if reading.auxiliary or auxiliary_names:
        values = sample.further or {}
        raws = (reading.auxiliary.get(name, _NO_VALUE).raw for name in auxiliary_names)
        auxiliary = (*map(values.get, auxiliary_names), *raws)
        for name, each in reading.auxiliary.items():
            if each.problem:
                noted_auxiliary[name] = [values.get(name), each.raw, each.problem]
            elif name not in auxiliary_names:
                noted_auxiliary[name] = [values.get(name), each.raw]
    notes = {
        "problems": dict(reading.problems),
        "drive_alarm": reading.drive_alarm,
        "recording_ended": reading.recording_ended,
        "set_point_fault": reading.set_point_fault,
        "switch_problem": reading.switch_problem,
        "doubted": sample.doubted,
        "further": noted_auxiliary,
    }
    return (
        sample.stage,
        sample.step,
        str(sample.phase),
        reading.time_s,
        reading.utc_s,
        sample.displacement_mm,
        sample.shear_stress_kpa,
        sample.normal_stress_kpa,
        sample.vertical_mm,
        reading.shear_force_n,
        reading.normal_force_n,
        reading.horizontal_mm,
        reading.vertical_mm,
        reading.drive_position_mm,
        *reading.raw,
        notes if any(notes.values()) else None,
        *auxiliary,
    )


def with_stored_notes(row: Row) -> Row:
    if row[NOTES_AT] is None:
        return row
    notes, data = _split({name: value for name, value in row[NOTES_AT].items() if value})
    if data:
        notes["data"] = data
    return (*row[:NOTES_AT], to_json(notes), *row[NOTES_AT + 1 :])


def reading_from(row: Row, auxiliary_names: Sequence[str] = ()) -> tuple[Reading, Sample]:
    stage, step, phase, time_s, utc_s = row[:5]
    reading = Reading(time_s, utc_s, *row[9:14])
    reading.raw = row[14:19]
    sample = Sample(time_s, stage, step, Phase(phase), *row[5:9])
    cells = row[NOTES_AT + 1 :]
    values = map(AuxiliaryValue, cells, cells[len(auxiliary_names) :])
    auxiliary = dict(zip(auxiliary_names, values, strict=True))
    if row[NOTES_AT]:
        notes = json.loads(row[NOTES_AT], object_hook=_message_or_dict)
        notes |= notes.pop("data", {})
        reading.problems = {Channel(name): as_message(why) for name, why in notes.get("problems", {}).items()}
        for name in ("drive_alarm", "set_point_fault", "switch_problem"):
            if name in notes:
                setattr(reading, name, as_message(notes[name]))
        reading.recording_ended = notes.get("recording_ended", False)
        sample.doubted = tuple(map(Channel, notes.get("doubted", ())))
        for name, (value, raw, *problem) in notes.get("further", {}).items():
            auxiliary[name] = AuxiliaryValue(value, raw, *map(as_message, problem))
    if auxiliary:
        reading.auxiliary = auxiliary
        sample.further = {name: each.value for name, each in auxiliary.items()}
    return reading, sample


def as_message(stored: Message | str) -> Message:
    return stored if isinstance(stored, Message) else Message("text", text=stored)


@cache
def _adapter(kind: type) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def _split(document: object) -> tuple[dict[str, Any], dict[str, Any]]:
    with_text, as_data = _plain(document, _text_of), _plain(document, Message.data)
    return with_text, {key: value for key, value in as_data.items() if value != with_text[key]}


def _text_of(message: Message) -> str:
    try:
        with reading_as("terminal"):
            return str(message)
    except Exception:  # The data is stored all the same, and so are the rows around it.
        log.exception("Cannot make the text of the message %s", message.code)
        return message.code


def _plain(value: object, convert: Callable[[Message], object]) -> Any:
    """In the types of JSON, with each message converted."""
    if isinstance(value, dict):
        value = _message_or_dict(value)
    if isinstance(value, Message):
        return convert(value)
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, Mapping):
        return {key: _plain(item, convert) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item, convert) for item in value]
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    if isinstance(value, Plan):
        return value.document()
    if isinstance(value, BaseModel):
        return _plain(value.model_dump(mode="json", context=AS_DATA), convert)
    if dataclasses.is_dataclass(value):
        return {
            field.name: _plain(getattr(value, field.name), convert) for field in dataclasses.fields(value)
        }
    return str(value)


def _messages_in(data: str | None) -> dict[str, Any]:
    return dict(json.loads(data, object_hook=_message_or_dict)) if data else {}


def _message_or_dict(keys: dict[str, Any]) -> Message | dict[str, Any]:
    if keys.keys() - {"field"} == {"code", "params"} and isinstance(keys["params"], dict):
        return Message.from_data(keys)
    return keys
