"""What is expected of a soil before it is sheared."""

from pydantic import Field

from shearpilot.core.schema import Settings


class Prior(Settings):
    """Typical values and their spreads. `shearpilot evaluate --save-prior` fits them to a lab's archive."""

    peak_displacement_share: float = Field(0.6, ge=0.01, le=10)
    """Median peak displacement, as a share of the failure limit."""
    peak_displacement_spread: float = Field(0.8, ge=0.05, le=3)
    """Standard deviation of its natural logarithm."""
    stress_ratio: float = Field(0.95, ge=0.05, le=20)
    """Median of the peak shear stress over the normal stress."""
    stress_ratio_spread: float = Field(0.35, ge=0.05, le=3)
    """Standard deviation of its natural logarithm."""
