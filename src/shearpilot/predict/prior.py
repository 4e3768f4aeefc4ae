"""What is expected of a soil before it is sheared."""

from pydantic import Field

from shearpilot.core.schema import Settings

REFERENCE_STRESS_KPA = 100.0


class Prior(Settings):
    """Typical values, and the spreads of their natural logarithms.

    `shearpilot evaluate --save-prior` fits them to a lab's own archive.
    """

    peak_displacement_share: float = Field(default=1.2, ge=0.01, le=10)
    """Typical peak displacement as a share of the failure limit. Above 1, most curves have no peak."""
    peak_displacement_spread: float = Field(default=0.96, ge=0.2, le=3)
    """Spread of the peak displacement."""
    stress_ratio: float = Field(default=1.01, ge=0.05, le=20)
    """Typical peak shear stress over normal stress, at a normal stress of 100 kPa."""
    stress_ratio_spread: float = Field(default=0.2, ge=0.2, le=3)
    """Spread of the stress ratio."""
    stress_ratio_exponent: float = Field(default=-0.14, ge=-1, le=0.5)
    """The stress ratio goes with the normal stress to this power. Cohesion makes it negative."""
    shape: float = Field(default=0.21, ge=0.02, le=1.5)
    """Typical a of the curve: near 0 it rises at once and then creeps up; at 0.5 it rises steadily."""
    shape_spread: float = Field(default=0.52, ge=0.2, le=3)
    """Spread of the shape."""
    dilatancy_weight: float = Field(default=7.3, ge=0, le=30)
    """How strongly a turn from contraction towards dilation points to an early peak. 0 ignores the gauge."""
