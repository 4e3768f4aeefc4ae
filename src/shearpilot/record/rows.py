"""The controller's objects as rows of the record, and back."""

import dataclasses
import json
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from pydantic import TypeAdapter

from shearpilot.core.signals import AuxiliaryValue, Channel, Reading
from shearpilot.plan.model import Plan
from shearpilot.plan.outcomes import (
    ConsolidationOutcome,
    Outcome,
    ResidualOutcome,
    Sample,
    ShearPlaneOutcome,
    StageOutcome,
)
from shearpilot.plan.states import Phase
from shearpilot.predict.estimate import Estimate
from shearpilot.record.schema import TABLES

Row = tuple[Any, ...]
NOTES_AT = TABLES["readings"].index("notes")
_NO_VALUE = AuxiliaryValue(None)

MOVE_COMMAND, LOAD_COMMAND = "move_to", "set_normal_force"

OUTCOME_KINDS: dict[type[Outcome], str] = {
    ConsolidationOutcome: "consolidation",
    StageOutcome: "stage",
    ShearPlaneOutcome: "shear_plane",
    ResidualOutcome: "residual",
}


class RecordedCommand(NamedTuple):
    time_s: float
    name: str
    details: dict[str, Any]
    source: str


class RecordedEstimate(NamedTuple):
    time_s: float
    stage: int
    estimate: Estimate


def to_json(value: object) -> str:
    return storable(json.dumps(value, default=_plain, separators=(",", ":"), ensure_ascii=False))


def storable(text: str) -> str:
    """Text without the lone surrogates of an undecodable file name, which SQLite refuses."""
    return text.encode(errors="replace").decode()


def reading_row(reading: Reading, sample: Sample, auxiliary_names: Sequence[str] = ()) -> Row:
    """After the notes come the values of those further sensors, and then their raw values."""
    further: Row = ()
    noted_auxiliary = None
    if reading.further or auxiliary_names:
        values = sample.further or {}
        raws = (reading.further.get(name, _NO_VALUE).raw for name in auxiliary_names)
        further = (*map(values.get, auxiliary_names), *raws)
        noted_auxiliary = {
            name: (values.get(name), each.raw, each.problem)[: 3 if each.problem else 2]
            for name, each in reading.further.items()
            if each.problem or name not in auxiliary_names
        }
    noteworthy = (
        reading.problems
        or reading.drive_alarm
        or reading.recording_ended
        or sample.doubted
        or reading.set_point_fault
        or reading.switch_problem
        or noted_auxiliary
    )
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
        _notes(reading, sample, noted_auxiliary) if noteworthy else None,
        *further,
    )


def reading_from(row: Row, auxiliary_names: Sequence[str] = ()) -> tuple[Reading, Sample]:
    stage, step, phase, time_s, utc_s = row[:5]
    reading = Reading(time_s, utc_s, *row[9:14])
    reading.raw = row[14:19]
    sample = Sample(time_s, stage, step, Phase(phase), *row[5:9])
    cells = row[NOTES_AT + 1 :]
    further = dict(
        zip(auxiliary_names, map(AuxiliaryValue, cells, cells[len(auxiliary_names) :]), strict=True)
    )
    if row[NOTES_AT]:
        notes = json.loads(row[NOTES_AT])
        reading.problems = {Channel(name): why for name, why in notes.get("problems", {}).items()}
        reading.drive_alarm = notes.get("drive_alarm")
        reading.recording_ended = notes.get("recording_ended", False)
        reading.set_point_fault = notes.get("set_point_fault")
        reading.switch_problem = notes.get("switch_problem")
        sample.doubted = tuple(map(Channel, notes.get("doubted", ())))
        further |= {name: AuxiliaryValue(*stored) for name, stored in notes.get("further", {}).items()}
    if further:
        reading.further = further
        sample.further = {name: each.value for name, each in further.items()}
    return reading, sample


def estimate_from(text: str) -> Estimate:
    estimate: Estimate = _adapter(Estimate).validate_python(json.loads(text))
    return estimate


def outcome_from(kind: str, text: str) -> Outcome:
    outcome_type: type = {name: known for known, name in OUTCOME_KINDS.items()}[kind]
    outcome: Outcome = _adapter(outcome_type).validate_python(json.loads(text))
    return outcome


@cache
def _adapter(kind: type) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def _notes(reading: Reading, sample: Sample, further: dict[str, Row] | None) -> str:
    notes = {
        "problems": dict(reading.problems),
        "drive_alarm": reading.drive_alarm,
        "recording_ended": reading.recording_ended,
        "set_point_fault": reading.set_point_fault,
        "switch_problem": reading.switch_problem,
        "doubted": sample.doubted,
        "further": further,
    }
    return to_json({name: value for name, value in notes.items() if value})


def _plain(value: object) -> object:
    if isinstance(value, Plan):
        return value.document()
    if dataclasses.is_dataclass(value):
        return {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    return str(value)
