"""How long a drained test must take to fail. The defaults are recalled from ASTM D3080, not read in it."""

from typing import Annotated

from pydantic import Field

from shearpilot.core.schema import Settings
from shearpilot.soil.consolidation import Consolidation

Factor = Annotated[float, Field(ge=0, le=1000)]
Floor = Annotated[float, Field(ge=0.1, le=525_600, json_schema_extra={"unit": "min"})]
AS_QUICK_AS_THE_LOADING_S = 10.0  # a shorter t90 times the actuator, and not the soil
T90_OF_TIME_TO_FAILURE = 1 / 11.6  # on Terzaghi's curve, for the usual 10·h²/cv


class MinimumTimes(Settings):
    """The minimum time to failure for each soil type, in minutes."""

    clean_gravel: Floor = 10
    """GW or GP."""
    silty_gravel: Floor = 60
    """GM."""
    clayey_gravel: Floor = 200
    """GC."""
    clean_sand: Floor = 10
    """SW or SP."""
    sand_with_gravel: Floor = 10
    """SW or SP, with gravel."""
    silty_sand: Floor = 60
    """SM."""
    silty_sand_with_gravel: Floor = 60
    """SM, with gravel."""
    clayey_sand: Floor = 200
    """SC."""
    clayey_sand_with_gravel: Floor = 200
    """SC, with gravel."""
    silt: Floor = 200
    """ML."""
    lean_clay: Floor = 200
    """CL."""
    plastic_clay: Floor = 1440
    """CH. Use it for an elastic silt, MH, too."""


class Drainage(Settings):
    """Failure must take the longest of these times. The defaults are recalled from ASTM D3080, and not read
    in it, so match them to your own copy."""

    t50_factor: Factor = 50
    """Times t50 of the stage's consolidation. 0 turns it off."""
    t90_factor: Factor = 11.6
    """Times t90."""
    t100_factor: Factor = 0
    """Times the root-time t100. BS 1377-7 is recalled as 12.7, and ISO 17892-10 as 13."""
    minimum_time_to_failure_min: MinimumTimes = MinimumTimes()
    """By soil type."""

    def time_to_failure_s(self, analysis: Consolidation | None, minimum_min: float | None) -> float | None:
        """None when neither the consolidation nor the plan says how slowly the soil drains."""
        times_s = [60 * (minimum_min or 0.0)]
        if analysis and analysis.t90_s >= AS_QUICK_AS_THE_LOADING_S:
            times_s += [
                self.t50_factor * analysis.t50_s,
                self.t90_factor * analysis.t90_s,
                self.t100_factor * analysis.t100_s,
            ]
        return max(times_s) or None
