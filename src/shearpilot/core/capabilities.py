"""What the controller needs to know of a rig, whatever it is made of."""

from collections.abc import Mapping
from dataclasses import dataclass

from shearpilot.core.signals import Channel


@dataclass(frozen=True)
class DeadWeights:
    lever_ratio: float
    hanger_load_kg: float  # the mass that the empty hanger, lever and cap put on the specimen


@dataclass(frozen=True)
class Sensor:
    low: float  # values outside low..high are implausible; in the channel's unit
    high: float
    resolution: float


@dataclass(frozen=True)
class RigCapabilities:
    name: str
    sensors: Mapping[Channel, Sensor]  # always has the shear force and the drive position
    max_shear_force_n: float
    max_normal_force_n: float
    min_travel_mm: float  # drive positions
    max_travel_mm: float
    max_rate_mm_per_min: float
    poll_period_s: float  # on the test's clock
    max_move_mm: float = 0.25  # the furthest that the drive runs on if the PC dies
    stale_after_s: float = 3.0  # on the test's clock: the motor stops after this long without a value
    give_up_after_s: float = 120.0  # on the test's clock: a value missing for this long is a fault
    dead_weights: DeadWeights | None = None  # None: the normal load has an actuator
    speed: float = 1.0  # test seconds for each real second; above 1 on a free-running simulator alone
