"""The parameters of a simulated frame: how far it and its sensors are from ideal."""

from typing import Any, Literal, Self

from pydantic import Field, model_validator

from shearpilot.core.errors import InputError
from shearpilot.core.schema import Settings
from shearpilot.messages import Message

REFERENCE_AREA_MM2 = 3600.0  # a larger box has a stiffer frame, and larger, coarser load cells
Preset = Literal["ideal", "ordinary", "worn"]


class SensorModel(Settings):
    """A load cell or a gauge. Its amounts are in N or mm. A key that is left out comes from the preset."""

    noise: float | None = Field(default=None, ge=0, le=1e6)
    """The standard deviation. The ideal frame has 0.3 N in a 60 mm box, 0.0006 mm across and 0.0003 mm up."""
    resolution: float | None = Field(default=None, ge=1e-9, le=1e6)
    """The step of the readings. The ideal frame has 0.1 N, 0.001 mm across and 0.0005 mm up."""
    range: tuple[float, float] | None = None
    """The lowest and the highest value. Beyond them the reading stays level, and keeps its noise."""
    zero_drift_per_hour: float = Field(default=0.0, ge=-1e6, le=1e6)
    """How fast the zero moves."""
    gain_drift_per_hour: float = Field(default=0.0, ge=-1, le=1)
    """How fast the gain changes, as a fraction."""
    hum: float = Field(default=0.0, ge=0, le=1e6)
    """The amplitude of mains hum. Regular polls turn it into a slow wave."""
    filter_s: float = Field(default=0.0, ge=0, le=600)
    """The time constant of its low-pass filter."""
    update_period_s: float = Field(default=0.0, ge=0, le=600)
    """It repeats each value for this long."""
    delay_s: float = Field(default=0.0, ge=0, le=600)
    """How old a value is when it is read."""

    @model_validator(mode="after")
    def _check_range(self) -> Self:
        if self.range and not self.range[0] < self.range[1]:
            raise InputError(Message("simulator_invalid_range"))
        return self


class FrameModel(Settings):
    """The frame. A key that is left out comes from the preset; the defaults here are the ideal frame's."""

    compliance_mm_per_kn: float = Field(default=0.0, ge=0, le=100)
    """How far the drive train and the load cell give under the shear force."""
    vertical_compliance_mm_per_kn: float = Field(default=0.0, ge=0, le=100)
    """What the normal force adds to the vertical gauge's reading."""
    hysteresis_fraction: float = Field(default=0.0, ge=0, le=0.5)
    """How much larger both deflections are on unloading than on loading."""
    backlash_mm: float = Field(default=0.0, ge=0, le=20)
    """The free travel of the drive as the shear force passes zero."""
    seated_fraction: float = Field(default=0.0, ge=0, le=1)
    """How much of the backlash has been taken up before the start."""
    box_friction_n: float = Field(default=0.0, ge=0, le=1e6)
    """The force that moves the empty box. The shear load cell reads it too."""
    lost_steps_fraction: float = Field(default=0.0, ge=0, le=1)
    """The fraction of its travel against a force that the drive counts, but does not make."""
    mains_hz: float = Field(default=50.02, ge=1, le=1000)
    """The mean frequency of hum."""
    shear_force: SensorModel = SensorModel()
    """The shear load cell."""
    normal_force: SensorModel = SensorModel()
    """The normal load cell."""
    horizontal_gauge: SensorModel = SensorModel()
    """The gauge on the box."""
    vertical_gauge: SensorModel = SensorModel()
    """The gauge on the cap."""

    def changed(self, **changes: Any) -> "FrameModel":
        """A sensor's changes are a dict, and leave its other keys as they are."""
        keys = self.model_dump()
        for name, change in changes.items():
            keys[name] = keys[name] | change if isinstance(change, dict) else change
        return FrameModel.model_validate(keys)


IDEAL_FRAME = FrameModel()


def preset_frame(preset: Preset, area_mm2: float = REFERENCE_AREA_MM2) -> FrameModel:
    """The amounts are assumed, not measured on a real frame."""
    size = area_mm2 / REFERENCE_AREA_MM2
    if preset == "ordinary":
        load_cell = SensorModel(zero_drift_per_hour=0.02 * size, hum=0.1 * size, filter_s=0.1)
        return FrameModel(
            compliance_mm_per_kn=0.15 / size,
            vertical_compliance_mm_per_kn=0.02 / size,
            hysteresis_fraction=0.05,
            backlash_mm=0.1,
            box_friction_n=1.0 * size,
            shear_force=load_cell,
            normal_force=load_cell,
            horizontal_gauge=SensorModel(update_period_s=0.1),
            vertical_gauge=SensorModel(resolution=0.001, update_period_s=0.1),
        )
    if preset == "worn":
        load_cell = SensorModel(
            noise=0.6 * size, resolution=size, zero_drift_per_hour=0.2 * size, hum=size, update_period_s=1.0
        )
        return FrameModel(
            compliance_mm_per_kn=1.0 / size,
            vertical_compliance_mm_per_kn=0.08 / size,
            hysteresis_fraction=0.1,
            backlash_mm=0.4,
            box_friction_n=10.0 * size,
            lost_steps_fraction=0.002,
            shear_force=load_cell,
            normal_force=load_cell,
            horizontal_gauge=SensorModel(resolution=0.01, delay_s=1.0),
            vertical_gauge=SensorModel(resolution=0.002, delay_s=1.0),
        )
    return IDEAL_FRAME
