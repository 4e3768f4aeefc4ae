"""What a controller must store to carry on after a crash. It is stored in runs, so keys only get added."""

from dataclasses import dataclass, field
from typing import Any

from shearpilot.core.signals import Channel
from shearpilot.messages import Message
from shearpilot.plan.outcomes import Finding


@dataclass
class Datum:
    """Where the present specimen and stage began."""

    specimen_mm: float = 0.0
    stage_mm: float = 0.0
    vertical_mm: float = 0.0
    drive_shift_mm: float = 0.0  # how far the drive's count has been reset by power cuts
    tilt_deg: float = 0.0


@dataclass
class LoadState:
    target_n: float = 0.0
    trim: float = 0.0  # the fraction added to the set point to make up for the actuator's error
    least_n: float = 0.0  # the minimum that the specimen has carried; on its way up, the old target
    applied: bool = False


@dataclass
class Overrides:
    """The operator's changes to the plan."""

    rate_mm_per_min: float | None = None
    target_mobilization: float | None = None


@dataclass
class UncheckedResult:
    step: int
    stage: int
    largest_n: float  # its shear force


@dataclass
class ZeroState:
    """What is known of the shear load cell's zero."""

    unchecked: list[UncheckedResult] = field(default_factory=list)  # the results since it was last checked
    checked_s: float = 0.0
    n_per_s: float = 0.0  # how fast it was drifting then
    is_fresh: bool = False  # the specimen has carried no shear load yet
    expected_n: float = 0.0  # what it should read, if the specimen is fresh or the drive has let go of it
    gap: tuple[float, float] | None = None  # where the box was when the drive let go, and by how much it did
    backlash_mm: float = 0.0  # the longest that has been seen
    sheds_friction: bool = False  # the load cell has read about zero in the backlash
    has_searched: bool = False  # for the backlash, without finding it


@dataclass
class MonitorState:
    findings: list[Finding] = field(default_factory=list)  # for the next result
    spikes: dict[Channel, int] = field(default_factory=dict)  # since the last result
    zero_shifts: dict[Channel, float] = field(default_factory=dict)  # added to each reading
    first_trim: float | None = None  # of the normal load, once the first load was on
    was_held_up: bool = False  # the readings were interrupted
    zero: ZeroState = field(default_factory=ZeroState)
    friction_n: float = 0.0  # as the box showed it when it first moved
    compliance_mm_per_n: float = 0.0  # as the loadings have shown it
    loadings: list[list[list[float]]] = field(default_factory=list)  # what the frame's fit keeps of each
    gain_is_checked: bool = False
    reached_limit_n: float = 0.0  # of the shear force
    confirmed_mm: tuple[float, float] | None = None  # the drive and the gauge, when the gauge last moved
    later_findings: dict[int, list[Finding]] = field(default_factory=dict)  # by the step of a result


@dataclass
class Checkpoint:
    step: int = 0
    notes: dict[str, Any] = field(default_factory=dict)  # the step's state, as plain JSON
    datum: Datum = field(default_factory=Datum)
    load: LoadState = field(default_factory=LoadState)
    overrides: Overrides = field(default_factory=Overrides)
    doubts: list[Message] = field(default_factory=list)  # to flag on the next stage that ends
    integrity: MonitorState = field(default_factory=MonitorState)
    prompts: int = 0  # how many the operator has been given
    # By stage: the largest shear stress in its cycles or history, and in reverse on the return after it.
    earlier_kpa: dict[int, float] = field(default_factory=dict)
    reverse_kpa: dict[int, float] = field(default_factory=dict)
    plan_revision: int = 0  # how often the operator has changed the plan
