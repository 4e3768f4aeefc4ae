"""The parts of a plan that say how a stage is sheared, and how it ends."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from shearpilot.core.errors import InputError
from shearpilot.core.schema import FRACTION, Settings
from shearpilot.messages import Message
from shearpilot.plan.details import Specimen

Rate = Annotated[float, Field(ge=0.00001, le=1000)]
Stress = Annotated[float, Field(ge=0.5, le=100_000)]
Length = Annotated[float, Field(ge=0.001, le=1000)]
Minutes = Annotated[float, Field(ge=0, le=525_600)]
Mobilization = Annotated[float, Field(ge=0.1, le=0.95, json_schema_extra=FRACTION)]
Boundary = Literal["constant_load", "constant_stiffness", "constant_volume"]
Signed = Annotated[float, Field(ge=-100_000, le=100_000)]
LATEST_STOP_BY_INTERVAL = 0.9
MAX_HISTORY_ROWS = 5000


class Hold(Settings):
    """A wait during shear, for creep or relaxation."""

    at_shear_stress_kpa: Stress | None = None
    """Hold when the shear stress reaches this."""
    at_displacement_mm: Length | None = None
    """Or hold when the displacement reaches this."""
    duration_min: Minutes
    """How long to hold."""
    keep: Literal["stress", "displacement"] = "stress"
    """Keep the shear stress, for creep; or the displacement, for relaxation."""

    @model_validator(mode="after")
    def _one_trigger(self) -> Self:
        if (self.at_shear_stress_kpa is None) == (self.at_displacement_mm is None):
            raise InputError(Message("plan_hold_needs_one_trigger"))
        return self


class Cycles(Settings):
    """Slow two-way cycles before the stage is sheared."""

    count: int = Field(ge=1, le=100_000)
    """How many cycles."""
    amplitude_mm: Length | None = None
    """Turn at this displacement either side of the start."""
    amplitude_kpa: Stress | None = None
    """Or turn at this shear stress either side of zero."""

    @model_validator(mode="after")
    def _one_amplitude(self) -> Self:
        if (self.amplitude_mm is None) == (self.amplitude_kpa is None):
            raise InputError(Message("plan_cycles_need_one_amplitude"))
        return self


class History(Settings):
    """A table of up to 5,000 rows to follow before the stage is sheared, in straight lines from zero.

    Every row's value is reached, and time that backlash costs is made up at up to twice the table's rate.
    """

    displacement_mm: tuple[tuple[Minutes, Signed], ...] = Field((), max_length=MAX_HISTORY_ROWS)
    """Rows of [minutes, mm], both from the start of the history."""
    shear_stress_kpa: tuple[tuple[Minutes, Signed], ...] = Field((), max_length=MAX_HISTORY_ROWS)
    """Or rows of [minutes, kPa]. The drive goes no faster than the stage's rate."""

    @property
    def is_of_stress(self) -> bool:
        return bool(self.shear_stress_kpa)

    @property
    def rows(self) -> tuple[tuple[float, float], ...]:
        return self.shear_stress_kpa or self.displacement_mm

    @model_validator(mode="after")
    def _one_table_in_order(self) -> Self:
        if bool(self.displacement_mm) == bool(self.shear_stress_kpa):
            raise InputError(Message("plan_history_needs_one_table"))
        for row, (before, after) in enumerate(pairwise(self.rows), 2):
            if after[0] <= before[0]:
                raise InputError(Message("plan_history_out_of_order", row=row))
        if self.rows[0][0] == 0 and (self.rows[0][1] != 0 or len(self.rows) == 1):
            raise InputError(Message("plan_history_not_from_zero"))
        return self


class Shear(Settings):
    """How every stage is sheared. A stage may override any of these keys."""

    rate_mm_per_min: Rate | Literal["auto"] = "auto"
    """The rate of displacement. "auto" starts at a rate that drains even an early peak, and doubles it as
    the prediction allows. It needs `specimen.soil_type` or `minimum_time_to_failure_min`."""
    minimum_time_to_failure_min: Minutes | None = None
    """Overrides the floor that the soil type sets."""
    end: Literal["mobilization", "interval", "displacement", "peak_drop", "limit"] | None = None
    """What ends the stage. By default "peak_drop" for a specimen's last stage, else "mobilization"."""
    target_mobilization: Mobilization = 0.6
    """For "mobilization": the fraction of the predicted peak displacement at which to stop."""
    interval_width: float = Field(0.15, ge=0.02, le=0.3, json_schema_extra=FRACTION)
    """For "interval": stop once the predicted peak's interval is this narrow, as a fraction of the peak; at
    the latest, at 90 % of the predicted peak displacement."""
    end_displacement_mm: Length | None = None
    """For "displacement": where to stop."""
    peak_drop: float = Field(0.1, ge=0.01, le=0.9, json_schema_extra=FRACTION)
    """For "peak_drop": stop when the shear stress has fallen by this fraction of its peak."""
    failure_limit_mm: Length | None = None
    """A curve with no peak fails here, and no stage goes further. By default 10 % of the box."""
    then: Literal["release", "return_to_zero", "hold"] = "release"
    """Before the next stage: take the shear load off; drive towards zero first; or keep the load on."""
    return_rate_mm_per_min: Rate | None = None
    """The rate of driving back. By default the one that the stage ended with; for a finished specimen, the
    failure limit in 6 min."""
    reverse_stress_limit: float = Field(0.5, ge=0.1, le=10, json_schema_extra=FRACTION)
    """End the return to zero where the reverse shear stress reaches this fraction of the stage's
    largest. At 10 the box always goes all the way."""
    control: Literal["displacement", "stress"] = "displacement"
    """Shear at a steady rate of displacement, or of stress with `rate_mm_per_min` as the maximum."""
    stress_rate_kpa_per_min: float | None = Field(None, gt=0, le=100_000)
    """For stress control: how fast the shear stress rises."""
    boundary: Boundary = "constant_load"
    """What the normal load does during shear."""
    normal_stiffness_kpa_per_mm: float | None = Field(None, gt=0, le=100_000)
    """For "constant_stiffness": the rise in normal stress for each mm of dilation."""
    max_normal_stress_ratio: float = Field(3.0, gt=1, le=1000)
    """For "constant_volume" and "constant_stiffness": the test faults rather than apply more than this
    multiple of the stage's normal stress."""
    holds: tuple[Hold, ...] = Field((), max_length=100)
    """Holds for creep or relaxation, in order."""
    cycles: Cycles | None = None
    """Slow cycles before shearing."""


