"""What a step of the procedure may read, and what it may ask for. The controller owns all the rest."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from shearpilot.messages import Message
from shearpilot.plan.outcomes import Level, Outcome
from shearpilot.predict.estimate import Estimate
from shearpilot.soil.curve import Curve


class Situation(NamedTuple):
    """The test as it stands at one reading. Measured values are the last that were accepted."""

    time_s: float
    dt_s: float  # since the reading before, with gaps left out
    displacement_mm: float  # from where this stage began
    offset_mm: float  # how far the halves of the box are out of line
    room_ahead_mm: float  # to the drive's travel limits
    room_behind_mm: float
    shear_stress_kpa: float
    normal_stress_kpa: float
    vertical_mm: float | None
    normal_force_n: float  # nominal on a rig that does not measure it
    target_force_n: float
    load_tolerance_n: float
    load_fraction: float  # the measured force over its target, smoothed
    direction: int  # in which the drive is being sent
    is_steady: bool  # no sensor has been in doubt for a few readings
    recording_ended: bool
    rate_override: float | None  # the operator's
    target_override: float | None
    outcomes: tuple[Outcome, ...]
    curves: Mapping[int, Curve]  # of the finished stages, by number
    # A test that is only followed has none of these.
    can_change_load: bool = False
    is_free: bool = False  # the drive is inside its backlash, so the load is off whatever its cell reads
    level_mm: float = 0.0  # how far the drive has gone while the shear force stayed level
    zero_search_kpa: float = 0.0  # how far past zero a release should look for the backlash


@dataclass(slots=True)
class Move:
    """Keep moving at a signed rate, no further than `within_mm`. It must be asked for at every reading."""

    rate_mm_per_min: float
    within_mm: float = float("inf")


@dataclass(slots=True)
class HoldStress:
    """Push one way, as fast as it takes to hold a shear stress."""

    shear_stress_kpa: float
    max_mm_per_min: float
    direction: int = 1


class Halt:
    pass


@dataclass
class ChangeLoad:
    """Start towards a new normal load. It is watched from `LoadApplied` on."""

    force_n: float


class LoadApplied:
    pass


@dataclass(slots=True)
class SteerLoad:
    """Move an applied load a little, as constant stiffness and constant volume do."""

    force_n: float


@dataclass
class TakeZero:
    of: Literal["specimen", "stage", "stage_at_the_specimen's"]


class ZeroNotFound:
    """A release has searched for the backlash as far as it may."""


@dataclass
class Tell:
    kind: str
    message: Message
    level: Level = "info"


@dataclass
class Doubt:
    """A warning that also stays with the next result."""

    message: Message


@dataclass
class Ask:
    """Wait for the operator to do this and confirm."""

    prompt: Message


@dataclass
class Compute:
    """A slow calculation, for another thread."""

    work: Callable[[], Any]
    then: Callable[[Any, Situation], "Actions"]


@dataclass
class AfterTheStop:
    """Work for this reading that must not keep a stop from the wire."""

    then: Callable[[Situation], "Actions"]


@dataclass
class Conclude:
    """The controller adds what the monitor has found."""

    outcome: Outcome
    curve: Curve | None = None


class Done:
    """The step is over."""


Action = (Move | HoldStress | Halt | ChangeLoad | LoadApplied | SteerLoad | TakeZero | ZeroNotFound) | (
    Tell | Doubt | Ask | Estimate | Compute | AfterTheStop | Conclude | Done
)
Actions = Iterable[Action]
