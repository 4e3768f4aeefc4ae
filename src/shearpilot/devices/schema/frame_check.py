"""What a frame check has measured, as a rig keeps it."""

import datetime
from collections.abc import Iterable, Sequence
from typing import Annotated, Literal

from pydantic import Field

from shearpilot.core.schema import Settings
from shearpilot.core.signals import SENSOR_NAMES, FrameProperties
from shearpilot.messages import Message, Quantity

SensorRole = Literal["shear_force", "normal_force", "horizontal_gauge", "vertical_gauge"]
BoxSize = Annotated[float, Field(ge=10, le=2000)]
MAX_COMPLIANCE_MM_PER_KN = 10.0


class FrameCheck(Settings):
    """One check of the frame, with a steel dummy or with the empty box. `check --frame` writes these."""

    date: datetime.date
    """When it was made, as 2026-03-01."""
    box_size_mm: BoxSize | None = None
    """Its corrections are for tests in a box of this size. Left out: any box."""
    compliance_mm_per_kn: float | None = Field(default=None, ge=0, le=MAX_COMPLIANCE_MM_PER_KN)
    """How much further than the box the drive goes under a shear force."""
    hysteresis_mm: float | None = Field(default=None, ge=0, le=20)
    """How much more that is in unloading than in loading, at the same force."""
    backlash_mm: float | None = Field(default=None, ge=0, le=20)
    """How far the drive goes as the shear force passes zero."""
    vertical_compliance_mm_per_kn: float | None = Field(default=None, ge=0, le=MAX_COMPLIANCE_MM_PER_KN)
    """How much of the vertical gauge's movement under a normal force is the frame's."""
    box_friction_n: float | None = Field(default=None, ge=0, le=100_000)
    """The force that moves the empty box."""
    noise: dict[SensorRole, Annotated[float, Field(ge=0, le=1e6)]] = Field(default={})
    """Each sensor's standard deviation at rest, in N or mm."""
    resolution: dict[SensorRole, Annotated[float, Field(gt=0, le=1e6)]] = Field(default={})
    """Each sensor's smallest step, in N or mm."""

    def is_for_box(self, size_mm: float) -> bool:
        return self.box_size_mm is None or abs(self.box_size_mm - size_mm) < 0.5


def findings_of(check: FrameCheck) -> list[Message]:
    found = []
    if (compliance := check.compliance_mm_per_kn) is not None:
        found.append(
            Message("frame_compliance", compliance_mm_per_kn=compliance, hysteresis_mm=check.hysteresis_mm)
        )
    if check.backlash_mm is not None:
        found.append(Message("frame_backlash", backlash_mm=check.backlash_mm))
    if (compliance := check.vertical_compliance_mm_per_kn) is not None:
        found.append(Message("frame_vertical_compliance", compliance_mm_per_kn=compliance))
    if check.box_friction_n is not None:
        found.append(Message("frame_box_friction", friction_n=check.box_friction_n))
    for role, noise in check.noise.items():
        unit, step = SENSOR_NAMES[role].unit, check.resolution.get(role)
        found.append(
            Message(
                "frame_sensor",
                sensor=Message("sensor_role", role=role),
                noise=Quantity(noise, unit),
                resolution=Quantity(step, unit) if step else None,
            )
        )
    return found


def latest_with(key: str, checks: Sequence[FrameCheck]) -> FrameCheck | None:
    """`checks` are oldest first, as everywhere."""
    return next((check for check in reversed(checks) if getattr(check, key) is not None), None)


def frame_properties(checks: Sequence[FrameCheck]) -> FrameProperties:
    def latest(key: str) -> float | None:
        return getattr(latest_with(key, checks), key, None)

    return FrameProperties(
        compliance_mm_per_kn=latest("compliance_mm_per_kn"),
        backlash_mm=latest("backlash_mm"),
        vertical_compliance_mm_per_kn=latest("vertical_compliance_mm_per_kn"),
        box_friction_n=latest("box_friction_n"),
    )


def still_in_use(checks: Iterable[FrameCheck]) -> list[FrameCheck]:
    """Oldest first, and without those whose every value a later check of the same box has replaced."""
    kept: list[FrameCheck] = []
    known: set[tuple[float | None, str]] = set()
    for check in sorted(checks, key=lambda each: each.date)[::-1]:  # Of one day, the last comes first.
        keys = list(
            check.model_dump(exclude_none=True, exclude={"date", "box_size_mm", "noise", "resolution"})
        )
        keys += [f"noise.{role}" for role in check.noise] + [f"resolution.{r}" for r in check.resolution]
        measured = {(check.box_size_mm, key) for key in keys}
        if not measured <= known:
            kept.insert(0, check)
        known |= measured
    return kept