class Stage(Shear):
    """One normal stress. It takes every key of [shear] too."""

    normal_stress_kpa: Stress
    """The normal stress, on the initial area."""
    specimen: Specimen | None = None
    """Starts a fresh specimen: the test unloads and waits for the operator to mount it. A mass under the
    plan's [specimen] holds for it only if both it and stage 1 have masses of their own."""
    history: History | None = None
    """Followed after any cycles. The stage is then sheared from where it ends."""

    def problem(self) -> Message | None:
        """What is missing or at odds once the keys of [shear] are filled in."""
        if self.end == "displacement" and self.end_displacement_mm is None:
            return Message("plan_needs_end_displacement", "end_displacement_mm")
        if (self.end_displacement_mm or 0) > self.limit_mm:
            return Message("plan_past_limit", "end_displacement_mm", limit_mm=self.limit_mm)
        if self.cycles and (self.cycles.amplitude_mm or 0) > self.limit_mm:
            return Message("plan_past_limit", "cycles.amplitude_mm", limit_mm=self.limit_mm)
        if self.history and any(abs(mm) > self.limit_mm for _, mm in self.history.displacement_mm):
            return Message("plan_history_past_limit", "history", limit_mm=self.limit_mm)
        if self.control == "stress" and self.stress_rate_kpa_per_min is None:
            return Message("plan_needs_stress_rate", "stress_rate_kpa_per_min")
        if self.boundary == "constant_stiffness" and self.normal_stiffness_kpa_per_mm is None:
            return Message("plan_needs_stiffness", "normal_stiffness_kpa_per_mm")
        return None

    @property
    def asked_shear_stresses_kpa(self) -> list[float]:
        """Those that its holds, cycles and history must reach. Backwards is negative."""
        asked_kpa = [hold.at_shear_stress_kpa for hold in self.holds if hold.at_shear_stress_kpa]
        if self.cycles and self.cycles.amplitude_kpa:
            asked_kpa += [self.cycles.amplitude_kpa, -self.cycles.amplitude_kpa]
        return asked_kpa + [kpa for _, kpa in (self.history.shear_stress_kpa if self.history else ())]

    @property
    def ends_by_prediction(self) -> bool:
        return self.end in ("mobilization", "interval")

    @property
    def ends_at_failure(self) -> bool:
        return self.end in ("peak_drop", "limit")

    @property
    def latest_mobilization(self) -> float:
        return LATEST_STOP_BY_INTERVAL if self.end == "interval" else self.target_mobilization

    @property
    def limit_mm(self) -> float:
        assert self.failure_limit_mm is not None, "a plan fills in its stages' failure limits"
        return self.failure_limit_mm


class Residual(Settings):
    """After a specimen's last stage, fast reversals form a shear plane, and slow traverses measure it."""

    normal_stresses_kpa: tuple[Stress, ...] = Field((), max_length=20)
    """By default those of the specimen's stages, last first."""
    traverse_mm: Length | None = None
    """The length of each traverse. By default the failure limit."""
    rate_mm_per_min: Rate | None = None
    """Of a measuring traverse. By default the last stage's, or with "auto" a drained one."""
    return_rate_mm_per_min: Rate | None = None
    """Of the fast reversals and the returns. By default the last stage's return rate if one is given, or
    else the failure limit in 6 min."""
    max_fast_reversals: int = Field(30, ge=0, le=500)
    """They end sooner once the strength is steady. With 0, every traverse is a measuring one."""
    steady_within: float = Field(0.02, gt=0, le=0.5, json_schema_extra=FRACTION)
    """Steady when the strength is within this fraction of the one that the traverses are heading for."""
    max_traverses: int = Field(10, ge=2, le=200)
    """Give up after this many measuring traverses at one normal stress, and say so."""
