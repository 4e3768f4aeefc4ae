"""The consolidation under each load so far, with its constructions and the drained rate that follows."""

import math
from collections.abc import Sequence
from typing import ClassVar

import numpy as np
from pydantic import BaseModel, Field

from shearpilot.control.steps.consolidate import SettlementSoFar, analysis_or_why_not
from shearpilot.messages import Message
from shearpilot.plan.outcomes import ConsolidationOutcome
from shearpilot.service.encoding import code_of
from shearpilot.soil.consolidation import TAYLOR_STRETCH, Consolidation
from shearpilot.soil.curve import Array


class ConstructionLine(BaseModel):
    name: str
    time_s: tuple[float, float]
    settlement_mm: tuple[float, float]


class ConsolidationView(BaseModel):
    stage: int
    normal_stress_kpa: float
    flooded: bool = Field(False, description="The load stayed, and the box was flooded")
    time_s: list[float] = Field(description="Since the load went on")
    settlement_mm: list[float]
    analysis: Consolidation | None
    note: Message | None = Field(None, description="Why there is no analysis")
    root_time_lines: list[ConstructionLine] = []
    log_time_lines: list[ConstructionLine] = []
    failure_displacement_mm: float | None = Field(None, description="As assumed for the rate")
    time_to_failure_s: float | None = Field(None, description="The minimum, for a drained test")
    drained_rate_mm_per_min: float | None = Field(None, description="The maximum")

    note_code: ClassVar = code_of("note")


class ConsolidationViews:
    """A load that has ended is analysed only once."""

    def __init__(self) -> None:
        self._known: dict[bytes, ConsolidationView] = {}

    def of(self, loads: Sequence[SettlementSoFar]) -> list[ConsolidationView]:
        keyed = {load.settlement_mm.tobytes() + repr(load.failure_mm).encode(): load for load in loads}
        self._known = {key: self._known.get(key) or _view(load) for key, load in keyed.items()}
        return list(self._known.values())


def constructed_view(load: ConsolidationOutcome, time_s: Array, settlement_mm: Array) -> ConsolidationView:
    """Of a load whose stage has been sheared, so that no rate follows from it."""
    return _drawn(load, time_s, settlement_mm, load.analysis, load.note)


def _view(load: SettlementSoFar) -> ConsolidationView:
    found = analysis_or_why_not(load.time_s, load.settlement_mm, load.height_mm)
    analysis, note = (None, found) if isinstance(found, Message) else (found, None)
    view = _drawn(load, load.time_s, load.settlement_mm, analysis, note)
    view.failure_displacement_mm = load.failure_mm
    view.time_to_failure_s = drain_s = load.drainage.time_to_failure_s(
        analysis, load.minimum_time_to_failure_min
    )
    view.drained_rate_mm_per_min = drain_s and 60 * load.failure_mm / drain_s
    return view


def _drawn(
    load: ConsolidationOutcome | SettlementSoFar,
    time_s: Array,
    settlement_mm: Array,
    analysis: Consolidation | None,
    note: Message | None,
) -> ConsolidationView:
    return ConsolidationView(
        stage=load.stage,
        normal_stress_kpa=load.normal_stress_kpa,
        flooded=load.flooded,
        time_s=np.round(time_s, 3).tolist(),
        settlement_mm=np.round(settlement_mm, 5).tolist(),
        analysis=analysis,
        note=note,
        root_time_lines=_root_time_lines(analysis) if analysis else [],
        log_time_lines=_log_time_lines(analysis, float(time_s[-1])) if analysis and len(time_s) else [],
    )


def _root_time_lines(found: Consolidation) -> list[ConstructionLine]:
    settlement_mm = (found.start_of_primary_mm, found.end_of_primary_mm)
    return [
        ConstructionLine(name=name, time_s=(0, stretch**2 * found.t100_s), settlement_mm=settlement_mm)
        for name, stretch in (("Straight part", 1), (f"{TAYLOR_STRETCH} times as far", TAYLOR_STRETCH))
    ]


def _log_time_lines(found: Consolidation, last_s: float) -> list[ConstructionLine]:
    t100_s, at_mm = found.log_time_t100_s, found.log_time_end_of_primary_mm
    steepest, secondary = found.steepest_mm_per_decade, found.secondary_mm_per_decade
    if t100_s is None or at_mm is None or steepest is None or secondary is None:
        return []

    def line(name: str, slope: float, from_s: float, to_s: float) -> ConstructionLine:
        first_mm, last_mm = (at_mm + slope * math.log10(time_s / t100_s) for time_s in (from_s, to_s))
        return ConstructionLine(name=name, time_s=(from_s, to_s), settlement_mm=(first_mm, last_mm))

    return [
        line("Steepest part", steepest, t100_s / 10, 1.3 * t100_s),
        line("Secondary", secondary, t100_s / 3, last_s),
    ]
